"""Clock constraints and resets once the integers are known: what a domain of clock sets reads.

Clocks are numbered columns from 1, and column 0 is the constant 0. A bound is the code of a
germ: 4c for `<= c` and 4c - 1 for `< c`, so that the order of integers is the order of bounds.
"""

from typing import NamedTuple

from tropcheck.polyhedra.codes import code_of
from tropcheck.problems.automata import Relation

Constraint = tuple[int, int, int]
"""(i, j, bound) bounds xi - xj from above."""

Constraints = tuple[Constraint, ...]

Resets = tuple[tuple[int, int], ...]
"""(column, new value), at most one for a column."""

NO_BOUND = -1
UNIT = code_of(1, False)


class Diagonals(NamedTuple):
    """The constraints on xi - xj with the bounds `first`, `first + UNIT`, ... `last`."""

    i: int
    j: int
    first: int
    last: int


class ClockBounds(NamedTuple):
    """What runs from some locations can ask of the clocks before they reset them.

    By column, `lower` has the greatest c in a test `x > c` or `x >= c`, and `upper` the greatest in
    `x < c` or `x <= c`; `NO_BOUND` if there is none.
    """

    lower: tuple[int, ...]
    upper: tuple[int, ...]
    diagonals: frozenset[Diagonals]


def compare(i: int, j: int, relation: Relation, value: int) -> Constraints:
    """`xi - xj relation value`."""
    if relation == "==":
        return (i, j, code_of(value, False)), (j, i, code_of(-value, False))
    if relation in ("<", "<="):
        return ((i, j, code_of(value, relation == "<")),)
    return ((j, i, code_of(-value, relation == ">")),)


def beyond(value: int) -> int:
    """The bound on 0 - x which says that x > value."""
    return code_of(-value, True)
