"""Kernels that find who wins a mean payoff game, by strategy iteration from above.

Min owns the *nodes*. At a node she stops, for that node's cap, or picks one of its *options*; Max
then picks an *edge* of the option, to a node. The kernels compute the greatest vector below the
caps, over the integers and -inf, such that

    value[node] <= max(weight + value[target] for each edge)    for each option of each node.

A node is *lost* when its value is -inf: Min can force a negative mean from it, or a dead end for
Max. An *infinite* edge satisfies its option for as long as its target is not lost.

Invariant, between rounds: under Min's current choices every circuit is negative, and a live node's
value is the weight of Max's best path to a stop. So it is one cap plus at most `size - 1` weights,
and it is never below the solution. A round switches choices only to strictly lower options, which
keeps circuits negative and lowers some value. Choices determine values, so none recur: the descent
ends whatever the ties, and scaling the weights changes no step.

No value computed exceeds `2 * (largest cap + size * largest weight)` in magnitude.
"""

from heapq import heappop, heappush
from typing import NamedTuple

from tropcheck.kernels import Array, kernel, zeros

STOP = -1
_NO_TARGET = -1
# Marks of a node within a round: its value stands; is unknown; has a candidate; is -inf.
_SETTLED, _OPEN, _REACHED, _DOOMED = 0, 1, 2, 3


class Arena(NamedTuple):
    """Options in compressed rows, and for each node the enrolled edges that enter it."""

    owners: Array
    starts: Array
    targets: Array
    weights: Array
    infinite: Array
    active: Array
    entry_starts: Array
    entry_ends: Array
    entry_options: Array
    entry_weights: Array


class Play(NamedTuple):
    """The state of a descent.

    `stage` is the round in which a node was lost, or 0. A lost node keeps its last choice and
    finite value, and those prove the loss. `leaning` is the target that satisfies an option: the
    option needs another look, by way of `queue`, only when that target's value moves.
    """

    value: Array
    choice: Array
    stage: Array
    leaning: Array
    queue: Array
    mark: Array
    drop: Array
    moved: Array


@kernel
def new_arena(
    size: int, owners: Array, starts: Array, targets: Array, weights: Array, infinite: Array
) -> Arena:
    """An arena with room for all the options, and none enrolled."""
    entry_starts = zeros(size + 1)
    for target in targets:
        entry_starts[target + 1] += 1
    for node in range(size):
        entry_starts[node + 1] += entry_starts[node]
    return Arena(
        owners,
        starts,
        targets,
        weights,
        infinite,
        zeros(len(owners)),
        entry_starts,
        entry_starts.copy(),
        zeros(len(targets)),
        zeros(len(targets)),
    )


@kernel
def enrol(arena: Arena, first: int, last: int) -> None:
    """Bring the options from `first` up to `last` into the game. Each may be enrolled once."""
    for option in range(first, last):
        arena.active[option] = 1
        for edge in range(arena.starts[option], arena.starts[option + 1]):
            entry = arena.entry_ends[arena.targets[edge]]
            arena.entry_ends[arena.targets[edge]] = entry + 1
            arena.entry_options[entry] = option
            arena.entry_weights[entry] = arena.weights[edge]


@kernel
def new_play(value: Array, choice: Array, stage: Array, leaning: Array) -> Play:
    size = len(value)
    queue = zeros(len(leaning))
    return Play(value, choice, stage, leaning, queue, zeros(size), zeros(size), zeros(size))


@kernel
def _improve(arena: Arena, play: Play, queued: int) -> int:
    """Switch each node to its lowest queued option below its value. Returns how many switched."""
    owners, starts, targets, weights, infinite, active = arena[:6]
    value, choice, stage, leaning, queue, mark, drop, moved = play
    count = 0
    for position in range(queued):
        option = queue[position]
        node = owners[option]
        if not active[option] or stage[node] or mark[node] == _DOOMED or choice[node] == option:
            continue
        ceiling = value[node] - drop[node] if mark[node] else value[node]
        best, best_target, satisfied = 0, _NO_TARGET, False
        for edge in range(starts[option], starts[option + 1]):
            target = targets[edge]
            if stage[target]:
                continue
            offer = weights[edge] + value[target]
            if infinite[edge] or offer >= ceiling:
                best_target, satisfied = target, True
                break
            if best_target == _NO_TARGET or offer > best:
                best, best_target = offer, target
        leaning[option] = best_target
        if not satisfied:
            if not mark[node]:
                moved[count] = node
                count += 1
            mark[node] = _DOOMED if best_target == _NO_TARGET else _OPEN
            drop[node] = value[node] - best
            choice[node] = option
    return count


@kernel
def _spread(arena: Arena, play: Play, count: int) -> tuple[int, int]:
    """Add to the moved nodes those whose value rests on one, and queue the options that do."""
    owners = arena.owners
    entry_starts, entry_ends, entry_options = arena[6:9]
    _, choice, stage, leaning, queue, mark, _, moved = play
    position, queued = 0, 0
    while position < count:
        target = moved[position]
        position += 1
        for entry in range(entry_starts[target], entry_ends[target]):
            option = entry_options[entry]
            if leaning[option] != target:
                continue
            leaning[option] = _NO_TARGET
            node = owners[option]
            if choice[node] != option:
                queue[queued] = option
                queued += 1
            elif not mark[node] and not stage[node]:
                mark[node] = _OPEN
                moved[count] = node
                count += 1
    return count, queued


@kernel
def _evaluate(arena: Arena, play: Play, count: int, round_number: int) -> None:
    """Find Max's best reply at the moved nodes; those that reach no stop are lost.

    The old values are a potential under which no drop is negative, so Dijkstra's method applies.
    """
    owners, starts, targets, weights = arena[:4]
    entry_starts, entry_ends, entry_options, entry_weights = arena[6:]
    value, choice, stage, leaning, _, mark, drop, moved = play
    heap = [(count, count)]  # Tells Numba the type.
    heap.pop()
    for position in range(count):
        node = moved[position]
        option = choice[node]
        for edge in range(starts[option], starts[option + 1]):
            target = targets[edge]
            if not stage[target] and not mark[target]:
                loss = value[node] - weights[edge] - value[target]
                if mark[node] != _REACHED or loss < drop[node]:
                    mark[node], drop[node], leaning[option] = _REACHED, loss, target
        if mark[node] == _REACHED:
            heappush(heap, (drop[node], node))
    while heap:
        loss, target = heappop(heap)
        if not mark[target]:
            continue
        mark[target] = _SETTLED
        value[target] -= loss
        for entry in range(entry_starts[target], entry_ends[target]):
            option = entry_options[entry]
            node = owners[option]
            if mark[node] and choice[node] == option:
                loss = value[node] - entry_weights[entry] - value[target]
                if mark[node] != _REACHED or loss < drop[node]:
                    mark[node], drop[node], leaning[option] = _REACHED, loss, target
                    heappush(heap, (loss, node))
    for position in range(count):
        node = moved[position]
        if mark[node]:
            mark[node], stage[node] = _SETTLED, round_number


@kernel
def play_round(arena: Arena, play: Play, queued: int, round_number: int) -> int:
    """One round on the queued options. Returns how many are queued next: 0 at the solution."""
    count, queued = _spread(arena, play, _improve(arena, play, queued))
    if count:
        _evaluate(arena, play, count, round_number)
    return queued


@kernel
def descend(
    owners: Array,
    starts: Array,
    targets: Array,
    weights: Array,
    infinite: Array,
    value: Array,
    choice: Array,
    stage: Array,
    leaning: Array,
    round_number: int,
    fuel: int,
) -> tuple[int, int]:
    """Play on from the given state, in place, until the solution or until the fuel is used.

    Returns the next round's number, which is 0 at the solution, and the steps taken.
    """
    queued = len(owners)
    arena = new_arena(len(value), owners, starts, targets, weights, infinite)
    enrol(arena, 0, queued)
    play = new_play(value, choice, stage, leaning)
    for option in range(queued):
        play.queue[option] = option
    steps = 0
    while queued and steps < fuel:
        steps += queued
        queued = play_round(arena, play, queued, round_number)
        round_number += 1
    return round_number if queued else 0, steps
