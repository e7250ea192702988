from __future__ import annotations

from ..introspect import is_class
from ..plugins import Plugin
from ..portable.unpatched import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from ..plugins import Context, Type, ValueHook

use_real_builtins(globals())

SAMPLE = 8


def _query(value: object, context: Context) -> Type | None:
    """`session.query(Model)`. A query of columns, or of several models, gives rows instead."""
    columns = context.attribute(value, "_raw_columns")
    if type(columns) is not list or len(columns) != 1:
        return None
    notes = context.attribute(columns[0], "_annotations")
    if not issubclass(type(notes), dict) or dict.get(notes, "proxy_key") is not None:
        return None
    model = context.attribute(dict.get(notes, "parentmapper"), "class_")
    return context.instance(type(value), [context.instance(model)]) if is_class(model) else None


def _related(value: object, context: Context) -> Type | None:
    """The collection of a relationship. It exists only once it is loaded."""
    base: type = list if issubclass(type(value), list) else set
    items = zip(range(SAMPLE), base.__iter__(value))  # type: ignore[attr-defined]
    return context.instance(type(value), [context.describe(item) for _, item in items])


HOOKS = {
    "sqlalchemy.orm.query.Query": _query,
    "sqlalchemy.orm.collections.InstrumentedList": _related,
    "sqlalchemy.orm.collections.InstrumentedSet": _related,
}


class SQLAlchemy(Plugin):
    def value_hook(self, class_name: str) -> ValueHook | None:
        return HOOKS.get(class_name)
