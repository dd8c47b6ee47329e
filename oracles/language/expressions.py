"""Evaluates expressions from left to right, and the types that they mention. Checks no types."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from tropcheck.formats.uppaal.syntax import Node, Unsupported, refusal
from tropcheck.problems.budget import Budget
from tropcheck.problems.errors import LimitReached

from .arithmetic import INT32, OPERATORS
from .clocks import Clocks, Term
from .values import Place, Scope, Type, require

MAX_TURNS = 1_000_000
_PLAIN = {"int": Type("int", range(-(2**15), 2**15)), "bool": Type("bool", range(2))}
_PLAIN |= {word: Type(word) for word in ("clock", "chan", "void")}
_CONST_INT = Type("int", INT32, prefixes=("const",))


def find(scope: Scope, name: str) -> Any:
    """A declaration that is not supported is refused only here, where it is used."""
    meaning = scope.get(name)
    if meaning is None or isinstance(meaning, Unsupported):
        raise meaning or Unsupported(f"the name {name} is not supported")
    return meaning


class Evaluator:
    """`cells` and `locations` are the current state. `turns` counts those of one evaluation."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self.clocks, self.turns = budget, Clocks(), 0
        self.cells: list[int] = []
        self.locations: Sequence[str] = ()

    def turn(self) -> None:
        """Counts a call, or a turn of a loop or a quantifier."""
        self.turns += 1
        self.budget.check()
        if self.turns > MAX_TURNS:
            raise LimitReached(f"one evaluation takes more than {MAX_TURNS:,} turns")

    def integer(self, node: Node, scope: Scope) -> int:
        value = self.value(node, scope)
        if not isinstance(value, int):
            raise Unsupported("only an integer is supported here", line=node.line)
        return int(value)

    def value(self, node: Node, scope: Scope) -> Any:
        """An integer, a `Term`, the place of an array or a struct, or what a name stands for."""
        found = self.evaluate(node, scope)
        return self.load(found) if isinstance(found, Place) else found

    def evaluate(self, node: Node, scope: Scope) -> Any:
        """Like `value`, but a reference stays a `Place`."""
        kind, line, parts, text = node
        match kind:
            case "name" | "deadlock":
                return scope[text]() if kind == "deadlock" else find(scope, text)
            case "number":
                return int(text)
            case "binary":
                return self._binary(node, scope)
            case "index":
                return self.evaluate(parts[0], scope).element(self.integer(parts[1], scope))
            case "assign" | "increment" | "postfix":
                return self._assign(node, scope)
            case "&&":
                return all(self.integer(part, scope) for part in parts)
            case "||":
                return any(self.integer(part, scope) for part in parts)
            case "+":
                return sum(self.value(part, scope) for part in parts)
            case "negative":
                return -self.value(parts[0], scope)
            case "not":
                return not self.integer(parts[0], scope)
            case "imply":
                return not self.integer(parts[0], scope) or bool(self.integer(parts[1], scope))
            case "xor":
                return bool(self.integer(parts[0], scope)) != bool(self.integer(parts[1], scope))
            case "boolean":
                return text == "true"
            case "member":
                return self.evaluate(parts[0], scope).member(text)
            case "call":
                return self.evaluate(parts[0], scope)(parts[1:], scope)
            case "conditional":
                return self.evaluate(parts[1 if self.integer(parts[0], scope) else 2], scope)
            case "comma":
                return [self.evaluate(part, scope) for part in parts][-1]
            case "forall" | "exists" | "sum":
                values = (self.integer(parts[1], scope | it) for it in self.bindings([node], scope))
                return sum(values) if kind == "sum" else (all if kind == "forall" else any)(values)
        raise refusal(text if kind == "refused" else f"expressions of the kind {kind}", line)

    def load(self, place: Place) -> Any:
        if place.type.kind in ("int", "bool"):
            return place.cells[place.start]
        if "hybrid" in place.type.prefixes:
            raise Unsupported(f"reading the hybrid clock {place.name} is not supported")
        return self.clocks.read(place.cells[place.start]) if place.type.kind == "clock" else place

    def store(self, place: Place, value: Any) -> None:
        cells, start, type, name = place
        if isinstance(value, Place):
            for leaf, item in zip(place.leaves(), self._contents(value), strict=True):
                self.store(leaf, item)
        elif type.kind == "clock":
            self.clocks.write(cells[start], Term(0) + value, name)
        else:
            number = int(value) != 0 if type.kind == "bool" else value
            cells[start] = require(int(number), type.values, "value", name)

    def _contents(self, place: Place) -> list[Any]:
        return [self.load(leaf) for leaf in place.leaves()]

    def _assign(self, node: Node, scope: Scope) -> Any:
        place = self.evaluate(node.parts[0], scope)
        if "hybrid" in place.type.prefixes:
            return place
        if not node.text:
            self.store(place, self.value(node.parts[1], scope))
            return place
        # As in C++, `i += f()` reads i after the call.
        operand = self.integer(node.parts[1], scope) if node.kind == "assign" else 1
        before = self.load(place)
        self.store(place, OPERATORS[node.text](before, operand))
        return before if node.kind == "postfix" else place

    def _binary(self, node: Node, scope: Scope) -> Any:
        first, second = node.parts
        if "rate" in (first.kind, second.kind):
            rate, speed = node.parts if first.kind == "rate" else (second, first)
            hybrid = "hybrid" in self.evaluate(rate.parts[0], scope).type.prefixes
            if node.text == "==" and (hybrid or self.integer(speed, scope) == 1):
                return True
            raise refusal("stopwatches and clock rates", node.line)
        left = self.value(first, scope)
        if isinstance(left, Place):
            equal = self._contents(left) == self._contents(self.evaluate(second, scope))
            return equal == (node.text == "==")
        right = self.value(second, scope)
        if isinstance(left, int) and isinstance(right, int):
            return OPERATORS[node.text](left, right)
        return self.clocks.compare(node.text, left + -right)

    def bindings(self, nodes: Sequence[Node], scope: Scope) -> Iterator[dict[str, Place]]:
        """Each choice of values for some `name : type`. The last one changes fastest."""
        types = {node.text: self.type(node.parts[0], scope).with_prefix("const") for node in nodes}
        # A range is cut where `turn` ends the evaluation anyway, since `product` stores it.
        for values in product(*(type.values[: MAX_TURNS + 1] for type in types.values())):
            self.turn()
            chosen = zip(types.items(), values, strict=True)
            yield {name: Place([value], 0, type, name) for (name, type), value in chosen}

    def type(self, node: Node, scope: Scope) -> Type:
        kind, _, parts, text = node
        if kind == "prefix":
            # A constant that is declared with no range may take all 32 bits.
            if text == "const" and parts[0].text == "int" and not parts[0].parts:
                return _CONST_INT
            return self.type(parts[0], scope).with_prefix(text)
        if kind == "array":
            element, size = self.type(parts[0], scope), parts[1]
            found = (self.type if size.kind in ("type", "prefix") else self.value)(size, scope)
            if isinstance(found, int):
                found = Type("int", range(require(found, range(1, 2**31), "size", "an array")))
            return Type("array", found.values, (element,), prefixes=element.prefixes)
        if text == "struct":
            types = tuple(self.type(part.parts[0], scope) for part in parts)
            return Type("struct", parts=types, fields=tuple(part.text for part in parts))
        if text == "scalar":
            return Type("int", range(self.integer(parts[0], scope)))
        if parts:
            low, high = (self.integer(part, scope) for part in parts)
            return Type("int", range(low, high + 1))
        return _PLAIN.get(text) or find(scope, text)
