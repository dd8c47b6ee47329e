"""Runs a campaign: generate, check, shrink, store.

Workers check blocks of cases in any order, but outcomes are *folded* into the progress strictly by
index. So the progress is always that of a prefix of the cases: it does not depend on the number of
jobs, and a saved one can be resumed at `tally.cases`.

Once the time is up no block is issued, and a moment later the workers are dismissed.
"""

import time
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Protocol

from tropcheck.harness.campaigns.minimise import DEFAULT_SECONDS, minimise
from tropcheck.harness.campaigns.triage import Triage
from tropcheck.harness.data.outcomes import NEVER_READ, Failure, Finding, Outcome
from tropcheck.harness.data.settings import Campaign
from tropcheck.harness.data.tally import Tally
from tropcheck.harness.workers.pools import LocalPool, Pool
from tropcheck.harness.workers.supervisor import Dismissed, Worker
from tropcheck.harness.workers.worker import CaseBlock, Checked

_BLOCK_SECONDS = 0.25
_LARGEST_BLOCK = 1000
_MOST_CASES_AHEAD = 30_000
_SAVE_SECONDS = 1.0
_TICK = 0.2
_OVERTIME_SECONDS = 1.0
_LEAST_MINIMISING_SECONDS = 3.0


@dataclass
class Progress:
    """`seconds` leaves out the first worker's getting ready, but for what a time limit charges.

    `waited` is how long the subject had been silent on a case when the time ran out. `minimising`
    is the failure that is being minimised.
    """

    tally: Tally = field(default_factory=Tally)
    triage: Triage = field(default_factory=Triage)
    seconds: float = 0.0
    waited: float = 0.0
    minimising: Failure | None = None

    @property
    def findings(self) -> list[Finding]:
        return self.triage.findings


class Keeper(Protocol):
    """Where a campaign's progress is stored."""

    def save(self, campaign: Campaign, progress: Progress) -> None: ...


def run_campaign(
    campaign: Campaign,
    jobs: int | None = None,
    *,
    scheduler: str | None = None,
    store: Keeper | None = None,
    resume: Progress | None = None,
    observe: Callable[[Progress], None] = lambda progress: None,
) -> Progress:
    """Runs on `jobs` local cores, by default all, or on the Dask cluster of `scheduler`."""
    opened: AbstractContextManager[Pool]
    if scheduler is None:
        opened = closing(LocalPool(campaign.setup, jobs))
    else:
        from tropcheck.harness.workers.cluster import cluster_pool

        opened = cluster_pool(campaign.setup, scheduler)
    with opened as pool:
        return _Run(campaign, pool, store, resume or Progress(), observe).finish()


class _Run:
    def __init__(
        self,
        campaign: Campaign,
        pool: Pool,
        store: Keeper | None,
        progress: Progress,
        observe: Callable[[Progress], None],
    ) -> None:
        self._campaign, self._pool, self._store = campaign, pool, store
        self._progress, self._observe = progress, observe
        self._issued = progress.tally.cases
        self._size = 4
        self._running: dict[Future[Checked], CaseBlock] = {}
        self._leftovers: list[CaseBlock] = []
        self._checked: dict[int, list[Outcome]] = {}
        self._epoch: float | None = None
        self._saved = 0.0
        self._inherited = len(progress.findings)

    def finish(self) -> Progress:
        self._save()
        if self._campaign.seconds is not None:
            self._start_the_clock(self._campaign.seconds)
        while not self._has_enough_findings():
            self._issue()
            # Once time is up, only the block that comes next can still count.
            folded = self._progress.tally.cases
            if not any(block.start == folded for block in self._running.values()):
                break
            if not (done := self._wait(self._running)):
                self._dismiss()
                break
            for future in done:
                self._collect(self._running.pop(future), future.result())
            self._issue()
            self._tick()
            if not self._fold():
                break
            if time.monotonic() - self._saved > _SAVE_SECONDS:
                self._save()
        self._keep_an_uncounted_failure()
        self._tick()
        self._save()
        return self._progress

    def _start_the_clock(self, limit: float) -> None:
        """Before any case, as the first may hang. An empty block makes a worker get ready.

        That may be slow, so it is charged at most half of the time that is left.
        """
        started, empty = time.monotonic(), CaseBlock(self._campaign.seed, 0, 0)
        futures = [self._pool.submit(Worker.check, empty) for _ in range(self._pool.jobs)]
        for future in self._wait(futures):
            future.result()
        now, spent = time.monotonic(), self._progress.seconds
        self._epoch = now - spent - min(now - started, max(limit - spent, 0) / 2)

    def _wait(self, futures: Collection[Future[Any]]) -> set[Future[Any]]:
        """Those that are done, as soon as one is; none if the overtime ends first."""
        while not (done := wait(futures, _TICK, FIRST_COMPLETED).done):
            self._pool.check_health()
            self._tick()
            if self._epoch is not None and self._is_late(_OVERTIME_SECONDS):
                break
        return done

    def _dismiss(self) -> None:
        self._pool.dismiss()
        for future in wait(self._running, 2 * _TICK).done:
            if isinstance(error := future.exception(), Dismissed):
                self._progress.waited = max(self._progress.waited, error.waited)
            elif error is None:
                self._collect(self._running.pop(future), future.result())

    def _keep_an_uncounted_failure(self) -> None:
        """One that was seen past the counted prefix must not pass, nor be hidden by a hang."""
        triage = self._progress.triage
        for start, outcomes in sorted(self._checked.items()):
            for index, outcome in enumerate(outcomes, start):
                failure, known = outcome.failure, [found.failure for found in triage.findings]
                if failure is None or self._has_enough_findings():
                    continue
                if all(each.is_costly and not failure.is_costly for each in known):
                    triage.absorb(failure)
                    triage.admit(failure, Finding(failure, index=index, cut_short=True))

    def _issue(self) -> None:
        campaign, jobs = self._campaign, self._pool.jobs - (self._progress.minimising is not None)
        end = self._progress.tally.cases + max(_MOST_CASES_AHEAD, 4 * jobs * _LARGEST_BLOCK)
        end = end if campaign.cases is None else min(end, campaign.cases)
        while not self._is_late() and (self._leftovers or len(self._running) < jobs):
            if self._leftovers:
                block = self._leftovers.pop()
            elif self._issued < end:
                block = CaseBlock(campaign.seed, self._issued, min(self._issued + self._size, end))
                self._issued = block.stop
            else:
                break
            self._running[self._pool.submit(Worker.check, block)] = block

    def _collect(self, block: CaseBlock, checked: Checked) -> None:
        done = len(checked.outcomes)
        self._checked[block.start] = checked.outcomes
        if block.start + done < block.stop:
            self._leftovers.append(block._replace(start=block.start + done))
        fitting = int(done * _BLOCK_SECONDS / max(sum(checked.times), 1e-3))
        self._size = max(1, min(fitting, 4 * self._size, _LARGEST_BLOCK))
        if self._epoch is None:
            self._epoch = time.monotonic() - sum(checked.times) - self._progress.seconds

    def _fold(self) -> bool:
        """Counts what is next in order, and tells whether to go on."""
        tally, triage = self._progress.tally, self._progress.triage
        while outcomes := self._checked.pop(tally.cases, None):
            for counted, outcome in enumerate(outcomes, 1):
                tally.add(outcome)
                if outcome.failure is not None and not triage.absorb(outcome.failure):
                    self._investigate(outcome.failure)
                    if self._has_enough_findings() or self._is_late():
                        self._checked.setdefault(tally.cases, outcomes[counted:])
                        return False
        return True

    def _investigate(self, failure: Failure) -> None:
        """Minimises the failure on one worker, while the others go on looking."""
        progress = self._progress
        detected, progress.minimising = progress.seconds, failure
        future = self._pool.submit(partial(minimise, seconds=self._time_for(failure)), failure)
        while not future.done() and (done := self._wait([future, *self._running])):
            for each in done - {future}:
                self._collect(self._running.pop(each), each.result())
            self._issue()
        progress.minimising = None
        if future.done():
            finding = future.result()
        else:
            self._dismiss()
            partly = wait([future], 2 * _TICK).done and future.exception() is None
            finding = future.result() if partly else Finding(failure, cut_short=True)
        finding.index, finding.seconds = progress.tally.cases - 1, detected
        if progress.triage.admit(failure, finding):
            self._save()
        self._tick()

    def _time_for(self, failure: Failure) -> float:
        """A third of a campaign with a time limit, and less if a hang must still be confirmed."""
        if (whole := self._campaign.seconds) is None:
            return DEFAULT_SECONDS
        left = whole - self._progress.seconds - failure.is_costly * self._campaign.setup.timeout
        return max(min(whole / 3, left - 2, DEFAULT_SECONDS), _LEAST_MINIMISING_SECONDS)

    def _tick(self) -> None:
        if self._epoch is not None:
            self._progress.seconds = time.monotonic() - self._epoch
        self._observe(self._progress)

    def _save(self) -> None:
        self._saved = time.monotonic()
        if self._store is not None:
            self._store.save(self._campaign, self._progress)

    def _is_late(self, by: float = 0) -> bool:
        limit = self._campaign.seconds
        return limit is not None and self._progress.seconds >= limit + by

    def _has_enough_findings(self) -> bool:
        limit, findings = self._campaign.max_findings, self._progress.findings
        if any(finding.failure.detail == NEVER_READ for finding in findings[self._inherited :]):
            return True
        return limit is not None and len(findings) >= limit
