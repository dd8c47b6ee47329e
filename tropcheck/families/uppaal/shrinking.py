"""Passes that propose smaller UPPAAL models. The lowering refuses those that make no sense."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial, wraps
from typing import Any

from tropcheck.families.systems.shrinking.rows import spans
from tropcheck.families.uppaal.trees import Put, Tree, tree_of
from tropcheck.formats.uppaal.syntax import EdgeSyntax, LocationSyntax, Node, Template

_CHAINS = ("&&", "||", "+", "comma")
_OPERATIONS = (*_CHAINS, "binary", "imply", "xor", "negative", "not", "conditional", "assign")
_VALUES = (*_OPERATIONS, "name", "index", "member", "call", "forall", "exists", "sum", "postfix")
_NAMED = ("variable", "typedef", "function", "instance")


def size(text: str) -> tuple[int, ...]:
    """Templates; edges; locations; nodes and marks; names; the sum of the numbers."""
    parts = [part for part, _ in tree_of(text).sites()]
    nodes, counts = [part for part in parts if isinstance(part, Node)], Counter(map(type, parts))
    return (
        *(counts[sort] for sort in (Template, EdgeSyntax, LocationSyntax)),
        len(nodes) + sum(part is True for part in parts),
        sum(node.kind == "name" for node in nodes),
        sum(int(node.text) for node in nodes if node.kind == "number"),
    )


def _pruned(tree: Tree) -> Tree:
    """Without the declarations that nothing names, and the locations that no path leads to."""
    nodes = (part for part, _ in tree.sites() if isinstance(part, Node))
    used = {node.text for node in nodes if node.kind in ("name", "type", "member")}

    def kept(declarations: list[Any]) -> list[Any]:
        return [
            connected(each) if isinstance(each, Template) else each
            for each in declarations
            if (each.name in used if isinstance(each, Template) else is_needed(each))
        ]

    def is_needed(node: Node) -> bool:
        return node.kind not in _NAMED or node.text in used

    def connected(template: Template) -> Template:
        reached = [template.initial]
        for name in reached:
            reached += {e.target for e in template.edges if e.source == name}.difference(reached)
        return replace(
            template,
            declarations=kept(template.declarations),
            locations=[at for at in template.locations if at.name in reached or at.name in used],
            edges=[edge for edge in template.edges if edge.source in reached],
            branch_points=[name for name in template.branch_points if name in reached],
        )

    document = replace(tree.document, declarations=kept(tree.document.declarations))
    return tree if document == tree.document else _pruned(replace(tree, document=document))


def prune(text: str) -> Iterator[str]:
    yield _pruned(tree_of(text)).text()


def _at_each_site(
    edits: Callable[[Any], Iterator[Any]],
) -> Callable[[str], Iterator[Callable[[], str]]]:
    """The pass that tries what `edits` proposes for each part.

    Its candidates are pruned, which saves many attempts, unless the failure needs unused code.
    """

    @wraps(edits)
    def one_pass(text: str) -> Iterator[Callable[[], str]]:
        tree = tree_of(text)
        prunes = _pruned(tree) is tree

        def candidate(put: Put, new: Any) -> str:
            return (_pruned(put(new)) if prunes else put(new)).text()

        return (partial(candidate, put, new) for part, put in tree.sites() for new in edits(part))

    return one_pass


def _without_spans(items: Any, least: int = 0) -> Iterator[Any]:
    shorter = (items[:start] + items[end:] for start, end in spans(len(items)))
    return (each for each in shorter if len(each) >= least)


@_at_each_site
def drop_processes_and_edges(part: Any) -> Iterator[Any]:
    """Also starts a process further on, and narrows the range that makes a family of them."""
    if isinstance(part, Node) and part.kind == "system":
        yield from (part._replace(parts=names) for names in _without_spans(part.parts, 1))
    elif isinstance(part, Node) and part.kind == "variable" and part.parts[0].text == "const":
        if part.parts[1:] and part.parts[1].kind == "number":
            yield from (part._replace(parts=(part.parts[0], n)) for n in _numbers(part.parts[1]))
    elif isinstance(part, Template):
        yield from (replace(part, edges=edges) for edges in _without_spans(part.edges))
        following = (edge.target for edge in part.edges if edge.source == part.initial)
        yield from (replace(part, initial=name) for name in dict.fromkeys(following))


@_at_each_site
def drop_labels(part: Any) -> Iterator[Any]:
    if isinstance(part, EdgeSyntax):
        yield replace(part, sync=None)
    elif isinstance(part, list) and all(isinstance(item, Node) for item in part):
        yield from _without_spans(part)
    elif isinstance(part, Node) and part.kind == "block":
        yield from (part._replace(parts=parts) for parts in _without_spans(part.parts))
    elif part is True:
        yield False


@_at_each_site
def simplify_code(part: Any) -> Iterator[Any]:
    """Puts an operand, a body or a small number in the place of a node."""
    if not isinstance(part, Node):
        return
    if part.kind in _CHAINS and len(part.parts) > 2:
        yield from (part._replace(parts=parts) for parts in _without_spans(part.parts, 2))
    if part.kind in (*_OPERATIONS, "prefix"):
        yield from part.parts
    elif part.kind in ("call", "forall", "exists", "sum", "while", "do", "each"):
        yield from part.parts[1:]
    elif part.kind in ("if", "for"):
        yield from (*part.parts[1::2], part.parts[-1])
    elif part.kind == "variable":
        yield part._replace(parts=part.parts[:1])
    if part.kind in _VALUES:
        yield from (Node("number", 0, text=digit) for digit in "012")


@_at_each_site
def contract_edges(part: Any) -> Iterator[Any]:
    """Sends the edges into a location where one of its own edges leads, with that one's update."""
    for onward in part.edges if isinstance(part, Template) else ():
        for update in ([], onward.update):
            rerouted = (
                replace(edge, target=onward.target, update=edge.update + update)
                if edge.target == onward.source
                else edge
                for edge in part.edges
            )
            yield replace(part, edges=[edge for edge in rerouted if edge is not onward])


def _numbers(node: Node) -> Iterator[Node]:
    value = int(node.text)
    return (
        node._replace(text=str(n))
        for n in sorted({0, 1, 2, value // 2, value - 1})
        if 0 <= n < value
    )


@_at_each_site
def lower_numbers(part: Any) -> Iterator[Any]:
    if isinstance(part, Node) and part.kind == "number":
        yield from _numbers(part)


TIERS = (
    (prune, drop_processes_and_edges, drop_labels, simplify_code),
    (contract_edges, lower_numbers),
)
