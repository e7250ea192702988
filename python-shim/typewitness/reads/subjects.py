"""Works out whose annotations a frame is about to read, without running any of its code."""

from __future__ import annotations

from itertools import islice

from ..bytecode import variable_names
from ..introspect import (
    MISSING,
    FunctionType,
    MethodType,
    ModuleType,
    class_attribute,
    is_class,
    module_namespace,
    mro_of,
    stored_attribute,
)
from ..portable.constants import OPTIMIZED
from ..portable.unpatched import TYPE_CHECKING, use_real_builtins
from .sites import ANY_OF, ATTRIBUTES, OWN_NAMESPACE

if TYPE_CHECKING:
    from collections.abc import Mapping
    from types import FrameType
    from typing import Any

    from .sites import Owner

use_real_builtins(globals())

MAX_WRAPPERS = 16
MAX_ITEMS = 500
# In `cls.__dict__.get("__annotations__")` the owner ends before these.
LOOKUPS = ("__dict__", "get", "pop", "setdefault")


def _is_method(value: object) -> bool:
    return type(value) is MethodType or type(value) is classmethod or type(value) is staticmethod


def unwrapped(value: Any) -> list[object]:
    """The value and all that it wraps: `functools.wraps` shares annotations between them."""
    found: list[object] = []
    while value is not MISSING and len(found) < MAX_WRAPPERS:
        found.append(value)
        value = value.__func__ if _is_method(value) else stored_attribute(value, "__wrapped__")
    return found


def _attribute(value: Any, name: str) -> Any:
    """MISSING also where only a property or another hook could tell."""
    if name == "__class__":
        return type(value)
    if issubclass(type(value), ModuleType):
        return module_namespace(value).get(name, MISSING)
    found = class_attribute(value, name) if is_class(value) else stored_attribute(value, name)
    if found is MISSING:
        found = class_attribute(type(value), name)
    elif not is_class(value):
        return found
    is_computed = class_attribute(type(found), "__get__") is not MISSING
    return (
        MISSING if is_computed and not (type(found) is FunctionType or _is_method(found)) else found
    )


def _evaluate(owner: Owner, variables: Mapping[str, Any], frame: FrameType) -> Any:
    if owner == OWN_NAMESPACE:
        return variables if "__qualname__" in variables else frame.f_globals
    value = variables.get(owner[0], MISSING)
    if value is MISSING:
        value = dict.get(frame.f_globals, owner[0], MISSING)
    for name in owner[1:]:
        if value is MISSING or name in LOOKUPS:
            break
        value = _attribute(value, name)
    return value


def _items(value: Any) -> list[object]:
    if is_class(value):
        return list(mro_of(value))
    for kind in (dict, list, tuple, set, frozenset):
        if issubclass(type(value), kind):
            items = dict.values(value) if kind is dict else kind.__iter__(value)
            try:
                return list(islice(items, MAX_ITEMS))
            except RuntimeError:  # another thread changed its size
                break
    return []


def _reachable(names: Owner, variables: Mapping[str, Any], frame: FrameType) -> list[object]:
    """The functions and classes that these names lead to, also through containers and bases."""
    values = [_evaluate((name,), variables, frame) for name in names]
    values += [
        _attribute(value, name) for value in values if value is not MISSING for name in names
    ]
    values += [item for value in values for item in _items(value)]
    found = {id(each): each for value in values for each in unwrapped(value)}
    return [each for each in found.values() if type(each) is FunctionType or is_class(each)]


def values_of(owner: Owner, variables: Mapping[str, Any], frame: FrameType) -> list[object]:
    """What the owner evaluates to or, where that cannot be told, all that it might."""
    if owner[:1] == (ANY_OF,):
        return _reachable(owner[1:], variables, frame)
    value = _evaluate(owner, variables, frame) if owner else MISSING
    if value is not MISSING:
        return unwrapped(value)
    code = frame.f_code
    names = (*variable_names(code), *code.co_names) if code.co_flags & OPTIMIZED else owner
    return _reachable(tuple(name for name in names if name not in ATTRIBUTES), variables, frame)
