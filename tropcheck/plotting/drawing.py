"""Puts shapes on a Matplotlib figure. Every decision about the sets has been made before."""

import io
import warnings
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon, Rectangle

from tropcheck.plotting.axes import Axis, Window
from tropcheck.plotting.shapes import Place, Shape
from tropcheck.problems.rows import Number

_SETTINGS = {
    "svg.fonttype": "none",
    "svg.hashsalt": "tropcheck",
    "text.parse_math": False,
    "font.size": 9,
    "font.family": ["DejaVu Sans", "sans-serif"],
}
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_MARK = "#c2410c"
_GRID = "#e3e3e3"
_FRAME = "#999999"


class _Style(NamedTuple):
    line: str
    fill: tuple[str, float]
    width: float
    dot: float


# The second set is thinner, so that the first shows where their borders coincide.
_STYLES = (
    _Style("black", ("#808080", 0.35), 2.8, 8.5),
    _Style("#2b8cff", ("#4d9bff", 0.25), 1.3, 4),
)


def _printable(text: str) -> str:
    """XML cannot hold control characters, and a very long name would leave no room."""
    text = "".join(character if character.isprintable() else "\ufffd" for character in text)
    return text if len(text) <= 40 else f"{text[:19]}…{text[-20:]}"


def _draw_shape(axes: Axes, window: Window, shape: Shape, style: _Style) -> None:
    for face in shape.faces:
        sides = pairwise((*face, face[0]))
        outline = [window.position(place) for side in sides for place in window.subdivide(*side)]
        axes.add_patch(Polygon(outline, facecolor=style.fill, linewidth=0, zorder=2))
    for start, end, included in shape.edges:
        path = [window.position(p) for p in window.subdivide(start, end) if window.shows(p)]
        axes.plot(
            *zip(*path, strict=True),
            color=style.line,
            linewidth=style.width,
            linestyle="solid" if included else (0, (6 / style.width, 5 / style.width)),
            solid_capstyle="butt",
            gapcolor="white",
            zorder=3,
        )
    for vertex, included in shape.vertices.items():
        axes.plot(
            *window.position(vertex),
            marker="o",
            markersize=style.dot,
            color=style.line,
            markerfacecolor=style.line if included else "white",
            markeredgewidth=1.2,
            zorder=4,
        )


def _ticks(window: Window, axis: Axis, rail: bool) -> dict[float, str]:
    """As many labels as fit, by position."""
    values: list[Number | None] = [None] if rail else []
    ticks: dict[float, str] = {}
    for value in (*values, *axis.ticks):
        position = axis.position(value)
        if all(abs(position - other) > 0.045 for other in ticks):
            ticks[position] = window.label(value)
    return ticks


def _draw_frame(axes: Axes, window: Window, rails: Sequence[bool]) -> None:
    width, height = (float(axis.positions[-1]) for axis in (window.x, window.y))
    xs, ys = _ticks(window, window.x, rails[0]), _ticks(window, window.y, rails[1])
    for ticks, draw, length in ((xs, axes.vlines, height), (ys, axes.hlines, width)):
        colours = [_FRAME if text == "0" else _GRID for text in ticks.values()]
        draw(list(ticks), 0, length, colors=colours, linewidth=0.7, zorder=1)
    crowded = any(len(text) > 4 for text in xs.values())
    slant: dict[str, Any] = (
        {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    )
    axes.set_xticks(list(xs), list(xs.values()), **slant)
    axes.set_yticks(list(ys), list(ys.values()))
    axes.tick_params(length=0, colors="#444444")
    axes.add_patch(Rectangle((0, 0), width, height, fill=False, color=_GRID, linewidth=0.7))
    axes.set_xlim(min(0, *xs) - 0.02, width + 0.01)
    axes.set_ylim(min(0, *ys) - 0.02, height + 0.01)
    if window.mirrored:
        axes.invert_xaxis()
        axes.invert_yaxis()
    axes.set_aspect("equal")
    axes.set_frame_on(False)


def _draw(
    variables: Sequence[str],
    shapes: Sequence[Shape],
    window: Window,
    labels: Sequence[str],
    marked: Place | None,
) -> Figure:
    figure = Figure(figsize=(5, 5))
    axes = figure.add_subplot()
    places = [*(edge.start for shape in shapes for edge in shape.edges), marked or (0, 0)]
    places += (vertex for shape in shapes for vertex in shape.vertices)
    _draw_frame(axes, window, [any(place[i] is None for place in places) for i in (0, 1)])
    axes.set_xlabel(_printable(variables[0]), fontsize=11)
    axes.set_ylabel(_printable(variables[1]), fontsize=11, rotation=90 * (len(variables[1]) > 4))
    if len(variables[1]) <= 4:
        axes.yaxis.label.set(ha="right", va="center")
    legend: list[tuple[Artist, str]] = []
    for index, (shape, style) in enumerate(zip(shapes, _STYLES, strict=False)):
        _draw_shape(axes, window, shape, style)
        name = _printable(labels[index]) if index < len(labels) else ""
        if not any(shape):
            name = f"{name} (empty)" if name else "empty set"
        if name:
            legend.append((Patch(facecolor=style.fill, edgecolor=style.line), name))
    if marked:
        x, y = window.position(marked)
        cross = Line2D([x], [y], color=_MARK, marker="x", ms=11, mew=2, linestyle="", zorder=5)
        axes.add_line(cross)
        legend.append((cross, f"({window.label(marked[0])}, {window.label(marked[1])})"))
    if legend:
        handles, names = zip(*legend, strict=True)
        axes.legend(handles, names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    if not window.to_scale:
        axes.set_title(
            "not to scale: only dots are vertices", loc="right", fontsize=9, color="#444444"
        )
    return figure


def picture(
    variables: Sequence[str],
    shapes: Sequence[Shape],
    window: Window,
    labels: Sequence[str],
    marked: Place | None,
    suffix: str,
) -> bytes:
    """The same bytes for the same input, whatever the user's Matplotlib settings."""
    output = io.BytesIO()
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        _draw(variables, shapes, window, labels, marked).savefig(
            output,
            format=suffix,
            dpi=150,
            bbox_inches="tight",
            metadata=_NO_METADATA if suffix == "svg" else {"Software": None},
        )
    return output.getvalue()
