"""Small random changes to a UPPAAL model, and a query to go with them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from tropcheck.families.dice import Dice
from tropcheck.families.files.mutations import OTHER_STRICTNESS, few, nearby
from tropcheck.families.uppaal.trees import Tree, text_with_query, tree_of
from tropcheck.formats.uppaal.query_texts import parse_query
from tropcheck.formats.uppaal.syntax import EdgeSyntax, LocationSyntax, Node, Template
from tropcheck.narration import names_in
from tropcheck.problems.cases import Case

_OTHER_SIGN = OTHER_STRICTNESS | {"==": ">=", "!=": "<"}


def _changes(dice: Dice, part: Any) -> Iterator[Any]:
    """None touches a range, a size or an index, where nearly any change is a run-time error."""
    if isinstance(part, Node) and part.kind == "binary" and part.text in _OTHER_SIGN:
        yield part._replace(text=_OTHER_SIGN[part.text])
        left, right = part.parts
        moved = Node("+", 0, (right, dice.pick((_number(1), Node("negative", 0, (_number(1),))))))
        if right.kind == "number":
            moved = _number(abs(nearby(dice, int(right.text))))
        yield part._replace(parts=(left, moved))
    elif isinstance(part, EdgeSyntax):
        if part.update:
            gone = dice.pick(part.update)
            yield replace(part, update=[each for each in part.update if each is not gone])
        if part.guard:
            yield replace(part, guard=[])
    elif isinstance(part, LocationSyntax):
        urgent, committed = dice.pick(((True, False), (False, True), (False, False)))
        yield replace(part, urgent=urgent, committed=committed)
    elif isinstance(part, Template) and part.edges:
        edge = dice.pick(part.edges)
        others = [each for each in part.edges if each is not edge]
        moved_edge = replace(edge, target=dice.pick(part.locations).name)
        yield from (
            replace(part, edges=others + new) for new in ([], [moved_edge], [edge, moved_edge])
        )
        yield replace(
            part, edges=[*others, replace(edge, update=edge.update + dice.pick(part.edges).update)]
        )


def _number(value: int) -> Node:
    return Node("number", 0, text=str(value))


def _with_query(dice: Dice, tree: Tree, case: Case) -> Tree:
    assert case.model is not None
    places = names_in(case).locations([dice.pick(p.locations).name for p in case.model.processes])
    # UPPAAL cannot ask about a location that has no name.
    named = [place for place in places if "._id" not in place]
    chosen = dice.some(named, dice.between(1, 2) if dice.verdict else dice.between(2, 3))
    if not chosen or dice.chance(0.4):
        return tree
    goal = " && ".join(chosen)
    return Tree(tree.document, *parse_query(dice.pick((f"E<> {goal}", f"A[] !({goal})")))[:2])


def mutate(dice: Dice, case: Case) -> str:
    """The text of a tree."""
    tree = tree_of(text_with_query(case))
    for _ in few(dice):
        edits = [(put, new) for part, put in tree.sites() for new in _changes(dice, part)]
        put, new = dice.pick(edits)
        tree = put(new)
    return _with_query(dice, tree, case).text()
