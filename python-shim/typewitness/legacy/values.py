"""Turns a value into a description of its type, without running any of the program's code."""

import types
from itertools import islice

from ..portable.constants import MOCK_MODULES, OPAQUE, SUSPENDED, VARARGS
from ..portable.private import quote
from ..portable.unpatched import TYPE_CHECKING, use_real_builtins
from .classes import class_of, instance_dict, is_class, module_of, mro_of, name_of

if TYPE_CHECKING:
    from typing import Any, Callable, Iterable, Sequence  # noqa: F401

    from ..portable.files import Files  # noqa: F401
    from ..portable.journal import Journal  # noqa: F401
    from .classes import Classes  # noqa: F401

use_real_builtins(globals())

# How many items are read, by the container's depth.
ITEMS = (100, 12, 4, 2)
MAX_ITERATED = 20000
MAX_TUPLE_LENGTH = 8
OPAQUE_CLASSES = (
    "builtins:builtin_function_or_method",
    "builtins:method-wrapper",
    "builtins:method_descriptor",
    "builtins:wrapper_descriptor",
    "functools:partial",
)

_keys = getattr(dict, "viewkeys", dict.keys)  # type: Callable[[Any], Any]
_values = getattr(dict, "viewvalues", dict.values)  # type: Callable[[Any], Any]
_alone = lambda items: [items]  # noqa: E731
_both = lambda mapping: [_keys(mapping), _values(mapping)]  # noqa: E731
READERS = {
    "builtins:dict": _both,
    "builtins:frozenset": _alone,
    "builtins:list": _alone,
    "builtins:set": _alone,
    "builtins:tuple": _alone,
    "collections:Counter": lambda counter: [_keys(counter)],
    "collections:OrderedDict": _both,
    "collections:defaultdict": _both,
    "collections:deque": _alone,
    "re:Match": lambda match: [[match.re.pattern]],
    "re:Pattern": lambda pattern: [[pattern.pattern]],
}  # type: dict[str, Callable[[Any], list[Any]]]


def _sample(items, limit):
    # type: (Any, int) -> Sequence[object]
    size = len(items)
    if size <= limit:
        return list(items)
    if type(items) is list or type(items) is tuple:
        return list(items[:: size // limit | 1]) + list(items[-2:])
    reach = min(size, MAX_ITERATED)
    return list(islice(items, 0, reach, reach // limit | 1))


def _is_mock(cls):
    # type: (type) -> bool
    return any(
        name_of(each) == "NonCallableMock" and module_of(each) in MOCK_MODULES
        for each in mro_of(cls)
    )


class Values(object):
    def __init__(self, classes, files, journal):
        # type: (Classes, Files, Journal) -> None
        self._classes = classes
        self._files = files
        self._journal = journal

    def describe(self, value, depth=0):
        # type: (Any, int) -> str
        cls = class_of(value)
        if cls is int or cls is str or value is None:
            return quote(self._classes.id_of(cls))
        if _is_mock(cls):
            spec = instance_dict(value).get("_spec_class")  # type: Any
            is_real = is_class(spec) and not _is_mock(spec)
            return '["double",%s]' % (quote(self._classes.id_of(spec)) if is_real else "null")
        if is_class(value):
            return '["class",%s]' % quote(self._classes.id_of(value))
        class_id = self._classes.id_of(cls)
        if class_id in READERS:
            return self._container(value, class_id, depth) if depth < len(ITEMS) else "null"
        if class_id in SUSPENDED:
            form, attribute = SUSPENDED[class_id]
            return '["%s",%s]' % (form, self._place(getattr(value, attribute)))
        if cls is types.FunctionType or cls is types.MethodType:
            return self._function(value)
        return OPAQUE if class_id in OPAQUE_CLASSES else quote(class_id)

    def distinct(self, items, depth=0):
        # type: (Iterable[object], int) -> str
        return ",".join(sorted({self.describe(item, depth) for item in items}))

    def _container(self, value, class_id, depth):
        # type: (Any, str, int) -> str
        if type(value) is tuple and len(value) <= MAX_TUPLE_LENGTH:
            return '["tuple"%s]' % "".join("," + self.describe(item, depth + 1) for item in value)
        try:
            parts = [_sample(items, ITEMS[depth]) for items in READERS[class_id](value)]
        except RuntimeError:  # another thread changed its size
            return quote(class_id)
        contents = "".join(",[%s]" % self.distinct(items, depth + 1) for items in parts)
        return "[%s%s]" % (quote(class_id), contents)

    def _place(self, code):
        # type: (types.CodeType) -> str
        source = self._files.find(code.co_filename)
        if source is None:
            return "null"
        source.save(self._journal)
        place = (source.quoted_path, source.digest, code.co_firstlineno, quote(code.co_name))
        return '[%s,"%s",%d,%s]' % place

    def _function(self, value):
        # type: (Any) -> str
        is_bound = False
        if type(value) is types.MethodType:
            value, is_bound = value.__func__, value.__self__ is not None
        if type(value) is not types.FunctionType:
            return OPAQUE
        code = value.__code__
        required = max(0, code.co_argcount - len(value.__defaults__ or ()) - is_bound)
        arity = "null" if code.co_flags & VARARGS else str(required)
        return '["function",%s,%s,%s]' % (self._place(code), str(is_bound).lower(), arity)
