"""Runs the code of a network: for constants and initial values, and to print a run."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import assert_never

from tropcheck.formats.networks.constants import OPERATIONS
from tropcheck.problems import automata as ta
from tropcheck.problems.evidence import Step
from tropcheck.problems.rows import Number

RUN_STEPS = 10_000_000


class NoValue(Exception):
    """Says why the code has no value here."""


class RunTimeError(NoValue):
    """The code has no value in any state."""


class Evaluator:
    """Reads and writes the cells that it is given, for so many steps. Other clocks are skipped."""

    def __init__(
        self,
        cells: Mapping[str, list[int]],
        steps: int,
        clocks: Mapping[str, list[Number]] | None = None,
    ) -> None:
        self._cells, self.steps, self._clocks = cells, steps, clocks
        self._locals: dict[str, list[int]] = {}

    def value(self, term: ta.Expression) -> int:
        """Raises `NoValue` at a run-time error or an unknown variable."""
        self.steps -= 1
        if self.steps < 0:
            raise NoValue("it takes too many steps")
        match term:
            case int():
                return term
            case ta.Variable():
                cells, index = self._cell(term)
                return cells[index]
            case ta.Unary(sign, operand):
                return -self.value(operand) if sign == "-" else int(not self.value(operand))
            case ta.Binary("&&", left, right):
                return int(bool(self.value(left) and self.value(right)))
            case ta.Binary(sign, left, right):
                try:
                    return int(OPERATIONS[sign](self.value(left), self.value(right)))
                except ArithmeticError as error:
                    cause = "it divides by zero" if sign in "/%" else str(error)
                    raise RunTimeError(cause) from None
            case ta.Conditional(test, then, otherwise):
                return self.value(then if self.value(test) else otherwise)
            case ta.InRange(inner, low, high, what):
                value = self.value(inner)
                if not low <= value <= high:
                    raise RunTimeError(f"{what} is {value}, outside {low}..{high}")
                return value
            case ta.Block(statements, result):
                self.run(statements)
                return self.value(result)
            case ta.At():
                return self._is_at(term)
            case _:
                assert_never(term)

    def run(self, statements: Iterable[ta.Statement]) -> None:
        """Runs statements in order."""
        for statement in statements:
            match statement:
                case ta.Assign(target, value):
                    cells, index = self._cell(target)
                    cells[index] = self.value(value)
                case ta.Local(name, value, size):
                    self.steps -= (size or 0) // 100
                    self._locals[name] = [self.value(value)] * (size or 1)
                case ta.If(test, then, otherwise):
                    self.run(then if self.value(test) else otherwise)
                case ta.While(test, body):
                    while self.value(test):
                        self.run(body)
                case ta.Reset(clock, value, source):
                    if self._clocks:
                        base = self._clocks[source.name][self._index(source)] if source else 0
                        self._clocks[clock.name][self._index(clock)] = base + self.value(value)
                case _:
                    assert_never(statement)

    def _is_at(self, place: ta.At) -> int:
        raise NoValue("it depends on the state")

    def _cell(self, variable: ta.Variable) -> tuple[list[int], int]:
        cells = self._locals.get(variable.name) or self._cells.get(variable.name)
        if cells is None:
            raise NoValue("it depends on a variable")
        return cells, self._index(variable)

    def _index(self, variable: ta.Variable) -> int:
        return 0 if variable.index is None else self.value(variable.index)


class State(Evaluator):
    """One state, which follows a run without checking it."""

    def __init__(self, network: ta.Network, start: Sequence[str]) -> None:
        self._edges = {process.name: process.edges for process in network.processes}
        self._locations = dict(zip(self._edges, start, strict=False))
        self.cells = {each.name: list(each.initial_values()) for each in network.integers}
        self.clocks: dict[str, list[Number]] = {it.name: [0] * it.size for it in network.clocks}
        super().__init__(self.cells, RUN_STEPS, self.clocks)

    def take(self, step: Step) -> None:
        self.steps = RUN_STEPS
        for values in self.clocks.values() if step.delay else ():
            values[:] = (value + step.delay for value in values)
        for process, index in step.edges:
            self.run(self._edges[process][index].statements)
            self._locations[process] = self._edges[process][index].target

    def satisfies(self, predicate: ta.Predicate) -> bool:
        """Raises `NoValue` if that depends on deadlock."""
        match predicate:
            case ta.Not(operand):
                return not self.satisfies(operand)
            case ta.AllOf(operands) | ta.AnyOf(operands):
                join = all if isinstance(predicate, ta.AllOf) else any
                return join(map(self.satisfies, operands))
            case ta.ClockConstraint(clock, relation, bound, minus, when):
                x, y = (self.clocks[it.name][self._index(it)] if it else 0 for it in (clock, minus))
                sign = (x - y > self.value(bound)) - (x - y < self.value(bound))
                return not self.value(when) or bool(OPERATIONS[relation](sign, 0))
            case ta.Deadlock():
                raise NoValue("it depends on what can follow")
        return bool(self.value(predicate))

    def _is_at(self, place: ta.At) -> int:
        return int(self._locations[place.process] == place.location)


def starts(invariant: ta.Guard, cells: Mapping[str, list[int]]) -> bool:
    """Whether it holds with all clocks at 0. A run-time error is left for a search to report."""
    evaluator = Evaluator(cells, RUN_STEPS)
    with suppress(NoValue):
        for atom in invariant:
            if isinstance(atom, ta.ClockConstraint):
                atom = ta.Conditional(atom.when, ta.Binary(atom.relation, 0, atom.bound), 1)
            if not evaluator.value(atom):
                return False
    return True
