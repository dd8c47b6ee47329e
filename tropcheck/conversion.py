"""Conversion between formats: each is read into a document, and written from one."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from tropcheck.documents import (
    READERS,
    Document,
    Reading,
    as_cases,
    only_case,
    read_document,
    rows_of,
)
from tropcheck.encodings import write_script
from tropcheck.formats.cases import case_to_json
from tropcheck.formats.file_types import check_choice, format_named
from tropcheck.formats.games import WeightedGame, format_game
from tropcheck.formats.row_grammar import all_finite
from tropcheck.formats.tchecker import export_model
from tropcheck.formats.text import warn
from tropcheck.formats.tplib import TplibFormat
from tropcheck.formats.trop import format_trop
from tropcheck.games.game import MeanPayoffGame
from tropcheck.problems.budget import Budget
from tropcheck.problems.cases import Case, text_of
from tropcheck.problems.errors import InputError
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.rows import Semiring, System

__all__ = ["convert"]

_PARTS = ("system", "goal", "other")
_PLAIN_KINDS = [name for name, kind in KINDS.items() if kind.required == ("vars", "system")]


@dataclass
class Job(Reading):
    """`kind` is what a written case asks, of the rows under the key `part`."""

    kind: str | None = None
    part: str = "system"
    finite: bool = False


def _as_system(document: Document, job: Job) -> tuple[tuple[str, ...], System]:
    case = only_case(document, job)
    return case.vars, rows_of(case, job, job.part) + all_finite(case.vars if job.finite else ())


def _as_questions(document: Document, job: Job) -> list[Case]:
    """The cases, asking `kind` of their sets if that is given."""
    cases = as_cases(document, job)
    if any("labels" in KINDS[case.kind].required and not case.labels for case in cases):
        raise InputError("a question about a model needs labels to reach: give --labels")
    if job.kind is None and job.part == "system" and not job.finite:
        return cases
    cases = [
        replace(job.case_of(*_as_system([c], job), job.kind or "empty"), id=c.id) for c in cases
    ]
    for case in cases:
        job.check_meaning(case.kind)
        if flaw := KINDS[case.kind].flaw(case):
            raise InputError(flaw[1])
    return cases


def _write_cases(document: Document, job: Job) -> str:
    lines = (case_to_json(case, original=True) for case in _as_questions(document, job))
    return "".join(f"{json.dumps(line)}\n" for line in lines)


def _write_script(document: Document, job: Job) -> str:
    """A script that was stored in a case line comes back as it was."""
    case = only_case(_as_questions(document, job), job)
    is_stored = case.original is not None and case.original.verbatim is not None
    return (is_stored and text_of(case, "smtlib")) or write_script(case)


def _write_model(document: Document, job: Job) -> str:
    network = only_case(document, job).model
    if network is None:
        raise InputError("a system of rows is not a timed automaton")
    return export_model(network)


def _write_generators(document: Document, job: Job) -> str:
    case = only_case(document, job)
    if "points" in KINDS[case.kind].required and not job.matrices.cone:
        return job.matrices.format_generators(case.vars, case.points, case.rays)
    job.check_meaning("generators")
    answer = job.solve(job.case_of(*_as_system([case], job), "generators"))
    return job.matrices.format_generators(case.vars, answer.points or (), answer.rays or ())


def _write_game(document: Document, job: Job) -> str:
    if isinstance(document, WeightedGame):
        return format_game(document, job.budget)
    variables, system = _as_system(document, job)
    with job.budget.remainder() as seconds:
        game = MeanPayoffGame.from_system(variables, system, seconds=seconds)
    names = dict.fromkeys(variables)
    for name in ("const", *(f"row{index}" for index in range(len(system)))):
        while name in names:
            name += "_"
        names[name] = None
    return format_game(WeightedGame(list(names), game.maximiser, game.edges), job.budget)


WRITERS: dict[str, Callable[[Document, Job], str]] = {
    "trop": lambda document, job: format_trop(*_as_system(document, job), job.budget, job.semiring),
    "jsonl": _write_cases,
    "tck": _write_model,
    "smt2": _write_script,
    "tplib": lambda document, job: job.matrices.format_inequalities(*_as_system(document, job)),
    "tplib-generators": _write_generators,
    "mpg": _write_game,
}


def convert(
    text: str,
    source: str,
    target: str,
    *,
    file: str | None = None,
    id: str | None = None,
    kind: str | None = None,
    part: str = "system",
    labels: Sequence[str] = (),
    min_plus: bool = False,
    cone: bool = False,
    seconds: float | None = None,
    semiring: Semiring | None = None,
    finite: bool = False,
) -> str:
    """The text, which is in the format `source`, in the format `target`.

    `file` is the text's path, for messages and `model_file`. The other keywords are the options of
    `tropcheck convert`.
    """
    source, target = format_named(source, list(READERS)), format_named(target, list(READERS))
    if target not in WRITERS:
        raise InputError(f"the format {target} can be read, but not written")
    if kind is not None:
        check_choice("a kind that asks about one system alone", kind, _PLAIN_KINDS)
    check_choice("a key that holds rows", part, _PARTS)
    job = Job(file, Budget(seconds), id, TplibFormat(min_plus, cone), labels, kind=kind, part=part)
    job.finite = finite
    job.use(semiring)
    try:
        converted = WRITERS[target](read_document(text, source, job, list(READERS)), job)
    except InputError as error:
        raise error.at(file) from None
    if job.integers:
        cause = (
            "the rows are over the reals, with the bounds on each Int tightened to whole numbers"
        )
        warn(f"{cause}; they are empty exactly when the script is", file or "<text>")
    return converted
