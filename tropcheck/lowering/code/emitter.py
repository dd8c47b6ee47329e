"""Collects the statements that lowering an expression gives rise to.

UPPAAL's expressions have side effects, and a network's have none. So an expression is lowered to
statements, and a value that is right directly after them. To outlast later statements, a value
must be *saved* in locals.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar, assert_never, cast

from tropcheck.formats.networks.evaluation import Evaluator, NoValue, RunTimeError
from tropcheck.formats.networks.rules import MAX_CELLS
from tropcheck.formats.uppaal.syntax import Node
from tropcheck.lowering.symbols import terms
from tropcheck.lowering.symbols.shapes import Basic, Type, leaves
from tropcheck.lowering.symbols.storage import Storage, plain
from tropcheck.lowering.symbols.terms import IntTerm, Invalid
from tropcheck.lowering.symbols.values import Choice, FlatArray, Lvalue, Value, describe, is_basic
from tropcheck.problems.automata import Assign, Block, If, Local, Reset, Statement, Variable, While
from tropcheck.problems.errors import InputError

_Value = TypeVar("_Value", bound=Value)
_FOLDING_STEPS = 2_000
_CONSTANT_STEPS = 2_000_000


def has_effects(statements: Iterable[Statement], own: set[str] | None = None) -> bool:
    """Whether the statements assign anything but the locals that they declare."""
    own = set() if own is None else own
    for statement in statements:
        match statement:
            case Local(name):
                own.add(name)
            case Reset():
                return True
            case Assign(target) if target.name not in own:
                return True
            case If(_, then, otherwise) if has_effects((*then, *otherwise), own):
                return True
            case While(_, body) if has_effects(body, own):
                return True
            case Assign() | If() | While():
                pass
            case _:
                assert_never(statement)
    return False


class Emitter:
    """In a query, the network is finished, and nothing can be added to it."""

    def __init__(self, storage: Storage, *, in_query: bool = False) -> None:
        self.storage, self.in_query = storage, in_query
        self.out: list[Statement] = []
        self.calls: list[Node] = []
        """The functions being inlined, outermost first."""
        self._locals = 0

    @contextmanager
    def aside(self) -> Iterator[list[Statement]]:
        """Statements go to a list of their own meanwhile."""
        before, self.out = self.out, []
        try:
            yield self.out
        finally:
            self.out = before

    def _local_name(self, name: str) -> str:
        self._locals += 1
        return f"${plain(name)}.{self._locals}"

    def temporary(self, value: IntTerm, name: str = "value") -> Variable:
        """A new local that starts at the value."""
        variable = Variable(self._local_name(name))
        self.out.append(Local(variable.name, value.expression))
        return variable

    def local(self, name: str, type_: Type, value: IntTerm | None = None) -> Lvalue:
        """A new local variable. One of a basic type may be given its first value."""
        stores = {}
        for path, basic, count in leaves(type_):
            if not basic.integral:
                raise InputError(f"{name} must be declared outside functions, or be a reference")
            if count > MAX_CELLS:
                raise InputError(f"{name} has more than {MAX_CELLS:,} cells")
            stores[path] = FlatArray(self._local_name(".".join((name, *path))), [])
            first = basic.default if value is None else value.expression
            size = None if isinstance(type_, Basic) else count
            self.out.append(Local(stores[path].name, first, size))
        # A field that is no array is still a local array, of one cell.
        indices = () if isinstance(type_, Basic) else ((terms.number(0), 1),)
        return Lvalue(name, type_, stores, indices=indices)

    def saved(self, value: _Value) -> _Value:
        """A term that keeps its present value, or a place that keeps its present indices."""
        if isinstance(value, IntTerm) and value.constant is None:
            return cast(_Value, value._replace(expression=self.temporary(value)))
        if isinstance(value, Lvalue) and value.choice:
            return cast(_Value, self.settled(value.choice, [], []))
        if isinstance(value, Lvalue):
            indices = tuple((self.saved(index), size) for index, size in value.indices)
            return cast(_Value, value._replace(indices=indices))
        return value

    def settled(self, choice: Choice, first: list[Statement], second: list[Statement]) -> Lvalue:
        """Makes the choice now: runs the statements of the chosen arm, and saves its indices."""
        test, places, branches = self.saved(choice.test), [], []
        for place, statements in ((choice.then, first), (choice.otherwise, second)):
            with self.aside() as saving:
                places.append(self.saved(place))
            branches.append((*statements, *map(self._hoisted, saving)))
        if any(branches):
            self.out.append(If(test.expression, *branches))
        return Choice(test, *places).place()

    def _hoisted(self, statement: Statement) -> Statement:
        """A local ends with the branch that declares it, so it is declared here instead."""
        if not isinstance(statement, Local):
            return statement
        self.out.append(Local(statement.name))
        return Assign(Variable(statement.name), statement.value)

    def at_chosen(self, place: Lvalue, emit: Callable[[Lvalue], None]) -> None:
        """Emits statements for the place, or for whichever one its choice falls on."""
        if not place.choice:
            return emit(place)
        with self.aside() as first:
            self.at_chosen(place.choice.then, emit)
        with self.aside() as second:
            self.at_chosen(place.choice.otherwise, emit)
        return self.out.append(If(place.choice.test.expression, tuple(first), tuple(second)))

    def repeatable(self, term: IntTerm) -> IntTerm:
        """The term in a form that is cheap to write twice."""
        simple = isinstance(term.expression, Variable) and term.expression.index is None
        return term if simple else self.saved(term)

    def enclosed(self, term: IntTerm, statements: list[Statement]) -> IntTerm:
        """One term for the statements and the term, if they have no effects. Else emits them."""
        if not statements or has_effects(statements):
            self.out += statements
            return term
        block = Block(tuple(statements), term.expression)
        with suppress(NoValue):
            return terms.number(self._evaluate(block, self.storage.tables, _FOLDING_STEPS))
        return term._replace(expression=block)

    def _evaluate(self, block: Block, cells: dict[str, list[int]], steps: int) -> int:
        evaluator = Evaluator(cells, steps)
        try:
            return evaluator.value(block)
        finally:
            self.storage.spend("operations", (steps - evaluator.steps) // 10)

    def computed(self, term: IntTerm, node: Node, what: str, *, initially: bool = False) -> int:
        """The value after the statements so far: a constant, or its value in the initial state."""
        if term.constant is not None and not self.out:
            return term.constant
        if has_effects(self.out):
            raise node.error(f"{what} must be free of side effects")
        cells = self.storage.initial if initially else self.storage.tables
        block = Block(tuple(self.out), term.expression)
        try:
            return self._evaluate(block, cells, _CONSTANT_STEPS)
        except RunTimeError as reason:
            cause = f"{what} cannot be computed: {reason}"
            raise Invalid(cause, line=node.line, term=block) from None
        except NoValue as reason:
            raise node.error(f"{what} cannot be computed: {reason}") from None

    def read(self, value: Value, node: Node) -> IntTerm:
        """The value as an integer."""
        if isinstance(value, IntTerm):
            return value
        if not is_basic(value, "int", "bool"):
            raise node.error(f"{describe(value)} stands where an integer belongs")
        assert isinstance(value, Lvalue) and isinstance(value.type, Basic)
        if value.choice:
            test, then, otherwise = value.choice
            return terms.conditional(test, self.read(then, node), self.read(otherwise, node))
        if not value.store.constant:
            return IntTerm(value.variable(), value.type.low, value.type.high)
        offset, values = value.offset(), value.store.values
        if offset.constant is not None:
            return terms.number(values[offset.constant])
        possible = values[offset.low : offset.high + 1]
        self.storage.spend("operations", len(possible) if self.in_query else len(values) // 100)
        if self.in_query:
            return terms.chosen(self.saved(offset), list(map(terms.number, possible)), offset.low)
        table = Variable(self.storage.table(value.store), offset.expression)
        return IntTerm(table, min(possible), max(possible))

    def fitted(self, term: IntTerm, type_: Type, what: str) -> IntTerm:
        """The term as a value of an integral type."""
        assert isinstance(type_, Basic)
        if type_.kind == "bool":
            return terms.truth(term)
        return self.checked(term, type_.low, type_.high, what)

    def checked(self, term: IntTerm, low: int, high: int, what: str) -> IntTerm:
        """The term, or a run-time error that names the function it stands in."""
        inside = f" in {self.calls[-1].text}()" if self.calls else ""
        return terms.checked(term, low, high, what + inside)

    def write(self, place: Lvalue, term: IntTerm) -> None:
        """Assigns to a place of an integral type."""
        if place.choice:
            return self.at_chosen(place, lambda chosen: self.write(chosen, term))
        value = self.fitted(term, place.type, f"the value assigned to {place.name}")
        return self.out.append(Assign(place.variable(), value.expression))

    def cells(self, place: Lvalue) -> Iterator[Lvalue]:
        """The cells of an array or a struct, at the indices that it has now."""
        self.storage.spend("operations", sum(count for _, _, count in leaves(place.type)))
        return self.saved(place).cells()
