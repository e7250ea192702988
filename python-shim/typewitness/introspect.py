"""Reads classes and instances through Python's own descriptors, so that none of their code runs."""

from __future__ import annotations

import sys

from .portable.private import ref
from .portable.unpatched import TYPE_CHECKING, use_real_builtins

use_real_builtins(globals())

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from types import (
        CodeType,
        FunctionType,
        GetSetDescriptorType,
        MemberDescriptorType,
        MethodType,
        ModuleType,
    )
    from typing import Any
else:
    FunctionType = type(lambda: None)
    CodeType = type((lambda: None).__code__)
    MethodType = type((lambda: None).__get__(0))
    ModuleType = type(sys)
    GetSetDescriptorType = type(FunctionType.__code__)
    MemberDescriptorType = type(FunctionType.__globals__)

__all__ = ["CodeType", "FunctionType", "MethodType", "ModuleType"]

MISSING: Any = object()

_namespace_of: Callable[[type], Mapping[str, Any] | None] = vars(type)["__dict__"].__get__
_mro_of: Callable[[type], tuple[type, ...] | None] = vars(type)["__mro__"].__get__
qualname_of: Callable[[type], str] = vars(type)["__qualname__"].__get__
_module_of = vars(type)["__module__"].__get__
module_namespace: Callable[[object], dict[str, Any]] = vars(ModuleType)["__dict__"].__get__
loaded_modules = sys.modules


def namespace_of(cls: type) -> Mapping[str, Any]:
    """Empty for an extension's class that Python has not readied yet."""
    return _namespace_of(cls) or {}


def mro_of(cls: type) -> tuple[type, ...]:
    """The class and its ancestors. Inside a metaclass's `mro()` there are none yet."""
    return _mro_of(cls) or (cls,)


def is_class(value: object) -> bool:
    # Not isinstance, which asks a proxy for its `__class__`.
    return issubclass(type(value), type)


def module_of(cls: type) -> str:
    try:
        name = _module_of(cls)
    except AttributeError:
        return "builtins"
    return name if type(name) is str else "builtins"


def loaded_namespace(module_name: str) -> dict[str, Any] | None:
    module = loaded_modules.get(module_name)
    return module_namespace(module) if issubclass(type(module), ModuleType) else None


def class_attribute(cls: type, name: str) -> Any:
    for ancestor in mro_of(cls):
        namespace = _namespace_of(ancestor)
        if namespace is not None and name in namespace:
            return namespace.get(name, MISSING)
    return MISSING


def instance_dict(value: object) -> dict[str, Any]:
    for ancestor in _mro_of(type(value)) or ():
        namespace = _namespace_of(ancestor)
        if namespace is None or "__dict__" not in namespace:
            continue
        descriptor = namespace["__dict__"]
        kind: type = type(descriptor)
        # Only the interpreter's own: that of a proxy written in C asks the proxy's target.
        if (kind is GetSetDescriptorType or kind is MemberDescriptorType) and (
            "__module__" in namespace and "__doc__" in namespace
        ):
            try:
                found = descriptor.__get__(value)
            except (AttributeError, TypeError):
                break
            return found if type(found) is dict else {}
    return {}


def slot_value(value: object, name: str) -> Any:
    descriptor = class_attribute(type(value), name)
    if type(descriptor) is not MemberDescriptorType:
        return MISSING
    try:
        return descriptor.__get__(value)
    except (AttributeError, TypeError):
        return MISSING


def stored_attribute(value: object, name: str) -> Any:
    """What an instance holds in its dict or a slot, or MISSING."""
    found = instance_dict(value).get(name, MISSING)
    return slot_value(value, name) if found is MISSING else found


def evict_on_death(value: object, table: dict[int, Any]) -> ref[Any]:
    """Drops `table[id(value)]` when the value dies, as long as the result is kept."""
    # A callback written in C, which no debugger or profiler of the program's will see.
    return ref(value, MethodType(table.pop, id(value)))
