"""Events from `sys.monitoring`, for Python 3.12 and later.

Two tools are used. The discovery tool sees each code object, line and call site once. The recording
tool samples functions. It has no global start event, which lets it turn one function's events back
on without `restart_events`, a call that would disturb every other tool.
"""

from __future__ import annotations

import sys
from gc import get_objects

from ..bytecode import is_plain_yield
from ..discovery import classify, is_of_interest
from ..introspect import FunctionType, MethodType, class_attribute, is_class
from ..portable.notices import report
from ..portable.unpatched import TYPE_CHECKING, get_frame, use_real_builtins
from ..sampling import CONSTANT, MAX_OVERRUN, SETTLED
from ..sends import sent_value
from .compatibility import unsupported_facts

assert sys.version_info >= (3, 12)

if TYPE_CHECKING:
    from types import CodeType, FrameType

    from ..discovery import CodeInfo
    from ..functions import Function
    from ..sampling import Sampler
    from ..session import Session

use_real_builtins(globals())

monitoring = sys.monitoring
events = monitoring.events
DISABLE = monitoring.DISABLE
set_local_events = monitoring.set_local_events
COPIES_LOCALS = sys.version_info < (3, 13)

# First the ids that nobody has a claim to, last those of debuggers, coverage and profilers.
TOOL_IDS = (4, 3, 5, 2, 0, 1)
# Without tests, a function backs off this many times before its events are disabled.
MAX_BACKOFFS = 24
# The last few to get that far are the least busy. They keep counting calls, and tick the scheduler.
TICK_SOURCES = 2


def _events_of(function: Function) -> int:
    wanted: int = events.PY_RETURN | (events.PY_START if function.sampler.samples_starts else 0)
    if function.is_generator:
        wanted |= events.PY_YIELD
    return wanted | events.PY_RESUME if function.uses_sent_values else wanted


class Backend:
    _latest: Backend | None = None

    def __init__(self, session: Session) -> None:
        self._session = session
        self._code_infos = session.code_infos
        self._functions: dict[int, Function] = {}
        self._tick_sources: list[Sampler] = []
        self._tools: list[int] = []
        self._discovery_tool = self._recording_tool = -1

    def start(self) -> str | None:
        free = [tool for tool in TOOL_IDS if monitoring.get_tool(tool) is None]
        if len(free) < 2:
            return "Nothing is collected, since other tools hold all of sys.monitoring's ids."
        missing = unsupported_facts() if Backend._latest is None else []
        if missing:
            version = sys.version.partition(" ")[0]
            text = f"On Python {version} these are not recorded: {'; '.join(missing)}."
            report(self._session.settings, "python-partly-supported", text)
        self._tools = self._discovery_tool, self._recording_tool = free[:2]
        for tool in self._tools:
            monitoring.use_tool_id(tool, "typewitness")
        self._register()
        if Backend._latest not in (None, self):
            self._reenable_discovery()
        Backend._latest = self
        for info in list(self._code_infos.values()):
            self._instrument(info)
        monitoring.set_events(self._recording_tool, events.PY_UNWIND)
        monitoring.set_events(self._discovery_tool, events.PY_START)
        return None

    def stop(self) -> None:
        tools, self._tools = self._tools, []
        for tool in tools:
            monitoring.set_events(tool, 0)
            for event in vars(events).values():
                if event:
                    monitoring.register_callback(tool, event, None)
            if not self._session.settings.run:  # else the process is ending, or collection is
                for info in list(self._code_infos.values()):
                    set_local_events(tool, info.code, 0)
                monitoring.free_tool_id(tool)

    def _reenable_discovery(self) -> None:
        """Events that an earlier session disabled would stay disabled for this one."""
        codes = [each.__code__ for each in get_objects() if type(each) is FunctionType]
        for code in codes:
            codes += [inner for inner in code.co_consts if type(inner) is type(code)]
            set_local_events(self._discovery_tool, code, events.PY_RETURN)
            set_local_events(self._discovery_tool, code, 0)

    def enable(self, code: CodeType) -> None:
        if self._tools:
            set_local_events(self._recording_tool, code, 0)
            set_local_events(self._recording_tool, code, _events_of(self._functions[id(code)]))

    def _instrument(self, info: CodeInfo) -> None:
        code, function, source = info.code, info.function, info.source
        if function is not None:
            self._functions[id(code)] = function
            set_local_events(self._recording_tool, code, _events_of(function))
        wanted = events.INSTRUCTION if info.read_sites else 0
        if source is not None:
            wanted |= events.CALL | events.PY_RETURN if info.is_module else events.CALL
            if function is not None and not source.is_test:
                wanted |= events.LINE
        if wanted:
            set_local_events(self._discovery_tool, code, wanted)

    def _register(self) -> None:
        """Closures rather than methods, and some logic inlined: these run very often."""
        session, code_infos, functions = self._session, self._code_infos, self._functions
        recorder, scheduler, fail = session.recorder, session.scheduler, session.fail
        files = session.files.by_name

        def first_start(code: CodeType, offset: int) -> object:
            try:
                if files.get(code.co_filename, 0) is None and not is_of_interest(code):
                    return DISABLE
                info = code_infos.get(id(code))
                if info is None:
                    info = classify(code, get_frame(1), session)
                    if info is None:
                        return DISABLE
                    if code_infos.setdefault(id(code), info) is not info:
                        return None  # another thread was first
                    self._instrument(info)
                    if info.function is not None:
                        session.enter(info, get_frame(1))
                        start(code, offset, get_frame(1))
                        return None if info.starts_test else DISABLE
                session.enter(info, get_frame(1))
                if info.starts_test or (info.starts_work and not scheduler.has_seen_test):
                    return None
                return None if info.is_module or info.is_reading_function else DISABLE
            except Exception as error:
                return fail(error)

        def module_end(code: CodeType, offset: int, value: object) -> object:
            try:
                session.leave_module(code_infos[id(code)], get_frame(1))
                return None
            except Exception as error:
                return fail(error)

        def instruction(code: CodeType, offset: int, frame: FrameType | None = None) -> object:
            try:
                owner = code_infos[id(code)].read_sites.get(offset)
                if owner is None:
                    return DISABLE
                session.reads.site_reached([owner], frame or get_frame(1))
                return None
            except Exception as error:
                return fail(error)

        def new_line(code: CodeType, line: int) -> object:
            try:
                function = functions[id(code)]
                if code_infos[id(code)].read_sites:
                    # Disabling a line drops this one event of its first instruction.
                    instruction(code, get_frame(1).f_lasti, get_frame(1))
                if function.sampler.full_samples > 1 or not function.pending:
                    frame = get_frame(1)
                    function.sampler.alert()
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
                        name = session.classes.name(cls)
                        if name.ancestors:
                            session.classes.note_instance(name)
                if type(callee) is FunctionType:
                    function = functions.get(id(callee.__code__))
                    if function is not None:
                        function.sampler.alert()
                        function.sampler.alert_callees()
                        if id(code) in functions:
                            functions[id(code)].sampler.callees[function.sampler] = None
                return DISABLE
            except Exception as error:
                return fail(error)

        def start(code: CodeType, offset: int, frame: FrameType | None = None) -> object:
            try:
                function = functions[id(code)]
                sampler = function.sampler
                if sampler.budget <= 0:
                    if sampler.skip > 1:
                        sampler.skip -= 1
                        return None
                    return self._start_without_budget(sampler)
                frame = frame or get_frame(1)
                found = frame.f_locals
                key = function.key_of(found)
                if sampler.wants_call(key):
                    function.pending[id(frame)] = recorder.begin(function, frame, found, key)
                elif not function.takes_arguments and scheduler.has_seen_test:
                    if sampler.calls.get(key) == SETTLED:
                        sampler.sample_results_only()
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
                sampler, key = function.sampler, (offset, id(type(value)))
                state = sampler.results.get(key)
                if state == CONSTANT and not function.pending:
                    return DISABLE if sampler.is_worth_disabling() else None
                if not sampler.samples_starts:
                    sampler.spend()
                if state != SETTLED and sampler.wants_result(key):
                    recorder.returned(function, None, get_frame(1), value, offset)
                    return None
                return None if sampler.budget > 0 else self._disable_site(function)
            except Exception as error:
                return fail(error)

        def yielded(code: CodeType, offset: int, value: object) -> object:
            try:
                function = functions[id(code)]
                sampler = function.sampler
                if function.pending or sampler.results.get((offset, id(type(value)))) != SETTLED:
                    frame = get_frame(1)
                    call = function.pending.get(id(frame))
                    recorder.yielded(function, call, frame, value, offset)
                else:
                    sampler.spend()
                return None if sampler.budget > 0 else self._disable_site(function)
            except Exception as error:
                return fail(error)

        def resumed(code: CodeType, offset: int) -> object:
            try:
                function, frame = functions[id(code)], get_frame(1)
                call = function.pending.get(id(frame))
                if call is not None and is_plain_yield(code, offset - 2):
                    recorder.resumed(function, call, frame, sent_value(call.generator, frame))
                return None if function.sampler.budget > 0 else self._disable_site(function)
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
        register(self._discovery_tool, events.PY_START, first_start)
        register(self._discovery_tool, events.PY_RETURN, module_end)
        register(self._discovery_tool, events.INSTRUCTION, instruction)
        register(self._discovery_tool, events.LINE, new_line)
        register(self._discovery_tool, events.CALL, new_call_site)
        register(self._recording_tool, events.PY_START, start)
        register(self._recording_tool, events.PY_RETURN, returned)
        register(self._recording_tool, events.PY_YIELD, yielded)
        register(self._recording_tool, events.PY_RESUME, resumed)
        register(self._recording_tool, events.PY_UNWIND, unwound)

    def _start_without_budget(self, sampler: Sampler) -> object:
        scheduler = self._session.scheduler
        if sampler.skip:
            # Its back-off is over. So rarely called functions also wake those that are disabled.
            sampler.wake()
            scheduler.tick()
            return None
        sampler.sleep()
        if not scheduler.has_seen_test:
            if sampler.backoffs == MAX_BACKOFFS - 1:
                self._tick_sources = [sampler, *self._tick_sources][:TICK_SOURCES]
            if sampler.backoffs < MAX_BACKOFFS or sampler in self._tick_sources:
                sampler.back_off()
                return None
        sampler.note_disabled()
        return DISABLE

    def _disable_site(self, function: Function) -> object:
        sampler = function.sampler
        if function.pending:
            sampler.spend()
            if sampler.budget > -MAX_OVERRUN:
                return None
            self._session.recorder.abandon(function)
        sampler.sleep()
        sampler.note_disabled()
        return DISABLE
