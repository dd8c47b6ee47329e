"""A model and its query as one tree, in which any part can be replaced.

Its text is the model as `.xta`, and then the query on a line of its own.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import partial
from typing import Any

from tropcheck.formats.uppaal import parse_document, printer
from tropcheck.formats.uppaal.query_texts import parse_query
from tropcheck.formats.uppaal.syntax import Document, Node
from tropcheck.formats.uppaal.writer import format_xta
from tropcheck.lowering import UppaalModel
from tropcheck.problems.cases import Case

Put = Callable[[Any], "Tree"]
"""Gives the whole tree with something else in one place."""


@dataclass
class Tree:
    document: Document
    quantifier: str
    predicate: Node

    def text(self) -> str:
        return f"{format_xta(self.document)}{self.quantifier} {printer.expression(self.predicate)}"

    def sites(self) -> Iterator[tuple[Any, Put]]:
        """Each part, parents first."""
        waiting: list[tuple[Any, Put]] = [(self, lambda new: new)]
        while waiting:
            part, put = waiting.pop()
            yield part, put
            keyed: Any = ()
            if isinstance(part, Node):
                keyed = enumerate(part.parts)
            elif isinstance(part, list | tuple):
                keyed = enumerate(part)
            elif is_dataclass(part):
                keyed = ((field.name, getattr(part, field.name)) for field in fields(part))
            waiting += reversed([(it, partial(_put, put, part, key)) for key, it in keyed])


def _put(put: Put, parent: Any, key: Any, new: Any) -> Tree:
    if isinstance(key, str):
        return put(replace(parent, **{key: new}))
    items = list(parent.parts if isinstance(parent, Node) else parent)
    items[key] = new
    return put(
        parent._replace(parts=(*items,)) if isinstance(parent, Node) else type(parent)(items)
    )


def tree_of(text: str) -> Tree:
    model, _, query = text.rpartition("\n")
    return Tree(replace(parse_document(model), queries=[]), *parse_query(query)[:2])


def text_with_query(case: Case) -> str:
    assert case.original is not None and case.query is not None
    return tree_of(f"{case.original.text}\n{case.query.text}").text()


def read(case: Case, text: str) -> Case:
    """The case of that id with this model and query."""
    model, _, query = text.rpartition("\n")
    return UppaalModel(f"{model}\n").case(case.id, query)
