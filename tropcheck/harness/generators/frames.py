"""A frame gives a sketch its names and its numbers, by a change of coordinates.

Column c stands for `(denominator * x + shifts[c]) / scale`. Ties stay ties and a margin of 1 stays
the least margin, however large or fractional the coefficients become.
"""

from tropcheck.harness.generators.dice import Dice
from tropcheck.harness.generators.sketches import CONSTANT, GERM, INFINITE, Sketch
from tropcheck.harness.transforms import ratio
from tropcheck.problems.rows import Number, Row, System, Term

# Legal names that are keywords elsewhere, differ only in case, sort oddly or look like numbers.
_ODD_NAMES = (
    *("and", "or", "not", "ite", "let", "true", "Real", "assert", "exists", "lambda", "None"),
    *("x", "X", "x1", "x10", "x2", "x01", "x.1", "x_1", "x.y", "x.", "y.0", "x_fin", "_", "__"),
    *("e", "E1", "e3", "_0", "nan", "null", "t", "mu", "const", "one", "constructor"),
    *("maxi", "max_", "inf0", "x_inf", "eps1", "steps", "a_long_name.with.dots_and_9_digits"),
)
_DENOMINATORS = (2, 2, 3, 4, 6, 6, 10, 12, 30, 35, 210, 1000)
_FINE_DENOMINATORS = (10**7, 10**9 + 7, 3 * 10**12, 2**61 - 1, 6 * 10**20)
_PRIMES = (2, 3, 5, 7)
_new = tuple.__new__


def plain_names(count: int) -> list[str]:
    return list("xyzw"[:count]) if count <= 4 else [f"x{i}" for i in range(1, count + 1)]


def _depths(rows: Sketch, total: int) -> list[int]:
    """Each column's distance from the constant, where the columns of a row are neighbours."""
    depths = {CONSTANT: 0}
    groups = [{term[0] for term in left + right} for left, right in rows]
    for depth in range(1, min(total, 12) + 1):
        reached = {column for group in groups if not group.isdisjoint(depths) for column in group}
        if len(reached) <= len(depths):
            reached.add(next((c for c in range(total + 1) if c not in depths), CONSTANT))
        depths = dict.fromkeys(reached, depth) | depths
    return [depths.get(column, 0) for column in range(total + 1)]


class Frame:
    def __init__(self, dice: Dice, total: int, rows: Sketch) -> None:
        self.dice, self.scale, self.denominator = dice, 1, 1
        odd = dice.odd_names and total <= len(_ODD_NAMES)
        self.names = dice.some(_ODD_NAMES, total) if odd else plain_names(total)
        self.vars = tuple(dice.shuffled(self.names) if dice.odd_order else self.names)
        self._variables = [None, *self.names]
        span = dice.pick((0, 0, 1, 2, 3, 5, 9, 40, 1000))
        span = min(span, (dice.max_coefficient or 2 * span) // 2)
        random, width = dice.random, 2 * span + 1
        self.shifts = [0] + [int(random() * width) - span for _ in range(total)]
        if dice.rational:
            self._add_fractions()
        elif span > 3 and dice.chance(0.2):
            self.scale = dice.between(2, span)
        if dice.magnitude:
            self._add_magnitude(rows)
        self.levelled = dice.chance(0.65)

    def _add_fractions(self) -> None:
        dice = self.dice
        whole = dice.pick(_FINE_DENOMINATORS if dice.chance(0.2) else _DENOMINATORS)
        whole = self.denominator = min(whole, dice.max_coefficient or whole)
        units = [1, whole, *(whole // prime for prime in _PRIMES if whole % prime == 0)]
        self.scale = dice.pick(units) if dice.chance(0.6) else 1
        for column in range(1, len(self.shifts)):
            self.shifts[column] = (self.shifts[column] + dice.small(1)) * dice.pick(units)

    def _add_magnitude(self, rows: Sketch) -> None:
        dice, total = self.dice, len(self.names)
        magnitude = dice.magnitude * (self.denominator if dice.chance(0.5) else 1)
        draw = dice.random()
        if draw < 0.15:
            self.scale = max(1, magnitude // dice.pick((1, 1, 2, 3)) + dice.small(1))
            return
        if draw < 0.4:
            # A ramp: each coefficient stays under the magnitude, and sums along a path pass it.
            step = dice.pick((1, -1)) * (magnitude // dice.pick((1, 2, 2, 3)) - 9)
            heights = [step * depth for depth in _depths(rows, total)]
        elif draw < 0.55:
            heights = [int((dice.random() - 0.5) * 2**52) * magnitude >> 51 for _ in self.shifts]
        else:
            levels = dice.pick(((0, 1), (0, -1), (1,), (-1,), (0, 1, -1)))
            heights = [magnitude * dice.pick(levels) for _ in self.shifts]
        for column in range(1, total + 1):
            self.shifts[column] += heights[column]

    def name(self, column: int) -> str:
        return self.names[column - 1]

    def value(self, column: int, value: int) -> Number:
        return ratio(value * self.scale - self.shifts[column], self.denominator)

    def difference(self, column: int, other: int, offset: int) -> Number:
        """The c of `column <= other + c`."""
        shifts = self.shifts
        return ratio(offset * self.scale + shifts[other] - shifts[column], self.denominator)

    def system(self, rows: Sketch) -> System:
        variables, shifts, scale, whole = self._variables, self.shifts, self.scale, self.denominator
        system = []
        for row in rows:
            level = 0
            if self.levelled and row[0]:
                level = row[0][0][1] * scale + shifts[row[0][0][0]]
            sides = []
            for side in row:
                terms = []
                for column, offset, mark in side:
                    if mark == INFINITE:
                        terms.append(_new(Term, (variables[column], 0, False, True)))
                        continue
                    numerator = offset * scale + shifts[column] - level
                    number = numerator if whole == 1 else ratio(numerator, whole)
                    terms.append(_new(Term, (variables[column], number, mark == GERM, False)))
                sides.append(tuple(terms))
            system.append(_new(Row, sides))
        return tuple(system)
