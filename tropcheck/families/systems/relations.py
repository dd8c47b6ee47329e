"""Metamorphic relations of systems: changes of names, order, coordinates and redundant rows."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from random import Random

from tropcheck.families import Variant
from tropcheck.families.systems.transforms import (
    Affine,
    map_systems,
    numbers_of,
    rename,
    reorder,
    sets_of,
    shift_row,
    with_offset,
    with_sets,
)
from tropcheck.problems.answers import Answer, Extremum
from tropcheck.problems.cases import Case
from tropcheck.problems.exact import simplest
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.rows import Row, System, Term, renamed_rows

_IMPLIED_ROWS = 4
_TIED_TO_THE_ORIGIN = ("past",)


def relations(case: Case, verdict: Answer) -> Iterator[Variant]:
    if not KINDS[case.kind].comparisons.keys().isdisjoint(("zones", "points", "dbm")):
        return  # Only rows and numbers are carried through the changes below.
    # Seeded by the shape alone, so that a replay under another id meets the same variants.
    random = Random(len(case.vars) * 1009 + len(case.system))
    yield _permuted(case, verdict, random)
    moves = {name: int(random.random() * 19) - 9 for name in case.vars}
    if case.kind not in _TIED_TO_THE_ORIGIN:
        yield _moved("translation", case, verdict, Affine(moves))
    yield _moved("scaling", case, verdict, Affine({}, 3))
    if any(number.denominator > 1 for number in numbers_of(case)):
        yield _moved("scaling", case, verdict, Affine({}, Fraction(2, 3)))
    yield Variant("elimination order", replace(case, eliminate=case.eliminate[::-1]), verdict)
    if sets_of(case) and case.system:
        system = (*_implied(case.system, random), *case.system)
        yield Variant("implied rows", replace(case, system=system), verdict)
    if len(sets := sets_of(case)) > 1:
        yield Variant("operand order", with_sets(case, sets[::-1]), verdict)


def _permuted(case: Case, verdict: Answer, random: Random) -> Variant:
    names = dict(zip(case.vars, sorted(case.vars, key=lambda _: random.random()), strict=True))
    reverse = map_systems(case, lambda rows: tuple(Row(a[::-1], b[::-1]) for a, b in rows[::-1]))
    expect = replace(
        verdict,
        support=verdict.support and tuple(names.get(name, name) for name in verdict.support),
        system=verdict.system and renamed_rows(verdict.system, names),
    )
    return Variant("permutation", reorder(rename(reverse, names), case.vars), expect)


def _moved(relation: str, case: Case, verdict: Answer, change: Affine) -> Variant:
    def extremum(old: Extremum | None) -> Extremum | None:
        if old is None or isinstance(old.value, str):
            return old
        value = change.value(case.objective[0], old.value)
        return old._replace(value=simplest(value - sum(map(change.move, case.objective[1:]))))

    expect = replace(verdict, system=verdict.system and change.system(verdict.system))
    if case.objective:
        expect = replace(
            expect, infimum=extremum(verdict.infimum), supremum=extremum(verdict.supremum)
        )
    return Variant(relation, change.case(case), expect)


def _chained(row: Row, bounds: dict[str | None, Row]) -> Row:
    """The row with its first finite term that has an upper bound replaced by that bound."""
    for place, term in enumerate(row.right):
        if not term.infinite and term.variable in bounds:
            left, right = bounds[term.variable]
            step = term.offset - left[0].offset
            terms: list[Term] = [with_offset(other, other.offset + step) for other in right]
            return Row(row.left, (*row.right[:place], *terms, *row.right[place + 1 :]))
    return row


def _implied(system: System, random: Random) -> Iterator[Row]:
    bounds = {row.left[0].variable: row for row in system if row.left}
    for _ in range(_IMPLIED_ROWS // 2):
        row, other = (system[int(random.random() * len(system))] for _ in range(2))
        yield _chained(row, bounds)
        other = shift_row(other, 1)
        yield Row(row.left + other.left, row.right + other.right)
