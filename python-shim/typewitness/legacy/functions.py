"""One recorded function: which of its calls are sampled, and the facts that they give."""

from ..portable.constants import ASYNC_GENERATOR, GENERATOR, MUTABLE, VARARGS, VARKEYWORDS
from ..portable.private import quote
from ..portable.unpatched import TYPE_CHECKING, use_real_builtins
from .classes import class_of, instance_dict, mro_of, namespace_of

if TYPE_CHECKING:
    from types import CodeType, FrameType  # noqa: F401

    from ..portable.files import SourceFile  # noqa: F401
    from .session import Session  # noqa: F401

use_real_builtins(globals())

INITIAL_BUDGET = 32
TEST_BUDGET = 3
MAX_SKIPPED_CALLS = 500
# Up to this many different calls of a function are kept; after that, only those with a new class.
VERBATIM_ROWS = 24
MAX_KEYS = 1024
MAX_YIELDS = 16
YIELDS = GENERATOR | ASYNC_GENERATOR


class Call(object):
    """A call that is being sampled. It holds descriptions and ids, never values."""

    def __init__(self):
        # type: () -> None
        self.arguments = {}  # type: dict[str, str]
        self.ids = {}  # type: dict[str, int]
        self.yields = set()  # type: set[str]


class Function(object):
    def __init__(self, code, source, session):
        # type: (CodeType, SourceFile, Session) -> None
        self.code = code
        self._source = source
        self._session = session
        count = code.co_argcount + getattr(code, "co_kwonlyargcount", 0)
        # Python 2 calls a tuple parameter `.0`, and so is a generator expression's iterator.
        self._names = [name for name in code.co_varnames[:count] if name[0] != "."]
        rest = list(code.co_varnames[count:])
        self._star = rest.pop(0) if code.co_flags & VARARGS else None
        self._double_star = rest.pop(0) if code.co_flags & VARKEYWORDS else None
        self._test = -1
        self.reset()

    def reset(self):
        # type: () -> None
        self._budget = INITIAL_BUDGET
        self._skip = self._backoffs = 0
        self._keys = set()  # type: set[tuple[int, ...]]
        self._rows = set()  # type: set[str]
        self._class_names = set()  # type: set[tuple[str, str]]

    def wants(self, frame):
        # type: (FrameType) -> bool
        """A few calls in each test, any with new outer classes, and the rest ever more rarely."""
        if self._test != self._session.tests_begun:
            self._test = self._session.tests_begun
            self._budget = max(self._budget, TEST_BUDGET)
            self._session.called.add(self)
        found = frame.f_locals
        classes = tuple([id(class_of(found.get(name))) for name in self._names])
        if classes not in self._keys and len(self._keys) < MAX_KEYS:
            self._keys.add(classes)
        elif self._budget > 0:
            self._budget -= 1
        elif self._skip > 0:
            self._skip -= 1
            return self._session.settings.every_call
        else:
            self._backoffs += 1
            self._skip = min(self._backoffs, MAX_SKIPPED_CALLS) + self._backoffs % 7
        return True

    def called_entry(self):
        # type: () -> tuple[SourceFile, str]
        return self._source, "[%d,%s,null]" % (self.code.co_firstlineno, quote(self.code.co_name))

    def begin(self, frame):
        # type: (FrameType) -> Call
        call, found, values = Call(), frame.f_locals, self._session.values
        for name in self._names:
            if name in found:
                call.arguments[name] = values.describe(found[name])
                call.ids[name] = id(found[name])
        if self._star in found:
            call.arguments[self._star] = values.distinct(found[self._star][:200])
        if self._double_star in found:
            call.arguments[self._double_star] = values.distinct(found[self._double_star].values())
        if not self._rows and call.arguments:
            self.finish(call, '"entered"', frame)  # in case the process dies in this call
        return call

    def yielded(self, call, value, frame):
        # type: (Call, object, FrameType) -> None
        text = self._session.values.describe(value)
        if text not in call.yields:
            if len(call.yields) < MAX_YIELDS or self._add_to_slot("yield", text):
                call.yields.add(text)
                # A generator may be dropped without any further event.
                self.finish(call, '"unfinished"', frame)

    def returned(self, call, value, frame):
        # type: (Call, object, FrameType) -> None
        describe, found = self._session.values.describe, frame.f_locals
        text, same = describe(value), "null"
        for name in reversed(self._names):
            before = call.arguments.get(name, "")
            if name not in found or id(found[name]) != call.ids.get(name):
                continue
            if found[name] is value and value is not None and type(value) is not bool:
                same = quote(name)
            after = describe(found[name]) if before.startswith(MUTABLE) else before
            if after != before:
                call.arguments[name] = '["grown",%s,%s]' % (before, after)
        if self._names[:1] == ["self"] and "self" in found:
            self._record_attributes(found["self"], frame)
        self.finish(call, "[%s,%d,%s]" % (text, frame.f_lineno, same), frame)

    def finish(self, call, outcome, frame):
        # type: (Call, str, FrameType) -> None
        code, session = self.code, self._session
        mark = outcome if outcome in ('"raised"', '"entered"') else ""
        slots = [(mark + name, text) for name, text in sorted(call.arguments.items())]
        slots += [("->", outcome), ("yields", ",".join(call.yields))]
        is_new = any([self._add_to_slot(name, text) for name, text in slots])
        if is_new:
            self._budget = INITIAL_BUDGET
        given = ["%s:[%s]" % (quote(name), text) for name, text in sorted(call.arguments.items())]
        body = '["%s",%d,%s,{%s},%s%s]' % (
            self._source.digest,
            code.co_firstlineno,
            quote(code.co_name),
            ",".join(given),
            outcome,
            ",[%s],[]" % ",".join(sorted(call.yields)) if code.co_flags & YIELDS else "",
        )
        if body not in self._rows and (is_new or len(self._rows) < VERBATIM_ROWS):
            self._rows.add(body)
            session.add_call(self._source, code, body, frame)
        session.journal.flush()

    def _add_to_slot(self, slot, text):
        # type: (str, str) -> bool
        """True if the description names a class, or has an outer class, that is new there."""
        names, before = text.split('"')[1::2], len(self._class_names)
        self._class_names.update((slot, name) for name in names + ["[" + "".join(names[:1])])
        return len(self._class_names) > before

    def _record_attributes(self, receiver, frame):
        # type: (object, FrameType) -> None
        """The attributes that a method mentions, recorded for the class that has the method."""
        session, attributes = self._session, instance_dict(receiver)
        for owner in mro_of(class_of(receiver)):
            method = namespace_of(owner).get(self.code.co_name)
            if type(method) is type(class_of) and method.__code__ is self.code:
                for name in self.code.co_names:
                    text = session.values.describe(attributes[name]) if name in attributes else ""
                    if text and self._add_to_slot("." + name, text):
                        body = "[%s,%s]" % (quote(name), text)
                        subject = session.classes.id_of(owner)
                        session.journal.add("attribute", subject, body, session.witness.of(frame))
