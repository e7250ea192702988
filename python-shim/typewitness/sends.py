"""Finds the value that a generator was sent. No event carries it, but it tops the frame's stack."""

from __future__ import annotations

import sys
from _weakref import ref
from gc import get_objects, get_referents

from .bytecode import has_instruction
from .portable.unpatched import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from types import FrameType
    from typing import Any

    from .functions import Call, Function

use_real_builtins(globals())

_generator_class = type(value for value in "")


async def _async_generator() -> Any:
    yield


_async_generator_class = type(_async_generator())


def find_generator(call: Call, frame: FrameType) -> None:
    """Since 3.11 the stack belongs to the generator. One that starts is nearly always young."""
    if sys.version_info < (3, 11):
        return
    if sys.version_info >= (3, 14):
        call.sent_from = ref(frame.f_generator)
        return
    for generation in (0, 1):
        for candidate in reversed(get_objects(generation)):
            kind = type(candidate)
            if kind is _generator_class or kind is _async_generator_class:
                if any(referent is frame for referent in get_referents(candidate)):
                    call.sent_from = ref(candidate)
                    return


def sent_value(function: Function, call: Call, frame: FrameType) -> list[object]:
    """The value, as a generator resumes after a plain `yield`; nothing where it cannot be told."""
    if sys.version_info < (3, 11):
        return get_referents(frame)[-1:]
    generator = call.sent_from() if type(call.sent_from) is ref else None
    if generator is None:
        return []
    last = get_referents(generator)[-1]
    # After the stack comes the exception that is or was being handled, if any.
    may_be_exception = last is None or issubclass(type(last), BaseException)
    return [] if may_be_exception and has_instruction(function.code, "PUSH_EXC_INFO") else [last]
