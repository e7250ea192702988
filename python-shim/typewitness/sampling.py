"""Decides which calls are looked at. It counts calls and tests, and never reads a clock.

There are three levels of attention. A *look* describes a whole call, contents and all. A *glance*
reads only the outer classes of the arguments, or of the result, and leads to a look if they are
new. A function that has used up its *credit* of glances without showing anything new is asleep:
it gets neither until something wakes it: a new test, a new line or call site, or news in a function
that it takes values from.
"""

from __future__ import annotations

from _operator import itemgetter

from .portable.pristine import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from collections.abc import Callable, Hashable, Mapping
    from typing import Any

    from .functions import Function

    Glance = Callable[[Mapping[str, Any]], Hashable]

use_real_builtins(globals())

FIRST_CREDIT = 32
WAKE_CREDIT = 2
ALERT_CREDIT = 12
MOST_VARIETY = 64
MOST_VARIADICS = 200
# A function is woken at every test at first, and more rarely the longer that proves useless.
WAKES_PER_STEP = 4
LONGEST_NAP = 64
LONGEST_SKIP = 2000
FOR_EVER = 1 << 29

SETTLED = -1
"""In place of a count of visits: these classes have no contents, so one look was enough."""
CONSTANT = -2
"""Likewise, of a return site that can give nothing else."""
LOOKS = frozenset((0, 1, 2, 4, 7, 11, 16, 24, 36, 54, 80, 120, 180, 270, 400))
"""The visits to a known combination of outer classes at which its contents are looked at."""
LOOK_PERIOD = 512
MOST_COMBINATIONS = 1024
# Past the first few combinations, each new one skips the early looks: the others had those.
FEW_COMBINATIONS = 6
LATE_START = 8


def is_due(visits: dict[Hashable, int], key: Hashable) -> bool:
    count = visits.get(key, 0)
    if count < 0:
        return False
    if not count and len(visits) >= MOST_COMBINATIONS:
        visits.clear()
    visits[key] = count + 1 if count or len(visits) < FEW_COMBINATIONS else LATE_START
    return count in LOOKS or not count % LOOK_PERIOD


def glance_at(names: tuple[str, ...], star: str | None, double_star: str | None) -> Glance:
    """A function from a frame's locals to the outer classes of its arguments. Unrolled for speed."""
    if star is None and double_star is None:
        if len(names) == 1:
            (a,) = names
            return lambda found: id(type(found[a]))
        if len(names) == 2:
            a, b = names
            return lambda found: (id(type(found[a])), id(type(found[b])))
        if len(names) == 3:
            a, b, c = names
            return lambda found: (id(type(found[a])), id(type(found[b])), id(type(found[c])))
        if not names:
            return lambda found: 0
        pick = itemgetter(*names)
        return lambda found: tuple(map(id, map(type, pick(found))))
    named = glance_at(names, None, None)

    def with_variadics(found: Mapping[str, Any]) -> Hashable:
        extra = found[star][:MOST_VARIADICS] if star else ()
        keywords = found[double_star].values() if double_star else ()
        return (
            named(found),
            frozenset(map(id, map(type, extra))) if extra else None,
            frozenset(map(id, map(type, keywords))) if keywords else None,
        )

    return with_variadics


class Clock:
    """Ticks when a test starts or, in a program without tests, when it starts other new work."""

    def __init__(self, rearm: Callable[[Function], None]) -> None:
        self.has_seen_test = False
        self._now = 0
        self._rearm = rearm
        self._takers: dict[str, dict[Function, None]] = {}
        self._alarms: dict[int, list[Function]] = {}

    def tick(self) -> None:
        self._now += 1
        for function in self._alarms.pop(self._now, ()):
            function.has_alarm = False
            function.idle_wakes += 1
            if self.has_seen_test:
                function.naps //= 4
            self.wake(function)

    def wake(self, function: Function) -> None:
        if function.credit < WAKE_CREDIT + function.variety:
            function.credit = WAKE_CREDIT + function.variety
        function.skip = 0
        if function.is_muted:
            function.is_muted = False
            self._rearm(function)

    def alert(self, function: Function) -> None:
        """Something new is on its way to a function, or may be."""
        function.credit = max(function.credit, ALERT_CREDIT + 4 * function.variety)
        function.idle_wakes //= 2
        self.wake(function)

    def alert_callees(self, function: Function) -> None:
        for callee in list(function.callees):
            self.alert(callee)

    def note_taker(self, quoted_class: str, function: Function) -> None:
        self._takers.setdefault(quoted_class, {})[function] = None

    def alert_takers(self, quoted_class: str) -> None:
        """A new subclass is likely to go where its base has gone."""
        for function in list(self._takers.get(quoted_class, ())):
            self.alert(function)

    def set_alarm(self, function: Function) -> None:
        if not function.has_alarm:
            function.has_alarm = True
            nap = min(1 + function.idle_wakes // (WAKES_PER_STEP + function.variety), LONGEST_NAP)
            self._alarms.setdefault(self._now + nap, []).append(function)

    def calls_to_skip(self, function: Function) -> int:
        """The length of a nap that is counted in calls. Uneven, so as not to match a loop's beat."""
        function.naps += 1
        return min(function.naps * function.naps, LONGEST_SKIP) + function.naps % 7

    def reward(self, function: Function) -> None:
        """A function that showed something new gets more patience, the more varied it has been."""
        kinds = len(function.visits) + len(function.results)
        function.variety = min(max(kinds - 2, 0), MOST_VARIETY)
        function.idle_wakes = 0
        function.credit = max(function.credit, FIRST_CREDIT + 12 * function.variety)
        self.wake(function)
