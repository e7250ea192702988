"""Turns the events of a call into facts. Both backends drive it."""

from __future__ import annotations

import sys

from .bytecode import NEVER, RETURN_CONST
from .functions import Call
from .keys import MAX_VARIADICS
from .portable.constants import ASYNC_GENERATOR, MUTABLE
from .portable.private import quote
from .portable.unpatched import TYPE_CHECKING, use_real_builtins
from .sends import async_yield, find_generator
from .variables import NOT_A_METHOD

if TYPE_CHECKING:
    from collections.abc import Hashable, Mapping, Sequence
    from types import FrameType
    from typing import Any

    from .functions import Function
    from .sampling import Sampler
    from .session import Session

use_real_builtins(globals())

# Up to this many different calls of a function are kept; after that, only those with a new class.
VERBATIM_ROWS = 16
VERBATIM_ROWS_IF_UNANNOTATED = 3
MAX_LOCALS_SAMPLES = 6
MAX_YIELDS = 16
MAX_FIRST_CALLS = 16
MAX_REMEMBERED_SAMPLES = 32
NO_LOCALS: Mapping[str, Any] = {}
HAS_LIVE_LOCALS = sys.version_info >= (3, 13)
UNFINISHED = '"unfinished"'
RAISED = '"raised"'
COPIES_LOCALS = sys.version_info[:2] == (3, 12)


class Recorder:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._values = session.values
        self._variables = session.variables
        self._witness = session.witness
        self._scheduler = session.scheduler
        self._journal = session.journal

    def begin(
        self, function: Function, frame: FrameType, found: Mapping[str, Any], key: Hashable
    ) -> Call:
        """Begins a full sample of a call that starts."""
        call = self._arguments(function, found, key, -1)
        if function.uses_sent_values:
            call.generator = find_generator(frame)
        sampler, caller = function.sampler, self._caller_of(frame)
        if caller is not None:
            caller.callees[sampler] = None
        if len(function.first_calls) < MAX_FIRST_CALLS:
            function.first_calls.setdefault(key, call)
        is_first = sampler.full_samples == 1
        if is_first and function.takes_arguments and not function.is_rarely_annotated:
            # In case the process dies in this call. Readers drop it once any call has ended.
            self._add(function, self._body(function, call, '"entered"'), frame)
        self._journal.flush()
        return call

    def returned(
        self, function: Function, call: Call | None, frame: FrameType, value: object, site: int
    ) -> None:
        """Ends a full sample or, without one, takes it from what the frame still holds."""
        sampler, key = function.sampler, (site, id(type(value)))
        line, is_new_site = function.return_lines.get(site), False
        if line is None:
            line = frame.f_lineno or 0
            is_new_site = line not in function.return_lines.values()
            function.return_lines[site] = line
        found = frame.f_locals if HAS_LIVE_LOCALS else self._locals(function, frame)
        if call is None:
            call = self._arguments(function, found, None, site)
        elif call.has_contents:
            self._describe_mutations(function, call, found, site)
        text = self._values.plain.get(key[1]) or self._values.describe(value)
        has_attributes = function.members is not NOT_A_METHOD
        is_new = has_attributes and self._variables.record_attributes(function, frame, found, site)
        if function.source is not None:
            same = None
            if value is not None and type(value) is not bool:
                same = call.ids.get(id(value))
            if same is not None and function.rebindings.get(same, NEVER) <= site:
                # The argument may be dead by now, and its id in use again.
                same = same if call.arguments[same] == text else None
            outcome = f"[{text},{line or 'null'},{quote(same) if same else 'null'}]"
            if function.slots["->"].learn(text) or is_new_site:
                is_new = True
                self._note_user(function, text)
                self._alert_caller(function, frame)
            is_new = self._finish(function, call, outcome, frame, is_new)
            is_early = sampler.full_samples <= 2 or (
                is_new and function.locals_samples < MAX_LOCALS_SAMPLES
            )
            if (is_new_site or is_early) and not function.is_rarely_annotated:
                function.locals_samples += 1
                self._variables.record_locals(function, frame, found)
        if COPIES_LOCALS:
            self._release(function, found)
        is_constant = function.code.co_code[site] == RETURN_CONST
        sampler.note_result(key, text[0] == "[", is_constant)
        if call.key is not None:
            has_attributes = function.members is not NOT_A_METHOD
            sampler.note_call(call.key, is_new, not (has_attributes or call.has_contents))
        if is_new:
            sampler.reward()
        self._journal.flush()

    def raised(self, function: Function, call: Call, frame: FrameType, is_closed: bool) -> None:
        if not is_closed:
            function.sampler.retry(call.key)
        self._finish(function, call, UNFINISHED if is_closed else RAISED, frame, False)
        self._journal.flush()

    def yielded(
        self, function: Function, call: Call | None, frame: FrameType, value: object, site: int
    ) -> None:
        if function.code.co_flags & ASYNC_GENERATOR:
            unwrapped = async_yield(value)
            if not unwrapped:
                return
            value = unwrapped[0]
        sampler, key = function.sampler, (site, id(type(value)))
        sampler.spend()
        is_first_in_call = call is not None and key not in call.yields
        if not (sampler.wants_result(key) or is_first_in_call or self._scheduler.every_call):
            return
        text = self._values.describe(value)
        if text[0] != "[":
            sampler.note_result(key, has_contents=False)
        is_new = function.slots["yield"].learn(text)
        if call is None:
            if not is_new:
                return
            found = self._locals(function, frame)
            call = self._arguments(function, found, None, site)
            self._release(function, found)
        if is_new or len(call.yields) < MAX_YIELDS:
            call.yields[key if is_first_in_call else text] = text
        # A generator may be dropped without any further event, so a new class is written now.
        if is_new or (is_first_in_call and self._add_arguments(function, call, "")):
            self._finish(function, call, UNFINISHED, frame, True)
            sampler.reward()
        self._journal.flush()

    def resumed(self, function: Function, call: Call, frame: FrameType, sent: list[object]) -> None:
        for value in sent:
            text = self._values.describe(value)
            if function.slots["send"].learn(text):
                call.sends.add(text)
                self._finish(function, call, UNFINISHED, frame, True)
            elif len(call.sends) < MAX_YIELDS:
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
            if self._add_arguments(function, call, ""):
                self._finish(function, call, UNFINISHED, None, True)
        self._journal.flush()

    def _caller_of(self, frame: FrameType) -> Sampler | None:
        caller = frame.f_back
        info = caller and self._session.code_infos.get(id(caller.f_code))
        return info.function.sampler if info and info.function else None

    def _alert_caller(self, function: Function, frame: FrameType) -> None:
        """A new result may be returned again, or handed to the next function."""
        caller = self._caller_of(frame) if function.sampler.full_samples > 1 else None
        if caller is not None:
            caller.alert()
            caller.alert_callees()

    def _note_user(self, function: Function, text: str) -> None:
        if text[0] == '"' and not text.startswith('"builtins:'):
            self._scheduler.add_user(text, function.sampler)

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
                text = values.plain.get(id(type(value)))
                if text is None:
                    text = values.describe(value)
                    call.has_contents |= text[0] == "[" and name != function.receiver
                arguments[name] = text
                ids.setdefault(id(value), name)
        star, double_star = function.star, function.double_star
        if star is not None and site < rebindings.get(star, NEVER):
            self._add_variadic(call, star, found[star][:MAX_VARIADICS])
        if double_star is not None and site < 0:  # later, the body may have changed the dict
            self._add_variadic(call, double_star, list(found[double_star].values()))
        return call

    def _add_variadic(self, call: Call, name: str, items: Sequence[object]) -> None:
        text = call.arguments[name] = self._values.distinct(items, 0)[1:-1] if items else ""
        call.has_contents |= "[" in text

    def _describe_mutations(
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

    def _add_arguments(self, function: Function, call: Call, prefix: str) -> bool:
        slots, is_new = function.slots, False
        for name, text in call.arguments.items():
            if not text or name == function.receiver:
                continue
            slot = slots[prefix + name]
            if text not in slot and slot.learn(text):
                is_new = True
                self._note_user(function, text)
        return is_new

    def _finish(
        self, function: Function, call: Call, outcome: str, frame: FrameType | None, is_new: bool
    ) -> bool:
        if function.source is None:
            return False
        if not function.is_generator:
            sample = (*call.arguments, *call.arguments.values(), outcome)
            if sample in function.samples:
                return is_new
            if len(function.samples) < MAX_REMEMBERED_SAMPLES:
                function.samples.add(sample)
        is_new |= self._add_arguments(function, call, "!" if outcome is RAISED else "")
        has_room = len(function.rows) < (
            VERBATIM_ROWS_IF_UNANNOTATED if function.is_rarely_annotated else VERBATIM_ROWS
        )
        if is_new or has_room:
            body = self._body(function, call, outcome)
            if body not in function.rows:
                if has_room:
                    function.rows.add(body)
                self._add(function, body, frame)
        return is_new

    def _body(self, function: Function, call: Call, outcome: str) -> str:
        keys = function.json_keys
        arguments = ",".join([f"{keys[name]}{text}]" for name, text in call.arguments.items()])
        if not function.is_generator:
            return f"{function.prefix},{{{arguments}}},{outcome}]"
        yields = ",".join(sorted(set(list(call.yields.values()))))
        sends = ",".join(sorted(call.sends))
        return f"{function.prefix},{{{arguments}}},{outcome},[{yields}],[{sends}]]"

    def _add(self, function: Function, body: str, frame: FrameType | None) -> None:
        source = function.source
        assert source is not None
        source.save(self._journal)
        if function.first_test_file < 0:
            function.first_test_file = self._scheduler.test_files
        self._journal.add("call", source.path, body, self._witness.of(frame))
        if self._session.on_call is not None:
            self._session.on_call(source.filename, function.code, body)
