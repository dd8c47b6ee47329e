"""Tropical linear and linear-fractional programming: the bounds of sides, and points at them."""

from collections.abc import Sequence

from tropcheck.formats.row_grammar import finite_somewhere
from tropcheck.polyhedra.emptiness.extrema import Differences
from tropcheck.polyhedra.operations.verdicts import decide_empty
from tropcheck.polyhedra.rows.atoms import CONSTANT
from tropcheck.polyhedra.rows.space import Space
from tropcheck.problems.answers import Answer, Extremum, Window
from tropcheck.problems.budget import Budget
from tropcheck.problems.rows import Point, Row, System, Term, Terms


def _differences(
    names: Sequence[str], system: System, budget: Budget, *sides: Terms
) -> tuple[Differences, list[int]]:
    """With a column for each side. All but a bare variable or 0 need one of their own."""
    columns: list[str | None] = []
    for side in sides:
        if len(side) == 1 and not side[0].offset:
            columns.append(side[0].variable)
        else:
            columns.append(name := f"~{len(columns)}")
            own = (Term(name),)
            names, system = (*names, name), (*system, Row(own, side), Row(side, own))
    space = Space(names, system, budget=budget)
    differences = Differences(space, space.encode_for_game(system)[0], budget)
    return differences, [space.column[name] for name in columns]


def bounds(
    names: Sequence[str], system: System, plus: Terms, minus: Terms, budget: Budget
) -> Window | None:
    """The infimum and supremum of `plus - minus`, or None if both are -inf at every point."""
    found, (first, second) = _differences(names, system, budget, plus, minus)
    if found.lost[CONSTANT] or (found.lost[first] and found.lost[second]):
        return None
    return -found.supremum(second, first), found.supremum(first, second)


def ends(
    names: Sequence[str], system: System, upper: bool, budget: Budget
) -> dict[str, Extremum] | None:
    """Each variable's supremum or infimum, or None if there is no point.

    All the suprema take one descent, and the infima take one each.
    """
    found, _ = _differences(names, system, budget)
    if found.lost[CONSTANT]:
        return None
    return {
        name: found.supremum(column, CONSTANT) if upper else -found.supremum(CONSTANT, column)
        for column, name in enumerate(names, 1)
    }


def windows(names: Sequence[str], system: System, budget: Budget) -> Answer:
    """The `windows` of all variables, or the proof that the set is empty."""
    low, high = (ends(names, system, upper, budget) for upper in (False, True))
    if low is None or high is None:
        return decide_empty(names, system, budget)
    return Answer(None, empty=False, windows={name: (low[name], high[name]) for name in names})


def argmax(
    names: Sequence[str], system: System, plus: Terms, minus: Terms, budget: Budget
) -> Point | None:
    """A point at which `plus - minus` has its supremum, if there is one."""
    window = bounds(names, system, plus, minus, budget)
    if window is None or not window[1].attained:
        return None
    value = window[1].value
    if isinstance(value, str):
        there = Row(minus if value == "inf" else plus, ())
    else:
        there = Row(tuple(Term(term.variable, term.offset + value) for term in minus), plus)
    return decide_empty(names, (*system, there, finite_somewhere(plus + minus)), budget).witness
