"""A backend made of any solver that runs SMT-LIB commands and prints their replies."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from oracles.smt.replies import read_values
from oracles.smt_backend import Verdict
from tropcheck.problems.rows import Number

_LONGEST_MILLISECONDS = 2**31 - 1


class Interpreter(ABC):
    """Starts the solver on first use, and afresh now and then: solvers never free all they pop."""

    checks_per_start: int

    def __init__(self, logic: str = "ALL") -> None:
        self._logic = logic
        self._depth = 0
        self._checks_left = 0
        self._milliseconds = _LONGEST_MILLISECONDS

    @abstractmethod
    def _start(self, logic: str) -> None:
        """Replaces the solver with a new one that has no time limit."""

    @abstractmethod
    def _run(self, commands: str) -> str:
        """What the commands print. Raises if the solver refuses one."""

    @abstractmethod
    def _set_limit(self, milliseconds: int) -> None:
        """Limits each later check."""

    @contextmanager
    def scope(self) -> Iterator[None]:
        if self._depth == 0 and self._checks_left <= 0:
            self._start(self._logic)
            self._checks_left, self._milliseconds = self.checks_per_start, _LONGEST_MILLISECONDS
        self._run("(push 1)")
        self._depth += 1
        try:
            yield
        except BaseException:
            self._checks_left = 0
            raise
        finally:
            self._depth -= 1
            self._run("(pop 1)")

    def add(self, text: str) -> None:
        self._run(text)

    def check(self, seconds: float | None = None) -> Verdict:
        if seconds is not None and seconds <= 0:
            return "unknown"
        wanted = _LONGEST_MILLISECONDS
        if seconds is not None:
            wanted = int(min(1000 * seconds + 1, wanted))
        # Changing the limit costs as much as a small check, so a near one is kept.
        if abs(wanted - self._milliseconds) > wanted // 10:
            self._set_limit(wanted)
            self._milliseconds = wanted
        self._checks_left -= 1
        reply = self._run("(check-sat)").strip()
        if reply == "sat":
            return "sat"
        if reply == "unsat":
            return "unsat"
        self._checks_left = 0
        return "unknown"

    def values(self, terms: Sequence[str]) -> list[bool | Number]:
        return read_values(self._run(f"(get-value ({' '.join(terms)}))")) if terms else []
