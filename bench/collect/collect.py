#!/usr/bin/env python3
"""Measures what collecting costs and what sampling misses. Run `npm run build` first.

bench/collect/collect.py overhead --python 3.13 --peers
bench/collect/collect.py completeness --python 3.13
bench/collect/collect.py start
bench/collect/collect.py scale
"""

from __future__ import annotations

import argparse
import statistics
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

sys.dont_write_bytecode = True
from peers import peer_command, peers_for, tidy  # noqa: E402
from recorded import bytes_of_facts, classes_by_slot  # noqa: E402
from workloads import ANNOTATE, HOME, Timing, Workload, program, timed, workloads  # noqa: E402

# isort: split
from product import interpreter  # noqa: E402

# A peer is stopped at this many times the plain run's CPU time, and counted as if it had finished then.
PEER_LIMIT = 4
STARTS = 60
# Runs under `annotate run`, and starts children with and without the shim by turns. In CPU time.
START_TIMER = f"""
import os, resource, subprocess, sys
plain = {{name: value for name, value in os.environ.items() if name != "PYTHONPATH"}}
def spent():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
def once(environment):
    start = spent()
    subprocess.run([sys.executable, "-c", sys.argv[1]], env=environment, check=True)
    return (spent() - start) * 1000
print(*map(min, zip(*[(once(plain), once(None)) for _ in range({STARTS})])))
"""
PEAK_MEMORY = """
import runpy, sys
del sys.argv[0]
runpy.run_path(sys.argv[0], run_name="__main__")
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*titles: str) -> None:
    row(*titles)
    print("|" + "---|" * len(titles))


def outcome(timing: Timing) -> tuple[int | None, str]:
    """The exit status and the last line, less pytest's time."""
    return timing.status, timing.output.strip().rpartition("\n")[2].split(" in ")[0]


def remark(peer: Timing, plain: Timing) -> str:
    if peer.status is None:
        return ", stopped"
    return "" if outcome(peer)[1] == outcome(plain)[1] else ", other outcome"


def overhead(chosen: Sequence[Workload], store: Path, args: argparse.Namespace) -> None:
    peers = peers_for(args.python) if args.peers else []
    header("Workload", "Plain", "typewitness", *peers)
    ratios: list[list[float]] = []
    for workload in chosen:
        commands = ([workload.python, *workload.arguments], workload.recorded(store))
        runs = [[timed(each, workload.root) for each in commands] for _ in range(args.repeat)]
        if outcome(runs[-1][0]) != outcome(runs[-1][1]):
            sys.exit(f"{workload.name} ends differently: {[outcome(run) for run in runs[-1]]}")
        plain, ours = (min(run[side].seconds[args.clock] for run in runs) for side in (0, 1))
        figures, cells = [ours / plain], [f"{ours / plain:.2f}x"]
        for peer in peers:
            command = peer_command(peer, workload, args.python)
            timing = timed(command, workload.root, PEER_LIMIT * runs[-1][0].seconds["cpu"])
            tidy(workload)
            figures.append(timing.seconds[args.clock] / plain)
            cells.append(f"{figures[-1]:.2f}x{remark(timing, runs[-1][0])}")
        row(workload.name, f"{plain:.2f} s", *cells)
        if workload.is_suite:
            ratios.append(figures)
    means = [f"{statistics.geometric_mean(column):.2f}x" for column in zip(*ratios, strict=True)]
    row("Suites, geometric mean", "", *means)


def completeness(chosen: Sequence[Workload], store: Path, args: argparse.Namespace) -> None:
    header("Workload", "Slots", "Every class found", "And every class inside containers")
    totals = [0, 0, 0]
    complete = store.with_name("every-call.sqlite")
    for workload in chosen:
        timed(workload.recorded(store), workload.root)
        timed(workload.recorded(complete, "--every-call"), workload.root)
        counts = [len(classes_by_slot(complete, with_contents=False))]
        for with_contents in (False, True):
            sampled, truth = (classes_by_slot(each, with_contents) for each in (store, complete))
            missed = {slot: seen - sampled.get(slot, set()) for slot, seen in truth.items()}
            counts.append(sum(not classes for classes in missed.values()))
            if args.verbose and not with_contents:
                for slot, classes in missed.items():
                    if classes:
                        print(*slot, sorted(classes)[:4], file=sys.stderr)
        totals = [total + count for total, count in zip(totals, counts, strict=True)]
        row(workload.name, counts[0], *(f"{count / counts[0]:.2%}" for count in counts[1:]))
    row("All", totals[0], *(f"{count / totals[0]:.2%}" for count in totals[1:]))


def start(store: Path, python: str) -> None:
    root = program(python).root
    header("Process", "Plain", "Added")
    for title, code in (
        ("Runs nothing of the project", "pass"),
        ("Records a call", "import warehouse; warehouse.find_coupon(1)"),
    ):
        timer = [python, "-c", START_TIMER, code]
        recorded = [*ANNOTATE, "run", "--db", str(store), "--", *timer]
        plain, ours = map(float, timed(recorded, root).output.split())
        row(title, f"{plain:.1f} ms", f"{ours - plain:.1f} ms")


def scale(store: Path, python: str) -> None:
    header("Orders", "Peak memory", "Store", "Facts in it")
    for orders in (50_000, 500_000):
        workload = program(python, orders)
        command = [*workload.recorded(store)[:-2], "-c", PEAK_MEMORY, *workload.arguments]
        peak = timed(command, workload.root).output.split()[-1]
        sizes = (store.stat().st_size, bytes_of_facts(store))
        row(f"{orders:,}", f"{int(peak):,} kB", *(f"{size:,} B" for size in sizes))
        store.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("measure", choices=("overhead", "completeness", "start", "scale"))
    parser.add_argument("--python", default="3.13", metavar="X.Y")
    parser.add_argument("--only", nargs="+", metavar="WORKLOAD")
    parser.add_argument("--repeat", type=int, default=3, help="runs of which the fastest counts")
    parser.add_argument("--clock", choices=("wall", "cpu"), default="wall")
    parser.add_argument("--peers", action="store_true", help="also run each peer, once")
    parser.add_argument("--verbose", action="store_true", help="list the classes that were missed")
    args = parser.parse_args()
    python = interpreter(args.python)
    HOME.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=HOME) as scratch:
        store = Path(scratch) / "sampled.sqlite"
        if args.measure in ("start", "scale"):
            (start if args.measure == "start" else scale)(store, python)
            return
        every = workloads(python, args.python)
        chosen = [each for each in every if not args.only or each.name in args.only]
        (overhead if args.measure == "overhead" else completeness)(chosen, store, args)


if __name__ == "__main__":
    main()
