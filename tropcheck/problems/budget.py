"""The limits on one piece of work, shared by the steps that make it up."""

import math
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from operator import length_hint
from typing import TypeVar

from tropcheck.problems.alarm import Overdue, alarm
from tropcheck.problems.errors import LimitReached

MAX_TERMS = 10_000_000
"""The most terms that a system may grow to, which keeps memory near a gigabyte."""

MAX_BITS = 2**31

# Even under a limit of 0, a small file is read, so that its faults are named.
_LEAST_READING_SECONDS = 1.0
_REPORT_SECONDS = 1.0
_MEMORY = 1 << 31
_SPARE_PLACES = 100_000

Item = TypeVar("Item")


class Budget:
    """Seconds from now and, for a search, room for states.

    `spent` counts the steps of work, which unlike seconds are reproducible. `on_spend` is told of
    each charge. `states` counts those that a search has stored, also if it has replaced them since.
    """

    def __init__(self, seconds: float | None = None, max_states: int | None = None) -> None:
        self.seconds, self.max_states = None if seconds is None else float(seconds), max_states
        self._start = time.monotonic()
        self.deadline = self._start + (math.inf if self.seconds is None else self.seconds)
        self._report: Callable[[], None] | None = None
        self._next_report = math.inf
        self.on_spend: Callable[[int], None] | None = None
        self.room = max_states or sys.maxsize
        self.spent = self.states = self.places = 0

    @property
    def elapsed(self) -> float:
        """The seconds used."""
        return time.monotonic() - self._start

    def renewed(self, used: float = 0) -> "Budget":
        """The same limits for later work, with so many seconds gone. Errors name the whole time."""
        budget = Budget(self.seconds, self.max_states)
        budget._start -= used
        budget.deadline -= used
        return budget

    def spend(self, steps: int) -> None:
        """Count the steps, and `check`."""
        self.spent += steps
        self.check()
        if self.on_spend:
            self.on_spend(steps)

    def check(self) -> None:
        """Raise `LimitReached` at a limit, and report if that is due."""
        if self.states > self.room:
            raise self._out_of_room()
        if self.seconds is None and not self._report:
            return
        if (now := time.monotonic()) >= self.deadline:
            raise LimitReached(f"the time limit of {self.seconds:g} s was reached")
        if self._report and now >= self._next_report:
            self._next_report = now + _REPORT_SECONDS
            self._report()

    def every_second(self, report: Callable[[], None]) -> None:
        """Have `check` make this call about once a second."""
        self._report, self._next_report = report, time.monotonic() + _REPORT_SECONDS

    def fit_memory(self, bytes_per_state: int) -> None:
        """Unless `max_states` is set, make room for what fits about 2 GB."""
        self.room = self.max_states or _MEMORY // bytes_per_state

    def count_place(self) -> None:
        """Discrete states take memory too, also those that no valuation of the clocks gets to."""
        self.places += 1
        if self.places > 2 * self.room + _SPARE_PLACES:
            raise self._out_of_room()

    def lift(self) -> None:
        """Once there is a verdict, its evidence may be read at any later time."""
        self.deadline, self.room, self._report, self.on_spend = math.inf, sys.maxsize, None, None

    def _out_of_room(self) -> LimitReached:
        return LimitReached(f"the limit of {self.room:,} states was reached")

    def paced(self, items: Iterable[Item], batch: int = 256) -> Iterable[Item]:
        """The items, with a look at the clock after each batch of them."""
        if self.seconds is None or 0 < length_hint(items) <= batch:
            return items

        def batches(rest: Iterator[Item]) -> Iterator[list[Item]]:
            while taken := list(islice(rest, batch)):
                yield taken
                self.spend(0)

        return chain.from_iterable(batches(iter(items)))

    def ends_within(self, seconds: float) -> bool:
        """Whether there is a deadline, and it is that near."""
        return self.deadline - time.monotonic() < seconds

    def seconds_left(self) -> float | None:
        """For a solver that keeps its own clock."""
        self.spend(1)
        return None if self.seconds is None else self.deadline - time.monotonic()

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Ends a parser when the time is up, since parsers do not look at the clock."""
        try:
            with alarm(max(self.deadline - time.monotonic(), _LEAST_READING_SECONDS)):
                yield
        except Overdue:
            if not self.ends_within(0):
                raise  # It is somebody else's alarm.
            reason = f"the time limit of {self.seconds:g} s was reached while the input was read"
            raise LimitReached(reason) from None

    @contextmanager
    def remainder(self) -> Iterator[float | None]:
        """The seconds left. If they run out, the error names the whole limit."""
        try:
            yield self.seconds_left()
        except LimitReached:
            self.spend(0)
            raise


def check_size(terms: int, bits: int = 0) -> None:
    """`bits` is the length of the terms' numbers, which counts once it is long."""
    if terms > MAX_TERMS:
        raise LimitReached(f"the system would grow past the limit of {MAX_TERMS:,} terms")
    if terms * bits > MAX_BITS:
        raise LimitReached(f"the system's numbers would grow past {MAX_BITS // 2**23} MiB in all")
