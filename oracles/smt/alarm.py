"""A time limit that costs nothing to set. Z3's own wakes a thread twice for each small case."""

from collections.abc import Callable
from threading import Lock, Thread
from time import monotonic, sleep

_TICK = 0.02


class Alarm:
    """Calls `ring` at each tick from the deadline until `clear`. An idle alarm keeps no thread."""

    def __init__(self, ring: Callable[[], None]) -> None:
        self._ring = ring
        self._lock = Lock()
        self._deadline: float | None = None
        self._rang = False
        self._set_since_tick = False
        self._watcher: Thread | None = None

    def set(self, seconds: float) -> None:
        with self._lock:
            self._deadline, self._set_since_tick = monotonic() + seconds, True
            # A watcher that a fork left behind is not alive.
            if self._watcher is None or not self._watcher.is_alive():
                self._watcher = Thread(target=self._watch, daemon=True)
                self._watcher.start()

    def clear(self) -> bool:
        """Whether it rang."""
        with self._lock:
            rang, self._rang, self._deadline = self._rang, False, None
        return rang

    def _watch(self) -> None:
        while True:
            sleep(_TICK)
            with self._lock:
                if self._deadline is None and not self._set_since_tick:
                    self._watcher = None
                    return
                self._set_since_tick = False
                if self._deadline is not None and monotonic() >= self._deadline:
                    self._rang = True
                    self._ring()
