"""Small random changes to a network, and a question to go with them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count
from typing import Any

from tropcheck.families.automata.shrinking.networks import model_of, with_model
from tropcheck.families.automata.syntax import nodes, programs_of, rewrite_case
from tropcheck.families.dice import Dice
from tropcheck.families.files.mutations import OTHER_STRICTNESS, few, nearby
from tropcheck.families.systems.shrinking.rows import replaced
from tropcheck.problems import automata as ta
from tropcheck.problems.cases import Case


def _constraints(dice: Dice, network: ta.Network, atom: Any) -> Iterator[object]:
    yield replace(atom, relation=OTHER_STRICTNESS.get(atom.relation, dice.pick(("<=", ">="))))
    if isinstance(atom.bound, int):
        yield replace(atom, bound=nearby(dice, atom.bound))


def _comparisons(dice: Dice, network: ta.Network, term: Any) -> Iterator[object]:
    if term.operator in (*OTHER_STRICTNESS, "==", "!="):
        yield replace(term, operator=dice.pick((*OTHER_STRICTNESS, "==", "!=")))
        if isinstance(term.right, int):
            yield replace(term, right=nearby(dice, term.right))


def _edges(dice: Dice, network: ta.Network, edge: Any) -> Iterator[object]:
    for key in ("guard", "statements"):
        if parts := getattr(edge, key):
            yield replace(edge, **{key: replaced(parts, dice.between(0, len(parts) - 1))})
    if network.clocks:
        clock = dice.pick(network.clocks)
        cell = ta.Variable(clock.name, dice.between(0, clock.size - 1) if clock.size > 1 else None)
        yield replace(edge, statements=(*edge.statements, ta.Reset(cell, dice.pick((0, 0, 1)))))


def _processes(dice: Dice, network: ta.Network, process: Any) -> Iterator[object]:
    if edges := process.edges:
        place = dice.between(0, len(edges) - 1)
        moved = replace(edges[place], target=dice.pick(process.locations).name)
        for new in ((), (moved,), (edges[place], moved)):
            yield replace(process, edges=replaced(edges, place, *new))


_CHANGES: tuple[tuple[type, Callable[[Dice, ta.Network, Any], Iterator[object]]], ...] = (
    (ta.ClockConstraint, _constraints),
    (ta.ClockConstraint, _constraints),
    (ta.Binary, _comparisons),
    (ta.Edge, _edges),
    (ta.Process, _processes),
)


def _changed_once(dice: Dice, case: Case) -> Case:
    sort, changes = dice.pick(_CHANGES)
    total = sum(isinstance(node, sort) for node in nodes(programs_of(case)))
    chosen, seen = dice.between(0, total - 1), count()

    def change(node: object) -> object:
        if isinstance(node, sort) and next(seen) == chosen:
            return dice.pick([*changes(dice, model_of(case), node)] or [node])
        return node

    return rewrite_case(case, change)


def _with_labels(dice: Dice, case: Case) -> Case:
    """A location of each of a few processes, of which more are harder to reach together."""
    network, wanted = model_of(case), dice.between(1, 2) if dice.verdict else dice.between(2, 3)
    processes, labels = list(network.processes), []
    for place in dice.some(range(len(processes)), wanted):
        locations = processes[place].locations
        labelled = [each for each in locations if each.labels]
        if labelled and dice.chance(0.6 if dice.verdict else 0.9):
            labels.append(dice.pick(dice.pick(labelled).labels))
            continue
        labels.append(f"goal{place}")
        at = dice.between(0, len(locations) - 1)
        marked = replace(locations[at], labels=(*locations[at].labels, labels[-1]))
        processes[place] = replace(processes[place], locations=replaced(locations, at, marked))
    case = replace(case, labels=tuple(dict.fromkeys(labels)))
    return with_model(case, network, processes=tuple(processes))


def with_target(dice: Dice, case: Case) -> Case:
    """The case with labels, if it asks nothing yet."""
    return case if case.labels or case.query else _with_labels(dice, case)


def mutate_network(dice: Dice, case: Case) -> Case:
    network = model_of(case)
    if len(network.processes) > 2 and dice.chance(0.4):
        gone = dice.some(network.processes, dice.between(1, len(network.processes) - 2))
        kept = tuple(process for process in network.processes if process not in gone)
        case = with_model(case, network, processes=kept)
    for _ in few(dice):
        case = _changed_once(dice, case)
    if case.query is None:
        return with_target(dice, case) if dice.chance(0.3) else _with_labels(dice, case)
    process = dice.pick(model_of(case).processes)
    at, asked = ta.At(process.name, dice.pick(process.locations).name), case.query.predicate
    predicate = dice.pick((asked, asked, ta.AllOf((asked, at)), ta.AnyOf((asked, at))))
    return replace(case, query=ta.Query(dice.pick(("E<>", "A[]")), predicate))
