"""`tropcheck verify`."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

from tropcheck.cli import options
from tropcheck.cli.option_groups import with_shared_options
from tropcheck.cli.replay_report import ReplayReport
from tropcheck.cli.user_files import UserFiles
from tropcheck.formats.answers import AnswerLine, read_answers
from tropcheck.formats.cases import CaseLine
from tropcheck.formats.text import display_name, quote
from tropcheck.harness.data.outcomes import Question
from tropcheck.harness.data.settings import Setup
from tropcheck.harness.stored.replay import ReplayLine
from tropcheck.problems.answers import Answer
from tropcheck.problems.errors import InputError


@with_shared_options
def verify(
    files: UserFiles,
    cases: Annotated[
        Path,
        typer.Argument(metavar="CASES", help="A file in any format, or a folder of case files."),
    ],
    answers: Annotated[
        Path, typer.Argument(metavar="ANSWERS", help="Answer lines, in any order; - reads stdin.")
    ],
    kinds: options.FileKindsOption = None,
    semiring: options.FileSemiringOption = None,
    allow_unsupported: Annotated[
        bool,
        typer.Option("--allow-unsupported", help="Pass although some answers are 'unsupported'."),
    ] = False,
    oracle: options.OracleOption = None,
    timeout: options.TimeoutOption = options.REPLAY_TIMEOUT,
    jobs: options.JobsOption = None,
    junit: options.JUnitOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Check stored answers and their certificates, without the native engine.

    Exits 0 only if every case has exactly one answer, and each is confirmed.
    """
    if [str(cases), str(answers), files.queries].count("-") > 1:
        raise InputError("only one of the files can be standard input")
    setup = Setup(oracles=options.names(oracle, "--oracle"), timeout=timeout, with_engine=False)
    files.ask(kinds, semiring)
    lines: Iterable[CaseLine] = files.lines([cases])
    of_model = not cases.is_dir() and files.format_of(cases) == "uppaal"
    report = ReplayReport(setup, None, allow_unsupported)
    stored = _by_id(answers, report)
    if of_model:
        lines = _of_model(cases, stored, files.query or (), files.queries, report)
    asked: set[str | int | None] = set()

    def entries() -> Iterator[ReplayLine]:
        for line in lines:
            if line.case is None:
                yield ReplayLine(line)
            elif line.id in asked:
                cause = f"a second case has the id {quote(str(line.id))}"
                yield ReplayLine(line._replace(error=InputError(cause, line.file, line.line)))
            else:
                answer = stored[line.id].answer if line.id in stored else None
                missing = Answer(line.id, "unknown", "the file of answers has none for it")
                yield ReplayLine(line, Question(line.case, answer or missing, stored=True))
            asked.add(line.id)

    report.check(entries(), jobs)
    for name, line in stored.items():
        if name not in asked and not of_model:
            report.refuse(
                InputError(f"no case has the id {quote(str(name))}", line.file, line.line)
            )
    report.conclude(as_json, junit)


def _of_model(
    path: Path,
    stored: dict[str | int | None, AnswerLine],
    given: Sequence[str],
    query_file: str | None,
    report: ReplayReport,
) -> list[CaseLine]:
    """The cases to check. What needs no check goes straight to the report."""
    from tropcheck.cli.model_answers import query_cases
    from tropcheck.formats.uppaal.query_texts import named_queries

    expected, lines = named_queries(given, query_file), []
    if query_file is not None and not expected:
        raise InputError("there is no query here", display_name(query_file))
    for entry in query_cases(path, list(stored.values()), expected):
        if isinstance(entry, CaseLine):
            lines.append(entry)
        else:
            report.add(entry)
    return lines


def _by_id(path: Path, report: ReplayReport) -> dict[str | int | None, AnswerLine]:
    stored: dict[str | int | None, AnswerLine] = {}
    for line in read_answers(path):
        if line.error is not None:
            report.refuse(line.error)
        elif line.id in stored:
            cause = (
                f"case {quote(str(line.id))} was answered on line {stored[line.id].line} already"
            )
            report.refuse(InputError(cause, line.file, line.line))
        else:
            stored[line.id] = line
    return stored
