"""Events from `sys.settrace` or `sys.setprofile`, for Python 3.9 to 3.11.

The trace hook is the cheaper, since it gets only the returns that we ask for. A thread moves
to the profile hook just before a debugger or coverage tool takes the trace hook, and back again.
"""

from __future__ import annotations

import sys
from _thread import get_ident
from opcode import opmap

from ..bytecode import RETURNS, SUSPENDABLE, is_plain_yield
from ..discovery import CodeInfo, classify
from ..introspect import evict_on_death, loaded_namespace
from ..portable.cells import CallOnExit, read
from ..portable.notices import report
from ..portable.stack import OVERFLOW_IS_FATAL, is_nearly_full
from ..portable.unpatched import TYPE_CHECKING, get_frame, is_own_frame, use_real_builtins
from ..sends import sent_value
from .frame_tracers import HOOKS_REFRESH_LOCALS, FrameTracer, ReadTracer, RestoringTracer, has_cells

if TYPE_CHECKING:
    from collections.abc import Callable
    from types import CodeType, FrameType
    from typing import Any

    from ..functions import Function
    from ..sampling import Sampler
    from ..session import Session

use_real_builtins(globals())

gettrace, settrace = sys.gettrace, sys.settrace
getprofile, setprofile = sys.getprofile, sys.setprofile

TRACER_NAMES = frozenset(("settrace", "gettrace"))
PROFILER_NAMES = frozenset(("setprofile", "getprofile"))


def _is_resuming(code: CodeType, site: int) -> bool:
    if HOOKS_REFRESH_LOCALS:
        return site >= 0
    raw = code.co_code
    return raw[site] != opmap["RESUME"] or raw[site + 1] != 0


class Backend:
    def __init__(self, session: Session) -> None:
        self.session = session
        self._code_infos = session.code_infos
        self._ignored: dict[int, object] = {}
        self._samplers: dict[int, Sampler] = {}
        """Of the functions that need nothing but sampling."""
        self._hook_users: dict[int, tuple[CodeType, Callable[[], None]]] = {}
        self._tracers: dict[int, FrameTracer] = {}
        """By the id of the frame, for the profile hook, which has no `f_trace`."""
        self._is_running = False
        self._thread = 0
        self._trace = self._make_trace_hook()
        self._profile = self._make_profile_hook()

    def start(self) -> str | None:
        if gettrace() is not None and getprofile() is not None:
            return (
                "Nothing is collected, since a tracer and a profiler hold both of Python's hooks."
            )
        self._is_running = True
        self._thread = get_ident()
        self._hook_new_threads()
        self.install()
        return None

    def stop(self) -> None:
        if self._is_running and get_ident() == self._thread and not self._has_hook():
            text = "Python's hooks were taken or cleared, so later calls were not seen."
            report(self.session.settings, "collection-stopped", text)
        self._is_running = False
        threading = loaded_namespace("threading") or {}
        if threading.get("_trace_hook") is self._trace:
            threading["_trace_hook"] = None
        if threading.get("_profile_hook") == self._start_thread:
            threading["_profile_hook"] = None
        self._uninstall()

    def enable(self, code: CodeType) -> None:
        """Nothing to do: a hook gets every call."""

    def install(self) -> None:
        """Takes whichever hook is free in this thread, unless it has one of ours."""
        if self._is_running and not self._has_hook():
            if gettrace() is None:
                settrace(self._trace)
            elif getprofile() is None:
                setprofile(self._profile)

    def _has_hook(self) -> bool:
        return gettrace() is self._trace or getprofile() is self._profile

    def _uninstall(self) -> None:
        if gettrace() is self._trace:
            settrace(None)
        if getprofile() is self._profile:
            setprofile(None)

    def _hook_new_threads(self) -> None:
        """As `threading.settrace` would, but only once the program has imported that itself."""
        threading = loaded_namespace("threading") or {}
        if threading.get("_trace_hook", False) is None:
            threading["_trace_hook"] = self._trace
        if threading.get("_profile_hook", False) is None:
            threading["_profile_hook"] = self._start_thread

    def _start_thread(self, frame: FrameType, event: str, value: object) -> None:
        setprofile(None)
        self.install()

    def _release_trace_hook(self) -> None:
        if gettrace() is self._trace and getprofile() is None:
            setprofile(self._profile)
            settrace(None)
            frame: FrameType | None = get_frame()
            while frame is not None:
                if isinstance(frame.f_trace, FrameTracer):
                    self._tracers[id(frame)] = frame.f_trace
                    frame.f_trace, frame.f_trace_lines, frame.f_trace_opcodes = None, True, False
                frame = frame.f_back

    def _release_profile_hook(self) -> None:
        if getprofile() is self._profile and gettrace() is None:
            settrace(self._trace)
            setprofile(None)
            frame: FrameType | None = get_frame()
            while frame is not None:
                if id(frame) in self._tracers:
                    tracer = self._tracers.pop(id(frame))
                    frame.f_trace, frame.f_trace_lines = tracer, tracer.traces_lines
                frame = frame.f_back

    def _make_trace_hook(self) -> Callable[[FrameType, str, object], FrameTracer | None]:
        ignored, code_infos, begin, fail = (
            self._ignored,
            self._code_infos,
            self._begin,
            self.session.fail,
        )

        samplers, sample = self._samplers, self._sample

        def trace(frame: FrameType, event: str, value: object) -> FrameTracer | None:
            try:
                code = frame.f_code
                if HOOKS_REFRESH_LOCALS and (code.co_freevars or code.co_cellvars):
                    _refresh = CallOnExit(read, frame, "f_locals")
                key = id(code)
                if key in ignored:
                    return None
                sampler = samplers.get(key)
                if sampler is None:
                    tracer = begin(frame, code_infos.get(key))
                elif sampler.skip > 1:
                    sampler.skip -= 1
                    return None
                else:
                    tracer = (
                        sample(frame, code_infos[key]) if self._is_running else begin(frame, None)
                    )
                if tracer is not None:
                    frame.f_trace_lines = tracer.traces_lines or tracer.entry_locals is not None
                    if tracer.info.has_cells and has_cells(frame):
                        _refresh = CallOnExit(read, frame, "f_locals")
                return tracer
            except Exception as error:
                try:
                    fail(error)
                except RecursionError:
                    if OVERFLOW_IS_FATAL:
                        raise
                return None

        return trace

    def _make_profile_hook(self) -> Callable[[FrameType, str, object], None]:
        ignored, code_infos, tracers = self._ignored, self._code_infos, self._tracers

        def profile(frame: FrameType, event: str, value: Any) -> None:
            try:
                if (HOOKS_REFRESH_LOCALS or id(frame.f_code) in code_infos) and has_cells(frame):
                    _refresh = CallOnExit(read, frame, "f_locals")
                if event == "call":
                    if id(frame.f_code) not in ignored:
                        self._begin_profiled(frame, code_infos.get(id(frame.f_code)))
                elif event == "return":
                    if id(frame) in tracers:
                        tracer = tracers[id(frame)]
                        if tracer.info.code is frame.f_code:
                            tracer.returned(frame, value)
                        if not frame.f_code.co_flags & SUSPENDABLE or (
                            frame.f_code.co_code[frame.f_lasti] in RETURNS
                        ):
                            tracers.pop(id(frame), None)
                elif event == "c_call" and value.__name__ == "enable":
                    self._release_profile_hook()  # perhaps cProfile's
            except Exception as error:
                try:
                    self.session.fail(error)
                except RecursionError:
                    if OVERFLOW_IS_FATAL:
                        raise

        return profile

    def _begin_profiled(self, frame: FrameType, info: CodeInfo | None) -> None:
        tracers = self._tracers
        if info is not None and info.function is not None:
            if info.function.is_suspendable and _is_resuming(info.code, frame.f_lasti):
                tracer = tracers.get(id(frame))
                if tracer is not None:
                    # This hook gets no exception events, so a None from the same place may be one.
                    tracer.raised_at = frame.f_lasti - (0 if HOOKS_REFRESH_LOCALS else 2)
                    self._resume(frame, info.function, tracer)
                return
            tracers.pop(id(frame), None)
        tracer = self._begin(frame, info)
        if tracer is not None:
            tracer.entry_locals = None
            if gettrace() is self._trace:
                frame.f_trace, frame.f_trace_lines = tracer, tracer.traces_lines
            else:
                tracers[id(frame)] = tracer

    def _discover(self, frame: FrameType) -> CodeInfo | None:
        code = frame.f_code
        info = classify(code, frame, self.session)
        if code.co_filename.endswith("threading.py"):
            self._hook_new_threads()
        elif not is_own_frame(frame):
            if not TRACER_NAMES.isdisjoint(code.co_names):
                self._hook_users[id(code)] = (code, self._release_trace_hook)
            elif not PROFILER_NAMES.isdisjoint(code.co_names):
                self._hook_users[id(code)] = (code, self._release_profile_hook)
        if info is None and id(code) in self._hook_users:
            info = CodeInfo(code)
        if info is None:
            self._ignored[id(code)] = evict_on_death(code, self._ignored)
        else:
            self._code_infos[id(code)] = info
            is_special = info.starts_test or info.read_sites or id(code) in self._hook_users
            if info.function is not None and not is_special:
                self._samplers[id(code)] = info.function.sampler
        return info

    def _begin(self, frame: FrameType, info: CodeInfo | None) -> FrameTracer | None:
        if not self._is_running:
            self._uninstall()
            return None
        info = info or self._discover(frame)
        if info is None:
            return None
        if id(info.code) in self._samplers:
            return self._sample(frame, info)
        self.session.enter(info, frame)
        if info.starts_test:
            self._release_profile_hook()
        tracer = None
        if info.function is not None:
            tracer = self._sample(frame, info)
        elif info.is_module or info.test:
            tracer = RestoringTracer(self, info, None)
        if info.read_sites and not isinstance(frame.f_trace, FrameTracer):
            if not (HOOKS_REFRESH_LOCALS and "locals" in info.code.co_names):
                tracer = ReadTracer(self, info, tracer)
        if id(info.code) in self._hook_users:
            was_tracing = gettrace() is self._trace
            self._hook_users[id(info.code)][1]()
            if tracer is not None and was_tracing and gettrace() is None:
                self._tracers[id(frame)] = tracer
                return None
        return tracer

    def _sample(self, frame: FrameType, info: CodeInfo) -> FrameTracer | None:
        function: Function = info.function  # type: ignore[assignment]
        if function.is_suspendable and _is_resuming(function.code, frame.f_lasti):
            if isinstance(frame.f_trace, FrameTracer):
                self._resume(frame, function, frame.f_trace)
            return None
        sampler, recorder = function.sampler, self.session.recorder
        if sampler.budget <= 0:
            if sampler.skip > 1 and not info.starts_test:
                sampler.skip -= 1
                return None
            if not sampler.skip:
                sampler.sleep()
                sampler.back_off()
                return None
            sampler.wake()
        if OVERFLOW_IS_FATAL and is_nearly_full():
            return None
        found = frame.f_locals
        key = function.key_of(found)
        call = None
        if sampler.wants_call(key):
            call = recorder.begin(function, frame, found, key)
        if HOOKS_REFRESH_LOCALS and function.reads_locals and "locals" in function.code.co_names:
            if call is not None:
                recorder.raised(function, call, frame, is_closed=True)
            return None
        tracer = (RestoringTracer if call or info.test else FrameTracer)(self, info, call)
        if function.rebindings and not HOOKS_REFRESH_LOCALS:
            tracer.entry_locals = found
        return tracer

    def _resume(self, frame: FrameType, function: Function, tracer: FrameTracer) -> None:
        recorder, call = self.session.recorder, tracer.call
        site = frame.f_lasti - (0 if HOOKS_REFRESH_LOCALS else 2)
        if tracer.is_ambiguous and function.is_generator:
            recorder.yielded(function, call, frame, None, site)
        tracer.has_ended = tracer.is_ambiguous = False
        if function.uses_sent_values and call is not None and is_plain_yield(function.code, site):
            sent = sent_value(call.generator, frame)
            # Before 3.11 `close` and `throw` look like a sent None, until the generator goes on.
            tracer.may_be_sent_none = HOOKS_REFRESH_LOCALS and bool(sent) and sent[0] is None
            if not tracer.may_be_sent_none:
                recorder.resumed(function, call, frame, sent)
