"""The programs that are measured: the test suites of bench/recover, and one without tests."""

from __future__ import annotations

import math
import os
import shutil
import signal
import subprocess
import sys
import tarfile
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "recover"))
from corpus import CACHE, load  # noqa: E402
from corpus import pip as pip  # noqa: E402
from launchers import AS_MODULE as AS_MODULE  # noqa: E402
from launchers import PYANNOTATE_DRIVER as PYANNOTATE_DRIVER  # noqa: E402

HOME = CACHE / "collect"
ANNOTATE = ["node", str(HERE.parents[1] / "dist" / "annotate.js")]
PYTEST = ["-m", "pytest", "-q", "--tb=no", "-p", "no:cacheprovider"]
ORDERS = 150_000


@dataclass(frozen=True)
class Workload:
    name: str
    root: Path
    python: str
    arguments: list[str]
    is_suite: bool = True

    def recorded(self, store: Path, *flags: str) -> list[str]:
        run = ["run", "--fresh", "--db", str(store), *flags, "--"]
        return [*ANNOTATE, *run, self.python, *self.arguments]


@dataclass(frozen=True)
class Timing:
    seconds: dict[str, float]
    """By the `wall` clock and in `cpu` time."""
    status: int | None
    """None where the command was stopped at its limit."""
    output: str


def timed(command: list[str], root: Path, cpu_limit: float | None = None) -> Timing:
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    if cpu_limit is not None:
        command = ["sh", "-c", f'ulimit -t {math.ceil(cpu_limit)}; exec "$@"', "sh", *command]
    before, start = os.times(), time.perf_counter()
    done = subprocess.run(command, cwd=root, env=environment, capture_output=True, check=False)
    wall, after = time.perf_counter() - start, os.times()
    status = None if done.returncode in (-signal.SIGKILL, -signal.SIGXCPU) else done.returncode
    seconds = {"wall": wall, "cpu": sum(after[2:4]) - sum(before[2:4])}
    return Timing(seconds, status, done.stdout.decode(errors="replace"))


def program(python: str, orders: int = ORDERS) -> Workload:
    root = HOME / "program"
    shutil.copytree(HERE / "program", root, dirs_exist_ok=True)
    (root / "pyproject.toml").touch()
    return Workload("warehouse", root, python, ["warehouse.py", str(orders)], is_suite=False)


def workloads(base: str, version: str) -> list[Workload]:
    """Downloads and installs the projects on first use, into one environment per version."""
    projects = load(HERE.parent / "recover" / "corpus.json")
    home = HOME / version
    python, ready = str(home / "venv" / "bin" / "python"), home / "ready"
    if not ready.exists() or ready.read_text() != repr(projects):
        shutil.rmtree(home, ignore_errors=True)
        subprocess.run([base, "-m", "venv", home / "venv"], check=True)
        wanted = ["pytest==8.3.5"]
        for project in projects:
            with tempfile.TemporaryDirectory(dir=home) as scratch:
                with tarfile.open(project.archive(python)) as archive:
                    archive.extractall(scratch, filter="data")
                next(Path(scratch).iterdir()).rename(home / project.name)
            wanted += [*project.requires, "-e", str(home / project.name)]
        pip(python, "install", *wanted)
        ready.write_text(repr(projects))
    suites = [Workload(p.name, home / p.name, python, [*PYTEST, *p.tests]) for p in projects]
    return [*suites, program(python)]
