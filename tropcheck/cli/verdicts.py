"""What `reach` owes a CI job: an exit code for `--expect`, and a JUnit report."""

import sys
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path

import typer

from tropcheck.cli import exits
from tropcheck.cli.outputs import write_out
from tropcheck.formats.text import printable
from tropcheck.problems.answers import Answer
from tropcheck.problems.errors import InputError


class Expected(StrEnum):
    satisfied = "satisfied"
    violated = "violated"
    reachable = "reachable"
    unreachable = "unreachable"


def verdict_of(answer: Answer) -> str:
    """The answer in a word or two."""
    if answer.status != "ok":
        return answer.status
    if answer.satisfied is not None:
        return "satisfied" if answer.satisfied else "not satisfied"
    return {True: "reachable", False: "unreachable", None: "explored every state"}[answer.reachable]


class Verdicts:
    """The answers about one model. Labels count as satisfied if they are reachable."""

    def __init__(self, file: str, expected: Expected | None, junit: Path | None) -> None:
        self._file, self.expected, self._junit = file, expected, junit
        self._codes: set[int] = set()
        if junit is not None:
            from tropcheck.harness.reports.junit import JUnitReport

            self._report = JUnitReport()

    def add(self, question: str, answer: Answer, seconds: float, details: Iterable[str]) -> None:
        if answer.satisfied is not None and self.expected in ("reachable", "unreachable"):
            raise InputError(f"a query is satisfied or violated, not {self.expected}: see --expect")
        holds = answer.reachable if answer.satisfied is None else answer.satisfied
        wanted = self.expected in (Expected.satisfied, Expected.reachable)
        test = self._file, question, seconds
        if answer.status != "ok":
            self._codes.add(exits.BAD_INPUT if answer.status == "error" else exits.UNDECIDED)
            if self._junit:
                self._report.add(*test, "error", f"{answer.status}: {answer.reason}")
        elif self.expected and holds != wanted:
            self._codes.add(exits.DISAGREED)
            message = f"{verdict_of(answer)}, but expected to be {self.expected}"
            print(printable(f"tropcheck: {question}: {message}"), file=sys.stderr)
            if self._junit:
                self._report.add(*test, "failure", message, "\n".join(details))
        elif self._junit:
            self._report.add(*test)

    def write_report(self) -> None:
        if self._junit is not None:
            self._junit.parent.mkdir(parents=True, exist_ok=True)
            write_out(self._junit, self._report.render())

    def conclude(self) -> None:
        """Exits unless all is well. A failure outranks all else."""
        self.write_report()
        if self._codes:
            raise typer.Exit(min(self._codes))
