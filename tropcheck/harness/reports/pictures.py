"""The picture of a fault in two variables: the sets that it involves, and its point."""

from tropcheck.harness.conformance import answer_variables
from tropcheck.harness.outcomes import Fault
from tropcheck.problems.cases import KINDS
from tropcheck.problems.errors import TropcheckError
from tropcheck.problems.rows import System


def picture_of(fault: Fault) -> str | None:
    """SVG, unless there is no plane to draw or Matplotlib is absent."""
    case = fault.case
    names = case.vars if len(case.vars) == 2 else answer_variables(case)
    if len(names) != 2:
        return None
    sets: list[tuple[str, System]] = []
    if names == case.vars:
        keys = [key for key in ("system", "goal", "other") if key in KINDS[case.kind].required]
        sets += [(key, getattr(case, key)) for key in keys]
        sets += [("other", system) for system in case.others]
    if fault.answer and fault.answer.system is not None and fault.category != "malformed":
        sets.append(("subject's answer", fault.answer.system))
    if not sets:
        return None
    point = fault.point if fault.point is not None and set(fault.point) >= set(names) else None
    try:
        from tropcheck.plotting import render_svg

        labels, systems = zip(*sets, strict=True)
        return render_svg(names, systems, labels=labels, point=point)
    except TropcheckError:
        return None
