#!/usr/bin/env python3
"""Compare mypy's cache with its daemon, in CPU seconds, on the checks that one rewrite needs.

Both check a stripped project, then its published annotations, and then a few rounds in which one
file in four loses them again.
"""

from __future__ import annotations

import argparse
import resource
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

sys.dont_write_bytecode = True
RECOVER = Path(__file__).resolve().parent.parent / "recover"
sys.path.append(str(RECOVER))
import checkers  # noqa: E402
import corpus  # noqa: E402
from product import interpreter  # noqa: E402
from strip import strip  # noqa: E402

ROUNDS = 4


def editions(root: Path, original: dict[str, bytes]) -> Iterator[None]:
    stripped = {name: strip(source) for name, source in original.items()}
    names = list(original)
    for bare in (names, [], *(names[start::ROUNDS] for start in range(ROUNDS))):
        time.sleep(1)  # mypy compares modification times in whole seconds
        for name in names:
            wanted = (stripped if name in bare else original)[name]
            if (root / name).read_bytes() != wanted:
                (root / name).write_bytes(wanted)
        yield


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def with_cache(root: Path, python: Path, original: dict[str, bytes]) -> float:
    cache = root.parent / "cold-cache"
    shutil.rmtree(cache, ignore_errors=True)
    started = children_seconds()
    for _ in editions(root, original):
        subprocess.run([python, "-m", "mypy", "--cache-dir", cache], cwd=root, capture_output=True)
    return children_seconds() - started


def with_daemon(root: Path, python: Path, original: dict[str, bytes], package: str) -> float:
    status = root.parent / "dmypy.json"
    dmypy: list[str | Path] = [python, "-m", "mypy.dmypy", "--status-file", status]
    status.unlink(missing_ok=True)
    started = children_seconds()
    with subprocess.Popen([*dmypy, "daemon"], cwd=root) as daemon:
        try:
            while daemon.poll() is None and not status.exists():
                time.sleep(0.05)
            for _ in editions(root, original):
                done = subprocess.run([*dmypy, "check", package], cwd=root, capture_output=True)
                if done.returncode > 1:
                    sys.exit(f"dmypy failed: {done.stdout[-500:]!r} {done.stderr[-500:]!r}")
        finally:
            daemon.terminate()
    return children_seconds() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["pyjwt", "tomlkit", "jinja2"])
    args = parser.parse_args()
    for project in corpus.load(RECOVER / "corpus.json"):
        if project.name in args.names:
            root, python = project.lay_out(interpreter("3.13"), "3.13")
            checkers.configure(root, project.package, "3.13")
            original = project.sources(root)
            cache = with_cache(root, python, original)
            daemon = with_daemon(root, python, original, project.package)
            print(f"{project.name:<10} cache {cache:5.1f}s  daemon {daemon:5.1f}s", flush=True)


if __name__ == "__main__":
    main()
