"""Exact numbers as text: `3`, `-2.5`, `7/3`, `1e3`.

Python refuses to convert between `int` and `str` past a few thousand digits. We convert by halves
rather than lift that limit for the whole process.
"""

import re
from fractions import Fraction

from tropcheck.formats import limits
from tropcheck.formats.text import normalise, quote
from tropcheck.problems.errors import InputError
from tropcheck.problems.exact import SHORT as SHORT
from tropcheck.problems.exact import format_number as format_number
from tropcheck.problems.exact import simplest
from tropcheck.problems.rows import Number

DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?"
MINUS_SIGNS = "−–‐‑‒—﹣－"
INFINITY_WORDS = frozenset({"inf", "oo", "infinity", "∞"})

_NUMBER = re.compile(rf"([-+]?)\s*({DECIMAL})(?:\s*/\s*({DECIMAL}))?")
_TO_ASCII = str.maketrans(dict.fromkeys(MINUS_SIGNS, "-"))


def _integer(digits: str) -> int:
    if len(digits) <= SHORT:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return _integer(digits[:-half]) * scale + _integer(digits[-half:])


def _too_long() -> InputError:
    return InputError(f"a number is past the limit of {limits.MAX_DIGITS:,} digits")


def _decimal(text: str) -> Number:
    mantissa, _, written_exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    if len(whole) + len(fraction) > limits.MAX_DIGITS:
        raise _too_long()
    magnitude = written_exponent.lstrip("+-").lstrip("0") or "0"
    if len(magnitude) > 9 or int(magnitude) > limits.MAX_EXPONENT:
        raise InputError(
            f"the exponent of {quote(text)} is past the limit of {limits.MAX_EXPONENT:,}"
        )
    exponent = int(magnitude) * (-1 if written_exponent.startswith("-") else 1) - len(fraction)
    value = _integer(whole + fraction)
    scale: int = 10 ** abs(exponent)
    return value * scale if exponent >= 0 else Fraction(value, scale)


def checked(value: Number) -> Number:
    """The value, as an `int` if it is whole. Sums and quotients too must keep to the limit."""
    bits = max(value.numerator.bit_length(), value.denominator.bit_length())
    if bits > limits.MAX_DIGITS * 3.322 + 1:
        raise _too_long()
    return simplest(value)


def _tidy(text: str) -> str:
    return normalise(text).translate(_TO_ASCII).strip()


def parse_number(text: str) -> Number:
    """The exact value of a decimal or a fraction: an `int` if it is whole."""
    if len(text) <= SHORT and text.isascii() and text.removeprefix("-").isdigit():
        return int(text)
    match = _NUMBER.fullmatch(_tidy(text))
    if match is None:
        hint = ": write a decimal point, and no separators" if re.search(r"\d,\d", text) else ""
        raise InputError(f"{quote(text)} is not a number{hint}")
    value = _decimal(match[2])
    if match[3] is not None:
        denominator = _decimal(match[3])
        if denominator == 0:
            raise InputError(f"{quote(text)} is a division by zero")
        value = Fraction(value, denominator)
    return checked(-value if match[1] == "-" else value)


def infinite_sign(text: str) -> int:
    """1 for any spelling of +inf, -1 for one of -inf, else 0."""
    if text[-1:].isdigit():
        return 0
    word = _tidy(text).lower()
    if word.removeprefix("+").lstrip() in INFINITY_WORDS:
        return 1
    return -1 if word.removeprefix("-").lstrip() in INFINITY_WORDS else 0
