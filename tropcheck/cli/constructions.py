"""Commands that build a set from files of rows."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Annotated

import typer

from tropcheck.cli.option_groups import with_shared_options
from tropcheck.cli.questions import (
    Asker,
    Evidence,
    File,
    Files,
    Inputs,
    Removal,
    RemovalLevel,
    named_variables,
)
from tropcheck.formats.answers import format_point
from tropcheck.formats.rows import format_row, readable_rows
from tropcheck.formats.text import display_name
from tropcheck.polyhedra.operations import constructions
from tropcheck.problems.answers import Answer
from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import is_closed


@with_shared_options
def project(
    inputs: Inputs,
    ask: Asker,
    file: File,
    eliminate: Annotated[
        list[str] | None,
        typer.Option("--eliminate", "-e", metavar="X,Y", help="The variables to eliminate."),
    ] = None,
    keep: Annotated[
        list[str] | None,
        typer.Option("--keep", "-k", metavar="X,Y", help="Eliminate all but these."),
    ] = None,
    redundancy: Removal = RemovalLevel.full,
    evidence: Evidence = False,
) -> None:
    """Eliminate variables by the tropical Fourier-Motzkin method."""
    case = inputs.read("project", file)
    if (eliminate and keep) or not (eliminate or keep or case.eliminate):
        raise InputError("name the variables with either --eliminate or --keep")
    named = named_variables(eliminate or keep or case.eliminate, case.vars, file)
    gone = tuple(name for name in case.vars if name not in named) if keep else named
    ask(inputs, replace(case, eliminate=gone, redundancy=redundancy.value), evidence=evidence)


@with_shared_options
def reduce(
    inputs: Inputs,
    ask: Asker,
    file: File,
    redundancy: Removal = RemovalLevel.full,
    evidence: Evidence = False,
) -> None:
    """Remove the redundant rows."""
    ask(
        inputs, replace(inputs.read("reduce", file), redundancy=redundancy.value), evidence=evidence
    )


@with_shared_options
def hull(
    inputs: Inputs,
    ask: Asker,
    files: Files,
    redundancy: Removal = RemovalLevel.full,
    evidence: Evidence = False,
) -> None:
    """Give the tropical convex hull of the union of the files' sets."""
    case = inputs.read_union("hull_many", files)
    ask(inputs, replace(case, redundancy=redundancy.value), evidence=evidence)


@with_shared_options
def closure(
    inputs: Inputs,
    ask: Asker,
    file: File,
    redundancy: Removal = RemovalLevel.full,
) -> None:
    """Give the topological closure."""
    case = replace(inputs.read("closure", file), redundancy=redundancy.value)
    finite = inputs.finite_rows(case.vars)

    def among_reals() -> Answer:
        how = case.redundancy or "full", inputs.budget
        rows = constructions.closure(case.vars, case.system, *how) + finite
        return Answer(None, system=constructions.reduce(case.vars, rows, *how))

    ask(inputs, case, solve=among_reals if finite else None)


@with_shared_options
def complement(inputs: Inputs, ask: Asker, file: File) -> None:
    """Give the complement of a half-space or of another hemispace."""
    case = inputs.read("complement", file)

    def render(answer: Answer) -> list[str]:
        point = format_point(answer.witness or {}, inputs.semiring)
        return ["the complement is not convex", f"in its hull, and in the set: {point}"]

    finite = inputs.finite_rows(case.vars)
    among_reals = partial(constructions.complement, case.vars, case.system, inputs.budget, finite)
    ask(inputs, case, render, solve=among_reals if finite else None)


@with_shared_options
def zones(inputs: Inputs, ask: Asker, file: File) -> None:
    """Write the set as a union of zones."""

    def render(answer: Answer) -> Iterator[str]:
        if not answer.zones:
            yield "no zone: the set is empty"
        for number, zone in enumerate(answer.zones or (), 1):
            rows = readable_rows(zone, inputs.semiring)
            yield f"zone {number}: {', '.join(rows) or 'every point'}"

    ask(inputs, inputs.read("zones", file), render)


@with_shared_options
def generators(inputs: Inputs, ask: Asker, file: File) -> None:
    """List the extreme points and rays of a closed polyhedron."""
    if inputs.finite:
        raise InputError("only closed sets have generators: leave out --finite")
    case = inputs.read("generators", file)
    for row in case.system:
        if not is_closed([row]):
            text = format_row(row, inputs.semiring)
            cause = f"the row '{text}' is not closed; run 'tropcheck closure' first"
            raise InputError(cause, display_name(file))

    def render(answer: Answer) -> Iterator[str]:
        if not answer.points:
            yield "no point: the set is empty"
        yield from (
            f"point: {format_point(point, inputs.semiring)}" for point in answer.points or ()
        )
        yield from (f"ray: {format_point(ray, inputs.semiring)}" for ray in answer.rays or ())

    ask(inputs, case, render)
