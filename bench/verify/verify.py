#!/usr/bin/env python3
"""Measure what verification keeps and what it costs. Exits 1 if a target is missed.

Each project of bench/recover is stripped of its annotations and recorded once. Then, for each
checker, a preview runs with no cache and is followed by `-w`, and the checker's own command counts
the new errors.
"""

from __future__ import annotations

import argparse
import json
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

sys.dont_write_bytecode = True
BENCH = Path(__file__).resolve().parent.parent
sys.path += [str(BENCH / "recover"), str(BENCH / "rewrite")]
import checkers  # noqa: E402
import corpus  # noqa: E402
from product import annotate_command, interpreter  # noqa: E402
from score import compare  # noqa: E402
from strip import strip  # noqa: E402
from timing import ENVIRONMENT, Timing, timed, verdict  # noqa: E402

COUNTERS = {"mypy": checkers.mypy, "pyright": checkers.pyright}
HEADER = (
    "checker  project       proposed  withheld    exact  new errors   cold   ours  times     -w"
)


@dataclass(frozen=True)
class Prepared:
    project: corpus.Project
    root: Path
    python: Path
    original: dict[str, bytes]

    def reset(self) -> None:
        for name, source in self.original.items():
            (self.root / name).write_bytes(strip(source))
        shutil.rmtree(self.root / ".typewitness" / "cache", ignore_errors=True)


@dataclass(frozen=True)
class Result:
    name: str
    proposed: int
    withheld: int
    scored: int
    exact: int
    new_errors: int
    cold: float
    ours: float
    write: float

    def row(self, checker: str) -> str:
        exact = f"{self.exact / self.scored:.1%}" if self.scored else "-"
        return (
            f"{checker:<8} {self.name:<13} {self.proposed:8} {self.withheld / self.proposed:9.1%}"
            f" {exact:>8} {self.new_errors:11} {self.cold:5.1f}s {self.ours:5.1f}s"
            f" {self.ours / self.cold:6.1f} {self.write / self.ours:6.2f}"
        )


def prepare(project: corpus.Project, annotate: list[str], args: argparse.Namespace) -> Prepared:
    root, python = project.lay_out(interpreter(args.python), args.python)
    prepared = Prepared(project, root, python, project.sources(root))
    prepared.reset()
    checkers.configure(root, project.package, args.python)
    kept = root.parent / "recording"
    if args.record or not kept.exists():
        pytest = project.test_command(python)
        timed([*annotate, "run", "--", *pytest], root, check=False)
        shutil.rmtree(kept, ignore_errors=True)
        shutil.copytree(root / ".typewitness", kept)
    else:
        shutil.copytree(kept, root / ".typewitness")
    return prepared


def cold_run(prepared: Prepared, checker: str) -> Timing:
    """The checker's own command on the rewritten package, with an empty cache."""
    cache = prepared.root.parent / "cold-cache"
    shutil.rmtree(cache, ignore_errors=True)
    command: dict[str, list[str | Path]] = {
        "mypy": [prepared.python, "-m", "mypy", "--cache-dir", cache],
        "pyright": ["node", checkers.pyright_script(), "--pythonpath", prepared.python],
    }
    return timed(command[checker], prepared.root, check=False)


def measure(prepared: Prepared, checker: str, annotate: list[str], version: str) -> Result:
    project, root, python = prepared.project, prepared.root, prepared.python
    prepared.reset()
    before = COUNTERS[checker](root, python)
    flags = ["-q", "--json", "--checker", checker, "--target-version", version]
    ours = timed([*annotate, *flags, project.package], root)
    write = timed([*annotate, "-w", *flags, project.package], root)
    summary = json.JSONDecoder().raw_decode(ours.output, ours.output.index("{\n"))[0]["summary"]
    slots = compare(prepared.original, project.sources(root))
    return Result(
        name=project.name,
        proposed=summary["annotations"] + summary["withheld"],
        withheld=summary["withheld"],
        scored=len(slots),
        exact=sum(slot.exact for slot in slots),
        new_errors=(COUNTERS[checker](root, python) - before).total(),
        cold=cold_run(prepared, checker).seconds,
        ours=ours.seconds,
        write=write.seconds,
    )


def meets_targets(checker: str, results: list[Result]) -> bool:
    counted = ("proposed", "withheld", "scored", "exact", "new_errors", "cold", "ours", "write")
    total = Result("all", *(sum(getattr(result, key) for result in results) for key in counted))
    print(total.row(checker))
    withheld = 100 * total.withheld / total.proposed
    times, write = total.ours / total.cold, total.write / total.ours
    met = [
        verdict("new errors", total.new_errors, "0", total.new_errors == 0),
        verdict("percent withheld", withheld, "at most 7", withheld <= 7),
        verdict("times a cold run", times, "at most 5", times <= 5),
        verdict("percent of the preview that -w takes", 100 * write, "at most 30", write <= 0.3),
    ]
    if checker == "mypy" and total.scored:
        exact = 100 * total.exact / total.scored
        met.append(verdict("percent exact", exact, "at least 75", exact >= 75))
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="projects to run (default: all)")
    parser.add_argument("--checker", choices=COUNTERS, help="default: both")
    parser.add_argument("--python", default="3.13", help="interpreter version (default: 3.13)")
    parser.add_argument("--corpus", type=Path, default=BENCH / "recover" / "corpus.json")
    parser.add_argument("--record", action="store_true", help="record the tests again")
    args = parser.parse_args()
    if tuple(map(int, args.python.split("."))) > sys.version_info[:2]:
        # A new parser for new syntax.
        return subprocess.run([interpreter(args.python), *sys.argv], env=ENVIRONMENT).returncode
    projects = [p for p in corpus.load(args.corpus) if not args.names or p.name in args.names]
    if not projects:
        parser.error("no such project in the corpus")

    annotate = annotate_command()
    prepared = [prepare(project, annotate, args) for project in projects]
    met = []
    for checker in [args.checker] if args.checker else COUNTERS:
        print(HEADER)
        results = []
        for each in prepared:
            results.append(measure(each, checker, annotate, args.python))
            print(results[-1].row(checker), flush=True)
        met.append(meets_targets(checker, results))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
