"""Compiles kernels in another process, while this one goes on without them.

The *builder* starts once kernels have been missed for some seconds, and leaves each on disk as it
is done. One builder runs at a time, for all processes that share the cache. It ends with its
parent.
"""

import atexit
import os
import sys
import time
from contextlib import suppress
from functools import cache
from math import inf
from typing import IO, TYPE_CHECKING

from tropcheck.kernels.cache import writable_folder

if TYPE_CHECKING:
    from subprocess import Popen

# Work that ends sooner than this would gain nothing.
_PATIENCE_SECONDS = 3.0
# About half of a compilation. Once so much has been thrown away, to finish costs less than that.
_MOST_SECONDS_LOST = 15.0
_PROGRAM = """
import os, sys, threading
sys.path[:] = sys.argv[2:]
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
from tropcheck.native import compile_family
compile_family(sys.argv[1])
os._exit(0)
"""


@cache
def announce() -> None:
    """Explains a wait, once."""
    print("tropcheck: compiling kernels; later runs load them from disk", file=sys.stderr)


def start(family: str, lock: IO[str] | None = None) -> "Popen[bytes]":
    """A builder for that family. It holds the lock, and exits when its standard input closes."""
    from subprocess import DEVNULL, PIPE, Popen

    return Popen(
        [sys.executable, "-c", _PROGRAM, family, *sys.path],
        stdin=PIPE,
        stdout=lock or DEVNULL,
        stderr=DEVNULL,
    )


class Builder:
    """This process's builder, if it has one."""

    def __init__(self) -> None:
        self._first_missed, self._started, self._deadline = inf, 0.0, inf
        self._process: Popen[bytes] | None = None
        self._owner = os.getpid()
        self._tried: set[str] = set()

    def miss(self, family: str, deadline: float) -> bool:
        """Notes that kernels of the family are missed. False if no builder will bring them."""
        now, self._deadline = time.monotonic(), deadline
        self._first_missed = min(self._first_missed, now)
        if self._process is not None and self._process.poll() is None:
            return True
        if self._process is not None:
            self._stop()
            return True  # It may have ended since the caller looked.
        if now - self._first_missed >= _PATIENCE_SECONDS:
            return family not in self._tried and self._start(family)
        return True

    def _start(self, family: str) -> bool:
        try:
            import fcntl

            if (folder := writable_folder()) is None:
                return False
            with (folder / "builder.lock").open("a") as lock:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                self._process = start(family, lock)
        except BlockingIOError:
            return True
        except (ImportError, OSError):
            return False
        self._ledger, self._started = folder / f"{family}.lost", time.monotonic()
        self._tried.add(family)
        atexit.register(self._at_exit)
        print("tropcheck: compiling kernels in the background", file=sys.stderr)
        return True

    def _stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.communicate()
            if self._process.returncode == 0:
                with suppress(OSError):
                    self._ledger.unlink()
        self._process = None

    def _at_exit(self) -> None:
        """Else runs that each end just before the builder would stay slow for ever."""
        from subprocess import TimeoutExpired

        if self._process is None or os.getpid() != self._owner:
            return
        lost = time.monotonic() - self._started
        with suppress(OSError, ValueError):
            lost += float(self._ledger.read_text())
        with suppress(OSError):
            self._ledger.write_text(str(lost))
        left = self._deadline - time.monotonic()
        if lost > _MOST_SECONDS_LOST < left and self._process.poll() is None:
            print(
                "tropcheck: finishing the kernels, so that later runs are faster", file=sys.stderr
            )
            with suppress(TimeoutExpired, KeyboardInterrupt):
                self._process.wait(min(left, 10 * _MOST_SECONDS_LOST))
        self._stop()
