"""Looks inside the standard library's generic values, at a bounded cost and consuming nothing."""

from __future__ import annotations

from gc import get_referents
from itertools import islice

from .introspect import instance_dict
from .portable.private import quote
from .portable.unpatched import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from .classes import ClassName
    from .values import Describer, Values

    Reader = Callable[[Any, int], Sequence[Sequence[object]] | None]
    """Gives about so many items for each type argument, or None where they cannot be had."""

use_real_builtins(globals())

# How many items have their class read, by the container's depth.
ITEMS = (200, 40, 20, 10)
DEPTHS = len(ITEMS)
# A set, dict or deque can only be iterated from an end. Skipping an item costs about 10 ns.
MAX_ITERATED = 20_000
MAX_TUPLE_LENGTH = 8
MAX_KEYS = 16


def _sample_sequence(items: Any, limit: int) -> Sequence[object]:
    """Both ends and an even spread between; the ends catch what a stride would step over."""
    size = len(items)
    end = limit // 5
    return items[:end] + items[:: size // limit | 1][:limit] + items[-end:]  # type: ignore[no-any-return]


def _sample_iterable(items: Any, limit: int) -> list[object]:
    size = len(items)
    if size <= limit:
        return list(items)
    end = limit // 5
    reach = min(size, MAX_ITERATED * limit // ITEMS[0])
    found = [*islice(items, end), *islice(items, 0, reach, reach // limit | 1)]
    if type(items) is not set and type(items) is not frozenset:
        found += islice(reversed(items), end)
    return found


def _sequence(items: Any, limit: int) -> list[Sequence[object]]:
    return [items[:] if len(items) <= limit else _sample_sequence(items, limit)]


def _collection(items: Any, limit: int) -> list[Sequence[object]]:
    return [_sample_iterable(items, limit)]


def _mapping(mapping: Any, limit: int) -> list[Sequence[object]]:
    # Through `dict`, since iterating an OrderedDict hashes its keys.
    if dict.__len__(mapping) <= limit:
        return [list(dict.keys(mapping)), list(dict.values(mapping))]
    return [
        _sample_iterable(dict.keys(mapping), limit),
        _sample_iterable(dict.values(mapping), limit),
    ]


def _frozen_mapping(mapping: Any, limit: int) -> list[Sequence[object]]:
    return [_sample_iterable(mapping.keys(), limit), _sample_iterable(mapping.values(), limit)]


def _chain_map(chain: Any, limit: int) -> list[Sequence[object]] | None:
    maps = instance_dict(chain).get("maps")
    if type(maps) is not list or not all(issubclass(type(each), dict) for each in maps[:8]):
        return None
    parts = [_mapping(each, limit) for each in maps[:8]]
    return [[item for part in parts for item in part[side]] for side in (0, 1)]


def _underlying(kind: type, read: Reader) -> Reader:
    """For a view, proxy or iterator: reads the container that it refers to."""

    def reader(view: Any, limit: int) -> Sequence[Sequence[object]] | None:
        for target in get_referents(view):
            if type(target) is kind or (kind is dict and issubclass(type(target), dict)):
                return read(target, limit)
        return None

    return reader


def _keys(mapping: Any, limit: int) -> list[Sequence[object]]:
    return [_sample_iterable(dict.keys(mapping), limit)]


def _values(mapping: Any, limit: int) -> list[Sequence[object]]:
    return [_sample_iterable(dict.values(mapping), limit)]


def _pairs(mapping: Any, limit: int) -> list[Sequence[object]]:
    return [_sample_iterable(dict.items(mapping), limit)]


def _live_target(reference: Any, limit: int) -> list[Sequence[object]]:
    target = reference()
    return [[] if target is None else [target]]


READERS: dict[str, Reader] = {
    "builtins:list": _sequence,
    "builtins:tuple": _sequence,
    "builtins:set": _collection,
    "builtins:frozenset": _collection,
    "builtins:dict": _mapping,
    "builtins:frozendict": _frozen_mapping,
    "collections:deque": _collection,
    "collections:defaultdict": _mapping,
    "collections:OrderedDict": _mapping,
    "collections:Counter": _keys,
    "collections:ChainMap": _chain_map,
    "builtins:mappingproxy": _underlying(dict, _mapping),
    "builtins:dict_keys": _underlying(dict, _mapping),
    "builtins:dict_values": _underlying(dict, _mapping),
    "builtins:dict_items": _underlying(dict, _mapping),
    "builtins:odict_keys": _underlying(dict, _mapping),
    "builtins:odict_values": _underlying(dict, _mapping),
    "builtins:odict_items": _underlying(dict, _mapping),
    "builtins:list_iterator": _underlying(list, _sequence),
    "builtins:list_reverseiterator": _underlying(list, _sequence),
    "builtins:tuple_iterator": _underlying(tuple, _sequence),
    "builtins:set_iterator": _underlying(set, _collection),
    "builtins:dict_keyiterator": _underlying(dict, _keys),
    "builtins:dict_valueiterator": _underlying(dict, _values),
    "builtins:dict_itemiterator": _underlying(dict, _pairs),
    "builtins:range_iterator": lambda iterator, limit: [[0]],
    "builtins:str_iterator": lambda iterator, limit: [[""]],
    "builtins:str_ascii_iterator": lambda iterator, limit: [[""]],
    "builtins:bytes_iterator": lambda iterator, limit: [[0]],
    "builtins:weakref": _live_target,
    "weakref:ReferenceType": _live_target,
    "re:Pattern": lambda pattern, limit: [[pattern.pattern]],
    "re:Match": lambda match, limit: [[match.re.pattern]],
}


def container_describer(name: ClassName, values: Values) -> Describer | None:
    read = READERS.get(name.id)
    if read is None:
        return None
    quoted, distinct, at_depth = name.quoted, values.distinct, values.at_depth
    plain = values.plain

    def container(value: Any, depth: int) -> str:
        if depth >= DEPTHS:
            return "null"
        try:
            parts = read(value, ITEMS[depth])
        except RuntimeError:  # another thread changed its size
            parts = None
        if parts is None:
            return quoted
        text = f"[{quoted}"
        for items in parts:
            text += f",{distinct(items, depth + 1)}" if items else ",[]"
        return text + "]"

    def fixed_tuple(value: tuple[object, ...], depth: int) -> str:
        if len(value) > MAX_TUPLE_LENGTH or depth >= DEPTHS:
            return container(value, depth)
        text = '["tuple"'
        for item in value:
            text += f",{plain.get(id(type(item))) or at_depth(item, depth + 1)}"
        return text + "]"

    def record(value: dict[Any, object], depth: int) -> str:
        fields = list(value.items()) if len(value) <= MAX_KEYS and depth < 2 else []
        if not fields or not all(type(key) is str and key.isidentifier() for key, _ in fields):
            return container(value, depth)
        texts = sorted(f"{quote(key)}:{at_depth(item, depth + 1)}" for key, item in fields)
        return f'["record",{{{",".join(texts)}}}]'

    if name.id == "builtins:tuple":
        return fixed_tuple
    return record if name.id == "builtins:dict" and values.settings.dict_keys else container
