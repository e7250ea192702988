"""The interface for plugins that say how a value becomes a type. See docs/plugins.md."""

from __future__ import annotations

from .containers import DEPTHS
from .introspect import MISSING, stored_attribute
from .portable.unpatched import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any

    from .values import Values

    ValueHook = Callable[[Any, "Context"], "Type | None"]

use_real_builtins(globals())

__all__ = ["Context", "Plugin", "Type"]


class Type:
    """An opaque description of a value. Only a `Context` makes them."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text


class Context:
    """What a hook is given to build its answer with. None of it runs the program's code."""

    def __init__(self, values: Values, depth: int) -> None:
        self._values = values
        self._depth = depth

    def describe(self, value: object) -> Type:
        """The type of another value, such as an element or the target of a proxy."""
        if self._depth >= DEPTHS:
            return self.unknown()
        return Type(self._values.at_depth(value, self._depth + 1))

    def instance(self, cls: type, *arguments: Iterable[Type]) -> Type:
        """An instance of `cls`, with the types seen for each of its type arguments."""
        name = self._values.classes.name(cls).quoted
        lists = [",".join(sorted({seen.text for seen in argument})) for argument in arguments]
        return Type(f"[{name},[{'],['.join(lists)}]]" if lists else name)

    def class_object(self, cls: type) -> Type:
        """`type[cls]`."""
        return Type(self._values.class_object(cls))

    def double(self, spec: type | None = None) -> Type:
        """A test double: it counts as `spec` or, without one, as no evidence at all."""
        name = "null" if spec is None else self._values.classes.name(spec).quoted
        return Type(f'["double",{name}]')

    def unknown(self) -> Type:
        """A value of which nothing can be told, such as a lazy object not yet evaluated."""
        return Type("null")

    def attribute(self, value: object, name: str, default: object = None) -> Any:
        """What `value` holds in its `__dict__` or a slot, bypassing properties and hooks."""
        found = stored_attribute(value, name)
        return default if found is MISSING else found


class Plugin:
    def value_hook(self, class_name: str) -> ValueHook | None:
        """The hook for instances of a class, given as `module.Qualname`, and of its subclasses.

        Asked once for each class that is met, and for each of its ancestors. A hook that returns
        None leaves the value to the next one.
        """
        return None
