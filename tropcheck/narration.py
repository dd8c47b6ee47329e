"""Tells a run of a network in the user's names, with the values that it passes through."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Protocol

from tropcheck.formats.networks.evaluation import Evaluator, NoValue, State
from tropcheck.formats.numbers import format_number
from tropcheck.problems.automata import ClockConstraint, Edge, Network
from tropcheck.problems.cases import Case, text_of
from tropcheck.problems.evidence import Run
from tropcheck.problems.rows import Number

_MOST_CLOCKS = 20
"""Of more clocks than this, a step shows only those that it tests or changes."""


class Names(Protocol):
    """What the user calls the parts of a network."""

    def locations(self, names: Sequence[str]) -> list[str]:
        """`P.idle` and the like, for a location of each process."""

    def edge(self, process: str, index: int) -> str:
        """The edge, with its process and its line."""

    def value(self, variable: str, index: int, value: Number) -> str | None:
        """`a[1]=2` and the like, or None for a cell that the user did not declare."""

    def clocks(self) -> dict[str, str]:
        """The user's name for each clock, where the network has another."""


class PlainNames:
    """For a network that has the user's own names."""

    def __init__(self, network: Network) -> None:
        self._processes = {process.name: process for process in network.processes}
        self._sizes = {each.name: each.size for each in network.integers}
        self._sizes |= {each.name: each.size for each in network.clocks}

    def locations(self, names: Sequence[str]) -> list[str]:
        return [f"{process}.{name}" for process, name in zip(self._processes, names, strict=True)]

    def edge(self, process: str, index: int) -> str:
        edge = self._processes[process].edges[index]
        line = f", line {edge.line}" if edge.line else ""
        return f"{process}: {edge.source} -> {edge.target} ({edge.event}{line})"

    def value(self, variable: str, index: int, value: Number) -> str | None:
        cell = variable if self._sizes[variable] == 1 else f"{variable}[{index}]"
        return f"{cell}={format_number(value)}"

    def clocks(self) -> dict[str, str]:
        return {}


def names_in(case: Case) -> Names:
    """Those of the case's model."""
    assert case.model is not None
    if (text := text_of(case, "uppaal")) is None:
        return PlainNames(case.model)
    from tropcheck.lowering import UppaalModel

    with warnings.catch_warnings(action="ignore"):  # They were given when it was first read.
        return UppaalModel(text).names


def run_lines(run: Run, network: Network, names: Names) -> Iterator[str]:
    """A table. Each step has its edges, the integers that it changes, and the clocks after it."""
    table, values = [("step", "delay", "time", "edges")], _values(run, network, names)
    times = accumulate(step.delay for step in run.steps)
    for number, (step, time) in enumerate(zip(run.steps, times, strict=True), 1):
        edges = ", ".join(names.edge(*edge) for edge in step.edges) or "(waits)"
        text = "; ".join(filter(None, (edges, *next(values, ()))))
        table.append((str(number), format_number(step.delay), format_number(time), text))
    yield f"start: {' '.join(names.locations(run.start))}"
    widths = [max(len(row[column]) for row in table) for column in range(3)]
    for *numbers, text in table if run.steps else ():
        yield "  ".join((*map(str.rjust, numbers, widths), text))


def _values(run: Run, network: Network, names: Names) -> Iterator[tuple[str, str]]:
    """Ends early if a step has no value, as one of a wrong run may not."""
    edges = {process.name: process.edges for process in network.processes}
    state = State(network, run.start)
    cells, clocks = state.cells, state.clocks
    shows_all = sum(map(len, clocks.values())) <= _MOST_CLOCKS
    for step in run.steps:
        before = {name: values.copy() for name, values in cells.items()}
        waited = {name: [value + step.delay for value in values] for name, values in clocks.items()}
        try:
            chosen = [edges[process][index] for process, index in step.edges]
            tested = set() if shows_all else set(_tested(chosen, state))
            state.take(step)
        except (NoValue, LookupError):
            return
        changed = (
            names.value(name, index, value)
            for name, values in cells.items()
            if values != before[name]
            for index, value in enumerate(values)
            if value != before[name][index]
        )
        times = (
            names.value(name, index, value)
            for name, values in clocks.items()
            for index, value in enumerate(values)
            if shows_all or value != waited[name][index] or (name, index) in tested
        )
        yield " ".join(filter(None, changed)), " ".join(filter(None, times))


def _tested(edges: Sequence[Edge], evaluator: Evaluator) -> Iterator[tuple[str, int]]:
    """The name and index of each clock that the guards read."""
    for atom in (atom for edge in edges for atom in edge.guard):
        if isinstance(atom, ClockConstraint) and evaluator.value(atom.when):
            for clock in filter(None, (atom.clock, atom.minus)):
                yield clock.name, evaluator.value(clock.index or 0)
