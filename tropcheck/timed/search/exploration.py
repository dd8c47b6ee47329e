"""The forward exploration of the paper's Figure 8, over any domain of clock sets.

It departs from that figure in three ways. The target's invariant is checked before the delay
as well as after it. Sets are widened, so that the search ends. And a state joins Passed as soon as
it is found, so that it can replace the states that it includes, or merge with one, before they are
explored. When Waiting runs dry, Passed is an inductive invariant.
"""

from collections import deque
from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from itertools import count
from typing import Generic

from tropcheck.timed.counts import Counts
from tropcheck.timed.domains.domain import Clocks, Domain
from tropcheck.timed.domains.passed import Passed, State
from tropcheck.timed.evidence.invariants import Invariant
from tropcheck.timed.model.pieces import Piece
from tropcheck.timed.model.semantics import Place, Transition
from tropcheck.timed.search.steps import Exhausted, Outcome, Paused, Search
from tropcheck.timed.search.watch import Question, Watch

# With hundreds of clocks, the moves of one state take minutes, and other searches are waiting.
_ZONE_BITS_PER_TURN = 2_000_000


class Ranked(Generic[Clocks]):
    """Gives the state of least rank first, and among those the oldest."""

    def __init__(self, rank: Callable[[Place], int]) -> None:
        self._rank, self._age = rank, count()
        self._heap: list[tuple[int, int, State[Clocks]]] = []

    def append(self, state: State[Clocks]) -> None:
        """Adds a state."""
        heappush(self._heap, (self._rank(state.place), next(self._age), state))

    def popleft(self) -> State[Clocks]:
        """Takes out the next state."""
        return heappop(self._heap)[-1]

    def __len__(self) -> int:
        return len(self._heap)


class Exploration(Search, Generic[Clocks]):
    """Breadth first. Over zones it is the exact search, which ends and never declines.

    It learns of the target only through its `Watch`.
    """

    def __init__(self, question: Question, domain: Domain[Clocks]) -> None:
        self._question, self._domain, self.counts = question, domain, Counts()
        self.restart()

    def restart(self) -> None:
        """Forgets all states."""
        self.counts.stored = self.counts.places = 0
        self._passed = Passed(self._domain, self._question.budget, self.counts)
        self._watch, self._steps = Watch(self._question, self._domain), self._explore()
        self.waiting: deque[State[Clocks]] | Ranked[Clocks] = deque()

    def _work(self, edges: int) -> int:
        return self._question.zones.work(edges)

    def _explore(self) -> Iterator[Outcome]:
        domain, semantics, budget = self._domain, self._question.semantics, self._question.budget
        edges_per_turn = 1 + _ZONE_BITS_PER_TURN // self._question.zones.matrices.bits
        for initial in semantics.initial_places():
            if end := self._arrive(initial, domain.origin, None, None):
                yield end
        while self.waiting:
            state = self.waiting.popleft()
            if state.replaced:
                continue
            self.counts.visited += 1
            tried = 0
            for transition in semantics.enabled(state.place, Piece(domain, state.clocks)):
                budget.check()
                if tried == edges_per_turn:
                    yield Paused(self._work(tried))
                    tried = 0
                tried += 1
                clocks = domain.intersect(state.clocks, transition.guard)
                if domain.is_empty(clocks):
                    continue
                if place := semantics.enter(state.place, transition):
                    clocks = domain.reset(clocks, transition.resets)
                    if end := self._arrive(place, clocks, state, transition):
                        yield end
            yield Paused(self._work(tried))
        yield Exhausted(Invariant(self._passed, domain, semantics))

    def _arrive(
        self,
        place: Place,
        clocks: Clocks,
        parent: State[Clocks] | None,
        transition: Transition | None,
    ) -> Outcome | None:
        domain = self._domain
        if place.invariant:
            clocks = domain.intersect(clocks, place.invariant)
            if domain.is_empty(clocks):
                return None
        if self._watch.stops_at(place):
            return self._watch.confirm(State(place, clocks, parent, transition))
        if place.delays:
            clocks = domain.intersect(domain.delay(clocks), place.invariant)
        if self._passed.includes(place, clocks):
            return None
        for piece in domain.widen(clocks, place):
            # Without diagonals there is one piece, and nothing includes it since it holds `clocks`.
            if place.bounds.diagonals and self._passed.includes(place, piece):
                continue
            if end := self._store(State(place, piece, parent, transition)):
                return end
        return None

    def _store(self, state: State[Clocks]) -> Outcome | None:
        self._passed.evict(state.place, state.clocks)
        state = self._merged(state)
        self._passed.add(state)
        self.waiting.append(state)
        return self._watch.test(state)

    def _merged(self, state: State[Clocks]) -> State[Clocks]:
        return state
