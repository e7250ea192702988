"""Turns the events of a call into facts. Both backends drive it."""

from __future__ import annotations

import sys
from _json import encode_basestring_ascii as quote
from gc import get_referents

from .bytecode import ASYNC_GENERATOR, NEVER, RETURN_CONST
from .functions import Call
from .introspect import qualname_of
from .portable.pristine import TYPE_CHECKING, use_real_builtins
from .sampling import CONSTANT, FOR_EVER, LATE_START, MOST_VARIADICS, SETTLED, is_due

if TYPE_CHECKING:
    from collections.abc import Hashable, Mapping
    from types import FrameType
    from typing import Any

    from .functions import Function
    from .session import Session

use_real_builtins(globals())

# Up to this many different calls of a function are kept; after that, only those with news.
FREE_ROWS = 16
FREE_MINOR_ROWS = 3
LOOKS_AT_LOCALS = 6
RETRIED_FAILURES = 64
MOST_YIELDS = 16
NO_LOCALS: Mapping[str, Any] = {}
HAS_LIVE_LOCALS = sys.version_info >= (3, 13)
UNFINISHED = '"unfinished"'
RAISED = '"raised"'
WRAPPED_YIELD = "async_generator_wrapped_value"
COPIES_LOCALS = sys.version_info[:2] == (3, 12)
MUTABLE = ('["builtins:list"', '["builtins:dict"', '["builtins:set"', '["collections:', '["record"')


class Recorder:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._values = session.values
        self._variables = session.variables
        self._witness = session.witness
        self._clock = session.clock
        self._journal = session.journal
        self.every_call = session.settings.every_call

    def begin(
        self, function: Function, frame: FrameType, found: Mapping[str, Any], key: Hashable
    ) -> Call:
        """Begins a look at a call that starts."""
        call = self._arguments(function, found, key, -1)
        function.credit = FOR_EVER if self.every_call else function.credit - 1
        function.looks += 1
        caller = self._caller_of(frame)
        if caller is not None:
            caller.callees[function] = None
        if function.callees and function.visits.get(key) in (1, LATE_START):
            self._clock.alert_callees(function)  # these classes are new, and may be passed on
        if function.looks == 1 and function.takes_arguments and not function.is_minor:
            # In case the process dies in this call. Readers drop it once any call has ended.
            self._add(function, self._body(function, call, '"entered"'), frame)
        self._journal.flush()
        return call

    def returned(
        self, function: Function, call: Call | None, frame: FrameType, value: object, site: int
    ) -> None:
        """Ends a look or, without one, makes up for it from what the frame still holds."""
        key = (site, id(type(value)))
        line = frame.f_lineno
        is_new_site = function.slots["@"].is_news(str(line))
        found = self._locals(function, frame)
        if call is None:
            call = self._arguments(function, found, None, site)
        else:
            self._add_gains(function, call, found, site)
        text = self._values.describe(value)
        is_new = self._variables.record_attributes(function, frame, found, site)
        if function.source is not None:
            same = None
            if value is not None and type(value) is not bool:
                same = call.ids.get(id(value))
            if same is not None and function.rebindings.get(same, NEVER) <= site:
                # The argument may be dead by now, and its id in use again.
                same = same if call.arguments[same] == text else None
            outcome = f"[{text},{line or 'null'},{quote(same) if same else 'null'}]"
            if function.slots["->"].is_news(text) or is_new_site:
                is_new = True
                self._alert_caller(function, frame)
            is_new = self._finish(function, call, outcome, frame, is_new)
            is_early = function.looks <= 2 or is_new and function.looks_at_locals < LOOKS_AT_LOCALS
            if (is_new_site or is_early) and not function.is_minor:
                function.looks_at_locals += 1
                self._variables.record_locals(function, frame, found)
        self._release(function, found)
        if function.code.co_code[site] == RETURN_CONST:
            function.results[key] = CONSTANT
        else:
            function.results[key] = SETTLED if text[0] != "[" else function.results.get(key) or 1
        if call.key is not None:
            self._plan_next_look(function, call, is_new)
        if is_new:
            self._clock.reward(function)
        self._journal.flush()

    def raised(self, function: Function, call: Call, frame: FrameType, is_closed: bool) -> None:
        if not is_closed and function.failures < RETRIED_FAILURES:
            # Only a call that succeeds is evidence, so these classes count as unseen.
            function.failures += 1
            function.visits.pop(call.key, None)
            function.credit += 1
        self._finish(function, call, UNFINISHED if is_closed else RAISED, frame, False)
        self._journal.flush()

    def yielded(
        self, function: Function, call: Call | None, frame: FrameType, value: object, site: int
    ) -> None:
        if function.code.co_flags & ASYNC_GENERATOR:
            if qualname_of(type(value)) != WRAPPED_YIELD:
                return  # an await
            (value,) = get_referents(value)
        function.credit -= 1
        key = (site, id(type(value)))
        is_first_in_call = call is not None and key not in call.yields
        if not (is_due(function.results, key) or is_first_in_call or self.every_call):
            return
        text = self._values.describe(value)
        if text[0] != "[":
            function.results[key] = SETTLED
        is_new = function.slots["yield"].is_news(text)
        if call is None:
            if not is_new:
                return
            found = self._locals(function, frame)
            call = self._arguments(function, found, None, site)
            self._release(function, found)
        if is_new or len(call.yields) < MOST_YIELDS:
            call.yields[key if is_first_in_call else text] = text
        # A generator may be dropped without any further event, so news cannot wait for its end.
        if is_new or (is_first_in_call and self._has_news(function, call, "")):
            self._finish(function, call, UNFINISHED, frame, True)
            self._clock.reward(function)
        self._journal.flush()

    def resumed(self, function: Function, call: Call, frame: FrameType, sent: list[object]) -> None:
        for value in sent:
            text = self._values.describe(value)
            if function.slots["send"].is_news(text):
                call.sends.add(text)
                self._finish(function, call, UNFINISHED, frame, True)
            elif len(call.sends) < MOST_YIELDS:
                call.sends.add(text)
        self._journal.flush()

    def reached(self, function: Function, frame: FrameType, site: int) -> None:
        """A line runs for the first time, perhaps because of an argument that was never seen."""
        found = self._locals(function, frame)
        call = self._arguments(function, found, None, site)
        self._release(function, found)
        function.pending[id(frame)] = call

    def abandon(self, function: Function) -> None:
        """Stops waiting for calls that take too long to end, and keeps what they were given."""
        calls = list(function.pending.values())
        function.pending.clear()
        for call in calls:
            if self._has_news(function, call, ""):
                self._finish(function, call, UNFINISHED, None, True)
        self._journal.flush()

    def _caller_of(self, frame: FrameType) -> Function | None:
        caller = frame.f_back
        role = caller and self._session.roles.get(id(caller.f_code))
        return role.function if role else None

    def _alert_caller(self, function: Function, frame: FrameType) -> None:
        """A new result may be returned again, or handed to the next function."""
        caller = self._caller_of(frame) if function.looks > 1 else None
        if caller is not None:
            self._clock.alert(caller)
            self._clock.alert_callees(caller)

    def _locals(self, function: Function, frame: FrameType) -> Mapping[str, Any]:
        return frame.f_locals if HAS_LIVE_LOCALS or not function.reads_locals else NO_LOCALS

    def _release(self, function: Function, found: Mapping[str, Any]) -> None:
        """On 3.12 `f_locals` is a copy that the frame keeps, and with it every value."""
        if COPIES_LOCALS and found is not NO_LOCALS:
            found.clear()  # type: ignore[attr-defined]

    def _arguments(
        self, function: Function, found: Mapping[str, Any], key: Hashable, site: int
    ) -> Call:
        """Describes the arguments that still hold their entry values at this offset."""
        call = Call(key)
        if found is NO_LOCALS:
            return call
        values, rebindings = self._values, function.rebindings
        arguments, ids = call.arguments, call.ids
        for name in function.names:
            if name not in rebindings or site < rebindings[name]:
                value = found[name]
                arguments[name] = values.plain.get(id(type(value))) or values.describe(value)
                ids.setdefault(id(value), name)
        star, double_star = function.star, function.double_star
        if star is not None and site < rebindings.get(star, NEVER):
            extra = found[star][:MOST_VARIADICS]
            arguments[star] = values.distinct(extra, 0)[1:-1] if extra else ""
        if double_star is not None and site < 0:  # later, the body may have changed the dict
            extra = list(found[double_star].values())
            arguments[double_star] = values.distinct(extra, 0)[1:-1] if extra else ""
        return call

    def _add_gains(
        self, function: Function, call: Call, found: Mapping[str, Any], site: int
    ) -> None:
        if found is NO_LOCALS:
            return
        for name, before in call.arguments.items():
            if before.startswith(MUTABLE) and name in function.names:
                value = found.get(name)
                if call.ids.get(id(value)) == name and site < function.rebindings.get(name, NEVER):
                    after = self._values.describe(value)
                    if after != before:
                        call.arguments[name] = f'["grown",{before},{after}]'

    def _has_news(self, function: Function, call: Call, mark: str) -> bool:
        slots, is_new = function.slots, False
        for name, text in call.arguments.items():
            slot = slots[mark + name]
            if text and text not in slot.texts and name != function.receiver and slot.is_news(text):
                is_new = True
                if text[0] == '"' and not text.startswith('"builtins:'):
                    self._clock.note_taker(text, function)
        return is_new

    def _plan_next_look(self, function: Function, call: Call, is_new: bool) -> None:
        if is_new and function.visits.get(call.key, 0) > 2:
            function.visits[call.key] = 1
        if not self._variables.has_attributes(function):
            for name, text in call.arguments.items():
                if "[" in text and name != function.receiver:
                    return
            function.visits[call.key] = SETTLED

    def _finish(
        self, function: Function, call: Call, outcome: str, frame: FrameType | None, is_new: bool
    ) -> bool:
        if function.source is None:
            return False
        is_new |= self._has_news(function, call, "!" if outcome is RAISED else "")
        is_free = len(function.rows) < (FREE_MINOR_ROWS if function.is_minor else FREE_ROWS)
        if is_new or is_free:
            body = self._body(function, call, outcome)
            if body not in function.rows:
                if is_free:
                    function.rows.add(body)
                self._add(function, body, frame)
        return is_new

    def _body(self, function: Function, call: Call, outcome: str) -> str:
        keys = function.keys
        arguments = ",".join([f"{keys[name]}{text}]" for name, text in call.arguments.items()])
        if not function.is_generator:
            return f"{function.prefix},{{{arguments}}},{outcome}]"
        yields = ",".join(sorted(set(call.yields.values())))
        sends = ",".join(sorted(call.sends))
        return f"{function.prefix},{{{arguments}}},{outcome},[{yields}],[{sends}]]"

    def _add(self, function: Function, body: str, frame: FrameType | None) -> None:
        source, witness = function.source, self._witness
        assert source is not None
        source.save(self._journal)
        self._journal.add("call", source.path, body, witness.test(), witness.caller(frame))
        if self._session.on_call is not None:
            self._session.on_call(source.filename, function.code, body)
