"""A timed automaton seen as a tree of dataclasses and tuples."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass

from tropcheck.problems.automata import Assign, Binary, ClockConstraint, Local, Network, Reset


def children(node: object) -> tuple[object, ...]:
    if isinstance(node, tuple):
        return node
    if is_dataclass(node):
        return tuple(getattr(node, field.name) for field in fields(node) if field.compare)
    return ()


def nodes(root: object) -> Iterator[object]:
    """The root and everything under it, parents first."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        yield node
        if not isinstance(node, str | int | None):
            waiting += reversed(children(node))


def constants(network: Network) -> list[int]:
    """The integers written in bounds, in assigned values and as operands."""
    operands: list[object] = []
    for node in nodes(network.processes):
        if isinstance(node, ClockConstraint):
            operands.append(node.bound)
        elif isinstance(node, Reset | Assign | Local):
            operands.append(node.value)
        elif isinstance(node, Binary):
            operands += (node.left, node.right)
    return [operand for operand in operands if isinstance(operand, int)]
