"""Judges an answer to a case about systems. A judgement is `exact` if it trusts no solver."""

from collections.abc import Sequence

from tropcheck.encodings.extrema import (
    entry_obligations,
    objective,
    real_zone,
    supremum_obligations,
)
from tropcheck.encodings.formulas import Not
from tropcheck.encodings.sets import (
    DEFINITIONS,
    claimed_set,
    hull,
    tested_for_convexity,
)
from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.rows import Point, System
from tropcheck.problems.solvers import Judgement

from ..evaluation import point_flaw, support_of, witness_flaw
from .decisions import DECISIONS, convexity, witness_formulas
from .inclusions import compare, contains
from .search import Search, satisfies
from .shapes import shape_flaw


def judge(case: Case, answer: Answer, search: Search, inner: Search) -> Judgement:
    for key in KINDS[case.kind].answer:
        if getattr(answer, key) is None:
            return _flawed(f"the answer has no {key!r}")
    if case.kind in DEFINITIONS and not ("convex" in KINDS[case.kind].answer and not answer.convex):
        return _set(case, answer, search, inner)
    return _JUDGES[case.kind](case, answer, search)


def _flawed(reason: str) -> Judgement:
    return Judgement("refuted", reason, exact=True)


def _outcome(right: bool | None, reason: str, proof: Point | None = None) -> Judgement:
    return Judgement("confirmed" if right else "refuted", reason, proof, proof is not None)


def _verdict(case: Case, answer: Answer, search: Search) -> Judgement:
    claims_no_point = getattr(answer, case.kind)
    sought = "point" if case.kind == "empty" else "point outside the goal"
    if not claims_no_point and answer.witness is not None:
        if flaw := witness_flaw(case, answer.witness):
            return _flawed(flaw)
        return Judgement("confirmed", f"the witness is a {sought}", exact=True)
    with search.assuming(witness_formulas(case), case.vars):
        if not claims_no_point:
            found = search.has_point()
            return _outcome(found, f"the system has {'a' if found else 'no'} {sought}")
        point = search.point()
    if point is None:
        return _outcome(True, f"the system has no {sought}")
    return _outcome(False, f"the system has a {sought}", point)


def _support(case: Case, answer: Answer, search: Search) -> Judgement:
    claimed = set(answer.support or ())
    for name in sorted(claimed.difference(case.vars)):
        return _flawed(f"the support names the unknown variable {name!r}")
    if answer.witness is not None and (flaw := witness_flaw(case, answer.witness)):
        return _flawed(flaw)
    point = DECISIONS["support"](case, search).witness
    support = support_of(point or {})
    for name in sorted(support - claimed):
        return Judgement("refuted", f"{name} is finite at a point of the system", point, True)
    for name in sorted(claimed - support):
        return Judgement("refuted", f"{name} is finite at no point of the system")
    return Judgement("confirmed", "that is the support", exact=len(support) == len(case.vars))


def _bounds(case: Case, answer: Answer, search: Search) -> Judgement:
    difference = objective(case)
    with search.assuming(case.system, case.vars):
        point = search.find([difference.defined()])
        if point is None:
            return _outcome(answer.empty, "no point gives the objective a value")
        if answer.empty:
            return Judgement("refuted", "a point gives the objective a value", point, True)
        if answer.infimum is None or answer.supremum is None:
            return _flawed("the answer lacks its infimum or its supremum")
        for name, signed, claim in (
            ("infimum", difference.opposite(), -answer.infimum),
            ("supremum", difference, answer.supremum),
        ):
            for formula, satisfiable in supremum_obligations(case, signed, claim):
                point = search.find([formula])
                if point is None and satisfiable:
                    verb = "attains" if claim.attained else "comes close to"
                    return Judgement("refuted", f"no point {verb} the claimed {name}")
                if point is not None and not satisfiable:
                    verb = "passes" if claim.attained else "attains or passes"
                    return Judgement("refuted", f"a point {verb} the claimed {name}", point, True)
    return Judgement("confirmed", "those are the bounds")


def _canonical(case: Case, answer: Answer, search: Search) -> Judgement:
    zone, size = real_zone(case), len(case.matrix)
    with search.assuming(zone.system, zone.vars):
        point = search.point()
        if point is None:
            return _outcome(answer.empty, "the zone has no real point")
        if answer.empty:
            return Judgement("refuted", "the zone has a point", point, True)
        if answer.dbm is None or [len(line) for line in answer.dbm] != [size] * size:
            return _flawed(f"the answer has no matrix of {size} by {size}")
        for i, j, (formula, satisfiable) in entry_obligations(zone, answer.dbm):
            point = search.find([formula])
            if point is None and satisfiable:
                return Judgement("refuted", f"entry ({i}, {j}) is not the tightest bound")
            if point is not None and not satisfiable:
                return Judgement("refuted", f"entry ({i}, {j}) cuts off a point", point, True)
    return Judgement("confirmed", "each entry is the tightest bound")


def _convexity(case: Case, answer: Answer, search: Search) -> Judgement:
    name = "union" if case.kind == "convex" else "complement"
    if answer.convex or answer.witness is None:
        point = convexity(case, search).witness
        if point is None:
            return _outcome(answer.convex, f"the {name} is convex")
        return _outcome(not answer.convex, f"a point of the hull is outside the {name}", point)
    region = tested_for_convexity(case)
    if flaw := point_flaw(answer.witness, case.vars):
        return _flawed(f"the witness {flaw}")
    if satisfies(region, answer.witness):
        return Judgement("refuted", f"the witness lies in the {name}", answer.witness, True)
    if not contains(hull(case.vars, region), answer.witness, search):
        return Judgement("refuted", f"the witness is outside the {name}'s hull", answer.witness)
    return Judgement("confirmed", f"the witness is in the hull and outside the {name}", exact=True)


def _set(case: Case, answer: Answer, search: Search, inner: Search) -> Judgement:
    claim = claimed_set(case, answer)
    if claim is None:
        return _flawed("the answer has no 'system'")
    definition = DEFINITIONS[case.kind](case)
    if flaw := shape_flaw(case, answer, definition):
        return _flawed(flaw)
    judgement = compare(definition, claim, search, inner)
    if judgement.outcome != "confirmed":
        return judgement
    if "zones" in KINDS[case.kind].answer:
        for number, zone in enumerate(answer.zones or ()):
            if search.find(zone, case.vars) is None:
                return Judgement("refuted", f"zone {number} is empty")
    elif case.redundancy == "full" and answer.system:
        with search.assuming([], definition.variables):
            redundant = _redundant_row(answer.system, range(len(answer.system)), search)
        if redundant is not None:
            return Judgement("refuted", f"row {redundant} of the answer follows from the others")
    return judgement


def _redundant_row(system: System, numbers: Sequence[int], search: Search) -> int | None:
    """One of these rows that follows from the rest, given that `search` requires all the others."""
    if len(numbers) == 1:
        return numbers[0] if search.find([Not(system[numbers[0]])]) is None else None
    first, second = numbers[: len(numbers) // 2], numbers[len(numbers) // 2 :]
    for suspects, others in ((first, second), (second, first)):
        with search.assuming(system[number] for number in others):
            if (redundant := _redundant_row(system, suspects, search)) is not None:
                return redundant
    return None


_JUDGES = {
    "empty": _verdict,
    "implies": _verdict,
    "support": _support,
    "bounds": _bounds,
    "canonical": _canonical,
    "convex": _convexity,
    "complement": _convexity,
}
