"""What is known so far of one recorded function, and of its calls in progress."""

from __future__ import annotations

import sys

from . import bytecode
from .keys import key_reader
from .portable.constants import ASYNC_GENERATOR, COROUTINE, GENERATOR, VARARGS, VARKEYWORDS
from .portable.private import quote
from .portable.unpatched import TYPE_CHECKING, use_real_builtins
from .sampling import Sampler
from .slots import Slots

if TYPE_CHECKING:
    from collections.abc import Hashable
    from types import CodeType
    from typing import Any

    from .portable.files import SourceFile
    from .sampling import Scheduler
    from .slots import Slot

use_real_builtins(globals())

# Through these a function can hold its own `f_locals`, which reading would refresh before 3.13.
LOCALS_READERS = frozenset(("locals", "vars", "exec", "eval", "f_locals"))


class Call:
    """A call that is being sampled. It holds descriptions and ids, never values."""

    __slots__ = ("arguments", "generator", "has_contents", "ids", "key", "sends", "yields")

    def __init__(self, key: Hashable) -> None:
        self.key = key
        self.arguments: dict[str, str] = {}
        self.ids: dict[int, str] = {}
        self.yields: dict[Hashable, str] = {}
        self.sends: set[str] = set()
        self.generator: Any = None
        self.has_contents = False
        """Whether another call with the same outer classes could be described differently."""


def _receiver_of(code: CodeType) -> str | None:
    """The name of a method's `self` or `cls`, which takes no annotation and so is not sampled."""
    first = code.co_varnames[0] if code.co_argcount else None
    if sys.version_info < (3, 11):
        return first if first == "self" else None
    owner = code.co_qualname.rpartition(".")[0]
    return first if first in ("self", "cls") and owner and owner[-1] != ">" else None


class Function:
    def __init__(self, code: CodeType, source: SourceFile | None, scheduler: Scheduler) -> None:
        self.code = code
        self.source = source
        """None for the `__init__` that dataclasses or attrs generated."""
        self.prefix = f'["{source and source.digest}",{code.co_firstlineno},{quote(code.co_name)}'

        flags, variables = code.co_flags, code.co_varnames
        count = code.co_argcount + code.co_kwonlyargcount
        self.names = () if code.co_name == "<genexpr>" else variables[:count]
        self.star = variables[count] if flags & VARARGS else None
        count += self.star is not None
        self.double_star = variables[count] if flags & VARKEYWORDS else None
        count += self.double_star is not None
        self.parameters = variables[:count]
        self.rebindings = bytecode.rebindings(code, count) if count else {}
        self.is_generator = bool(flags & (GENERATOR | ASYNC_GENERATOR))
        self.is_suspendable = self.is_generator or bool(flags & COROUTINE)
        self.uses_sent_values = self.is_generator and bytecode.uses_sent_values(code)
        self.reads_locals = not LOCALS_READERS.isdisjoint(code.co_names)

        self.receiver = _receiver_of(code)
        sampled = self.names[1:] if self.receiver else self.names
        self.key_of = key_reader(sampled, self.star, self.double_star)
        self.takes_arguments = bool(sampled or self.star or self.double_star)
        self.json_keys = {name: f"{quote(name)}:[" for name in self.parameters}
        self.is_rarely_annotated = source is None or source.is_test or code.co_name[0] == "<"
        """A test, a lambda or generated code: less of it is kept."""
        self.pending: dict[int, Call] = {}
        """By the id of the frame."""
        self.members: object = None
        self.variables: tuple[tuple[str, ...], tuple[str, ...]] | None = None
        """The local and the global names that it may set."""
        self.sampler = Sampler(code, scheduler)
        self.reset()

    def reset(self) -> None:
        self.sampler.reset()
        self.locals_samples = 0
        self.slots: dict[str, Slot] = Slots()
        self.rows: set[str] = set()
        self.samples: set[Hashable] = set()
        self.return_lines: dict[int, int] = {}
        """By offset, since a frame finds its line by reading a table from the start."""
        self.first_test_file = -1
        self.first_calls: dict[Hashable, Call] = {}
        """The first full sample of each key."""

    def called_entry(self, keys: set[Hashable]) -> str:
        """For a `called` fact: the outer classes that it was given, or null for any."""
        calls = [self.first_calls.get(key) for key in keys]
        is_any = len(calls) >= len(self.first_calls) or None in calls
        given = "null" if is_any else f"[{','.join(sorted(map(self._outer_classes, calls)))}]"  # type: ignore[arg-type]
        return f"[{self.code.co_firstlineno},{quote(self.code.co_name)},{given}]"

    def _outer_classes(self, call: Call) -> str:
        heads = {
            name: text.replace('["grown",', "").split('"', 2)[1]
            for name, text in call.arguments.items()
            if name in self.names and name != self.receiver and '"' in text and '\\"' not in text
        }
        return "{" + ",".join(f'{quote(name)}:"{head}"' for name, head in heads.items()) + "}"
