"""Where each integer and clock is kept, and which values a term can take.

Integers are the cells of one tuple. Only clocks that some constraint may test get a column: the
others cannot change a verdict. An `Interval` holds every value of a term in every reachable state.

Declared ranges are often far wider than the values met, and wide clock bounds make a search long.
So a term that a clock is compared with or set to is *assumed* to stay within a `spread` of its
first value. The compiled term checks that, and if need be the search starts again with more.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from tropcheck.formats.tchecker.constants import OPERATIONS
from tropcheck.problems.automata import (
    Assign,
    Binary,
    Clock,
    ClockConstraint,
    Conditional,
    Expression,
    If,
    Integer,
    Network,
    Statement,
    Unary,
    Variable,
    While,
)

Interval = tuple[int, int]

_ROUNDS_BEFORE_WIDENING = 3


class Outgrown(Exception):
    """A term has left the interval assumed of it. `spread` would do."""

    def __init__(self, spread: int) -> None:
        self.spread = spread


def flatten(statements: Iterable[Statement]) -> Iterator[Statement]:
    """The statements and all those inside them."""
    for statement in statements:
        yield statement
        if isinstance(statement, If):
            yield from flatten((*statement.then, *statement.otherwise))
        elif isinstance(statement, While):
            yield from flatten(statement.body)


def _cells(declared: Sequence[Clock | Integer]) -> dict[str, range]:
    ends = accumulate(variable.size for variable in declared)
    return {v.name: range(end - v.size, end) for v, end in zip(declared, ends, strict=True)}


def _join(*intervals: Interval) -> Interval:
    return min(low for low, _ in intervals), max(high for _, high in intervals)


def _combine(operator: str, left: Interval, right: Interval) -> Interval:
    if operator == "%" and (left[0] < left[1] or right[0] < right[1]):
        largest = max(1, *map(abs, right)) - 1
        return max(min(left[0], 0), -largest), min(max(left[1], 0), largest)
    seconds: Iterable[int] = right
    if operator in ("/", "%"):
        seconds = [b for b in (*right, -1, 1) if b and right[0] <= b <= right[1]] or [1]
    corners = [OPERATIONS[operator](a, b) for a in left for b in seconds]
    return min(corners), max(corners)


def _interval(term: Expression, values: dict[str, Interval]) -> Interval | None:
    """None if the term depends on a local, which has no range."""
    match term:
        case Variable(name):
            return values.get(name)
        case Unary("-", operand):
            return _interval(Binary("-", 0, operand), values)
        case Binary("+" | "-" | "*" | "/" | "%" as operator, left, right):
            first, second = _interval(left, values), _interval(right, values)
            return first and second and _combine(operator, first, second)
        case Conditional(_, then, otherwise):
            first, second = _interval(then, values), _interval(otherwise, values)
            return first and second and _join(first, second)
        case int():
            return term, term
    return 0, 1


class Variables:
    def __init__(self, network: Network, spread: int) -> None:
        self.spread = spread
        self.integer_cells, self.clock_cells = _cells(network.integers), _cells(network.clocks)
        self.declared = {v.name: (v.minimum, v.maximum) for v in network.integers}
        self.initial = tuple(v.initial for v in network.integers for _ in range(v.size))
        self._first_values = {v.name: (v.initial, v.initial) for v in network.integers}
        self._values = dict(self._first_values)
        edges = [edge for process in network.processes for edge in process.edges]
        self.statements = [inner for edge in edges for inner in flatten(edge.statements)]
        self._narrow_values()
        guards = [edge.guard for edge in edges]
        guards += [place.invariant for process in network.processes for place in process.locations]
        tested = {
            cell
            for guard in guards
            for atom in guard
            if isinstance(atom, ClockConstraint)
            for clock in (atom.clock, atom.minus)
            if clock is not None
            for cell in self._possible_cells(clock)
        }
        self.column = {cell: column for column, cell in enumerate(sorted(tested), 1)}
        names = network.clock_names()
        self.column_names = [names[cell] for cell in self.column]

    def assumed(self, term: Expression) -> Interval:
        low, high = _interval(term, self._first_values) or (0, 0)
        low, high = low - self.spread, high + self.spread
        least, greatest = _interval(term, self._values) or (low, high)
        return max(low, least), min(high, greatest)

    def possible_columns(self, clock: Variable) -> list[int]:
        return [self.column[cell] for cell in self._possible_cells(clock) if cell in self.column]

    def certain_column(self, clock: Variable) -> int | None:
        """The column that the clock has in every state, if there is one."""
        cells = self._possible_cells(clock)
        return self.column.get(cells[0]) if len(cells) == 1 else None

    def _possible_cells(self, clock: Variable) -> range:
        cells = self.clock_cells[clock.name]
        index = None if clock.index is None else _interval(clock.index, self._values)
        return cells if index is None else cells[max(index[0], 0) : max(index[1] + 1, 0)]

    def _narrow_values(self) -> None:
        """Grows each integer's values from its initial one until every assignment stays inside.

        After a few rounds a growing integer takes its declared range, and later all do.
        """
        assignments = [
            statement
            for statement in self.statements
            if isinstance(statement, Assign) and statement.target.name in self.declared
        ]
        for round_number in range(3 * _ROUNDS_BEFORE_WIDENING):
            before = dict(self._values)
            for assignment in assignments:
                name = assignment.target.name
                declared = self.declared[name]
                assigned = _interval(assignment.value, self._values) or declared
                low, high = _join(self._values[name], assigned)
                grown = max(low, declared[0]), min(high, declared[1])
                if grown != self._values[name]:
                    late = round_number >= _ROUNDS_BEFORE_WIDENING
                    self._values[name] = declared if late else grown
            if self._values == before:
                return
        self._values = self.declared
