"""Checks one case: asks the subject, gathers opinions on its answer, and has them ruled on."""

import json
import time
from dataclasses import replace

from tropcheck.families import variants
from tropcheck.formats.cases import case_to_json
from tropcheck.formats.dbm import forms_of
from tropcheck.harness.asking.subjects import Subject
from tropcheck.harness.checking.conformance import in_rows, malformation
from tropcheck.harness.checking.opinions import gather
from tropcheck.harness.checking.panel import Opinion, Panel, is_drawn
from tropcheck.harness.checking.ruling import is_confirmed, rule
from tropcheck.harness.data.messages import gist
from tropcheck.harness.data.outcomes import (
    EXPECT,
    METAMORPHIC,
    SUBJECT,
    UNSETTLED,
    Failure,
    Mishap,
    Outcome,
    Question,
    Result,
    without_proofs,
)
from tropcheck.harness.data.settings import Setup
from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.solvers import ALWAYS, decider_of
from tropcheck.problems.tolerance import has_floats

_VARIED_ONE_IN = 50
# The engine must finish a decision that an oracle settles this fast, and any other case this tiny.
_AMPLE_SECONDS = 2.0
_TINY_VARS = 6
_TINY_CHARACTERS = 600


class Referee:
    """Takes each question one way: ask, gather opinions, rule."""

    def __init__(self, setup: Setup, subject: Subject, panel: Panel) -> None:
        self._setup, self._subject, self._panel = setup, subject, panel
        # A program that reads files declines only what its format cannot say: see `FileSubject`.
        self._must_answer = setup.refusals and not setup.speaks

    def check(self, question: Question) -> Outcome:
        case = question.case
        bare = case if case.expect is None else replace(case, expect=None)
        started = time.monotonic()
        try:
            answer = question.answer or self._subject.ask(
                bare, question.timeout or self._setup.timeout, question.alone
            )
            seconds = time.monotonic() - started
            first, *others = (in_rows(case, form) for form in forms_of(case, answer))
        except Mishap as mishap:
            return Outcome(case.kind, "failed", failure=mishap.failure(case))
        outcome = self._judge(question, bare, first)
        for form in others:
            if outcome.result == "agreed":
                again = self._judge(question._replace(answer=form), bare, form)
                outcome = outcome if again.result == "agreed" else again
        return outcome._replace(seconds=seconds)

    def _judge(self, question: Question, bare: Case, answer: Answer) -> Outcome:
        """`bare` is the question's case without its `expect`."""
        case = question.case
        if failure := malformation(case, answer):
            return _outcome(case, answer, "failed", [], failure)
        if answer.status == "error" or (answer.status == "unsupported" and self._must_answer):
            return self._hear_error(case, answer)
        if answer.status == "unknown" and self._should_have_finished(question, bare):
            reason = f"it gave up on a tiny case: {answer.reason}"
            failure = Failure(case, "hang", reason, answer=answer)
            return _outcome(case, answer, "failed", [], failure)
        if answer.status != "ok":
            return Outcome(case.kind, answer.status, reason=answer.reason or "no reason given")
        if answer.dbm is not None:
            bare = replace(bare, redundancy=None)  # A matrix has an entry for every pair.
        opinions = gather(self._panel, question, bare, answer)
        heard, confirmed = opinions.heard, is_confirmed(opinions, self._panel.must_confirm)
        failure = rule(case, answer, opinions)
        if failure is None and self._wants_variants(question):
            opinion, failure = self._vary(bare, answer, confirmed)
            heard = [*heard, opinion]
        doubtful = not confirmed or (opinions.unchecked and question.stored)
        result: Result = "failed" if failure else "unjudged" if doubtful else "agreed"
        outcome = _outcome(case, answer, result, heard, failure, opinions.unchecked)
        named = [o.answer and o.answer.status for o in heard if o.oracle in self._panel.selected]
        out_of_scope = result == "unjudged" and set(named) == {"unsupported"}
        return outcome._replace(out_of_scope=True) if out_of_scope else outcome

    def _hear_error(self, case: Case, answer: Answer) -> Outcome:
        """A model can divide by zero; for any other case that was read, `error` is a failure."""
        excusable = KINDS[case.kind].may_err and case.expect is None
        for name in self._panel.solvers(case) if excusable else ():
            reference = self._panel.solve(name, case).answer
            if reference is not None and reference.status == "error":
                reason = f"the model is at fault: {reference.reason}"
                return Outcome(case.kind, "unjudged", reason=reason)
            if reference is not None and reference.status == "ok":
                break
        said = answer.reason or "no reason given"
        reason = f"it answered {answer.status!r} to a valid case: {said[:400]}"
        failure = Failure(case, "error", reason, gist(said), answer=answer)
        return _outcome(case, answer, "failed", [], failure)

    def _should_have_finished(self, question: Question, case: Case) -> bool:
        """Whether the native engine had ample time for a case that is tiny.

        A short text can describe a vast search. So a decision is tiny if an oracle, which works
        from the definition, settles it in a moment.
        """
        if self._setup.subject is not None or question.answer is not None:
            return False
        if decider := decider_of(case):
            reference = self._panel.solve(decider, case, _AMPLE_SECONDS).answer
            tiny = reference is not None and reference.status == "ok"
        else:
            text = json.dumps(case_to_json(replace(case, id=0, note=None)))
            tiny = len(case.vars) <= _TINY_VARS and len(text) <= _TINY_CHARACTERS
        if not tiny or question.timeout or self._setup.timeout >= _AMPLE_SECONDS:
            return tiny
        try:
            return self._subject.ask(case, _AMPLE_SECONDS, False).status == "unknown"
        except Mishap:
            return True

    def _wants_variants(self, question: Question) -> bool:
        if question.answer is not None or question.case.expect is not None:
            return False
        if METAMORPHIC in self._setup.oracles or METAMORPHIC in question.also:
            return True
        if self._panel.selected or not question.sampled:
            return False
        seats = self._panel.seats(question.case).values()
        past_the_oracles = ALWAYS not in seats and question.case.model is None
        return past_the_oracles or is_drawn(METAMORPHIC, _VARIED_ONE_IN, question)

    def _vary(self, case: Case, answer: Answer, confirmed: bool) -> tuple[Opinion, Failure | None]:
        """Asks transformed cases. Consistency is weak: a constant answer would pass."""
        opinion = Opinion(METAMORPHIC, "undecided", "no variant was decided", weak=True)
        for number, (relation, variant, expect) in enumerate(variants(case, answer), 1):
            asked = variant.kind in self._setup.asked_kinds
            if not asked or not self._setup.restrictions.admits(variant):
                continue
            variant = replace(variant, id=f"{case.id}-variant-{number}")
            # An answer that may be off says nothing exact of another, so the oracles judge that.
            outcome = self.check(
                Question(replace(variant, expect=None if has_floats(answer) else expect))
            )
            if outcome.result == "agreed":
                opinion = opinion._replace(
                    outcome="confirmed", reason="the variants are consistent"
                )
            if (failure := outcome.failure) is None:
                continue
            opinion = opinion._replace(outcome="refuted")
            if failure.opponent != EXPECT:
                return opinion, replace(failure, case=variant)
            # If both answers are backed, the relation itself is in doubt.
            culprit = UNSETTLED if confirmed and failure.culprit == EXPECT else SUBJECT
            reason = (
                f"the answers to the case and to its variant ({relation}) contradict each other"
            )
            return opinion, Failure(
                case, "metamorphic", reason, "", culprit, answer, oracles=(METAMORPHIC,)
            )
        return opinion, None


def _outcome(
    case: Case,
    answer: Answer,
    result: Result,
    opinions: list[Opinion],
    failure: Failure | None = None,
    unchecked: bool = False,
) -> Outcome:
    reason = ""
    if result == "unjudged":
        said = (f"{o.oracle}: {o.reason or 'it cannot decide alone'}" for o in opinions)
        reason = "; ".join(said) or "no oracle that was asked judges this kind"
        reason = f"its evidence was not checked; {reason}" if unchecked else reason
    if failure is not None:
        failure = replace(
            failure,
            answer=failure.answer and without_proofs(failure.answer),
            reference=failure.reference and without_proofs(failure.reference),
        )
    path = str(answer.stats.get("path", ""))[:16] if answer.stats else ""
    checks = tuple((opinion.oracle, opinion.outcome) for opinion in opinions)
    verdict = KINDS[case.kind].verdict_of(case, answer)
    breakdowns = tuple((o.oracle, o.reason) for o in opinions if o.outcome == "failed")
    return Outcome(
        case.kind,
        result,
        verdict,
        path,
        checks,
        frozenset(),
        reason,
        answer,
        failure,
        breakdowns,
        unchecked,
    )
