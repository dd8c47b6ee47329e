"""Answers several queries on one network with one search, where they can share it.

The `A[]` queries of a model mostly hold, and each then costs the whole state space. One search for
any state that breaks one of them proves them all, and its invariant is evidence for each. Only
that verdict is shared. A query that may fail gets a search of its own.
"""

from collections.abc import Hashable, Iterable
from contextlib import suppress

from tropcheck.formats.networks.evaluation import NoValue, State
from tropcheck.problems import automata as ta
from tropcheck.problems.answers import Answer
from tropcheck.problems.budget import Budget
from tropcheck.problems.errors import InputError
from tropcheck.problems.evidence import Run
from tropcheck.timed.analysis.syntax import timed_atoms
from tropcheck.timed.reachability import decide
from tropcheck.timed.search.scheduler import Options


def _burden(query: ta.Query) -> Hashable:
    """What the query tests of clocks in every state. That makes all zones finer, or slower."""
    return frozenset(
        atom if isinstance(atom, ta.Deadlock) else (atom.clock, atom.minus)
        for atom, place in timed_atoms(query.predicate)
        if place is None or isinstance(atom, ta.Deadlock) or atom.minus
    )


class SharedSearches:
    """Each query has the whole of `limits`, less its share of the searches that it was part of."""

    def __init__(
        self, network: ta.Network, queries: Iterable[ta.Query], limits: Budget, options: Options
    ) -> None:
        self._network, self._limits, self._options = network, limits, options
        self._groups: dict[Hashable, list[ta.Query]] = {}
        self._proofs: dict[ta.Query, Answer] = {}
        self._spent: dict[ta.Query, float] = {}
        for query in queries:
            if query.quantifier == "A[]":
                self._groups.setdefault(_burden(query), []).append(query)

    def decide(self, query: ta.Query) -> tuple[Answer, Budget]:
        """The answer, and the budget from which its invariant is still to be paid."""
        if query.quantifier == "A[]":
            self._prove(self._groups.pop(_burden(query), []))
        budget = self._limits.renewed(self._spent.get(query, 0))
        answer = self._proofs.get(query) or decide(self._network, query, budget, self._options)
        return answer, budget

    def _prove(self, group: list[ta.Query]) -> None:
        budget = self._limits.renewed()
        while len(group) > 1:
            together = ta.Query("A[]", ta.AllOf(tuple(query.predicate for query in group)))
            answer, budget = Answer(None, "error"), self._limits.renewed(budget.elapsed)
            with suppress(InputError):  # It may be that of one query alone.
                answer = decide(self._network, together, budget, self._options)
            self._spent |= dict.fromkeys(group, budget.elapsed / len(group))
            if answer.satisfied:
                self._proofs |= dict.fromkeys(group, answer)
                return
            left = self._holding(group, answer.run) if answer.run else []
            group = left if len(left) < len(group) else []

    def _holding(self, group: list[ta.Query], run: Run) -> list[ta.Query]:
        """Those that seem to hold where the run ends. A wrong guess costs only time."""
        state = State(self._network, run.start)
        try:
            for step in run.steps:
                state.take(step)
            return [query for query in group if state.satisfies(query.predicate)]
        except NoValue:
            return []
