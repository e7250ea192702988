"""Follows a frame from its start to its end, for the hooks of Python 3.9 to 3.11."""

from __future__ import annotations

import sys
from opcode import opmap

from ..bytecode import RETURNS, YIELD_VALUE
from ..discovery import Role
from ..functions import LOCALS_READERS
from ..portable.cells import CallOnExit, read
from ..portable.pristine import TYPE_CHECKING, use_real_builtins
from ..sampling import is_due

if TYPE_CHECKING:
    from types import FrameType
    from typing import Any

    from ..functions import Call
    from .hooks import Backend

use_real_builtins(globals())

# Before 3.11 any hook refreshes the dict that `locals()` gave out, undoing the function's edits.
HOOKS_REFRESH_LOCALS = sys.version_info < (3, 11)
# Quiet yields of one generator after which it is no longer followed.
PATIENCE = 300


class Follower:
    """Follows one frame to its end. As the frame's `f_trace`, it lives as long as the frame."""

    __slots__ = (
        "backend",
        "call",
        "entry_locals",
        "is_over",
        "is_unsure",
        "may_have_none",
        "raised_at",
        "role",
    )

    def __init__(self, backend: Backend, role: Role, call: Call | None) -> None:
        self.backend = backend
        self.role = role
        self.call = call
        self.entry_locals: dict[str, Any] | None = None
        self.raised_at = -1
        self.is_over = self.may_have_none = False
        self.is_unsure = False
        """It either yielded None or was closed: resuming will tell."""

    def __call__(self, frame: FrameType, event: str, value: Any) -> Any:
        try:
            if HOOKS_REFRESH_LOCALS and has_cells(frame):
                _refresh = CallOnExit(read, frame, "f_locals")
            if event == "return":
                if self.returned(frame, value) and has_cells(frame):
                    _refresh = CallOnExit(read, frame, "f_locals")
            elif event == "exception":
                self.raised_at = frame.f_lasti
            else:
                # The first line. From here on the copy only keeps rebound arguments alive.
                frame.f_trace_lines = False
                if self.entry_locals is not None:
                    self.entry_locals.clear()
                    self.entry_locals = None
        except Exception as error:
            self.backend.session.fail(error)

    def returned(self, frame: FrameType, value: object) -> bool:
        """True if the frame's `f_locals` may have been read."""
        session, function, call = self.backend.session, self.role.function, self.call
        site = frame.f_lasti
        raw = self.role.code.co_code
        self.is_over = True
        if function is None:
            if self.role.is_module and raw[site] in RETURNS:
                session.leave_module(self.role, frame)
            self.backend.install()
            return False
        recorder = session.recorder
        is_paused = function.is_suspendable and _is_suspended(raw, site, value, self.raised_at)
        if self.may_have_none and call is not None and (is_paused or raw[site] in RETURNS):
            recorder.resumed(function, call, frame, [None])
        if raw[site] in RETURNS:
            key = (site, id(type(value)))
            if call is not None or is_due(function.results, key):
                recorder.returned(function, call, frame, value, site)
                return True
        elif is_paused:
            self.raised_at = -1
            if function.is_generator:
                recorder.yielded(function, call, frame, value, site)
                if function.credit < -PATIENCE:
                    frame.f_trace = None
                return call is None
        else:
            self.is_unsure = function.is_suspendable and _is_suspended(raw, site, None, -1)
            if call is not None:
                recorder.raised(function, call, frame, is_closed=self.is_unsure)
        return False


class Guard(Follower):
    """A follower that also brings the hook back. Too slow for calls that are only glanced at."""

    __slots__ = ()

    def __del__(self) -> None:
        # An exception inside a hook removes it without a word. By now the stack has unwound.
        if not self.is_over:
            try:
                self.backend.install()
            except RecursionError:
                pass


def _is_suspended(raw: bytes, site: int, value: object, raised_at: int) -> bool:
    if value is None and raised_at == site:
        return False
    # While it delegates, a frame before 3.11 points at the instruction before YIELD_FROM.
    return raw[site] == YIELD_VALUE or raw[site + 2 : site + 3] == _YIELD_FROM


_YIELD_FROM = bytes([opmap.get("YIELD_FROM", 0)]) if "YIELD_FROM" in opmap else None


def has_cells(frame: FrameType) -> bool:
    code = frame.f_code
    shares = bool(code.co_freevars or code.co_cellvars)
    return shares and (HOOKS_REFRESH_LOCALS or LOCALS_READERS.isdisjoint(code.co_names))
