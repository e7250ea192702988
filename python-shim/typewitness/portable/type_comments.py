"""Spells a call fact as a type comment, in the grammar that pyannotate reads."""

import json
import re

from .constants import ASYNC_GENERATOR, GENERATOR, VARARGS
from .unpatched import TYPE_CHECKING

if TYPE_CHECKING:
    from types import CodeType  # noqa: F401
    from typing import Any, Iterable  # noqa: F401

NO_RETURN = "pyannotate_runtime.collect_types.NoReturnType"
UNKNOWN = "pyannotate_runtime.collect_types.UnknownType"
CONTAINERS = {"builtins:list": "List", "builtins:set": "Set", "builtins:dict": "Dict"}
TAGS = {
    "async-generator": "typing.AsyncIterator",
    "class": "type",
    "coroutine": "typing.Coroutine",
    "double": "unittest.mock.Mock",
    "function": "function",
    "generator": "generator",
    "literal": "str",
}
# One name with any other character, as in `<locals>`, would stop pyannotate's whole run.
READABLE_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.]*:[A-Za-z_][A-Za-z0-9_.]*\Z")


def _name(class_id):
    # type: (str) -> str
    if not READABLE_NAME.match(class_id):
        return UNKNOWN
    module, _, name = class_id.partition(":")
    if module == "builtins":
        return "None" if name == "NoneType" else name
    return class_id if "." in name else module + "." + name


def _union(values):
    # type: (Iterable[Any]) -> str
    names = sorted(set(map(_spell, values)))
    others = [name for name in names if name != "None"]
    if not others:
        return "None" if names else UNKNOWN
    text = others[0] if len(others) == 1 else "Union[%s]" % ", ".join(others)
    return text if others == names else "Optional[%s]" % text


def _spell(value):
    # type: (Any) -> str
    if not isinstance(value, list):
        return UNKNOWN if value is None else _name(value)
    head, rest = value[0], value[1:]
    if head == "grown":
        before, after = rest
        if before[0] == after[0] != "record":
            return _spell([before[0]] + [a + b for a, b in zip(before[1:], after[1:])])  # noqa: B905
        return _union(rest)
    if head == "record":
        return "Dict[str, %s]" % _union(rest[0].values())
    if head == "tuple":
        return "Tuple[%s]" % ", ".join(map(_spell, rest))
    if head == "builtins:tuple":
        return "typing.Sequence[%s]" % _union(rest[0])  # the grammar has no `...`
    if head in CONTAINERS:
        arguments = "[%s]" % ", ".join(map(_union, rest)) if all(rest) else ""
        return CONTAINERS[head] + arguments
    return TAGS.get(head) or _name(head)


def _result(code, outcome, yields):
    # type: (CodeType, Any, list[Any]) -> str
    if code.co_flags & ASYNC_GENERATOR:
        return "typing.AsyncIterator" + ("[%s]" % _union(yields) if yields else "")
    if code.co_flags & GENERATOR:
        return "Iterator[%s]" % _union(yields) if yields else "Iterator"
    if isinstance(outcome, list):
        return _spell(outcome[0])
    return NO_RETURN if outcome == "raised" else UNKNOWN


def type_comment(code, body):
    # type: (CodeType, str) -> str | None
    """None for the note that a first call has begun."""
    fact = json.loads(body)
    arguments, outcome = fact[3], fact[4]
    if outcome == "entered":
        return None
    count = code.co_argcount + getattr(code, "co_kwonlyargcount", 0)
    names = code.co_varnames[:count]
    if names[:1] in (("self",), ("cls",)):
        names = names[1:]
    types = [_union(arguments.get(name, ())) for name in names]
    if code.co_flags & VARARGS and arguments.get(code.co_varnames[count]):
        types.append("*" + _union(arguments[code.co_varnames[count]]))
    yields = fact[5] if len(fact) > 5 else []
    return "(%s) -> %s" % (", ".join(types), _result(code, outcome, yields))
