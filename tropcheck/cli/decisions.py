"""Commands that ask for a verdict on files of rows."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Annotated

import typer

from tropcheck.cli.clashes import clash
from tropcheck.cli.option_groups import with_shared_options
from tropcheck.cli.questions import Asker, File, Files, Inputs
from tropcheck.formats.answers import format_point
from tropcheck.formats.case_rules import flaw_of
from tropcheck.formats.names import undeclared
from tropcheck.formats.numbers import format_number
from tropcheck.formats.row_grammar import parse_written_sum
from tropcheck.formats.rows import RowReader, parse_row
from tropcheck.formats.text import display_name, quote
from tropcheck.polyhedra.operations import optima
from tropcheck.problems.answers import Answer, Extremum
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError
from tropcheck.problems.integers import tightened
from tropcheck.problems.rows import System, variables_of

_RELATION = re.compile("[<>=≤≥⩽⩾]")


def _with_point(verdict: str, role: str, answer: Answer) -> Iterator[str]:
    yield verdict
    if answer.witness:
        yield f"{role}: {format_point(answer.witness, answer.semiring)}"


def _never_finite(names: list[str]) -> Iterator[str]:
    if names:
        yield f"no point gives a finite value to {', '.join(names)}: with --finite the set is empty"


@with_shared_options
def empty(inputs: Inputs, ask: Asker, file: File) -> None:
    """Decide whether any point satisfies the rows, and show one or the rows that clash."""
    case = inputs.read("empty", file)

    def render(answer: Answer) -> Iterator[str]:
        if answer.empty:
            yield from clash(inputs, case, answer)
        else:
            yield from _with_point("not empty", "point", answer)
            point = answer.witness or {}  # It is finite wherever any point is.
            yield from _never_finite([name for name in point if point[name] is None])

    ask(inputs, case, render)


@with_shared_options
def support(inputs: Inputs, ask: Asker, file: File) -> None:
    """List the variables that are finite at some point."""

    def render(answer: Answer) -> Iterator[str]:
        nothing = "none: the set is empty" if answer.witness is None else "none"
        return _with_point(f"support: {' '.join(answer.support or ()) or nothing}", "point", answer)

    ask(inputs, inputs.read("support", file), render)


def _goal_rows(goal: str, case: Case, inputs: Inputs) -> System:
    if _RELATION.search(goal):
        goal = goal.lstrip()
        place = f"the goal {quote(goal)}"
        try:
            rows = parse_row(goal, inputs.semiring)
        except InputError as error:
            raise error.at(place) from None
    else:
        place, integers = display_name(goal), inputs.integers
        rows = inputs.read_goal(goal)
        if strangers := inputs.integers - integers:
            raise InputError(f"{min(strangers)} is an Int here, but not in the system", place)
    known = set(case.vars)
    for name in variables_of(rows):
        if name not in known:
            raise undeclared(name, case.vars).at(place)
    return rows


@with_shared_options
def implies(
    inputs: Inputs,
    ask: Asker,
    file: File,
    goals: Annotated[
        list[str] | None, typer.Argument(metavar="[GOAL]...", help="A quoted row, or a file.")
    ] = None,
) -> None:
    """Decide whether every point of FILE satisfies the goal, and show one that does not."""
    case = inputs.read("implies", file)
    if not goals and not case.goal:
        raise InputError("there is no goal: give a quoted row, or a file of rows")
    rows = [row for goal in goals for row in _goal_rows(goal, case, inputs)] if goals else case.goal
    case = replace(case, goal=tuple(new for row in rows for new in tightened(row, inputs.integers)))

    def render(answer: Answer) -> Iterator[str]:
        return _with_point("implied" if answer.implies else "not implied", "counterexample", answer)

    ask(inputs, case, render)


def _value(extremum: Extremum) -> str:
    return extremum.value if isinstance(extremum.value, str) else format_number(extremum.value)


def _with_objective(case: Case, text: str, inputs: Inputs) -> Case:
    try:
        plus, minus = parse_written_sum(text, RowReader(case.vars).lookup, inputs.semiring)
        case = replace(case, objective=(plus, minus) if minus else (plus,))
        if flaw := flaw_of(case):
            raise InputError(flaw[1])
        if inputs.integers and not all(isinstance(part, str) for part in case.objective):
            raise InputError("over Int, only a variable or a difference of two has exact bounds")
    except InputError as error:
        raise error.at(f"the objective {quote(text)}") from None
    return case


@with_shared_options
def bounds(
    inputs: Inputs,
    ask: Asker,
    file: File,
    objective: Annotated[
        str | None,
        typer.Argument(help="A side or a difference of two, such as 'max(x, y + 1) - z'."),
    ] = None,
) -> None:
    """Give the exact infimum and supremum of an objective, or else those of every variable."""
    case = inputs.read("bounds", file)
    if objective is not None:
        case = _with_objective(case, objective, inputs)

    def render(answer: Answer) -> Iterator[str]:
        if answer.infimum is None or answer.supremum is None:
            yield f"no point gives {objective or 'the objective'} a value"
            return
        for title, end in ("infimum", answer.infimum), ("supremum", answer.supremum):
            yield f"{title}: {_value(end)} ({'attained' if end.attained else 'not attained'})"

    def render_windows(answer: Answer) -> Iterator[str]:
        if answer.empty:
            yield from clash(inputs, case, answer)
        infinite = []
        for name, (low, high) in (answer.windows or {}).items():
            above, below = ("<=" if end.attained else "<" for end in (low, high))
            yield f"{_value(low)} {above} {name} {below} {_value(high)}"
            infinite += [name] if low.value == "inf" or high.value == "-inf" else []
        yield from _never_finite(infinite)

    if case.objective:
        ask(inputs, case, render)
    else:
        windows = partial(optima.windows, case.vars, case.system, inputs.budget)
        ask(inputs, case, render_windows, solve=windows)


@with_shared_options
def convex(inputs: Inputs, ask: Asker, files: Files) -> None:
    """Decide whether a union of zones or polyhedra is tropically convex."""

    def render(answer: Answer) -> Iterator[str]:
        verdict = "convex" if answer.convex else "not convex"
        return _with_point(verdict, "in the hull, outside the union", answer)

    ask(inputs, inputs.read_union("convex", files), render)
