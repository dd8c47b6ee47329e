"""Says why a set is empty, by the rows that clash."""

from collections.abc import Iterator
from contextlib import suppress

from tropcheck.cli.questions import Inputs
from tropcheck.formats.rows import format_readable
from tropcheck.formats.text import printable
from tropcheck.polyhedra.operations.constructions import needed_parts
from tropcheck.polyhedra.operations.verdicts import cited_rows
from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import LimitReached
from tropcheck.problems.rows import Row


def clash(inputs: Inputs, case: Case, emptiness: Answer) -> Iterator[str]:
    """The lines of a `.trop` file as they were written, or else rows. None can be left out."""
    written, finite = inputs.written, inputs.finite_rows(case.vars)
    origins = written.origins if written else range(len(case.system) - len(finite))
    parts: dict[int, list[Row]] = {
        origins[row]: [] for row in cited_rows(emptiness) if row < len(origins)
    }
    for origin, row in zip(origins, case.system, strict=False):
        if origin in parts:
            parts[origin].append(row)
    shown = list(parts)
    # If the time runs out the verdict stands, and all the rows that its proof cites are shown.
    with suppress(LimitReached):
        groups = [finite, *map(tuple, parts.values())]
        needed = needed_parts(case.vars, groups, "full", inputs.budget, settled=1)
        shown = [shown[number - 1] for number in needed if number]
    yield "empty"
    yield f"these rows have no common {'finite ' * inputs.finite}point:"
    for origin in shown:
        if written:
            yield f"  line {origin + 1}: {printable(written.lines[origin].strip().expandtabs(1))}"
        else:
            yield f"  {format_readable(case.system[origin], inputs.semiring)}"
