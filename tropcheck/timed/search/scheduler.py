"""Which search runs when. All of that policy is here, with its constants.

Over zones the exact search begins, and after a head start the compiled one starts afresh. Should
that decline, or while its kernels are not yet on disk, the exact one goes on. Hulls take turns with
the zones, and the first to end answers.

Work is counted in the steps of `Budget`, never in seconds. So once the kernels are on disk, the
same call visits the same states in any process.
"""

from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from tropcheck import kernels
from tropcheck.problems.answers import Answer
from tropcheck.problems.automata import Network, Predicate
from tropcheck.problems.budget import Budget
from tropcheck.problems.errors import LimitReached
from tropcheck.timed.analysis.variables import Outgrown, Spreads
from tropcheck.timed.counts import Counts, Progress, stats
from tropcheck.timed.search.exploration import Exploration
from tropcheck.timed.search.hulls import HullSearch
from tropcheck.timed.search.steps import (
    Declined,
    Exhausted,
    NeedsFewerMerges,
    NeedsFinerBounds,
    Outcome,
    Paused,
    Reached,
    Search,
)
from tropcheck.timed.search.watch import Question

MergeMode = Literal["auto", "none", "always", "approximate"]

# Small models end within this, and are spared loading the kernels and writing their tables.
_HEAD_START = 120_000
_WORK_BETWEEN_LOOKS = 20_000
# Hulls begin with a few milliseconds. They get more, in proportion to the model, while they join
# forks as fast as those open: while so few states wait, and a hull comes every so many visits.
_START, _START_PER_EDGE_AND_CLOCK, _MAX_START = 5_000, 60, 250_000
_NARROW, _VISITS_PER_HULL = 8, 8
# At best a hull replaces all the zones of a place, so places with few zones earn hulls nothing.
# Past so many for each place they get a share of the work, and more if they have met more places.
_CROWDED, _SHARE, _LEADER_SHARE = 8, 0.08, 2.0
# An operation on polyhedra cannot pause. If it overruns, the hulls start again with more allowed.
_OPERATION_WORK, _GROWTH, _MAX_OPERATION_WORK = 50_000, 8, 3_200_000
# Each refinement starts afresh, so after this many the zones are the better bet.
_MAX_REFINEMENTS = 32
# What a state takes in Python, besides its zone.
_BYTES_PER_STATE, _BYTES_PER_CELL = 700, 16


class Options(NamedTuple):
    """How to search, and whom to tell about a long search.

    Without a `head_start` the compiled search begins at once. Given a `path`, its kernels run on
    that. `on_slow_path` is called once, with the reason why the compiled search declined.
    """

    merge: MergeMode = "auto"
    progress: Progress | None = None
    on_slow_path: Callable[[str], None] | None = None
    head_start: bool = True
    path: kernels.Path | None = None


class Scheduler:
    """Answers one question. `declined` says why the compiled search did not, if it was asked."""

    def __init__(self, budget: Budget, options: Options) -> None:
        self._budget, self._options, self._on_slow_path = budget, options, options.on_slow_path
        self._all: list[Counts] = []
        self._zones = self._hulls = Counts()
        self.declined: str | None = None
        budget.every_second(self._report)

    def answer(self, network: Network, target: Predicate) -> Answer:
        """Whether the target is `reachable`, with the evidence. A limit gives `unknown`."""
        try:
            answer = self._with_finer_bounds(network, target)
        except LimitReached as limit:
            answer = Answer(None, "unknown", str(limit))
        self._budget.lift()
        return replace(answer, stats=self._stats())

    def _stats(self) -> dict[str, int]:
        """All work counts, but only the states of the searches that have not been set aside."""
        return stats(*self._all) | {"stored": self._zones.stored + self._hulls.stored}

    def _counted(self, search: Search) -> Counts:
        self._all.append(search.counts)
        return search.counts

    def _report(self) -> None:
        if self.declined and self._on_slow_path:
            self._on_slow_path(self.declined)
            self._on_slow_path = None
        if self._options.progress:
            self._options.progress(self._stats())

    def _with_finer_bounds(self, network: Network, target: Predicate) -> Answer:
        """Searches again, as often as the clock bounds in use prove wanting."""
        spreads, precision, budget = Spreads(), 0, self._budget
        while True:
            question = Question(network, target, spreads, precision, budget)
            analysis, cells = question.semantics.analysis, question.semantics.cells
            zone_bytes = question.zones.matrices.bits // 7
            budget.fit_memory(_BYTES_PER_STATE + _BYTES_PER_CELL * cells + zone_bytes)
            try:
                outcome = self._search(question)
            except Outgrown as early:  # Before any step, as a search was being set up.
                outcome = NeedsFinerBounds(early)
            except LimitReached as limit:
                raise question.error or limit from None
            match outcome:
                case Reached(run):
                    return Answer(None, reachable=True, run=run)
                case Exhausted() if question.error:
                    raise question.error
                case Exhausted(invariant):
                    return Answer(None, reachable=False, invariant=invariant)
                case NeedsFinerBounds(Outgrown() as outgrown):
                    spreads = spreads.widened(outgrown)
                case NeedsFinerBounds() if analysis.refinable:
                    precision += 1
                case _:
                    assert not analysis.exact, "a path through exact zones has no run"
                    raise LimitReached(
                        "no clock bounds were found that are sound for these copies and diagonals"
                    )
            self._zones = self._hulls = Counts()
            budget.states = budget.places = 0

    def _search(self, question: Question) -> Outcome:
        """To the end: a verdict, or the need for finer bounds."""
        merge = self._options.merge
        if merge == "auto":
            return self._in_turns(question)
        if merge != "none":
            refinements = 0 if merge == "approximate" else _MAX_REFINEMENTS
            for outcome, _ in self._on_hulls(question, _MAX_OPERATION_WORK, refinements):
                if not isinstance(outcome, Paused):
                    return outcome
        if merge == "approximate":
            raise LimitReached("the over-approximation gave neither a proof nor a run")
        return next(each for each in self._on_zones(question) if not isinstance(each, Paused))

    def _in_turns(self, question: Question) -> Outcome:
        """Hulls get a short start, and then the credit that the zones earn them."""
        edges = sum(len(process.edges) for process in question.semantics.network.processes)
        start = min(_START_PER_EDGE_AND_CLOCK * edges * question.zones.matrices.size, _MAX_START)
        hulls = self._on_hulls(question, _OPERATION_WORK, _MAX_REFINEMENTS)
        zones, credit = self._on_zones(question), float(_START)
        while True:
            while (credit > 0 or start > 0) and (turn := next(hulls, None)):
                outcome, joining = turn
                if isinstance(outcome, Exhausted):
                    self._zones = Counts()
                if not isinstance(outcome, Paused):
                    return outcome
                if start > 0 and joining:
                    start -= outcome.work
                else:
                    start, credit = 0, credit - outcome.work
            start, outcome = 0, next(zones)
            if not isinstance(outcome, Paused):
                if isinstance(outcome, Exhausted):
                    self._hulls = Counts()
                return outcome
            if self._zones.stored > _CROWDED * self._zones.places:
                is_ahead = self._hulls.places > self._zones.places
                credit += outcome.work * (_LEADER_SHARE if is_ahead else _SHARE)

    def _on_hulls(
        self, question: Question, allowance: int, refinements: int
    ) -> Iterator[tuple[Outcome, bool]]:
        """Each step, and whether forks are being joined. It stops if hulls are given up."""
        earlier, search, visits = self._stats(), HullSearch(question, allowance), 0
        self._hulls = counts = self._counted(search)
        polyhedra = search.polyhedra
        while polyhedra.allowance <= _MAX_OPERATION_WORK:
            try:
                outcome = search.step()
            except LimitReached:
                # A limit on size may be met by hulls or spurious states only. Zones will tell.
                if not refinements:
                    raise
                return
            match outcome:
                case NeedsFewerMerges(blamed):
                    if earlier["refinements"] + counts.refinements >= refinements:
                        return
                    search.refine(blamed)
                    yield Paused(polyhedra.new_work()), True
                case Declined():
                    polyhedra.allowance *= _GROWTH
                    search.restart()
                    # The operation that overran will come again, and is paid for in advance.
                    yield Paused(polyhedra.new_work() + polyhedra.allowance), False
                case _:
                    visits += 1
                    often = visits <= _VISITS_PER_HULL * (earlier["hulls"] + counts.hulls + 1)
                    yield outcome, often and len(search.waiting) <= _NARROW

    def _on_zones(self, question: Question) -> Iterator[Outcome]:
        """Each step of whichever search over zones has the turn."""
        exact = Exploration(question, question.zones)
        self._zones, self.declined = self._counted(exact), None
        kernels.paths_taken.add(kernels.EXACT.name)
        if self._options.head_start and not kernels.always_compiles():
            yield from _steps_of(exact, _HEAD_START)
        self.declined = yield from self._on_kernels(question, exact)
        while True:
            yield exact.step()

    def _on_kernels(self, question: Question, waiting: Search) -> Generator[Outcome, None, str]:
        """Returns only if the compiled search declines, and then says why.

        The budget holds the states of one search over zones at a time.
        """
        if not (self._options.path or kernels.may_compile()):
            return "Numba is switched off, or does not load"
        from tropcheck.timed.compiled.assembler import NotCovered
        from tropcheck.timed.compiled.search import KERNELS, CompiledSearch
        from tropcheck.timed.compiled.tables import Tables

        budget, exact, room, path = self._budget, self._zones, self._budget.room, self._options.path
        try:
            tables = Tables(question.semantics, question.target)
        except NotCovered as reason:
            return str(reason)
        # States take far more memory in Python, so a search that is running out of it must wait.
        while not (path := path or kernels.direct_path(KERNELS, budget, _is_cramped(budget))):
            yield from _steps_of(waiting, _WORK_BETWEEN_LOOKS)
        search = CompiledSearch(question, tables, path, self._options.progress)
        self._zones = self._counted(search)
        budget.states -= exact.stored
        kernels.paths_taken.discard(kernels.EXACT.name)
        kernels.paths_taken.add(path.name)
        while not isinstance(outcome := search.step(), Declined):
            yield outcome
        kernels.paths_taken.add(kernels.EXACT.name)
        budget.states += exact.stored - search.counts.stored
        self._zones, budget.room = exact, room
        return outcome.reason


def _steps_of(search: Search, work: int) -> Iterator[Outcome]:
    while work > 0:
        yield (outcome := search.step())
        work -= outcome.work if isinstance(outcome, Paused) else 0


def _is_cramped(budget: Budget) -> bool:
    return budget.max_states is None and 2 * budget.states > budget.room
