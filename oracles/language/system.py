"""Runs a model's declarations, and makes the processes of its system line."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import Any

from tropcheck.formats.uppaal.syntax import Document, EdgeSyntax, Node, Template, Unsupported
from tropcheck.problems.originals import Origin

from .arithmetic import INT32
from .expressions import find
from .interpreter import Interpreter
from .values import Failure, Scope, Type

_Legs = tuple[tuple[EdgeSyntax, Scope], ...]
_WIDTHS = {"int8": range(-128, 128), "uint8": range(256), "int32": INT32}
_WIDTHS |= {"int16": range(-(2**15), 2**15), "uint16": range(2**16)}


class Route:
    """An edge and any branches after it, each with a scope that has the values it selects."""

    def __init__(self, process: "Process", legs: _Legs, origin: Origin) -> None:
        self.process, self.legs, self.origin = process, legs, origin
        self.edge, self.scope = legs[0]
        self.sign = self.edge.sync.text if self.edge.sync else ""

    def __str__(self) -> str:
        return f"the edge {self.edge.source} -> {self.legs[-1][0].target} of {self.process.name}"


class Process:
    """`routes(location)` has the ways in which it could leave a location."""

    def __init__(
        self, name: str, position: int, template: Template, scope: Scope, code: Interpreter
    ) -> None:
        self.name, self.position, self.template, self.scope = name, position, template, scope
        self.locations, self._code = {it.name: it for it in template.locations}, code
        self.routes = cache(lambda source: list(self._extend((), Origin((), ()), source)))

    def member(self, name: str) -> Any:
        if name in self.locations:
            return self._code.locations[self.position] == name
        return find(self.scope, name)

    def _extend(self, legs: _Legs, origin: Origin, source: str) -> Iterator[Route]:
        edges = [(at, edge) for at, edge in enumerate(self.template.edges) if edge.source == source]
        for at, edge in edges:
            for chosen in self._code.bindings(edge.select, self.scope):
                select = origin.select + tuple(place.cells[0] for place in chosen.values())
                longer = (*legs, (edge, self.scope | chosen)), Origin((*origin.edges, at), select)
                ends = edge.target in self.locations
                yield from [Route(self, *longer)] if ends else self._extend(*longer, edge.target)


class System:
    """`scope` has the names that a query sees. The interpreter is left in the initial state."""

    def __init__(self, document: Document, code: Interpreter) -> None:
        self.code, self._old = code, document.old
        self.processes: list[Process] = []
        self.scope: Scope = {"abs": lambda nodes, scope: abs(code.integer(nodes[0], scope))}
        for name, values in _WIDTHS.items():
            self.scope[f"{name}_t"] = Type("int", values)
            self.scope |= {f"{name.upper()}_MIN": values[0], f"{name.upper()}_MAX": values[-1]}
        for node in document.declarations:
            if isinstance(node, Template):
                self.scope[node.name] = node, node.parameters, dict(self.scope)
            elif node.kind == "instance":
                self.scope[node.text] = node.parts[0], node.parts[1:], dict(self.scope)
            elif node.kind == "system":
                self.scope |= {name.text: self._start(name.text) for name in node.parts}
            elif node.kind != "chart":
                self._declare(node, self.scope)

    def _declare(self, node: Node, scope: Scope) -> None:
        if node.text in ("__ON_CONSTRUCT__", "__ON_BEGIN__"):
            raise Unsupported(f"{node.text} is not supported")
        try:
            self.code.declare(node, scope, self.code.cells)
        except Unsupported as refusal:
            scope[node.text] = refusal

    def _start(self, name: str) -> Any:
        """What the name means in a query: a process, or a function of its free parameters."""
        definition, parameters, outer = find(self.scope, name)
        members, types = {}, {it.text: self.code.type(it.parts[0], outer) for it in parameters}
        for chosen in self.code.bindings(parameters, outer):
            values = [place.cells[0] for place in chosen.values()]
            free = {key: place._replace(type=types[key]) for key, place in chosen.items()}
            template, scope = self._instantiate(definition, outer, free)
            for declaration in template.declarations:
                self._declare(declaration, scope)
            process = Process(_label(name, values), len(self.processes), template, scope, self.code)
            members[process.name] = process
            self.processes.append(process)
        return partial(self._pick, name, members) if parameters else members[name]

    def _pick(self, name: str, members: Scope, arguments: Sequence[Node], scope: Scope) -> Any:
        label = _label(name, [self.code.integer(argument, scope) for argument in arguments])
        if label not in members:
            raise Failure(f"there is no process {label}")
        return members[label]

    def _instantiate(
        self, definition: Template | Node, outer: Scope, bound: Scope
    ) -> tuple[Template, Scope]:
        """Passes arguments down a chain of instantiations, to the template at its end."""
        code, scope = self.code, outer | bound
        if isinstance(definition, Template):
            # A parameter that was passed by value becomes a variable of the process.
            for name, place in bound.items():
                if place.cells is not code.cells:
                    scope[name] = code.copy(code.load(place), place.type, name, code.cells)
            return definition, scope
        callee, *arguments = definition.parts
        called, parameters, outer = find(outer, callee.text)
        parameters = [
            it._replace(kind="reference") if self._old and self._is_variable(node, scope) else it
            for it, node in zip(parameters, arguments, strict=True)
        ]
        return self._instantiate(called, outer, code.bind(parameters, outer, arguments, scope))

    def _is_variable(self, node: Node, scope: Scope) -> bool:
        """Whether it is a part of the state, which UPPAAL 3 passes by reference with no `&`."""
        is_reference = self.code.reference_type(node, scope) is not None
        return is_reference and self.code.evaluate(node, scope).cells is self.code.cells


def _label(name: str, values: Sequence[int]) -> str:
    return f"{name}({', '.join(map(str, values))})" if values else name
