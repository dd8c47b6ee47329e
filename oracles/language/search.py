"""Searches widened zones, and believes a target or an error only if exact zones reach it too."""

from collections import deque
from typing import NamedTuple

from tropcheck.problems.budget import Budget
from tropcheck.problems.errors import LimitReached

from .transitions import Arrival, State, Transitions
from .values import Doubt, Failure
from .zones import Updates, Zone

MAX_STATES = 100_000
MAX_CLOCKS = 20
MAX_DOUBLINGS = 8


class _Path(NamedTuple):
    """After the `earlier` path come `updates` in the zone `source`, and perhaps a delay."""

    earlier: "_Path | None"
    source: Zone
    updates: Updates
    waits: bool

    def reaches(self, part: Zone, budget: Budget) -> bool:
        """Whether it leads into that zone with no widening."""
        steps = [self]
        while steps[-1].earlier:
            steps.append(steps[-1].earlier)
        zone = steps[-1].source
        for _, source, updates, waits in budget.paced(steps[::-1], batch=16):
            if not (start := zone.meet(source)):
                return False
            zone = start.updated(updates).future() if waits else start.updated(updates)
        return zone.meet(part) is not None


def reaches_target(model: Transitions) -> bool:
    """Raises a `Failure` if one is reachable and the target is not."""
    ceilings, doublings = model.code.clocks.ceilings, 0
    if len(ceilings) - 1 > MAX_CLOCKS:
        raise LimitReached(f"the search has a limit of {MAX_CLOCKS} clocks")
    while doublings <= MAX_DOUBLINGS:
        before = list(ceilings)
        if (verdict := _search(model)) is not None:
            return verdict
        if ceilings == before:
            ceilings[1:] = [2 * max(before) + 1] * len(before[1:])
            doublings += 1
    raise LimitReached("no ceiling that was tried tells the values of the clocks apart")


def _search(model: Transitions) -> bool | None:
    """None if the widening was too coarse."""
    budget = model.code.budget
    seen: dict[State, list[Zone]] = {}
    errors: dict[type[Failure], Failure] = {}
    waiting: deque[tuple[_Path | None, Zone, Arrival]]
    waiting, count = deque([(None, model.origin, Arrival(model.initial, {}))]), 0
    while waiting:
        budget.check()
        earlier, source, (state, updates) = waiting.popleft()
        entered, known = source.updated(updates), seen.setdefault(state, [])
        path = _Path(earlier, source, updates, not model.urgency(state, entered))
        outcomes = model.delays(state, entered) if path.waits else [(entered, None)]
        for zone in [zone for zone, flaw in outcomes if not flaw]:
            if any(other.includes(zone) for other in known):
                continue
            if (count := count + 1) > MAX_STATES:
                raise LimitReached(f"there are more than {MAX_STATES:,} states")
            wide = zone.widened(model.code.clocks.ceilings)
            known[:] = [*(other for other in known if not wide.includes(other)), wide]
            outcomes += model.targets(state, wide)
            if targets := [part for part, outcome in outcomes if outcome is True]:
                return any(path.reaches(part, budget) for part in targets) or None
            outcomes += model.moves(state, wide)
        for part, outcome in outcomes:
            if isinstance(outcome, Arrival):
                waiting.append((path, part, outcome))
            elif isinstance(outcome, Failure) and type(outcome) not in errors:
                if not path.reaches(part, budget):
                    return None
                errors[type(outcome)] = outcome
    if errors:
        raise errors.get(Failure) or errors[Doubt]
    return False
