"""Passes that keep the size, and choose standard names and a standard order for polyhedra."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from tropcheck.families.systems.generators.coordinates import plain_names
from tropcheck.families.systems.transforms import map_systems, rename, reorder, systems_of
from tropcheck.problems.cases import Case
from tropcheck.problems.rows import Number, Row, System, Term

_MOST_TO_PERMUTE = 5
_Key = tuple[int, Number, bool, bool]


def _term_key(places: dict[str | None, int], term: Term) -> _Key:
    return places[term.variable], term.offset, term.germ, term.infinite


def _row_keys(case: Case, system: System) -> list[list[list[_Key]]]:
    places = {name: place for place, name in enumerate((None, *case.vars))}
    return [[[_term_key(places, term) for term in side] for side in row] for row in system]


def _sorted_rows(case: Case) -> Case:
    def in_order(system: System) -> System:
        return tuple(sorted(system, key=lambda row: _row_keys(case, (row,))))

    return map_systems(case, in_order)


def _sorted_terms(case: Case) -> Case:
    places = {name: place for place, name in enumerate((*case.vars, None))}

    def in_order(side: tuple[Term, ...]) -> tuple[Term, ...]:
        return tuple(sorted(side, key=lambda term: _term_key(places, term)))

    case = replace(case, eliminate=tuple(sorted(case.eliminate, key=places.__getitem__)))
    return map_systems(case, lambda system: tuple(Row(*map(in_order, row)) for row in system))


def _plainly_named(case: Case) -> Case:
    return rename(case, dict(zip(case.vars, plain_names(len(case.vars)), strict=True)))


def _canonical(case: Case) -> Iterator[Case]:
    """The least of all ways to number the variables, or else plain names in the present order."""
    orders = permutations(case.vars) if len(case.vars) <= _MOST_TO_PERMUTE else [case.vars]
    forms = (_sorted_rows(_sorted_terms(_plainly_named(reorder(case, order)))) for order in orders)
    yield min(
        forms,
        key=lambda form: (
            [_row_keys(form, system) for system in systems_of(form)],
            form.eliminate,
            repr(form.objective),
        ),
    )
    yield _plainly_named(case)


def _rows_in_order(case: Case) -> Iterator[Case]:
    yield _sorted_rows(_sorted_terms(case))
    yield _sorted_rows(case)
    yield _sorted_terms(case)


PASSES = (_canonical, _rows_in_order)
