"""Products and closures of long integers, where doubles rule out most sums beforehand.

A sum is skipped only if bounds on its rounding error show that it cannot matter. All others are
taken exactly, so every result is an exact sum. See `docs/proofs/matrices.md`.
"""

import numpy

from tropcheck.matrices.coding import Coding, Grid
from tropcheck.problems.budget import Budget

# Four times the relative error of converting an integer and of one addition together.
_MARGIN = 2.0**-50
_MOST_BITS = 1000
_FEWEST_ENTRIES = 400


def pays(entries: int, coding: Coding) -> bool:
    """Whether a result of this size is worth screening, and no double can overflow."""
    is_long = coding.grids[0].dtype == object
    return is_long and entries >= _FEWEST_ENTRIES and coding.bound.bit_length() <= _MOST_BITS


def product(a: Grid, b: Grid, coding: Coding, budget: Budget) -> Grid:
    """As `arithmetic.product`."""
    (low_a, high_a), (low_b, high_b) = _bounds(a, coding), _bounds(b, coding)
    result = numpy.full((len(a), b.shape[1]), coding.zero, object)
    # Finite, so that no sum with the zero reaches it.
    floor = numpy.full(result.shape, numpy.finfo(float).min)
    for k in range(len(b)):
        budget.spend(1)
        numpy.maximum(floor, low_a[:, k, None] + low_b[k], out=floor)
    for k in range(len(b)):
        budget.spend(1)
        _raise_to_sums(result, a[:, k], b[k], high_a[:, k, None] + high_b[k] >= floor)
    return result


def plus(a: Grid, coding: Coding, budget: Budget) -> Grid | None:
    """As `arithmetic.plus`."""
    walks = a.copy()
    low, high = _bounds(walks, coding)
    for k in range(len(a)):
        budget.spend(1)
        if walks[k, k] > 0:
            return None
        contenders = high[:, k, None] + high[k] > low
        raised, sums = _raise_to_sums(walks, walks[:, k], walks[k], contenders)
        low.flat[raised], high.flat[raised] = _around(sums.astype(float))
    return walks


def _bounds(grid: Grid, coding: Coding) -> tuple[Grid, Grid]:
    """Doubles below and above each value, with room for one addition. The zero has -inf."""
    finite = coding.finite(grid)
    low, high = _around(grid.astype(float))
    low[~finite] = high[~finite] = -numpy.inf
    return low, high


def _around(near: Grid) -> tuple[Grid, Grid]:
    margin = abs(near) * _MARGIN
    return near - margin, near + margin


def _raise_to_sums(grid: Grid, column: Grid, line: Grid, where: Grid) -> tuple[Grid, Grid]:
    """Raises the marked entries to `column[i] + line[j]`. Returns where, flat, and to what."""
    places = numpy.flatnonzero(where)
    i, j = numpy.divmod(places, len(line))
    sums = column[i] + line[j]
    greater = sums > grid.take(places)
    places, sums = places[greater], sums[greater]
    grid.put(places, sums)
    return places, sums
