"""From a symbolic state to a timed run that meets the target, if its history holds one.

`path_through_hulls` goes backward, without widening. It carries the *goal*: exactly the valuations
that can take the rest of the path at once. At each hull it follows the parts that meet the goal. If
none does, the goal lies in what the hull added, and that merge is to blame. `follow` then reads a
run off the path, and trusts nothing that the search has computed of the clocks.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

from tropcheck.problems.evidence import Run, Step
from tropcheck.problems.exact import simplest
from tropcheck.timed.constraints import Constraints, before_resets, compare
from tropcheck.timed.domains.domain import Clocks
from tropcheck.timed.domains.matrices import EMPTY, Matrices
from tropcheck.timed.domains.passed import State
from tropcheck.timed.domains.zones import matrices_for
from tropcheck.timed.evidence.moments import Moments
from tropcheck.timed.model.pieces import Piece
from tropcheck.timed.model.programs import ModelError
from tropcheck.timed.model.semantics import Place, Semantics, Transition
from tropcheck.timed.model.targets import Target, Truth

_VISITS_PER_STATE = 8

Path = list[tuple[Place, Transition | None]]
"""Places from an initial one on, each with the transition that leaves it; the last has none."""


class _Rest(NamedTuple):
    """A `Path` as a linked list, so that paths share their ends."""

    place: Place
    transition: Transition | None
    after: _Rest | None


def history_of(state: State[Clocks]) -> set[State[Clocks]]:
    """The state and all that it came from."""
    found, waiting = {state}, [state]
    while waiting:
        state = waiting.pop()
        sources = {state.parent} if state.parent else set(state.parts)
        waiting += sources - found
        found |= sources
    return found


def path_to(state: State[Clocks]) -> Path:
    """The path of a state with no hull in its history."""
    path: Path = [(state.place, None)]
    while state.parent:
        path.append((state.parent.place, state.transition))
        state = state.parent
    return path[::-1]


def path_through_hulls(
    target: State[Clocks],
    ends: Iterable[Constraints],
    semantics: Semantics,
    meets: Callable[[Clocks, Constraints], bool],
) -> Path | set[Place]:
    """A path that can finish within one of the ends, or else places whose merges have misled."""
    size = len(history_of(target))
    matrices = matrices_for(semantics, size)
    allowed = matrices.intersect(matrices.everything, target.place.invariant)
    last = _Rest(target.place, None, None)
    waiting = [(target, matrices.intersect(allowed, end), last) for end in ends]
    visits = _VISITS_PER_STATE * size * len(waiting)
    seen: set[tuple[State[Clocks], int]] = set()
    blamed: set[Place] = set()
    while waiting and len(seen) < visits:
        semantics.budget.check()
        state, goal, rest = waiting.pop()
        if goal == EMPTY or (state, goal) in seen:
            continue
        seen.add((state, goal))
        parent, transition = state.parent, state.transition
        if state.parts:
            constraints = matrices.constraints(goal)
            parts = [part for part in reversed(state.parts) if meets(part.clocks, constraints)]
            waiting += ((part, goal, rest) for part in parts)
            if not parts:
                blamed.add(state.place)
            continue
        goal = _on_arrival(goal, state.place, matrices)
        if parent and transition:
            goal = _on_leaving(goal, parent.place, transition, matrices)
            waiting.append((parent, goal, _Rest(parent.place, transition, rest)))
        elif matrices.is_included(matrices.origin, goal):
            return _unlinked(rest)
    return blamed


def _unlinked(rest: _Rest | None) -> Path:
    path: Path = []
    while rest:
        path.append((rest.place, rest.transition))
        rest = rest.after
    return path


def follow(path: Path, semantics: Semantics, target: Target) -> Run | ModelError | None:
    """A run along the path to the target; failing that, the error at its end if a run meets it."""
    end, outcome = _end_of(path, semantics, target)
    if outcome is False:
        return None
    moments = Moments(semantics.budget)
    for place, transition in path:
        moments.require(place.invariant)
        moments.wait(place.delays)
        moments.require(place.invariant + (transition.guard if transition else end))
        moments.reset(transition.resets if transition else ())
    if (times := moments.times()) is None:
        return None
    if outcome is not True:
        return outcome
    names, steps = [process.name for process in semantics.network.processes], []
    for (_, transition), (before, after) in zip(path, pairwise(times), strict=True):
        taken = transition.edges if transition else ()
        if taken or after != before:
            edges = tuple((names[edge.process], edge.index) for edge in taken)
            steps.append(Step(simplest(after - before), edges))
    return Run(semantics.location_names(path[0][0]), tuple(steps))


def _end_of(path: Path, semantics: Semantics, target: Target) -> tuple[Constraints, Truth]:
    """Valuations at the path's last place where the target holds, or else errs, and which."""
    last, _ = path[-1]
    if truth := target.at(last):
        return (), truth
    matrices = matrices_for(semantics, 2 * len(path))
    zone = matrices.origin
    for place, transition in path:
        semantics.budget.check()
        zone = matrices.intersect(zone, place.invariant)
        if zone and place.delays:
            zone = matrices.intersect(matrices.delay(zone), place.invariant)
        if transition and (zone := matrices.intersect(zone, transition.guard)):
            zone = matrices.reset(zone, transition.resets)
    end, truth = EMPTY, False
    for part, truth in target.parts(last, Piece(matrices, zone)) if zone else ():
        end = part.clocks
        if truth is True:
            break
    return (matrices.constraints(end), truth) if end else ((), False)


def _on_arrival(goal: int, place: Place, matrices: Matrices) -> int:
    """The valuations from which waiting at the place leads into the goal."""
    return matrices.intersect(matrices.past(goal), place.invariant) if place.delays else goal


def _on_leaving(goal: int, place: Place, transition: Transition, matrices: Matrices) -> int:
    """The valuations at the place that the transition takes into the goal."""
    if any(source for _, source, _ in transition.resets):
        constraints = before_resets(matrices.constraints(goal), transition.resets)
        goal = matrices.intersect(matrices.everything, constraints)
    else:
        for clock, _, value in transition.resets:
            goal = matrices.intersect(goal, compare(clock, 0, "==", value))
            goal = goal and matrices.release(goal, clock)
    return matrices.intersect(goal, transition.guard + place.invariant)
