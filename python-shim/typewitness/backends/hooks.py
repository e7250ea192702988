"""Events from `sys.settrace` or `sys.setprofile`, for Python 3.9 to 3.11.

The trace hook is the cheaper, since it hears only of the returns that we ask for. A thread moves
to the profile hook just before a debugger or coverage tool takes the trace hook, and back again.
"""

from __future__ import annotations

import sys
from _thread import get_ident
from opcode import opmap

from ..bytecode import RETURNS, SUSPENDABLE, is_plain_yield
from ..discovery import Role, role_of
from ..introspect import forget_with, loaded_namespace
from ..portable.cells import CallOnExit, read
from ..portable.notices import report
from ..portable.pristine import TYPE_CHECKING, get_frame, is_own_frame, use_real_builtins
from ..portable.stack import OVERFLOW_IS_FATAL, is_nearly_full
from ..sampling import is_due
from ..sends import find_generator, sent_value
from .followers import HOOKS_REFRESH_LOCALS, Follower, Guard, has_cells

if TYPE_CHECKING:
    from collections.abc import Callable
    from types import CodeType, FrameType
    from typing import Any

    from ..functions import Function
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
        self._roles = session.roles
        self._ignored: dict[int, object] = {}
        self._rivals: dict[int, tuple[CodeType, Callable[[], None]]] = {}
        self._followers: dict[int, Follower] = {}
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
        self._follow_threads()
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

    def rearm(self, function: Function) -> None:
        """Nothing to do: a hook hears of every call."""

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

    def _follow_threads(self) -> None:
        """As `threading.settrace` would, but only once the program has imported that itself."""
        threading = loaded_namespace("threading") or {}
        if threading.get("_trace_hook", False) is None:
            threading["_trace_hook"] = self._trace
        if threading.get("_profile_hook", False) is None:
            threading["_profile_hook"] = self._start_thread

    def _start_thread(self, frame: FrameType, event: str, value: object) -> None:
        setprofile(None)
        self.install()

    def _leave_trace_hook(self) -> None:
        if gettrace() is self._trace and getprofile() is None:
            setprofile(self._profile)
            settrace(None)
            frame: FrameType | None = get_frame()
            while frame is not None:
                if isinstance(frame.f_trace, Follower):
                    self._followers[id(frame)] = frame.f_trace
                    frame.f_trace, frame.f_trace_lines = None, True
                frame = frame.f_back

    def _leave_profile_hook(self) -> None:
        if getprofile() is self._profile and gettrace() is None:
            settrace(self._trace)
            setprofile(None)
            frame: FrameType | None = get_frame()
            while frame is not None:
                if id(frame) in self._followers:
                    frame.f_trace, frame.f_trace_lines = self._followers.pop(id(frame)), False
                frame = frame.f_back

    def _make_trace_hook(self) -> Callable[[FrameType, str, object], Follower | None]:
        ignored, roles, begin, fail = self._ignored, self._roles, self._begin, self.session.fail

        def trace(frame: FrameType, event: str, value: object) -> Follower | None:
            try:
                code = frame.f_code
                if HOOKS_REFRESH_LOCALS and (code.co_freevars or code.co_cellvars):
                    _refresh = CallOnExit(read, frame, "f_locals")
                if id(code) in ignored:
                    return None
                role = roles.get(id(code))
                if role is not None and role.function is not None:
                    function = role.function
                    if function.skip > 1 and not role.starts_test:
                        function.skip -= 1
                        return None
                follower = begin(frame, role)
                if follower is not None:
                    frame.f_trace_lines = follower.entry_locals is not None
                    if has_cells(frame):
                        _refresh = CallOnExit(read, frame, "f_locals")
                return follower
            except Exception as error:
                try:
                    fail(error)
                except RecursionError:
                    if OVERFLOW_IS_FATAL:
                        raise
                return None

        return trace

    def _make_profile_hook(self) -> Callable[[FrameType, str, object], None]:
        ignored, roles, followers = self._ignored, self._roles, self._followers

        def profile(frame: FrameType, event: str, value: Any) -> None:
            try:
                if (HOOKS_REFRESH_LOCALS or id(frame.f_code) in roles) and has_cells(frame):
                    _refresh = CallOnExit(read, frame, "f_locals")
                if event == "call":
                    if id(frame.f_code) not in ignored:
                        self._begin_profiled(frame, roles.get(id(frame.f_code)))
                elif event == "return":
                    if id(frame) in followers:
                        follower = followers[id(frame)]
                        if follower.role.code is frame.f_code:
                            follower.returned(frame, value)
                        if not frame.f_code.co_flags & SUSPENDABLE or (
                            frame.f_code.co_code[frame.f_lasti] in RETURNS
                        ):
                            followers.pop(id(frame), None)
                elif event == "c_call" and value.__name__ == "enable":
                    self._leave_profile_hook()  # perhaps cProfile's
            except Exception as error:
                try:
                    self.session.fail(error)
                except RecursionError:
                    if OVERFLOW_IS_FATAL:
                        raise

        return profile

    def _begin_profiled(self, frame: FrameType, role: Role | None) -> None:
        followers = self._followers
        if role is not None and role.function is not None:
            if role.function.is_suspendable and _is_resuming(role.code, frame.f_lasti):
                follower = followers.get(id(frame))
                if follower is not None:
                    # This hook hears of no exceptions, so a None from the same place may be one.
                    follower.raised_at = frame.f_lasti - (0 if HOOKS_REFRESH_LOCALS else 2)
                    self._resume(frame, role.function, follower)
                return
            followers.pop(id(frame), None)
            if role.function.skip > 1 and not role.starts_test:
                role.function.skip -= 1
                return
        follower = self._begin(frame, role)
        if follower is not None:
            follower.entry_locals = None
            if gettrace() is self._trace:
                frame.f_trace, frame.f_trace_lines = follower, False
            else:
                followers[id(frame)] = follower

    def _discover(self, frame: FrameType) -> Role | None:
        code = frame.f_code
        role = role_of(code, frame, self.session)
        if code.co_filename.endswith("threading.py"):
            self._follow_threads()
        elif not is_own_frame(frame):
            if not TRACER_NAMES.isdisjoint(code.co_names):
                self._rivals[id(code)] = (code, self._leave_trace_hook)
            elif not PROFILER_NAMES.isdisjoint(code.co_names):
                self._rivals[id(code)] = (code, self._leave_profile_hook)
        if role is None and id(code) in self._rivals:
            role = Role(code)
        if role is None:
            self._ignored[id(code)] = forget_with(code, self._ignored)
        else:
            self._roles[id(code)] = role
        return role

    def _begin(self, frame: FrameType, role: Role | None) -> Follower | None:
        if not self._is_running:
            self._uninstall()
            return None
        role = role or self._discover(frame)
        if role is None:
            return None
        function = role.function
        if function is not None and not role.starts_test and id(role.code) not in self._rivals:
            return self._glance(frame, role, function)
        self.session.enter(role, frame)
        if role.starts_test:
            self._leave_profile_hook()
        follower = None
        if function is not None:
            follower = self._glance(frame, role, function)
        elif role.is_module or role.test:
            follower = Guard(self, role, None)
        if id(role.code) in self._rivals:
            was_tracing = gettrace() is self._trace
            self._rivals[id(role.code)][1]()
            if follower is not None and was_tracing and gettrace() is None:
                self._followers[id(frame)] = follower
                return None
        return follower

    def _glance(self, frame: FrameType, role: Role, function: Function) -> Follower | None:
        if function.is_suspendable and _is_resuming(function.code, frame.f_lasti):
            if isinstance(frame.f_trace, Follower):
                self._resume(frame, function, frame.f_trace)
            return None
        clock, recorder = self.session.clock, self.session.recorder
        if function.credit <= 0:
            if not function.skip:
                clock.set_alarm(function)
                function.skip = clock.calls_to_skip(function)
                return None
            clock.wake(function)
        if OVERFLOW_IS_FATAL and is_nearly_full():
            return None
        found = frame.f_locals
        key = function.glance(found)
        call = None
        if recorder.every_call or is_due(function.visits, key):
            call = recorder.begin(function, frame, found, key)
            if function.takes_sends:
                find_generator(call, frame)
        else:
            function.credit -= 1
        if HOOKS_REFRESH_LOCALS and function.reads_locals and "locals" in function.code.co_names:
            if call is not None:
                recorder.raised(function, call, frame, is_closed=True)
            return None
        follower = (Guard if call or role.test else Follower)(self, role, call)
        if function.rebindings and not HOOKS_REFRESH_LOCALS:
            follower.entry_locals = found
        return follower

    def _resume(self, frame: FrameType, function: Function, follower: Follower) -> None:
        recorder, call = self.session.recorder, follower.call
        site = frame.f_lasti - (0 if HOOKS_REFRESH_LOCALS else 2)
        if follower.is_unsure and function.is_generator:
            recorder.yielded(function, call, frame, None, site)
        follower.is_over = follower.is_unsure = False
        if function.takes_sends and call is not None and is_plain_yield(function.code, site):
            sent = sent_value(function, call, frame)
            # Before 3.11 `close` and `throw` look like a sent None, until the generator goes on.
            follower.may_have_none = HOOKS_REFRESH_LOCALS and bool(sent) and sent[0] is None
            if not follower.may_have_none:
                recorder.resumed(function, call, frame, sent)
