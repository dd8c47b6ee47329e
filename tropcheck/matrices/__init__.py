"""Exact max-plus and min-plus linear algebra.

A matrix is a NumPy array or a list of lines. An entry is an integer, a `Fraction`, a float (which
counts as the decimal that it prints as), a string such as "7/3", or the semiring's zero: `-inf`
under `semiring="max"` and `inf` under `"min"`. Results are lists of integers, `Fraction`s and that
zero. Descriptions read for max. Past `seconds`, a function raises `LimitReached`.
"""

from collections.abc import Callable
from numbers import Integral
from typing import Any

import numpy

from tropcheck.formats.matrix_entries import exact_matrix, is_sequence
from tropcheck.matrices import arithmetic, spectrum
from tropcheck.matrices.coding import Coding, Grid
from tropcheck.matrices.doubles import plain_array
from tropcheck.matrices.hungarian import best_assignment
from tropcheck.matrices.independence import largest_independent
from tropcheck.matrices.walks import Walks, walks_from
from tropcheck.problems.budget import Budget
from tropcheck.problems.errors import InputError
from tropcheck.problems.kinds.matrices import OPERATIONS
from tropcheck.problems.matrices import ZEROS, Entry, Semiring

__all__ = [
    "assignment",
    "circuit",
    "eigenvalue",
    "eigenvector",
    "extreme",
    "is_singular",
    "paths",
    "permanent",
    "polar",
    "power",
    "predecessors",
    "product",
    "rank",
    "residual",
    "star",
]

Lines = list[list[Entry]]


def product(a: Any, b: Any, *, semiring: Semiring = "max", seconds: float | None = None) -> Any:
    """A B. If `b` is a vector, then so is the result."""
    return _binary(arithmetic.product, a, b, semiring, Budget(seconds))


def residual(a: Any, b: Any, *, semiring: Semiring = "max", seconds: float | None = None) -> Any:
    """The greatest X with A X <= B; in min, the least with A X >= B. `b` may be a vector.

    No column of `a` may be all zero. A X = B has a solution exactly when this is one.
    """
    return _binary(arithmetic.residual, a, b, semiring, Budget(seconds))


def power(
    a: Any, exponent: int, *, semiring: Semiring = "max", seconds: float | None = None
) -> Lines:
    """A multiplied by itself. The exponent may have any size, and 0 gives the identity."""
    exponent, budget = _natural(exponent, "exponent"), Budget(seconds)
    coding = _coded("power", a, semiring, budget, lambda _: exponent + 1)
    return coding.lines(arithmetic.power(coding.grids[0], exponent, coding, budget), budget)


def star(a: Any, *, semiring: Semiring = "max", seconds: float | None = None) -> Lines | None:
    """The maximum of all powers from 0 on, or None if it diverges."""
    budget = Budget(seconds)
    coding = _coded("star", a, semiring, budget, lambda n: 2 * n)
    walks = arithmetic.plus(coding.grids[0], coding, budget)
    if walks is None:
        return None
    numpy.fill_diagonal(walks, 0)
    return coding.lines(walks, budget)


def eigenvalue(a: Any, *, semiring: Semiring = "max", seconds: float | None = None) -> Entry:
    """The greatest mean of a circuit, which is the greatest eigenvalue; the zero without one."""
    budget = Budget(seconds)
    coding = _coded("eigenvalue", a, semiring, budget, lambda _: 1)
    mean = spectrum.cycle_mean(coding.grids[0], coding, budget)
    return coding.entry(coding.zero if mean is None else mean)


def eigenvector(a: Any, *, semiring: Semiring = "max", seconds: float | None = None) -> list[Entry]:
    """A v with A v = eigenvalue(A) + v whose greatest entry is 0. A must have a circuit."""
    budget = Budget(seconds)
    coding = _coded("eigenvector", a, semiring, budget, lambda n: 4 * n * n)
    return [coding.entry(value) for value in spectrum.eigenvector(coding.grids[0], coding, budget)]


def permanent(a: Any, *, semiring: Semiring = "max", seconds: float | None = None) -> Entry:
    """The greatest sum over permutations, also called the tropical determinant."""
    return _permanent(a, semiring, Budget(seconds))[0]


def is_singular(a: Any, *, semiring: Semiring = "max", seconds: float | None = None) -> bool:
    """Whether the permanent is the zero, or two permutations attain it."""
    return _permanent(a, semiring, Budget(seconds))[1]


def rank(a: Any, *, semiring: Semiring = "max", seconds: float | None = None) -> int:
    """The size of the largest square submatrix that is not singular. This is NP-hard."""
    budget = Budget(seconds)
    coding = _coded("rank", a, semiring, budget, lambda n: 4 * n)
    return largest_independent(coding.grids[0], coding, budget)


def extreme(a: Any, *, semiring: Semiring = "max", seconds: float | None = None) -> Lines:
    """Of the lines of `a`, the first on each extreme ray of the cone that they generate."""
    budget = Budget(seconds)
    coding = _coded("extreme", a, semiring, budget, lambda _: 2)
    grid = coding.grids[0]
    return coding.lines(grid[arithmetic.extreme_lines(grid, coding, budget)], budget)


def polar(a: Any, *, semiring: Semiring = "max", seconds: float | None = None) -> Lines:
    """A line (b, c) for each extreme ray of the cone where b g >= c g for every line g of `a`.

    The relation is >= in min too, so each line is an inequality as TPLib writes them.
    """
    from tropcheck.polyhedra.polyhedron import Polyhedron

    matrix, sign = exact_matrix(a, "a", Budget(seconds)), 1 if semiring == "max" else -1
    _check("extreme", semiring, a=matrix)
    lines, half = [[sign * entry for entry in line] for line in matrix], len(matrix[0])
    _, rays = Polyhedron.from_matrices(lines, lines, form="Ax <= By").generators(seconds=seconds)
    pairs = [[ZEROS[semiring] if e is None else sign * e for e in ray.values()] for ray in rays]
    # The lesser side comes first in these, unless negating has turned the relation round.
    return [pair[half:] + pair[:half] for pair in pairs] if semiring == "max" else pairs


def paths(
    a: Any, source: int, *, semiring: Semiring = "max", seconds: float | None = None
) -> list[Entry] | None:
    """The best weight of a walk from the source to each node, or None if that diverges."""
    coding, walks = _walks(a, source, semiring, Budget(seconds))
    return None if walks is None else list(map(coding.entry, walks.weights))


def predecessors(
    a: Any, source: int, *, semiring: Semiring = "max", seconds: float | None = None
) -> list[int | None] | None:
    """For each node of `paths`, the one before it on a best walk, if there is one."""
    _, walks = _walks(a, source, semiring, Budget(seconds))
    return None if walks is None else walks.predecessors


def circuit(a: Any, *, semiring: Semiring = "max", seconds: float | None = None) -> list[int]:
    """The nodes of a circuit of positive weight, in order, or no node if there is none."""
    budget = Budget(seconds)
    coding = _coded("circuit", a, semiring, budget, lambda _: 1)
    return spectrum.gaining_circuit(coding.grids[0], coding, budget)


def assignment(a: Any, *, semiring: Semiring = "max", seconds: float | None = None) -> list[int]:
    """A different column for each line, with the best sum; no column if every sum is the zero."""
    budget = Budget(seconds)
    coding = _coded("assignment", a, semiring, budget, lambda n: 4 * n)
    best = best_assignment(coding.grids[0], coding, budget)
    return [] if best is None else best.columns


def _natural(value: object, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or value < 0:
        raise InputError(f"the {name} must be an integer that is at least 0")
    return int(value)


def _check(kind: str, semiring: Semiring, **arguments: object) -> None:
    if flaw := OPERATIONS[kind].flaw(kind, semiring, arguments):
        raise InputError(flaw[1])


def _read(
    kind: str, semiring: Semiring, budget: Budget, given: dict[str, Any], **nodes: int
) -> list[Any]:
    """The matrices, checked, as `Coding` takes them. Doubles are quicker to code in bulk."""
    arrays = {name: a for name in given if (a := plain_array(given[name])) is not None}
    if len(arrays) == len(given) and any(a.dtype == float for a in arrays.values()):
        _check(kind, semiring, **{name: a.tolist() for name, a in arrays.items()}, **nodes)
        return list(arrays.values())
    exact = {name: exact_matrix(values, name, budget) for name, values in given.items()}
    _check(kind, semiring, **exact, **nodes)
    return list(exact.values())


def _coded(
    kind: str, a: Any, semiring: Semiring, budget: Budget, terms: Callable[[int], int], **nodes: int
) -> Coding:
    """`terms` is the most entries that the work adds up, given the lesser dimension."""
    (matrix,) = _read(kind, semiring, budget, {"a": a}, **nodes)
    return Coding(semiring, [matrix], terms(min(len(matrix), len(matrix[0]))), budget)


def _walks(a: Any, source: int, semiring: Semiring, budget: Budget) -> tuple[Coding, Walks | None]:
    source = _natural(source, "source")
    coding = _coded("paths", a, semiring, budget, lambda n: 2 * n, source=source)
    return coding, walks_from(coding.grids[0], source, coding, budget)


def _binary(
    operation: Callable[[Grid, Grid, Coding, Budget], Grid],
    a: Any,
    b: Any,
    semiring: Semiring,
    budget: Budget,
) -> Any:
    is_vector = is_sequence(b) and (
        b.ndim == 1 if hasattr(b, "ndim") else not any(map(is_sequence, b := list(b)))
    )
    given = {"a": a, "b": [[entry] for entry in b] if is_vector else b}
    coding = Coding(semiring, _read(operation.__name__, semiring, budget, given), 2, budget)
    lines = coding.lines(operation(coding.grids[0], coding.grids[1], coding, budget), budget)
    return [entry for (entry,) in lines] if is_vector else lines


def _permanent(a: Any, semiring: Semiring, budget: Budget) -> tuple[Entry, bool]:
    coding = _coded("permanent", a, semiring, budget, lambda n: 4 * n)
    best = best_assignment(coding.grids[0], coding, budget)
    if best is None:
        return coding.entry(coding.zero), True
    return coding.entry(best.weight), not best.unique
