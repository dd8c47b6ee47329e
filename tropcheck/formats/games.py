"""Games as text: our format for mean payoff games, and PGSolver's for parity games.

Both give plain data, with the nodes numbered from 0 in the order of the file.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from tropcheck.formats.names import check_name
from tropcheck.formats.numbers import format_number, parse_number
from tropcheck.formats.text import line_and_column, normalise, quote
from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import Number

_HEADER = "mpg 1"
_WORD = re.compile(r"\S+")
_COMMENT_OR_NAME = re.compile(r'"[^"\n]*"|#[^\n]*')
_PG_HEADER = re.compile(r"(?:parity|start)\s+[0-9]+", re.IGNORECASE)
_PG_NODE = re.compile(r"([0-9]+)\s+([0-9]+)\s+([01])((?:\s+[0-9]+(?:\s*,\s*[0-9]+)*+)?)")


class WeightedGame(NamedTuple):
    names: Sequence[str]
    maximiser: Sequence[bool]
    edges: Sequence[tuple[int, int, Number]]


class ParityGame(NamedTuple):
    """`names` are v and the node's identifier. `even` is true at the nodes of player 0."""

    names: Sequence[str]
    even: Sequence[bool]
    priorities: Sequence[int]
    successors: Sequence[Sequence[int]]


def _edge(word: str, nodes: Mapping[str, int]) -> tuple[int, Number]:
    target, colon, weight = word.partition(":")
    if not colon:
        raise InputError(f"expected an edge TARGET:WEIGHT, found {quote(word)}")
    if target not in nodes:
        raise InputError(f"the node {quote(target)} has no line")
    return nodes[target], parse_number(weight)


def parse_game(text: str, file: str | None = None) -> WeightedGame:
    """After the line `mpg 1`, each line is `NAME max|min TARGET:WEIGHT ...`."""
    written = (line.partition("#")[0] for line in normalise(text).split("\n"))
    lines = [(number, line) for number, line in enumerate(written, 1) if line.strip()]
    number, header = lines.pop(0) if lines else (1, "")
    if header.split() != _HEADER.split():
        raise InputError(f"a game starts with the line {_HEADER!r}", file, number, 1)
    nodes = {line.split(None, 1)[0]: node for node, (_, line) in reversed([*enumerate(lines)])}
    names, maximiser, edges = [], [], []
    for node, (number, line) in enumerate(lines):
        word, *rest = _WORD.finditer(line)
        try:
            check_name(word[0])
            if nodes[word[0]] != node:
                raise InputError(f"the node {quote(word[0])} has two lines")
            names.append(word[0])
            word = rest[0] if rest else word
            if not rest or word[0].lower() not in ("max", "min"):
                raise InputError("expected the owner, max or min, after the node's name")
            maximiser.append(word[0].lower() == "max")
            for word in rest[1:]:
                edges.append((node, *_edge(word[0], nodes)))
        except InputError as error:
            raise InputError(error.cause, file, number, word.start() + 1) from None
    return WeightedGame(names, maximiser, edges)


def format_game(game: WeightedGame) -> str:
    owners = zip(game.names, game.maximiser, strict=True)
    lines = [[name, "max" if is_max else "min"] for name, is_max in owners]
    for source, target, weight in game.edges:
        lines[source].append(f"{game.names[target]}:{format_number(weight)}")
    return "".join(f"{' '.join(words)}\n" for words in ([_HEADER], *lines))


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Each statement that is not blank, with its index. Names and comments are blanked out."""
    bare = _COMMENT_OR_NAME.sub(lambda match: " " * len(match[0]), text)
    for match in re.finditer(r"[^;\s][^;]*", bare):
        yield match.start(), match[0].rstrip()


def parse_parity_game(text: str, file: str | None = None) -> ParityGame:
    """Statements `IDENTIFIER PRIORITY OWNER SUCCESSOR,... "name";`, in any order."""
    text = normalise(text)
    nodes: dict[str, int] = {}
    even, priorities, moves = [], [], []

    def name(identifier: str) -> str:
        return f"v{identifier.strip().lstrip('0') or 0}"

    index = 0
    try:
        for index, statement in _statements(text):
            if _PG_HEADER.fullmatch(statement):
                continue
            if not (match := _PG_NODE.fullmatch(statement)):
                form = "IDENTIFIER PRIORITY OWNER SUCCESSOR,...; with the owner 0 or 1"
                raise InputError(f"expected {form}, found {quote(statement)}")
            if name(match[1]) in nodes:
                raise InputError(f"node {quote(match[1])} is declared twice")
            nodes[name(match[1])] = len(nodes)
            priorities.append(int(parse_number(match[2])))
            even.append(match[3] == "0")
            moves.append((index, match[4].split(",") if match[4] else []))
        successors = []
        for index, targets in moves:  # noqa: B007
            if missing := [target for target in targets if name(target) not in nodes]:
                raise InputError(f"the successor {quote(missing[0].strip())} is not declared")
            successors.append([nodes[name(target)] for target in targets])
    except InputError as error:
        raise InputError(error.cause, file, *line_and_column(text, index)) from None
    if not nodes:
        raise InputError("the game has no node", file)
    return ParityGame(list(nodes), even, priorities, successors)
