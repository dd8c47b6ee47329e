"""The binary operators on integers."""

from collections.abc import Callable
from operator import add, and_, eq, ge, gt, le, lt, mul, ne, or_, sub, xor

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


OPERATORS: dict[str, Callable[[int, int], int]] = {
    "/": _divide,
    "%": lambda left, right: left - right * _divide(left, right),
    "**": lambda a, n: require(a, INT32, "base", "**") ** require(n, _COUNTS, "exponent", "**"),
    "<<": _shift_left,
    ">>": lambda left, count: left >> require(count, _COUNTS, "count", ">>"),
}
OPERATORS |= {"+": add, "-": sub, "*": mul, "&": and_, "|": or_, "^": xor, "<?": min, ">?": max}
OPERATORS |= {"<": lt, "<=": le, "==": eq, "!=": ne, ">=": ge, ">": gt}
