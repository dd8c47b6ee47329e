"""Matrices of either semiring as NumPy arrays of max-plus integers.

Entries are multiplied by a common denominator, and negated in min-plus. The zero becomes an integer
far below every finite value that the work can reach. Arrays are int64 where that fits, and hold
Python's integers otherwise, so the same code is exact at any size.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate
from math import lcm
from typing import Any

import numpy
from numpy.typing import NDArray

from tropcheck.formats.rows import collector_paused
from tropcheck.kernels import INT64_LIMIT
from tropcheck.matrices import doubles
from tropcheck.problems.budget import Budget, check_size
from tropcheck.problems.exact import simplest
from tropcheck.problems.matrices import ZEROS, Entry, Matrix, Semiring

Grid = NDArray[Any]


class Coding:
    """For work on these matrices whose finite values are sums of at most `terms` entries.

    `grids` are the coded matrices. Up to four coded values may be added without overflow.
    """

    def __init__(
        self, semiring: Semiring, matrices: Sequence[Any], terms: int, budget: Budget
    ) -> None:
        """The matrices are all exact, or all as `doubles.plain_array` gives them."""
        self._semiring, self._factor = semiring, 1 if semiring == "max" else -1
        if isinstance(matrices[0], numpy.ndarray):
            entries = numpy.concatenate([matrix.ravel() for matrix in matrices], dtype=float)
            check_size(len(entries), terms.bit_length())
            finite = numpy.isfinite(entries)
            values, denominator = doubles.scaled(self._factor * entries[finite], budget)
            self._factor *= denominator
        else:
            coded = self._exact(matrices, terms, budget)
            finite = numpy.array([value is not None for value in coded])
            values = numpy.array(coded, object)[finite]
        largest: int = max(values.max(initial=0), -values.min(initial=0))
        self.bound = largest * terms
        self.zero = -4 * self.bound - 4
        dtype = numpy.int64 if -4 * self.zero < INT64_LIMIT else object
        flat = numpy.full(len(finite), self.zero, dtype)
        flat[finite] = values
        parts = numpy.split(flat, list(accumulate(len(m) * len(m[0]) for m in matrices[:-1])))
        self.grids: list[Grid] = [
            part.reshape(len(matrix), -1) for part, matrix in zip(parts, matrices, strict=True)
        ]

    def _exact(self, matrices: Sequence[Matrix], terms: int, budget: Budget) -> list[int | None]:
        """Finds the factor, and codes all entries in their order. The zero has None."""
        lines = [line for matrix in matrices for line in matrix]
        count, sign, largest = sum(map(len, lines)), self._factor, 0
        for line in lines:
            budget.spend(1)
            finite = [entry for entry in line if not isinstance(entry, float)]
            common = lcm(self._factor, *{entry.denominator for entry in finite})
            self._factor = sign * common
            largest = max([largest, *(abs(entry.numerator) for entry in finite)])
            check_size(count, common.bit_length() + largest.bit_length() + terms.bit_length())
        return [value for line in lines for value in self._line(line, budget)]

    def _line(self, line: Iterable[Entry], budget: Budget) -> list[int | None]:
        budget.spend(1)
        return [
            None if isinstance(e, float) else e.numerator * (self._factor // e.denominator)
            for e in line
        ]

    def finite(self, grid: Grid) -> Grid:
        """Where the values, each a sum of at most two coded ones, stand for numbers."""
        return grid > self.zero // 2

    def cleaned(self, grid: Grid) -> Grid:
        """The same grid, in which every sum that involved the zero is now the zero."""
        grid[~self.finite(grid)] = self.zero
        return grid

    def entry(self, value: int | Fraction) -> Entry:
        """The entry that a coded value stands for."""
        if value <= self.zero // 2:
            return ZEROS[self._semiring]
        if abs(self._factor) == 1:
            return simplest(value * self._factor)
        return Fraction(value, self._factor) if value % self._factor else value // self._factor

    def lines(self, grid: Grid, budget: Budget) -> list[list[Entry]]:
        """The matrix that a grid stands for."""
        lines = []
        # Fractions form no cycles, and the collector would scan them again and again.
        with collector_paused(grid.size):
            for line in grid.tolist():
                budget.spend(1)
                lines.append([self.entry(value) for value in line])
        return lines
