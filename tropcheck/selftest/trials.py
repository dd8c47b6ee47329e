"""Runs a campaign against each fault, and holds the result to the goal."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial
from typing import NamedTuple

from tropcheck.families.restrictions import Restrictions
from tropcheck.families.shrinking import size
from tropcheck.harness.campaigns.campaign import run_campaign
from tropcheck.harness.data.outcomes import SUBJECT, Question
from tropcheck.harness.data.settings import Campaign, Setup
from tropcheck.harness.workers.supervisor import Worker
from tropcheck.problems.cases import Case
from tropcheck.problems.kinds import CORE_KINDS, KINDS
from tropcheck.selftest.lowering_faults import lowered_here
from tropcheck.selftest.planting import FaultySolver, NotPlanted, PlantedFault

GOAL_SECONDS = 30.0
GOAL_ROWS = 6
NO_FAULT = PlantedFault("none", "geometry", "the engine as it is", needs_large_sets=True)
_WRONG = ("wrong-answer", "redundant", "metamorphic")


class Trial(NamedTuple):
    """`cases` and `seconds` lead up to the first hit. `miss` says how the goal was missed."""

    fault: PlantedFault
    cases: int = 0
    seconds: float = 0.0
    case: Case | None = None
    miss: str | None = None

    @property
    def rows(self) -> int | None:
        """Of the minimised case: its rows in all systems, or the edges of its network."""
        if self.case is None:
            return None
        return size(self.case)[0 if self.case.model is None else 1]


def setup_for(fault: PlantedFault) -> Setup:
    """The kinds that an outside subject gets by default, or all where the fault is in the others.

    The worker's engine has the fault, so no oracle may use it, and no set may be so large that the
    engine must certify it; unless only large sets show the fault.
    """
    others = tuple(
        k for k in KINDS if (KINDS[k].family == "matrices") == (fault.area == "matrices")
    )
    kinds = others if fault.area in ("geometry", "matrices") else CORE_KINDS
    if fault.area in ("queries", "lowering"):
        kinds = ("query",)
    large = fault.needs_large_sets
    restrictions = Restrictions(small_sets=not large)
    return Setup(partial(FaultySolver, fault), kinds, restrictions, with_engine=large)


def _trial(fault: PlantedFault, seed: int, seconds: float, jobs: int, control: Worker) -> Trial:
    try:
        result = run_campaign(Campaign(setup_for(fault), seed, None, seconds, 1), jobs)
    except NotPlanted as error:
        return Trial(fault, miss=f"not planted: {error}")
    if not result.findings:
        return Trial(fault, result.tally.cases, result.seconds, miss="not found")
    finding = result.findings[0]
    trial = Trial(fault, finding.index + 1, finding.seconds, finding.case)
    if finding.failure.culprit != SUBJECT or finding.failure.category not in _WRONG:
        return trial._replace(case=None, miss=f"no wrong answer: {finding.failure.reason}")
    if control.ask(Question(lowered_here(finding.case))).result != "agreed":
        return trial._replace(case=None, miss="the engine fails that case without the fault too")
    goal = fault.harmless_rows + GOAL_ROWS
    if finding.case.model is None and (trial.rows or 0) > goal:
        return trial._replace(miss=f"minimised to more than {goal} rows")
    return trial


def run_trials(
    faults: Iterable[PlantedFault], seed: int = 0, seconds: float = GOAL_SECONDS, jobs: int = 1
) -> Iterator[Trial]:
    """One after the other, each on `jobs` cores."""
    with closing(Worker(setup_for(NO_FAULT))) as control:
        for fault in faults:
            yield _trial(fault, seed, seconds, jobs, control)
