"""The process that runs the referee, and with it every solver. `supervisor` is the other end.

It receives a setup, then *batches*: a block of a campaign, or a list of questions. It replies
with the outcomes of the batch's first cases, at least one if it has any, or with an exception.
"""

import gc
import mmap
import os
import pickle
import sys
import time
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from multiprocessing.connection import Connection
from typing import NamedTuple

from tropcheck.families.generation import generate
from tropcheck.harness.asking.subjects import subject_of
from tropcheck.harness.checking.pace import Pace, Redraw
from tropcheck.harness.checking.panel import Panel
from tropcheck.harness.checking.referee import Referee
from tropcheck.harness.data.outcomes import Mishap, Outcome, Question, without_proofs
from tropcheck.harness.data.settings import Setup
from tropcheck.harness.limits.watch import BEAT_SIZE, Call, Watch
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import TropcheckError

# A batch is cut short after this long, so that slow cases delay neither a report nor a stop.
_BATCH_SECONDS = 1.0
_GENERATED_AT_ONCE = 32


class CaseBlock(NamedTuple):
    """The generated cases with indices from `start` up to `stop`."""

    seed: int
    start: int
    stop: int


Batch = CaseBlock | Sequence[Question]


class Checked(NamedTuple):
    """`times` has the seconds of each outcome, without those that the worker took to get ready."""

    outcomes: list[Outcome]
    times: list[float]


class _Bench:
    def __init__(self, setup: Setup, watch: Watch) -> None:
        self._setup, self._watch = setup, watch
        self._panel = Panel(setup, watch)
        self.subject = subject_of(setup, watch)
        check: Callable[[Question], Outcome] = Referee(setup, self.subject, self._panel).check
        if in_each_layout := getattr(self.subject, "check", None):
            check = partial(in_each_layout, check)
        ask = partial(self.subject.ask, alone=False) if isinstance(setup.subject, str) else None
        self._pace = Pace(check, ask, setup.drawn_restrictions, setup.timeout)
        self._loaded = False
        self._generate: Callable[..., Case] = partial(generate, evenly=setup.evenly)
        if setup.around:
            from tropcheck.families.files.around import Seeds

            self._generate = Seeds(setup.around).mutant

    def check(self, batch: Batch, casualties: Mapping[Call, Mishap]) -> Checked:
        checks = self._generated(batch) if isinstance(batch, CaseBlock) else self._given(batch)
        if isinstance(batch, CaseBlock):
            self.subject.start(self._kinds())
            self._panel.prepare(self._kinds())
        elif kinds := {question.case.kind for question in batch if question.answer is None}:
            self.subject.start(sorted(kinds))
        last = max((call.position for call in casualties), default=None)
        outcomes, ends = [], [time.monotonic()]
        for position, check in enumerate(checks):
            self._watch.begin(position, casualties)
            outcomes.append(check())
            ends.append(time.monotonic())
            if position == last or (last is None and ends[-1] - ends[0] > _BATCH_SECONDS):
                break
        if outcomes and not self._loaded:
            gc.freeze()  # Else each full collection walks all of Numba and Z3.
            self._loaded = True
        return Checked(outcomes, [end - start for start, end in pairwise(ends)])

    def _given(self, questions: Sequence[Question]) -> Iterator[Callable[[], Outcome]]:
        def check(question: Question) -> Outcome:
            outcome = self._pace.check(question)
            return outcome._replace(answer=outcome.answer and without_proofs(outcome.answer))

        return (partial(check, question) for question in questions)

    def _generated(self, block: CaseBlock) -> Iterator[Callable[[], Outcome]]:
        """A few cases at a time are generated faster, in a warm processor cache."""
        kinds, restrictions = self._kinds(), self._setup.drawn_restrictions

        def check(case: Case, redraw: Redraw) -> Outcome:
            return self._pace.check_generated(case, redraw)._replace(answer=None)

        for start in range(block.start, block.stop, _GENERATED_AT_ONCE):
            draws = [
                partial(self._generate, block.seed, index, kinds)
                for index in range(start, min(start + _GENERATED_AT_ONCE, block.stop))
            ]
            yield from [partial(check, draw(restrictions), draw) for draw in draws]

    def _kinds(self) -> Sequence[str]:
        """Unless the user named kinds, those are left out that none of their oracles judges."""
        setup, panel = self._setup, self._panel
        kinds = setup.asked_kinds
        if setup.kinds or not panel.selected:
            return kinds
        return [k for k in kinds if any(panel.covers(name, k) for name in panel.selected)] or kinds


def main() -> None:
    """Serves batches until the supervisor hangs up."""
    connection = Connection(int(sys.argv[1]))
    watch = Watch(mmap.mmap(int(sys.argv[2]), BEAT_SIZE))
    bench = None
    try:
        setup = connection.recv_bytes()
        while True:
            batch, casualties = connection.recv()
            reply: Checked | Exception
            try:
                bench = bench or _Bench(pickle.loads(setup), watch)
                reply = bench.check(batch, casualties)
            except TropcheckError as error:
                reply = error
            except Exception:
                reply = RuntimeError(f"a worker failed:\n{traceback.format_exc()}")
            connection.send(reply)
    except (EOFError, OSError):
        if bench is not None:
            bench.subject.finish()
    os._exit(0)  # Tearing down Numba and Z3 is slow, and saves nothing.
