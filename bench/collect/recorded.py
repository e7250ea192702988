"""Reads from a store which classes each parameter, result and yield was seen with."""

from __future__ import annotations

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

Slot = tuple[str, int, str, str]
"""A file, a function's line and name, and a parameter, `return` or `yield`."""

RECEIVERS = ("self", "cls")
"""A first parameter of such a name takes no annotation, so it is no slot."""


def _outer(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif value and value[0] == "grown":
        yield from _outer(value[1])
    elif value:
        yield "builtins:tuple" if value[0] == "tuple" else value[0]


def _nested(value: Any) -> Iterator[str]:
    yield from _outer(value)
    if isinstance(value, list) and value[0] in ("tuple", "grown"):
        for item in value[1:]:
            yield from _nested(item)
    elif isinstance(value, list) and ":" in value[0]:
        for items in value[1:]:
            for item in items:
                yield from _nested(item)


def _is_test(path: str) -> bool:
    return "tests" in path.split("/") or path.endswith("conftest.py")


def classes_by_slot(store: Path, with_contents: bool) -> dict[Slot, set[str]]:
    """Of the calls that did not raise, in the named functions of the project less its tests."""
    read = _nested if with_contents else _outer
    slots: dict[Slot, set[str]] = defaultdict(set)
    with closing(sqlite3.connect(store)) as connection:
        for path, body in connection.execute("select subject, body from fact where topic = 'call'"):
            _, line, name, arguments, outcome, *streams = json.loads(body)
            if outcome in ("raised", "entered") or name[0] == "<" or _is_test(path):
                continue
            if next(iter(arguments), None) in RECEIVERS:
                del arguments[next(iter(arguments))]
            seen = {**arguments, "yield": streams[0] if streams else []}
            if isinstance(outcome, list):
                seen["return"] = outcome[:1]
            for place, values in seen.items():
                for value in values:
                    slots[path, line, name, place].update(read(value))
    return {slot: classes for slot, classes in slots.items() if classes}


def bytes_of_facts(store: Path) -> int:
    """The file itself grows by whole pages."""
    with closing(sqlite3.connect(store)) as connection:
        return int(connection.execute("select sum(length(body)) from fact").fetchone()[0])
