"""Time one process, and find its peak memory."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

# With this set, Node spends longer on reading certificates than on starting, which flatters ratios.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "NODE_EXTRA_CA_CERTS"}


@dataclass(frozen=True)
class Timing:
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str


def timed(command: Sequence[str | Path], cwd: Path, *, check: bool = True) -> Timing:
    with tempfile.TemporaryFile() as log:
        started = time.perf_counter()
        process = subprocess.Popen(command, cwd=cwd, env=ENVIRONMENT, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        output = log.read().decode(errors="replace")
    if check and status:
        sys.exit(f"{command} exited with {process.returncode}:\n{output[-2000:]}")
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Timing(seconds, usage.ru_utime + usage.ru_stime, peak, output)


def verdict(label: str, value: float, target: str, is_met: bool) -> bool:
    print(f"{label}: {value:.1f} (target: {target}) {'met' if is_met else 'MISSED'}")
    return is_met
