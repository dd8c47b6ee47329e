"""Passes that remove rows, terms, germs and the extra keys of a kind."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from tropcheck.families.systems.transforms import map_systems, map_terms, systems_of, with_systems
from tropcheck.problems.cases import Case
from tropcheck.problems.rows import DifferenceBound, Row, Term

T = TypeVar("T")


def replaced(items: tuple[T, ...], place: int, *new: T) -> tuple[T, ...]:
    """With `new`, which may be nothing, for the item at `place`."""
    return (*items[:place], *new, *items[place + 1 :])


def spans(length: int) -> Iterator[tuple[int, int]]:
    """Everything, then halves, quarters and so on, down to single items."""
    width = length
    while width:
        for start in range(0, length, width):
            yield start, start + width
        width = 0 if width == 1 else 1 if width < 6 else (width + 1) // 2


def each_row(case: Case, change: Callable[[Row], Iterator[Row]]) -> Iterator[Case]:
    systems = systems_of(case)
    for number, system in enumerate(systems):
        for place, row in enumerate(system):
            for new in change(row):
                yield with_systems(case, replaced(systems, number, replaced(system, place, new)))


def each_term(case: Case, change: Callable[[Term], Iterator[Term | None]]) -> Iterator[Case]:
    """`change` gives the terms to try in place of one. None removes it."""

    def in_sides(sides: tuple[Any, ...]) -> Iterator[tuple[Any, ...]]:
        for number, side in enumerate(sides):
            for place, term in enumerate(() if isinstance(side, str) else side):
                for new in change(term):
                    changed = replaced(side, place) if new is None else replaced(side, place, new)
                    yield replaced(sides, number, changed)

    yield from each_row(case, lambda row: map(Row._make, in_sides(row)))
    yield from (replace(case, objective=objective) for objective in in_sides(case.objective))


def each_bound(
    case: Case, change: Callable[[DifferenceBound], Iterator[DifferenceBound | None]]
) -> Iterator[Case]:
    for i, line in enumerate(case.matrix):
        for j, bound in enumerate(line):
            for new in change(bound) if bound else ():
                yield replace(case, matrix=replaced(case.matrix, i, replaced(line, j, new)))


def drop_rows(case: Case) -> Iterator[Case]:
    systems = systems_of(case)
    for number, system in enumerate(systems):
        for start, end in spans(len(system)):
            yield with_systems(case, replaced(systems, number, system[:start] + system[end:]))


def drop_extras(case: Case) -> Iterator[Case]:
    if case.others:
        yield replace(case, system=case.others[0], others=case.others[1:])
    for key in ("others", "points", "rays", "eliminate", "assign", "objective", "labels"):
        items = getattr(case, key)
        for place in range(len(items)):
            yield replace(case, **{key: replaced(items, place)})  # type: ignore[arg-type]
    yield from each_bound(case, lambda _: iter([None]))
    yield replace(case, redundancy=None, merge=None)


def drop_terms(case: Case) -> Iterator[Case]:
    yield from each_term(case, lambda _: iter([None]))
    for key in ("points", "rays"):
        vectors = getattr(case, key)
        for place, vector in enumerate(vectors):
            for name in vector:
                changed = replaced(vectors, place, {**vector, name: None})
                yield replace(case, **{key: changed})  # type: ignore[arg-type]


def _plainer(term: Term) -> Iterator[Term]:
    if term.infinite or term.germ:
        yield Term(term.variable, term.offset)
        yield Term(term.variable, 1 if term.infinite else term.offset - 1)


def simplify_marks(case: Case) -> Iterator[Case]:
    """Turns germs and +inf into real coefficients."""
    yield map_systems(case, lambda system: map_terms(system, lambda t: t._replace(germ=False)))
    yield from each_term(case, _plainer)
    yield from each_bound(case, lambda bound: iter([bound._replace(strict=False)]))
