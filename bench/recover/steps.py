"""Run one command in a project's virtual environment, and time it."""

from __future__ import annotations

import os
import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

TIME_LIMIT = 1200


@dataclass
class Step:
    status: int
    stdout: str
    stderr: str
    seconds: float

    @property
    def output(self) -> str:
        return self.stdout + self.stderr

    @property
    def passed(self) -> int:
        return int(([0] + re.findall(r"(\d+) passed", self.output))[-1])


def step(root: Path, python: Path, *command: str | Path) -> Step:
    path = f"{python.parent}{os.pathsep}{os.environ['PATH']}"
    env = os.environ | {"PATH": path, "VIRTUAL_ENV": str(python.parent.parent)}
    env.pop("PYTHONDONTWRITEBYTECODE", None)
    started = time.perf_counter()
    try:
        done = subprocess.run(
            command, cwd=root, env=env, capture_output=True, errors="replace", timeout=TIME_LIMIT
        )
    except subprocess.TimeoutExpired:
        return Step(-1, "", "timed out", TIME_LIMIT)
    return Step(done.returncode, done.stdout, done.stderr, time.perf_counter() - started)
