#!/usr/bin/env python3
"""Measure how fast the rewriter is without a checker. Exits 1 if a target is missed.

startup   one small file, against `node -e 0`
scale     100,000 lines against a million, for time and memory
packages  the packages of bench/recover, against pyannotate and MonkeyType
"""

from __future__ import annotations

import argparse
import shutil
import sys
import tempfile
from pathlib import Path
from statistics import median

sys.dont_write_bytecode = True
RECOVER = Path(__file__).resolve().parent.parent / "recover"
sys.path.append(str(RECOVER))
import corpus  # noqa: E402
from product import annotate_command, interpreter  # noqa: E402
from strip import strip  # noqa: E402
from timing import Timing, timed, verdict  # noqa: E402
from tree import write_tree  # noqa: E402

REWRITE = ["-w", "-q", "--checker", "none"]
# What each peer records into, and how many times faster we mean to be.
PEERS = {"pyannotate": ("type_info.json", 4), "monkeytype": ("monkeytype.sqlite3", 50)}


def startup(annotate: list[str], args: argparse.Namespace) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(
            shutil.copytree(RECOVER.parent.parent / "samples" / "gcd", Path(scratch, "gcd"))
        )
        timed([*annotate, "run", "--", interpreter(args.python), "gcd.py"], root)
        commands = [["node", "-e", "0"], [*annotate, "--checker", "none", "gcd.py"]]
        runs = [[timed(command, root) for command in commands] for _ in range(21)]
    if "def gcd(a: int, b: int) -> int:" not in runs[-1][1].output:
        sys.exit(f"the sample was not annotated:\n{runs[-1][1].output}")
    bare, ours = (median(run[side].seconds for run in runs) for side in (0, 1))
    print(f"node -e 0: {bare * 1000:.0f} ms, one small file: {ours * 1000:.0f} ms (medians of 21)")
    return verdict("times as long", ours / bare, "at most 6", ours / bare <= 6)


def rewrite_tree(annotate: list[str], lines: int, args: argparse.Namespace) -> Timing:
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        written = write_tree(root, lines)
        timed([*annotate, "run", "--", interpreter(args.python), "-B", "drive.py"], root)
        run = timed([*annotate, *REWRITE, *(["-j", args.jobs] if args.jobs else []), "big"], root)
        if not all("-> Decimal:" in path.read_text() for path in root.glob("big/*/m*.py")):
            sys.exit(f"some modules were not annotated:\n{run.output[-2000:]}")
    print(
        f"{written:>9,} lines: {run.seconds:5.1f} s, {run.cpu_seconds:5.1f} s of CPU,"
        f" {run.megabytes:4.0f} MB",
        flush=True,
    )
    return run


def scale(annotate: list[str], args: argparse.Namespace) -> bool:
    small, large = (rewrite_tree(annotate, lines, args) for lines in (args.lines // 10, args.lines))
    growth = large.seconds / small.seconds
    is_linear = verdict("growth in time", growth, "at most 11", growth <= 11)
    return verdict("peak MB", large.megabytes, "under 1000", large.megabytes < 1000) and is_linear


def rewrite_package(project: corpus.Project, tool: str, command: list[str], version: str) -> float:
    root, python = project.lay_out(interpreter(version), version)
    for name, source in project.sources(root).items():
        (root / name).write_bytes(strip(source))
    stripped = project.sources(root)
    tests = [str(python), "-m", "pytest", "-q", "-p", "no:cacheprovider", *project.tests]
    # A peer takes minutes to record, and always records the same.
    kept = root.parent / PEERS[tool][0] if tool in PEERS else None
    if kept and kept.exists():
        timed([*command, "run", "--", python, "-m", "this"], root, check=False)
        shutil.copy(kept, root)
    else:
        timed([*command, "run", "--", *tests], root, check=False)
        if kept:
            shutil.copy(root / kept.name, kept)
    flags = ["-w", "--checker", "none", "--target-version", version]
    run = timed([*command, *flags, project.package], root, check=not kept)
    if project.sources(root) == stripped:
        sys.exit(f"{tool} changed nothing in {project.name}:\n{run.output[-2000:]}")
    return run.seconds


def packages(annotate: list[str], args: argparse.Namespace) -> bool:
    tools = {"typewitness": annotate}
    tools |= {peer: [sys.executable, str(RECOVER / "peer.py"), peer] for peer in args.peers}
    totals = dict.fromkeys(tools, 0.0)
    print(f"{'seconds':<10}", *(f"{tool:>12}" for tool in tools))
    for project in corpus.load(RECOVER / "corpus.json"):
        if args.only and project.name not in args.only:
            continue
        row = {tool: rewrite_package(project, tool, tools[tool], args.python) for tool in tools}
        totals = {tool: totals[tool] + row[tool] for tool in tools}
        print(f"{project.name:<10}", *(f"{seconds:12.2f}" for seconds in row.values()), flush=True)
    print(f"{'all':<10}", *(f"{seconds:12.2f}" for seconds in totals.values()))
    ratios = [(peer, totals[peer] / totals["typewitness"], PEERS[peer][1]) for peer in args.peers]
    verdicts = [verdict(f"times faster than {p}", r, f"at least {t}", r >= t) for p, r, t in ratios]
    return all(verdicts)


def main() -> int:
    parts = {part.__name__: part for part in (startup, scale, packages)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=parts)
    parser.add_argument("--python", default="3.12", help="pyannotate needs 3.12 or older")
    parser.add_argument("--lines", type=int, default=1_000_000, help="scale: the larger size")
    parser.add_argument("-j", "--jobs", help="scale: passed on to annotate")
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    parser.add_argument("--only", nargs="+", metavar="PROJECT", help="packages: only these")
    args = parser.parse_args()
    return 0 if parts[args.part](annotate_command(), args) else 1


if __name__ == "__main__":
    sys.exit(main())
