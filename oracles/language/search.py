"""Searches widened zones, and believes a target or an error only if exact zones reach it too."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from tropcheck.problems.errors import LimitReached

from .transitions import Arrival, State, Transitions
from .values import Failure
from .zones import Updates, Zone

MAX_STATES = 100_000
MAX_DOUBLINGS = 8


class _Visit(NamedTuple):
    """A zone, with how it was reached: `updates` on `source`, a part of the parent's zone."""

    state: State
    zone: Zone
    parent: _Visit | None
    source: Zone
    updates: Updates
    waits: bool


def reaches_target(transitions: Transitions) -> bool:
    """Raises a `Failure` if one is reachable and the target is not."""
    start, origin = transitions.initial, transitions.origin
    if flaw := transitions.cases(start, origin, transitions.broken_invariant)[0][1]:
        raise Failure(f"there is no initial state: {flaw}")
    ceilings, doublings = transitions.code.clocks.ceilings, 0
    while doublings <= MAX_DOUBLINGS:
        before = list(ceilings)
        if (verdict := _search(transitions)) is not None:
            return verdict
        if ceilings == before:
            ceilings[1:] = [2 * max(before) + 1] * len(before[1:])
            doublings += 1
    raise LimitReached("no ceiling that was tried tells the values of the clocks apart")


def _search(transitions: Transitions) -> bool | None:
    """None if the widening was too coarse."""
    error: Failure | None = None
    for visit, targets, failures in _explore(transitions):
        if targets:
            return True if any(_is_reached(visit, part) for part in targets) else None
        if failures and not error:
            error = next((it for part, it in failures if _is_reached(visit, part)), None)
            if not error:
                return None
    if error:
        raise error
    return False


def _explore(
    transitions: Transitions,
) -> Iterator[tuple[_Visit, list[Zone], list[tuple[Zone, Failure]]]]:
    """Visits that cover all reachable states, each with its parts that are targets or errors."""
    seen: dict[State, list[Zone]] = {}
    waiting: deque[tuple[_Visit | None, Zone, Arrival]]
    waiting, count = deque([(None, transitions.origin, Arrival(transitions.initial, {}))]), 0
    while waiting:
        transitions.code.budget.check()
        parent, source, (state, updates) = waiting.popleft()
        entered, known = source.updated(updates), seen.setdefault(state, [])
        waits = not transitions.urgency(state, entered)
        for zone, flaw in transitions.delays(state, entered) if waits else [(entered, None)]:
            if flaw:
                yield _Visit(state, zone, parent, source, updates, waits), [], [(zone, flaw)]
            if flaw or any(other.includes(zone) for other in known):
                continue
            if (count := count + 1) > MAX_STATES:
                raise LimitReached(f"there are more than {MAX_STATES:,} states")
            wide = zone.widened(transitions.code.clocks.ceilings)
            known[:] = [*(other for other in known if not wide.includes(other)), wide]
            visit = _Visit(state, wide, parent, source, updates, waits)
            answers = transitions.targets(state, wide)
            yield visit, [part for part, answer in answers if answer is True], []
            moves = list(transitions.moves(state, wide))
            waiting += ((visit, part, it) for part, it in moves if isinstance(it, Arrival))
            outcomes = (*answers, *moves)
            yield visit, [], [(part, it) for part, it in outcomes if isinstance(it, Failure)]


def _is_reached(last: _Visit, part: Zone) -> bool:
    """Whether the path to the visit, with no widening, leads into that part of its zone."""
    path = [last]
    while path[-1].parent:
        path.append(path[-1].parent)
    zone = path[-1].source
    for visit in reversed(path):
        if not (start := zone.meet(visit.source)):
            return False
        zone = start.updated(visit.updates)
        zone = zone.future() if visit.waits else zone
    return zone.meet(part) is not None
