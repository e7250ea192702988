from __future__ import annotations

from ..introspect import is_class, mro_of, qualname_of
from ..plugins import Plugin
from ..portable.unpatched import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from ..plugins import Context, Type, ValueHook

use_real_builtins(globals())


def _row(query_set: object, context: Context) -> Type | None:
    """What iterating gives, where that is not the model."""
    iterable = context.attribute(query_set, "_iterable_class")
    names = [qualname_of(each) for each in mro_of(iterable)] if is_class(iterable) else []
    if "ValuesIterable" in names:
        return context.instance(dict, [context.instance(str)], [context.unknown()])
    if "ValuesListIterable" in names:
        return context.instance(tuple, [context.unknown()])
    return context.unknown() if "FlatValuesListIterable" in names else None


def _of_model(value: object, context: Context) -> Type | None:
    model = context.attribute(value, "model")
    if not is_class(model):
        return None
    row = _row(value, context)
    arguments = [context.instance(model)] + ([row] if row else [])
    return context.instance(type(value), *([each] for each in arguments))


def _lazy(value: object, context: Context) -> Type:
    target = context.attribute(value, "_wrapped")
    # Until it is evaluated, it holds a bare `object()`.
    is_empty = target is None or type(target) is object
    return context.unknown() if is_empty else context.describe(target)


HOOKS = {
    "django.db.models.query.QuerySet": _of_model,
    "django.db.models.manager.BaseManager": _of_model,
    "django.utils.functional.LazyObject": _lazy,
}


class Django(Plugin):
    def value_hook(self, class_name: str) -> ValueHook | None:
        return HOOKS.get(class_name)
