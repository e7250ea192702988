"""Reports what a module holds, as rewriter/jobs/stub/extension/inspect.ts lays it out."""

from __future__ import annotations

import enum
import inspect
import sys
import types
from typing import Any, Dict

Member = Dict[str, Any]

CLASS_METHODS = ("classmethod", "classmethod_descriptor")
# In a class, these get no receiver.
STATIC_METHODS = ("staticmethod", "builtin_function_or_method", "nb_func")
STATIC_PROPERTIES = ("pybind11_static_property", "nb_static_property")
CALLABLES = ("instancemethod", "nb_func", "nb_method", "cython_function_or_method")
HIDDEN_BASES = ("pybind11_object", "object")


def _get(owner: object, name: str) -> Any:
    try:
        return getattr(owner, name, None)
    except Exception:
        return None


def _text(owner: object, name: str) -> str | None:
    found = _get(owner, name)
    return found if isinstance(found, str) else None


def _class_name(cls: type) -> str:
    return f"{_text(cls, '__module__') or 'builtins'}.{cls.__qualname__}"


def _signature(function: Any) -> str | None:
    if _get(function, "__code__") is None:
        return _text(function, "__text_signature__")
    try:
        return str(inspect.signature(function))
    except (TypeError, ValueError):
        return None


def _function(function: Any) -> Member:
    return {"doc": _text(function, "__doc__"), "signature": _signature(function)}


def _is_function(value: object) -> bool:
    return type(value).__name__ in CALLABLES or (callable(value) and inspect.isroutine(value))


def _is_offered_elsewhere(cls: type, module: str) -> bool:
    """A class that says it lives in the package, and is only re-exported there, is defined here."""
    home = sys.modules.get(_text(cls, "__module__") or "")
    if home is None or home.__name__ == module or _get(home, cls.__qualname__) is not cls:
        return False
    is_python = (_text(home, "__file__") or "").endswith(".py")
    is_related = home.__name__.partition(".")[0].lstrip("_") == module.partition(".")[0].lstrip("_")
    return not (is_python and is_related and not _is_written_in_python(cls))


def _is_written_in_python(cls: type) -> bool:
    try:
        inspect.getsource(cls)
    except (OSError, TypeError, SyntaxError):
        return False
    return True


class _Describer:
    def __init__(self, module_name: str) -> None:
        self._module_name = module_name
        self._places: dict[int, str] = {}

    def members(self, owner: Any, prefix: str = "") -> list[Member]:
        named = [(name, value) for name, value in vars(owner).items() if isinstance(name, str)]
        # A class is defined under its own name, and is an alias under any other.
        for name, value in named:
            if isinstance(value, type) and value.__name__ == name and self._is_own(value, prefix):
                self._places.setdefault(id(value), prefix + name)
        found = []
        for name, value in named:
            try:
                member = self._member(owner, prefix, name, value)
            except Exception:
                member = {"kind": "value"}
            found.append({"name": name, **member})
        return found

    def _is_own(self, cls: type, prefix: str) -> bool:
        if prefix:
            return cls.__qualname__ == prefix + cls.__name__
        return not _is_offered_elsewhere(cls, self._module_name)

    def _member(self, owner: Any, prefix: str, name: str, value: Any) -> Member:
        kind = type(value).__name__
        if isinstance(value, types.ModuleType):
            is_inner = value.__name__ == f"{self._module_name}.{name}"
            if is_inner and not prefix:
                return {"kind": "module", **describe_module(value, value.__name__)}
            return {"kind": "import", "module": value.__name__}
        if isinstance(value, type):
            return self._class(prefix, name, value)
        if kind in CLASS_METHODS or kind in STATIC_METHODS or _is_function(value):
            binding = (
                "class" if kind in CLASS_METHODS else "static" if kind in STATIC_METHODS else None
            )
            return {"kind": "function", "binding": binding, **_function(_get(owner, name) or value)}
        if prefix and inspect.isdatadescriptor(value):
            getter, setter = _get(value, "fget"), _get(value, "fset")
            return {
                "kind": "property",
                "isStatic": kind in STATIC_PROPERTIES,
                "isReadOnly": getter is not None and setter is None,
                "getter": _function(value if getter is None else getter),
                "setter": None if setter is None else _function(setter),
            }
        return {"kind": "value", "class": _class_name(type(value)), "strings": _strings(value)}

    def _class(self, prefix: str, name: str, cls: type) -> Member:
        if id(cls) not in self._places and not prefix and self._is_own(cls, prefix):
            self._places[id(cls)] = name
        place = self._places.get(id(cls))
        if place != prefix + name:
            target = f"{self._module_name}.{place}" if place else _class_name(cls)
            return {"kind": "alias", "target": target}
        described = {
            "kind": "class",
            "knownAs": _class_name(cls),
            "bases": [_class_name(it) for it in cls.__bases__ if it.__name__ not in HIDDEN_BASES],
            "isFinal": not cls.__flags__ & (1 << 10),
            **_function(cls),
        }
        if issubclass(cls, enum.Enum):
            members = [
                {"name": key, "kind": "choice", "value": repr(choice.value)}
                for key, choice in cls.__members__.items()
            ]
            return {**described, "isFinal": False, "members": members}
        return {**described, "members": self.members(cls, f"{place}.")}


def _strings(value: object) -> list[str] | None:
    """For `__all__`."""
    if isinstance(value, (list, tuple)) and all(isinstance(item, str) for item in value):
        return list(value)
    return None


def describe_module(module: types.ModuleType, name: str) -> Member:
    return {"module": name, "members": _Describer(name).members(module)}
