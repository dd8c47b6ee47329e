"""Products, powers, stars, residuals and extreme rays of coded matrices."""

import numpy

from tropcheck.matrices import screening
from tropcheck.matrices.coding import Coding, Grid
from tropcheck.problems.budget import Budget, check_size


def product(a: Grid, b: Grid, coding: Coding, budget: Budget) -> Grid:
    """Needs a coding for the sums of a value of `a` and one of `b`."""
    check_size(len(a) * b.shape[1], coding.bound.bit_length())
    if screening.pays(len(a) * b.shape[1], coding):
        return screening.product(a, b, coding, budget)
    result = numpy.full((len(a), b.shape[1]), coding.zero, a.dtype)
    for k in range(len(b)):
        budget.spend(1)
        numpy.maximum(result, a[:, k, None] + b[k], out=result)
    return coding.cleaned(result)


def power(a: Grid, exponent: int, coding: Coding, budget: Budget) -> Grid:
    """By squaring. Needs a coding for `exponent` terms."""
    if exponent == 0:
        identity = numpy.full_like(a, coding.zero)
        numpy.fill_diagonal(identity, 0)
        return identity
    result = a
    for bit in f"{exponent:b}"[1:]:
        result = product(result, result, coding, budget)
        if bit == "1":
            result = product(result, a, coding, budget)
    return result


def plus(a: Grid, coding: Coding, budget: Budget) -> Grid | None:
    """The maximum of the powers from 1 on, by Floyd and Warshall, or None if it diverges.

    It stops at the first circuit that gains, so a coding for 2n terms is enough.
    """
    if screening.pays(a.size, coding):
        return screening.plus(a, coding, budget)
    walks = a.copy()
    for k in range(len(a)):
        budget.spend(1)
        if walks[k, k] > 0:
            return None
        sources = coding.finite(walks[:, k])
        detours = coding.cleaned(walks[sources, k, None] + walks[k])
        walks[sources] = numpy.maximum(walks[sources], detours)
    return walks


def residual(a: Grid, b: Grid, coding: Coding, budget: Budget) -> Grid:
    """The greatest X with A X <= B. Needs a coding for 2 terms, and no column of `a` all zero."""
    check_size(a.shape[1] * b.shape[1], coding.bound.bit_length())
    result = numpy.empty((a.shape[1], b.shape[1]), a.dtype)
    for j, column in enumerate(a.T):
        budget.spend(1)
        bounding = coding.finite(column)
        result[j] = (b[bounding] - column[bounding, None]).min(axis=0)
    return coding.cleaned(result)


def extreme_lines(a: Grid, coding: Coding, budget: Budget) -> list[int]:
    """The first line on each extreme ray of the lines' cone. Needs a coding for 2 terms.

    A line v is extreme when, at some j, it is minimal among the lines scaled to agree with it
    there (Butkovič, Schneider and Sergeev, 2007). Another line u is below v at just those j where
    `u - v` is greatest.
    """
    first: dict[tuple[int, ...], int] = {}
    for index, line in enumerate(a):
        budget.spend(1)
        if coding.finite(line).any():
            first.setdefault(tuple(coding.cleaned(line - line.max()).tolist()), index)
    indices = list(first.values())
    rays, extreme = a[indices], []
    finite = coding.finite(rays)
    for place, index in enumerate(indices):
        budget.spend(1)
        support = finite[place]
        others = ~finite[:, ~support].any(axis=1) & (numpy.arange(len(rays)) != place)
        excess = rays[others][:, support] - rays[place, support]
        if not (excess == excess.max(axis=1, keepdims=True)).any(axis=0).all():
            extreme.append(index)
    return extreme
