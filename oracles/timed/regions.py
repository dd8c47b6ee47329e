"""Reachability by search of the region graph. Meant for small automata.

Each node of the control graph has a ceiling for every clock and a finite set of diagonal bounds.
A region is one of Alur and Dill's for those ceilings, with the truth of each of those bounds.
`docs/proofs/timed-oracles.md` shows that regions are a time-abstract bisimulation.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from tropcheck.encodings.targets import answer_for, target_of
from tropcheck.problems.answers import Answer
from tropcheck.problems.budget import Budget
from tropcheck.problems.cases import Case, is_large
from tropcheck.problems.errors import LimitReached
from tropcheck.problems.evidence import Run, Step
from tropcheck.problems.rows import Number
from tropcheck.problems.solvers import ALWAYS, RESERVE, Traits

from .conditions import Bound, Condition, holds, updated
from .control_graph import Arc, ControlGraph, Node
from .semantics import PossibleError, Semantics

MAX_REGIONS = 400_000
MAX_COORDINATES = 8_000_000


class _Region(NamedTuple):
    """`codes[x]` is `integer part * width + rank`, where rank 0 is an integer and ranks 1, 2, ...
    order the other fractional parts. A clock above its ceiling has the code `_Search.above`.
    """

    node: Node
    codes: tuple[int, ...]
    true_diagonals: frozenset[Bound]


class RegionOracle:
    """Decides both verdicts, and gives a run where the target is reachable."""

    kinds = ("reach", "query")
    traits = Traits(lambda case: RESERVE if is_large(case) else ALWAYS, turn=2)

    def solve(self, case: Case, seconds: float | None = None) -> Answer:
        """The status is `error` if a run-time error is reachable and the target is not."""
        if case.model is None:
            return Answer(case.id, "unsupported", "the region graph answers cases on automata only")
        semantics = Semantics(case.model, Budget(seconds))
        try:
            search = _Search(semantics, ControlGraph(semantics, target_of(case)))
            final = search.find_target()
        except LimitReached as limit:
            return Answer(case.id, "unknown", str(limit))
        if final is None and search.failures:
            failure = min(search.failures.values(), key=lambda each: not each.endless)
            return Answer(case.id, "unknown" if failure.endless else "error", failure.reason)
        run, stats = final and search.run_to(final), {"regions": len(search.parents)}
        return replace(answer_for(case, final is not None), run=run, stats=stats)


class _Search:
    def __init__(self, semantics: Semantics, graph: ControlGraph) -> None:
        self._semantics, self._graph = semantics, graph
        self.width = semantics.clock_count + 1
        self.above = (graph.highest_constant + 1) * self.width
        self.failures: dict[str, PossibleError] = {}
        self.parents: dict[_Region, tuple[_Region, Arc | None]] = {}
        """How each region was first reached: from which, and by which arc (None for a delay)."""
        self._deadlocks: dict[_Region, bool] = {}

    def find_target(self) -> _Region | None:
        limit = min(MAX_REGIONS, MAX_COORDINATES // self.width)
        waiting = deque([_Region(self._graph.root, (0,) * self.width, frozenset())])
        while waiting:
            region = waiting.popleft()
            self._semantics.budget.spend(1)
            if len(self.parents) + len(self._deadlocks) > limit:
                raise LimitReached(f"there are more than {limit:,} regions")
            for successor, arc in self._successors(region):
                if successor is None:
                    return region
                if successor not in self.parents:
                    self.parents[successor] = region, arc
                    waiting.append(successor)
        return None

    def _successors(self, region: _Region) -> Iterator[tuple[_Region | None, Arc | None]]:
        """None among them says that the region is in the target."""
        for arc in region.node.arcs:
            if not self._holds(arc.guard, region):
                continue
            if arc.deadlocked is not None and arc.deadlocked != self._is_deadlocked(region):
                continue
            if isinstance(arc.target, PossibleError):
                self.failures.setdefault(arc.target.reason, arc.target)
            else:
                yield None if arc.target is None else self._switched(region, arc, arc.target), arc
        if later := self._delayed(region):
            yield later, None

    def _switched(self, region: _Region, arc: Arc, node: Node) -> _Region:
        codes = list(region.codes)
        for clock, (source, offset) in arc.updates.items():
            codes[clock] = region.codes[source] + offset * self.width
        true = (each for each in node.diagonals if self._holds(each.before(arc.updates), region))
        return _Region(node, self._settled(codes, node), frozenset(true))

    def _is_deadlocked(self, region: _Region) -> bool:
        """By the definition: time passes, region by region, until a transition is enabled."""
        passed: list[_Region] = []
        while (verdict := self._deadlocks.get(region)) is None:
            self._semantics.budget.spend(1)
            if len(passed) > MAX_REGIONS:
                raise LimitReached(f"there are more than {MAX_REGIONS:,} regions")
            passed.append(region)
            if self._holds(region.node.exits, region):
                self._deadlocks[region] = False
            elif later := self._delayed(region):
                region = later
            else:
                self._deadlocks[region] = True
        self._deadlocks.update(dict.fromkeys(passed, verdict))
        return verdict

    def _holds(self, condition: Condition, region: _Region) -> bool:
        _, codes, true = region

        def test(bound: Bound) -> bool:
            clock, minus, limit, strict = bound
            if clock and minus and clock != minus:
                return bound in true
            return codes[clock] - codes[minus] + strict <= limit * self.width

        return holds(condition, test)

    def _delayed(self, region: _Region) -> _Region | None:
        """The next region that time leads to, if there is one and the node allows it."""
        (node, codes, true), width, above = region, self.width, self.above
        ranks = [code % width for code in codes[1:] if code != above]
        if not (ranks and node.waits):
            return None
        if 0 in ranks:  # The integers leave first, and take the least rank.
            moved = [code if code == above else code + 1 for code in codes]
        else:  # The greatest fractional parts reach the next integer.
            top = max(ranks)
            moved = [code + width - top if code % width == top else code for code in codes]
        later = _Region(node, self._settled(moved, node), true)
        return later if self._holds(node.invariant, later) else None

    def _settled(self, codes: list[int], node: Node) -> tuple[int, ...]:
        """Forgets the clocks above their ceilings, and closes the gaps among the ranks."""
        width, above = self.width, self.above
        codes = [
            above if code > ceiling * width else code
            for code, ceiling in zip(codes, node.ceilings, strict=True)
        ]
        codes[0] = 0
        ranks = sorted({code % width for code in codes})
        if ranks[-1] >= len(ranks):
            codes = [code - code % width + ranks.index(code % width) for code in codes]
        return tuple(codes)

    def run_to(self, final: _Region) -> Run:
        """Follows the path of regions with one exact valuation, which the bisimulation allows."""
        path, first = [], final
        while (link := self.parents[first])[0].node is not self._graph.root:
            path.append(link)
            first = link[0]
        clocks: list[Number] = [0] * self.width
        waited, steps, unit = Fraction(0), [], self._graph.unit
        for region, arc in reversed(path):
            if arc is None:
                gaps = [
                    1 - clocks[at] % 1
                    for at in range(1, self.width)
                    if region.codes[at] != self.above
                ]
                delay = _short_of(min(gaps)) if 1 in gaps else min(gaps)
                clocks[1:], waited = [clock + delay for clock in clocks[1:]], waited + delay
            else:
                steps.append(Step(waited * unit, self._semantics.edge_names(arc.edges)))
                clocks, waited = updated(clocks, arc.updates), Fraction(0)
        steps += [Step(waited * unit, ())] if waited else []
        return Run(self._semantics.names(first.node.control), tuple(steps))


def _short_of(gap: Number) -> Fraction:
    """The greatest power of two below the gap, which keeps denominators small."""
    return Fraction(1, 1 << (1 // gap).bit_length())
