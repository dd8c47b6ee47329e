"""Lets plain code run on a whole zone: a comparison that the zone leaves open splits it."""

from __future__ import annotations

from dataclasses import dataclass

from tropcheck.formats.uppaal.syntax import Unsupported

from .values import Failure
from .zones import Bound, Updates, Zone, opposite


@dataclass(slots=True)
class Term:
    """A sum of an integer and of clocks, with the values that they had before the transition."""

    offset: int
    added: tuple[int, ...] = ()
    taken: tuple[int, ...] = ()

    def __neg__(self) -> Term:
        return Term(-self.offset, self.taken, self.added)

    def __add__(self, other: Term | int) -> Term:
        other = other if isinstance(other, Term) else Term(other)
        return Term(self.offset + other.offset, self.added + other.added, self.taken + other.taken)

    __radd__ = __add__

    def difference(self) -> tuple[int, int]:
        """The clocks x and y for which this is `x - y + offset`."""
        added, taken = [x for x in self.added if x], [y for y in self.taken if y]
        for clock in self.added:
            if clock in taken:
                added.remove(clock)
                taken.remove(clock)
        if added[1:] or taken[1:]:
            raise Unsupported("sums of clocks are not supported")
        return added[0] if added else 0, taken[0] if taken else 0


class Clocks:
    """The clocks during one evaluation, which goes the same way for all values in `zone`.

    `untried` gets the parts that were split off. `ceilings` has the greatest constant that each
    clock was ever compared with.
    """

    def __init__(self) -> None:
        self.ceilings = [0]
        self.zone = Zone([[(0, True)]])
        self.untried: list[Zone] = []
        self.updates: Updates = {}

    def create(self) -> int:
        self.ceilings.append(0)
        return len(self.ceilings) - 1

    def read(self, clock: int) -> Term:
        source, offset = self.updates.get(clock, (clock, 0))
        return Term(offset, (source,))

    def write(self, clock: int, value: Term, name: str) -> None:
        source, taken = value.difference()
        if taken:
            raise Unsupported(f"a difference of clocks cannot be assigned to {name}")
        if value.offset < 0 and self.compare("<", value):
            raise Failure(f"the clock {name} gets a negative value")
        self.updates[clock] = source, value.offset

    def compare(self, sign: str, term: Term) -> bool:
        """Whether `term sign 0`."""
        if sign in ("==", "!="):
            return (self.compare("<=", term) and self.compare(">=", term)) == (sign == "==")
        if sign in (">", ">="):
            return self.compare(sign.replace(">", "<"), -term)
        x, y = term.difference()
        for clock in filter(None, (x, y)):
            self.ceilings[clock] = max(self.ceilings[clock], abs(term.offset))
        return self.holds(x, y, (-term.offset, {"<": False, "<=": True}[sign]))

    def holds(self, x: int, y: int, bound: Bound) -> bool:
        if self.zone.rows[y][x] <= opposite(bound):
            return False
        if self.zone.rows[x][y] > bound:
            self.untried.append(self.zone.where(y, x, opposite(bound)))
            self.zone = self.zone.where(x, y, bound)
        return True
