"""Reads a call's *key*: the outer classes of its arguments, as ids."""

from __future__ import annotations

from .portable.private import itemgetter
from .portable.unpatched import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Hashable, Mapping
    from typing import Any

    KeyReader = Callable[[Mapping[str, Any]], Hashable]

use_real_builtins(globals())

MAX_VARIADICS = 200


def _classes_of(values: Collection[object]) -> Hashable:
    if len(values) == 1:
        (value,) = values
        return id(type(value))
    classes = frozenset(map(id, map(type, values)))
    return classes if len(classes) > 1 else min(classes)


def key_reader(names: tuple[str, ...], star: str | None, double_star: str | None) -> KeyReader:
    """A function from a frame's locals to the outer classes of its arguments. Unrolled for speed."""
    if star is None and double_star is None:
        if len(names) == 1:
            (a,) = names
            return lambda found: id(type(found[a]))
        if len(names) == 2:
            a, b = names
            return lambda found: (id(type(found[a])), id(type(found[b])))
        if len(names) == 3:
            a, b, c = names
            return lambda found: (id(type(found[a])), id(type(found[b])), id(type(found[c])))
        if not names:
            return lambda found: 0
        pick = itemgetter(*names)
        return lambda found: tuple(map(id, map(type, pick(found))))
    named = key_reader(names, None, None)

    def with_variadics(found: Mapping[str, Any]) -> Hashable:
        extra = found[star] if star else None
        keywords = found[double_star] if double_star else None
        return (
            named(found) if names else None,
            _classes_of(extra[:MAX_VARIADICS]) if extra else None,
            _classes_of(keywords.values()) if keywords else None,
        )

    return with_variadics
