"""A case, and perhaps an answer to it, as a script with one `check-sat`.

A *question* is what the script asserts about one point, with what `sat` then means.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from tropcheck.encodings.extrema import (
    Obligation,
    entry_obligations,
    objective,
    real_zone,
    supremum_obligations,
)
from tropcheck.encodings.formulas import (
    ZERO,
    AllOf,
    Coordinate,
    Formula,
    Not,
    Variable,
    all_of,
    any_of,
    declaration,
    encode,
    finite,
    renamed,
)
from tropcheck.encodings.sets import (
    DEFINITIONS,
    Condition,
    claimed_set,
    segment_leaves,
    tested_for_convexity,
)
from tropcheck.encodings.terms import (
    comment,
    conjunction,
    disjunction,
    negation,
    symbol,
)
from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import Row, Term, variables_of

_LEGEND = """\
A variable x is val.x where fin.x holds, and -inf elsewhere. Names with ~ are auxiliary.
To see the point, run z3 -model FILE or cvc5 --dump-models FILE."""


class _Question(NamedTuple):
    meaning: str
    variables: Sequence[str]
    assertions: Sequence[str]


class _Coordinates(dict[Variable, Coordinate]):
    def __missing__(self, name: Variable) -> Coordinate:
        self[name] = ZERO if name is None else Coordinate(symbol("fin", name), symbol("val", name))
        return self[name]


def write_script(case: Case, answer: Answer | None = None) -> str:
    """A script for z3 or cvc5 whose comments say what `sat` means.

    It asks the case's question. Given an answer that is a set, a support or bounds, it asks whether
    that answer is wrong.
    """
    if answer is None or answer.status != "ok":
        answer = Answer(case.id)
    lines = [comment(f"{case.kind} case {case.id}")]
    if case.note:
        lines.append(comment(case.note))
    if case.model is not None:
        from tropcheck.encodings.bounded import bounded_script

        return "\n".join([*lines, bounded_script(case)])
    if case.kind not in _QUESTIONS and case.kind not in DEFINITIONS:
        raise InputError(f"a case of kind {case.kind} has no SMT-LIB script")
    meaning, variables, assertions = _QUESTIONS.get(case.kind, _set)(case, answer)
    coordinates = _Coordinates()
    quantified = any("(exists (" in assertion for assertion in assertions)
    lines += comment(meaning), comment(_LEGEND), f"(set-logic {'LRA' if quantified else 'QF_LRA'})"
    lines += (declaration(coordinates[name]) for name in dict.fromkeys(variables))
    lines += (f"(assert {assertion})" for assertion in assertions)
    return "\n".join([*lines, "(check-sat)", ""])


def _empty(case: Case, answer: Answer) -> _Question:
    meaning = "sat: the system has a point. unsat: it is empty."
    return _Question(meaning + _claim(answer.empty), case.vars, _texts(case.system))


def _implies(case: Case, answer: Answer) -> _Question:
    meaning = "sat: a point of the system is outside the goal. unsat: the goal is implied."
    formulas: tuple[Formula, ...] = (*case.system, Not(AllOf(case.goal)))
    return _Question(meaning + _claim(answer.implies), case.vars, _texts(formulas))


def _convex(case: Case, answer: Answer, name: str = "union") -> _Question:
    meaning = f"sat: a tropical segment leaves the {name}. unsat: the {name} is convex."
    formula, hidden = segment_leaves(case.vars, tested_for_convexity(case))
    return _Question(meaning + _claim(answer.convex), (*case.vars, *hidden), _texts([formula]))


def _complement(case: Case, answer: Answer) -> _Question:
    has_rows = answer.convex and answer.system is not None
    return _set(case, answer) if has_rows else _convex(case, answer, "complement")


def _claim(unsat: bool | None) -> str:
    return "" if unsat is None else f"\nThe answer claims {'unsat' if unsat else 'sat'}."


def _texts(formulas: Iterable[Formula]) -> list[str]:
    coordinates = _Coordinates()
    return [encode(formula, coordinates) for formula in formulas]


def _exists(condition: Condition) -> str:
    coordinates = _Coordinates()
    body = encode(condition.formula, coordinates)
    bound = (coordinates[name] for name in condition.hidden)
    binders = " ".join(f"({each.flag} Bool) ({each.value} Real)" for each in bound)
    return f"(exists ({binders}) {body})" if binders else body


def _set(case: Case, answer: Answer) -> _Question:
    definition = DEFINITIONS[case.kind](case)
    conditions = list(map(_exists, definition.conditions))
    claim = claimed_set(case, answer)
    if claim is None:
        meaning = "sat: the set that the case asks for has a point. unsat: it is empty."
        return _Question(meaning, definition.variables, conditions)
    meaning = (
        "sat: the answer is wrong; a point is in just one of the true set and the answer's.\n"
        "unsat: they are the same set. The form and the redundancy of rows are not checked."
    )
    named = variables_of(chain(answer.system or (), *(answer.zones or ())))
    differ = f"(xor\n  {conjunction(conditions)}\n  {_exists(Condition(claim))})"
    return _Question(meaning, (*definition.variables, *named), [differ])


def _support(case: Case, answer: Answer) -> _Question:
    if answer.support is not None:
        inside = dict.fromkeys(answer.support)
        outside = any_of(*(finite(name) for name in case.vars if name not in inside))
        obligations = [Obligation(outside, False)]
        if inside:
            known = inside.keys() <= set(case.vars)
            obligations.append(
                Obligation(all_of(*map(finite, inside)) if known else any_of(), True)
            )
        return _breaks(case, obligations)
    copies: dict[Variable, str] = {name: f"{name}~" for name in case.vars}
    within = (Row((Term(copy),), (Term(name, infinite=True),)) for name, copy in copies.items())
    wider = all_of(renamed(AllOf(case.system), copies), Not(all_of(*within)))
    widest = negation(_exists(Condition(wider, tuple(copies.values()))))
    meaning = "sat: the point's finite variables are the support. unsat: the system is empty."
    return _Question(meaning, case.vars, [*_texts(case.system), widest])


def _bounds(case: Case, answer: Answer) -> _Question:
    difference = objective(case)
    if answer.empty or answer.infimum is None or answer.supremum is None:
        meaning = "sat: some point gives the objective a value. unsat: none does."
        formulas = (*case.system, difference.defined())
        return _Question(meaning + _claim(answer.empty), case.vars, _texts(formulas))
    return _breaks(
        case,
        supremum_obligations(case, difference, answer.supremum)
        + supremum_obligations(case, difference.opposite(), -answer.infimum),
    )


def _canonical(case: Case, answer: Answer) -> _Question:
    zone = real_zone(case)
    if answer.empty or [len(line) for line in answer.dbm or ()] != list(map(len, case.matrix)):
        return _empty(zone, answer)
    return _breaks(zone, (each for _, _, each in entry_obligations(zone, answer.dbm or ())))


def _breaks(case: Case, obligations: Iterable[Obligation]) -> _Question:
    ways = []
    for formula, satisfiable in obligations:
        meets = all_of(*case.system, formula)
        if satisfiable:
            ways.append(negation(_exists(Condition(meets, case.vars))))
        else:
            ways.append(_exists(Condition(meets)))
    meaning = "sat: the answer is wrong. unsat: it is right."
    return _Question(meaning, case.vars, [disjunction(ways)])


_QUESTIONS: dict[str, Callable[[Case, Answer], _Question]] = {
    "empty": _empty,
    "implies": _implies,
    "support": _support,
    "bounds": _bounds,
    "canonical": _canonical,
    "convex": _convex,
    "complement": _complement,
}
