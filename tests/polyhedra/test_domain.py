"""Polyhedra as an abstract domain: assignments, the widening, optima and cores."""

import random
from fractions import Fraction
from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.polyhedra.samples import NAMES, polyhedra
from tropcheck import Case, Extremum, InputError, Polyhedron, Row, Term, matrices
from tropcheck.problems.solvers import load_solver

P = Polyhedron.parse
few = settings(max_examples=25)
sides = st.sampled_from(["x", "y + 1", "max(x, y - 1/2)", "max(z + 2, 0)", "3", "-inf"])


def test_assignments_are_made_at_once():
    p = P("0 <= x < 1", "y = 5")
    assert p.assign({"x": "y", "y": "x"}) == P("0 <= y < 1", "x = 5")
    assert p.assign({"x": "max(x + 1, 3/2)", "y": -inf}) == P("3/2 <= x < 2", "y <= -inf")
    assert p.assign({"x": 0.5}) == p.reset({"x": 0.5}) and p.assign({}) == p


def test_the_certificate_of_an_assignment_binds_its_rows_and_its_sides():
    p, judge = P("0 <= x < 1", "x <= y"), load_solver("certificate").judge
    answer = p.explain_assign({"x": "max(x + 1, y)"})

    def case(shift):
        image = Row((Term("x"),), (Term("x", shift), Term("y")))
        return Case(None, "assign", p.variables, p.rows, assignments=(image,))

    assert judge(case(1), answer).outcome == "confirmed"
    assert judge(case(2), answer).outcome == "refuted"


def test_forget_and_rename():
    p = P("0 < x <= y", "y <= z")
    assert p.forget("y") == P("0 < x <= z") and p.forget(["y"]).variables == NAMES
    swapped = p.rename({"x": "z", "z": "x"})
    assert swapped == P("0 < z <= y", "y <= x") and swapped.variables == ("z", "y", "x")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: p.assign({"w": "x"}), "undeclared variable 'w'"),
        (lambda p: p.assign({"x": "w + 1"}), "the side 'w \\+ 1', column 1: undeclared"),
        (lambda p: p.assign({"x": "x - y"}), "cannot subtract"),
        (lambda p: p.assign({"x": "min(x, y)"}), "cannot hold a min"),
        (lambda p: p.bounds("x - eps"), "only in a row"),
        (lambda p: p.bounds("x <= 1"), "the end of the side"),
        (lambda p: p.rename({"x": "y"}), "named twice"),
        (lambda p: p.rename({"x": "max"}), "cannot name"),
        (lambda p: p & P("x <= 1", semiring="min"), "another min-plus"),
        (lambda p: Polyhedron(p.rows + P("x <= 1", semiring="min").rows), "others min-plus"),
        (lambda p: P("x <= 1", semiring="plus"), "'max' or 'min'"),
        (lambda p: P("x <= 1", ""), "line 2: the row is empty"),
        (lambda p: P("x <= 1 // why\n\ny <= "), "line 3"),
        (lambda p: p.from_matrices([[0]], [[0]], form="Ax < By"), "the form is"),
        (lambda p: p.from_matrices([[0]], [[0], [1]], form="Ax = By"), "number of rows"),
    ],
)
def test_bad_calls(call, message):
    with pytest.raises(InputError, match=message):
        call(P("x <= y"))


@few
@given(polyhedra(), polyhedra())
def test_a_widening_holds_both_and_rests_on_a_subset(p, q):
    wider = p.widen(q)
    assert p <= wider and q <= wider
    assert wider.widen(q) == wider and p.widen(p & q) == p


def rank(p):
    """The rows of one term, of two and of three: the order that a widening descends."""
    return [sum(len(row.right) == length for row in p.rows) for length in range(4)]


def test_every_widening_that_grows_descends_in_rank():
    rng, steps = random.Random(0), 0
    for _ in range(6):
        p = P("x = 0", "y = 0", "z <= -inf")
        for step in range(1, 12):
            # Always a little further out, and with a variable that was never seen.
            values = (
                Fraction(rng.randint(-step, step) * step, rng.randint(1, 3)) for _ in range(4)
            )
            q = P(*(f"{n} = {v}" for n, v in zip((*NAMES, f"v{step}"), values, strict=True)))
            p, before = p.widen(q), p
            assert max((len(row.right) for row in p.rows), default=0) <= 3
            assert rank(p) < rank(before) or q <= before == p
            steps += not q <= before
    assert steps > 20


def test_a_widening_finds_relations_and_strict_bounds():
    assert P("i = 0", "j = 0").widen(P("i = 1", "j = 1")) == P("0 <= i", "i = j")
    assert P("i = 0").widen(P("i = 1", "1 < n")) == P("0 <= i <= max(0, n - eps)")


def value(side, point):
    names = {name: -inf if number is None else number for name, number in point.items()}
    return eval(side.replace("1/2", "half"), {"inf": inf, "half": Fraction(1, 2)}, names)


@given(polyhedra(), sides, sides)
def test_an_optimum_is_a_point_at_its_bound(p, side, minus):
    minus = None if minus == side else minus
    window = p.bounds(side, minus) or [Extremum(0, False)] * 2
    for end, point in zip(window, (p.argmin(side, minus), p.argmax(side, minus)), strict=True):
        assert (point is not None) == end.attained
        if point is not None:
            wanted = float(end.value) if isinstance(end.value, str) else end.value
            assert point in p and value(side, point) - value(minus or "0", point) == wanted


@given(polyhedra())
def test_all_ends_at_once_are_the_bounds_of_each(p):
    ends = p.infima() and {name: (p.infima()[name], p.suprema()[name]) for name in NAMES}
    assert ends == (None if p.is_empty() else {name: p.bounds(name) for name in NAMES})


@given(polyhedra(max_rows=9, min_rows=4))
def test_a_core_is_empty_and_needs_each_row(p):
    core = p.core()
    assert (core is None) != p.is_empty()
    if core is not None:
        assert set(core) <= set(p.rows) and P(*map(str, core)).is_empty()
        assert not any(Polyhedron(core[:i] + core[i + 1 :]).is_empty() for i in range(len(core)))


def test_parse_takes_a_file_and_still_a_broken_row():
    p = P("\ufeff# A plan.\r\nvars y x\r\n\r\nx <= y // first\r\n-1 <= y # second\r\n")
    assert p.variables == ("y", "x") and list(map(str, p.rows)) == ["x <= y", "-1 <= y"]
    assert P("x <= max(y,\n z)") == P("x <= max(y, z)")


def test_the_forms_of_matrices():
    a, b = [[0, 1], [-inf, 2]], [[3], [0]]
    p = Polyhedron.from_matrices(a, b, [5, -inf], form="A x = B y")
    assert p.variables == ("x1", "x2", "y1") and p == P(
        "max(x1, x2 + 1, 5) = y1 + 3", "x2 + 2 = y1"
    )
    assert Polyhedron.from_matrices(a, b, form="Ax = By") == P(
        "max(x1, x2 + 1) = y1 + 3", "x2 + 2 = y1"
    )
    assert Polyhedron.from_matrices([[0]], [[1]], d=[2], form="Ax = Bx") == P("x1 = max(x1 + 1, 2)")
    strict = Polyhedron.from_matrices([[0]], [[1]], strict=[[True, False]], form="Ax <= By")
    assert strict == P("x1 <= y1 + 1 - eps")


@pytest.mark.parametrize(("semiring", "best", "zero"), [("max", max, -inf), ("min", min, inf)])
def test_the_polar_is_extreme_and_generates_every_valid_inequality(semiring, best, zero):
    rng, valid = random.Random(1), 0

    def line(size):
        return [rng.choice([zero, 0, 1, 2, Fraction(-1, 2)]) for _ in range(size)]

    def holds(ray, a):
        b, c = ([best(map(sum, zip(h, g, strict=True))) for g in a] for h in (ray[:3], ray[3:]))
        return all(left >= right for left, right in zip(b, c, strict=True))

    for _ in range(5):
        a = [line(3) for _ in range(3)]
        rays = matrices.polar(a, semiring=semiring)
        assert all(holds(ray, a) for ray in rays)
        others = [ray for ray in (line(6) for _ in range(30)) if holds(ray, a)]
        assert matrices.extreme(rays + others, semiring=semiring) == rays
        valid += len(others)
    assert valid > 20
