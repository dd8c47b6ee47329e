"""Matrices over the max-plus and min-plus semirings."""

from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from math import inf, isinf
from typing import Any

from tropcheck.problems.exact import exact_number
from tropcheck.problems.rows import Number
from tropcheck.problems.rows import Semiring as Semiring

Entry = Number | float
"""An exact number, `math.inf` or `-math.inf`. Only an answer in doubles has other floats."""

Matrix = tuple[tuple[Entry, ...], ...]

Edge = tuple[int, int, Number]
"""A source, a target and a weight."""

ZEROS: dict[Semiring, float] = {"max": -inf, "min": inf}

SMALL = 6
"""Even a method that tries every permutation is quick on a matrix of this many lines."""


def is_infinite(entry: Entry) -> bool:
    """Unlike `math.isinf`, this takes integers of any size."""
    return isinstance(entry, float) and isinf(entry)


def exact_entry(entry: Any) -> Entry:
    """The entry as an exact number, or as Python's infinity."""
    if type(entry) is int:
        return entry
    return float(entry) if entry in (inf, -inf) else exact_number(entry)


def magnitude(numbers: Iterable[Number]) -> Number:
    """The largest absolute value, or 0."""
    return max((-number if number < 0 else number for number in numbers), default=0)


def transposed(matrix: Sequence[Sequence[Entry]]) -> Matrix:
    """The columns as lines."""
    return tuple(zip(*matrix, strict=True))


def matrix_flaw(matrix: Matrix, semiring: Semiring, name: str) -> str | None:
    """None if it has entries, lines of one length, and no zero but that of the semiring."""
    if semiring not in ZEROS:
        return f"the semiring is 'max' or 'min', not {semiring!r}"
    if not matrix or not matrix[0]:
        return f"{name} has no entries"
    stranger = -ZEROS[semiring]
    for number, line in enumerate(matrix, 1):
        if len(line) != len(matrix[0]):
            lengths = f"has length {len(line)}, but the first has length {len(matrix[0])}"
            return f"line {number} of {name} {lengths}"
        if any(isinstance(entry, float) and entry == stranger for entry in line):
            other = "min" if semiring == "max" else "max"
            return (
                f"line {number} of {name} has {stranger}, which is the zero of the semiring "
                f"{other}; the semiring here is {semiring}"
            )
    return None


def has_circuit(a: Matrix) -> bool:
    """Whether the graph of a square matrix, with an arc for each finite entry, has one."""
    graph = {i: [j for j, e in enumerate(line) if not is_infinite(e)] for i, line in enumerate(a)}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError:
        return True
    return False
