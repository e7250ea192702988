#!/usr/bin/env python3
"""Find programs on which inference is not linear. Exits 1 if there is one.

Each shape is generated at two sizes, recorded, and rewritten without a checker. `random` mixes
statements by a seed.
"""

from __future__ import annotations

import argparse
import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).resolve().parent.parent / "recover"))
from product import annotate_command, interpreter  # noqa: E402
from timing import Timing, timed  # noqa: E402

Shape = Callable[[int], Iterator[str]]
FACTOR = 4
# Linear growth is at most FACTOR, as starting up is paid once; quadratic is FACTOR squared.
MOST_GROWTH = 6


def feedback(step: str) -> Shape:
    """One function that builds a value from itself on many paths."""

    def shape(size: int) -> Iterator[str]:
        yield "def build(wanted):\n    x = ('start',)"
        for n in range(size):
            yield f"    if {n} in wanted:\n        x = {step.format(n=n)}"
        yield "    return x\nbuild({1, 2})"

    return shape


def overrides(argument: str) -> Shape:
    def shape(size: int) -> Iterator[str]:
        yield "class Base:\n    def pick(self, value):\n        return value"
        for n in range(size):
            yield f"class Kind{n}(Base):\n    def pick(self, value):\n        return value"
        yield f"for kind in Base.__subclasses__():\n    kind().pick({argument})"

    return shape


def doubling_calls(size: int) -> Iterator[str]:
    yield "def f0(x):\n    return x"
    for n in range(1, size):
        yield f"def f{n}(x):\n    y = f{n - 1}(x)\n    return (y, [y], x)"
    yield "f5(1)"


def many_callers(size: int) -> Iterator[str]:
    yield "def shared(item):\n    return item"
    for n in range(size):
        yield f"class C{n}:\n    def go(self):\n        return shared(self)\nC{n}().go()"


def many_locals(size: int) -> Iterator[str]:
    yield "def long(flag):"
    for n in range(size):
        yield f"    v{n} = {n}\n    if flag == {n}:\n        v{n} = None"
    yield "    return v0\nlong(1)"


def many_attributes(size: int) -> Iterator[str]:
    yield "class Wide:\n    def __init__(self, value):"
    yield from (f"        self.a{n} = value" for n in range(size))
    yield from (f"    def get{n}(self):\n        return self.a{n}" for n in range(size))
    yield "Wide(1).get0()"


def shared_attribute(size: int) -> Iterator[str]:
    yield "class State:\n    def __init__(self):\n        self.value = 0"
    for n in range(size):
        yield f"    def set{n}(self, new):\n        print(self.value + 1)\n        self.value = new"
    yield "State().set0(1)"


def big_table(size: int) -> Iterator[str]:
    yield "TABLE = {"
    yield from (f"    'k{n}': ({n}, 'text', ({'0, ' * (n % 9)}))," for n in range(size))
    yield "}"
    yield from (f"def get{n}(key):\n    return TABLE[key]" for n in range(size))
    yield "get0('k1')"


EXPRESSIONS = [
    *("({a}, {b})", "[{a}, {b}]", "{{1: {a}, 'k': {b}}}", "{a} if flag else {b}", "{a} or {b}"),
    *("({a},) + ({b}, 1)", "lambda: {a}", "[(i, {a}) for i in [{b}]]", "list(zip([{a}], [{b}]))"),
    *("same({a})", "Box({a})", "Box({a}).item", "dict(k={a})", "None", "not ({a} or {b})"),
]
GUARDS = ["if flag:", "for _ in range(flag):", "if isinstance({a}, tuple):", "if {a} is None:"]


def mixed(seed: int) -> Shape:
    def shape(size: int) -> Iterator[str]:
        choose = random.Random(seed).choice
        yield "class Box:\n    def __init__(self, item):\n        self.item = item"
        yield "def same(x):\n    return x"
        for number in range(4):
            yield f"def f{number}(flag, a):\n    b = c = {f'f{number - 1}(0, a)' if number else 0}"
            for _ in range(size // 4):
                names = {"a": choose("abc"), "b": choose("abc")}
                statement = f"{choose(GUARDS)}\n        {choose('abc')} = {choose(EXPRESSIONS)}"
                yield "    " + statement.format(**names)
            yield "    return a, b, c"
        yield "f0(0, 1)"

    return shape


SHAPES: dict[str, Shape] = {
    "nested-tuple": feedback("('and', x, ('eq', 'f{n}', wanted))"),
    "doubled-tuple": feedback("x + x"),
    "nested-containers": feedback("{{{n}: [x, (x, {n})]}}"),
    "nested-lambda": feedback("lambda: (x, x)"),
    "overrides": overrides("1"),
    "varied-overrides": overrides("kind()"),
    **{
        shape.__name__.replace("_", "-"): shape
        for shape in (
            *(doubling_calls, many_callers, many_locals),
            *(many_attributes, shared_attribute, big_table),
        )
    },
}


def rewrite(shape: Shape, size: int, python: str) -> Timing:
    annotate = annotate_command()
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        (root / "subject.py").write_text("\n".join(shape(size)) + "\n")
        timed([*annotate, "run", "--", python, "-B", "subject.py"], root)
        return timed([*annotate, "-q", "--checker", "none", "subject.py"], root)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="shapes to run (default: all)")
    parser.add_argument("--size", type=int, default=500, help="the smaller size")
    parser.add_argument("--seeds", type=int, default=3, help="how many random programs")
    parser.add_argument("--python", default="3.13")
    args = parser.parse_args()
    shapes = SHAPES | {f"random-{seed}": mixed(seed) for seed in range(args.seeds)}
    python, is_linear = interpreter(args.python), True
    print(f"{'CPU seconds':<18} {args.size:6} {args.size * FACTOR:6} growth     MB")
    for name in args.names or shapes:
        small, large = (rewrite(shapes[name], args.size * n, python) for n in (1, FACTOR))
        growth = large.cpu_seconds / small.cpu_seconds
        is_linear &= growth <= MOST_GROWTH
        print(
            f"{name:<18} {small.cpu_seconds:6.1f} {large.cpu_seconds:6.1f} {growth:6.1f}"
            f" {large.megabytes:6.0f}",
            flush=True,
        )
    return 0 if is_linear else 1


if __name__ == "__main__":
    sys.exit(main())
