"""The tropical double description method: the extreme points and rays of a closed polyhedron.

It eliminates rows where Fourier-Motzkin eliminates variables, and plays no game.
"""

from collections.abc import Iterable, Sequence

from tropcheck.polyhedra.atoms import CONSTANT, Atom, Atoms
from tropcheck.polyhedra.codes import modulus_of
from tropcheck.problems.budget import Budget, check_size

Vector = tuple[int | None, ...]
"""A point or, where column 0 is None (-inf), a ray."""


def normalised(vector: Sequence[int | None]) -> Vector:
    """The multiple whose first finite entry is 0."""
    origin = next((value for value in vector if value is not None), 0)
    return tuple(None if value is None else value - origin for value in vector)


def is_generated(vector: Vector, generators: Iterable[Vector]) -> bool:
    """Whether the greatest multiples of the generators below the vector add up to it."""
    missing = {column for column, value in enumerate(vector) if value is not None}
    for generator in generators:
        gaps = {}
        for column, entry in enumerate(generator):
            if entry is not None:
                if (value := vector[column]) is None:
                    break
                gaps[column] = value - entry
        else:
            least = min(gaps.values(), default=0)
            missing.difference_update(column for column, gap in gaps.items() if gap == least)
            if not missing:
                break
    return not missing


def _cut(generators: list[Vector], atom: Atom, budget: Budget) -> list[Vector]:
    """The extreme generators of the cone's intersection with one half-space."""
    head, terms = atom
    inside: list[tuple[Vector, int | None]] = []
    outside: list[tuple[Vector, int]] = []
    for generator in generators:
        offers = (modulus_of(c) + value for k, c in terms if (value := generator[k]) is not None)
        left, right = generator[head], max(offers, default=None)
        if left is None or (right is not None and left <= right):
            inside.append((generator, right))
        else:
            outside.append((generator, left))
    check_size(len(inside) * len(outside) * len(generators[0]) if generators else 0)
    kept = [generator for generator, _ in inside]
    crossings: dict[Vector, None] = {}
    for good, right in inside:
        budget.spend(len(outside))
        for bad, left in outside if right is not None else ():
            lifted = (None if value is None else value + (right or 0) - left for value in bad)
            pairs = zip(good, lifted, strict=True)
            crossing = [b if a is None else a if b is None else max(a, b) for a, b in pairs]
            crossings[normalised(crossing)] = None
    # A generator that was extreme and is inside stays extreme, so only the new ones are tested.
    fresh: list[Vector] = []
    for crossing_vector in crossings:
        budget.spend(len(kept) + len(fresh))
        if not is_generated(crossing_vector, kept + fresh):
            fresh.append(crossing_vector)
    for candidate in fresh[:]:
        budget.spend(len(kept) + len(fresh))
        fresh.remove(candidate)
        if not is_generated(candidate, kept + fresh):
            fresh.append(candidate)
    return kept + fresh


def extreme_generators(atoms: Atoms, budget: Budget) -> list[Vector]:
    """For atoms without germs or +inf. The empty set has none."""
    columns = range(atoms.size)
    check_size(atoms.size**2)
    generators: list[Vector] = [
        tuple(0 if k == unit else None for k in columns) for unit in columns
    ]
    for atom in sorted(atoms, key=lambda atom: len(atom[1])):
        generators = _cut(generators, atom, budget)
    return generators if any(vector[CONSTANT] is not None for vector in generators) else []
