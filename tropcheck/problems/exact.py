"""Exact numbers from the numbers that Python programs hold."""

from fractions import Fraction
from math import isfinite
from numbers import Rational, Real

from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import Number


def simplest(number: Number) -> Number:
    return number.numerator if number.denominator == 1 else number


def ratio(numerator: int, denominator: int) -> Number:
    return numerator if denominator == 1 else simplest(Fraction(numerator, denominator))


def exact_number(value: object) -> Number:
    """A whole float counts exactly; any other as the decimal that it prints as, so 0.1 is 1/10."""
    if isinstance(value, Rational):
        return ratio(int(value.numerator), int(value.denominator))
    if isinstance(value, Real) and isfinite(value):
        return int(float(value)) if value % 1 == 0 else Fraction(str(value))
    raise InputError(f"{value!r} is not a finite number")
