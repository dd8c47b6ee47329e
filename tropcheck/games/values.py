"""Exact values and optimal strategies, by splitting a game at thresholds.

Two descents split the nodes into those whose value is below, at and above a threshold. Each part is
a game of its own, since neither player gains by leaving it. A value is the mean of a simple
circuit, so halving an interval finds it in a number of steps logarithmic in the weights. Every
other step tries the mean of a circuit that the strategies close, which usually names it sooner.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from tropcheck.games.winning import Options, greatest_solution
from tropcheck.problems.budget import Budget


class Graph(NamedTuple):
    """Who owns each node, and the greatest (for Min, least) weight to each of its successors."""

    maximiser: Sequence[bool]
    successors: Sequence[dict[int, int]]


class Split(NamedTuple):
    """The nodes that Max wins, and a move for each node that wins it for its owner if any does."""

    winning: set[int]
    moves: dict[int, int]


def split(graph: Graph, nodes: list[int], threshold: Fraction, strict: bool) -> Split:
    """Where Max secures a mean of at least the threshold, or more if strict, within `nodes`."""
    position = {node: index for index, node in enumerate(nodes)}
    # A circuit above the threshold is so by at least 1, more than its edges lose by strictness.
    stretch = len(nodes) + 1 if strict else 1
    factor, shift = threshold.denominator * stretch, threshold.numerator * stretch + strict
    owners: list[int] = []
    starts = [0]
    targets: list[int] = []
    weights: list[int] = []
    for index, node in enumerate(nodes):
        for target, weight in graph.successors[node].items():
            if target in position:
                targets.append(position[target])
                weights.append(weight * factor - shift)
                if not graph.maximiser[node]:
                    owners.append(index)
                    starts.append(len(targets))
        if graph.maximiser[node]:
            owners.append(index)
            starts.append(len(targets))
    options = Options(owners, starts, targets, weights, [0] * len(targets))
    outcome = greatest_solution(options, [0] * len(nodes), Budget())
    moves = {}
    for option, owner in enumerate(owners):
        node = nodes[owner]
        if graph.maximiser[node] and not outcome.stage[owner]:
            moves[node] = nodes[outcome.reply[option]]
        elif starts[option] < starts[option + 1] and (
            node not in moves or outcome.choice[owner] == option
        ):
            moves[node] = nodes[targets[starts[option]]]
    return Split({node for node in nodes if not outcome.stage[position[node]]}, moves)


def forced_to_dead_end(graph: Graph, stuck_player: bool) -> dict[int, int | None]:
    """The nodes from which that player (True: Max) can be left without a move, with the moves."""
    predecessors: list[list[int]] = [[] for _ in graph.successors]
    for node, successors in enumerate(graph.successors):
        for target in successors:
            predecessors[target].append(node)
    exits = [len(successors) for successors in graph.successors]
    pending = [
        n for n, owner in enumerate(graph.maximiser) if owner == stuck_player and not exits[n]
    ]
    moves: dict[int, int | None] = dict.fromkeys(pending)
    for target in pending:
        for node in predecessors[target]:
            exits[node] -= 1
            if node not in moves and (graph.maximiser[node] != stuck_player or not exits[node]):
                moves[node] = target
                pending.append(node)
    return moves


def _circuit_mean(graph: Graph, nodes: list[int], moves: dict[int, int]) -> Fraction:
    """The mean of the circuit that the moves lead to, staying within `nodes`."""
    inside = set(nodes)
    seen: dict[int, tuple[int, int]] = {}
    node, total = nodes[len(nodes) // 2], 0
    while node not in seen:
        seen[node] = (len(seen), total)
        target = moves.get(node)
        if target is None or target not in inside:
            target = next(other for other in graph.successors[node] if other in inside)
        total += graph.successors[node][target]
        node = target
    length_before, total_before = seen[node]
    return Fraction(total - total_before, len(seen) - length_before)


def finite_values(graph: Graph, nodes: list[int]) -> dict[int, tuple[Fraction, int]]:
    """The value and an optimal move of each node. Each must have a successor among `nodes`."""
    solved: dict[int, tuple[Fraction, int]] = {}
    moves: dict[int, int] = {}
    limit = Fraction(
        1 + max((abs(w) for n in nodes for w in graph.successors[n].values()), default=0)
    )
    # The values of each pending part lie strictly between its two bounds.
    pending = [(nodes, -limit, limit, True)] if nodes else []
    while pending:
        part, low, high, guess = pending.pop()
        middle = (low + high) / 2
        threshold = _circuit_mean(graph, part, moves) if guess else low
        guessed = low < threshold < high
        if not guessed:
            threshold = middle.limit_denominator(len(part))
        at_least = split(graph, part, threshold, strict=False)
        upper = [node for node in part if node in at_least.winning]
        above = split(graph, upper, threshold, strict=True)
        moves |= at_least.moves
        for node in upper:
            if node in above.winning:
                moves[node] = above.moves[node]
            else:
                solved[node] = (
                    threshold,
                    (at_least if graph.maximiser[node] else above).moves[node],
                )
        # No value lies between the middle and the nearest fraction that could be one.
        edges = (threshold, threshold) if guessed else sorted((threshold, middle))
        lower = [node for node in part if node not in at_least.winning]
        if lower:
            pending.append((lower, low, edges[0], not guessed))
        if above.winning:
            pending.append((sorted(above.winning), edges[1], high, not guessed))
    return solved
