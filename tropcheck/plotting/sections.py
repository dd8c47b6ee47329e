"""Where a line meets a polyhedron of the plane, in exact integers.

Horizontal, vertical and diagonal lines are tropically convex, so each meets a polyhedron in an
interval: its *section*. Along such a line every term is constant or has slope 1, and a row with
one left term bounds the line's parameter from at most one side.
"""

from collections.abc import Sequence
from typing import NamedTuple

from tropcheck.problems.rows import System, Term

X, Y, CONSTANT = range(3)


class Line(NamedTuple):
    """The points `origin + t * slope`. A coordinate of None is -inf; the third is the constant."""

    origin: tuple[int | None, int | None, int]
    slope: tuple[int, int, int]


def vertical(x: int | None) -> Line:
    return Line((x, 0, 0), (0, 1, 0))


def horizontal(y: int | None) -> Line:
    return Line((0, y, 0), (1, 0, 0))


def diagonal(height: int) -> Line:
    return Line((0, height, 0), (1, 1, 0))


class Interval(NamedTuple):
    low: int
    high: int
    low_open: bool = False
    high_open: bool = False


class _Entry(NamedTuple):
    column: int
    offset: int
    germ: bool
    infinite: bool


class Plane:
    """A system over two variables, with every offset multiplied by `scale` to make it whole."""

    def __init__(self, variables: Sequence[str], system: System, scale: int) -> None:
        columns = {variables[X]: X, variables[Y]: Y, None: CONSTANT}

        def entry(term: Term) -> _Entry:
            return _Entry(columns[term.variable], int(term.offset * scale), *term[2:])

        self._atoms = dict.fromkeys(
            (entry(term), tuple(map(entry, row.right))) for row in system for term in row.left
        )

    def walls(self) -> list[Line]:
        """Every line along which a left term equals a right one. Borders lie on these."""
        walls: dict[Line, None] = {}
        for left, right in self._atoms:
            for term in right:
                if term.column != left.column and not term.infinite:
                    first, second = sorted((left, term))
                    gap = second.offset - first.offset
                    if second.column == Y:
                        walls[diagonal(-gap)] = None
                    else:
                        walls[vertical(gap) if first.column == X else horizontal(gap)] = None
        return list(walls)

    def section(self, line: Line, reach: int) -> Interval | None:
        """The parameters within `reach` of 0 whose points are in the set, or None."""
        origin, slope = line
        low, high = (-reach, False), (reach, True)
        for left, right in self._atoms:
            start = origin[left.column]
            if start is None:
                continue
            # The greatest (slack, closed) among the right terms of the other slope.
            best: tuple[int, bool] | None = None
            for term in right:
                if (value := origin[term.column]) is None:
                    continue
                slack = value + term.offset - start - left.offset, not term.germ
                parallel = slope[term.column] == slope[left.column]
                if term.infinite or (parallel and slack >= (0, True)):
                    break
                if not parallel and (best is None or slack > best):
                    best = slack
            else:
                if best is None:
                    return None
                if slope[left.column]:
                    high = min(high, best)
                else:
                    low = max(low, (-best[0], not best[1]))
                if low[0] > high[0] or (low[0] == high[0] and (low[1] or not high[1])):
                    return None
        return Interval(low[0], high[0], low[1], not high[1])

    def contains(self, x: int | None, y: int | None) -> bool:
        return self.section(Line((x, y, 0), (0, 0, 0)), 0) is not None
