"""Describes functions, generators and coroutines, linked to their code where it is recorded."""

from __future__ import annotations

from .introspect import CodeType, FunctionType, MethodType
from .portable.constants import OPAQUE, SUSPENDED, VARARGS
from .portable.private import quote
from .portable.unpatched import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from typing import Any

    from .classes import ClassName
    from .values import Describer, Values

use_real_builtins(globals())

OPAQUE_CLASSES = {
    "builtins:builtin_function_or_method",
    "builtins:builtin_method",
    "builtins:classmethod_descriptor",
    "builtins:method-wrapper",
    "builtins:method_descriptor",
    "builtins:wrapper_descriptor",
}


def callable_describer(name: ClassName, values: Values) -> Describer | None:
    def place(code: CodeType) -> str:
        source = values.files.find(code.co_filename)
        if source is None:
            return "null"
        values.classes.save_snapshot(source)
        return (
            f'[{source.quoted_path},"{source.digest}",{code.co_firstlineno},{quote(code.co_name)}]'
        )

    def function(value: Any, depth: int) -> str:
        is_bound = type(value) is MethodType
        if is_bound:
            value = value.__func__
        if type(value) is not FunctionType:
            return OPAQUE
        bound = "true" if is_bound else "false"
        return f'["function",{place(value.__code__)},{bound},{_arity(value, is_bound)}]'

    def partial(value: Any, depth: int) -> str:
        # Not linked to the code: its parameters are not those of the function inside.
        inner, given = value.func, len(value.args)
        if type(inner) is MethodType:
            inner, given = inner.__func__, given + 1
        if type(inner) is not FunctionType or value.keywords:
            return OPAQUE
        return f'["function",null,false,{_arity(inner, given)}]'

    def cached(value: Any, depth: int) -> str:
        inner = vars(value).get("__wrapped__")
        return function(inner, depth)

    if name.id in SUSPENDED:
        form, attribute = SUSPENDED[name.id]
        return lambda value, depth: f'["{form}",{place(getattr(value, attribute))}]'
    if name.id in OPAQUE_CLASSES:
        return lambda value, depth: OPAQUE
    return {
        "builtins:function": function,
        "builtins:method": function,
        "functools:partial": partial,
        "functools:_lru_cache_wrapper": cached,
    }.get(name.id)


def _arity(function: FunctionType, given: int) -> str:
    code, defaults = function.__code__, function.__defaults__
    if code.co_flags & VARARGS:
        return "null"
    optional = len(defaults) if type(defaults) is tuple else 0
    return str(max(0, code.co_argcount - optional - given))
