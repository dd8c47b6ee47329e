"""Reads a solver's reply to `get-value`."""

import re
from fractions import Fraction

from tropcheck.formats.numbers import parse_number
from tropcheck.problems.errors import InputError, LimitReached
from tropcheck.problems.exact import simplest
from tropcheck.problems.rows import Number

_TOKEN = re.compile(r"[()]|\|[^|]*\||[^\s()]+")

_Expression = str | list["_Expression"]


def read_values(reply: str) -> list[bool | Number]:
    """The values in `((term value) ...)`."""
    stack: list[list[_Expression]] = [[]]
    for token in _TOKEN.findall(reply):
        if token == "(":
            stack.append([])
        elif token == ")":
            closed = stack.pop()
            stack[-1].append(closed)
        else:
            stack[-1].append(token)
    return [_value(pair[1]) for pair in stack[0][0]]


def _value(expression: _Expression) -> bool | Number:
    if isinstance(expression, str):
        if expression in ("true", "false"):
            return expression == "true"
        try:
            return parse_number(expression.removesuffix(".0"))
        except InputError as error:
            raise LimitReached(f"the solver's value cannot be read: {error}") from None
    match expression:
        case ["-", operand]:
            return -_value(operand)
        case ["/", numerator, denominator]:
            return simplest(Fraction(_value(numerator), _value(denominator)))
    raise RuntimeError(f"the solver gave a value that is not rational: {expression}")
