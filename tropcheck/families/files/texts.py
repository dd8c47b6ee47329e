"""How the text of each format shrinks, and how an edited text becomes a case again."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from tropcheck.families.files import script_shrinking, tchecker_shrinking
from tropcheck.families.shrinking import Pass
from tropcheck.families.uppaal import shrinking, trees
from tropcheck.formats.smtlib_reader import script_case
from tropcheck.formats.tchecker import check_labels, parse_model
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError
from tropcheck.problems.originals import Format, Original


class TextFormat(NamedTuple):
    """`read` gives the case that asks the same of another text, and `text` gives a case's own.

    A text is `essential` if the keys of its case lose what the user cares about, so that the
    passes of its family must not run.
    """

    read: Callable[[Case, str], Case]
    size: Callable[[str], tuple[int, ...]]
    tiers: tuple[tuple[Pass[str], ...], ...]
    essential: bool = True
    text: Callable[[Case], str] = lambda case: case.original.text if case.original else ""


def _tchecker_case(case: Case, text: str) -> Case:
    network = parse_model(text)
    check_labels(network, case.labels)
    original = Original("tchecker", text, {"model": network}, text.encode())
    return replace(case, model=network, original=original)


TEXT_FORMATS: dict[Format, TextFormat] = {
    "smtlib": TextFormat(
        lambda case, text: script_case(case.id, case.kind, text),
        script_shrinking.size,
        script_shrinking.TIERS,
    ),
    "tchecker": TextFormat(
        _tchecker_case, tchecker_shrinking.size, tchecker_shrinking.TIERS, essential=False
    ),
    "uppaal": TextFormat(trees.read, shrinking.size, shrinking.TIERS, text=trees.text_with_query),
}


def reread(case: Case, text: str) -> Case | None:
    """The case with another text in the place of its own, or None if that is refused."""
    assert case.original is not None
    try:
        with warnings.catch_warnings(action="ignore"):
            return TEXT_FORMATS[case.original.format].read(case, text)
    except InputError:
        return None
