"""Turns a fault into a finding: shrinks its case for as long as the same fault stays."""

import time
from collections.abc import Callable
from dataclasses import replace

from tropcheck.harness.generators import Restrictions
from tropcheck.harness.outcomes import Fault, Finding, Outcome, Question
from tropcheck.harness.shrinking import shrink
from tropcheck.harness.workers.supervisor import Worker
from tropcheck.problems.cases import Case

# A candidate that hangs or floods is costly, so only this many may. Counts, unlike seconds, give
# the same finding on any machine.
_COSTLY_CANDIDATES = 25
_HASTY_SECONDS = 0.25


class _Spent(Exception):
    """The costly candidates are used up."""


def minimise(worker: Worker, fault: Fault) -> Finding:
    return minimise_with(worker.ask, fault, worker.setup.restrictions, worker.setup.timeout)


def minimise_with(
    ask: Callable[[Question], Outcome], fault: Fault, restrictions: Restrictions, timeout: float
) -> Finding:
    def recurrence(question: Question) -> Fault | None:
        again = ask(question._replace(also=fault.oracles)).fault
        return again if again is not None and again.signature == fault.signature else None

    original = replace(fault.case, expect=None)
    limit = _HASTY_SECONDS
    if fault.category != "hang":
        started = time.monotonic()
        # Asked alone, the case may show its fault in a truer form.
        alone = ask(Question(original, also=fault.oracles, alone=True)).fault
        if alone is None:
            return Finding(fault, reproducible=False)
        # A smaller case has no reason to take much longer than this one did.
        fault, limit = alone, 1 + 4 * (time.monotonic() - started)
    failing = [original]
    costly = 0

    def still_fails(candidate: Case) -> bool:
        nonlocal costly
        if costly >= _COSTLY_CANDIDATES:
            raise _Spent
        again = ask(Question(candidate, also=fault.oracles, timeout=min(limit, timeout))).fault
        if again is None:
            return False
        costly += again.is_costly
        if again.signature == fault.signature:
            failing.append(candidate)
        return again.signature == fault.signature

    try:
        smallest = shrink(original, still_fails, restrictions=restrictions)
    except _Spent:
        smallest = failing[-1]
    # Haste, or a subject that remembers earlier cases, may have misled the search.
    for case in (smallest,) if smallest == original else (smallest, original):
        if confirmed := recurrence(Question(case, alone=True)):
            return Finding(confirmed)
    return Finding(fault, reproducible=False)
