"""Z3 as an oracle. It is fed text, which is many times faster than building z3py objects."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

from tropcheck.problems.cases import Case, is_large
from tropcheck.problems.solvers import ALWAYS, RESERVE, Seat, Traits

from .smt.alarm import Alarm
from .smt.interpreter import Interpreter
from .smt.oracle import SmtOracle
from .z3_library import Z3Context, Z3Error, library


class Z3Backend(Interpreter):
    """One long-lived Z3, which an alarm cuts short."""

    checks_per_start = 5000

    def _start(self, logic: str) -> None:
        self._context = Z3Context()
        self._alarm = Alarm(self._context.interrupt)
        self._run(f"(set-logic {logic})")

    def _run(self, commands: str) -> str:
        return self._context.run(commands)

    @contextmanager
    def scope(self) -> Iterator[None]:
        if self._usable and self._depth == 0 and self._context.is_exposed:
            self._usable = False
        with super().scope():
            yield

    def add(self, text: str) -> None:
        try:
            super().add(text)
        except Z3Error as error:
            if not _hand_back_interrupt(str(error)):
                raise

    def _check_sat(self, seconds: float | None) -> str:
        if seconds is not None:
            self._alarm.set(seconds)
        try:
            reply = self._run("(check-sat)")
            if reply.startswith("unknown"):
                reply = self._run("(get-info :reason-unknown)")
        except Z3Error as error:  # It ran out of memory, or was cut short very early.
            reply = str(error)
        finally:
            late = self._alarm.clear()
        return "unknown" if late or _hand_back_interrupt(reply) else reply


def _hand_back_interrupt(reply: str) -> bool:
    """Z3 takes Ctrl-C for itself while it works, and only says so in its reply."""
    interrupted = "keyboard" in reply or "canceled" in reply
    if interrupted:
        signal.raise_signal(signal.SIGINT)
    return interrupted


def _seat(case: Case) -> Seat:
    if is_large(case):
        return RESERVE
    # A bounded search is slow, and settles only one verdict.
    return ALWAYS if case.model is None else Seat(10, reserve=True)


class Z3Oracle(SmtOracle):
    """The SMT oracle on Z3."""

    traits = Traits(_seat, turn=4, checks=("invariant", "witness"))

    def __init__(self) -> None:
        library()  # Loaded now, outside any time limit.
        super().__init__(Z3Backend)
