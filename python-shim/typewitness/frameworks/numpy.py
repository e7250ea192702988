from __future__ import annotations

from ..introspect import module_of, mro_of, namespace_of, qualname_of
from ..plugins import Plugin
from ..portable.unpatched import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from ..plugins import Context, Type, ValueHook

use_real_builtins(globals())


def _native(value: object, class_name: str, attribute: str) -> object:
    """Through NumPy's own getter, which a subclass cannot have replaced."""
    for cls in mro_of(type(value)):
        if qualname_of(cls) == class_name and module_of(cls) == "numpy":
            return namespace_of(cls)[attribute].__get__(value)
    return None


def _with_scalar(value: object, dtype: object, context: Context) -> Type | None:
    scalar = _native(dtype, "dtype", "type")
    if not isinstance(scalar, type):
        return None
    return context.instance(type(value), [context.instance(scalar)])


def _array(value: object, context: Context) -> Type | None:
    # A subclass, such as a masked array, has type parameters of its own.
    if len(mro_of(type(value))) > 2:
        return None
    return _with_scalar(value, _native(value, "ndarray", "dtype"), context)


def _dtype(value: object, context: Context) -> Type | None:
    return _with_scalar(value, value, context)


HOOKS = {"numpy.ndarray": _array, "numpy.dtype": _dtype}


class NumPy(Plugin):
    def value_hook(self, class_name: str) -> ValueHook | None:
        return HOOKS.get(class_name)
