"""Converts a file to another format."""

from typing import Annotated

import typer

from tropcheck import conversion
from tropcheck.cli.outputs import write_out
from tropcheck.cli.questions import (
    DEFAULT_SECONDS,
    Cone,
    Finite,
    MinPlus,
    Output,
    RowSemiring,
    Seconds,
    Source,
)
from tropcheck.documents import READERS
from tropcheck.formats.file_types import format_of, wrong_command
from tropcheck.formats.text import display_name, read_text
from tropcheck.problems.errors import InputError

_NAMES = ", ".join(READERS)


def _format(given: str | None, file: str, option: str) -> str:
    name = given or format_of(file)
    if name and (given or name in READERS):
        return name
    if name and option == "--from":
        raise wrong_command(name, file)
    where = "" if file == "-" else f" of {file}"
    raise InputError(f"the format{where} is not known: give {option} with one of {_NAMES}")


def convert(
    file: Annotated[str, typer.Argument(metavar="FILE", help="Or - for standard input.")],
    output: Output = "-",
    source: Source = None,
    target: Annotated[
        str | None, typer.Option("--to", metavar="FORMAT", help="By default, by extension.")
    ] = None,
    name: Annotated[
        str | None,
        typer.Option("--id", metavar="ID", help="The case to take, or the id of a new one."),
    ] = None,
    kind: Annotated[
        str | None,
        typer.Option("--kind", metavar="KIND", help="What a written case or script asks."),
    ] = None,
    part: Annotated[
        str, typer.Option(metavar="KEY", help="Which rows of a case: system, goal or other.")
    ] = "system",
    labels: Annotated[
        list[str] | None,
        typer.Option("--labels", "-l", metavar="A,B", help="The labels to reach in a model."),
    ] = None,
    min_plus: MinPlus = False,
    cone: Cone = False,
    seconds: Seconds = DEFAULT_SECONDS,
    semiring: RowSemiring = None,
    finite: Finite = False,
) -> None:
    """Convert between rows, case lines, SMT-LIB, TPLib, games and models.

    The formats are trop, jsonl, tck, smt2, tplib, tplib-generators (.tpgen), mpg and, as input
    only, pgsolver (.pg, .gm) and energy.
    """
    source, target = _format(source, file, "--from"), _format(target, output, "--to")
    converted = conversion.convert(
        read_text(file, verbatim=True),  # JSON strings keep their marks; each reader drops the rest
        source,
        target,
        file=display_name(file),
        id=name,
        kind=kind,
        part=part,
        labels=[label for text in labels or () for label in text.replace(",", " ").split()],
        min_plus=min_plus,
        cone=cone,
        seconds=seconds,
        semiring=semiring.value if semiring else None,
        finite=finite,
    )
    write_out(output, converted, rewrites_rows=source == target == "trop")
