#!/usr/bin/env python3
"""Annotate from half of a project's tests, and count the annotations that the other half disproves.

Real callers are the judge here, so no maintainer's taste enters. Per project: record every other
test file, rewrite, record the whole suite anew, and ask `annotate check` for contradictions. It is
for projects without annotations, since those that were there before would be counted too.
"""

from __future__ import annotations

import argparse
import json
import sys
from dataclasses import asdict, dataclass

sys.dont_write_bytecode = True
import arguments  # noqa: E402
import corpus  # noqa: E402
from product import annotate_command, interpreter  # noqa: E402
from score import signatures  # noqa: E402
from steps import step  # noqa: E402


@dataclass
class Result:
    name: str
    files: int
    written: int
    disproved: int


def measure(project: corpus.Project, annotate: list[str], args: argparse.Namespace) -> Result:
    root, python = project.lay_out(interpreter(args.python), args.python)

    def run(*command: str) -> str:
        return step(root, python, *command).stdout

    pytest = project.test_command(python)
    listed = run(*pytest, "--collect-only", "--verbosity=-1").splitlines()
    files = sorted({line.split("::")[0] for line in listed if "::" in line and " " not in line})
    run(*annotate, "run", "--", *pytest, *(f"--deselect={file}" for file in files[1::2]))
    before = signatures(project.sources(root))
    flags = ["--checker", args.checker, "--style", "inline", *args.flags]
    run(*annotate, "-w", *flags, project.package)
    written = signatures(project.sources(root)).keys() - before.keys()

    run(*annotate, "run", "--fresh", "--", *pytest)
    checked = json.loads(run(*annotate, "check", "--checker", "none", "--json", project.package))
    disproved = {
        (found["path"], found["line"], found["contradiction"]["slot"]): found["message"]
        for found in checked["diagnostics"]
        if found.get("contradiction")
    }
    if args.misses:
        for (path, line, _), message in disproved.items():
            print(f"  {path}:{line}\t{message.splitlines()[0]}")
    return Result(project.name, len(files), len(written), len(disproved))


def total(results: list[Result]) -> Result:
    return Result(
        name="all",
        files=sum(r.files for r in results),
        written=sum(r.written for r in results),
        disproved=sum(r.disproved for r in results),
    )


def row(r: Result) -> str:
    share = r.disproved / max(r.written, 1)
    return f"{r.name:<20} {r.files:10} {r.written:8} {r.disproved:10} {share:6.1%}"


def main() -> int:
    args, projects = arguments.parse(arguments.parser_for(__doc__, "never-typed.json", "mypy"))
    annotate = annotate_command()
    print("project              test files  written  disproved  share")
    results = []
    for project in projects:
        results.append(measure(project, annotate, args))
        print(row(results[-1]), flush=True)
    print(row(total(results)))
    if args.json:
        args.json.write_text(json.dumps([asdict(result) for result in results]))
    return 0 if all(result.written for result in results) else 1


if __name__ == "__main__":
    sys.exit(main())
