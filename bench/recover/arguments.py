"""The command line that recover.py and holdout.py share."""

from __future__ import annotations

import argparse
import shlex
import subprocess
import sys
from pathlib import Path

import corpus
from product import interpreter


def parser_for(description: str | None, corpus_file: str, checker: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("names", nargs="*", help="projects to run (default: all)")
    parser.add_argument("--python", default="3.13", help="interpreter version (default: 3.13)")
    parser.add_argument("--checker", default=checker, choices=["mypy", "pyright", "none"])
    parser.add_argument("--corpus", type=Path, default=Path(__file__).with_name(corpus_file))
    parser.add_argument(
        "--flags", type=shlex.split, default=[], help="more flags for the rewrite, as --flags='...'"
    )
    parser.add_argument("--misses", action="store_true", help="list the slots that are wrong")
    parser.add_argument("--json", type=Path, help="also write every result to this file")
    return parser


def parse(parser: argparse.ArgumentParser) -> tuple[argparse.Namespace, list[corpus.Project]]:
    """Starts over under `--python` if that is newer, since only a new parser reads new syntax."""
    args = parser.parse_args()
    if tuple(map(int, args.python.split("."))) > sys.version_info[:2]:
        sys.exit(subprocess.run([interpreter(args.python), *sys.argv]).returncode)
    projects = corpus.load(args.corpus)
    if unknown := set(args.names) - {project.name for project in projects}:
        parser.error(f"{args.corpus.name} has no project {', '.join(sorted(unknown))}")
    return args, [project for project in projects if not args.names or project.name in args.names]
