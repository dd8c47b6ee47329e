"""An SMT-LIB script as a text with places that can be edited."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from tropcheck.encodings.differences import numeral
from tropcheck.formats.smtlib_reader.evaluation import COMPARISONS, Evaluator
from tropcheck.formats.smtlib_reader.syntax import Node, Refusal, commands
from tropcheck.formats.smtlib_reader.values import Allowance, Linear, Real, difference
from tropcheck.problems.rows import Number

Edit = tuple[Node, str]
"""A node, and the text to put in its place."""

_STATUS = re.compile(r"\(\s*set-info\s+:status\s+\w+\s*\)")
_BLANK_LINES = re.compile(r"(?m)^[ \t]*\n")
_DECLARATIONS = ("declare-fun", "declare-const")


class Atom(NamedTuple):
    """A comparison of `x - y` with `bound`. None stands for 0."""

    node: Node
    x: str | None
    y: str | None
    bound: Number


def operator(node: Node) -> str:
    """The first word in the node's brackets, if there is one."""
    return node.items[0].text if node.items else ""


def under(*roots: Node) -> Iterator[Node]:
    """The roots and all below them, in the order of the text."""
    waiting = list(reversed(roots))
    while waiting:
        yield (node := waiting.pop())
        waiting += reversed(node.items or ())


class ScriptText:
    """A script that the reader accepts."""

    def __init__(self, text: str) -> None:
        self.text, self.commands = text, list(commands(text))
        self.assertions = [each for each in self.commands if operator(each) == "assert"]
        self.declarations = {
            each.parts()[1].text: each
            for each in self.commands
            if operator(each) in _DECLARATIONS and each.parts()[-1].text in ("Int", "Real")
        }

    def spelling(self, node: Node, names: Mapping[str, str] | None = None) -> str:
        """The node's text, with other texts for some symbols."""
        leaves = (leaf for leaf in under(node) if leaf.items is None) if names else ()
        edits = ((leaf, names[leaf.text]) for leaf in leaves if names and leaf.text in names)
        return self.spliced(edits, node.index, node.end)

    def spliced(self, edits: Iterable[Edit], start: int = 0, end: int | None = None) -> str:
        """A part of the text after the edits. One that lies within another is left out."""
        pieces: list[str] = []
        for node, new in sorted(edits, key=lambda edit: edit[0].index):
            if node.index >= start:
                pieces += self.text[start : node.index], new
                start = node.end
        return "".join((*pieces, self.text[start:end]))

    def edited(self, edits: Iterable[Edit]) -> str:
        """The script after the edits, without the `:status` that may no longer be true."""
        return _BLANK_LINES.sub("", _STATUS.sub("", self.spliced(edits)))

    @cached_property
    def conjuncts(self) -> list[tuple[Node, Edit]]:
        """Each formula that is asserted whole, with the edit that removes it."""
        found = []
        for command in self.assertions:
            waiting: list[tuple[Node, Edit]] = [(command.parts()[1], (command, ""))]
            while waiting:
                node, removal = waiting.pop()
                if operator(node) == "and":
                    waiting += ((part, (part, "true")) for part in reversed(node.parts()[1:]))
                elif operator(node) in ("let", "!"):
                    waiting.append((node.parts()[2 if operator(node) == "let" else 1], removal))
                elif node.text != "true" or not removal[1]:
                    found.append((node, removal))
        return found

    @cached_property
    def atoms(self) -> dict[Node, Atom]:
        """The difference constraints that name declared symbols only."""
        evaluator, found = Evaluator(Allowance(20 * len(self.text), "")), {}
        evaluator.symbols = {name: Real((Linear({name: 1}),)) for name in self.declarations}
        for node in under(*self.commands):
            if operator(node) in COMPARISONS and len(node.parts()) == 3:
                with suppress(Refusal):
                    sides = [evaluator.evaluate(side) for side in node.parts()[1:]]
                    forms = [s.forms[0] for s in sides if isinstance(s, Real) and s.linear]
                    if len(forms) == 2:
                        terms, constant = difference(*forms)
                        by_sign = {sign: name for name, sign in terms.items()}
                        if len(by_sign) == len(terms) and by_sign.keys() <= {1, -1}:
                            found[node] = Atom(node, by_sign.get(1), by_sign.get(-1), -constant)
        return found

    def comparison(self, sign: str, x: str | None, y: str | None, bound: Number) -> str:
        """`x - y` against the bound, in the symbols' own spelling."""
        left, right = (
            None if name is None else self.spelling(self.declarations[name].parts()[1])
            for name in (x, y)
        )
        if left and right:
            return f"({sign} (- {left} {right}) {numeral(bound)})"
        if right:
            return f"({sign} {numeral(-bound)} {right})"
        return f"({sign} {left or 0} {numeral(bound)})"
