"""What `reach` prints of a search, for models in either format."""

import re
import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from tropcheck.cli.verdicts import Verdicts
from tropcheck.formats.rows import format_row
from tropcheck.narration import Names, run_lines
from tropcheck.problems.answers import Answer
from tropcheck.problems.automata import Network
from tropcheck.problems.budget import Budget
from tropcheck.problems.errors import LimitReached
from tropcheck.problems.rows import Row
from tropcheck.timed.search.scheduler import Options


class Settings(NamedTuple):
    """How to search, and what to print where."""

    budget: Budget
    options: Options
    invariant: bool
    as_json: bool
    output: str
    verdicts: Verdicts


def with_invariant(answer: Answer, budget: Budget, wanted: bool) -> Answer:
    """The rows of an invariant are made on demand. If a limit stops that, the verdict stays."""
    if not wanted or answer.invariant is None:
        return replace(answer, invariant=None)
    states, begun = [], budget.elapsed
    try:
        for state in answer.invariant or ():
            states.append(state)
            # Printing the rows takes about as long as making them.
            if budget.seconds is not None and 2 * budget.elapsed - begun > budget.seconds + 1:
                raise LimitReached("the time limit was reached")
    except LimitReached as limit:
        print(f"the invariant is left out: {limit}", file=sys.stderr)
        return replace(answer, invariant=None)
    return replace(answer, invariant=tuple(states))


def format_counts(counts: Mapping[str, int | str] | None) -> str:
    """`stored 4, visited 4` and so on."""
    return ", ".join(f"{name} {count}" for name, count in (counts or {}).items())


def show_progress(counts: Mapping[str, int | str]) -> None:
    """Reports on a long search."""
    print(f"searching: {format_counts(counts)}", file=sys.stderr)


def show_slow_path(reason: str) -> None:
    """Says why a long search is not the compiled one."""
    print(f"searching slowly, without the compiled kernels: {reason}", file=sys.stderr)


def evidence_lines(answer: Answer, network: Network, names: Names) -> Iterator[str]:
    """The run or the invariant, and then the counts."""
    if answer.run:
        yield from run_lines(answer.run, network, names)
    if answer.invariant:
        yield "every reachable state is among these:"
        clocks = names.clocks()
        cells = [(each.name, index) for each in network.integers for index in range(each.size)]
        for locations, integers, system in answer.invariant:
            values = (names.value(*cell, it) for cell, it in zip(cells, integers, strict=True))
            control = " ".join((*names.locations(locations), *filter(None, values)))
            rows = ", ".join(map(_clock_row, system))
            if clocks:
                rows = re.sub(r"[A-Za-z_][\w.]*", lambda name: clocks.get(name[0], name[0]), rows)
            yield f"  {control}: {rows or 'any clocks'}"
    if answer.stats:
        yield format_counts(answer.stats)


def _clock_row(row: Row) -> str:
    """Clocks are finite, so germs throughout the right side always mean `<`."""
    if not all(term.germ for term in row.right):
        return format_row(row)
    right = tuple(term._replace(germ=False) for term in row.right)
    return format_row(Row(row.left, right)).replace("<=", "<")
