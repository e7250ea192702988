#!/usr/bin/env python3
"""Give a peer from PyPI the product's two main commands, so that the same checks measure it.

    ANNOTATE="$PWD/bench/recover/peer.py monkeytype" bench/recover/recover.py --checker none

Peers: pyannotate (its rewriter needs 3.12 or older), monkeytype, righttyper (3.12 or newer).
Settings lean in each one's favour. The program under test must be `python SCRIPT` or `python -m`.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
from pathlib import Path

sys.dont_write_bytecode = True
from corpus import CACHE, is_test, pip  # noqa: E402
from launchers import AS_MODULE, LAUNCH, PYANNOTATE_DRIVER  # noqa: E402

RELEASES = {
    "pyannotate": "pyannotate==1.2.0",
    "monkeytype": "monkeytype==23.3.0",
    "righttyper": "righttyper==0.1.0",
}
INTERPRETER = Path(".peer-python")

# One type name that pyannotate cannot read back stops its rewriter, so drop those first.
PYANNOTATE_REWRITER = (
    LAUNCH
    + """
import json, pathlib
from pyannotate_tools.annotations import __main__, parse
def readable(comment):
    try:
        return parse.parse_type_comment(comment)
    except parse.ParseError:
        return False
path = pathlib.Path("type_info.json")
entries = json.loads(path.read_text())
for entry in entries:
    entry["type_comments"] = [c for c in entry["type_comments"] if readable(c)]
path.write_text(json.dumps([entry for entry in entries if entry["type_comments"]]))
__main__.main()
"""
)


def installed(peer: str, python: str) -> str:
    version = Path(python).resolve().parent.parent.name
    target = CACHE / "peers" / f"{peer}-{version}"
    if not target.exists():
        pip(python, "install", "--target", target, RELEASES[peer])
    return str(target)


def collect(peer: str, python: str, *program: str) -> None:
    INTERPRETER.write_text(python)
    home = installed(peer, python)
    arguments = {
        "pyannotate": [PYANNOTATE_DRIVER, home],
        "monkeytype": [AS_MODULE, home, "monkeytype", "run"],
        "righttyper": [AS_MODULE, home, "righttyper", "--output-files", "--use-top-pct", "100"],
    }[peer]
    if peer == "righttyper":  # it rewrites as the run ends; "--" keeps the program's flags from it
        count = 2 if program[0] == "-m" else 1
        program = (*program[:count], "--", *program[count:])
    os.execv(python, [python, "-c", *arguments, *program])


def rewrite(peer: str, paths: list[Path]) -> int:
    python = INTERPRETER.read_text()
    home = installed(peer, python)
    files = [f for path in paths for f in (sorted(path.rglob("*.py")) if path.is_dir() else [path])]
    files = [file for file in files if not is_test(file)]
    if peer == "pyannotate":  # given several files, it makes modules import from themselves
        command = [python, "-c", PYANNOTATE_REWRITER, home, "--py3", "-w", "-q"]
        return max(subprocess.run([*command, file]).returncode for file in files)
    if peer == "righttyper":
        for file in files:
            if (typed := file.with_suffix(".py.typed")).exists():
                typed.replace(file)
        return 0
    # MonkeyType imports each module, so one bad rewrite would stop the rest: keep them apart.
    results, status = {}, 0
    for file in files:
        parts = [part for part in file.with_suffix("").parts if part not in ("src", "__init__")]
        before = file.read_bytes()
        apply = ["monkeytype", "--limit", "1000000", "apply", "--pep_563", ".".join(parts)]
        command = [python, "-c", AS_MODULE, home, *apply]
        status |= subprocess.run(command, stdout=subprocess.DEVNULL).returncode
        results[file] = file.read_bytes()
        file.write_bytes(before)
    for file, text in results.items():
        file.write_bytes(text)
    return status


def main() -> int:
    if sys.argv[2:4] == ["run", "--"]:
        collect(sys.argv[1], *sys.argv[4:])
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=RELEASES)
    parser.add_argument("-w", action="store_true", required=True)
    parser.add_argument("--checker", help="ignored")
    parser.add_argument("--target-version", help="ignored")
    parser.add_argument("--style", help="ignored")
    parser.add_argument("paths", nargs="+", type=Path)
    args = parser.parse_intermixed_args()
    return rewrite(args.peer, args.paths)


if __name__ == "__main__":
    sys.exit(main())
