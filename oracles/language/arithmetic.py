"""The binary operators on integers."""

import operator
from collections.abc import Callable

from .values import Failure, require

INT32 = range(-(2**31), 2**31)
_COUNTS = range(64)


def _divide(left: int, right: int) -> int:
    if right == 0:
        raise Failure("division by zero")
    quotient = abs(left) // abs(right)
    return quotient if (left < 0) == (right < 0) else -quotient


def _shift_left(left: int, count: int) -> int:
    exact = left << require(count, _COUNTS, "count", "<<")
    return exact if count >= 32 else (exact + 2**31) % 2**32 - 2**31


def _power(base: int, exponent: int) -> int:
    return int(require(base, INT32, "base", "**") ** require(exponent, _COUNTS, "exponent", "**"))


OPERATORS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "%": lambda left, right: left - right * _divide(left, right),
    "**": _power,
    "<<": _shift_left,
    ">>": lambda left, count: left >> require(count, _COUNTS, "count", ">>"),
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "<?": min,
    ">?": max,
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
