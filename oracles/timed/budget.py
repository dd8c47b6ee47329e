"""The time that an oracle may still spend."""

from time import monotonic

from tropcheck.problems.errors import LimitReached


class Budget:
    def __init__(self, seconds: float | None) -> None:
        self._end = None if seconds is None else monotonic() + seconds

    def left(self) -> float | None:
        """Raises `LimitReached` when none is."""
        if self._end is None:
            return None
        seconds = self._end - monotonic()
        if seconds <= 0:
            raise LimitReached("the time limit was reached")
        return seconds
