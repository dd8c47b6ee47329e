"""S-expressions with their places. Nothing here recurses, since real scripts nest deeply."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from tropcheck.formats import limits
from tropcheck.formats.text import quote

_TOKEN = re.compile(r';[^\n]*|\|[^|]*\|?|"(?:[^"]++|"")*+"?|[()]|[^\s()|";]+')
_NUMERAL = re.compile(r"-?\.?[0-9]")


class Refusal(Exception):
    """Why the script is not read, and the index in its text where that shows."""

    def __init__(self, cause: str, index: int) -> None:
        self.cause, self.index = cause, index


@dataclass(slots=True, eq=False)
class Node:
    """A list if `items` is set, else a numeral, a symbol (without bars), a keyword or a string."""

    index: int
    text: str = ""
    items: "list[Node] | None" = None
    numeral: bool = False
    end: int = 0

    def refuse(self, cause: str) -> Refusal:
        return Refusal(cause, self.index)

    def symbol(self) -> str:
        if self.items is not None or self.numeral:
            raise self.refuse("expected a symbol")
        return self.text

    def parts(self, length: int | None = None) -> "list[Node]":
        if self.items is None:
            raise self.refuse(f"expected '(', found {quote(self.text)}")
        if length is not None and len(self.items) != length:
            raise self.refuse(f"expected {length} items in these brackets, found {len(self.items)}")
        return self.items

    def head(self) -> str:
        """The word that names this construct, as `BitVec` does in `(_ BitVec 8)`."""
        node = self
        while node.items:
            indexed = node.items[0].text == "_" and len(node.items) > 1
            node = node.items[indexed]
        return node.text


def commands(text: str) -> Iterator[Node]:
    """The outermost expressions."""
    opened: list[Node] = []
    for match in _TOKEN.finditer(text):
        word, index = match[0], match.start()
        if word == "(":
            opened.append(Node(index, items=[]))
            if len(opened) > limits.MAX_SMTLIB_NESTING:
                raise Refusal(
                    f"brackets nest past the limit of {limits.MAX_SMTLIB_NESTING:,}", index
                )
            continue
        if word == ")":
            if not opened:
                raise Refusal("this ')' closes nothing", index)
            node = opened.pop()
        elif word[0] == ";":
            continue
        elif word[0] in '|"':
            if word.count(word[0]) % 2:
                raise Refusal(f"this {word[0]} is not closed", index)
            node = Node(index, word.strip("|"))
        else:
            word = word.replace("−", "-").replace("≤", "<=").replace("≥", ">=")
            node = Node(index, word, numeral=bool(_NUMERAL.match(word)))
        node.end = match.end()
        if opened:
            opened[-1].parts().append(node)
        else:
            yield node
    if opened:
        raise opened[0].refuse("this '(' is not closed")
