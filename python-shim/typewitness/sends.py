"""Finds the values of generators that no event carries. A sent one tops the frame's stack."""

from __future__ import annotations

import sys
from gc import get_objects, get_referents

from .bytecode import UNSUPPORTED, has_instruction
from .introspect import qualname_of
from .portable.private import ref
from .portable.unpatched import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from types import FrameType
    from typing import Any

use_real_builtins(globals())

# A free-threaded build has one generation, and stops every thread to list it.
HAS_GENERATIONS = "t" not in getattr(sys, "abiflags", "")

_generator_class = type(value for value in "")


async def _async_generator() -> Any:
    yield


_async_generator_class = type(_async_generator())


def find_generator(frame: FrameType) -> ref[Any] | None:
    """Since 3.11 the stack belongs to the generator. One that starts is nearly always young."""
    if sys.version_info >= (3, 14):
        return ref(frame.f_generator)
    for generation in (0, 1) if sys.version_info >= (3, 11) and HAS_GENERATIONS else ():
        for candidate in reversed(get_objects(generation)):
            kind = type(candidate)
            if kind is _generator_class or kind is _async_generator_class:
                if any(referent is frame for referent in get_referents(candidate)):
                    return ref(candidate)
    return None


def sent_value(reference: ref[Any] | None, frame: FrameType) -> list[object]:
    """The value, as a generator resumes after a plain `yield`; nothing where it cannot be told."""
    if sys.version_info < (3, 11):
        return get_referents(frame)[-1:]
    generator = reference and reference()
    if generator is None:
        return []
    last = get_referents(generator)[-1]
    # After the stack comes the exception that is or was being handled, if any.
    may_be_exception = last is None or issubclass(type(last), BaseException)
    return [] if may_be_exception and has_instruction(frame.f_code, "PUSH_EXC_INFO") else [last]


def async_yield(value: object) -> list[object]:
    """What an async generator yields, which the event gives in a wrapper; nothing for an await."""
    is_wrapped = qualname_of(type(value)) == "async_generator_wrapped_value"
    return get_referents(value) if is_wrapped and "async_yields" not in UNSUPPORTED else []
