"""Runs declarations, statements and calls."""

from collections.abc import Sequence

from tropcheck.formats.uppaal.syntax import Node

from .expressions import Evaluator
from .values import Failure, Function, Place, Scope, Type, require


class Interpreter(Evaluator):
    def declare(self, node: Node, scope: Scope, cells: list[int]) -> None:
        """Adds a name to the scope. A variable takes new `cells`, and a constant has its own."""
        if node.kind == "function":
            scope[node.text] = Function(node, scope.snapshot())
        elif node.kind == "typedef":
            scope[node.text] = self.type(node.parts[0], scope)
        else:
            place = self.allocate(self.type(node.parts[0], scope), node.text, cells)
            if node.parts[1:] and "hybrid" not in place.type.prefixes:
                self._initialise(place, node.parts[1], scope)
            scope[node.text] = place

    def allocate(self, type: Type, name: str, cells: list[int]) -> Place:
        cells = [] if "const" in type.prefixes else cells
        place = Place(cells, len(cells), type, name)
        for leaf in self.budget.paced(type.leaves):
            first = require(
                0 if 0 in leaf.values else leaf.values.start, leaf.values, "value", name
            )
            cells.append(self.clocks.create() if leaf.kind == "clock" else first)
        return place

    def _initialise(self, place: Place, node: Node, scope: Scope) -> None:
        if node.kind != "list":
            self.store(place, self.value(node, scope))
        elif place.type.kind == "array":
            if len(node.parts) != len(place.type.values):
                raise Failure(f"{place.name} has the wrong number of initial values")
            for index, item in zip(place.type.values, node.parts, strict=True):
                self._initialise(place.element(index), item, scope)
        else:
            fields, position = place.type.fields, -1
            for item in node.parts:
                named = item.kind == "field"
                position = fields.index(item.text) if named else position + 1
                value = item.parts[0] if named else item
                self._initialise(place.member(fields[position]), value, scope)

    def parameter_type(self, parameter: Node, earlier: Scope) -> Type:
        """An earlier parameter counts only where no outer constant or type has its name."""
        visible = Scope(earlier.outer)
        for name, meaning in earlier.items():
            outer = visible[name]
            if outer is None or (isinstance(outer, Place) and outer.cells is self.cells):
                visible[name] = meaning
        return self.type(parameter.parts[0], visible)

    def argument(
        self, parameter: Node, type: Type, node: Node, scope: Scope, cells: list[int]
    ) -> Place:
        """What a parameter stands for: the argument itself, or a copy of it in new `cells`."""
        by_reference = parameter.kind == "reference"
        if any(leaf.kind in ("clock", "chan") for leaf in type.leaves[:1]):
            return self.place(node, scope)
        if by_reference and "const" not in type.prefixes:
            return self.place(node, scope)
        if by_reference and _fits(self.reference_type(node, scope), type):
            return self.place(node, scope)
        value, copy = self.value(node, scope), self.allocate(type, parameter.text, cells)
        self.store(copy, value)
        return copy

    def reference_type(self, node: Node, scope: Scope) -> Type | None:
        """The type of an expression that is a reference, found without evaluating it."""
        if node.kind == "name":
            meaning = scope[node.text]
            return meaning.type if isinstance(meaning, Place) else None
        if node.kind == "conditional":
            first, second = (self.reference_type(arm, scope) for arm in node.parts[1:])
            return first if first == second else None
        if node.kind not in ("index", "member", "assign", "increment"):
            return None
        whole = self.reference_type(node.parts[0], scope)
        if whole is None or node.kind in ("assign", "increment"):
            return whole
        return whole.parts[whole.fields.index(node.text) if node.kind == "member" else 0]

    def call(self, function: Function, arguments: Sequence[Node], scope: Scope) -> object:
        self.turn()
        name, (result, body, *parameters) = function.node.text, function.node.parts
        inner = Scope(function.scope)
        for parameter, node in zip(parameters, arguments, strict=True):
            type = self.parameter_type(parameter, inner)
            inner[parameter.text] = self.argument(parameter, type, node, scope, [])
        returned, type = self._execute(body, inner), self.type(result, function.scope)
        if type.kind == "void":
            return 0
        if returned is None:
            raise Failure(f"{name} ends without a return")
        place = self.allocate(type, f"the result of {name}", [])
        self.store(place, returned)
        return self.load(place)

    def _execute(self, node: Node, scope: Scope) -> object:
        """The value of a `return` that was met, or else None."""
        kind, line, parts, _ = node
        match kind:
            case "variable" | "typedef":
                self.declare(node, scope, [])
            case "block":
                inner = Scope(scope)
                for statement in parts:
                    if (returned := self._execute(statement, inner)) is not None:
                        return returned
            case "if":
                for condition, statement in zip(parts[::2], parts[1::2], strict=False):
                    if self.integer(condition, scope):
                        return self._execute(statement, scope)
                return self._execute(parts[-1], scope) if len(parts) % 2 else None
            case "while" | "do":
                return self._loop(parts[0], parts[1:], scope, tests_first=kind == "while")
            case "for":
                (start, condition, step, body), inner = parts, Scope(scope)
                for statement in start.parts:
                    self._execute(statement, inner)
                return self._loop(condition, (body, step), inner, tests_first=True)
            case "each":
                for inner in self.bindings(node, scope):
                    if (returned := self._execute(parts[1], inner)) is not None:
                        return returned
            case "return":
                return self.value(parts[0], scope) if parts else 0
            case "assert":
                if not self.integer(parts[0], scope):
                    raise Failure(f"the assertion of line {line} fails")
            case _:
                self.evaluate(node, scope)
        return None

    def _loop(self, test: Node, body: Sequence[Node], scope: Scope, tests_first: bool) -> object:
        goes_on = not tests_first or self.integer(test, scope)
        while goes_on:
            self.turn()
            for statement in body:
                if (returned := self._execute(statement, scope)) is not None:
                    return returned
            goes_on = self.integer(test, scope)
        return None


def _fits(argument: Type | None, parameter: Type) -> bool:
    """Whether a constant reference can see the argument with no conversion and no check."""
    return argument is not None and all(
        ours.kind == theirs.kind
        and ours.values.start <= theirs.values.start
        and theirs.values.stop <= ours.values.stop
        for ours, theirs in zip(parameter.leaves, argument.leaves, strict=True)
    )
