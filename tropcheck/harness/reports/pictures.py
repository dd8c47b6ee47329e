"""Pictures of a fault in two variables: the sets that it involves, and its point."""

from tropcheck.harness.checking.conformance import answer_variables
from tropcheck.harness.outcomes import Fault
from tropcheck.plotting import render_svg
from tropcheck.problems.cases import KINDS
from tropcheck.problems.errors import TropcheckError
from tropcheck.problems.rows import System

_MOST_ROWS = 60


def pictures_of(fault: Fault) -> list[str]:
    """SVG, two sets a picture. There is none without a plane to draw, or without Matplotlib."""
    case = fault.case
    names = case.vars if len(case.vars) == 2 else answer_variables(case)
    sets: list[tuple[str, System]] = []
    if names == case.vars:
        keys = [key for key in ("system", "goal", "other") if key in KINDS[case.kind].required]
        sets += [(key, getattr(case, key)) for key in keys]
        sets += [("other", system) for system in case.others]
    if fault.answer and fault.answer.system is not None and fault.category != "malformed":
        sets.append(("subject's answer", fault.answer.system))
    if len(names) != 2 or sum(len(system) for _, system in sets) > _MOST_ROWS:
        return []
    point = fault.point if fault.point is not None and set(fault.point) >= set(names) else None
    pairs = (zip(*sets[start : start + 2], strict=True) for start in range(0, len(sets), 2))
    try:
        return [render_svg(names, systems, labels=labels, point=point) for labels, systems in pairs]
    except TropcheckError:
        return []
