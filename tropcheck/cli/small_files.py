"""Writes minimised cases in the format that a file's name asks for."""

from collections.abc import Sequence
from pathlib import Path

from tropcheck.formats.file_types import format_of
from tropcheck.formats.games import WeightedGame, format_game
from tropcheck.harness.campaigns.store import case_file_line
from tropcheck.harness.data.dialects import model_of, script_of
from tropcheck.problems.budget import Budget
from tropcheck.problems.cases import Case, text_of
from tropcheck.problems.errors import InputError
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.matrices import Semiring

_ROWS = {"vars", "system"}
# The keys of a case that each format can hold, beside those that an option of `gate` gives.
_HOLDS = {
    "trop": _ROWS,
    "tplib": _ROWS,
    "smt2": _ROWS | {"goal"},
    "tplib-generators": {"vars", "points"},
    "tck": {"model", "labels"},
    "uppaal": {"model", "query"},
    "mpg": {"maximiser", "edges"},
    "matrix": {"a"},
}


def written_format(out: Path) -> str:
    """Case lines, unless the extension names another format."""
    return format_of(out) or "jsonl"


def check_fit(out: Path, case: Case) -> None:
    """Refuses a format that would lose part of the case."""
    if (form := written_format(out)) == "jsonl":
        return
    if form not in _HOLDS:
        raise InputError("this format is read, but not written: try .mpg or .jsonl", str(out))
    if lost := [key for key in KINDS[case.kind].required if key not in _HOLDS[form]]:
        cause = f"this format has no room for the {lost[0]!r} of a {case.kind} case: try .jsonl"
        raise InputError(cause, str(out))
    if form == "uppaal" and not text_of(case, "uppaal"):
        raise InputError("this model is a network, and no UPPAAL text: try .jsonl", str(out))
    if form != "smt2" and text_of(case, "smtlib"):
        cause = "this format would lose the script's logic and sorts: try .smt2 or .jsonl"
        raise InputError(cause, str(out))


def small_files(
    out: Path, cases: Sequence[Case], logic: str | None, semiring: Semiring | None
) -> list[tuple[Path, bytes]]:
    """Each case's file. Case lines share one; in other formats, the second is `NAME-2.EXT`."""
    if written_format(out) == "jsonl":
        return [(out, "".join(map(case_file_line, cases)).encode())] * len(cases)
    names = (out.with_stem(f"{out.stem}-{n}") if n > 1 else out for n in range(1, len(cases) + 1))
    return [
        (name, _content(name, case, logic, semiring))
        for name, case in zip(names, cases, strict=True)
    ]


def _content(out: Path, case: Case, logic: str | None, semiring: Semiring | None) -> bytes:
    from tropcheck.conversion import WRITERS, Job
    from tropcheck.formats.matrix_writer import matrix_file

    match form := written_format(out):
        case "smt2":
            return script_of(case, logic).content
        case "tck":
            return model_of(case).content
        case "uppaal":
            return _uppaal(case, as_xml=out.suffix.lower() == ".xml").encode()
        case "matrix":
            return matrix_file(case.a, str(out))
        case "mpg":
            names = list(case.vars or map(str, range(len(case.maximiser))))
            game = WeightedGame(names, list(case.maximiser), list(case.edges))
            return format_game(game, Budget()).encode()
    job = Job(str(out), Budget())
    job.use(semiring)
    return WRITERS[form]([case], job).encode()


def _uppaal(case: Case, as_xml: bool) -> str:
    """An `.xta` file has no place for a query, so that is a comment there."""
    from tropcheck.formats.uppaal import parse_document
    from tropcheck.formats.uppaal.writer import format_xml, format_xta

    assert case.original and case.query and case.query.text
    document, query = parse_document(case.original.text), case.query.text
    return format_xml(document, [query]) if as_xml else f"{format_xta(document)}// {query}\n"
