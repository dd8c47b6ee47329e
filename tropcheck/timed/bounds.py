"""Static analysis: the `ClockBounds` of each location, which say what widening must keep.

A test counts at a location if the process can get from there to the test without surely resetting
the clock. A tuple of locations takes the greatest of its members' bounds.

A reset turns a diagonal constraint into a test of one clock: after `y = k`, `x - y < c` holds
exactly if `x < c + k` held before. So each diagonal brings those tests with it, for the greatest
value that any edge of any process gives to either clock.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import product

from tropcheck.polyhedra.codes import modulus_of
from tropcheck.problems.automata import (
    ClockConstraint,
    Guard,
    If,
    Network,
    Process,
    Reset,
    Statement,
)
from tropcheck.timed.constraints import NO_BOUND, UNIT, ClockBounds, Diagonals, compare
from tropcheck.timed.limits import Limits
from tropcheck.timed.variables import Variables

_Predecessors = list[list[tuple[int, set[int]]]]
"""For each location, the source of each edge into it, with the columns that the edge resets."""


class BoundAnalysis:
    def __init__(self, network: Network, variables: Variables, limits: Limits) -> None:
        self._variables, self._limits = variables, limits
        self._size = len(variables.column) + 1
        self._resets: dict[int, int] = {}
        for statement in variables.statements:
            if isinstance(statement, Reset):
                _, value = variables.assumed(statement.value)
                for column in variables.possible_columns(statement.clock):
                    self._resets[column] = max(self._resets.get(column, 0), value)
        self.magnitude = max(self._resets.values(), default=0)
        """No constant in a constraint, a reset or a bound is greater in absolute value."""
        self._local = [self._analyse(process) for process in network.processes]
        self._intern = lru_cache(1 << 14)(ClockBounds)

    def at(self, locations: tuple[int, ...]) -> ClockBounds:
        lower, upper = [NO_BOUND] * self._size, [NO_BOUND] * self._size
        diagonals: set[Diagonals] = set()
        for local, location in zip(self._local, locations, strict=True):
            lowers, uppers, more = local[location]
            for column, bound in lowers.items():
                if bound > lower[column]:
                    lower[column] = bound
            for column, bound in uppers.items():
                if bound > upper[column]:
                    upper[column] = bound
            diagonals |= more
        return self._intern(tuple(lower), tuple(upper), frozenset(diagonals))

    def _analyse(
        self, process: Process
    ) -> list[tuple[dict[int, int], dict[int, int], set[Diagonals]]]:
        number = {location.name: index for index, location in enumerate(process.locations)}
        predecessors: _Predecessors = [[] for _ in number]
        for edge in process.edges:
            resets = self._certain_resets(edge.statements)
            predecessors[number[edge.target]].append((number[edge.source], resets))
        guards = [(number[location.name], location.invariant) for location in process.locations]
        guards += [(number[edge.source], edge.guard) for edge in process.edges]
        sites: defaultdict[Diagonals, list[int]] = defaultdict(list)
        for location, guard in guards:
            for test in self._tests(guard):
                self._limits.check()
                sites[test].append(location)
                self.magnitude = max(self.magnitude, *(abs(modulus_of(end)) for end in test[2:]))
        lowers: list[dict[int, int]] = [{} for _ in number]
        uppers: list[dict[int, int]] = [{} for _ in number]
        diagonals: list[set[Diagonals]] = [set() for _ in number]
        # The greatest bound goes first, so that each location is met once for each clock.
        for test in sorted(sites, key=lambda test: -max(abs(test.first), abs(test.last))):
            self._limits.check()
            i, j, first, last = test
            if i and j:
                for location in _before(sites[test], {i, j}, predecessors):
                    diagonals[location].add(test)
            else:
                tables, bound = (uppers, modulus_of(last)) if i else (lowers, -modulus_of(first))
                _raise(tables, i or j, bound, sites[test], predecessors)
        return list(zip(lowers, uppers, diagonals, strict=True))

    def _tests(self, guard: Guard) -> Iterator[Diagonals]:
        """Every constraint that the guard can become, with those that its diagonals bring."""
        variables = self._variables
        for atom in guard:
            if not isinstance(atom, ClockConstraint):
                continue
            values = variables.assumed(atom.bound)
            minus = [0] if atom.minus is None else variables.possible_columns(atom.minus)
            for x, y in product(variables.possible_columns(atom.clock), minus):
                ends = (compare(x, y, atom.relation, value) for value in values)
                for (i, j, one), (_, _, other) in zip(*ends, strict=True):
                    first, last = sorted((one, other))
                    yield Diagonals(i, j, first, last)
                    if i and j in self._resets:
                        yield Diagonals(i, 0, first, last + UNIT * self._resets[j])
                    if j and i in self._resets:
                        yield Diagonals(0, j, first - UNIT * self._resets[i], last)

    def _certain_resets(self, statements: Iterable[Statement]) -> set[int]:
        columns: set[int] = set()
        for statement in statements:
            if isinstance(statement, If):
                then = self._certain_resets(statement.then)
                columns |= then & self._certain_resets(statement.otherwise)
            elif isinstance(statement, Reset):
                columns.add(self._variables.certain_column(statement.clock) or 0)
        return columns - {0}


def _before(sites: list[int], columns: set[int], predecessors: _Predecessors) -> set[int]:
    """The locations that lead to a site without a reset of any of the columns."""
    found, waiting = set(sites), list(sites)
    while waiting:
        for source, resets in predecessors[waiting.pop()]:
            if source not in found and columns.isdisjoint(resets):
                found.add(source)
                waiting.append(source)
    return found


def _raise(
    tables: list[dict[int, int]],
    column: int,
    bound: int,
    sites: list[int],
    predecessors: _Predecessors,
) -> None:
    """Lifts the column's bound at the sites, and wherever it flows back from them."""
    waiting = list(sites)
    while waiting:
        location = waiting.pop()
        if tables[location].get(column, NO_BOUND) < bound:
            tables[location][column] = bound
            waiting += (source for source, resets in predecessors[location] if column not in resets)
