"""What generators, relations and shrinking all know of a case: its axes, numbers and graph."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from tropcheck.problems.cases import Case
from tropcheck.problems.exact import simplest
from tropcheck.problems.kinds.matrices import OPERATIONS
from tropcheck.problems.matrices import Entry, Matrix, is_infinite
from tropcheck.problems.rows import Number


def operands(case: Case) -> dict[str, Matrix]:
    """The case's matrices by their keys. A game has none."""
    return {key: matrix for key, matrix in (("a", case.a), ("b", case.b)) if matrix}


def lengths(case: Case) -> dict[str, int]:
    """The length of each axis. That of a game is its nodes."""
    if case.kind == "game":
        return {"i": len(case.maximiser)}
    return {
        axis: length
        for key, matrix in operands(case).items()
        for axis, length in zip(
            OPERATIONS[case.kind].operands[key], (len(matrix), len(matrix[0])), strict=True
        )
    }


def dimension(case: Case) -> int:
    """The length of the longest axis."""
    return max(lengths(case).values())


def submatrix(matrix: Matrix, axes: str, kept: Mapping[str, Sequence[int]]) -> Matrix:
    """The kept indices, in the order given. An axis that is not named stays whole."""
    lines = [matrix[i] for i in kept[axes[0]]] if axes[0] in kept else matrix
    if axes[1] not in kept:
        return tuple(lines)
    return tuple(tuple(line[j] for j in kept[axes[1]]) for line in lines)


def select(case: Case, kept: Mapping[str, Sequence[int]]) -> Case:
    """The case on the kept indices. If the source is not kept, the first node takes its place."""
    if case.kind == "game":
        place = {node: index for index, node in enumerate(kept["i"])}
        edges = ((place[s], place[t], w) for s, t, w in case.edges if s in place and t in place)
        # The game of a user's file has the names of its nodes in `vars`.
        names = tuple(case.vars[node] for node in place if case.vars)
        owners = tuple(case.maximiser[node] for node in place)
        return replace(case, maximiser=owners, edges=tuple(edges), vars=names)
    a, b = (
        submatrix(m, OPERATIONS[case.kind].operands[k], kept) if m else ()
        for k, m in (("a", case.a), ("b", case.b))
    )
    order = list(kept.get("i", ()))
    return replace(case, a=a, b=b, source=order.index(case.source) if case.source in order else 0)


def added(entry: Entry, number: Number) -> Entry:
    """The tropical product of an entry and a number."""
    if isinstance(entry, float):
        return entry if is_infinite(entry) else entry + number
    return simplest(entry + number)


def scaled(matrix: Matrix, axes: str, moves: Mapping[str, Sequence[Number]]) -> Matrix:
    """Diagonal scaling: the move of an entry's line is added, and that of its column taken away."""

    def move(axis: str, index: int) -> Number:
        return moves[axis][index] if axis in moves else 0

    return tuple(
        tuple(added(entry, move(axes[0], i) - move(axes[1], j)) for j, entry in enumerate(line))
        for i, line in enumerate(matrix)
    )


def scale(case: Case, moves: Mapping[str, Sequence[Number]]) -> Case:
    """The case after diagonal scaling, which changes the weight of no circuit."""
    if case.kind == "game":
        move = moves["i"]
        edges = ((s, t, simplest(w + move[s] - move[t])) for s, t, w in case.edges)
        return replace(case, edges=tuple(edges))
    axes = OPERATIONS[case.kind].operands
    return replace(
        case, a=scaled(case.a, axes["a"], moves), b=scaled(case.b, axes.get("b", ""), moves)
    )


def map_numbers(case: Case, change: Callable[[Number], Number]) -> Case:
    """The case with each finite entry or weight changed."""
    a, b = (
        tuple(tuple(e if isinstance(e, float) else simplest(change(e)) for e in line) for line in m)
        for m in (case.a, case.b)
    )
    edges = tuple((source, target, simplest(change(w))) for source, target, w in case.edges)
    return replace(case, a=a, b=b, edges=edges)


def is_reducible(case: Case) -> bool:
    """Whether in the game, or in a square matrix, some node has no walk of arcs to some node."""
    graphs = [
        (
            len(m),
            [(i, j) for i, line in enumerate(m) for j, e in enumerate(line) if not is_infinite(e)],
        )
        for m in operands(case).values()
        if len(m) == len(m[0])
    ]
    if case.maximiser:
        graphs.append((len(case.maximiser), [edge[:2] for edge in case.edges]))
    return not all(
        _reaches_all(count, arcs) and _reaches_all(count, [(j, i) for i, j in arcs])
        for count, arcs in graphs
    )


def _reaches_all(count: int, arcs: Sequence[tuple[int, int]]) -> bool:
    successors: list[set[int]] = [set() for _ in range(count)]
    for source, target in arcs:
        successors[source].add(target)
    reached, pending = set[int](), [0]
    while pending:
        new = successors[pending.pop()] - reached
        reached |= new
        pending += new
    return len(reached) == count


def diverges(arcs: Sequence[tuple[int, int, Number]], count: int) -> bool:
    """Whether some circuit of these weighted arcs has a positive weight."""
    best: list[Number] = [0] * count
    for turn in range(count + 1):
        before = best.copy()
        for source, target, weight in reversed(arcs) if turn % 2 else arcs:
            best[target] = max(best[target], best[source] + weight)
        if best == before:
            return False
    return True
