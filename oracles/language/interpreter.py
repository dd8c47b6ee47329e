"""Runs declarations, statements and calls."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from tropcheck.formats.uppaal.syntax import Node, Unsupported

from .arithmetic import INT32
from .expressions import Evaluator
from .values import Failure, Place, Scope, Type, require


class Interpreter(Evaluator):
    def declare(self, node: Node, scope: Scope, cells: list[int]) -> None:
        """Adds a name to the scope. A variable takes new `cells`, and a constant has its own."""
        if node.kind == "function":
            scope[node.text] = partial(self._call, node, dict(scope))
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
            for index, item in zip(place.type.values, node.parts, strict=True):
                self._initialise(place.element(index), item, scope)
        else:
            fields, position = place.type.fields, -1
            for item in node.parts:
                named = item.kind == "field"
                position = fields.index(item.text) if named else position + 1
                value = item.parts[0] if named else item
                self._initialise(place.member(fields[position]), value, scope)

    def bind(
        self, parameters: Sequence[Node], outer: Scope, arguments: Sequence[Node], scope: Scope
    ) -> Scope:
        """What each parameter stands for: its argument itself, or a copy in cells of its own."""
        bound: Scope = {}
        for parameter, node in zip(parameters, arguments, strict=True):
            type, name = self.type(parameter.parts[0], outer), parameter.text
            if self._is_shared(parameter, type, node, scope):
                bound[name] = self.evaluate(node, scope)
            else:
                bound[name] = self.copy(self.value(node, scope), type, name, [])
            # Later types see this parameter only if no outer constant or type has its name.
            if name not in outer or getattr(outer[name], "cells", None) is self.cells:
                outer = outer | {name: bound[name]}
        return bound

    def copy(self, value: Any, type: Type, name: str, cells: list[int]) -> Place:
        place = self.allocate(type, name, cells)
        self.store(place, value)
        return place

    def _is_shared(self, parameter: Node, type: Type, node: Node, scope: Scope) -> bool:
        if "const" not in type.prefixes or parameter.kind != "reference":
            is_resource = any(leaf.kind in ("clock", "chan") for leaf in type.leaves[:1])
            return is_resource or parameter.kind == "reference"
        given = self.reference_type(node, scope)
        if given is None or "const" in given.prefixes:
            return False
        # UPPAAL refuses such a variable, so nothing says whether it is converted or shared.
        for ours, theirs in zip(type.leaves, given.leaves, strict=True):
            if ours != theirs and (ours.values, theirs.kind) != (INT32, "int"):
                raise Unsupported(f"the reference {parameter.text} gets a variable of another type")
        return True

    def reference_type(self, node: Node, scope: Scope) -> Type | None:
        """The type of an expression that is a reference, found without evaluating it."""
        if node.kind == "name":
            meaning = scope.get(node.text)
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

    def _call(self, function: Node, outer: Scope, arguments: Sequence[Node], scope: Scope) -> Any:
        self.turn()
        result, body, *parameters = function.parts
        returned = self._execute([body], outer | self.bind(parameters, outer, arguments, scope))
        type, name = self.type(result, outer), function.text
        if type.kind == "void":
            return 0
        if returned is None:
            raise Failure(f"{name} ends without a return")
        return self.load(self.copy(returned, type, f"the result of {name}", []))

    def _execute(self, statements: Iterable[Node], scope: Scope) -> Any:
        """The value of a `return` that was met, or else None."""
        for statement in statements:
            if (returned := self._statement(statement, scope)) is not None:
                return returned
        return None

    def _statement(self, node: Node, scope: Scope) -> Any:
        kind, line, parts, _ = node
        match kind:
            case "variable" | "typedef":
                self.declare(node, scope, [])
            case "block":
                return self._execute(parts, dict(scope))
            case "if":
                for condition, statement in zip(parts[::2], parts[1::2], strict=False):
                    if self.integer(condition, scope):
                        return self._statement(statement, scope)
                return self._statement(parts[-1], scope) if len(parts) % 2 else None
            case "while" | "do":
                first = parts[1:] if kind == "do" else ()
                return self._execute(self._loop(first, parts[0], parts[1:], scope), scope)
            case "for":
                (start, condition, step, body), inner = parts, dict(scope)
                return self._execute(self._loop(start.parts, condition, (body, step), inner), inner)
            case "each":
                for binding in self.bindings([node], scope):
                    if (returned := self._statement(parts[1], scope | binding)) is not None:
                        return returned
            case "return":
                return self.value(parts[0], scope) if parts else 0
            case "assert":
                if not self.integer(parts[0], scope):
                    raise Failure(f"the assertion of line {line} fails")
            case _:
                self.evaluate(node, scope)
        return None

    def _loop(
        self, first: Sequence[Node], condition: Node, repeated: Sequence[Node], scope: Scope
    ) -> Iterator[Node]:
        """The statements of a loop. Each must be run before the next is asked for."""
        yield from first
        while self.integer(condition, scope):
            self.turn()
            yield from repeated
