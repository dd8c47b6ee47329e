"""Rows as text.

A `RowReader` reads the rows of one file or case and keeps their variables. Canonical rows, which
is what programs send, are taken apart by string splitting; all else goes to `row_grammar`.
"""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from tropcheck.formats.names import check_name, is_name, undeclared
from tropcheck.formats.row_grammar import (
    Side,
    finite_somewhere,
    has_constant,
    parse_written_row,
    parse_written_sum,
)
from tropcheck.formats.text import quote
from tropcheck.problems.errors import InputError
from tropcheck.problems.exact import SHORT, ratio
from tropcheck.problems.rows import Number, Row, Semiring, System, Term, format_side, in_semiring
from tropcheck.problems.rows import format_row as format_row

# Twice as fast as calling a named tuple's class.
_new = tuple.__new__
_SIGNS = {"+": 1, "-": -1}


class RowReader:
    """Once it is `closed`, a variable that was not declared is an error.

    In the semiring min it gives the mirror image of what it reads.
    """

    def __init__(self, declared: Iterable[str] | None = None, semiring: Semiring = "max") -> None:
        # Every term shares its name's string with the bare term kept here.
        self._bare: dict[str, Term] = {name: Term(name) for name in declared or ()}
        self.closed, self.semiring = declared is not None, semiring

    @property
    def variables(self) -> tuple[str, ...]:
        """Those declared, or else those met so far, in order."""
        return tuple(self._bare)

    def declare(self, name: str) -> None:
        check_name(name)
        if name in self._bare:
            raise InputError(f"variable {quote(name)} is declared twice")
        self._bare[name] = _new(Term, (name, 0, False, False))

    def lookup(self, name: str) -> Term:
        """The term that is just this variable."""
        if name not in self._bare:
            if self.closed:
                raise undeclared(name, self._bare)
            self.declare(name)
        return self._bare[name]

    def read(self, text: str) -> System:
        """The canonical rows that one written row stands for."""
        if self.semiring == "min":
            return in_semiring(parse_written_row(text, self.lookup, "min"), "min")
        left, _, right = text.partition(" <= ")
        if (
            text.isascii()
            and (lesser := self._canonical_side(left, False)) is not None
            and (greater := self._canonical_side(right, True)) is not None
        ):
            return (_new(Row, (lesser, greater)),)
        return parse_written_row(text, self.lookup)

    def side(self, text: str) -> Side:
        """The terms of a side that has no germ and no +inf."""
        plus, minus = parse_written_sum(text, self.lookup, self.semiring)
        if minus:
            raise InputError("a side cannot subtract a variable")
        return plus

    def _canonical_side(self, text: str, greater: bool) -> Side | None:
        """The terms of a canonical side with short numbers. None for any other text."""
        bare = self._bare
        if text in bare:
            return (bare[text],)
        terms = []
        offset: Number | None
        for piece in text[4:-1].split(", ") if text[:4] == "max(" and text[-1] == ")" else (text,):
            words = piece.split(" ")
            count = len(words)
            germ = greater and words[-1] == "eps" and count > 2 and words[-2] == "-"
            if germ:
                count -= 2
            term = bare.get(words[0])
            if term is None:
                if count == 1 and (offset := _canonical_number(words[0])) is not None:
                    terms.append(_new(Term, (None, offset, germ, False)))
                    continue
                if self.closed or not is_name(words[0]):
                    return () if text == "-inf" else None
                term = self.lookup(words[0])
            if count == 1:
                terms.append(_new(Term, (term[0], 0, True, False)) if germ else term)
                continue
            if count != 3 or (sign := _SIGNS.get(words[1])) is None:
                return None
            digits = words[2]
            offset = (
                int(digits) if digits.isdigit() and len(digits) < 20 else _canonical_number(digits)
            )
            if offset is not None:
                terms.append(_new(Term, (term[0], sign * offset, germ, False)))
            elif greater and digits == "inf" and sign > 0:
                terms.append(_new(Term, (term[0], 0, False, True)))
            else:
                return None
        return tuple(terms)


def _canonical_number(text: str) -> Number | None:
    numerator, slash, denominator = text.partition("/")
    if len(text) > SHORT or not numerator.removeprefix("-").isdigit():
        return None
    if not slash:
        return int(numerator)
    if denominator.isdigit() and int(denominator):
        return ratio(int(numerator), int(denominator))
    return None


@contextmanager
def collector_paused(rows: int) -> Iterator[None]:
    """Rows form no cycles, yet scanning them again and again takes a third of a large load."""
    pause = rows > 10_000 and gc.isenabled()
    if pause:
        gc.disable()
    try:
        yield
    finally:
        if pause:
            gc.enable()


def parse_row(text: str, semiring: Semiring = "max") -> System:
    """The canonical rows of one written row: `=`, `<` and chains give several."""
    return RowReader(semiring=semiring).read(text)


def parse_rows(texts: Iterable[str]) -> System:
    """The canonical rows of these written rows. An error's line is the row's number."""
    read = RowReader().read
    rows: list[Row] = []
    for number, text in enumerate(texts, 1):
        try:
            rows += read(text)
        except InputError as error:
            raise error.at(line=number) from None
    return tuple(rows)


def _all_germs(row: Row) -> bool:
    return bool(row.right) and all(term.germ for term in row.right)


def _format_strict(row: Row, semiring: Semiring) -> str:
    right = tuple(term._replace(germ=False) for term in row.right)
    return format_row(Row(row.left, right), semiring, "<")


def format_readable(row: Row, semiring: Semiring = "max") -> str:
    """Text for a person: `<` stands wherever it describes the same set."""
    if _all_germs(row) and (has_constant(row.left) or has_constant(row.right)):
        return _format_strict(row, semiring)
    if row.right and row == finite_somewhere(row.right) and not has_constant(row.right):
        side = format_side(tuple(Term(term.variable) for term in row.right), semiring)
        return f"{side} < inf" if semiring == "min" else f"{side} > -inf"
    return format_row(row, semiring)


def readable_rows(system: System, semiring: Semiring = "max") -> list[str]:
    """Lines for a person, for the same set. The two rows that `x < y` gave become one again."""
    present = set(system)
    strict = {row for row in system if _all_germs(row) and finite_somewhere(row.right) in present}
    absorbed = {finite_somewhere(row.right) for row in strict}
    return [
        (_format_strict if row in strict else format_readable)(row, semiring)
        for row in system
        if row not in absorbed
    ]
