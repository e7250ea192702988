"""Writes a `read` fact: whose annotations, through which function, and for which callers."""

from __future__ import annotations

import sys

from ..bytecode import has_instruction
from ..introspect import (
    CodeType,
    FunctionType,
    ModuleType,
    is_class,
    module_namespace,
    module_of,
    mro_of,
    qualname_of,
)
from ..portable.constants import OPTIMIZED
from ..portable.files import is_standard_library
from ..portable.private import quote
from ..portable.unpatched import TYPE_CHECKING, os, use_real_builtins
from .sites import UNKNOWN
from .subjects import unwrapped, values_of

if TYPE_CHECKING:
    from collections.abc import Hashable, Iterable
    from types import FrameType
    from typing import Any

    from ..classes import Classes
    from ..portable.files import Files, SourceFile
    from ..portable.journal import Journal
    from .sites import Owner

use_real_builtins(globals())

MAX_READERS = 4
# Of the chains of callers that share a subject and their first two frames.
MAX_CHAINS = 8
VALUES_PER_VISIT = 8
API_MODULES = ("inspect", "annotationlib")
COPIES_LOCALS = sys.version_info[:2] == (3, 12)


def _text(namespace: Any, key: str) -> str:
    value = dict.get(namespace, key) if issubclass(type(namespace), dict) else None
    return value if type(value) is str else ""


def module_name(frame: FrameType) -> str:
    return _text(frame.f_globals, "__name__")


def _is_api(frame: FrameType) -> bool:
    return module_name(frame) in API_MODULES or (
        frame.f_code.co_name == "get_type_hints" and module_name(frame) == "typing"
    )


def _readers(frame: FrameType | None) -> tuple[str, list[FrameType]]:
    api = "__annotations__"
    readers: list[FrameType] = []
    while frame is not None and len(readers) < MAX_READERS:
        if not _is_api(frame):
            if not frame.f_code.co_filename.startswith("<frozen importlib"):
                readers.append(frame)
        elif not readers:
            api = f"{module_name(frame)}.{frame.f_code.co_name}"
        frame = frame.f_back
    return api, readers


def _path_from_import_root(filename: str, module: str) -> str:
    parts = filename.split(os.sep)
    depth = module.count(".") + 1 + (parts[-1] == "__init__.py")
    return "/".join(parts[-depth:])


class ReadRecorder:
    def __init__(self, files: Files, classes: Classes, journal: Journal) -> None:
        self._files = files
        self._classes = classes
        self._journal = journal
        self._chains: dict[Hashable, set[Hashable]] = {}
        self._skips: dict[tuple[int, int], int] = {}

    def function_called(self, frame: FrameType) -> None:
        """One of READING_FUNCTIONS starts."""
        code = frame.f_code
        name = code.co_varnames[code.co_name == "_signature_from_function"]
        variables = frame.f_locals
        value = variables.get(name)
        if COPIES_LOCALS:
            variables.clear()
        is_inherited = code.co_name == "get_type_hints" and is_class(value)
        self._record(mro_of(value) if is_inherited else unwrapped(value), frame)  # type: ignore[arg-type]

    def site_reached(self, owners: Iterable[Owner], frame: FrameType) -> None:
        code = frame.f_code
        site = (id(code), frame.f_lasti)
        if self._skips.get(site):
            self._skips[site] -= 1
            return
        is_function = code.co_flags & OPTIMIZED
        # Before 3.13, `f_locals` would undo the edits to the dict that `locals()` gave out.
        is_unreadable = is_function and "locals" in code.co_names and sys.version_info < (3, 13)
        variables = {} if is_unreadable else frame.f_locals
        if not (is_function or type(variables) is dict):
            variables = {}  # a metaclass's own mapping
        values = [value for owner in owners for value in values_of(owner, variables, frame)]
        if COPIES_LOCALS and is_function:
            variables.clear()
        if not self._record(values, frame):
            # An owner that is not known stands for many values, too slow to go through each time.
            self._skips[site] = len(values) // VALUES_PER_VISIT

    def frame_ended(self, owners: Iterable[Owner], frame: FrameType) -> None:
        """For a hook that gets no events inside a frame. A loop may have read all within reach."""
        has_loop = has_instruction(frame.f_code, "FOR_ITER")
        self.site_reached([*owners, UNKNOWN] if has_loop else owners, frame)

    def _record(self, values: Iterable[object], frame: FrameType) -> bool:
        """True if a read is new."""
        subjects = [(value, *found) for value in values if (found := self._subject(value))]
        api, readers = _readers(frame) if subjects else ("", [])
        is_new = False
        if not readers:
            return is_new
        # pytest takes only the names of a test's parameters, and code objects for its tracebacks.
        is_pytest = module_name(readers[0]).startswith("_pytest.")
        places = [(each.f_code.co_filename, each.f_lineno) for each in readers]
        for value, source, subject in subjects:
            if is_pytest and (type(value) is CodeType or _is_test(value, source)):
                continue
            chains = self._chains.setdefault((source.path, subject, api, *places[:2]), set())
            if len(chains) < MAX_CHAINS and tuple(places) not in chains:
                chains.add(tuple(places))
                is_new = True
                source.save(self._journal)
                frames = ",".join(map(self._describe, readers))
                self._journal.add("read", source.path, f"[{subject},{quote(api)},[{frames}]]")
        self._journal.flush()
        return is_new

    def _subject(self, value: Any) -> tuple[SourceFile, str] | None:
        if type(value) is FunctionType or type(value) is CodeType:
            code = value.__code__ if type(value) is FunctionType else value
            source = self._files.find(code.co_filename)
            if source is None or code.co_name[0] == "<":
                return None
            place = f'"{source.digest}",{code.co_firstlineno},{quote(code.co_name)}'
            return source, f'["function",{place}]'
        if issubclass(type(value), ModuleType):
            value = module_namespace(value)
        if _text(value, "__qualname__"):  # the namespace that a metaclass is given
            return self._class_subject(_text(value, "__module__"), _text(value, "__qualname__"))
        if _text(value, "__file__"):
            source = self._files.find(_text(value, "__file__"))
            return (source, '["module"]') if source else None
        cls = value if is_class(value) else type(value)
        return self._class_subject(module_of(cls), qualname_of(cls))

    def _class_subject(self, module: str, qualname: str) -> tuple[SourceFile, str] | None:
        module, source, _ = self._classes.locate(module)
        return (source, f'["class",{quote(f"{module}:{qualname}")}]') if source else None

    def _describe(self, frame: FrameType) -> str:
        code = frame.f_code
        module = self._classes.locate(module_name(frame))[0]
        source = self._files.find(code.co_filename)
        if source is not None:
            source.save(self._journal)
            file = f'"{source.origin}",{source.quoted_path},"{source.digest}"'
        else:
            filename = code.co_filename
            if filename.startswith("<frozen "):
                filename = _text(frame.f_globals, "__file__") or filename
            origin = "stdlib" if is_standard_library(filename) else "library"
            file = f'"{origin}",{quote(_path_from_import_root(filename, module))},null'
        name = quote(getattr(code, "co_qualname", code.co_name))
        return f"[{quote(module)},{name},{file},{code.co_firstlineno},{frame.f_lineno or 0}]"


def _is_test(value: object, source: SourceFile) -> bool:
    return source.is_test and type(value) is FunctionType and value.__name__.startswith("test")
