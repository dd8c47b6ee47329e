"""Matrices of doubles as integers over one denominator, without a `Fraction` for each entry."""

from decimal import Context, Decimal
from itertools import chain
from math import gcd
from typing import Any

import numpy
from numpy.typing import NDArray

from tropcheck.problems.budget import Budget, check_size

_DIGITS = 17
"""No double prints with more."""

_WHOLE = 2**53
"""Below this every integer is a double that prints exactly. From here on every double is whole."""

_MOST_PLACES = 24
_TENS = numpy.array([float(10**places) for places in range(_MOST_PLACES + 1)])


def plain_array(values: Any) -> NDArray[Any] | None:
    """The matrix as an array, if it is well formed and each of its entries is exactly a double."""
    if type(values) is list and all(type(line) is list for line in values):
        types = set(map(type, chain.from_iterable(values)))
        if len(set(map(len, values))) > 1 or not types <= {int, float, numpy.float64}:
            return None
        if int in types and any(type(e) is int and abs(e) >= _WHOLE for e in chain(*values)):
            return None
        values = numpy.array(values)
    if type(values) is not numpy.ndarray or values.ndim != 2 or values.size == 0:
        return None
    if values.dtype.kind in "iu":
        return values if values.min() > -_WHOLE and values.max() < _WHOLE else None
    return values if values.dtype == float and not numpy.isnan(values).any() else None


def scaled(values: NDArray[Any], budget: Budget) -> tuple[NDArray[Any], int]:
    """Python integers and their least denominator, for finite doubles as `exact_number` reads."""
    distinct, copies = numpy.unique(values, return_inverse=True)
    sizes = abs(distinct)
    least = float(sizes.min(initial=1, where=sizes > 0))
    # One place is spare, for a logarithm that rounds down in `_printed`.
    shift = Decimal(_DIGITS - Decimal(repr(least)).adjusted())
    unit = 10 ** int(shift)
    check_size(len(values), unit.bit_length() + int(sizes.max(initial=0)).bit_length())
    digits, places, known = _printed(distinct)
    powers = numpy.array([unit // 10**count for count in range(_MOST_PLACES + 1)], object)
    integers = digits.astype(object) * powers[places]
    # The thread's own context might round.
    shifted = Context(prec=_DIGITS, Emin=-999, Emax=999, clamp=0).scaleb
    integers[~known] = [
        int(shifted(Decimal(repr(value)), shift)) if abs(value) < _WHOLE else int(value) * unit
        for value in budget.paced(distinct[~known].tolist())
    ]
    common = gcd(unit, *integers)
    return (integers // common if common > 1 else integers)[copies], unit // common


def _printed(values: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Digits, places, and where the double is known to print as `digits / 10**places`.

    `docs/proofs/matrices.md` says why this is exact although the products wrap.
    """
    sizes = abs(values).clip(1e-9, 1e16)
    places = (_DIGITS - 1 - numpy.floor(numpy.log10(sizes))).astype(int).clip(0, _MOST_PLACES)
    fraction, exponent = numpy.frexp(sizes)
    mantissa, shift = (fraction * _WHOLE).astype(numpy.int64), 53 - exponent - places
    guess, fives = (sizes * _TENS[places]).astype(numpy.int64), numpy.int64(5) ** places
    known = (guess >= 10**16) & (guess <= 10**17) & (shift > 0) & (shift < 56) & (fraction > 0.5)
    one = numpy.int64(1) << shift.clip(0, 55)
    carry, rest = numpy.divmod(mantissa * fives - guess * one, one)
    digits = whole = guess + carry
    for step in (1, 10, 100):
        below = whole % step * one + rest
        above = step * one - below
        reads_back = 2 * numpy.minimum(below, above) < fives
        digits = numpy.where(reads_back, (whole // step + (above < below)) * step, digits)
        known &= ~reads_back | (above != below)
    return numpy.where(values < 0, -digits, digits), places, known
