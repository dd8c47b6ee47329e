"""The formats of `--speaks`: how a case becomes a file, and a program's output an answer."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from tropcheck.formats.tchecker import export_model
from tropcheck.problems.cases import Case, text_of
from tropcheck.problems.errors import InputError

LOGICS = ("QF_IDL", "QF_RDL")


class File(NamedTuple):
    """What a program is given to read. A `query` goes in a file of its own."""

    suffix: str
    content: bytes
    query: str = ""


class Dialect(NamedTuple):
    """`write` takes the logic that was asked for, if any.

    `verdict` finds a word of `meanings`, which is the value of the answer's one key or None
    for `unknown`. `objection` finds an error message, which `declines` the case or else is a
    failure. `trivial` is a case line that any program of the kind answers.

    A program that `skips_errors` goes on after one, so its verdict is then about another case.
    """

    kinds: tuple[str, ...]
    write: Callable[[Case, str | None], File]
    verdict: re.Pattern[str]
    meanings: Mapping[str, bool | None]
    objection: re.Pattern[str]
    declines: re.Pattern[str]
    trivial: Mapping[str, Any]
    skips_errors: bool = False


LIMIT_IN_ERROR = re.compile(
    r"out of (memory|resources?|time)|bad_alloc|(time|memory|resource)[- ]limit|timed out"
    r"|memory (exceeded|exhausted)|interrupted by|(^|: )(timeout|memout|cancell?ed)\W*$",
    re.IGNORECASE,
)
"""An error message by which a program says that it met a limit of its own."""

LIMIT_LINE = re.compile(r"^\S+ (interrupted by (timeout|SIGXCPU).*)", re.MULTILINE)
"""cvc5 prints this at its time limit, and then aborts."""


def script_of(case: Case, logic: str | None) -> File:
    """The case's own script, unless another logic is asked for."""
    from tropcheck.encodings import write_script
    from tropcheck.encodings.differences import difference_script

    text = text_of(case, "smtlib")
    if case.original and text and (not logic or re.search(rf"\(\s*set-logic\s+{logic}\b", text)):
        return File(".smt2", case.original.verbatim or text.encode())
    return File(".smt2", (difference_script(case, logic) if logic else write_script(case)).encode())


def model_of(case: Case, logic: str | None = None) -> File:
    """The case's own text, or else its network in TChecker's format."""
    assert case.model is not None
    own = case.original.verbatim if case.original and text_of(case, "tchecker") else None
    return File(".tck", own or export_model(case.model).encode())


def program_of(case: Case, logic: str | None = None) -> File:
    """The user's own file, or else the model as XML."""
    from tropcheck.formats.uppaal import parse_document
    from tropcheck.formats.uppaal.writer import format_xml

    if (text := text_of(case, "uppaal")) is None:
        raise InputError("this model is a network, and cannot be written in UPPAAL's language")
    assert case.original and case.query and case.query.text
    if own := case.original.verbatim:
        return File(".xml" if text.lstrip().startswith("<") else ".xta", own, case.query.text)
    xml = format_xml(parse_document(text), [case.query.text])
    return File(".xml", xml.encode(), case.query.text)


DIALECTS = {
    "smtlib": Dialect(
        ("empty", "implies"),
        script_of,
        re.compile(r"^[ \t]*(sat|unsat|unknown|timeout|memout)[ \t\r]*$", re.MULTILINE),
        {"sat": False, "unsat": True, "unknown": None, "timeout": None, "memout": None},
        re.compile(r'^[ \t]*\(error\s+"?(.*?)"?\)?[ \t\r]*$', re.MULTILINE),
        re.compile("unsupported|not (yet )?supported|does not support", re.IGNORECASE),
        {"kind": "empty", "vars": ["x"], "system": ["0 <= x"]},
        skips_errors=True,
    ),
    "tchecker": Dialect(
        ("reach",),
        model_of,
        re.compile(r"^[ \t]*REACHABLE[ \t]+(true|false|unknown)[ \t\r]*$", re.MULTILINE),
        {"true": True, "false": False, "unknown": None},
        re.compile(r"^ERROR\b[: ]*(.*)", re.MULTILINE),
        # TChecker reports all that it lacks as errors: diagonals, large constants, and an integer
        # that leaves its range.
        re.compile(""),
        {
            "kind": "reach",
            "model": "system:s\nclock:1:x\nprocess:P\nlocation:P:a{initial: : labels:goal}\n",
            "labels": ["goal"],
        },
    ),
    "uppaal": Dialect(
        ("query",),
        program_of,
        re.compile(r"-- (?:Formula|Property) (is satisfied|is NOT satisfied|MAY)\b"),
        {"is satisfied": True, "is NOT satisfied": False, "MAY": None},
        re.compile(r"^(.*(?:\[error\]|\berror:|not well defined).*)", re.MULTILINE | re.I),
        re.compile("unsupported|not supported|does not support", re.IGNORECASE),
        {
            "kind": "query",
            "model": "process P() { state a; init a; } system P;",
            "query": "E<> P.a",
        },
    ),
}
