"""Exact numbers from the numbers that Python programs hold.

Every number passes through here as it enters the library. Beyond that, it is a Python `int`, or a
`Fraction` of two, and nothing can round or wrap.
"""

from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import wraps
from math import inf
from numbers import Rational, Real
from typing import Any, TypeVar

from tropcheck.problems.errors import InputError

Number = int | Fraction

SHORT = 600
"""Python converts this many digits under any setting."""

Record = TypeVar("Record", bound=type[tuple[Any, ...]])


def simplest(number: Number) -> Number:
    """The number, as an `int` if it is whole."""
    return number.numerator if number.denominator == 1 else number


def ratio(numerator: int, denominator: int) -> Number:
    """The quotient, as an `int` if it is whole."""
    return numerator if denominator == 1 else simplest(Fraction(numerator, denominator))


def _digits(value: int) -> str:
    if value.bit_length() <= 3 * SHORT:
        return str(value)
    half = value.bit_length() * 3 // 20
    high, low = divmod(value, 10**half)
    return _digits(high) + _digits(low).zfill(half)


def format_number(value: Number) -> str:
    """An integer or `p/q`."""
    numerator, denominator = int(value.numerator), int(value.denominator)
    text = f"-{_digits(-numerator)}" if numerator < 0 else _digits(numerator)
    return text if denominator == 1 else f"{text}/{_digits(denominator)}"


def exact_number(value: Any) -> Number:
    """A whole float counts exactly; any other as the decimal that it prints as, so 0.1 is 1/10."""
    if type(value) is int:
        return value
    if type(value) is Fraction:
        numerator, denominator = value.as_integer_ratio()
        # A fraction keeps the NumPy integers that it was made of.
        if type(numerator) is type(denominator) is int:
            return numerator if denominator == 1 else value
    if isinstance(value, float):
        if value.is_integer():
            return int(value)
        if -inf < value < inf:
            # The `str` of NumPy's double depends on its print options.
            return Fraction(*Decimal(float.__repr__(value)).as_integer_ratio())
    elif isinstance(value, Rational):
        return ratio(int(value.numerator), int(value.denominator))
    elif isinstance(value, Decimal):
        if value.is_finite():
            return ratio(*value.as_integer_ratio())
    elif isinstance(value, Real):
        real: Any = value
        if -inf < real < inf:
            return int(real) if real % 1 == 0 else simplest(Fraction(str(real)))
    elif getattr(value, "shape", None) == () and isinstance(value[()], Real):
        return exact_number(value[()])
    raise InputError(f"{value!r} is not a finite number")


def exact_integer(value: object) -> int:
    """As `exact_number`, where only a whole number will do."""
    number = exact_number(value)
    if not isinstance(number, int):
        raise InputError(f"{value!r} is not an integer")
    return number


def exact_point(point: Mapping[str, Any]) -> dict[str, Number | None]:
    """The point with exact values, and None for -inf."""
    return {
        name: value if value is None or type(value) is int else _exact_or_bottom(value)
        for name, value in point.items()
    }


def _exact_or_bottom(value: object) -> Number | None:
    return None if type(value) is not Fraction and value == -inf else exact_number(value)


def convert_fields(record: object, converters: Mapping[str, Callable[[Any], Any]]) -> None:
    """For a frozen dataclass's `__post_init__`: convert each named field that holds anything."""
    for name, convert in converters.items():
        value = getattr(record, name)
        if value is not None and (type(value) is not tuple or value):
            object.__setattr__(record, name, convert(value))


def each(convert: Callable[[Any], Any]) -> Callable[[Any], tuple[Any, ...]]:
    """The converter of a sequence, given that of its items."""
    return lambda items: tuple(map(convert, items))


def exact_field(name: str, convert: Callable[[Any], Any]) -> Callable[[Record], Record]:
    """A decorator by which a named tuple converts one field, however it is made."""

    def decorate(record: Any) -> Any:
        index, plain = record._fields.index(name), record.__new__

        @wraps(plain)
        def new(cls: Any, *values: Any, **named: Any) -> Any:
            made = plain(cls, *values, **named)
            if (exact := convert(made[index])) is made[index]:
                return made
            return tuple.__new__(cls, (*made[:index], exact, *made[index + 1 :]))

        record.__new__, record._make = new, classmethod(lambda cls, values: cls(*values))
        return record

    return decorate
