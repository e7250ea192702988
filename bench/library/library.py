"""Annotate every function of an interpreter's own library, and prove that nothing else changed.

Usage: library.py PYTHON... [--style inline|comment] [--without-tests] [--only GLOB] [--keep DIR]
Run `npm run build` first. The interpreters' files are copied, never changed.
"""

import argparse
import json
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ANNOTATE = ["node", str(HERE.parents[1] / "dist" / "annotate.js")]
ASK = "import os, sys; print('%d.%d ' % sys.version_info[:2] + os.path.dirname(os.__file__))"
COLUMNS = "Python|Style|Files|Lines|Functions|Annotated|Refused|Faults|Second pass|CPU s".split("|")


def copy_library(library: Path, root: Path, args: argparse.Namespace) -> list[str]:
    left_out = {"site-packages"} | ({"test", "tests", "idle_test"} if args.without_tests else set())
    paths = []
    for file in sorted(library.glob(args.only)):
        path = "cpython" / file.relative_to(library)
        if left_out.isdisjoint(path.parts):
            (root / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, root / path)
            paths.append(str(path))
    (root / "pyproject.toml").touch()
    return paths


def annotate(root: Path, paths: list[str], flags: list[str]) -> dict[str, str]:
    """The files that were refused, each with its message."""
    command = [*ANNOTATE, "--auto-any", "--existing=complete", "--checker=none", "-wq", *flags]
    done = subprocess.run([*command, *paths], cwd=root, capture_output=True, text=True)
    refused = dict(re.findall(r"^(cpython/\S+?\.py)(?::\d+)?: error: (.*)", done.stderr, re.M))
    if done.returncode and not (done.returncode == 2 and refused):
        sys.exit(f"annotate exited with {done.returncode}:\n{done.stderr[-2000:]}")
    return refused


def compare(judges: list[str], before: Path, after: Path, paths: list[str]) -> dict[str, Any]:
    """Each judge takes the files that the one before it could not read."""
    total: dict[str, Any] = {"files": 0, "functions": 0, "annotated": 0, "faults": []}
    for judge in judges:
        command: list[str | Path] = [judge, HERE / "compare.py", before, after, *paths]
        found = json.loads(subprocess.check_output(command))
        total = {key: value + found[key] for key, value in total.items()}
        paths = found["invalid"]
    return {**total, "invalid": paths}


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def prove(
    python: str, style: str, args: argparse.Namespace, work: Path
) -> tuple[list[object], list[str]]:
    """One row of the table, and what went wrong."""
    version, library = subprocess.check_output([python, "-c", ASK], text=True).strip().split(" ", 1)
    before, after = (work / f"{version}-{style}" / name for name in ("before", "after"))
    paths = copy_library(Path(library), before, args)
    shutil.copytree(before, after)
    # Python 2 cannot compile inline annotations, so Python 3 judges the files that it can read.
    is_ported = version == "2.7" and style == "inline"
    flags = [f"--style={style}", f"--target-version={'3.9' if is_ported else version}"]
    start = cpu_seconds()
    refused = annotate(after, paths, flags)
    seconds = cpu_seconds() - start
    first = {path: (after / path).read_bytes() for path in paths}
    annotate(after, paths, flags)
    unstable = [path for path in paths if (after / path).read_bytes() != first[path]]

    found = compare([sys.executable, python] if is_ported else [python], before, after, paths)
    wrongly_refused = {path: why for path, why in refused.items() if path not in found["invalid"]}
    problems = [
        *(f"{path}: {why}" for path, why in [*wrongly_refused.items(), *found["faults"]]),
        *(f"{path}: changed by a second pass" for path in unstable),
    ]
    lines = sum((before / path).read_bytes().count(b"\n") for path in paths)
    counts = [found["files"], lines, found["functions"], found["annotated"]]
    faults = [len(wrongly_refused), len(found["faults"]), len(unstable)]
    return [version, style, *(f"{n:,}" for n in counts), *faults, round(seconds)], problems


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", nargs="+")
    parser.add_argument("--style", choices=["inline", "comment"])
    parser.add_argument("--without-tests", action="store_true")
    parser.add_argument("--only", default="**/*.py", help="a pattern below the library's folder")
    parser.add_argument("--keep", type=Path, help="work in this new folder, and leave it")
    args = parser.parse_args()
    print("|", " | ".join(COLUMNS), "|\n|" + "---|" * len(COLUMNS))
    problems = []
    with tempfile.TemporaryDirectory() as scratch:
        for python in args.python:
            for style in [args.style] if args.style else ["inline", "comment"]:
                row, found = prove(python, style, args, args.keep or Path(scratch))
                print("|", " | ".join(map(str, row)), "|", flush=True)
                problems += found
    print(*problems, sep="\n", file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
