"""Gathers all that the oracles have to say of one answer, so that the ruling asks nothing."""

from dataclasses import replace
from typing import NamedTuple

from tropcheck.harness.checking.certified import (
    blamed_on_the_engine,
    is_refusal,
    judge_by_certificate,
)
from tropcheck.harness.checking.comparison import compare
from tropcheck.harness.checking.panel import REDUNDANT, Opinion, Panel
from tropcheck.harness.data.messages import gist
from tropcheck.harness.data.outcomes import EXPECT, Question
from tropcheck.problems.answers import EVIDENCE_KEYS, Answer
from tropcheck.problems.cases import Case, answer_variables
from tropcheck.problems.kinds import KINDS, SET_CERTIFICATE_KINDS
from tropcheck.problems.rows import Point, System

# Once `expect` has matched, the verdict is known, and an invariant gets only a short check.
_SHORT_INVARIANT = 2000
_SHORT_CHECK_SECONDS = 2.0


class Opinions(NamedTuple):
    """`own` is the check of the answer's evidence. Some of that may have gone `unchecked`.

    The subject `is_outside` if it is not our own code.
    """

    own: Opinion | None
    others: list[Opinion]
    unchecked: bool
    is_outside: bool = False

    @property
    def heard(self) -> list[Opinion]:
        return [self.own, *self.others] if self.own else self.others


def gather(panel: Panel, question: Question, case: Case, answer: Answer) -> Opinions:
    """`case` is the question's, without its `expect`."""
    expect, kind = question.case.expect, KINDS[case.kind]
    heard = [] if expect is None else [_expectation(panel, case, answer, expect)]
    matched = bool(heard) and heard[0].outcome == "confirmed"
    own = _own_evidence(panel, case, answer, hurried=matched and question.answer is None)
    heard = [own, *heard] if own else heard
    if not matched or panel.selected:
        for name, seconds, sampled in panel.calls(question, heard):
            if opinion := _consult(panel, name, case, answer, own, seconds):
                if opinion.weak and not (question.sifting and opinion.outcome == "confirmed"):
                    opinion = _substantiated(panel, case, answer, opinion)
                heard.append(opinion._replace(sampled=True) if sampled else opinion)
    checked = own is not None and own.outcome in ("confirmed", "refuted")
    if case.kind in SET_CERTIFICATE_KINDS:
        own = _check_of_certificate(panel, case, own, heard)
    others = [opinion for opinion in heard if opinion is not own]
    if any(opinion.outcome == "refuted" for opinion in heard):
        others = [_examined(panel, case, answer, opinion) for opinion in others]
    offered = [key for key in EVIDENCE_KEYS if getattr(answer, key) not in (None, (), {})]
    unchecked = any(not checked or key not in kind.evidence for key in offered)
    return Opinions(own, others, unchecked, panel.is_outside)


def _check_of_certificate(
    panel: Panel, case: Case, own: Opinion | None, heard: list[Opinion]
) -> Opinion | None:
    """The opinion that speaks of the subject's certificate, rather than of its set.

    Where the subject is the engine, the certificate that it was asked for afterwards is its own.
    """
    if own is not None:
        return own if own.point is None else None
    checker = panel.checker(case.kind, "certificate")
    return next((o for o in heard if o.oracle == checker and is_refusal(o)), None)


def _expectation(panel: Panel, case: Case, answer: Answer, expect: Answer) -> Opinion:
    """An `expect` that leaves out part of the verdict can refute, but not confirm."""
    kind, source = KINDS[case.kind], Opinion(EXPECT, "undecided", answer=expect)
    opinion = compare(panel, case, answer, source)
    if opinion.outcome != "confirmed":
        return opinion
    # Evidence is not unique, so the expected one must be valid rather than equal.
    verdict = {key: getattr(answer, key) for key in kind.comparisons}
    if expect.system is not None:
        verdict["system"] = expect.system  # A set's certificate cites its very rows.
    check = panel.evidence(case, replace(expect, **verdict))
    if check is not None and check.outcome == "refuted":
        return source._replace(outcome="refuted", reason=check.reason)
    optional = (key for key in kind.more if getattr(answer, key) is not None)
    if any(getattr(expect, key) is None for key in (*kind.required_of(answer), *optional)):
        return source._replace(reason="it gives only part of the answer")
    return opinion


def _own_evidence(panel: Panel, case: Case, answer: Answer, hurried: bool) -> Opinion | None:
    if not hurried or answer.invariant is None:
        return panel.evidence(case, answer)
    if len(answer.invariant) > _SHORT_INVARIANT:
        checker = panel.checker(case.kind, "invariant") or ""
        return Opinion(checker, "undecided", "the invariant is too large for a short check")
    return panel.evidence(case, answer, min(panel.timeout, _SHORT_CHECK_SECONDS))


def _consult(
    panel: Panel, name: str, case: Case, answer: Answer, own: Opinion | None, seconds: float
) -> Opinion | None:
    """None if the oracle has no more to say than its check of the evidence."""
    kind = KINDS[case.kind]
    proved = own is not None and own.outcome == "confirmed"
    if panel.needs_evidence(name):
        if own is not None and (proved or own.point is not None or not panel.with_engine):
            return None
        if not panel.with_engine:
            return panel.judge(name, case, answer, seconds)
        opinion = judge_by_certificate(panel, case, answer, seconds)
        return opinion if panel.tests_the_engine and own is None else blamed_on_the_engine(opinion)
    if panel.is_judge(name):
        if own and own.oracle == name and proved and not kind.decision:
            return None
        if not kind.decision:
            return panel.judge(name, case, answer, seconds)
        if proved and answer.witness is not None and answer.support is None:
            # Beside a valid witness, a judge that reaches the same verdict need not find a point.
            opinion = panel.judge(name, case, kind.without_evidence(answer), seconds)
            if opinion.outcome in ("confirmed", "failed"):
                return opinion
    recheck = _second_check(panel, name, case, answer, own, seconds)
    if recheck is not None and recheck.outcome != "confirmed":
        return recheck
    opinion = panel.solve(name, case, seconds)
    reference = opinion.answer
    if reference is None or reference.status != "ok":
        return recheck if recheck and opinion.outcome != "failed" else opinion
    if any(getattr(reference, key) is None for key in kind.required_of(reference)):
        return Opinion(name, "failed", "its answer has no verdict")
    return compare(panel, case, answer, opinion)


def _second_check(
    panel: Panel, name: str, case: Case, answer: Answer, own: Opinion | None, seconds: float
) -> Opinion | None:
    """Another checker's view of an invariant that the first has accepted."""
    if answer.invariant is None or own is None or own.outcome != "confirmed" or own.oracle == name:
        return None
    if name not in panel.checkers(case.kind, "invariant"):
        return None
    return panel.judge(name, case, answer, seconds)


def _substantiated(panel: Panel, case: Case, answer: Answer, opinion: Opinion) -> Opinion:
    """The opinion, made exact if the oracle's own evidence proves it, or weak if that is false."""
    reference = opinion.answer
    if reference is None or opinion.exact or opinion.outcome not in ("confirmed", "refuted"):
        return opinion
    check = panel.evidence(case, reference)
    if check is None:
        return opinion
    if check.outcome == "refuted":
        return opinion._replace(weak=True, reason=f"its own evidence is invalid: {check.reason}")
    shown = _shows_more_support(panel, case, reference, answer)
    if check.outcome == "confirmed" or shown:
        point = opinion.point or reference.witness
        return opinion._replace(weak=False, exact=check.exact or shown, point=point)
    return opinion


def _examined(panel: Panel, case: Case, answer: Answer, opinion: Opinion) -> Opinion:
    opinion = _substantiated(panel, case, answer, opinion)
    if opinion.outcome != "refuted":
        return opinion
    reference = opinion.answer
    disproved = reference is not None and _shows_more_support(panel, case, answer, reference)
    return opinion._replace(detail=_direction(panel, case, answer, opinion), disproved=disproved)


def _direction(panel: Panel, case: Case, answer: Answer, objection: Opinion) -> str:
    """In which direction the answer differs."""
    reference = objection.answer
    if objection.detail:
        return objection.detail
    if answer.support is not None and reference is not None and reference.support is not None:
        missing = set(reference.support) - set(answer.support)
        return "support too small" if missing else "support too large"
    if answer.system is not None and objection.point is not None:
        inside = _contains(panel, case, answer.system, objection.point)
        return "set too large" if inside else "set too small"
    if answer.system is not None and case.redundancy == "full" and reference is None:
        as_a_set = panel.judge(objection.oracle, replace(case, redundancy=None), answer)
        if as_a_set.outcome == "confirmed":
            return REDUNDANT
    verdict = KINDS[case.kind].verdict_of(case, answer)
    if not case.a:
        return verdict or gist(objection.reason)[:24]
    # A function that raises to say that there is no result gives the exception as its reason.
    causes = ((reason or "").partition(":")[0] for reason in (objection.reason, answer.reason))
    return gist(" ".join((verdict, *causes)))


def _contains(panel: Panel, case: Case, system: System, point: Point) -> bool:
    question = Case(case.id, "empty", answer_variables(case), system)
    check = panel.evidence(question, Answer(case.id, empty=False, witness=point))
    return check is not None and check.outcome == "confirmed"


def _shows_more_support(panel: Panel, case: Case, answer: Answer, other: Answer) -> bool:
    """Whether the witness of `answer` is a point that is finite outside the other's support."""
    if answer.witness is None or other.support is None:
        return False
    finite = {name for name, value in answer.witness.items() if value is not None}
    return not finite <= set(other.support) and _contains(panel, case, case.system, answer.witness)
