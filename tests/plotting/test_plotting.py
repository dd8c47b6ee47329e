import random
import sys
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest

from oracles.evaluation import holds
from tests.formats.samples import random_system
from tropcheck.formats.rows import parse_rows
from tropcheck.formats.trop import parse_trop
from tropcheck.plotting import render_png, render_svg
from tropcheck.plotting.axes import label, window_for
from tropcheck.plotting.shapes import shape_of
from tropcheck.problems.errors import InputError, MissingExtra

AXES = ("x1", "x2")
FAR = 1000
RUNNING = Path(__file__).parents[2] / "examples" / "running.trop"
SVG = "{http://www.w3.org/2000/svg}"


def shape(*rows, far=FAR):
    return shape_of(AXES, parse_rows(rows), far)


def borders(drawn, included):
    return {(a, b) for a, b, solid in drawn.edges if solid == included and None not in a}


def path(*points):
    return {tuple(sorted(pair)) for pair in pairwise(points)}


def dots(drawn, included):
    return {place for place, filled in drawn.vertices.items() if filled == included}


def test_the_papers_running_example():
    drawn = shape_of(*parse_trop(RUNNING.read_text()), FAR)
    low, high = (FAR, FAR - 1), (FAR, FAR + 2)
    solid = path((-1, 0), (-1, -2), (1, -2)) | path((2, 1), low) | path((-3, 2), (-3, 0))
    dashed = path((1, -2), (2, -1), (2, 1)) | path(high, (0, 2), (-3, 2)) | path((-3, 0), (-1, 0))
    assert (borders(drawn, True), borders(drawn, False)) == (solid, dashed)
    assert dots(drawn, True) == {(-1, 0), (-1, -2), (2, 1)}
    assert dots(drawn, False) == {(1, -2), (2, -1), (0, 2), (-3, 2), (-3, 0)}
    assert drawn.faces == (
        ((-3, 0), (-1, 0), (-1, -2), (1, -2), (2, -1), (2, 1), low, high, (0, 2), (-3, 2)),
    )


def test_the_papers_zone():
    drawn = shape("1 <= x1 < 7", "1 < x2 <= 5", "-2 < x1 - x2 <= 3")
    assert drawn.faces == (((1, 1), (4, 1), (7, 4), (7, 5), (3, 5), (1, 3)),)
    assert borders(drawn, True) == {((1, 1), (1, 3)), ((3, 5), (7, 5)), ((4, 1), (7, 4))}
    assert not dots(drawn, True)


def test_the_papers_open_and_mixed_half_spaces():
    wall, slope = ((0, -FAR), (0, 1)), ((0, 1), (FAR, FAR + 1))
    opened, mixed = shape("x1 < max(0, x2 - 1)"), shape("x1 <= max(0, x2 - 1 - eps)")
    assert (borders(opened, False), opened.vertices[0, 1]) == ({wall, slope}, False)
    assert (borders(mixed, True), borders(mixed, False)) == ({wall}, {slope})
    assert dots(mixed, True) == {(0, 1), (0, None), (None, None)}


def test_the_papers_square_grows_a_tail_when_its_germs_are_dropped():
    square = ("0 <= x1", "max(x1, x2) <= 1")
    strict = shape(*square, "0 < max(x1 - 1, x2)")
    assert borders(strict, True) == path((0, 0), (0, 1), (1, 1), (1, 0))
    assert borders(strict, False) == path((0, 0), (1, 0))
    closed = shape(*square, "0 <= max(x1 - 1, x2)")
    assert closed.faces == strict.faces
    assert ((1, -FAR), (1, 1)) in borders(closed, True)
    assert closed.vertices[1, None]


def test_sets_without_area():
    assert shape("x1 < x1") == ((), (), {})
    assert shape("x1 = 1/3", "x2 = x1") == ((), (), {(Fraction(1, 3), Fraction(1, 3)): True})
    assert shape("x1 = -inf", "x2 = 2") == ((), (), {(None, 2): True})
    segment = shape("x1 = x2", "0 < x1 <= 1")
    assert segment == ((), (((0, 0), (1, 1), True),), {(0, 0): False, (1, 1): True})


def on_edge(place, edge):
    (x0, y0), (x1, y1), _ = edge
    x, y = place
    if (x is None, y is None) != (x0 is None, y0 is None):
        return False
    x, y, x0, y0, x1, y1 = (value or 0 for value in (x, y, x0, y0, x1, y1))
    return x0 <= x <= x1 and y0 <= y <= y1 and (x - x0) * (y1 - y0) == (y - y0) * (x1 - x0)


def read_off(drawn, place):
    """Whether a viewer would take the point to be in the set."""
    if place in drawn.vertices:
        return drawn.vertices[place]
    for edge in drawn.edges:
        if on_edge(place, edge):
            return edge.included
    if None in place:
        return False
    x, y = place
    sides = (side for face in drawn.faces for side in pairwise((*face, face[0])))
    above = (
        y0 + (x - x0) * (y1 - y0) / (x1 - x0) > y
        for (x0, y0), (x1, y1) in sides
        if (x0 <= x) != (x1 <= x)
    )
    return sum(above) % 2 == 1


def test_the_cells_show_exactly_the_set():
    rng, inside = random.Random(1), 0
    values = [None, -40, 40, *(Fraction(n, 4) for n in range(-22, 23))]
    for _ in range(200):
        system = random_system(rng, AXES, rows=4)
        drawn = shape_of(AXES, system, FAR)
        near = [None, *(value for place in drawn.vertices for value in place)]
        samples = (tuple(rng.choice(rng.choice((values, near))) for _ in AXES) for _ in range(60))
        for place in (*drawn.vertices, *samples):
            expected = all(holds(row, dict(zip(AXES, place, strict=True))) for row in system)
            assert read_off(drawn, place) == expected, (system, place)
            inside += expected
        window = window_for([drawn])
        assert all(map(window.shows, drawn.vertices))
        for start, end, _ in drawn.edges:
            assert sum(map(window.shows, window.subdivide(start, end))) >= 2, system
    assert inside > 2000


def test_huge_coefficients_keep_vertices_apart():
    drawn = shape("0 < x1 <= 1e400", "1 <= x2 < 1e400 + 1", "x1 <= max(x2 - 1, 1)", far=10**402)
    window = window_for([drawn])
    assert not window.to_scale
    assert len({window.position(place) for place in drawn.vertices}) == len(drawn.vertices) == 5
    assert window_for([shape("1e30 <= x1 <= 1e30 + 2", "0 <= x2 <= 1", far=10**32)]).to_scale
    values = (10**400 + 1, -(10**30) - 2, 2**63, Fraction(-7, 2))
    assert list(map(label, values)) == ["1e400+1", "−1e30−2", "92233…75808", "−7/2"]


def test_a_point_just_off_a_long_diagonal_is_drawn_off_it():
    drawn = shape("x2 = x1 + 1", "x1 >= -1e30", far=10**32)
    window = window_for([drawn], [(0, 0)])
    assert window.position((0, 1))[1] - window.position((0, 0))[1] > 0.1


def texts(svg):
    return {element.text for element in ElementTree.fromstring(svg).iter(f"{SVG}text")}


def test_the_picture_has_the_dashes_and_hollow_dots_of_its_cells():
    variables, system = parse_trop(RUNNING.read_text())
    svg = render_svg(variables, [system])
    assert svg == render_svg(variables, [system])
    styles = [element.get("style", "") for element in ElementTree.fromstring(svg).iter()]
    assert sum("dasharray" in style and "stroke: #000000" in style for style in styles) == 5
    assert sum("fill: #ffffff; stroke: #000000" in style for style in styles) == 5


def test_names_stay_text():
    labels = ["_$x^2$ <script>&", "bell\a\ud800"]
    svg = render_svg(
        ("a_b", "c"), [parse_rows(["c < c"]), ()], labels=labels, point={"a_b": None, "c": 10**30}
    )
    assert {"a_b", "_$x^2$ <script>& (empty)", "bell\ufffd\ufffd", "(−∞, 1e30)"} <= texts(svg)


@pytest.mark.parametrize(
    ("variables", "systems", "point", "cause"),
    [
        (("x",), [()], None, "two different variables"),
        (AXES, [(), (), ()], None, "at most two sets"),
        (AXES, [parse_rows(["x3 <= 1"])], None, "project it away"),
        (AXES, [()], {"x1": 0}, "needs values for x1 and x2"),
    ],
)
def test_refusals(variables, systems, point, cause):
    with pytest.raises(InputError, match=cause):
        render_png(variables, systems, point=point)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.delitem(sys.modules, "tropcheck.plotting.drawing", raising=False)
    monkeypatch.setitem(sys.modules, "matplotlib.style", None)
    with pytest.raises(MissingExtra, match="'plot' extra"):
        render_svg(AXES, [()])


def test_the_command_projects_overlays_and_marks(cli, tmp_path):
    (tmp_path / "a.trop").write_text("0 <= x <= z\nz < 7/2\ny = 1")
    (tmp_path / "b.trop").write_text("x <= y")
    done = cli("plot", "a.trop", "b.trop", "--vars", "y,x", "--point", "x = -inf, y = 2, z = 0")
    assert {"a.trop", "b.trop", "7/2", "(2, −∞)"} <= texts(done.stdout)
    assert cli("plot", "b.trop", "--point", "(1, 2)", "-o", "b.PNG").returncode == 0
    assert (tmp_path / "b.PNG").read_bytes().startswith(b"\x89PNG")
    assert "choose them with --vars" in cli("plot", "a.trop").stderr
    assert "-o FILE.svg" in cli("plot", "b.trop", "-o", "b.pdf").stderr
