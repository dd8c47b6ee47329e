"""The compiled search as the scheduler sees it: slices of work, limits, paths and evidence."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from tropcheck.kernels import Path
from tropcheck.problems.budget import Budget
from tropcheck.problems.errors import LimitReached
from tropcheck.problems.evidence import SymbolicState
from tropcheck.timed.compiled.arrays import Arrays
from tropcheck.timed.compiled.evidence import describe, symbolic_states
from tropcheck.timed.compiled.exploration import FINISHED, PAUSED, REACHED, explore
from tropcheck.timed.compiled.keys import SIMULATED, WIDENED
from tropcheck.timed.compiled.machine import Machine, forget_clocks
from tropcheck.timed.compiled.matrices import FINITE
from tropcheck.timed.compiled.model import run_guards
from tropcheck.timed.compiled.records import ABSTAINS, EDGE
from tropcheck.timed.compiled.store import CREATED, PLACES, STORED, VISITED, WORK, reindex
from tropcheck.timed.compiled.tables import Tables
from tropcheck.timed.constraints import Constraints
from tropcheck.timed.counts import Counts, Progress, stats
from tropcheck.timed.domains.passed import State
from tropcheck.timed.evidence.invariants import DeferredInvariant
from tropcheck.timed.model.pieces import Piece
from tropcheck.timed.model.semantics import Place, Semantics, Transition
from tropcheck.timed.search.steps import (
    Declined,
    Exhausted,
    NeedsFinerBounds,
    Outcome,
    Paused,
    Search,
)
from tropcheck.timed.search.watch import Question, Watch

KERNELS = explore, reindex, describe

# In the kernel's units of work. A slice takes about 20 ms on its path.
_WORK_PER_STEP, _COMPILED_SLICE, _INTERPRETED_SLICE = 1_000, 20_000_000, 100_000
# Memory is extrapolated from the states so far only once they are this many.
_SAMPLE = 1_000


def _slices(arrays: Arrays, budget: Budget, counts: Counts) -> Iterator[tuple[int, int]]:
    """The result and the work of each call of the kernel, up to the first that is no pause."""
    raw, result = arrays.counts, PAUSED
    length = _COMPILED_SLICE if arrays.path.name == "compiled" else _INTERPRETED_SLICE
    while result == PAUSED:
        budget.fit_memory(arrays.bytes // raw[CREATED] if raw[CREATED] > _SAMPLE else 64)
        budget.check()
        work, created = raw[WORK], raw[CREATED]
        result = arrays.advance(work + length, created + min(budget.room - budget.states, length))
        budget.states += raw[CREATED] - created
        counts.stored, counts.places, counts.visited = raw[STORED], raw[PLACES], raw[VISITED]
        yield result, raw[WORK] - work


def _passed_states(
    arrays: Arrays, semantics: Semantics, budget: Budget, progress: Progress | None
) -> Sequence[SymbolicState]:
    """Searches with plain inclusion, unless that is done."""
    counts = Counts()
    if progress:
        budget.every_second(lambda: progress(stats(counts)))
    for result, _ in _slices(arrays, budget, counts):
        assert result != REACHED, "subsumption has hidden the target"
        if result not in (PAUSED, FINISHED):
            raise LimitReached("the search for an invariant has outgrown its arrays")
    return tuple(symbolic_states(arrays, semantics, budget))


class CompiledSearch(Search):
    """Stands in for the exact search over zones. It may decline at any step.

    `progress` is for the search for an invariant.
    """

    def __init__(
        self, question: Question, tables: Tables, path: Path, progress: Progress | None
    ) -> None:
        self._question, self._semantics = question, question.semantics
        self._tables = tables
        self.counts, self._steps = Counts(), self._explore(path, progress)

    def _explore(self, path: Path, progress: Progress | None) -> Iterator[Outcome]:
        question, semantics, budget = self._question, self._semantics, self._question.budget
        tables = self._tables
        # Inexact bounds give no simulation that keeps the target, but they do give an invariant.
        arrays = Arrays(tables, SIMULATED if semantics.analysis.exact else WIDENED, path)
        watch = Watch(question, question.zones)
        for result, work in _slices(arrays, budget, self.counts):
            if result in (PAUSED, FINISHED):
                yield Paused(work // _WORK_PER_STEP)
            elif result == REACHED and (end := watch.confirm(self._replayed(arrays))):
                yield end
            elif result in tables.assembler.assumptions:
                term, cell = tables.assembler.assumptions[result]
                yield NeedsFinerBounds(semantics.variables.outgrown(term, arrays.cell(cell)))
            else:
                yield Declined("a state has a run-time error, an overflow or too many moves")
        # The first reader of the invariant waits for it, for the time that is left now.
        plain, used = arrays if arrays.form == WIDENED else None, budget.elapsed

        def find() -> Sequence[SymbolicState]:
            searched = plain or Arrays(tables, WIDENED, path)
            return _passed_states(searched, semantics, budget.renewed(used), progress)

        yield Exhausted(DeferredInvariant(find, is_empty=self.counts.stored == 0))

    def _replayed(self, arrays: Arrays) -> State[Any]:
        """The path to the target, on the exact semantics."""
        semantics, processes = self._semantics, len(self._semantics.network.processes)
        (cells, _), *rest = arrays.trail()
        start = tuple(cells[:processes])
        place = next(each for each in semantics.initial_places() if each.locations == start)
        state = State(place, None)
        for target, edges in rest:
            self._question.budget.check()
            transition = self._transition(state.place, cells, edges)
            entered = semantics.enter(state.place, transition)
            assert entered and [*entered.locations, *entered.integers] == target
            state, cells = State(entered, None, state, transition), target
        return state

    def _transition(self, place: Place, cells: list[int], edges: list[int]) -> Transition:
        """The two searches cut abstentions differently, so a move with some keeps its own guard."""
        table, matrices = self._tables.model.table, self._question.zones.matrices
        real = [edge for edge in edges if table[edge + EDGE.priority] != ABSTAINS]
        names = [(table[edge + EDGE.process], table[edge + EDGE.number]) for edge in real]
        guard = self._guard(cells, edges) if self._tables.model.has_abstentions else ()
        piece = Piece(matrices, matrices.intersect(matrices.everything, guard))
        for transition in self._semantics.enabled(place, piece):
            if [(edge.process, edge.index) for edge in transition.edges] == names:
                return replace(transition, guard=guard) if guard else transition
        raise AssertionError("the exact semantics lacks a move of the compiled search")

    def _guard(self, cells: list[int], edges: list[int]) -> Constraints:
        assembler, size = self._tables.assembler, self._tables.size
        cells = cells + assembler.cells[len(cells) :]
        machine = Machine(assembler.code, cells, [0] * size, [0] * size, [0] * size, [0])
        forget_clocks(machine)
        run_guards(self._tables.model, machine, edges)
        lower = ((0, x, bound) for x, bound in enumerate(machine.lower) if bound)
        upper = ((x, 0, bound) for x, bound in enumerate(machine.upper) if x and bound < FINITE)
        return (*lower, *upper)
