"""Follows a timed run by the rules of the language, trusting nothing about its shape."""

from collections.abc import Sequence

from tropcheck.problems.evidence import Run, Step
from tropcheck.problems.originals import Origin

from ..evaluation import is_exact
from .system import Route
from .transitions import Transitions
from .values import Failure


def _is_sequence(value: object, length: int | None = None) -> bool:
    return isinstance(value, tuple | list) and length in (None, len(value))


def _refuse(flaw: object) -> None:
    if flaw:
        raise flaw if isinstance(flaw, Failure) else Failure(flaw)


class Replay:
    """`hints` has the name and the origins of each of the network's processes, in order."""

    def __init__(self, model: Transitions, hints: Sequence[tuple[str, Sequence[Origin]]]) -> None:
        self._model, self._state, self._clocks = model, model.initial, model.origin
        self._hints = {
            name: (it, own) for (name, own), it in zip(hints, model.processes, strict=False)
        }
        self.place = "at the start"

    def follow(self, run: Run) -> None:
        """Raises a `Failure` unless the model has this run, and its end decides the query."""
        if not (_is_sequence(run, 2) and all(map(_is_sequence, run))):
            raise Failure("it is not a start and a list of steps")
        if tuple(run[0]) != self._state.locations:
            raise Failure(f"the initial locations are {', '.join(self._state.locations)}")
        for number, step in enumerate(run[1], 1):
            self.place = f"at step {number}"
            self._step(step, is_last=number == len(run[1]))
        self.place = "at its end"
        [(_, arrived)] = self._model.targets(self._state, self._clocks)
        _refuse(arrived is not True and (arrived or "the last state does not decide the query"))

    def _step(self, step: Step, is_last: bool) -> None:
        if not (_is_sequence(step, 2) and _is_sequence(step[1])):
            raise Failure("a step is a delay and a list of edges")
        (delay, edges), model, state = step, self._model, self._state
        if not is_exact(delay) or delay < 0:
            raise Failure("the delay is not an exact number of at least 0")
        if delay and (cause := model.urgency(state, self._clocks)):
            raise Failure(f"time passes, but {cause}")
        # A delay sets clock 0 back. Invariants are convex, so it is enough to check its ends.
        clocks = self._clocks = self._clocks.updated({0: (0, -delay)})
        _refuse(model.cases(state, clocks, model.broken_invariant)[0][1])
        routes = [self._route(edge) for edge in edges]
        if not (routes or is_last) or len({route.process for route in routes}) < len(routes):
            raise Failure("a step needs an edge, and at most one of each process")
        if routes:
            [(_, outcome)] = model.cases(state, clocks, model.take, routes)
            _refuse(isinstance(outcome, str | Failure) and outcome)
            self._state, self._clocks = outcome.state, clocks.updated(outcome.updates)

    def _route(self, edge: tuple[str, int]) -> Route:
        if not (_is_sequence(edge, 2) and type(edge[0]) is str and edge[0] in self._hints):
            raise Failure("an edge is the name of a process and an index")
        (process, origins), index = self._hints[edge[0]], edge[1]
        location = self._state.locations[process.position]
        for route in process.routes(location):
            if (
                type(index) is int
                and index in range(len(origins))
                and route.origin == origins[index]
            ):
                return route
        raise Failure(f"{process.name} is at {location}, which no edge {index!r} of it leaves")
