"""Traces a frame from its start to its end, for the hooks of Python 3.9 to 3.11."""

from __future__ import annotations

import sys
from opcode import opmap

from ..bytecode import RETURNS, YIELD_VALUE, line_of
from ..discovery import CodeInfo
from ..functions import LOCALS_READERS
from ..portable.cells import CallOnExit, read
from ..portable.constants import OPTIMIZED
from ..portable.unpatched import TYPE_CHECKING, use_real_builtins
from ..sampling import MAX_OVERRUN

if TYPE_CHECKING:
    from types import FrameType
    from typing import Any

    from ..functions import Call
    from .hooks import Backend

use_real_builtins(globals())

# Before 3.11 any hook refreshes the dict that `locals()` gave out, undoing the function's edits.
HOOKS_REFRESH_LOCALS = sys.version_info < (3, 11)


class FrameTracer:
    """Traces one frame to its end. As the frame's `f_trace`, it lives as long as the frame."""

    entry_locals: dict[str, Any] | None = None
    raised_at = -1
    traces_lines = has_ended = may_be_sent_none = False
    is_ambiguous = False
    """It either yielded None or was closed: resuming will tell."""

    def __init__(self, backend: Backend, info: CodeInfo, call: Call | None) -> None:
        self.backend = backend
        self.info = info
        self.call = call

    def __call__(self, frame: FrameType, event: str, value: Any) -> Any:
        try:
            if HOOKS_REFRESH_LOCALS and has_cells(frame):
                _refresh = CallOnExit(read, frame, "f_locals")
            if event == "return":
                if self.returned(frame, value) and self.info.has_cells and has_cells(frame):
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
        session, function, call = self.backend.session, self.info.function, self.call
        site = frame.f_lasti
        raw = self.info.code.co_code
        self.has_ended = True
        if function is None:
            if self.info.is_module and raw[site] in RETURNS:
                session.leave_module(self.info, frame)
            self.backend.install()
            return False
        recorder = session.recorder
        is_paused = function.is_suspendable and _is_suspended(raw, site, value, self.raised_at)
        if self.may_be_sent_none and call is not None and (is_paused or raw[site] in RETURNS):
            recorder.resumed(function, call, frame, [None])
        if raw[site] in RETURNS:
            key = (site, id(type(value)))
            if call is not None or function.sampler.wants_result(key):
                recorder.returned(function, call, frame, value, site)
                return True
        elif is_paused:
            self.raised_at = -1
            if function.is_generator:
                recorder.yielded(function, call, frame, value, site)
                if function.sampler.budget < -MAX_OVERRUN:
                    frame.f_trace = None
                return call is None
        else:
            self.is_ambiguous = function.is_suspendable and _is_suspended(raw, site, None, -1)
            if call is not None:
                recorder.raised(function, call, frame, is_closed=self.is_ambiguous)
        return False


class RestoringTracer(FrameTracer):
    """A tracer that also reinstalls the hook. Too slow for shallow samples."""

    def __del__(self) -> None:
        # An exception inside a hook silently removes it. By now the stack has unwound.
        if not self.has_ended:
            try:
                self.backend.install()
            except RecursionError:
                pass


class ReadTracer(RestoringTracer):
    """Traces a frame that names `__annotations__`: by instruction, on the lines that do."""

    traces_lines = True

    def __init__(self, backend: Backend, info: CodeInfo, sample: FrameTracer | None) -> None:
        super().__init__(backend, info, sample.call if sample else None)
        self._is_sampled = sample is not None
        self.entry_locals = sample.entry_locals if sample else None
        if not info.read_lines:
            info.read_lines = {line_of(info.code, site) for site in info.read_sites}

    def __call__(self, frame: FrameType, event: str, value: Any) -> Any:
        try:
            if event == "line":
                frame.f_trace_opcodes = frame.f_lineno in self.info.read_lines
                if self.entry_locals is not None:
                    self.entry_locals.clear()
                    self.entry_locals = None
            elif event != "opcode":
                super().__call__(frame, event, value)
            elif frame.f_lasti in self.info.read_sites:
                self.backend.session.reads.site_reached(
                    [self.info.read_sites[frame.f_lasti]], frame
                )
                code = frame.f_code
                is_copy = code.co_flags & OPTIMIZED and LOCALS_READERS.isdisjoint(code.co_names)
                if is_copy and not HOOKS_REFRESH_LOCALS:
                    self.entry_locals = frame.f_locals
            if has_cells(frame) and (HOOKS_REFRESH_LOCALS or event != "line"):
                _refresh = CallOnExit(read, frame, "f_locals")
        except Exception as error:
            self.backend.session.fail(error)

    def returned(self, frame: FrameType, value: object) -> bool:
        self.has_ended = True
        if frame.f_trace is not self:
            self.backend.session.reads.frame_ended(self.info.read_sites.values(), frame)
        return super().returned(frame, value) if self._is_sampled else True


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
