"""Events from `sys.monitoring`, for Python 3.12 and later.

Two tools are used. The *scout* meets each code object, line and call site once. The *watcher*
follows recorded functions; it has no global start event, which is what lets it re-arm one
function's events without `restart_events`, a call that would disturb every other tool.
"""

from __future__ import annotations

import sys
from gc import get_objects

from ..bytecode import is_plain_yield
from ..discovery import NOTABLE_NAMES, role_of
from ..introspect import FunctionType, MethodType, class_attribute, is_class
from ..portable.pristine import TYPE_CHECKING, get_frame, use_real_builtins
from ..sampling import CONSTANT, SETTLED, is_due
from ..sends import find_generator, sent_value

assert sys.version_info >= (3, 12)

if TYPE_CHECKING:
    from types import CodeType, FrameType

    from ..discovery import Role
    from ..functions import Function
    from ..session import Session

use_real_builtins(globals())

monitoring = sys.monitoring
events = monitoring.events
DISABLE = monitoring.DISABLE
set_local_events = monitoring.set_local_events
COPIES_LOCALS = sys.version_info < (3, 13)

# First the ids that nobody has a claim to, last those of debuggers, coverage and profilers.
TOOL_IDS = (4, 3, 5, 2, 0, 1)
# How many quiet returns are put up with for the sake of an outer call that is still running.
PATIENCE = 300
# Without tests, a function counts its calls this many times over before it is muted.
COUNTED_NAPS = 24
# The last few to get that far are the least busy. They count on, and so keep time for the rest.
PACEMAKERS = 2


def _events_of(function: Function) -> int:
    wanted: int = events.PY_RETURN | (events.PY_START if function.hears_starts else 0)
    if function.is_generator:
        wanted |= events.PY_YIELD
    return wanted | events.PY_RESUME if function.takes_sends else wanted


class Backend:
    _latest: Backend | None = None

    def __init__(self, session: Session) -> None:
        self._session = session
        self._roles = session.roles
        self._functions: dict[int, Function] = {}
        self._pacemakers: list[Function] = []
        self._tools: list[int] = []
        self._scout = self._watcher = -1

    def start(self) -> str | None:
        free = [tool for tool in TOOL_IDS if monitoring.get_tool(tool) is None]
        if len(free) < 2:
            return "Nothing is collected, since other tools hold all of sys.monitoring's ids."
        self._tools = self._scout, self._watcher = free[:2]
        for tool in self._tools:
            monitoring.use_tool_id(tool, "typewitness")
        self._register()
        if Backend._latest not in (None, self):
            self._undo_disabling()
        Backend._latest = self
        for role in list(self._roles.values()):
            self._adopt(role)
        monitoring.set_events(self._watcher, events.PY_UNWIND)
        monitoring.set_events(self._scout, events.PY_START)
        return None

    def stop(self) -> None:
        tools, self._tools = self._tools, []
        for tool in tools:
            monitoring.set_events(tool, 0)
            for event in vars(events).values():
                if event:
                    monitoring.register_callback(tool, event, None)
            if not self._session.settings.run:  # else the process is ending, or collection is
                for role in list(self._roles.values()):
                    set_local_events(tool, role.code, 0)
                monitoring.free_tool_id(tool)

    def _undo_disabling(self) -> None:
        """Code that an earlier session's scout had done with would stay silent for this one."""
        codes = [each.__code__ for each in get_objects() if type(each) is FunctionType]
        for code in codes:
            codes += [inner for inner in code.co_consts if type(inner) is type(code)]
            set_local_events(self._scout, code, events.PY_RETURN)
            set_local_events(self._scout, code, 0)

    def rearm(self, function: Function) -> None:
        if self._tools:
            set_local_events(self._watcher, function.code, 0)
            set_local_events(self._watcher, function.code, _events_of(function))

    def _adopt(self, role: Role) -> None:
        code, function, source = role.code, role.function, role.source
        self._roles[id(code)] = role
        if function is not None:
            self._functions[id(code)] = function
            set_local_events(self._watcher, code, _events_of(function))
        if source is not None:
            scouted = events.CALL | events.PY_RETURN if role.is_module else events.CALL
            if function is not None and not source.is_test:
                scouted |= events.LINE
            set_local_events(self._scout, code, scouted)

    def _register(self) -> None:
        """Closures rather than methods, and some logic inlined: these run very often."""
        session, roles, functions = self._session, self._roles, self._functions
        recorder, clock, fail = session.recorder, session.clock, session.fail
        every_call, files = recorder.every_call, session.files.by_name

        def first_start(code: CodeType, offset: int) -> object:
            try:
                if files.get(code.co_filename, 0) is None and code.co_name not in NOTABLE_NAMES:
                    return DISABLE
                role = roles.get(id(code))
                if role is None:
                    role = role_of(code, get_frame(1), session)
                    if role is None:
                        return DISABLE
                    self._adopt(role)
                    if role.function is not None:
                        session.enter(role, get_frame(1))
                        start(code, offset, get_frame(1))
                        return None if role.starts_test else DISABLE
                session.enter(role, get_frame(1))
                if role.starts_test or (role.starts_work and not clock.has_seen_test):
                    return None
                return None if role.is_module else DISABLE
            except Exception as error:
                return fail(error)

        def module_end(code: CodeType, offset: int, value: object) -> object:
            try:
                session.leave_module(roles[id(code)], get_frame(1))
                return None
            except Exception as error:
                return fail(error)

        def new_line(code: CodeType, line: int) -> object:
            try:
                function = functions[id(code)]
                if function.looks > 1 or not function.pending:
                    frame = get_frame(1)
                    clock.alert(function)
                    if id(frame) not in function.pending:
                        recorder.reached(function, frame, frame.f_lasti)
                return DISABLE
            except Exception as error:
                return fail(error)

        def new_call_site(code: CodeType, offset: int, callee: object, first: object) -> object:
            try:
                if type(callee) is MethodType:
                    callee = callee.__func__
                elif is_class(callee):
                    cls: type = callee  # type: ignore[assignment]
                    callee = class_attribute(cls, "__init__")
                    if type(callee) is FunctionType and id(callee.__code__) in functions:
                        session.classes.name(cls)  # alerts those who take its bases, if it is new
                if type(callee) is FunctionType:
                    function = functions.get(id(callee.__code__))
                    if function is not None:
                        clock.alert(function)
                        clock.alert_callees(function)
                        if id(code) in functions:
                            functions[id(code)].callees[function] = None
                return DISABLE
            except Exception as error:
                return fail(error)

        def start(code: CodeType, offset: int, frame: FrameType | None = None) -> object:
            try:
                function = functions[id(code)]
                if function.credit <= 0:
                    if function.skip > 1:
                        function.skip -= 1
                        return None
                    return self._rest(function)
                frame = frame or get_frame(1)
                found = frame.f_locals
                key = function.glance(found)
                if function.visits.get(key) == SETTLED and not every_call:
                    function.credit -= 1
                    if not function.takes_arguments and clock.has_seen_test:
                        function.hears_starts = False  # only its results can differ
                        self.rearm(function)
                elif every_call or is_due(function.visits, key):
                    if function.is_muted:
                        function.is_muted = False
                        self.rearm(function)
                    call = function.pending[id(frame)] = recorder.begin(function, frame, found, key)
                    if function.takes_sends:
                        find_generator(call, frame)
                else:
                    function.credit -= 1
                if COPIES_LOCALS:
                    found.clear()
                return None
            except Exception as error:
                return fail(error)

        def returned(code: CodeType, offset: int, value: object) -> object:
            try:
                function = functions[id(code)]
                if function.pending:
                    frame = get_frame(1)
                    call = function.pending.pop(id(frame), None)
                    if call is not None:
                        recorder.returned(function, call, frame, value, offset)
                        return None
                key = (offset, id(type(value)))
                state = function.results.get(key)
                if state == CONSTANT and not function.pending:
                    function.is_muted = True
                    return DISABLE
                if not function.hears_starts:
                    function.credit -= 1
                if state != SETTLED and is_due(function.results, key):
                    recorder.returned(function, None, get_frame(1), value, offset)
                    return None
                return None if function.credit > 0 else self._mute_site(function)
            except Exception as error:
                return fail(error)

        def yielded(code: CodeType, offset: int, value: object) -> object:
            try:
                function = functions[id(code)]
                if function.pending or function.results.get((offset, id(type(value)))) != SETTLED:
                    frame = get_frame(1)
                    call = function.pending.get(id(frame))
                    recorder.yielded(function, call, frame, value, offset)
                else:
                    function.credit -= 1
                return None if function.credit > 0 else self._mute_site(function)
            except Exception as error:
                return fail(error)

        def resumed(code: CodeType, offset: int) -> object:
            try:
                function, frame = functions[id(code)], get_frame(1)
                call = function.pending.get(id(frame))
                if call is not None and is_plain_yield(code, offset - 2):
                    recorder.resumed(function, call, frame, sent_value(function, call, frame))
                return None if function.credit > 0 else self._mute_site(function)
            except Exception as error:
                return fail(error)

        def unwound(code: CodeType, offset: int, exception: BaseException) -> None:
            try:
                function = functions.get(id(code))
                if function is not None and function.pending:
                    frame = get_frame(1)
                    call = function.pending.pop(id(frame), None)
                    if call is not None:
                        recorder.raised(function, call, frame, type(exception) is GeneratorExit)
            except Exception as error:
                fail(error)

        register = monitoring.register_callback
        register(self._scout, events.PY_START, first_start)
        register(self._scout, events.PY_RETURN, module_end)
        register(self._scout, events.LINE, new_line)
        register(self._scout, events.CALL, new_call_site)
        register(self._watcher, events.PY_START, start)
        register(self._watcher, events.PY_RETURN, returned)
        register(self._watcher, events.PY_YIELD, yielded)
        register(self._watcher, events.PY_RESUME, resumed)
        register(self._watcher, events.PY_UNWIND, unwound)

    def _rest(self, function: Function) -> object:
        """A function without credit is called."""
        clock = self._session.clock
        if function.skip:
            # It has counted off its nap. Rarely called functions so set the pace for muted ones.
            clock.wake(function)
            clock.tick()
            return None
        clock.set_alarm(function)
        if not clock.has_seen_test:
            if function.naps == COUNTED_NAPS - 1:
                self._pacemakers = [function, *self._pacemakers][:PACEMAKERS]
            if function.naps < COUNTED_NAPS or function in self._pacemakers:
                function.skip = clock.calls_to_skip(function)
                return None
        function.is_muted = True
        return DISABLE

    def _mute_site(self, function: Function) -> object:
        if function.pending:
            function.credit -= 1
            if function.credit > -PATIENCE:
                return None
            self._session.recorder.abandon(function)
        self._session.clock.set_alarm(function)
        function.is_muted = True
        return DISABLE
