"""`.trop` files: one row a line, `#` and `//` comments, optional `vars` and `semiring` lines."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from tropcheck.formats.names import likely_slips, listed_names
from tropcheck.formats.rows import RowReader, collector_paused, format_row
from tropcheck.formats.text import normalise, quote, warn
from tropcheck.problems.budget import Budget
from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import Row, Semiring, System, semiring_of

# A row may start with a variable that is called vars or semiring, but then a sign follows.
_DECLARATION = re.compile(r"\s*vars(?:\s*:|\s*$|\s+(?=\w))", re.IGNORECASE)
_SEMIRING = re.compile(
    r"\s*semiring(?:\s*:|\s*$|\s+(?=\w)|\s*=(?=\s*m(?:in|ax)\b(?!\s*\()))", re.IGNORECASE
)
_SEMIRING_NAME = re.compile(r"\s*(min|max)(?:[- _]?plus)?\s*;?\s*(?://.*)?", re.IGNORECASE)
_MOST_WARNINGS = 10


class TropFile(NamedTuple):
    """`lines` is the text as written, and `origins` has for each row the index of its line."""

    variables: tuple[str, ...]
    system: System
    semiring: Semiring
    lines: Sequence[str]
    origins: Sequence[int]


def _semiring_named(text: str, earlier: Semiring | None) -> Semiring:
    if not (name := _SEMIRING_NAME.fullmatch(text)):
        raise InputError("write `semiring min` or `semiring max`")
    semiring: Semiring = "min" if name[1].lower() == "min" else "max"
    if earlier not in (None, semiring):
        raise InputError(f"this line says {semiring}, but the semiring is already {earlier}")
    return semiring


def read_trop(
    text: str, file: str | None = None, semiring: Semiring | None = None, *, warns: bool = True
) -> TropFile:
    """Without a `vars` line, variables are in order of appearance. Min-plus rows are mirrored."""
    reader, written = RowReader(), normalise(text).split("\n")
    lines = [line.partition("#")[0].rstrip() for line in written]
    for index, line in enumerate(lines):
        if declaration := _DECLARATION.match(line):
            reader.closed, lines[index] = True, ""
            names = line.partition("//")[0].rstrip().removesuffix(";")
            for start, name in listed_names(names, declaration.end()):
                try:
                    reader.declare(name)
                except InputError as error:
                    raise InputError(error.cause, file, index + 1, start + 1) from None
        elif declaration := _SEMIRING.match(line):
            try:
                semiring, lines[index] = _semiring_named(line[declaration.end() :], semiring), ""
            except InputError as error:
                raise error.at(file, index + 1) from None
        elif line.lstrip().startswith("//"):
            lines[index] = ""
    reader.semiring = semiring or "max"
    rows: list[Row] = []
    origins: list[int] = []
    with collector_paused(len(lines)):
        for index, line in enumerate(lines):
            try:
                rows += reader.read(line) if line else ()
            except InputError as error:
                raise error.at(file, index + 1) from None
            origins += [index] * (len(rows) - len(origins))
    slips = likely_slips(reader.variables if warns and not reader.closed else ())
    for name, why in islice(slips, _MOST_WARNINGS):
        used = re.compile(rf"(?<![\w.]){re.escape(name)}(?![\w.])")
        number = next((number for number, line in enumerate(lines, 1) if used.search(line)), 0)
        cause = f"{quote(name)} is read as a variable: {why}. A `vars` line would declare it"
        warn(cause, file or "<text>", number)
    return TropFile(reader.variables, tuple(rows), reader.semiring, written, origins)


def parse_trop(text: str, file: str | None = None) -> tuple[tuple[str, ...], System]:
    """The variables and the rows."""
    return read_trop(text, file)[:2]


def format_trop(
    variables: Sequence[str],
    system: System,
    budget: Budget | None = None,
    semiring: Semiring | None = None,
) -> str:
    """In min, the file whose mirror image the rows are. Rows as read know their semiring."""
    semiring = semiring or semiring_of(system)
    heading = ["semiring min"] if semiring == "min" else []
    declaration = [" ".join(("vars", *variables))] if variables or not system else []
    rows = (format_row(row, semiring) for row in (budget.paced(system, 8) if budget else system))
    return "".join(f"{line}\n" for line in (*heading, *declaration, *rows))
