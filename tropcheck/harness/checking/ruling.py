"""Decides who is wrong when opinions conflict.

Exact evidence outranks any solver. Without it the subject is wrong if no oracle sides with it, and
the matter is unsettled if oracles stand on both sides.
"""

from collections.abc import Sequence

from tropcheck.harness.checking.opinions import Opinions
from tropcheck.harness.checking.panel import PROOF, REDUNDANT, Opinion
from tropcheck.harness.data.outcomes import EXPECT, SUBJECT, UNSETTLED, Failure
from tropcheck.harness.data.settings import LANGUAGE, NATIVE
from tropcheck.problems.answers import EVIDENCE_KEYS, Answer
from tropcheck.problems.cases import Case
from tropcheck.problems.kinds import KINDS


def rule(case: Case, answer: Answer, opinions: Opinions) -> Failure | None:
    """The failure that the opinions show, if they show one."""
    own = opinions.own
    objections = [o for o in opinions.others if o.outcome == "refuted"]
    accusers = sorted(
        (o for o in objections if o.decisive), key=lambda o: (not o.exact, o.oracle == EXPECT)
    )
    defenders = [o for o in opinions.heard if o.decisive and o.outcome == "confirmed"]
    if split := _split_by_the_lowering(case, answer, opinions, accusers, defenders):
        return split
    if own and own.outcome == "refuted" and (defenders or not accusers):
        return _bad_evidence(case, answer, own)
    if not objections:
        return None
    opponent = (accusers or objections)[0]
    proved = opponent.disproved or any(o.exact for o in defenders)
    if not accusers and not proved:
        return None
    culprit, reason = _blame(opponent, defenders, proved)
    if own and own.outcome == "refuted":
        reason += f"; the subject's evidence is invalid: {own.reason}"
    redundant = opponent.detail == REDUNDANT
    return Failure(
        case,
        "redundant" if redundant else "wrong-answer",
        reason,
        "" if redundant else opponent.detail,
        culprit,
        answer,
        opponent.oracle,
        opponent.answer,
        opponent.point or (answer.witness if proved else None),
        _oracles_to_name(opponent, opinions.others),
    )


def _split_by_the_lowering(
    case: Case,
    answer: Answer,
    opinions: Opinions,
    accusers: Sequence[Opinion],
    defenders: Sequence[Opinion],
) -> Failure | None:
    """Evidence about a network, however exact, says nothing against the text of its model."""
    objections, supports = (
        [o for o in side if o.oracle != EXPECT] for side in (accusers, defenders)
    )
    for alone, others in ((objections, supports), (supports, objections)):
        if others and {o.oracle for o in alone} == {LANGUAGE} != {o.oracle for o in others}:
            names = " and ".join(dict.fromkeys(o.oracle for o in others if o.oracle != LANGUAGE))
            reason = f"{LANGUAGE} reads the model's text, and contradicts {names} on its network"
            is_ours = alone is objections and not opinions.is_outside
            opponent, detail = objections[0], KINDS[case.kind].verdict_of(case, answer)
            culprit = SUBJECT if is_ours else UNSETTLED
            reference = opponent.answer
            return Failure(
                case, "wrong-answer", reason, detail, culprit, answer, opponent.oracle, reference
            )
    return None


def is_confirmed(opinions: Opinions, selected: Sequence[str]) -> bool:
    """It takes a supporter who is not weak, and one that the user named, if any."""
    supporters = [opinion for opinion in opinions.heard if opinion.outcome == "confirmed"]
    names = {opinion.oracle for opinion in supporters}
    names |= {PROOF} if opinions.own in supporters else set()
    return any(opinion.decisive for opinion in supporters) and (
        not selected or not names.isdisjoint((*selected, EXPECT))
    )


def _blame(opponent: Opinion, defenders: Sequence[Opinion], proved: bool) -> tuple[str, str]:
    name = "the case's expect" if opponent.oracle == EXPECT else opponent.oracle
    why = f" ({opponent.reason})" if opponent.reason else ""
    allies = " and ".join(dict.fromkeys(o.oracle for o in defenders))
    if proved and opponent.exact:
        return UNSETTLED, f"both sides have evidence that was accepted, so a checker is wrong{why}"
    if proved:
        return opponent.oracle, f"{name} contradicts exact evidence for the subject's answer{why}"
    if opponent.exact:
        also = f"; {allies} wrongly sided with the subject" if defenders else ""
        return SUBJECT, f"{name} refutes the answer with evidence checked exactly{why}{also}"
    if not defenders:
        return SUBJECT, f"{name} contradicts the answer{why}"
    if opponent.oracle == EXPECT or opponent.answer is not None:
        culprit = EXPECT if opponent.oracle == EXPECT else UNSETTLED
        return culprit, f"{name} contradicts both the subject and {allies}{why}"
    return UNSETTLED, f"{name} refutes the answer{why}, {allies} accepts it, and neither has proof"


def _bad_evidence(case: Case, answer: Answer, check: Opinion) -> Failure:
    offered = [key for key in EVIDENCE_KEYS if getattr(answer, key)]
    detail = KINDS[case.kind].verdict_of(case, answer)
    reason = f"the {' or '.join(offered) or 'evidence'} is invalid: {check.reason}"
    point = check.point or answer.witness
    return Failure(case, "bad-evidence", reason, detail, SUBJECT, answer, check.oracle, None, point)


def _oracles_to_name(opponent: Opinion, opinions: Sequence[Opinion]) -> tuple[str, ...]:
    """An oracle that sees only a sample must be named in a replay, and then so must the others."""
    involved = (o.oracle for o in opinions if o.decisive or o is opponent)
    return tuple(name for name in involved if opponent.sampled and name not in (EXPECT, NATIVE))
