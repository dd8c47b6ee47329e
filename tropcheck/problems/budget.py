"""A limit on one piece of work, shared by the steps that make it up."""

import time

from tropcheck.problems.errors import LimitReached

MAX_TERMS = 10_000_000
"""The most terms that a system may grow to, which keeps memory near a gigabyte."""

MAX_BITS = 2**31


class Budget:
    """Seconds from now, and steps of work. Steps, unlike seconds, run out reproducibly."""

    def __init__(self, seconds: float | None = None, steps: int | None = None) -> None:
        self.seconds = seconds
        self._deadline = None if seconds is None else time.monotonic() + seconds
        self._steps = steps
        self.spent = 0

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self._steps is not None and self.spent > self._steps:
            raise LimitReached(f"the limit of {self._steps:,} steps was reached")
        if self._deadline is not None and time.monotonic() > self._deadline:
            raise LimitReached(f"the time limit of {self.seconds:g} s was reached")

    def seconds_left(self) -> float | None:
        """For a solver that keeps its own clock."""
        self.spend(1)
        return None if self._deadline is None else self._deadline - time.monotonic()


def check_size(terms: int, bits: int = 0) -> None:
    """`bits` is the length of the terms' numbers, which counts once it is long."""
    if terms > MAX_TERMS:
        raise LimitReached(f"the system would grow past the limit of {MAX_TERMS:,} terms")
    if terms * bits > MAX_BITS:
        raise LimitReached(f"the system's numbers would grow past {MAX_BITS // 2**23} MiB in all")
