"""The order that shrinking descends."""

from tropcheck.families.systems.transforms import numbers_of, rows_of, sides_of
from tropcheck.problems.cases import Case


def size(case: Case) -> tuple[int, ...]:
    """Rows, generators and matrix entries; variables; terms; extra keys; +inf terms; germs;
    denominators; bits in numbers; their absolute values; negative numbers.
    """
    options = case.redundancy is not None
    rows, numbers = list(rows_of(case)), numbers_of(case)
    bounds = [bound for line in case.matrix for bound in line if bound is not None]
    vectors = case.points + case.rays
    right = [term for row in rows for term in row.right]
    coordinates = sum(value is not None for vector in vectors for value in vector.values())
    return (
        len(rows) + len(vectors) + len(bounds),
        len(case.vars),
        sum(len(row.left) for row in rows)
        + len(right)
        + coordinates
        + sum(map(len, sides_of(case))),
        options + sum(map(len, (case.eliminate, case.assign, case.objective, case.others))),
        sum(term.infinite for term in right),
        sum(term.germ for term in right) + sum(bound.strict for bound in bounds),
        sum(number.denominator - 1 for number in numbers),
        sum(number.numerator.bit_length() for number in numbers),
        sum(abs(number.numerator) for number in numbers),
        sum(number < 0 for number in numbers),
    )
