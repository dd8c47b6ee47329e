"""Runs a model's declarations, and makes the processes of its system line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, cast

from tropcheck.formats.uppaal.syntax import Document, EdgeSyntax, Node, Template, Unsupported
from tropcheck.problems.budget import Budget

from .arithmetic import INT32
from .interpreter import Interpreter
from .values import Family, Instance, Place, Scope, Type

_HOOKS = ("__ON_CONSTRUCT__", "__ON_BEGIN__")
_WIDTHS = {"int8": range(-128, 128), "uint8": range(256), "int32": INT32}
_WIDTHS |= {"int16": range(-(2**15), 2**15), "uint16": range(2**16)}


class Route(NamedTuple):
    """An edge and any branches after it, each with a scope that has the values it selects."""

    process: int
    legs: tuple[tuple[EdgeSyntax, Scope], ...]
    positions: tuple[int, ...]
    select: tuple[int, ...]


class _Definition(NamedTuple):
    """A template or an instantiation, with the names that were declared before it."""

    syntax: Template | Node
    scope: Scope

    @property
    def parameters(self) -> Sequence[Node]:
        syntax = self.syntax
        return syntax.parameters if isinstance(syntax, Template) else syntax.parts[1:]


@dataclass
class Process:
    name: str
    template: Template
    scope: Scope
    routes: dict[str, list[Route]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.locations = {location.name: location for location in self.template.locations}


class System:
    """`scope` has the names that a query sees. The interpreter is left in the initial state."""

    def __init__(self, document: Document, budget: Budget) -> None:
        self.code, self._old = Interpreter(budget), document.old
        self.processes: list[Process] = []
        self.scope = Scope(_predefined())
        for declared in document.declarations:
            if isinstance(declared, Template):
                self.scope[declared.name] = _Definition(declared, self.scope.snapshot())
            elif declared.kind == "instance":
                self.scope[declared.text] = _Definition(declared, self.scope.snapshot())
            elif declared.kind == "system":
                self.scope.update({name.text: self._start(name.text) for name in declared.parts})
            elif declared.kind != "chart":
                self._declare(declared, self.scope)

    def _declare(self, node: Node, scope: Scope) -> None:
        if node.text in _HOOKS:
            raise Unsupported(f"{node.text} is not supported")
        try:
            self.code.declare(node, scope, self.code.cells)
        except Unsupported as refusal:
            scope[node.text] = refusal

    def _start(self, name: str) -> Instance | Family:
        definition, members = cast(_Definition, self.scope.find(name)), {}
        for values, scope in self._free(definition, Scope(definition.scope), ()):
            template, scope = self._instantiate(definition, scope)
            for declaration in template.declarations:
                self._declare(declaration, scope)
            label = f"{name}({', '.join(map(str, values))})" if values else name
            process = Process(label, template, scope)
            members[values] = Instance(len(self.processes), frozenset(process.locations), scope)
            self.processes.append(process)
        return Family(name, members) if definition.parameters else members[()]

    def _free(
        self, definition: _Definition, earlier: Scope, values: tuple[int, ...]
    ) -> Iterator[tuple[tuple[int, ...], Scope]]:
        """Each choice of the free parameters. The last one changes fastest."""
        if len(values) == len(definition.parameters):
            scope = Scope(definition.scope)
            for (name, place), value in zip(earlier.items(), values, strict=True):
                # Processes may agree on a parameter, but each has a variable of its own.
                scope[name] = own = self.code.allocate(
                    cast(Place, place).type, name, self.code.cells
                )
                self.code.store(own, value)
            yield values, scope
            return
        parameter = definition.parameters[len(values)]
        type = self.code.parameter_type(parameter, earlier)
        for value in type.values:
            self.code.turn()
            chosen = earlier.snapshot()
            chosen[parameter.text] = Place([value], 0, type, parameter.text)
            yield from self._free(definition, chosen, (*values, value))

    def _instantiate(self, definition: _Definition, scope: Scope) -> tuple[Template, Scope]:
        """Passes arguments down a chain of instantiations, to the template at its end."""
        if isinstance(definition.syntax, Template):
            return definition.syntax, scope
        name, *arguments = definition.syntax.parts[0].parts
        called = cast(_Definition, definition.scope.find(name.text))
        code, inner = self.code, Scope(called.scope)
        for parameter, node in zip(called.parameters, arguments, strict=True):
            type = code.parameter_type(parameter, inner)
            if self._old and "const" not in type.prefixes and self._is_global(node, scope):
                parameter = parameter._replace(kind="reference")
            inner[parameter.text] = code.argument(parameter, type, node, scope, code.cells)
        return self._instantiate(called, inner)

    def _is_global(self, node: Node, scope: Scope) -> bool:
        """Whether it names a global variable or a part of one, which UPPAAL 3 does not copy."""
        while node.kind in ("index", "member"):
            node = node.parts[0]
        found = scope[node.text] if node.kind == "name" and node.text not in scope else None
        return isinstance(found, Place) and found.cells is self.code.cells

    def routes(self, position: int, location: str) -> list[Route]:
        """The ways in which a process could leave a location."""
        known = self.processes[position].routes
        if location not in known:
            known[location] = list(self._extend(Route(position, (), (), ()), location))
        return known[location]

    def _extend(self, route: Route, source: str) -> Iterator[Route]:
        process = self.processes[route.process]
        for position, edge in enumerate(process.template.edges):
            if edge.source != source:
                continue
            if route.legs and (edge.guard or edge.sync):
                raise Unsupported("a branch with a guard or a channel is not supported")
            for values, scope in self._selections(edge.select, process.scope):
                legs, positions = (*route.legs, (edge, scope)), (*route.positions, position)
                longer = Route(route.process, legs, positions, route.select + values)
                ends = edge.target in process.locations
                yield from [longer] if ends else self._extend(longer, edge.target)

    def _selections(
        self, select: Sequence[Node], scope: Scope
    ) -> Iterator[tuple[tuple[int, ...], Scope]]:
        if not select:
            yield (), scope
            return
        for inner in self.code.bindings(select[0], scope):
            value = cast(Place, inner[select[0].text]).cells[0]
            for values, innermost in self._selections(select[1:], inner):
                yield (value, *values), innermost


def _predefined() -> Scope:
    scope = Scope()
    for name, values in _WIDTHS.items():
        scope[f"{name}_t"] = Type("int", values)
        for end, value in (("MIN", values[0]), ("MAX", values[-1])):
            scope[f"{name.upper()}_{end}"] = value
    return scope
