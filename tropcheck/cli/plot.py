"""Draws one polyhedron, or two overlaid."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from tropcheck.cli.option_groups import with_shared_options
from tropcheck.cli.outputs import write_out
from tropcheck.cli.questions import Inputs, named_variables
from tropcheck.formats.names import undeclared
from tropcheck.formats.numbers import infinite_sign, parse_number
from tropcheck.formats.text import display_name, quote
from tropcheck.plotting import render_png, render_svg
from tropcheck.polyhedra.polyhedron import Polyhedron
from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import Point, Semiring


def _read_point(
    text: str, axes: Sequence[str], variables: Sequence[str], semiring: Semiring
) -> Point:
    """`1, -inf` in the order of the axes, or a witness as we print it: `x = 1, y = -inf`."""
    items = re.split(r",(?![^[]*\])", re.sub(r"^\s*\((.*)\)\s*$", r"\1", text))
    if all("=" in item for item in items):
        values = {name.strip(): value for name, _, value in (i.partition("=") for i in items)}
    elif len(items) == len(axes):
        values = dict(zip(axes, items, strict=True))
    else:
        raise InputError(f"expected two numbers or NAME=VALUE pairs, found {quote(text)}")
    for name in values:
        if name not in variables:
            raise undeclared(name, variables)
    zero = 1 if semiring == "min" else -1
    return {
        name: None if infinite_sign(value) == zero else parse_number(value)
        for name, value in values.items()
    }


@with_shared_options
def plot(
    inputs: Inputs,
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILE [OTHER]", help="One file of rows, or two to overlay."),
    ],
    output: Annotated[
        str | None,
        typer.Option("--output", "--out", "-o", metavar="FILE", help="A .svg or .png file."),
    ] = None,
    axes: Annotated[
        str | None,
        typer.Option("--vars", metavar="X,Y", help="The axes. Other variables are projected away."),
    ] = None,
    point: Annotated[
        str | None, typer.Option(metavar="X,Y", help="A point to mark: 1,-inf or 'x = 1, y = 2'.")
    ] = None,
) -> None:
    """Draw a polyhedron in two variables, as SVG or PNG.

    Borders in the set are solid, others dashed; vertices in it are filled, others hollow. Without
    -o, SVG goes to standard output.
    """
    printed = output in (None, "-")
    suffix = ".svg" if printed else Path(str(output)).suffix.lower()
    if suffix not in (".svg", ".png") or (output is None and sys.stdout.isatty()):
        raise InputError("name the picture with -o FILE.svg or -o FILE.png")
    cases = [inputs.read("closure", file) for file in files]  # A picture is of real points too.
    variables = tuple(dict.fromkeys(name for case in cases for name in case.vars))
    systems = [case.system + inputs.finite_rows(variables) for case in cases]
    shown = variables
    if axes is not None:
        shown = named_variables([axes], variables, files[0])
    if len(shown) != 2:
        fix = "choose them with --vars X,Y" if len(variables) >= 2 else "add a `vars` line"
        raise InputError(f"a picture needs two variables, not {len(shown)}: {fix}")
    try:
        marked = None if point is None else _read_point(point, shown, variables, inputs.semiring)
    except InputError as error:
        raise error.at("--point") from None
    if hidden := [name for name in variables if name not in shown]:
        for index, system in enumerate(systems):
            with inputs.budget.remainder() as seconds:
                systems[index] = Polyhedron(system, variables).project(hidden, seconds=seconds).rows
    labels = list(map(display_name, files)) if len(files) > 1 else []
    render = render_png if suffix == ".png" else render_svg
    picture = render(shown, systems, labels=labels, point=marked, semiring=inputs.semiring)
    write_out(output or "-", picture)
