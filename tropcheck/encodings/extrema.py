"""What a claim about the bounds of `x - y` says, as formulas that must or must not have a point.

Here x and y are sides. The infimum of `x - y` is minus the supremum of `y - x`, and the objective
`[x]` is `x` minus the constant. A finite supremum is a sum of at most n + 1 differences of offsets,
which turns "comes arbitrarily close" into one comparison.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from tropcheck.encodings.formulas import Formula, all_of, any_of, finite
from tropcheck.encodings.sets import matrix_rows
from tropcheck.problems.answers import Extremum
from tropcheck.problems.cases import Case, objective_sides
from tropcheck.problems.rows import Dbm, Number, Row, Term, Terms


def _is_finite(side: Terms) -> Formula:
    return any_of(*(finite(term.variable) for term in side))


class Difference(NamedTuple):
    plus: Terms
    minus: Terms

    def opposite(self) -> "Difference":
        return Difference(self.minus, self.plus)

    def defined(self) -> Formula:
        return _is_finite(self.plus + self.minus)

    def above_bottom(self) -> Formula:
        return _is_finite(self.plus)

    def infinite(self) -> Formula:
        return all_of(self.above_bottom(), Row(self.minus, ()))

    def exceeds(self, bound: Number, strictly: bool = True) -> Formula:
        lowered = tuple(Term(term.variable, term.offset - bound, strictly) for term in self.plus)
        return all_of(self.above_bottom(), Row(self.minus, lowered))


class Obligation(NamedTuple):
    """The claim needs some point of the system to satisfy the formula, or needs none to."""

    formula: Formula
    satisfiable: bool


def objective(case: Case) -> Difference:
    return Difference(*objective_sides(case.objective))


def grid(case: Case) -> tuple[int, Number]:
    """(d, b): a finite extremum is a multiple of 1/d within [-b, b]."""
    rows = (*case.system, objective(case)) if case.objective else case.system
    offsets = [term.offset for row in rows for side in row for term in side]
    largest = max((max(offset, -offset) for offset in offsets), default=0)
    return lcm(*{offset.denominator for offset in offsets}), 2 * (len(case.vars) + 1) * largest


def supremum_obligations(case: Case, difference: Difference, claim: Extremum) -> list[Obligation]:
    """They are all met exactly when the difference has a value somewhere, and that supremum."""
    denominator, limit = grid(case)
    value, attained = claim
    if value == "inf":
        return [
            Obligation(difference.infinite(), attained),
            Obligation(difference.exceeds(limit), True),
        ]
    if isinstance(value, str):
        return [
            Obligation(difference.above_bottom(), False),
            Obligation(difference.defined() if attained else any_of(), True),
        ]
    step = Fraction(1, lcm(denominator, value.denominator))
    near = difference.exceeds(value, False) if attained else difference.exceeds(value - step)
    return [Obligation(difference.exceeds(value, attained), False), Obligation(near, True)]


def real_zone(case: Case) -> Case:
    """The case with rows for the real points of its matrix."""
    return replace(case, system=(*matrix_rows(case), *map(finite, case.vars)))


def entry_obligations(zone: Case, matrix: Dbm) -> Iterator[tuple[int, int, Obligation]]:
    """A matrix is canonical when each entry is the supremum of its difference."""
    names = [(Term(name),) for name in (None, *zone.vars)]
    for i, line in enumerate(matrix):
        for j, bound in enumerate(line):
            claim = Extremum(bound.value, not bound.strict) if bound else Extremum("inf", False)
            for obligation in supremum_obligations(zone, Difference(names[i], names[j]), claim):
                yield i, j, obligation
