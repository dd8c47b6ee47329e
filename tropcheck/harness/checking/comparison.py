"""Compares an answer with a reference answer: an `expect`, or an oracle's own."""

from collections.abc import Hashable, Iterable

from tropcheck.harness.checking.conformance import answer_variables
from tropcheck.harness.checking.panel import Z3, Opinion, Panel
from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import KINDS, Case
from tropcheck.problems.rows import Point, variables_of

_PLAIN_KEYS = ("empty", "implies", "reachable", "convex", "infimum", "supremum")
VERDICT_KEYS = (*_PLAIN_KEYS, "support", "system", "zones", "points", "rays")
"""The keys of an answer that say something of the case, rather than prove it."""


def compare(panel: Panel, case: Case, answer: Answer, source: Opinion) -> Opinion:
    """What `source.answer` says of `answer`, by every verdict key that it has."""
    reference = source.answer
    assert reference is not None
    doubt = None
    for key in VERDICT_KEYS:
        wanted = getattr(reference, key)
        if wanted is None:
            continue
        given = getattr(answer, key)
        if given is None:
            return source._replace(outcome="refuted", reason=f"the answer has no {key!r}")
        if key in ("system", "zones"):
            same = (_same_set if key == "system" else _same_union)(panel, case, answer, reference)
            if same.outcome == "refuted":
                return source._replace(outcome="refuted", reason=same.reason, point=same.point)
            if same.outcome != "confirmed":
                doubt = f"the sets could not be compared: {same.reason}"
        elif _canonical(key, wanted) != _canonical(key, given):
            obvious = KINDS[case.kind].answer == (key,)
            return source._replace(outcome="refuted", reason="" if obvious else f"{key} differs")
    if doubt:
        return source._replace(outcome="undecided", reason=doubt)
    return source._replace(outcome="confirmed")


def _canonical(key: str, value: object) -> object:
    if key in _PLAIN_KEYS or not isinstance(value, Iterable):
        return value
    if key == "support":
        return set(value)
    return {_generator(point, scaled=key == "rays") for point in value}


def _generator(point: Point, scaled: bool) -> Hashable:
    """A ray is the same after a number is added to every coordinate."""
    finite = {name: value for name, value in point.items() if value is not None}
    shift = max(finite.values(), default=0) if scaled else 0
    return frozenset((name, value - shift) for name, value in finite.items())


def _same_set(panel: Panel, case: Case, answer: Answer, reference: Answer) -> Opinion:
    """The answer must be a correct reduction of the reference system."""
    assert answer.system is not None and reference.system is not None
    if case.redundancy != "full" and set(answer.system) == set(reference.system):
        return Opinion(Z3, "confirmed")
    names = tuple(dict.fromkeys((*answer_variables(case), *variables_of(reference.system))))
    reduction = Case(case.id, "reduce", names, reference.system, redundancy=case.redundancy)
    return panel.judge(Z3, reduction, Answer(case.id, system=answer.system))


def _same_union(panel: Panel, case: Case, answer: Answer, reference: Answer) -> Opinion:
    """Each list of zones must cover exactly the case's set."""
    opinion = panel.judge(Z3, case, answer)
    return panel.judge(Z3, case, reference) if opinion.outcome == "confirmed" else opinion
