"""What SMT-LIB terms stand for.

A `Real` is the maximum or the minimum of linear forms. A formula is a tree of comparisons, which
may share parts. Whether it is tropical is decided only when it is asserted.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tropcheck.formats.numbers import checked
from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import Number


class Linear(NamedTuple):
    """No coefficient is 0."""

    coefficients: dict[str, Number]
    constant: Number = 0

    def times(self, factor: Number) -> "Linear":
        terms = {name: checked(c * factor) for name, c in self.coefficients.items() if factor}
        return Linear(terms, checked(self.constant * factor))


def total(forms: Sequence[Linear]) -> Linear:
    terms: dict[str, Number] = {}
    constant: Number = 0
    for form in forms:
        constant = checked(constant + form.constant)
        for name, coefficient in form.coefficients.items():
            terms[name] = checked(terms.get(name, 0) + coefficient)
    return Linear({name: c for name, c in terms.items() if c}, constant)


def difference(one: Linear, other: Linear) -> Linear:
    return total((one, other.times(-1)))


class Real(NamedTuple):
    """With one form, `minimum` is false."""

    forms: tuple[Linear, ...]
    minimum: bool = False

    @property
    def linear(self) -> bool:
        return len(self.forms) == 1

    @property
    def constant(self) -> Number | None:
        return self.forms[0].constant if self.linear and not self.forms[0].coefficients else None

    def times(self, factor: Number) -> "Real":
        forms = tuple(form.times(factor) for form in self.forms)
        return Real(forms, not self.linear and self.minimum != (factor < 0))


def add(summands: Sequence[Real]) -> Real:
    shift = total([real.forms[0] for real in summands if real.linear])
    extremes = [real for real in summands if not real.linear]
    if len(extremes) > 1:
        raise InputError("a sum or difference of two maxima or minima is not tropical")
    if not extremes:
        return Real((shift,))
    if len(shift.coefficients) > 2:
        raise InputError("a maximum plus several variables is not tropical")
    return Real(tuple(total((form, shift)) for form in extremes[0].forms), extremes[0].minimum)


def extreme(operands: Sequence[Real], minimum: bool) -> Real:
    if any(not real.linear and real.minimum != minimum for real in operands):
        raise InputError("a max inside a min, or a min inside a max, is not a max-atom")
    forms: list[Linear] = []
    for real in operands:
        forms += real.forms
    return Real(tuple(forms), minimum and len(forms) > 1)


@dataclass(slots=True, eq=False)
class Comparison:
    lesser: Real
    greater: Real
    strict: bool
    index: int

    def negated(self) -> "Comparison":
        return Comparison(self.greater, self.lesser, not self.strict, self.index)


@dataclass(slots=True, eq=False)
class Flag:
    """In our own scripts, the Boolean `fin.x`, which says that the real `val.x` counts."""

    real: str
    index: int


@dataclass(slots=True, eq=False)
class Negation:
    part: "Formula"
    index: int


@dataclass(slots=True, eq=False)
class Junction:
    """`and` if `every`, else `or`. `name` is the operator as written."""

    every: bool
    parts: "Sequence[Formula]"
    name: str
    index: int


Formula = Comparison | Flag | Negation | Junction
Value = Real | Formula


def choose(condition: Formula, then: Real, otherwise: Real) -> Real:
    """An `ite` that picks the greater or the lesser of its branches."""
    while isinstance(condition, Negation):
        condition, then, otherwise = condition.part, otherwise, then
    if isinstance(condition, Comparison):
        lesser, greater = condition.lesser, condition.greater
        for minimum, (low, high) in enumerate(((otherwise, then), (then, otherwise))):
            if (low, high) == (lesser, greater) or (
                all(real.linear for real in (low, high, lesser, greater))
                and difference(high.forms[0], low.forms[0])
                == difference(greater.forms[0], lesser.forms[0])
            ):
                return extreme((then, otherwise), bool(minimum))
    raise InputError("this 'ite' is not a max or a min, as (ite (<= a b) b a) is")


class Allowance:
    """Steps left for unfolding: a few nested definitions can stand for an exponential term."""

    def __init__(self, steps: int, cause: str) -> None:
        self._steps, self._cause = steps, cause

    def spend(self, steps: int) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise InputError(self._cause)
