"""Checks at start what the shim assumes of bytecode and frames, which any release may change.

Each check runs the real reader on a small function whose answer is known. One that fails turns
off the facts that depend on it, and names them.
"""

from __future__ import annotations

import sys

from .. import bytecode, sends
from ..portable.unpatched import TYPE_CHECKING, get_frame, use_real_builtins
from ..reads.sites import read_sites

if TYPE_CHECKING:
    from collections.abc import Callable, Generator
    from typing import Any

use_real_builtins(globals())

# Only for that backend: the releases before it no longer change.
monitoring: Any = vars(sys)["monitoring"]


def _rebinding(kept: Any, rebound: Any, looped: Any, shared: Any) -> Any:
    rebound = kept.stored = rebound.held.__annotations__
    while kept:
        kept.use(looped)
        looped = None

    def inner() -> None:
        nonlocal shared
        shared = None

    return rebound, inner


def _generator() -> Generator[None, object, object]:
    yield
    return (yield)


def _delegating() -> Generator[None, object, object]:
    yield
    return (yield from _generator())


async def _async_generator(value: object) -> Any:
    yield value


def _check_rebindings() -> bool:
    code = _rebinding.__code__
    found = bytecode.rebindings(code, code.co_argcount)
    loop = code.co_firstlineno + 3
    offsets = range(0, len(code.co_code), 2)
    in_loop = next(offset for offset in offsets if bytecode.line_of(code, offset) == loop)
    return found.keys() == {"rebound", "looped", "shared"} and found["looped"] <= in_loop


def _value_at(
    event: int, code: Any, read: Callable[[Any], object], run: Callable[[], object]
) -> Any:
    """What `read` makes of the last such event in the code, while `run` runs."""
    seen: list[object] = [None]
    tool = next(tool for tool in range(5, -1, -1) if monitoring.get_tool(tool) is None)
    monitoring.use_tool_id(tool, "typewitness")
    try:
        monitoring.register_callback(
            tool,
            event,
            lambda *args: seen.append(read((get_frame(1), *args))),
        )
        monitoring.set_local_events(tool, code, event)
        run()
    except StopIteration:
        pass
    finally:
        monitoring.set_local_events(tool, code, 0)
        monitoring.register_callback(tool, event, None)
        monitoring.free_tool_id(tool)
    return seen[-1]


def _check_sent_values() -> bool:
    code, marker, generator = _generator.__code__, object(), _generator()
    next(generator), next(generator)

    def read(event: Any) -> object:
        frame, _, offset = event
        is_plain = bytecode.is_plain_yield(code, offset - 2)
        return is_plain and sends.sent_value(sends.find_generator(frame), frame)

    resume = monitoring.events.PY_RESUME
    return not bytecode.uses_sent_values(_delegating.__code__) and [marker] == _value_at(
        resume, code, read, lambda: generator.send(marker)
    )


def _check_async_yields() -> bool:
    marker, hooks = object(), sys.get_asyncgen_hooks()
    sys.set_asyncgen_hooks(None, None)  # an event loop would adopt the generator
    try:
        step = _async_generator(marker).asend(None)
    finally:
        sys.set_asyncgen_hooks(*hooks)
    code, event = _async_generator.__code__, monitoring.events.PY_YIELD
    found = _value_at(event, code, lambda args: sends.async_yield(args[-1]), lambda: next(step))
    return bool(found == [marker])


CHECKS: dict[str, tuple[str, Callable[[], bool]]] = {
    "rebindings": ("the arguments of calls that are noticed late", _check_rebindings),
    "stores": (
        "variables and attributes",
        lambda: bytecode.stored_names(_rebinding.__code__, "STORE_ATTR") == {"stored"},
    ),
    "read_sites": (
        "reads of `__annotations__`",
        lambda: list(read_sites(_rebinding.__code__).values()) == [("rebound", "held")],
    ),
    "sent_values": ("values sent to generators", _check_sent_values),
    "async_yields": ("values that async generators yield", _check_async_yields),
}


def unsupported_facts() -> list[str]:
    missing = []
    for feature, (facts, check) in CHECKS.items():
        try:
            works = check()
        except Exception:
            works = False
        if not works:
            bytecode.UNSUPPORTED.add(feature)
            missing.append(facts)
    return missing
