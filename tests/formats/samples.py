"""Seeded random rows and points, and the comparison of sets on a grid."""

import itertools
from fractions import Fraction

from oracles.evaluation import holds
from tropcheck.problems.rows import Row, Term

NAMES = ("x", "y", "z")
VALUES = (None, -2, -1, Fraction(-1, 2), 0, 1, Fraction(3, 2), 3)


def random_system(rng, names=NAMES, rows=3, closed=False):
    def term(greater):
        name = rng.choice((*names, None))
        if greater and not closed and rng.random() < 0.1:
            return Term(name, infinite=True)
        offset = rng.choice((0, 0, 1, -1, 2, -3, Fraction(1, 2), Fraction(-3, 2)))
        return Term(name, offset, greater and not closed and rng.random() < 0.4)

    def side(greater):
        return tuple(term(greater) for _ in range(rng.choice((0, 1, 1, 1, 1, 2, 2, 3))))

    return tuple(Row(side(False), side(True)) for _ in range(rng.randint(0, rows)))


def grid(names, values=VALUES):
    for point in itertools.product(values, repeat=len(names)):
        yield dict(zip(names, point, strict=True))


def members(system, names=NAMES, values=VALUES):
    return [all(holds(row, point) for row in system) for point in grid(names, values)]
