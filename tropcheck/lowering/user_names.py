"""Says runs, states and errors of a lowered network in the names of the model."""

import re
from collections.abc import Sequence
from functools import cached_property

from tropcheck.formats.numbers import format_number
from tropcheck.lowering.network.automata import Automaton, owner
from tropcheck.lowering.symbols.storage import Storage
from tropcheck.lowering.symbols.values import is_basic
from tropcheck.problems.automata import Network
from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import Number

_PLACE = re.compile(r"(?:edge ([\w.]+) -> ([\w.]+)|location ([\w.]+)) of process ([\w.]*\w)")


class UserNames:
    """The model's names for the processes, locations, edges and cells of its network."""

    def __init__(self, network: Network, automata: Sequence[Automaton], storage: Storage) -> None:
        self._network, self._storage = network, storage
        self._automata = {automaton.instance.plain: automaton for automaton in automata}

    def _location(self, process: str, location: str) -> str:
        named = self._automata[process].instance.locations.items()
        return next((name for name, plain in named if plain == location), location)

    def locations(self, names: Sequence[str]) -> list[str]:
        """`Train(0).Cross` and the like, for a location of each process."""
        pairs = zip(self._automata.items(), names, strict=True)
        return [f"{it.instance.name}.{self._location(plain, name)}" for (plain, it), name in pairs]

    def edge(self, process: str, index: int) -> str:
        """`Gate: Free -> Occ (e=2, appr[2]?, line 40)` and the like."""
        automaton = self._automata[process]
        edge = automaton.edges[index]
        sync = [edge.channel.name + "?!"[edge.sends]] if edge.channel else []
        bound = (node.text for part in edge.route for node in part.select)
        select = (f"{name}={value}" for name, value in zip(bound, edge.select, strict=True))
        details = ", ".join((*select, *sync, f"line {edge.syntax.line}"))
        return (
            f"{automaton.instance.name}: {edge.syntax.source} -> {edge.syntax.target} ({details})"
        )

    @cached_property
    def _cells(self) -> dict[tuple[str, int], tuple[str, bool]]:
        """For each cell of a variable: its name, and whether it is a Boolean."""
        return {
            (cell.store.name, cell.offset().low): (cell.name, is_basic(cell, "bool"))
            for variable in self._storage.variables()
            for cell in variable.cells()
        }

    def value(self, variable: str, index: int, value: Number) -> str | None:
        """`Gate.len=2` and the like. Constants are left out."""
        if (variable, index) not in self._cells:
            return None
        name, boolean = self._cells[variable, index]
        return f"{name}={str(bool(value)).lower() if boolean else format_number(value)}"

    def clocks(self) -> dict[str, str]:
        """For the name of each clock in rows, its name in the model."""
        cells = ((it.name, index) for it in self._network.clocks for index in range(it.size))
        pairs = zip(self._network.clock_names(), cells, strict=True)
        return {name: self._cells[cell][0] if cell in self._cells else name for name, cell in pairs}

    def reworded(self, message: str) -> str:
        """A message on the network, with the template, process and locations that it means."""

        def place(match: re.Match[str]) -> str:
            *names, process = match.groups()
            if process not in self._automata:
                return match[0]
            automaton = self._automata[process]
            ends = " -> ".join(self._location(process, name) for name in names if name)
            whose = owner(automaton.instance.name, automaton.template.name)
            return f"{'location' if names[2] else 'edge'} {ends} of {whose}"

        return _PLACE.sub(place, message)

    def translated(self, error: InputError) -> InputError:
        """The same error, reworded."""
        return type(error)(self.reworded(error.cause), error.file, error.line, error.column)
