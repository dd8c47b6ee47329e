"""Pictures of polyhedra in two variables.

Borders in the set are solid and others dashed; vertices in the set are filled and others hollow.
Points with a coordinate of -inf lie on a rail beside the plane. A min-plus set is drawn as
its mirror image on reversed axes, so that it has the user's signs.
"""

from collections.abc import Sequence
from math import ceil

from tropcheck.plotting.axes import Window, window_for
from tropcheck.plotting.shapes import Place, Shape, shape_of
from tropcheck.problems.answers import mirrored_point
from tropcheck.problems.errors import InputError, MissingExtra
from tropcheck.problems.rows import (
    Point,
    Semiring,
    System,
    semiring_of,
    variables_of,
)

__all__ = ["render_png", "render_svg"]


def _lay_out(
    variables: Sequence[str], systems: Sequence[System], marked: Place | None
) -> tuple[list[Shape], Window]:
    offsets = [term.offset for rows in systems for row in rows for side in row for term in side]
    offsets += (value for value in marked or () if value is not None)
    # A vertex is within four offsets of the origin, and the window adds less than its own width.
    far = 64 * (ceil(max((max(value, -value) for value in offsets), default=0)) + 1)
    shapes = [shape_of(variables, system, far) for system in systems]
    return shapes, window_for(shapes, [marked] if marked else [])


def _render(
    variables: Sequence[str],
    systems: Sequence[System],
    labels: Sequence[str],
    point: Point | None,
    semiring: Semiring | None,
    suffix: str,
) -> bytes:
    if len(variables) != 2 or variables[0] == variables[1]:
        raise InputError("a picture needs two different variables")
    if len(systems) > 2:
        raise InputError("a picture holds at most two sets")
    for name in variables_of(row for system in systems for row in system):
        if name not in variables:
            raise InputError(f"{name} is on neither axis: project it away first")
    if point is not None and not all(name in point for name in variables):
        raise InputError(f"the marked point needs values for {' and '.join(variables)}")
    try:
        from tropcheck.plotting.drawing import picture
    except ModuleNotFoundError as error:
        raise MissingExtra("drawing", "plot") from error
    is_min = (semiring or semiring_of(row for system in systems for row in system)) == "min"
    point = mirrored_point(point) if point and is_min else point
    marked = None if point is None else (point[variables[0]], point[variables[1]])
    shapes, window = _lay_out(variables, systems, marked)
    return picture(variables, shapes, window._replace(mirrored=is_min), labels, marked, suffix)


def render_svg(
    vars: Sequence[str],
    systems: Sequence[System],
    *,
    labels: Sequence[str] = (),
    point: Point | None = None,
    semiring: Semiring | None = None,
) -> str:
    """One set, or two overlaid, as an `<svg>` element: a file of its own, or part of a page."""
    document = _render(vars, systems, labels, point, semiring, "svg").decode()
    return document[document.index("<svg") :]


def render_png(
    vars: Sequence[str],
    systems: Sequence[System],
    *,
    labels: Sequence[str] = (),
    point: Point | None = None,
    semiring: Semiring | None = None,
) -> bytes:
    """The picture of `render_svg` as a PNG file."""
    return _render(vars, systems, labels, point, semiring, "png")
