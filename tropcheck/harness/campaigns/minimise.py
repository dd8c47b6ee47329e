"""Turns a failure into a finding: shrinks its case for as long as the same failure stays."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from tropcheck.families.restrictions import Restrictions
from tropcheck.families.shrinking import shrink
from tropcheck.harness.data.outcomes import NEVER_READ, SUBJECT, Failure, Finding, Outcome, Question
from tropcheck.harness.workers.supervisor import Dismissed, Worker
from tropcheck.problems.cases import Case, text_of
from tropcheck.problems.kinds import KINDS

DEFAULT_SECONDS = 120.0
# A candidate that hangs or floods is costly, so only this many may. Counts, unlike seconds, give
# the same finding on any machine.
_COSTLY_CANDIDATES = 25


class _Spent(Exception):
    """The costly candidates are used up."""


def minimise(
    worker: Worker,
    failure: Failure,
    seconds: float = DEFAULT_SECONDS,
    observe: Callable[[Failure], None] = lambda failure: None,
) -> Finding:
    """The finding, as small as it has got if the worker is dismissed or the user interrupts."""
    smallest = failure

    def keep(smaller: Failure) -> None:
        nonlocal smallest
        # A candidate's hang is only a hint, since it was given less time.
        smallest = smallest if smaller.category == "hang" else smaller
        observe(smaller)

    setup = worker.setup
    try:
        return minimise_with(worker.ask, failure, setup.restrictions, setup.timeout, seconds, keep)
    except (Dismissed, KeyboardInterrupt):
        return Finding(smallest, cut_short=True)


def minimise_with(
    ask: Callable[[Question], Outcome],
    failure: Failure,
    restrictions: Restrictions,
    timeout: float,
    seconds: float = DEFAULT_SECONDS,
    observe: Callable[[Failure], None] = lambda failure: None,
) -> Finding:
    """The finding, where `ask` checks each candidate and `observe` sees each one that is kept.

    The search ends after `seconds`. Its result is then confirmed, with the full time limit.
    """
    if failure.detail == NEVER_READ:
        return Finding(failure)
    original, started = replace(failure.case, expect=None), time.monotonic()
    trial = Question(original, also=failure.oracles, hasty=failure.category == "hang")
    # Asked alone, the case may show its failure in a truer form.
    alone = ask(trial._replace(alone=True)).failure
    if alone is None:
        return Finding(failure, reproducible=False)
    if not (trial.hasty and alone.category == "hang"):
        # A smaller case has no reason to take much longer than this one did.
        limit = min(1 + 4 * (time.monotonic() - started), timeout)
        failure, trial = alone, trial._replace(hasty=False, timeout=limit)
    # If the engine sides with the subject on a candidate, to drop it unchecked costs one step.
    if failure.culprit == SUBJECT and failure.category not in ("bad-evidence", "metamorphic"):
        is_plain = KINDS[original.kind].decision and not text_of(original, "uppaal")
        trial = trial._replace(sifting=is_plain and not failure.oracles)
    smallest, costly = original, 0

    def still_fails(candidate: Case) -> bool:
        nonlocal smallest, costly
        if costly >= _COSTLY_CANDIDATES:
            raise _Spent
        again = ask(trial._replace(case=candidate)).failure
        costly += again is not None and again.is_costly
        if again is None or again.signature != failure.signature:
            return False
        smallest = candidate
        observe(again)
        return True

    deadline = time.monotonic() + seconds
    with suppress(_Spent):
        shrink(original, still_fails, restrictions=restrictions, seconds=seconds)
    cut_short = time.monotonic() > deadline
    # Haste, or a subject that remembers earlier cases, may have misled the search.
    for case in (smallest,) if smallest is original else (smallest, original):
        again = ask(Question(case, also=failure.oracles, alone=True)).failure
        if again is not None and again.signature == failure.signature:
            return Finding(again, cut_short=cut_short)
    return Finding(failure, reproducible=False)
