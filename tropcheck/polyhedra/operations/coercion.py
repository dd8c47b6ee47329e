"""Plain data from what callers of the library pass: numbers, NumPy arrays, mappings and text."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from math import inf
from typing import Any, get_args

from tropcheck.formats.names import check_name, undeclared
from tropcheck.formats.numbers import format_number, parse_number
from tropcheck.formats.rows import RowReader, parse_rows
from tropcheck.formats.text import quote
from tropcheck.formats.trop import TropFile, read_trop
from tropcheck.polyhedra.rows.germ import Germ
from tropcheck.problems.cases import Redundancy
from tropcheck.problems.errors import InputError
from tropcheck.problems.exact import exact_number
from tropcheck.problems.rows import (
    DifferenceBound,
    Number,
    Point,
    Semiring,
    Term,
    Terms,
    variables_of,
)


def checked_names(names: Iterable[str]) -> tuple[str, ...]:
    """One name or several, each valid and none repeated."""
    names = (names,) if isinstance(names, str) else tuple(names)
    for name in names:
        check_name(str(name))
    if len(set(names)) < len(names):
        raise InputError("a variable is named twice")
    return names


def known_names(names: Iterable[str], variables: Sequence[str]) -> tuple[str, ...]:
    """One name or several, each among the variables."""
    names = (names,) if isinstance(names, str) else tuple(names)
    known = set(variables)
    for name in names:
        if name not in known:
            raise undeclared(str(name), variables)
    return names


def checked_redundancy(redundancy: Redundancy) -> Redundancy:
    """The level, if it is one of the three."""
    if redundancy not in get_args(Redundancy):
        raise InputError(f"redundancy is {redundancy!r}; use 'none', 'weak' or 'full'")
    return redundancy


def default_names(count: int, variables: Iterable[str] | None) -> tuple[str, ...]:
    """The given names, or x1, x2, ... if there are none."""
    if variables is None:
        return tuple(f"x{index + 1}" for index in range(count))
    names = checked_names(variables)
    if len(names) != count:
        raise InputError(f"the data has {count} variables, but {len(names)} are named")
    return names


def germ_of(value: object) -> Germ:
    """From a `Germ`, a number, its text or an infinity. None is -inf."""
    if isinstance(value, Germ):
        return value
    if value is None or value in (-inf, "-inf"):
        return Germ.BOTTOM
    if value in (inf, "inf"):
        return Germ.TOP
    return Germ(parse_number(value) if isinstance(value, str) else exact_number(value))


def coordinate(value: object, semiring: Semiring = "max") -> Number | None:
    """An exact number, or None for the semiring's infinity."""
    germ, is_min = germ_of(value), semiring == "min"
    if germ.eps or (value is not None and germ == (Germ.BOTTOM if is_min else Germ.TOP)):
        raise InputError(f"{value!r} is neither a real number nor {'inf' if is_min else '-inf'}")
    return None if germ.infinity else germ.modulus


def written_rows(texts: Sequence[str], semiring: Semiring | None) -> TropFile:
    """From the lines of a `.trop` file, one or many to a text."""
    if semiring not in (None, *get_args(Semiring)):
        raise InputError(f"the semiring is {semiring!r}; use 'max' or 'min'")
    for number, text in enumerate(texts, 1):
        if not text.strip(" \t"):
            raise InputError("the row is empty", line=number)
    try:
        return read_trop("\n".join(texts), None, semiring, warns=False)
    except InputError:
        # A single row may be broken over several lines.
        with suppress(InputError):
            if not semiring and not any("//" in text for text in texts):
                rows = parse_rows(texts)
                return TropFile(variables_of(rows), rows, "max", (), ())
        raise


def written_side(side: object, reader: RowReader) -> Terms:
    """From text such as `max(x + 1, 0)`, or from a value."""
    if not isinstance(side, str):
        value = coordinate(side, reader.semiring)
        return () if value is None else reader.side(format_number(value))
    try:
        return reader.side(side)
    except InputError as error:
        raise error.at(f"the side {quote(side)}") from None


def point_of(
    values: Mapping[str, object] | Iterable[object],
    variables: Sequence[str],
    semiring: Semiring = "max",
) -> Point:
    """From a value for each variable, by name or in order."""
    if not isinstance(values, Mapping):
        listed = list(values)
        if len(listed) != len(variables):
            raise InputError(f"a point needs {len(variables)} values, not {len(listed)}")
        values = dict(zip(variables, listed, strict=True))
    known_names(map(str, values), variables)
    for name in variables:
        if name not in values:
            raise InputError(f"the point gives {name} no value")
    return {name: coordinate(values[name], semiring) for name in variables}


def side_of(entries: Mapping[str | None, object]) -> tuple[Term, ...]:
    """The terms with these coefficients, by variable. The constant's comes last."""
    names = sorted(entries, key=lambda name: name is None)
    return tuple(
        Term(name, germ.modulus, germ.eps, germ == Germ.TOP)
        for name in names
        if (germ := germ_of(entries[name])) != Germ.BOTTOM
    )


def difference_bound(entry: Any) -> DifferenceBound | None:
    """From a number, a `Germ` or a pair (number, strict). None and +inf are no bound."""
    value, strict = entry if isinstance(entry, tuple) else (entry, False)
    germ = Germ.TOP if value is None else germ_of(value)
    if germ == Germ.BOTTOM:
        raise InputError("a difference-bound matrix holds no -inf; write the row `x <= -inf`")
    return None if germ.infinity else DifferenceBound(germ.modulus, germ.eps or bool(strict))
