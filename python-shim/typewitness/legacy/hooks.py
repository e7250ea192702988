"""Events from the trace hook or, once a debugger or coverage tool wants that, the profile hook."""

import gc
import sys
import threading
from opcode import opmap

from ..portable.cells import CallOnExit, read
from ..portable.constants import ASYNC_GENERATOR, GENERATOR
from ..portable.stack import is_nearly_full
from ..portable.unpatched import TYPE_CHECKING, get_frame, use_real_builtins

if TYPE_CHECKING:
    from types import FrameType  # noqa: F401
    from typing import Any  # noqa: F401

    from .functions import Call, Function  # noqa: F401
    from .session import Session  # noqa: F401

use_real_builtins(globals())

gettrace, settrace = sys.gettrace, sys.settrace
getprofile, setprofile = sys.getprofile, sys.setprofile

# A `return` inside `try` or `with` leaves from the end of the block, as an exception does.
BLOCK_ENDS = (opmap.get("END_FINALLY"), opmap.get("WITH_CLEANUP"))
MAX_TRACED_YIELDS = 300
MAX_TRACED_FRAMES = 2000


class FrameTracer(object):
    """Traces one frame to its end."""

    def __init__(self, hooks, function, call):
        # type: (Hooks, Function, Call) -> None
        self._hooks = hooks
        self.function = function
        self._call = call
        self.raised_at = None  # type: int | None
        self.has_ended = False
        self._yields = 0

    def __call__(self, frame, event, value):
        # type: (FrameType, str, object) -> FrameTracer | None
        try:
            if frame.f_code.co_freevars or frame.f_code.co_cellvars:
                _refresh = CallOnExit(read, frame, "f_locals")
            if event == "return":
                self.returned(frame, value)
            elif event == "exception":
                self.raised_at = frame.f_lasti
        except Exception as error:
            self._hooks.session.fail(error)
        return None

    def __del__(self):
        # type: () -> None
        # Running out of stack inside a hook silently removes it. There is room again.
        if not self.has_ended:
            try:
                self._hooks.install()
            except Exception:
                pass

    def returned(self, frame, value):
        # type: (FrameType, object) -> None
        function, call, site = self.function, self._call, frame.f_lasti
        raw = bytearray(function.code.co_code[max(site, 0) : site + 3])
        is_ambiguous = value is None and self.raised_at is not None
        self.has_ended = True
        if raw[0] == opmap["RETURN_VALUE"] or (raw[0] in BLOCK_ENDS and not is_ambiguous):
            function.returned(call, value, frame)
        elif raw[0] == opmap["YIELD_VALUE"] or (
            len(raw) > 2 and raw[2] == opmap.get("YIELD_FROM")  # it points at the one before
        ):
            if value is None and self.raised_at == site:
                function.finish(call, '"unfinished"', frame)
            else:
                self._suspended(frame, value)
        else:
            function.finish(call, '"raised"', frame)

    def _suspended(self, frame, value):
        # type: (FrameType, object) -> None
        flags = self.function.code.co_flags
        self._yields += 1
        self.has_ended = (
            self._yields > MAX_TRACED_YIELDS and not self._hooks.session.settings.every_call
        )
        if flags & ASYNC_GENERATOR and type(value).__name__ == "async_generator_wrapped_value":
            self.function.yielded(self._call, gc.get_referents(value)[0], frame)
        elif flags & GENERATOR:
            self.function.yielded(self._call, value, frame)
        if self.has_ended and frame.f_trace is self:
            del frame.f_trace


class Hooks(object):
    def __init__(self, session):
        # type: (Session) -> None
        self.session = session
        self._is_running = self._has_other_tracer = False
        self._tracers = {}  # type: dict[int, FrameTracer]
        """By the id of the frame, for the profile hook, which has no `f_trace`."""

    def start(self):
        # type: () -> None
        self._is_running = True
        threading.setprofile(self._start_thread)
        self.install()

    def stop(self):
        # type: () -> None
        self._is_running = False
        if vars(threading)["_profile_hook"] == self._start_thread:
            threading.setprofile(None)
        if gettrace() == self._trace:
            self._release_trace_hook()
        if getprofile() == self._profile:
            setprofile(None)

    def install(self):
        # type: () -> None
        if self._is_running and gettrace() != self._trace and getprofile() != self._profile:
            if gettrace() is None and not self._has_other_tracer:
                settrace(self._trace)
            elif getprofile() is None:
                setprofile(self._profile)

    def release_trace_hook(self):
        # type: () -> None
        """Code that names `settrace` is about to run."""
        self._has_other_tracer = True
        if gettrace() == self._trace and getprofile() is None:
            setprofile(self._profile)
            self._release_trace_hook()

    def _release_trace_hook(self):
        # type: () -> None
        settrace(None)
        # A frame that keeps its tracer reports the line at which tracing stopped, for good.
        frame = get_frame()  # type: FrameType | None
        while frame is not None:
            if type(frame.f_trace) is FrameTracer:
                self._tracers[id(frame)] = frame.f_trace
                frame.f_trace.raised_at = -1
                del frame.f_trace
                if sys.version_info >= (3, 7):
                    frame.f_trace_lines = True
            frame = frame.f_back

    def _start_thread(self, frame, event, value):
        # type: (FrameType, str, object) -> None
        setprofile(None)
        self.install()

    def _begin(self, frame):
        # type: (FrameType) -> FrameTracer | None
        function = self.session.function_of(frame) if self._is_running else None
        if function is None or frame.f_lasti >= 0 or not function.wants(frame):
            return None
        if is_nearly_full():
            return None
        call = function.begin(frame)
        if "locals" in function.code.co_names:
            # Each further event would undo the function's edits to the dict that `locals()` gave.
            function.finish(call, '"unfinished"', frame)
            return None
        return FrameTracer(self, function, call)

    def _trace(self, frame, event, value):
        # type: (FrameType, str, object) -> Any
        try:
            if frame.f_code.co_freevars or frame.f_code.co_cellvars:
                _refresh = CallOnExit(read, frame, "f_locals")
            tracer = self._begin(frame)
            if tracer is not None and sys.version_info >= (3, 7):
                frame.f_trace_lines = False
            return tracer if gettrace() is not None else None
        except Exception as error:
            return self.session.fail(error)

    def _profile(self, frame, event, value):
        # type: (FrameType, str, Any) -> None
        try:
            if frame.f_code.co_freevars or frame.f_code.co_cellvars:
                _refresh = CallOnExit(read, frame, "f_locals")
            if event == "call":
                self._profile_call(frame)
            elif event == "return":
                tracer = self._tracers.get(id(frame))
                if tracer is not None and tracer.function.code is frame.f_code:
                    tracer.returned(frame, value)
                    if tracer.has_ended:
                        del self._tracers[id(frame)]
        except Exception as error:
            self.session.fail(error)

    def _profile_call(self, frame):
        # type: (FrameType) -> None
        if frame.f_lasti < 0:
            self._tracers.pop(id(frame), None)
        tracer = self._begin(frame) or self._tracers.get(id(frame))
        if tracer is not None and len(self._tracers) < MAX_TRACED_FRAMES:
            # This hook gets no exception events, so any None may stand for one.
            tracer.raised_at = frame.f_lasti
            self._tracers[id(frame)] = tracer
