"""Follows a timed run by the rules of the language, trusting nothing about its shape."""

from collections.abc import Sequence
from functools import partial

from tropcheck.problems.evidence import Run, Step
from tropcheck.problems.originals import Origin
from tropcheck.problems.solvers import Judgement

from ..evaluation import is_exact
from .system import Route
from .transitions import Arrival, Transitions


class _Invalid(Exception):
    """The run is not one of the model."""


def _is_sequence(value: object, length: int | None = None) -> bool:
    return isinstance(value, tuple | list) and length in (None, len(value))


class Replay:
    """`names` and `origins` are the network's, by position. They only say which edges to try."""

    def __init__(
        self, transitions: Transitions, names: Sequence[str], origins: Sequence[Sequence[Origin]]
    ) -> None:
        self._transitions, self._names, self._origins = transitions, names, origins
        self._state, self._clocks = transitions.initial, transitions.origin

    def judge(self, run: Run) -> Judgement:
        place = "at the start"
        try:
            if not (_is_sequence(run, 2) and all(map(_is_sequence, run))):
                raise _Invalid("it is not a start and a list of steps")
            if tuple(run[0]) != self._state.locations:
                raise _Invalid(f"the initial locations are {', '.join(self._state.locations)}")
            self._check_invariants()
            for number, step in enumerate(run[1], 1):
                place = f"at step {number}"
                self._follow(step, is_last=number == len(run[1]))
            place = "at its end"
            [(_, arrived)] = self._transitions.targets(self._state, self._clocks)
            if arrived is not True:
                raise _Invalid(arrived or "the last state does not decide the query")
        except _Invalid as flaw:
            return Judgement("refuted", f"the run fails {place}: {flaw}", exact=True)
        return Judgement("confirmed", "the run replays on the model's text", exact=True)

    def _check_invariants(self) -> None:
        transitions = self._transitions
        [(_, flaw)] = transitions.cases(self._state, self._clocks, transitions.broken_invariant)
        if flaw:
            raise _Invalid(flaw)

    def _follow(self, step: Step, is_last: bool) -> None:
        if not (_is_sequence(step, 2) and _is_sequence(step[1])):
            raise _Invalid("a step is a delay and a list of edges")
        (delay, edges), transitions = step, self._transitions
        if not is_exact(delay) or delay < 0:
            raise _Invalid("the delay is not an exact number of at least 0")
        if delay:
            if cause := transitions.urgency(self._state, self._clocks):
                raise _Invalid(f"time passes, but {cause}")
            # Invariants are convex, so one that holds at both ends of a delay holds throughout.
            self._clocks = self._clocks.later(delay)
            self._check_invariants()
        if is_last and not edges:
            return
        routes = [self._route(edge) for edge in edges]
        if not routes or len({route.process for route in routes}) < len(routes):
            raise _Invalid("a step needs an edge, and at most one of each process")
        take = partial(transitions.take, routes)
        [(_, outcome)] = transitions.cases(self._state, self._clocks, take)
        if not isinstance(outcome, Arrival):
            raise _Invalid(outcome)
        self._state, self._clocks = outcome.state, self._clocks.updated(outcome.updates)

    def _route(self, edge: tuple[str, int]) -> Route:
        if not (_is_sequence(edge, 2) and edge[0] in self._names and type(edge[1]) is int):
            raise _Invalid("an edge is the name of a process and an index")
        system, position = self._transitions.system, self._names.index(edge[0])
        if position >= len(system.processes) or not 0 <= edge[1] < len(self._origins[position]):
            raise _Invalid(f"{edge[0]} has no edge {edge[1]}")
        location = self._state.locations[position]
        for route in system.routes(position, location):
            if (route.positions, route.select) == self._origins[position][edge[1]]:
                return route
        name = system.processes[position].name
        raise _Invalid(f"{name} is at {location}, which its edge {edge[1]} does not leave")
