"""The report of `gate` and `verify`."""

import json
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

import typer

from tropcheck.cli.exits import AGREED, BAD_INPUT, DISAGREED, UNDECIDED
from tropcheck.cli.outputs import write_out
from tropcheck.cli.user_files import UserFiles
from tropcheck.formats.text import printable
from tropcheck.formats.uppaal.syntax import Unsupported
from tropcheck.harness.campaigns.records import counts_to_json, failure_to_json
from tropcheck.harness.data.outcomes import Failure, Outcome
from tropcheck.harness.data.settings import Setup
from tropcheck.harness.data.tally import Tally
from tropcheck.harness.reports import gaps, tables, terminal
from tropcheck.harness.reports.junit import JUnitReport, check_replaceable
from tropcheck.harness.reports.text import (
    counted,
    failure_sections,
    headline,
    lay_out,
    replay_command,
)
from tropcheck.harness.stored.replay import Replayed, ReplayLine, replay
from tropcheck.problems.errors import InputError

_MOST_SHOWN = 20


class ReplayReport:
    """Gathers the results of `gate` or `verify`."""

    def __init__(
        self,
        setup: Setup,
        files: UserFiles | None,
        allow_unsupported: bool = False,
        max_declined: float | None = None,
    ) -> None:
        """`files` are those that a replay command can name again, which `verify` has not."""
        self._setup, self._files = setup, files
        self._max_declined = max_declined
        self._allowed = ("unsupported",) if allow_unsupported or max_declined is not None else ()
        self._tally, self._junit = Tally(), JUnitReport()
        self._failures: list[tuple[str, int, Failure, str]] = []
        self._undecided: list[dict[str, object]] = []
        self._errors: list[str] = []
        self._skipped = 0

    def check(self, entries: Iterable[ReplayLine], jobs: int | None) -> None:
        with terminal.status_line() as update, closing(replay(self._setup, entries, jobs)) as all_:
            for replayed in all_:
                self.add(replayed)
                update(tables.totals(self._tally), None)

    def refuse(self, error: InputError) -> None:
        self._errors.append(str(error))
        terminal.tell(f"tropcheck: {error}")
        name = f"line {error.line}" if error.line else "usage"
        self._junit.add(error.file or "input", name, 0, "error", str(error))

    def add(self, replayed: Replayed) -> None:
        line, outcome, seconds = replayed
        is_query = self._files and line.file in self._files.formats and line.id is not None
        if is_query and isinstance(line.error, Unsupported):
            outcome = Outcome("query", "unsupported", reason=line.error.cause)
        elif line.error is not None:
            self.refuse(line.error)
            return
        test = line.file, str(line.id), seconds
        if outcome is None:
            self._skipped += 1
            self._junit.add(*test, "skipped", "its kind was not asked")
            return
        self._tally.add(outcome)
        if failure := outcome.failure:
            command = ""
            if self._files and line.file != "<stdin>":
                choice = self._files.choice(line.file, failure.case)
                command = replay_command(line.file, failure, self._setup, choice)
            self._failures.append((line.file, line.line, failure, command))
            text = f"{lay_out(failure_sections(failure), indent='')}\n{command}"
            self._junit.add(*test, "failure", f"{headline(failure)}: {failure.reason}", text)
        elif outcome.result == "agreed":
            self._junit.add(*test)
        else:
            reason = f"{outcome.result}: {outcome.reason[:400]}"
            place = {"file": line.file, "line": line.line, "id": line.id}
            self._undecided.append({**place, "reason": reason})
            self._junit.add(
                *test, "skipped" if outcome.result in self._allowed else "error", reason
            )

    def conclude(self, as_json: bool, junit: Path | None) -> None:
        """Prints the report, and exits with its code."""
        tally = self._tally
        code, conclusion = self._conclusion()
        conclusion += gaps.unchecked(tally)
        if junit is not None:
            if code == UNDECIDED and (not tally.agreed or self._too_much_declined()):
                self._junit.add("tropcheck", "something was checked", 0, "error", conclusion)
            junit.parent.mkdir(parents=True, exist_ok=True)
            check_replaceable(junit)
            write_out(junit, self._junit.render())
        if as_json:
            findings = [
                {**failure_to_json(failure), "file": file, "line": line, "replay": command or None}
                for file, line, failure, command in self._failures
            ]
            rest = {"skipped": self._skipped, "errors": self._errors, "open": self._undecided}
            print(json.dumps({**counts_to_json(tally), "findings": findings, **rest}))
        else:
            self._show()
        for warning in (
            gaps.declined(tally) if code == AGREED and self._max_declined is None else ()
        ):
            terminal.warn(warning)
        terminal.show_conclusion(tally, conclusion, code, err=as_json)
        raise typer.Exit(code)

    def _show(self) -> None:
        for file, line, failure, command in self._failures[:_MOST_SHOWN]:
            terminal.show_failure(
                f"{file}:{line}: {headline(failure)}", failure_sections(failure), command
            )
        brief = [
            f"{file}:{line}: {headline(f)}" for file, line, f, _ in self._failures[_MOST_SHOWN:]
        ]
        brief += ["{file}:{line}: case {id}: {reason}".format(**case) for case in self._undecided]
        if len(brief) > 2 * _MOST_SHOWN:
            brief[2 * _MOST_SHOWN :] = [f"... and {len(brief) - 2 * _MOST_SHOWN:,} more"]
        if brief:
            typer.echo("\n".join(map(printable, brief)) + "\n")
        terminal.show_tally(self._tally)

    def _conclusion(self) -> tuple[int, str]:
        tally = self._tally
        summary = tables.totals(tally)
        if self._skipped:
            summary += f"; {self._skipped:,} of other kinds skipped (see --kinds)"
        if self._errors:
            return BAD_INPUT, f"Bad input in {counted(len(self._errors), 'place')}. {summary}."
        if tally.failed:
            return DISAGREED, f"Failed. {summary}."
        hint = ""
        if tally.count("unsupported") and not self._allowed:
            advice = "Name the subject's --kinds, or pass" if self._files else "To allow that, pass"
            hint = f" {advice} --allow-unsupported."
        if not tally.agreed:
            return UNDECIDED, f"Nothing was checked. {summary}.{hint}"
        if tally.undecided > tally.count(*self._allowed):
            return UNDECIDED, f"Undecided. {summary}.{hint}"
        if declined := self._too_much_declined():
            return UNDECIDED, f"Undecided. {summary}. {'; '.join(declined)} (see --max-declined)."
        return AGREED, f"Passed. {summary}."

    def _too_much_declined(self) -> list[str]:
        return [] if self._max_declined is None else gaps.declined(self._tally, self._max_declined)
