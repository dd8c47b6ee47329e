"""The operations that build a set, on rows over named variables."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, chain

from tropcheck.formats.rows import collector_paused
from tropcheck.polyhedra.elimination import projection
from tropcheck.polyhedra.emptiness.game import find_point, is_empty
from tropcheck.polyhedra.geometry import hull, unions, widening
from tropcheck.polyhedra.geometry.generators import Vector, extreme_generators
from tropcheck.polyhedra.redundancy.removal import needed_groups
from tropcheck.polyhedra.rows.atoms import CONSTANT, Atoms, contradiction
from tropcheck.polyhedra.rows.space import Space
from tropcheck.problems.answers import Answer
from tropcheck.problems.budget import Budget
from tropcheck.problems.cases import Redundancy
from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import (
    DifferenceBound,
    Number,
    Point,
    Row,
    System,
    Term,
    is_closed,
    renamed_rows,
)

Names = Sequence[str]


def project(
    names: Names, system: System, eliminate: Names, redundancy: Redundancy, budget: Budget
) -> System:
    """The projection on the other variables (Theorem 11)."""
    space = Space(names, system, budget=budget)
    atoms = space.encode(system)
    if redundancy == "full" and is_empty(atoms, budget):
        return space.decode(contradiction(space.size))
    pivots = [space.column[name] for name in eliminate]
    with collector_paused(len(system)):
        return space.decode(projection.eliminate(atoms, pivots, redundancy, budget))


def needed_parts(
    names: Names, parts: Sequence[System], redundancy: Redundancy, budget: Budget, settled: int = 0
) -> list[int]:
    """The numbers of some parts that make the same set as all. The first `settled` stay."""
    system = tuple(chain.from_iterable(parts))
    space = Space(names, system, budget=budget)
    atoms, origins = space.encode_rows(system)
    owners = [number for number, part in enumerate(parts) for _ in part]
    groups = [0] * (len(parts) + 1)
    for row in origins:
        groups[owners[row] + 1] += 1
    return needed_groups(atoms, list(accumulate(groups)), redundancy, budget, settled)


def reduce(names: Names, system: System, redundancy: Redundancy, budget: Budget) -> System:
    """Some of the rows, as they were written. Of an empty set, none can then be left out."""
    needed = needed_parts(names, [(row,) for row in system], redundancy, budget)
    return tuple(system[row] for row in needed)


def as_projection(
    names: Names, system: System, assignments: System
) -> tuple[tuple[str, ...], System, tuple[str, ...]]:
    """The variables, rows and pivots of the projection that makes these assignments at once.

    The value that `x` had is called `x~`, which no row can spell.
    """
    targets = {left[0].variable for left, _ in assignments}
    earlier = {name: f"{name}~" for name in names if name in targets}
    rows = list(renamed_rows(system, earlier))
    for row, (_, value) in zip(assignments, renamed_rows(assignments, earlier), strict=True):
        rows += Row(row.left, value), Row(value, row.left)
    return (*names, *earlier.values()), tuple(rows), tuple(earlier.values())


def widen(names: Names, old: System, new: System, budget: Budget) -> System:
    """A set that holds both, such that every sequence of widenings ends."""
    space = Space(names, old, new, budget=budget)
    return space.decode(widening.widen(space, space.encode(old), space.encode(new), budget))


def reset(
    names: Names,
    system: System,
    assign: Mapping[str, Number],
    redundancy: Redundancy,
    budget: Budget,
) -> System:
    """The points with some variables overwritten (Section 5)."""
    space = Space(names, system, numbers=assign.values(), budget=budget)
    values = {space.column[name]: space.integer(value) for name, value in assign.items()}
    return space.decode(projection.reset(space.encode(system), values, redundancy, budget))


def delay(names: Names, system: System, redundancy: Redundancy, budget: Budget) -> System:
    """The points with any t >= 0 added to every variable (Section 5)."""
    space = Space(names, system, budget=budget)
    return space.decode(projection.delay(space.encode(system), redundancy, budget))


def convex_hull(
    names: Names, systems: Sequence[System], redundancy: Redundancy, budget: Budget
) -> System:
    """The tropical convex hull of the union (Proposition 12)."""
    space = Space(names, *systems, budget=budget)
    return space.decode(hull.hull([space.encode(rows) for rows in systems], redundancy, budget))


def closure(names: Names, system: System, redundancy: Redundancy, budget: Budget) -> System:
    """The topological closure (Remark 7)."""
    space = Space(names, system, budget=budget)
    return space.decode(hull.closure(space.encode(system), redundancy, budget))


def zones(names: Names, system: System, budget: Budget) -> tuple[System, ...]:
    """Zones whose union is the set (Theorem 13)."""
    space = Space(names, system, budget=budget)
    return tuple(map(space.decode, unions.zones(space.encode(system), budget)))


def convexity_gap(names: Names, systems: Sequence[System], budget: Budget) -> Point | None:
    """A point of the hull outside the union, or None if the union is convex."""
    space = Space(names, *systems, budget=budget)
    gap = unions.convexity_gap([space.encode(rows) for rows in systems], budget)
    return None if gap is None else space.point(gap)


def complement(names: Names, system: System, budget: Budget, finite: System = ()) -> Answer:
    """The complement if it is tropically convex, else a point of the set in its hull.

    Given the rows that make every variable `finite`, it is the complement among the real points.
    """
    if finite:
        # Any other row that fails at a point also fails at the real points just above it.
        system = tuple(row for row in system if not any(term.infinite for term in row.right))
    space = Space(names, system, budget=budget)
    atoms = space.encode(system)
    outside = unions.complement_hull(atoms, "full", budget) + space.encode(finite)
    shared = find_point(atoms + outside, budget)
    if shared is not None:
        return Answer(None, convex=False, witness=space.point(shared))
    return Answer(None, convex=True, system=space.decode(outside))


def generators(
    names: Names, system: System, budget: Budget
) -> tuple[tuple[Point, ...], tuple[Point, ...]]:
    """The extreme points, and the extreme rays."""
    if not is_closed(system):
        raise InputError("points and rays describe closed sets only; take the closure first")
    space = Space(names, system, budget=budget)
    vectors = extreme_generators(space.encode(system), budget)
    return (
        tuple(space.point(vector) for vector in vectors if vector[CONSTANT] is not None),
        tuple(space.point(vector) for vector in vectors if vector[CONSTANT] is None),
    )


def from_generators(
    names: Names,
    points: Sequence[Point],
    rays: Sequence[Point],
    redundancy: Redundancy,
    budget: Budget,
) -> System:
    """The hull of the points, plus the cone of the rays (Remark 18)."""
    space = Space(
        names,
        numbers=(value for point in (*points, *rays) for value in point.values()),
        budget=budget,
    )

    def vector(constant: int | None, point: Point) -> Vector:
        values = (point[name] for name in names)
        return (constant, *(None if value is None else space.integer(value) for value in values))

    vectors = [vector(0, point) for point in points] + [vector(None, ray) for ray in rays]
    return space.decode(hull.generated(space.size, vectors, redundancy, budget))


def from_dbm(names: Names, matrix: Sequence[Sequence[DifferenceBound | None]]) -> System:
    """A strict bound is a germ and, since `<` fails at -inf, a finite greater side."""
    space = Space(names, numbers=(bound.value for row in matrix for bound in row if bound))
    rows = []
    for lesser, bounds in zip(space.names, matrix, strict=True):
        for greater, bound in zip(space.names, bounds, strict=True):
            if bound is not None:
                rows.append(Row((Term(lesser),), (Term(greater, bound.value, bound.strict),)))
                if bound.strict and None not in (lesser, greater):
                    rows.append(Row((Term(None),), (Term(greater, infinite=True),)))
    return space.decode(Atoms.of(space.size, dict.fromkeys(space.encode(tuple(rows)))))
