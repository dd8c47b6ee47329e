"""Mixed tropical inequalities over the reals and -inf, in canonical form."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

Number = int | Fraction
Point = Mapping[str, Number | None]
"""A value for every variable. `None` is -inf."""

RESERVED_WORDS = frozenset({"max", "eps", "inf", "oo", "infinity"})
"""The words of the row syntax, which in upper or lower case cannot name a variable."""


class Term(NamedTuple):
    """`variable + offset`, or the bare offset where `variable` is None.

    `germ` subtracts eps. `infinite` makes the coefficient +inf; the offset is then 0 and `germ`
    false. A term is -inf where its variable is, whatever its coefficient.
    """

    variable: str | None
    offset: Number = 0
    germ: bool = False
    infinite: bool = False


class Row(NamedTuple):
    """`max(left) <= max(right)`. An empty side is -inf, and a variable may repeat.

    Only `right` has germs or infinite terms.
    """

    left: tuple[Term, ...]
    right: tuple[Term, ...]


System = tuple[Row, ...]


class DifferenceBound(NamedTuple):
    """An entry (i, j) of a difference-bound matrix: `xi <= xj + value`, or `<` if strict."""

    value: Number
    strict: bool = False


def variables_of(rows: Iterable[Row]) -> tuple[str, ...]:
    """The variables that the rows name, in order of first appearance."""
    names = dict.fromkeys(term.variable for row in rows for side in row for term in side)
    return tuple(name for name in names if name is not None)


def is_closed(rows: Iterable[Row]) -> bool:
    """Whether the rows are free of germs and +inf."""
    return not any(term.germ or term.infinite for row in rows for term in row.right)
