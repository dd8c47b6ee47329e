"""The kinds whose cases are systems of rows, or describe a set in another way."""

from functools import partial

from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case
from tropcheck.problems.kinds.declaration import Flaw, Kind, as_given, in_any_order
from tropcheck.problems.rows import Point, Term, is_closed

_Kind = partial(Kind, "systems")
_ROWS = ("vars", "system")


def _decision(key: str, word: str, *keys: str) -> Kind:
    return _Kind(
        (*_ROWS, *keys),
        {key: as_given},
        verdicts=(word, f"not {word}"),
        evidence={
            "certificate": lambda case, answer: getattr(answer, key),
            "witness": lambda case, answer: not getattr(answer, key),
        },
        decision=True,
        core=True,
    )


def _set(*required: str, optional: tuple[str, ...] = (), core: bool = False) -> Kind:
    return _Kind(required, {"system": "as a set of points"}, (*optional, "redundancy"), core=core)


def _certified_set(*keys: str, core: bool = False) -> Kind:
    """Only for a kind that `polyhedra.provers` and the oracles' `derivations` both know."""
    evidence = {"certificate": lambda case, answer: True}
    return _set(*_ROWS, *keys, core=core)._replace(evidence=evidence)


def _convexity(*keys: str) -> Kind:
    return _Kind(
        (*_ROWS, *keys),
        {"convex": as_given},
        verdicts=("convex", "not convex"),
        evidence={"witness": lambda case, answer: not answer.convex},
    )


def _has_full_support(case: Case, answer: Answer) -> bool:
    return 0 < len(answer.support or ()) == len(case.vars)


def _as_points(case: Case, points: tuple[Point, ...]) -> object:
    return {frozenset(item for item in point.items() if item[1] is not None) for point in points}


def _as_rays(case: Case, rays: tuple[Point, ...]) -> object:
    """A ray is the same after a number is added to every coordinate."""
    finite = ({name: value for name, value in ray.items() if value is not None} for ray in rays)
    return {frozenset((name, ray[name] - max(ray.values())) for name in ray) for ray in finite}


def _open_rows(case: Case) -> Flaw | None:
    if is_closed(case.system):
        return None
    return "system", "only closed rows have generators: no <, eps or inf"


def _odd_assignments(case: Case) -> Flaw | None:
    targets = {row.left for row in case.assignments} & {(Term(name),) for name in case.vars}
    if len(targets) == len(case.assignments) and is_closed(case.assignments):
        return None
    return "assignments", "each assignment gives another variable a side without eps or inf"


KINDS = {
    "empty": _decision("empty", "empty"),
    "support": _Kind(
        _ROWS,
        {"support": in_any_order},
        verdicts=("full", "partial"),
        side=_has_full_support,
        evidence=dict.fromkeys(("certificate", "witness"), lambda case, answer: True),
        decision=True,
        core=True,
    ),
    "implies": _decision("implies", "implied", "goal"),
    "project": _certified_set("eliminate", core=True),
    "reduce": _certified_set(core=True),
    "hull": _certified_set("other", core=True),
    "reset": _certified_set("assign"),
    "assign": _certified_set("assignments")._replace(flaw=_odd_assignments),
    "delay": _certified_set(),
    "hull_many": _certified_set("others"),
    "convex": _convexity("others"),
    "zones": _Kind(_ROWS, {"zones": "by an oracle"}),
    "complement": _convexity()._replace(more={"system": "as a set of points"}, more_if=True),
    "closure": _set(*_ROWS)._replace(closed=True),
    "bounds": _Kind(
        (*_ROWS, "objective"),
        {"empty": as_given},
        more={"infimum": as_given, "supremum": as_given},
        more_if=False,
        verdicts=("empty", "not empty"),
    ),
    "generators": _Kind(_ROWS, {"points": _as_points, "rays": _as_rays}, flaw=_open_rows),
    "from_generators": _set("vars", "points", optional=("rays", "system")),
    "from_dbm": _set("vars", "matrix", optional=("system",)),
    "hemispace": _set("vars", "decomposition", optional=("system", "side")),
    "canonical": _Kind(
        ("vars", "matrix"),
        {"empty": as_given},
        more={"dbm": as_given},
        more_if=False,
        verdicts=("empty", "not empty"),
    ),
    "past": _set(*_ROWS),
    "difference": _Kind((*_ROWS, "other"), {"zones": "by an oracle"}),
}
