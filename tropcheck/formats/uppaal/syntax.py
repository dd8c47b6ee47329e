"""What both file formats are parsed to, and the errors of reading a model."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from tropcheck.problems.errors import InputError

_Access = Literal["number", "name", "deadlock", "refused", "index", "member", "call", "rate"]
_Operation = Literal["negative", "not", "conditional", "&&", "||", "+", "binary", "comma"]
ExpressionKind = Literal[_Access, _Operation, "assign", "postfix", "forall", "exists", "sum"]
InitialiserKind = Literal["list", "field"]
TypeKind = Literal["type", "prefix", "array"]
LocalKind = Literal["variable", "typedef", "function"]
StatementKind = Literal[LocalKind, "block", "if", "while", "do", "each", "return", "assert"]
DeclarationKind = Literal[LocalKind, "instance", "system", "chart"]
ShorthandKind = Literal["boolean", "imply", "xor", "increment", "for"]
"""Expressions and a statement that the other kinds can say too."""
_Phrase = Literal[ExpressionKind, InitialiserKind, StatementKind, ShorthandKind]
Kind = Literal[_Phrase, TypeKind, DeclarationKind, "reference", "sync"]


class Unsupported(InputError):
    """A feature of UPPAAL, or a form of query, that is declined by name."""


class Node(NamedTuple):
    """An expression, a type, a statement or a declaration. The parsers list their parts.

    `text` is its name, its operator or its digits.
    """

    kind: Kind
    line: int
    parts: tuple[Node, ...] = ()
    text: str = ""

    def error(self, cause: str) -> InputError:
        """An error at this node."""
        return InputError(cause, line=self.line)

    def walk(self) -> Iterator[Node]:
        """This node and all below it."""
        pending = [self]
        while pending:
            node = pending.pop()
            pending += node.parts
            yield node


@dataclass
class LocationSyntax:
    """A location of a template."""

    name: str
    line: int
    invariant: list[Node] = field(default_factory=list)
    urgent: bool = False
    committed: bool = False


@dataclass
class EdgeSyntax:
    """An edge of a template. `sync` has the channel as its part, and `!` or `?` as its text."""

    source: str
    target: str
    line: int
    select: list[Node] = field(default_factory=list)
    guard: list[Node] = field(default_factory=list)
    sync: Node | None = None
    update: list[Node] = field(default_factory=list)


@dataclass
class Template:
    """An automaton with parameters. An edge may also begin or end at one of its `branch_points`.

    `ignored` names what it has that no symbolic query depends on, each with its first line.
    """

    name: str
    line: int
    parameters: tuple[Node, ...] = ()
    declarations: list[Node] = field(default_factory=list)
    locations: list[LocationSyntax] = field(default_factory=list)
    initial: str | None = None
    edges: list[EdgeSyntax] = field(default_factory=list)
    branch_points: list[str] = field(default_factory=list)
    ignored: dict[str, int] = field(default_factory=dict)


class QuerySyntax(NamedTuple):
    """A query. `ambiguous` says that UPPAAL 3 and 4 read it another way."""

    quantifier: Literal["E<>", "A[]"]
    predicate: Node
    ambiguous: bool


class QueryText(NamedTuple):
    """A query as it was written, on one line and without comments, and where.

    `satisfied` is the result that UPPAAL stored with it, if any.
    """

    text: str
    file: str | None = None
    line: int | None = None
    satisfied: bool | None = None


@dataclass
class Document:
    """A whole file. `old` says that it uses some of the syntax of UPPAAL 3.

    `ambiguous` has the lines that UPPAAL 3 and 4 read another way.
    """

    declarations: list[Node | Template] = field(default_factory=list)
    queries: list[QueryText] = field(default_factory=list)
    old: bool = False
    ambiguous: list[int] = field(default_factory=list)


def refusal(feature: str, line: int | None) -> Unsupported:
    """The error for a feature, named in the plural."""
    return Unsupported(f"{feature} are not supported", line=line)


@contextmanager
def within(place: str, line: int | None = None) -> Iterator[None]:
    """Adds a place such as "template P" to errors, unless they have a closer one."""
    try:
        yield
    except RecursionError:
        raise InputError(f"this is nested too deeply (in {place})", line=line) from None
    except InputError as error:
        if " (in " in error.cause:
            raise
        raise type(error)(f"{error.cause} (in {place})", line=error.line or line) from None
