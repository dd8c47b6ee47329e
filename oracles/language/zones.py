"""Sets of clock values that bounds on differences define. Clock 0 is always zero."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

Bound = tuple[Fraction | float, bool]
"""A limit, and whether it is allowed itself. Tighter is less. The only float is infinity."""

Updates = dict[int, tuple[int, Any]]
"""For each clock that is set, the clock whose earlier value it gets, and what is added to that."""

_NONE: Bound = (math.inf, False)


def _add(first: Bound, second: Bound) -> Bound:
    return first[0] + second[0], first[1] and second[1]


def opposite(bound: Bound) -> Bound:
    """The bound on `y - x` that holds just where this one on `x - y` fails."""
    return -bound[0], not bound[1]


class Zone(NamedTuple):
    """`rows[x][y]` is the tightest bound on `x - y`. A zone is never empty, and never changes."""

    rows: list[list[Bound]]

    def constraints(self) -> Iterator[tuple[int, int, Bound]]:
        for x, row in enumerate(self.rows):
            yield from ((x, y, bound) for y, bound in enumerate(row) if bound != _NONE)

    def includes(self, other: Zone) -> bool:
        pairs = zip(self.rows, other.rows, strict=True)
        return all(all(map(tuple.__ge__, ours, theirs)) for ours, theirs in pairs)

    def where(self, x: int, y: int, bound: Bound) -> Zone:
        """The part in which `x - y` keeps to the bound. There must be one."""
        rows = []
        for row in self.rows:
            to_y = _add(row[x], bound)
            through = (_add(to_y, onward) for onward in self.rows[y])
            rows.append(list(map(min, row, through)) if to_y < row[y] else row)
        return Zone(rows)

    def meet(self, other: Zone) -> Zone | None:
        zone = self
        for x, y, bound in other.constraints():
            if zone.rows[y][x] <= opposite(bound):
                return None
            zone = zone.where(x, y, bound)
        return zone

    def future(self) -> Zone:
        return Zone([self.rows[0], *([_NONE, *row[1:]] for row in self.rows[1:])])

    def past(self) -> Zone:
        lower = (min(row[y] for row in self.rows[1:]) for y in range(1, len(self.rows)))
        return Zone([[self.rows[0][0], *lower], *self.rows[1:]])

    def updated(self, updates: Updates) -> Zone:
        rows = [list(row) for row in self.rows]
        for x, y in product(updates, range(len(rows))):
            (old_x, to_x), (old_y, to_y) = updates[x], updates.get(y, (y, 0))
            rows[x][y] = _add(self.rows[old_x][old_y], (to_x - to_y, True))
            rows[y][x] = _add(self.rows[old_y][old_x], (to_y - to_x, True))
        return Zone(rows)

    def widened(self, ceilings: Sequence[int]) -> Zone:
        """A zone that includes this one. For given ceilings there are finitely many results."""
        rows, clocks = [list(row) for row in self.rows], range(len(self.rows))
        for x, y, bound in self.constraints():
            rows[x][y] = _NONE if bound[0] > ceilings[x] else max(bound, (-ceilings[y], False))
        if rows != self.rows:
            for via, x, y in product(clocks, repeat=3):
                rows[x][y] = min(rows[x][y], _add(rows[x][via], rows[via][y]))
        return Zone(rows)
