"""Passes that cut a TChecker model as text, for a bug that needs the user's spelling."""

import re
from collections.abc import Iterator
from itertools import pairwise

from tropcheck.families.systems.shrinking.rows import spans
from tropcheck.formats.tchecker.declarations import Declaration, cleaned, declarations


def size(text: str) -> tuple[int, ...]:
    return (len(text),)


def _declarations(text: str) -> list[tuple[Declaration, str]]:
    """Each with its lines, and the comments after them."""
    lines, found = text.split("\n"), list(declarations(cleaned(text)))
    starts = (*(each.line - 1 for each in found), len(lines))
    pieces = ("\n".join(lines[start:end]).rstrip() + "\n" for start, end in pairwise(starts))
    return list(zip(found, pieces, strict=True))


def drop_comments(text: str) -> Iterator[str]:
    yield re.sub(r"(?m)^[ \t]*(#.*)?\n|[ \t]*#.*", "", text)


def drop_processes(text: str) -> Iterator[str]:
    """Drops a span of processes, with their synchronisations."""
    pieces = _declarations(text)
    names = [each.fields[0].text for each, _ in pieces if each.keyword.text == "process"]

    def owners(declaration: Declaration) -> set[str]:
        keyword, fields = declaration.keyword.text, [field.text for field in declaration.fields]
        if keyword == "sync":
            return {field.partition("@")[0].strip() for field in fields}
        return set(fields[:1] if keyword in ("process", "location", "edge") else ())

    for start, end in spans(len(names)):
        yield "".join(lines for each, lines in pieces if owners(each).isdisjoint(names[start:end]))


def drop_declarations(text: str) -> Iterator[str]:
    """Drops a span of the declarations of one sort."""
    pieces = _declarations(text)
    for keyword in ("edge", "sync", "location", "clock", "int", "event"):
        alike = [each.line for each, _ in pieces if each.keyword.text == keyword]
        for start, end in spans(len(alike)):
            gone = set(alike[start:end])
            yield "".join(lines for each, lines in pieces if each.line not in gone)


def drop_attributes(text: str) -> Iterator[str]:
    for braces in re.finditer(r"\{([^{}]*)\}", text):
        words = braces[1].split(":")
        for key in range(0, len(words), 2):
            rest = ":".join(words[:key] + words[key + 2 :]).strip()
            yield text[: braces.start()] + (rest and f"{{{rest}}}") + text[braces.end() :]


TIERS = ((drop_comments, drop_processes), (drop_declarations,), (drop_attributes,))
