"""Answers to the kinds of case that ask for a verdict or a number, found by searches for points."""

from collections.abc import Callable, Mapping
from math import ceil, floor

from tropcheck.encodings.extrema import Difference, grid, objective
from tropcheck.encodings.formulas import AllOf, Formula, Not, any_of, finite
from tropcheck.encodings.sets import segment_leaves, tested_for_convexity
from tropcheck.problems.answers import Answer, Extremum
from tropcheck.problems.cases import Case
from tropcheck.problems.exact import ratio
from tropcheck.problems.rows import Point

from .search import Search


def witness_formulas(case: Case) -> tuple[Formula, ...]:
    """What a witness of an `empty` or `implies` case satisfies."""
    return (*case.system, Not(AllOf(case.goal))) if case.kind == "implies" else case.system


def _empty(case: Case, search: Search) -> Answer:
    witness = search.find(witness_formulas(case), case.vars)
    return Answer(case.id, empty=witness is None, witness=witness)


def _implies(case: Case, search: Search) -> Answer:
    witness = search.find(witness_formulas(case), case.vars)
    return Answer(case.id, implies=witness is None, witness=witness)


def _support(case: Case, search: Search) -> Answer:
    """The maximum of two points is a point, so it loses nothing to keep finite variables finite."""
    witness: Point | None = None
    support: tuple[str, ...] = ()
    with search.assuming(case.system, case.vars):
        wider = search.point()
        while wider is not None:
            witness = wider
            support = tuple(name for name in case.vars if witness[name] is not None)
            others = [finite(name) for name in case.vars if witness[name] is None]
            wider = search.find([*map(finite, support), any_of(*others)]) if others else None
    return Answer(case.id, support=support, witness=witness)


def convexity(case: Case, search: Search) -> Answer:
    formula, hidden = segment_leaves(case.vars, tested_for_convexity(case))
    found = search.find([formula], case.vars + hidden)
    if found is None:
        return Answer(case.id, convex=True)
    return Answer(case.id, convex=False, witness={name: found[name] for name in case.vars})


def _bounds(case: Case, search: Search) -> Answer:
    difference = objective(case)
    with search.assuming((*case.system, difference.defined()), case.vars):
        if search.point() is None:
            return Answer(case.id, empty=True)
        infimum = -_supremum(case, difference.opposite(), search)
        supremum = _supremum(case, difference, search)
    return Answer(case.id, empty=False, infimum=infimum, supremum=supremum)


def _supremum(case: Case, difference: Difference, search: Search) -> Extremum:
    denominator, limit = grid(case)
    if search.find([difference.infinite()]) is not None:
        return Extremum("inf", True)
    if search.find([difference.above_bottom()]) is None:
        return Extremum("-inf", True)
    if search.find([difference.exceeds(limit)]) is not None:
        return Extremum("inf", False)
    low, high = floor(-limit * denominator), ceil(limit * denominator)
    while low < high:
        middle = (low + high) // 2
        if search.find([difference.exceeds(ratio(middle, denominator))]) is None:
            high = middle
        else:
            low = middle + 1
    value = ratio(low, denominator)
    attained = search.find([difference.exceeds(value, strictly=False)]) is not None
    return Extremum(value, attained)


DECISIONS: Mapping[str, Callable[[Case, Search], Answer]] = {
    "empty": _empty,
    "support": _support,
    "implies": _implies,
    "convex": convexity,
    "bounds": _bounds,
}
