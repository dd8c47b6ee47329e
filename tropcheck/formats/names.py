"""Which names a variable may have, and what to say about a name that is not known."""

import re
from collections.abc import Iterable
from itertools import islice

from tropcheck.formats.text import quote
from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import RESERVED_WORDS

NAME = r"[A-Za-z_][A-Za-z0-9_.]*"

_NAME = re.compile(NAME)


def is_name(text: str) -> bool:
    return _NAME.fullmatch(text) is not None and text.lower() not in RESERVED_WORDS


def check_name(text: str) -> None:
    if text.lower() in RESERVED_WORDS:
        raise InputError(f"{quote(text)} is a word of the row syntax, so it cannot name a variable")
    if not is_name(text):
        raise InputError(f"{quote(text)} cannot name a variable: names match {NAME}")


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, if any is near."""
    from difflib import get_close_matches

    # The bounds keep a batch of bad lines over very many variables linear.
    by_lower = {name.lower(): name for name in islice(known, 200) if len(name) <= 60}
    near = get_close_matches(word[:60].lower(), by_lower, n=1)
    return f"; did you mean {by_lower[near[0]]!r}?" if near else ""


def undeclared(name: str, declared: Iterable[str]) -> InputError:
    return InputError(f"undeclared variable {quote(name)}{suggestion(name, declared)}")
