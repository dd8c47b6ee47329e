"""What some kinds demand of a case beyond the types of its keys, and what `expect` may say."""

from tropcheck.formats.answers import ANSWER_KEYS, read_answer
from tropcheck.formats.json_fields import Field
from tropcheck.formats.rows import RowReader, format_row
from tropcheck.formats.text import quote
from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case, answer_variables
from tropcheck.problems.errors import InputError
from tropcheck.problems.hemispaces import hemispace_flaw
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.kinds.declaration import Flaw
from tropcheck.problems.rows import System

_UNCHECKED = ("id", "status", "reason", "witness", "certificate", "run", "invariant", "stats")


def check_decomposition(rows: System) -> None:
    """Raises unless the rows encode a (P, R)-decomposition."""
    if not rows:
        raise InputError("a decomposition needs at least one row")
    heads: set[str | None] = set()
    for row in rows:
        if len(row.left) != 1 or row.left[0].variable is None or row.left[0].offset:
            raise InputError(f"the left side of {quote(format_row(row))} must be a bare variable")
        if row.left[0].variable in heads:
            raise InputError(f"{row.left[0].variable} is on the left of two rows")
        heads.add(row.left[0].variable)
    for row in rows:
        names = {term.variable for term in row.right}
        if len(names) < len(row.right):
            raise InputError(f"{quote(format_row(row))} repeats a variable or the constant")
        if both := names & heads:
            raise InputError(f"{min(map(str, both))} is on the left and on the right")


def flaw_of(case: Case) -> Flaw | None:
    kind, size = KINDS[case.kind], len(case.vars) + 1
    if "objective" in kind.required and len(case.objective) not in (1, 2):
        return "objective", "expected one side, or two for their difference"
    if len(set(case.objective)) < len(case.objective):
        return "objective", "a difference needs two distinct sides"
    if "matrix" in kind.required and [len(row) for row in case.matrix] != [size] * size:
        return "matrix", f"expected {size} rows of {size}; index 0 is the constant"
    if "decomposition" in kind.required:
        try:
            check_decomposition(case.decomposition)
        except InputError as error:
            return "decomposition", error.cause
        if case.side == "H2" and (flaw := hemispace_flaw(case.decomposition)):
            return "decomposition", f"{flaw}, so there is no H2"
    if "system" not in kind.required and case.system:
        return "system", f"a case of kind {case.kind!r} has no rows"
    return kind.flaw(case)


def read_expectation(field: Field, case: Case) -> Answer:
    """The expected answer, which must hold a verdict of the case's kind."""
    verdicts = KINDS[case.kind].comparisons
    members = field.members(("id", *ANSWER_KEYS))
    wanted = " or ".join(map(repr, verdicts))
    for key in members:
        if key not in verdicts and key not in _UNCHECKED:
            raise field.error(f"kind {case.kind!r} is answered by {wanted}, not {key!r}", key=key)
    expected = read_answer(members, case.id, RowReader(answer_variables(case)))
    if expected.status != "ok":
        raise members["status"].error("only an answer with the status 'ok' can be expected")
    if all(getattr(expected, key) is None for key in verdicts):
        raise field.error(f"this checks nothing: give {wanted}, or leave 'expect' out")
    return expected
