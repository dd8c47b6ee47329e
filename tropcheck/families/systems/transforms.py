"""Maps of a whole case: what the minimiser, the metamorphic relations and the restrictions share.

A *set* of a case is a system that describes a polyhedron: `system`, `other` or one of `others`.
Its *systems* are those, the `goal`, the `decomposition` and the `assignments`. Renaming,
translating and scaling are changes of coordinates, which keep every verdict.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from tropcheck.problems.cases import Case
from tropcheck.problems.exact import simplest
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.rows import Number, Point, Row, System, Term, Terms, renamed_rows

_SYSTEMS = ("system", "goal", "other", "decomposition", "assignments")


def sets_of(case: Case) -> tuple[System, ...]:
    keys = KINDS[case.kind].required
    return (*(getattr(case, key) for key in ("system", "other") if key in keys), *case.others)


def with_sets(case: Case, sets: tuple[System, ...]) -> Case:
    """The inverse of `sets_of`, for a case that has some."""
    if "other" in KINDS[case.kind].required:
        return replace(case, system=sets[0], other=sets[1])
    return replace(case, system=sets[0], others=sets[1:])


def systems_of(case: Case) -> tuple[System, ...]:
    return (case.system, case.goal, case.other, case.decomposition, case.assignments, *case.others)


def with_systems(case: Case, systems: tuple[System, ...]) -> Case:
    """The inverse of `systems_of`."""
    keys: dict[str, Any] = dict(zip(_SYSTEMS, systems, strict=False))
    return replace(case, others=systems[len(_SYSTEMS) :], **keys)


def rows_of(case: Case) -> Iterator[Row]:
    for system in systems_of(case):
        yield from system


def sides_of(case: Case) -> list[Terms]:
    """The parts of the objective that are more than a name."""
    return [part for part in case.objective if not isinstance(part, str)]


def map_sides(case: Case, change: Callable[[System], System]) -> tuple[str | Terms, ...]:
    """The objective, with each of `sides_of` changed as the greater side of a row would be."""
    return tuple(
        p if isinstance(p, str) else change((Row((), p),))[0].right for p in case.objective
    )


def numbers_of(case: Case) -> list[Number]:
    """Every number of a case about polyhedra."""
    numbers = [term.offset for row in rows_of(case) for side in row for term in side]
    numbers += [term.offset for side in sides_of(case) for term in side]
    numbers += [value for _, value in case.assign]
    numbers += [v for point in case.points + case.rays for v in point.values() if v is not None]
    numbers += [bound.value for line in case.matrix for bound in line if bound is not None]
    return numbers


def map_terms(system: System, change: Callable[[Term], Term]) -> System:
    return tuple(Row(tuple(map(change, left)), tuple(map(change, right))) for left, right in system)


def map_systems(case: Case, change: Callable[[System], System]) -> Case:
    return with_systems(case, tuple(map(change, systems_of(case))))


def with_offset(term: Term, offset: Number) -> Term:
    return term if term.infinite else Term(term.variable, simplest(offset), term.germ)


def map_numbers(case: Case, change: Callable[[Number], Number]) -> Case:
    def vector(point: Point) -> Point:
        return {name: v if v is None else simplest(change(v)) for name, v in point.items()}

    def rows(system: System) -> System:
        return map_terms(system, lambda term: with_offset(term, change(term.offset)))

    return replace(
        map_systems(case, rows),
        objective=map_sides(case, rows),
        assign=tuple((name, simplest(change(value))) for name, value in case.assign),
        points=tuple(map(vector, case.points)),
        rays=tuple(map(vector, case.rays)),
        matrix=tuple(
            tuple(b and b._replace(value=simplest(change(b.value))) for b in line)
            for line in case.matrix
        ),
    )


def shift_row(row: Row, amount: Number) -> Row:
    """The same half-space, with `amount` added to both sides."""
    return map_terms((row,), lambda term: with_offset(term, term.offset + amount))[0]


def level_row(row: Row) -> Row:
    """The same half-space, with 0 for the first offset on the left."""
    return shift_row(row, -row.left[0].offset) if row.left and row.left[0].offset else row


def rename_point(point: Point, names: Mapping[str, str]) -> Point:
    return {names[name]: value for name, value in point.items()}


def rename(case: Case, names: Mapping[str, str]) -> Case:
    rows = partial(renamed_rows, names=names)
    return replace(
        map_systems(case, rows),
        vars=tuple(names[name] for name in case.vars),
        eliminate=tuple(names[name] for name in case.eliminate),
        objective=tuple(names[p] if isinstance(p, str) else p for p in map_sides(case, rows)),
        assign=tuple((names[name], value) for name, value in case.assign),
        points=tuple(rename_point(point, names) for point in case.points),
        rays=tuple(rename_point(ray, names) for ray in case.rays),
    )


def reorder(case: Case, order: tuple[str, ...]) -> Case:
    """The case with `order` for its variables. A matrix follows them."""
    places = [0, *(case.vars.index(name) + 1 for name in order)] if case.matrix else []
    matrix = tuple(tuple(case.matrix[i][j] for j in places) for i in places)
    return replace(case, vars=order, matrix=matrix)


class Affine:
    """The change of coordinates that sends x to `factor * x + moves[x]`, for a positive factor."""

    def __init__(self, moves: Mapping[str, Number], factor: Number = 1) -> None:
        self.moves, self.factor = moves, factor

    def move(self, name: str | Terms | None) -> Number:
        """A side takes the moves into its offsets, so its value is only scaled."""
        return self.moves.get(name, 0) if isinstance(name, str) else 0

    def value(self, name: str | Terms, value: Number) -> Number:
        return simplest(value * self.factor + self.move(name))

    def point(self, point: Point) -> Point:
        return {name: v if v is None else self.value(name, v) for name, v in point.items()}

    def system(self, system: System) -> System:
        return map_terms(
            system, lambda t: with_offset(t, t.offset * self.factor - self.move(t.variable))
        )

    def case(self, case: Case) -> Case:
        moves = [0, *map(self.move, case.vars)]
        matrix = tuple(
            tuple(
                b and b._replace(value=simplest(b.value * self.factor + moves[i] - moves[j]))
                for j, b in enumerate(line)
            )
            for i, line in enumerate(case.matrix)
        )
        moved = map_systems(case, self.system)
        return replace(
            moved,
            decomposition=tuple(map(level_row, moved.decomposition)),
            assignments=tuple(map(level_row, moved.assignments)),
            objective=map_sides(case, self.system),
            assign=tuple((name, self.value(name, value)) for name, value in case.assign),
            points=tuple(map(self.point, case.points)),
            rays=tuple(map(self.point, case.rays)),
            matrix=matrix,
        )
