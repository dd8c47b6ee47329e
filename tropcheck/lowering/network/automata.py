"""Lowers the locations and edges of one process.

An edge is lowered once for each choice of its select values, and for each channel that its
synchronisation may name, with a guard that says so. An edge to a branch point is joined to each
branch, so that the two are one transition.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from tropcheck.formats.uppaal.syntax import EdgeSyntax, Node, Template, within
from tropcheck.lowering.code import assignments, formulas, types
from tropcheck.lowering.code.expressions import lowering
from tropcheck.lowering.code.operands import Operands
from tropcheck.lowering.symbols import terms
from tropcheck.lowering.symbols.scopes import Instance, Scope
from tropcheck.lowering.symbols.shapes import Array, Basic
from tropcheck.lowering.symbols.storage import Storage
from tropcheck.lowering.symbols.values import Lvalue, describe, is_basic
from tropcheck.problems.automata import ClockConstraint, Expression, Guard, Location, Statement
from tropcheck.problems.errors import InputError
from tropcheck.problems.originals import Origin

_Selection = tuple[tuple[int, ...], Scope]
"""Values for the select of an edge, and the scope that binds them."""


class Channel(NamedTuple):
    """One channel, under the user's name for it."""

    name: str
    store: str
    urgent: bool
    broadcast: bool


class LoweredEdge(NamedTuple):
    """An edge that has no event yet. `route` has the template's edges that it stands for."""

    syntax: EdgeSyntax
    route: tuple[EdgeSyntax, ...]
    select: tuple[int, ...]
    guard: Guard
    statements: tuple[Statement, ...] = ()
    channel: Channel | None = None

    @property
    def sends(self) -> bool:
        """Whether its label ends in `!`."""
        return self.syntax.sync is not None and self.syntax.sync.text == "!"


class Automaton(NamedTuple):
    """A process before its channels are connected."""

    instance: Instance
    template: Template
    locations: tuple[Location, ...]
    edges: list[LoweredEdge]

    def origins(self) -> tuple[Origin, ...]:
        """Where each edge stands in the template."""
        positions = {id(edge): position for position, edge in enumerate(self.template.edges)}
        return tuple(
            Origin(tuple(positions[id(part)] for part in edge.route), edge.select)
            for edge in self.edges
        )


def owner(instance: str, template: str) -> str:
    """How an error names a process."""
    return f"template {template}" + f", process {instance}" * (instance != template)


def lower_automaton(instance: Instance, template: Template, storage: Storage) -> Automaton:
    """The process of a template, in the scope of its parameters and local declarations."""
    whose, locations = owner(instance.name, template.name), []
    edges: list[LoweredEdge] = []
    for location in template.locations:
        with within(f"location {location.name} of {whose}", location.line):
            storage.spend("locations")
            invariant = _guard(location.invariant, instance.scope, storage)
        marks = location.urgent, location.committed, location.line
        initial = location.name == template.initial
        locations.append(
            Location(instance.locations[location.name], initial, invariant, (), *marks)
        )
    for edge in template.edges:
        if edge.source in template.branch_points:
            continue
        with within(f"edge {edge.source} -> {edge.target} of {whose}", edge.line):
            edges += _edges(edge, template, instance.scope, storage)
    return Automaton(instance, template, tuple(locations), edges)


def _guard(nodes: Sequence[Node], scope: Scope, storage: Storage) -> Guard:
    atoms: list[Expression | ClockConstraint] = []
    for node in nodes:
        lower = lowering(storage)
        condition = formulas.predicate(lower.condition(node, scope))
        if lower.emit.out:
            raise node.error("a guard or an invariant must be free of side effects; '==' compares")
        atoms += formulas.guard_atoms(condition, node)
    return tuple(atoms)


def _selections(edge: EdgeSyntax, outer: Scope, storage: Storage) -> Iterator[_Selection]:
    domains = [types.domain(lowering(storage), node.parts[0], outer) for node in edge.select]
    place = edge.select[0] if edge.select else Node("name", edge.line)
    for values in storage.growth.unrolled(domains, "edges", place, "the choices of this select"):
        scope = Scope(outer)
        for node, value in zip(edge.select, values, strict=True):
            scope.declare(node, terms.number(value))
        yield tuple(values), scope


def _edges(
    edge: EdgeSyntax, template: Template, outer: Scope, storage: Storage
) -> Iterator[LoweredEdge]:
    for select, scope in _selections(edge, outer, storage):
        guard = _guard(edge.guard, scope, storage)
        if guard[:1] == (0,):
            continue
        update = lowering(storage)
        lowered = LoweredEdge(edge, (edge,), select, guard, _update(edge, scope, update))
        for whole in _branched(lowered, template, outer, update):
            if edge.sync is None:
                yield whole
            else:
                node = edge.sync.parts[0]
                yield from _synchronising(whole, _channel(node, scope, storage), node, storage)


def _update(edge: EdgeSyntax, scope: Scope, lower: Operands) -> tuple[Statement, ...]:
    with lower.emit.aside() as statements:
        for node in edge.update:
            assignments.effect(lower, node, scope)
    return tuple(statements)


def _branched(
    edge: LoweredEdge,
    template: Template,
    outer: Scope,
    update: Operands,
    passed: Sequence[str] = (),
) -> Iterator[LoweredEdge]:
    """The edge, continued along each way from a branch point to a location."""
    point = edge.syntax.target
    if point not in template.branch_points:
        yield edge
        return
    branches = [branch for branch in template.edges if branch.source == point]
    if point in passed or not branches:
        flaw = "is on a cycle" if branches else "has no branch"
        raise InputError(f"the branch point {point} {flaw}")
    for branch in branches:
        if branch.guard or branch.sync:
            cause = "an edge from a branch point can have neither a guard nor a synchronisation"
            raise InputError(cause, line=branch.line)
        syntax = replace(edge.syntax, target=branch.target)
        for select, scope in _selections(branch, outer, update.emit.storage):
            statements = edge.statements + _update(branch, scope, update)
            route = (*edge.route, branch)
            longer = LoweredEdge(syntax, route, edge.select + select, edge.guard, statements)
            yield from _branched(longer, template, outer, update, (*passed, point))


def _channel(node: Node, scope: Scope, storage: Storage) -> Lvalue:
    lower = lowering(storage)
    place = lower.value(node, scope)
    if lower.emit.out:
        raise node.error("a synchronisation must be free of side effects")
    if not (isinstance(place, Lvalue) and is_basic(place, "chan")):
        raise node.error(f"{describe(place)} stands where a channel belongs")
    return place


def _synchronising(
    edge: LoweredEdge, place: Lvalue, node: Node, storage: Storage
) -> Iterator[LoweredEdge]:
    if place.choice:
        test, then, otherwise = place.choice
        for chosen, holds in ((then, test), (otherwise, terms.negation(test))):
            guard = (*edge.guard, holds.expression)
            yield from _synchronising(edge._replace(guard=guard), chosen, node, storage)
        return
    assert isinstance(place.type, Basic)
    if place.type.urgent and any(isinstance(atom, ClockConstraint) for atom in edge.guard):
        raise node.error(f"an edge on the urgent channel {place.name} cannot have a clock guard")
    indices = [index for index, _ in place.indices]
    risky = [index for index in indices if terms.may_fail(index.expression)]
    if risky:  # A bad index is an error even with no partner. This edge meets it, and never fires.
        never = terms.binary("<", terms.total(risky), terms.number(0))
        yield edge._replace(guard=(*edge.guard, never.expression), statements=())
    spans = [range(index.low, index.high + 1) for index in indices]
    storage.spend("edges", -1)  # The edge itself was counted.
    for values in storage.growth.unrolled(spans, "edges", node, "the channels of this index"):
        tests = tuple(
            terms.binary("==", index, terms.number(value)).expression
            for index, value in zip(indices, values, strict=True)
            if index.constant is None
        )
        name = _cell_name(storage.owners[place.store.name], place, values)
        channel = Channel(name, place.store.name, place.type.urgent, place.type.broadcast)
        # The guard may be what keeps an index in its range.
        yield edge._replace(
            guard=edge.guard + tests if risky else tests + edge.guard, channel=channel
        )


def _cell_name(variable: Lvalue, like: Lvalue, indices: Sequence[int]) -> str:
    positions, fields = iter(indices), iter(like.path)
    while not isinstance(variable.type, Basic):
        if isinstance(variable.type, Array):
            variable = variable.element(terms.number(variable.type.first + next(positions)))
        else:
            variable = variable.field(next(fields))
    return variable.name
