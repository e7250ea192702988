"""What is known so far of one recorded function, and of its calls in progress."""

from __future__ import annotations

import sys
from _json import encode_basestring_ascii as quote

from . import bytecode
from .portable.pristine import TYPE_CHECKING, use_real_builtins
from .sampling import FIRST_CREDIT, glance_at

if TYPE_CHECKING:
    from collections.abc import Hashable
    from types import CodeType

    from .portable.files import SourceFile

use_real_builtins(globals())

# Through these a function can hold its own `f_locals`, which reading would refresh before 3.13.
LOCALS_READERS = frozenset(("locals", "vars", "exec", "eval", "f_locals"))
MOST_TEXTS = 64
MOST_ATOMS = 400


class Slot:
    """The descriptions seen in one place. Its size follows the classes met, not their mixtures."""

    __slots__ = ("atoms", "texts")

    def __init__(self) -> None:
        self.texts: set[str] = set()
        self.atoms: set[str] = set()

    def is_news(self, text: str) -> bool:
        """Whether a description names a class, or has an outer class, that none before it did."""
        if text in self.texts:
            return False
        if len(self.texts) < MOST_TEXTS:
            self.texts.add(text)
        atoms = self.atoms
        before = len(atoms)
        if before < MOST_ATOMS:
            if text[0] == "[":
                names = text.split('"')[1::2]
                atoms.update(names)
                atoms.add("[" + names[0] if names else "[]")
            else:
                atoms.add(text)
        return len(atoms) > before


class Slots(dict):  # type: ignore[type-arg]
    def __missing__(self, name: str) -> Slot:
        slot = self[name] = Slot()
        return slot


class Call:
    """A call that is being looked at. It holds descriptions and ids, never values."""

    __slots__ = ("arguments", "ids", "key", "sends", "sent_from", "yields")

    def __init__(self, key: Hashable) -> None:
        self.key = key
        self.arguments: dict[str, str] = {}
        self.ids: dict[int, str] = {}
        self.yields: dict[Hashable, str] = {}
        self.sends: set[str] = set()
        self.sent_from: object = None


def _receiver_of(code: CodeType) -> str | None:
    """The name of a method's `self` or `cls`, which takes no annotation and so is never news."""
    first = code.co_varnames[0] if code.co_argcount else None
    if sys.version_info < (3, 11):
        return first if first == "self" else None
    owner = code.co_qualname.rpartition(".")[0]
    return first if first in ("self", "cls") and owner and owner[-1] != ">" else None


class Function:
    __slots__ = (
        "callees",
        "code",
        "credit",
        "double_star",
        "failures",
        "glance",
        "has_alarm",
        "hears_starts",
        "idle_wakes",
        "is_generator",
        "is_minor",
        "is_muted",
        "is_suspendable",
        "keys",
        "looks",
        "looks_at_locals",
        "members",
        "names",
        "naps",
        "pending",
        "prefix",
        "reads_locals",
        "rebindings",
        "receiver",
        "results",
        "rows",
        "skip",
        "slots",
        "source",
        "star",
        "takes_arguments",
        "takes_sends",
        "variety",
        "visits",
    )

    def __init__(self, code: CodeType, source: SourceFile | None) -> None:
        self.code = code
        self.source = source
        """None for the `__init__` that dataclasses or attrs generated."""
        self.prefix = f'["{source and source.digest}",{code.co_firstlineno},{quote(code.co_name)}'

        flags, variables = code.co_flags, code.co_varnames
        count = code.co_argcount + code.co_kwonlyargcount
        self.names = () if code.co_name == "<genexpr>" else variables[:count]
        self.star = variables[count] if flags & bytecode.VARARGS else None
        count += self.star is not None
        self.double_star = variables[count] if flags & bytecode.VARKEYWORDS else None
        count += self.double_star is not None
        self.rebindings = bytecode.rebindings(code, count) if count else {}
        self.is_generator = bool(flags & (bytecode.GENERATOR | bytecode.ASYNC_GENERATOR))
        self.is_suspendable = self.is_generator or bool(flags & bytecode.COROUTINE)
        self.takes_sends = self.is_generator and bytecode.uses_sent_values(code)
        self.reads_locals = not LOCALS_READERS.isdisjoint(code.co_names)

        self.receiver = _receiver_of(code)
        glanced = self.names[1:] if self.receiver else self.names
        self.glance = glance_at(glanced, self.star, self.double_star)
        self.takes_arguments = bool(glanced or self.star or self.double_star)
        self.keys = {name: f"{quote(name)}:[" for name in variables[:count]}
        self.is_minor = source is None or source.is_test or code.co_name[0] == "<"
        """Seldom annotated, so only its news is kept."""
        self.is_muted = self.has_alarm = False
        self.pending: dict[int, Call] = {}
        """By the id of the frame."""
        self.callees: dict[Function, None] = {}
        """The recorded functions that it was seen to call, in that order."""
        self.members: object = None
        self.forget()

    def forget(self) -> None:
        self.visits: dict[Hashable, int] = {}
        self.results: dict[Hashable, int] = {}
        self.credit = FIRST_CREDIT
        self.hears_starts = True
        self.skip = self.naps = self.idle_wakes = self.variety = self.looks = self.failures = 0
        self.looks_at_locals = 0
        self.slots: dict[str, Slot] = Slots()
        self.rows: set[str] = set()
