"""Decides which calls are recorded. It counts calls and tests, and never reads a clock.

A *shallow sample* reads only the outer classes of the arguments, or of the result. A *full sample*
describes the whole call, contents included: it is taken when those classes are new, and then at
growing intervals. Each sample spends one unit of the function's budget, and finding a new class
refills it. With none left the function sleeps, unsampled, until a test starts, a new line or call
site runs, a related function shows a new class, or enough calls have passed.

So a class that is rare, comes late and takes no new path through the code can be missed.
"""

from __future__ import annotations

from .portable.unpatched import TYPE_CHECKING, use_real_builtins

if TYPE_CHECKING:
    from collections.abc import Callable, Hashable, Iterable
    from types import CodeType

use_real_builtins(globals())

INITIAL_BUDGET = 32
WAKE_BUDGET = 2
ALERT_BUDGET = 6
MAX_VARIETY = 64
# A varied function's extra budget shrinks with each so many samples that it has had.
SAMPLES_PER_STEP = 2500
MAX_RETRIES = 64
# A function is woken at every tick at first, and more rarely the longer that finds nothing.
PATIENCE = 4
MAX_SLEEP_TICKS = 512
MAX_SKIPPED_CALLS = 2000
# Samples beyond the budget that are spent on waiting for a call to end.
MAX_OVERRUN = 300
EVENTS_PER_ENABLING = 8

SETTLED = -1
"""In place of a count: these classes have no contents, so one full sample was enough."""
CONSTANT = -2
"""Likewise, of a return site that can give nothing else."""
UNSAMPLED = None
"""In place of a key: there were calls that were not sampled."""
# The shallow samples between one full sample of a key and the next, while those find nothing.
GAPS = (0, 0, 2, 7, 20, 60, 180, 511)
MAX_KEYS = 1024
# Past the first few keys, each new one starts further along.
FEW_KEYS = 6
LATE_KEY_GAP = 2


def _start_gap(counts: dict[Hashable, int], steps: dict[Hashable, int], key: Hashable) -> None:
    """As a full sample is taken. `steps` holds each key's place in GAPS."""
    if key in counts:
        step = steps[key] = min(steps.get(key, 0) + 1, len(GAPS) - 1)
        counts[key] = GAPS[step]
        return
    if len(counts) >= MAX_KEYS:
        counts.clear()
        steps.clear()
    is_late = len(counts) >= FEW_KEYS
    counts[key], steps[key] = (LATE_KEY_GAP, 1) if is_late else (GAPS[0], 0)


class Sampler:
    """One function's sampling state. Others only read it, but for counting `skip` down inline."""

    def __init__(self, code: CodeType, scheduler: Scheduler) -> None:
        self.code = code
        self._scheduler = scheduler
        self.callees: dict[Sampler, None] = {}
        """Of the recorded functions that it was seen to call, in that order."""
        self._is_disabled = False
        self._sleeps_until = self._idle_events = 0
        self._recent_keys: set[Hashable] = set()
        self.reset()

    def reset(self) -> None:
        self.calls: dict[Hashable, int] = {}
        """By key, the outer classes of the arguments: the shallow samples before a full one."""
        self.results: dict[Hashable, int] = {}
        """Likewise, by the offset of a return or yield and the class of its value."""
        self._call_steps: dict[Hashable, int] = {}
        self._result_steps: dict[Hashable, int] = {}
        self.budget = INITIAL_BUDGET
        self.samples_starts = True
        self.skip = self.backoffs = self.full_samples = 0
        self._idle_wakes = self._variety = self._retries = self._granted = 0

    def wants_call(self, key: Hashable) -> bool:
        """Counts a shallow sample of a call that starts; true if a full one is due."""
        if key not in self._recent_keys:
            self._note_recent(key)
        if not self._scheduler.every_call:
            self.budget -= 1
            left = self.calls.get(key)
            if left:
                if left > 0:
                    self.calls[key] = left - 1
                return False
            _start_gap(self.calls, self._call_steps, key)
            if left is None and self.callees:
                self.alert_callees()  # these classes are new, and may be passed on
        self.full_samples += 1
        if self._is_disabled:
            self._enable()
        return True

    def wants_result(self, key: Hashable) -> bool:
        left = self.results.get(key)
        if not left:
            _start_gap(self.results, self._result_steps, key)
        elif left > 0:
            self.results[key] = left - 1
        return not left

    def spend(self) -> None:
        if not self._scheduler.every_call:
            self.budget -= 1

    def note_call(self, key: Hashable, is_new: bool, is_settled: bool) -> None:
        if is_settled:
            self.calls[key] = SETTLED
        elif is_new and self._call_steps.get(key, 0) > 1:
            self.calls[key] = self._call_steps[key] = 0

    def note_result(self, key: Hashable, has_contents: bool, is_constant: bool = False) -> None:
        if has_contents and not is_constant:
            self.results.setdefault(key, 0)
        else:
            self.results[key] = CONSTANT if is_constant else SETTLED

    def retry(self, key: Hashable) -> None:
        """Only a call that succeeds is evidence, so the classes of one that raised stay unseen."""
        if self._retries < MAX_RETRIES:
            self._retries += 1
            self.calls.pop(key, None)
            self.budget += 1

    def reward(self) -> None:
        """After a new class. The more varied a function has been, the larger its budget."""
        self._update_variety()
        self._idle_wakes = 0
        self.wake(INITIAL_BUDGET + 12 * self._variety)

    def alert(self) -> None:
        """A new class may be on its way to the function."""
        self._idle_wakes //= 2
        budget = ALERT_BUDGET + 4 * self._variety
        if self.budget < budget or self._is_disabled:
            self.wake(budget)

    def alert_callees(self) -> None:
        for callee in list(self.callees):
            callee.alert()

    def wake(self, budget: int = 0) -> None:
        budget = budget or WAKE_BUDGET + self._variety
        if self.budget < budget:
            self._granted += budget - self.budget
            self.budget = budget
        self.skip = 0
        if self._is_disabled:
            self._enable()

    def sleep(self) -> None:
        self._note_recent(UNSAMPLED)
        if self._sleeps_until <= self._scheduler.now:
            ticks = 1 + self._idle_wakes**2 // (2 * (PATIENCE + self._variety))
            self._sleeps_until = self._scheduler.now + min(ticks, MAX_SLEEP_TICKS)
            self._scheduler.schedule(self, self._sleeps_until)

    def end_sleep(self) -> None:
        self._idle_wakes += 1
        if self._variety:
            self._update_variety()
        if self._scheduler.has_seen_test:
            self.backoffs //= 4
        self.wake()

    def take_recent_keys(self) -> set[Hashable]:
        """The keys since the last test file began. Wakes it, to see if the next one calls it."""
        keys, self._recent_keys = self._recent_keys, set()
        self._is_disabled |= not self.samples_starts
        self.samples_starts = True
        self.wake()
        return keys

    def back_off(self) -> None:
        """Skips ever more calls: an uneven number, so as not to match the period of a loop."""
        self.backoffs += 1
        self.skip = min(self.backoffs * self.backoffs, MAX_SKIPPED_CALLS) + self.backoffs % 7

    def sample_results_only(self) -> None:
        self.samples_starts = False
        self._scheduler.enable_events(self.code)

    def is_worth_disabling(self) -> bool:
        """Of an event that tells nothing. The next full sample must enable it again, at a cost."""
        self._idle_events += 1
        if self._idle_events < EVENTS_PER_ENABLING and self.budget > 0:
            return False
        self._is_disabled = True
        return True

    def note_disabled(self) -> None:
        """The backend has turned off one of the function's events."""
        self._is_disabled = True

    def _update_variety(self) -> None:
        keys = min(max(len(self.calls) + len(self.results) - 2, 0), MAX_VARIETY)
        self._variety = keys // (1 + self._granted // SAMPLES_PER_STEP)

    def _note_recent(self, key: Hashable) -> None:
        if not self._recent_keys:
            self._scheduler.recent.append(self)
        self._recent_keys.add(key)

    def _enable(self) -> None:
        if self._is_disabled:
            self._is_disabled = False
            self._idle_events = 0
            self._scheduler.enable_events(self.code)


class Scheduler:
    """Wakes samplers. It ticks when a test starts or, without tests, when other new work does."""

    def __init__(self, every_call: bool, enable_events: Callable[[CodeType], None]) -> None:
        self.every_call = every_call
        self.enable_events = enable_events
        self.has_seen_test = False
        self.now = self.test_files = 0
        self.recent: list[Sampler] = []
        """Those whose function was called since the last test file began."""
        self._sleepers: dict[int, list[Sampler]] = {}
        self._users: dict[str, dict[Sampler, None]] = {}

    def schedule(self, sampler: Sampler, time: int) -> None:
        self._sleepers.setdefault(time, []).append(sampler)

    def tick(self) -> None:
        now = self.now = self.now + 1  # threads that race here repeat a time, but skip none
        for sampler in self._sleepers.pop(now, ()):
            sampler.end_sleep()

    def end_test_file(self) -> list[tuple[Sampler, set[Hashable]]]:
        recent, self.recent = self.recent, []
        self.test_files += 1
        return [(sampler, sampler.take_recent_keys()) for sampler in recent]

    def add_user(self, quoted_class: str, sampler: Sampler) -> None:
        """Notes a function that was given an instance of the class, or returned one."""
        self._users.setdefault(quoted_class, {})[sampler] = None

    def alert_users(self, quoted_classes: Iterable[str]) -> None:
        users: dict[Sampler, None] = {}
        for quoted_class in quoted_classes:
            users.update(self._users.get(quoted_class, ()))
        for sampler in users:
            sampler.alert()
