"""Doubles are coded in bulk and their sums are screened. Both must change no result."""

from decimal import localcontext
from fractions import Fraction
from math import inf, nan

import numpy
import pytest

from tropcheck import InputError, matrices
from tropcheck.matrices import screening
from tropcheck.problems.matrices import exact_entry

SHAPE = (21, 21)
DRAWS = {
    "mixed sizes": lambda rng: rng.random(SHAPE) * 10.0 ** rng.integers(-20, 20, SHAPE),
    "near ties": lambda rng: rng.integers(0, 9, SHAPE) * 0.1 + rng.integers(0, 2, SHAPE) * 1e-20,
    "sparse": lambda rng: numpy.where(rng.random(SHAPE) < 0.9, inf, rng.random(SHAPE)),
    "circuits near 0": lambda rng: (p := rng.random(SHAPE[0]) * 99)[:, None] - p,
    "too long for doubles": lambda rng: rng.random(SHAPE) * 10.0 ** rng.choice([-300, 300], SHAPE),
}


@pytest.mark.parametrize("name", DRAWS)
def test_results_are_those_of_plain_fractions(name, monkeypatch):
    rng = numpy.random.default_rng(1)
    a, b = DRAWS[name](rng), DRAWS[name](rng)
    results = matrices.product(a, b, semiring="min"), matrices.star(-a)
    monkeypatch.setattr(screening, "pays", lambda *_: False)
    a, b, c = ([tuple(map(exact_entry, line)) for line in m.tolist()] for m in (a, b, -a))
    assert results == (matrices.product(a, b, semiring="min"), matrices.star(c))


def test_each_double_counts_as_it_prints():
    rng = numpy.random.default_rng(2)
    edges = numpy.concatenate([10.0 ** numpy.arange(-10, 24), 2.0 ** numpy.arange(-30, 56)])
    neighbours = (edges.view("i8")[:, None] + numpy.arange(-2, 3)).ravel().view("f8")
    spread = rng.normal(size=2000) * 10.0 ** rng.integers(-10, 18, 2000)
    halves = rng.integers(1, 2**53, 1000) / 2.0 ** rng.integers(0, 9, 1000)
    values = numpy.concatenate([neighbours, spread, halves, spread.round(3), [0, 5e-324]]).tolist()
    with localcontext(prec=3):
        assert matrices.product([[0.0]], [values]) == [list(map(exact_entry, values))]


def test_a_long_integer_beside_a_double_is_not_rounded():
    assert matrices.product([[0.5]], [[2**53 + 1, 0.5]]) == [[2**53 + Fraction(3, 2), 1]]
    assert matrices.product([[0.5]], numpy.array([[2**53 + 1]])) == [[2**53 + Fraction(3, 2)]]


@pytest.mark.parametrize("a", [[[nan]], [[inf]], [[0.5, 0.5]], [[0.5], []], [[]], [[True]]])
def test_flawed_matrices_of_doubles_are_refused(a):
    with pytest.raises(InputError):
        matrices.star(a)
