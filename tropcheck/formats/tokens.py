"""The words of a written row. Pasted signs and other spellings become their plain forms here."""

import re
from typing import NamedTuple

from tropcheck.formats.names import NAME
from tropcheck.formats.numbers import DECIMAL, INFINITY_WORDS, MINUS_SIGNS
from tropcheck.formats.text import normalise, quote
from tropcheck.problems.errors import InputError

RELATIONS = frozenset({"<=", "<", ">=", ">", "="})


class Token(NamedTuple):
    """`kind` is "number", "name", "end", or the plain form of a sign or a reserved word."""

    kind: str
    text: str
    column: int


_KINDS = {
    **{plain: plain for plain in (*RELATIONS, "+", "-", "(", ")", ",", "max", "eps")},
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys(MINUS_SIGNS, "-"),
    **dict.fromkeys(INFINITY_WORDS, "inf"),
    **dict.fromkeys("εϵ𝜀𝜖", "eps"),
    "==": "=",
}
_REFUSED = {
    **dict.fromkeys("*×·⋅", "a product is not tropical: a term is one variable plus a number"),
    **dict.fromkeys("/÷", "a quotient is not tropical: '/' may only stand between two numbers"),
    **dict.fromkeys(("!=", "≠", "<>"), "'not equal' is not convex: use <, <=, =, >= or >"),
    **dict.fromkeys((";", "&"), "a row holds one constraint: write each on its own"),
    **dict.fromkeys("[]{}", "only round brackets are allowed"),
    "=<": "'=<' is not a relation: write <=",
    "=>": "'=>' is not a relation: write >=",
    "^": "a power is not tropical: a term is one variable plus a number",
    "⊕": "write the tropical sum as max(a, b)",
    **dict.fromkeys("⊗⊙", "write the tropical product as a + b"),
}
_TOKEN = re.compile(rf"({DECIMAL}(?:\s*/\s*{DECIMAL})?)|({NAME})|[<>=!]=|=[<>]|<>|\S")


def tokenise(text: str) -> list[Token]:
    text = normalise(text)
    tokens = []
    for match in _TOKEN.finditer(text):
        word, column = match[0], match.start() + 1
        if match[1]:
            kind = "number"
        elif match[2]:
            kind = _KINDS.get(word.lower(), "name")
        elif word in _KINDS:
            kind = _KINDS[word]
        else:
            code = "" if word.isascii() else f" (U+{ord(word):04X})"
            raise InputError(_REFUSED.get(word, f"unexpected {quote(word)}{code}"), column=column)
        tokens.append(Token(kind, word, column))
    tokens.append(Token("end", "", len(text.rstrip()) + 1))
    return tokens
