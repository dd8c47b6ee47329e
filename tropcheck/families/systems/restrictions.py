"""What each restriction means for a case about systems."""

from collections.abc import Iterator
from math import lcm

from tropcheck.families.restrictions import Restrictions
from tropcheck.families.systems.transforms import numbers_of, rows_of, sets_of, sides_of, systems_of
from tropcheck.formats.dbm import is_real_zone
from tropcheck.problems.cases import Case
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.matrices import magnitude
from tropcheck.problems.rows import Number, Row, System, is_closed
from tropcheck.problems.tolerance import EXPONENTS


def bounded_below(row: Row) -> str | None:
    """The variable x of a row `c <= x + b`."""
    if len(row.left) == len(row.right) == 1 and row.left[0].variable is None:
        return row.right[0].variable
    return None


def floors(system: System) -> Iterator[tuple[str, Number]]:
    """Each variable with a lower bound that a row gives it."""
    for row in system:
        if (name := bounded_below(row)) and not row.right[0].infinite:
            yield name, row.left[0].offset - row.right[0].offset


def binding(kind: str) -> set[str]:
    names = {"closed", "integer", "finite", "zones", "nonnegative"}
    return names | ({"any_redundancy"} if "redundancy" in KINDS[kind].optional else set())


def admits(restrictions: Restrictions, case: Case) -> bool:
    if restrictions.max_vars is not None and len(case.vars) > restrictions.max_vars:
        return False
    if restrictions.max_rows is not None:
        longest = max(map(len, (*systems_of(case), case.points + case.rays)))
        if longest > restrictions.max_rows:
            return False
    if restrictions.closed and not _is_closed(case):
        return False
    if restrictions.finite and not _is_finite(case):
        return False
    if restrictions.integer and any(number.denominator != 1 for number in numbers_of(case)):
        return False
    if restrictions.any_redundancy and case.redundancy in ("weak", "full"):
        return False
    if restrictions.zones and not _has_only_zones(case):
        return False
    if restrictions.nonnegative and not _is_nonnegative(case, restrictions.zones):
        return False
    if restrictions.floats and not _fits_floats(restrictions, case):
        return False
    limit = restrictions.max_coefficient
    return limit is None or all(
        abs(number.numerator) <= limit >= number.denominator for number in numbers_of(case)
    )


def _is_closed(case: Case) -> bool:
    strict = any(bound and bound.strict for line in case.matrix for bound in line)
    return not strict and is_closed(rows_of(case))


def _is_finite(case: Case) -> bool:
    return (
        all(left and right and not any(t.infinite for t in right) for left, right in rows_of(case))
        and all(sides_of(case))
        and all(set(case.vars) <= set(map(bounded_below, rows)) for rows in sets_of(case))
        and all(None not in point.values() for point in case.points + case.rays)
        and all(bound is not None for line in case.matrix[:1] for bound in line[1:])
    )


def _with_goal(case: Case) -> tuple[System, ...]:
    return (*sets_of(case), case.goal) if "goal" in KINDS[case.kind].required else sets_of(case)


def _has_only_zones(case: Case) -> bool:
    diagonal = (line[place] == (0, False) for place, line in enumerate(case.matrix))
    return all(diagonal) and all(is_real_zone(case.vars, rows) for rows in _with_goal(case))


def _is_nonnegative(case: Case, goal_too: bool) -> bool:
    values = [value for point in (dict(case.assign), *case.points) for value in point.values()]
    values += [max((term.offset for term in row.right), default=None) for row in case.assignments]
    values += [-bound.value if bound else None for line in case.matrix[:1] for bound in line[1:]]
    return all(value is not None and value >= 0 for value in values) and all(
        {name for name, low in floors(rows) if low >= 0}.issuperset(case.vars)
        for rows in (_with_goal(case) if goal_too else sets_of(case))
    )


def _fits_floats(restrictions: Restrictions, case: Case) -> bool:
    """So few bits of a float are used that a sum of hundreds of the numbers is still exact."""
    numbers = numbers_of(case)
    common, largest = lcm(*{number.denominator for number in numbers}), magnitude(numbers)
    fits = common.bit_count() == 1 and largest * common < 2 ** (16 if restrictions.float32 else 40)
    if restrictions.any_scale:
        return fits and common < 2 ** EXPONENTS[restrictions.bits]
    return fits and common <= 2**10 and largest < 2**30
