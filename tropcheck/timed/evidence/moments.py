"""The moments at which a run takes the steps of one path.

Along a fixed path, a clock is the time since some earlier moment, plus a constant. So each clock
constraint bounds the difference of two moments, and a clock that nothing tests costs nothing.
`docs/proofs/timed-search.md` says why the moments found here are exact.
"""

from fractions import Fraction
from math import floor, inf

from tropcheck.polyhedra.rows.codes import is_germ, modulus_of
from tropcheck.problems.budget import Budget
from tropcheck.problems.rows import Number
from tropcheck.timed.constraints import UNIT, Constraints, Resets

_Bounds = dict[int, int]
"""By earlier moment, the code of a bound."""


class Moments:
    """Collects what a path demands, from its start at moment 0 to the moment `now`."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._now = budget, 0
        # For a clock that was reset: the moment from which it counts, and its value then.
        self._since: dict[int, tuple[int, int]] = {}
        # `_bounds[u][v]` bounds moment u minus moment v, and `_minuends[v]` has each such u.
        self._bounds: list[_Bounds] = [{}]
        self._minuends: list[set[int]] = [set()]

    def wait(self, delays: bool) -> None:
        """Goes on to a new moment, which may be later only if time may pass."""
        before, self._now = self._now, self._now + 1
        self._bounds.append({})
        self._minuends.append(set())
        self._tighten(before, {self._now: 0}, 0)
        if not delays:
            self._tighten(self._now, {before: 0}, 0)

    def require(self, constraints: Constraints) -> None:
        """The clocks must meet these now."""
        for i, j, bound in constraints:
            (first, plus), (second, minus) = self._count_of(i), self._count_of(j)
            self._tighten(second, {first: bound}, UNIT * (minus - plus))

    def reset(self, resets: Resets) -> None:
        """All take place now, at once."""
        sources = [(clock, *self._count_of(source), value) for clock, source, value in resets]
        self._since |= {clock: (moment, base + value) for clock, moment, base, value in sources}

    def times(self) -> list[Number] | None:
        """The time of each moment, each as early as it can be; None if no times will do."""
        windows = []
        for moment in range(self._now, -1, -1):
            if self._bounds[moment].get(moment, 0) < 0:
                return None
            windows.append(self._eliminate(moment))
        times: list[Number] = [0]
        for lows, highs in reversed(windows[:-1]):
            self._budget.check()
            times.append(_time_within(lows, highs, times))
        return times

    def _count_of(self, clock: int) -> tuple[int, int]:
        return self._since.get(clock, (0, 0)) if clock else (self._now, 0)

    def _tighten(self, moment: int, bounds: _Bounds, more: int) -> None:
        """Bounds the moment minus each of these, by its bound plus `more`."""
        self._budget.check()
        known, germ = self._bounds[moment], more & 1
        for other, bound in bounds.items():
            # Two germs add up to one germ, not to two.
            if (total := bound + more + (bound & germ)) < known.get(other, inf):
                known[other] = total
                self._minuends[other].add(moment)

    def _eliminate(self, last: int) -> tuple[_Bounds, _Bounds]:
        """Passes the last moment's bounds on to the earlier ones. Returns its lower and upper."""
        lows = {u: self._bounds[u].pop(last) for u in self._minuends.pop() if u < last}
        highs = {v: bound for v, bound in self._bounds.pop().items() if v < last}
        # At a fixed distance from an earlier moment, it hands its bounds to that one alone.
        tied = next((u for u, low in lows.items() if highs.get(u) == -low), None)
        for u, low in lows.items():
            self._tighten(u, highs if tied is None or u == tied else {tied: highs[tied]}, low)
        return lows, highs


def _time_within(lows: _Bounds, highs: _Bounds, times: list[Number]) -> Number:
    """The first time that meets the bounds; if none is first, a simple one."""
    earliest, excluded = max((times[u] - modulus_of(low), is_germ(low)) for u, low in lows.items())
    if not excluded:
        return earliest
    ends = [(times[v] + modulus_of(high), not is_germ(high)) for v, high in highs.items()]
    whole = floor(earliest) + 1
    if not ends or (whole, True) <= min(ends):
        return whole
    return _simplest_between(Fraction(earliest), Fraction(min(ends)[0]))


def _simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction of least denominator strictly between two, from their continued fractions."""
    numerators, denominators = (0, 1), (1, 0)
    (a, b), (c, d) = low.as_integer_ratio(), high.as_integer_ratio()
    while True:
        whole = a // b
        done = (whole + 1) * d < c
        term = whole + done
        numerators = numerators[1], term * numerators[1] + numerators[0]
        denominators = denominators[1], term * denominators[1] + denominators[0]
        if done:
            return Fraction(numerators[1], denominators[1])
        a, b, c, d = d, c - whole * d, b, a - whole * b
