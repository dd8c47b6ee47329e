"""Mixed tropical inequalities over the reals and -inf, in canonical form.

A min-plus set is held as its *mirror image*: the max-plus set of its points negated. Only what a
user writes or is shown has the min-plus signs.
"""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple, Self

from tropcheck.problems.exact import Number as Number
from tropcheck.problems.exact import exact_field, exact_number, format_number

Semiring = Literal["max", "min"]

Point = Mapping[str, Number | None]
"""A value for every variable. `None` is -inf, or inf in min-plus signs."""

RESERVED_WORDS = frozenset({"max", "eps", "inf", "oo", "infinity"})
"""The words of the row syntax, which in upper or lower case cannot name a variable."""


class _TermFields(NamedTuple):
    variable: str | None
    offset: Number = 0
    germ: bool = False
    infinite: bool = False


class Term(_TermFields):
    """`variable + offset`, or the bare offset where `variable` is None.

    `germ` subtracts eps. `infinite` makes the coefficient +inf; the offset is then 0 and `germ`
    false. A term is -inf where its variable is, whatever its coefficient. The offset may be given
    as any finite number, and is held as an `int` or a `Fraction`.
    """

    __slots__ = ()
    # By hand, since `exact_field` would triple the cost of the commonest object.

    def __new__(
        cls, variable: str | None, offset: Any = 0, germ: bool = False, infinite: bool = False
    ) -> Self:
        if type(offset) is not int:
            offset = exact_number(offset)
        if germ is not False or infinite is not False:
            germ, infinite = bool(germ), bool(infinite)
        return tuple.__new__(cls, (variable, offset, germ, infinite))

    @classmethod
    def _make(cls, iterable: Iterable[Any]) -> Self:  # type: ignore[override]
        return cls(*iterable)


class Row(NamedTuple):
    """`max(left) <= max(right)`. An empty side is -inf, and a variable may repeat.

    Only `right` has germs or infinite terms.
    """

    left: tuple[Term, ...]
    right: tuple[Term, ...]

    def __str__(self) -> str:
        return format_row(self, semiring_of([self]))


class MinRow(Row):
    """The mirror image of a min-plus row, which prints in min-plus signs."""

    __slots__ = ()


System = tuple[Row, ...]
Terms = tuple[Term, ...]
"""A side: the maximum of these terms."""


@exact_field("value", exact_number)
@exact_field("strict", bool)
class DifferenceBound(NamedTuple):
    """An entry (i, j) of a difference-bound matrix: `xi <= xj + value`, or `<` if strict."""

    value: Number
    strict: bool = False


Dbm = tuple[tuple[DifferenceBound | None, ...], ...]
"""A difference-bound matrix. Index 0 is the constant, and None is no bound."""


def variables_of(rows: Iterable[Row]) -> tuple[str, ...]:
    """The variables that the rows name, in order of first appearance."""
    names = dict.fromkeys(term.variable for row in rows for side in row for term in side)
    return tuple(name for name in names if name is not None)


def is_closed(rows: Iterable[Row]) -> bool:
    """Whether the rows are free of germs and +inf."""
    return not any(term.germ or term.infinite for row in rows for term in row.right)


def renamed_rows(rows: Iterable[Row], names: Mapping[str, str]) -> System:
    def side(terms: Terms) -> Terms:
        return tuple(Term(t.variable and names.get(t.variable, t.variable), *t[1:]) for t in terms)

    return tuple(Row(side(left), side(right)) for left, right in rows)


def semiring_of(rows: Iterable[Row]) -> Semiring:
    """The semiring that the rows were written in."""
    return "min" if MinRow in map(type, rows) else "max"


def in_semiring(rows: Iterable[Row], semiring: Semiring) -> System:
    """The same terms, in rows that print in that semiring."""
    return tuple(map((MinRow if semiring == "min" else Row)._make, rows))


def _format_term(term: Term, is_min: bool) -> str:
    variable, offset, germ, infinite = term
    if infinite and variable is None:
        return "-inf" if is_min else "inf"
    if infinite:
        return f"{variable} {'-' if is_min else '+'} inf"
    offset = -offset if is_min else offset
    if variable is None:
        text = format_number(offset)
    elif offset:
        text = f"{variable} {'+' if offset > 0 else '-'} {format_number(max(offset, -offset))}"
    else:
        text = variable
    return f"{text} {'+' if is_min else '-'} eps" if germ else text


def format_side(side: Terms, semiring: Semiring = "max") -> str:
    is_min = semiring == "min"
    if len(side) == 1:
        return _format_term(side[0], is_min)
    if not side:
        return "inf" if is_min else "-inf"
    return f"{semiring}({', '.join([_format_term(term, is_min) for term in side])})"


def format_row(row: Row, semiring: Semiring = "max", relation: str = "<=") -> str:
    """The canonical text, which reads back as the same row in that semiring."""
    lesser, greater = reversed(row) if semiring == "min" else row
    return f"{format_side(lesser, semiring)} {relation} {format_side(greater, semiring)}"
