"""The delays and transitions of a system, and what a query says of its states."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product, starmap
from typing import Any, NamedTuple

from tropcheck.formats.uppaal.syntax import Node, QuerySyntax, Unsupported

from .system import Process, Route, System
from .values import Doubt, Failure, Place, Scope
from .zones import Updates, Zone

Cases = list[tuple[Zone, Any]]
"""Parts of a zone, each with what an evaluation gives there, or the `Failure` that it meets."""


class State(NamedTuple):
    locations: tuple[str, ...]
    cells: tuple[int, ...]


class Arrival(NamedTuple):
    state: State
    updates: Updates


class Transitions:
    """The methods that take no state are for `cases` to run."""

    def __init__(self, system: System, query: QuerySyntax) -> None:
        self.code, self.processes, self.query = system.code, system.processes, query
        self._scope, size = system.scope, len(self.code.clocks.ceilings)
        self._asks_deadlock = any(node.kind == "deadlock" for node in query.predicate.walk())
        locations = tuple(process.template.initial or "" for process in self.processes)
        self.initial = State(locations, tuple(self.code.cells))
        self.origin = Zone([[(0, True)] * size] * size).updated(self.code.clocks.updates)
        if flaw := self.cases(self.initial, self.origin, self.broken_invariant)[0][1]:
            raise Failure(f"there is no initial state: {flaw}")

    def cases(self, state: State, zone: Zone, run: Callable[..., Any], *arguments: Any) -> Cases:
        """Cuts the zone into parts on which the evaluation goes one way."""
        code, clocks, found = self.code, self.code.clocks, []
        clocks.untried = [zone]
        while clocks.untried:
            code.budget.check()
            code.locations, code.cells[:], code.turns = state.locations, state.cells, 0
            clocks.zone, clocks.updates = clocks.untried.pop(), {}
            try:
                result = run(*arguments)
            except Failure as failure:
                result = failure
            found.append((clocks.zone, result))
        return found

    def _all_hold(self, conditions: Sequence[Node], scope: Scope) -> bool:
        return all(self.code.integer(condition, scope) for condition in conditions)

    def broken_invariant(self) -> str | None:
        for process, name in zip(self.processes, self.code.locations, strict=True):
            if not self._all_hold(process.locations[name].invariant, process.scope):
                return f"the invariant of {process.name}.{name} fails"
        return None

    def _enabled(self, route: Route) -> bool:
        return self._all_hold(route.edge.guard, route.scope)

    def _channel(self, route: Route) -> Any:
        return route.edge.sync and self.code.evaluate(route.edge.sync.parts[0], route.scope)

    def take(self, routes: Sequence[Route]) -> Arrival | str:
        """Takes these routes, of different processes, together. A string says what forbids it."""
        routes = sorted(routes, key=lambda route: (route.sign == "?", route.process.position))
        locations = list(self.code.locations)
        committed = [it for it in self.processes if it.locations[locations[it.position]].committed]
        if committed and not any(route.process in committed for route in routes):
            return f"{committed[0].name} is in a committed location"
        for route in routes:
            if not self._enabled(route):
                return f"the guard of {route} fails"
        if flaw := self._mismatch(routes):
            return flaw
        for route in routes:
            for edge, scope in route.legs:
                for update in edge.update:
                    self.code.evaluate(update, scope)
                locations[route.process.position] = edge.target
        self.code.locations = locations
        state = State(tuple(locations), tuple(self.code.cells))
        return self.broken_invariant() or Arrival(state, self.code.clocks.updates)

    def _mismatch(self, routes: Sequence[Route]) -> str | None:
        signs, (channel, *others) = [it.sign for it in routes], map(self._channel, routes)
        if signs != ["!"] + ["?"] * len(others):
            return None if signs == [""] else "the edges are not one sender and its receivers"
        if any(other.start != channel.start for other in others):
            return f"a receiver is not on the channel of {routes[0]}"
        if "broadcast" not in channel.type.prefixes:
            return None if len(others) == 1 else f"{channel.name} needs just one receiver"
        present = {route.process for route in routes}
        for route in self._routes(self.code.locations):
            if route.edge.sync and route.sign == "?" and route.process not in present:
                listens = self._may_name(route.edge.sync.parts[0], route.scope, channel)
                if listens and self._enabled(route) and self._channel(route):
                    return f"{route} must receive on {channel.name}"
        return None

    def _may_name(self, node: Node, scope: Scope, channel: Place) -> bool:
        """A bad index among other channels is an error, but it does not stop this broadcast."""
        try:
            place = self.code.evaluate(node, scope)
        except Failure:
            return node.kind != "index" or self._may_name(node.parts[0], scope, channel)
        return channel.start - place.start in range(len(place.type.leaves))

    def _routes(self, locations: Sequence[str]) -> list[Route]:
        return [route for it in self.processes for route in it.routes(locations[it.position])]

    def moves(self, state: State, zone: Zone) -> Cases:
        """Each `Arrival` and each error, with the part of the zone that it starts from."""
        found, offers = [], []
        for route in self._routes(state.locations):
            guard = self.cases(state, zone, self._enabled, route)
            found += [
                (p, Doubt(f"{it} (in {route})")) for p, it in guard if isinstance(it, Failure)
            ]
            if any(result for _, result in guard):
                channel = route.sign and self.cases(state, zone, self._channel, route)[0][1]
                offers.append((route, channel, all(result is True for _, result in guard)))
        for routes in _combinations(offers):
            for part, outcome in self.cases(state, zone, self.take, routes):
                if isinstance(outcome, Failure):
                    outcome = Failure(f"{outcome} (in {' with '.join(map(str, routes))})")
                found += [] if isinstance(outcome, str) else [(part, outcome)]
        return found

    def urgency(self, state: State, zone: Zone) -> str | None:
        """What keeps time from passing. Guards on urgent channels do not depend on clocks."""
        for process, name in zip(self.processes, state.locations, strict=True):
            if process.locations[name].urgent or process.locations[name].committed:
                return f"{process.name}.{name} is urgent or committed"
        offers = []
        for route in self._routes(state.locations):
            channel = route.sign and self.cases(state, zone, self._channel, route)[0][1]
            is_urgent = isinstance(channel, Place) and "urgent" in channel.type.prefixes
            if is_urgent and self.cases(state, zone, self._enabled, route)[0][1] is True:
                offers.append((route, channel, True))
        return next((f"{it[0]} sends on an urgent channel" for it in _combinations(offers)), None)

    def delays(self, state: State, zone: Zone) -> Cases:
        """The parts of the zone's future that the invariants allow, or in which they err."""
        cases = self.cases(state, zone.future(), self.broken_invariant)
        allowed, barred = [it for it, flaw in cases if not flaw], [it for it, flaw in cases if flaw]
        if allowed[1:] and any(gap.future().meet(part) for gap, part in product(barred, allowed)):
            raise Unsupported("a disjunction of clock constraints in an invariant is not supported")
        return [(part, flaw) for part, flaw in cases if not isinstance(flaw, str)]

    def targets(self, state: State, zone: Zone) -> Cases:
        """True where the state proves an `E<>` query or refutes an `A[]` one."""
        if self._asks_deadlock:
            self._scope["deadlock"] = partial(self._deadlocked, self._exits(state, zone))
        predicate, wanted = [self.query.predicate], self.query.quantifier == "E<>"
        return self.cases(state, zone, lambda: self._all_hold(predicate, self._scope) == wanted)

    def _exits(self, state: State, zone: Zone) -> Cases:
        """From where each transition or error can be met, at once or after a delay."""
        if self.urgency(state, zone):
            return self.moves(state, zone)
        later = [part for part, flaw in self.delays(state, zone) if not flaw]
        return [(part.past(), it) for each in later for part, it in self.moves(state, each)]

    def _deadlocked(self, exits: Cases) -> bool:
        """Where only an error leads on, the question has no answer but that error."""
        for kind in (Arrival, Failure, Doubt):
            for part, outcome in exits:
                if type(outcome) is kind and all(
                    starmap(self.code.clocks.holds, part.constraints())
                ):
                    if isinstance(outcome, Failure):
                        raise outcome
                    return False
        return True


def _combinations(offers: Sequence[tuple[Route, Any, bool]]) -> Iterator[list[Route]]:
    """The sets of routes that may be a transition. `take` has the last word.

    An offer is a route, its channel, and whether its guard holds throughout the zone.
    """
    for route, channel, _ in offers:
        if not isinstance(channel, Place):
            yield [route]
        elif route.sign == "!":
            receivers: dict[Process, list[Route | None]] = {}
            for other, heard, is_sure in offers:
                hears = (
                    other.sign == "?" and isinstance(heard, Place) and heard.start == channel.start
                )
                if hears and other.process is not route.process:
                    # None stands for staying out, which a guard that always holds forbids.
                    own = receivers.setdefault(other.process, [None])
                    own[:] = [*filter(None, own), other] if is_sure else [*own, other]
            if "broadcast" in channel.type.prefixes:
                yield from ([route, *filter(None, it)] for it in product(*receivers.values()))
            else:
                yield from ([route, it] for own in receivers.values() for it in own if it)
