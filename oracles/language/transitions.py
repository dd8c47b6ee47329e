"""The delays and transitions of a system, and what a query says of its states."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple, TypeVar, cast

from tropcheck.formats.uppaal.syntax import LocationSyntax, Node, QuerySyntax, Unsupported

from .system import Route, System
from .values import Failure, Place, Scope
from .zones import Point, Updates, Zone

_Result = TypeVar("_Result")


class State(NamedTuple):
    locations: tuple[str, ...]
    cells: tuple[int, ...]


class Arrival(NamedTuple):
    state: State
    updates: Updates


class _Offer(NamedTuple):
    """A route whose guard holds somewhere in a zone, or even `everywhere`."""

    route: Route
    channel: Place | None
    everywhere: bool


class Transitions:
    def __init__(self, system: System, query: QuerySyntax) -> None:
        self.system, self.code, self.query = system, system.code, query
        self._asks_deadlock = any(node.kind == "deadlock" for node in query.predicate.walk())
        locations = tuple(process.template.initial or "" for process in system.processes)
        self.initial = State(locations, tuple(self.code.cells))
        self.origin = Point([0] * len(self.code.clocks.ceilings)).updated(self.code.clocks.updates)

    def cases(
        self, state: State, zone: Zone, evaluate: Callable[[], _Result]
    ) -> list[tuple[Zone, _Result | Failure]]:
        """Cuts the zone into parts on which the evaluation goes one way, each with its result."""
        code, clocks = self.code, self.code.clocks
        found: list[tuple[Zone, _Result | Failure]] = []
        clocks.untried = [zone]
        while clocks.untried:
            code.budget.check()
            code.locations, code.cells[:], code.turns = state.locations, state.cells, 0
            clocks.zone, clocks.updates = clocks.untried.pop(), {}
            try:
                result: _Result | Failure = evaluate()
            except Failure as failure:
                result = failure
            found.append((clocks.zone, result))
        return found

    def describe(self, route: Route) -> str:
        source, target = route.legs[0][0].source, route.legs[-1][0].target
        return f"the edge {source} -> {target} of {self.system.processes[route.process].name}"

    def _locations(self, names: Sequence[str]) -> list[LocationSyntax]:
        return [it.locations[name] for it, name in zip(self.system.processes, names, strict=True)]

    def _all_hold(self, conditions: Sequence[Node], scope: Scope) -> bool:
        return all(self.code.integer(condition, scope) for condition in conditions)

    def broken_invariant(self) -> str | None:
        for process, name in zip(self.system.processes, self.code.locations, strict=True):
            if not self._all_hold(process.locations[name].invariant, process.scope):
                return f"the invariant of {process.name}.{name} fails"
        return None

    def _enabled(self, route: Route) -> Place | bool:
        """If the guard holds, the route's channel or else True."""
        edge, scope = route.legs[0]
        if not self._all_hold(edge.guard, scope):
            return False
        return self.code.place(edge.sync.parts[0], scope) if edge.sync else True

    def take(self, routes: Sequence[Route]) -> Arrival | str:
        """Takes these routes, of different processes, together. A string says what forbids it."""
        routes = sorted(routes, key=lambda route: (_sign(route) == "?", route.process))
        channels = []
        for route in routes:
            channels.append(self._enabled(route))
            if not channels[-1]:
                return f"the guard of {self.describe(route)} fails"
        if flaw := self._mismatch(routes, channels):
            return flaw
        committed = [location.committed for location in self._locations(self.code.locations)]
        if any(committed) and not any(committed[route.process] for route in routes):
            return f"{self.system.processes[committed.index(True)].name} is committed"
        locations = list(self.code.locations)
        for route in routes:
            for edge, scope in route.legs:
                for update in edge.update:
                    self.code.evaluate(update, scope)
                locations[route.process] = edge.target
        self.code.locations = locations
        state = State(tuple(locations), tuple(self.code.cells))
        return self.broken_invariant() or Arrival(state, self.code.clocks.updates)

    def _mismatch(self, routes: Sequence[Route], channels: Sequence[Place | bool]) -> str | None:
        signs, channel = [_sign(route) for route in routes], channels[0]
        if signs == [""]:
            return None
        if signs != ["!"] + ["?"] * len(routes[1:]) or not isinstance(channel, Place):
            return "the edges are not one sender and its receivers"
        if any(cast(Place, other).start != channel.start for other in channels):
            return f"a receiver is not on the sender's channel in {channel.name}"
        if "broadcast" not in channel.type.prefixes:
            return None if len(routes) == 2 else f"{channel.name} needs just one receiver"
        present = {route.process for route in routes}
        for route in self._routes(self.code.locations):
            if route.process not in present and _sign(route) == "?":
                edge, scope = route.legs[0]
                named = cast(Node, edge.sync).parts[0]
                if self._may_name(named, scope, channel) and self._enabled(route):
                    return f"{self.describe(route)} must receive on {channel.name}"
        return None

    def _may_name(self, node: Node, scope: Scope, channel: Place) -> bool:
        """A bad index among other channels is an error, but it does not stop this broadcast."""
        try:
            place = self.code.place(node, scope)
        except Failure:
            return node.kind != "index" or self._may_name(node.parts[0], scope, channel)
        return channel.start - place.start in range(len(place.type.leaves))

    def _routes(self, locations: Sequence[str]) -> Iterator[Route]:
        for position, location in enumerate(locations):
            yield from self.system.routes(position, location)

    def moves(self, state: State, zone: Zone) -> Iterator[tuple[Zone, Arrival | Failure]]:
        """Each transition and each error, with the part of the zone that it starts from."""
        offers = []
        for route in self._routes(state.locations):
            cases = self.cases(state, zone, partial(self._enabled, route))
            for part, result in cases:
                if isinstance(result, Failure):
                    yield part, Failure(f"{result} (in {self.describe(route)})")
                elif result:
                    channel = result if isinstance(result, Place) else None
                    offers.append(_Offer(route, channel, len(cases) == 1))
        for routes in _combinations(offers):
            for part, outcome in self.cases(state, zone, partial(self.take, routes)):
                if isinstance(outcome, Failure):
                    yield (
                        part,
                        Failure(f"{outcome} (in {' with '.join(map(self.describe, routes))})"),
                    )
                elif isinstance(outcome, Arrival):
                    yield part, outcome

    def urgency(self, state: State, zone: Zone) -> str | None:
        """What keeps time from passing. Guards on urgent channels do not depend on clocks."""
        for process, at in zip(
            self.system.processes, self._locations(state.locations), strict=True
        ):
            if at.urgent or at.committed:
                return f"{process.name}.{at.name} is {'urgent' if at.urgent else 'committed'}"
        offers = [
            _Offer(route, channel, True)
            for route in filter(_sign, self._routes(state.locations))
            for _, channel in self.cases(state, zone, partial(self._enabled, route))
            if isinstance(channel, Place) and "urgent" in channel.type.prefixes
        ]
        for routes in _combinations(offers):
            return f"{self.describe(routes[0])} can send on an urgent channel"
        return None

    def delays(self, state: State, zone: Zone) -> list[tuple[Zone, Failure | None]]:
        """The parts of the zone's future that the invariants allow, or in which they err."""
        cases = self.cases(state, zone.future(), self.broken_invariant)
        allowed = [(part, flaw) for part, flaw in cases if not isinstance(flaw, str)]
        barred = [part for part, flaw in cases if flaw] if allowed[1:] else []
        if any(gap.future().meet(part) for gap in barred for part, flaw in allowed if not flaw):
            raise Unsupported("a disjunction of clock constraints in an invariant is not supported")
        return allowed

    def targets(self, state: State, zone: Zone) -> list[tuple[Zone, bool | Failure]]:
        """The parts of the zone, each with whether it proves an `E<>` or refutes an `A[]`."""
        if self._asks_deadlock:
            self.code.deadlocked = partial(self._deadlocked, self._exits(state, zone))
        predicate, wanted = self.query.predicate, self.query.quantifier == "E<>"
        return self.cases(
            state, zone, lambda: self._all_hold([predicate], self.system.scope) == wanted
        )

    def _exits(self, state: State, zone: Zone) -> list[tuple[Zone, Arrival | Failure]]:
        """From where each transition or error can be met, at once or after a delay."""
        if self.urgency(state, zone):
            return list(self.moves(state, zone))
        later = [part for part, flaw in self.delays(state, zone) if not flaw]
        return [(part.past(), it) for each in later for part, it in self.moves(state, each)]

    def _deadlocked(self, exits: Sequence[tuple[Zone, Arrival | Failure]]) -> bool:
        """Where only an error leads on, the question has no answer but that error."""
        for part, outcome in sorted(exits, key=lambda exit: isinstance(exit[1], Failure)):
            if self.code.clocks.lie_in(part):
                if isinstance(outcome, Failure):
                    raise outcome
                return False
        return True


def _sign(route: Route) -> str:
    sync = route.legs[0][0].sync
    return sync.text if sync else ""


def _combinations(offers: Sequence[_Offer]) -> Iterator[list[Route]]:
    """The sets of routes that may be a transition. `take` has the last word."""
    for route, channel, _ in offers:
        if channel is None:
            yield [route]
        elif _sign(route) == "!":
            receivers: dict[int, list[_Offer]] = {}
            for other in offers:
                hears = other.channel and other.channel.start == channel.start
                if hears and _sign(other.route) == "?" and other.route.process != route.process:
                    receivers.setdefault(other.route.process, []).append(other)
            if "broadcast" not in channel.type.prefixes:
                yield from ([route, it.route] for own in receivers.values() for it in own)
                continue
            # A process can stay out only where none of its guards holds.
            choices = [
                own if any(it.everywhere for it in own) else [*own, None]
                for own in receivers.values()
            ]
            yield from ([route, *(it.route for it in chosen if it)] for chosen in product(*choices))
