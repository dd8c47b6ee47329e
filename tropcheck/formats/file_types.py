"""Which format a file is in, by its name or its first words, and which command takes it."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from tropcheck.formats.names import suggestion
from tropcheck.formats.text import quote
from tropcheck.problems.errors import InputError

UPPAAL_SUFFIXES = (".xml", ".xta", ".ta")


class _Type(NamedTuple):
    """`opening` matches the first line that is not a comment."""

    suffixes: tuple[str, ...]
    holds: str
    commands: str
    opening: str = ""


_ROWS = "`tropcheck empty`, `implies`, `project` and the like"
_GAME = "`tropcheck game` or `support`"
_MODEL = "`tropcheck reach`"
_TYPES = {
    "trop": _Type((".trop",), "a system of rows", _ROWS),
    "jsonl": _Type(
        (".jsonl", ".json", ".ndjson"), "case lines", "`tropcheck solve` or `gate`", r"(\[\s*)?\{"
    ),
    "tck": _Type((".tck",), "a timed automaton", _MODEL, r"system\s*:"),
    "smt2": _Type((".smt2", ".smt", ".smtlib"), "an SMT-LIB script", _ROWS, r"\((set-|de[a-z]+-)"),
    "tplib": _Type((".tplib",), "a TPLib matrix", _ROWS, r"\["),
    "tplib-generators": _Type((".tpgen",), "TPLib generators", _ROWS),
    "mpg": _Type((".mpg",), "a game", _GAME, r"mpg\s+1"),
    "pgsolver": _Type((".pg", ".gm"), "a game", _GAME, r"(parity|energy)\s+\d+\s*;"),
    "energy": _Type((), "a game", _GAME),
    "uppaal": _Type(UPPAAL_SUFFIXES, "a UPPAAL model", _MODEL, r"<(\?xml|nta|project|!DOCTYPE)"),
    "queries": _Type((".q",), "a file of UPPAAL queries", "`tropcheck reach MODEL --queries FILE`"),
    "matrix": _Type(
        (".csv", ".tsv", ".npy"),
        "a matrix",
        "`tropcheck eigenvalue`, `star` and the like; for inequalities give --from tplib",
    ),
}
_FIRST_WORDS = re.compile(r"(?:\s|(?:#|;|//)[^\n]*+)*+")
_FIRST_LINE = re.compile(r"^[ \t]*([^#\s].*)", re.MULTILINE)
_TEMPLATE = re.compile(r"\bprocess\s+\w+\s*[({]")


def format_of(file: str | Path) -> str | None:
    """The format that the file's extension stands for."""
    suffix = Path(file).suffix.lower()
    return next((name for name, each in _TYPES.items() if suffix in each.suffixes), None)


def is_uppaal(text: str, file: str | None = None) -> bool:
    """UPPAAL's or TChecker's? The content decides; if it is too damaged, the extension does."""
    first = _FIRST_LINE.search(text)
    if first and re.match(_TYPES["tck"].opening, first[1]):
        return False
    named = file is not None and format_of(file) == "uppaal"
    return named or bool(first and first[1].startswith("<")) or bool(_TEMPLATE.search(text))


def case_id(file: str) -> str:
    """The id of a case that is read from the file, given as typed or by its `display_name`."""
    return "stdin" if file in ("-", "<stdin>") else Path(file).stem


def check_choice(what: str, word: str, choices: Sequence[str]) -> None:
    if word not in choices:
        hint = suggestion(word, choices) or f"; choose from {', '.join(choices)}"
        raise InputError(f"{quote(word)} is not {what}{hint}")


def format_named(word: str, choices: Sequence[str]) -> str:
    """The format with that name or extension."""
    name = format_of(f"file.{word}") or word.lower()
    check_choice("a format", name, choices)
    return name


def wrong_command(name: str, file: str | None) -> InputError:
    return InputError(f"this is {_TYPES[name].holds}, which is for {_TYPES[name].commands}", file)


def format_by_content(text: str) -> str | None:
    """The format that opens as the text does."""
    start = _FIRST_WORDS.match(text)
    for name, each in _TYPES.items():
        if each.opening and re.compile(each.opening).match(text, start.end() if start else 0):
            return name
    return None


def explained(error: InputError, text: str, tried: str, choices: Sequence[str]) -> InputError:
    """The error, or a better one if the text opens as another format does."""
    name = format_by_content(text)
    if name is None or tried.startswith(name) or (name, tried) == ("pgsolver", "energy"):
        return error
    if name not in choices:
        return wrong_command(name, error.file)
    cause = f"{error.cause}; this looks like {_TYPES[name].holds}, so give --from {name}"
    return InputError(cause, error.file, error.line, error.column)
