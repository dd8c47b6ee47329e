"""Min-plus answers are the max-plus ones, negated."""

import re
from fractions import Fraction
from math import inf

import pytest
from hypothesis import given, settings

from tests.polyhedra.samples import NAMES, polyhedra
from tropcheck import Extremum, InputError, Polyhedron, answer_from_json, answer_to_json
from tropcheck.documents import Reading, read_document
from tropcheck.formats.trop import format_trop
from tropcheck.problems.budget import Budget

P = Polyhedron.parse


def twin(p):
    """The set of the negated points, in text that owes nothing to the writer of rows."""

    def side(terms):
        texts = (
            f"{t.variable or 0} - {'inf' if t.infinite else f'({t.offset})'}{' + eps' * t.germ}"
            for t in terms
        )
        return f"min({', '.join(texts)})" if terms else "inf"

    rows = (f"{side(left)} >= {side(right)}" for left, right in p.rows)
    return P("semiring min", *rows, variables=p.variables)


def negated(point):
    return point and {name: value and -value for name, value in point.items()}


def opposite(end):
    value = {"inf": "-inf", "-inf": "inf"}.get(end.value) or -end.value
    return Extremum(value, end.attained)


@settings(max_examples=40)
@given(polyhedra(), polyhedra(max_rows=2))
def test_answers_are_negated(p, q):
    m, n = twin(p), twin(q)
    assert (m.is_empty(), m.support(), m <= n) == (p.is_empty(), p.support(), p <= q)
    assert m.point() == negated(p.point()) and (m.is_empty() or m.point() in m)
    assert m.explain_implies(n).witness == negated(p.explain_implies(q).witness)
    assert m.convexity_gap(n) == negated(p.convexity_gap(q))
    window = p.bounds("max(x + 1, y)", "max(z, 2)")
    assert m.bounds("min(x - 1, y)", "min(z, -2)") == (
        window and tuple(map(opposite, window[::-1]))
    )
    assert m.argmin("min(x, 1)") == negated(p.argmax("max(x, -1)"))
    assert m.infima() == (p.suprema() and {k: opposite(v) for k, v in p.suprema().items()})
    assert m.assign({"x": "min(y + 1, 0)", "y": 2}) == twin(
        p.assign({"x": "max(y - 1, 0)", "y": -2})
    )
    assert m.reset({"x": 1}) == twin(p.reset({"x": -1}))
    assert m.hull(n) == twin(p.hull(q)) and m.widen(n) == twin(p.widen(q))
    assert m.forget("x") == twin(p.forget("x"))


@settings(max_examples=30)
@given(polyhedra())
def test_what_is_written_reads_back(p):
    m = twin(p)
    assert P(*map(str, m.rows), semiring="min").rows == m.rows
    assert P(str(m) + "\n", semiring="min") == m == eval(repr(m))
    assert P(format_trop(NAMES, p.rows, semiring="min")) == m
    assert answer_from_json(answer_to_json(m.explain_reduce())) == p.explain_reduce()
    assert answer_from_json(answer_to_json(m.explain_support())) == p.explain_support()


def test_rows_mean_what_they_say():
    p = P("e >= min(c + 2, d + 5 + eps)", "c - d < 7/2", "e >= max(1, c - 9)", semiring="min")
    assert (3, 1, 0) in p and (inf, 1, 0) in p and (Fraction(5, 2), 1, 0) not in p
    assert (5, Fraction(13, 4), 0) not in p and (3, 1, inf) in p and (inf, inf, inf) not in p
    assert str(p.rows[0]) == "min(c + 2, d + 5 + eps) <= e"
    assert p.implies("c < inf") and Polyhedron(p.rows) == p
    assert P("x >= 1", semiring="min").generators() == (({"x": None}, {"x": 1}), ())
    with pytest.raises(InputError, match="nor inf"):
        assert (-inf, 0, 0) in p


@pytest.mark.parametrize(
    "line", ["semiring min", " SEMIRING: Min-Plus; // why", "semiring = min # why"]
)
def test_a_file_is_read_as_its_mirror_image(line):
    reading = Reading("plan.trop", Budget())
    (case,) = read_document(f"# Jobs.\r\nb >= a + 1\r\n{line}\r\n", "trop", reading, ["trop"])
    assert reading.semiring == "min" and case.system == P("b <= a - 1").rows
    assert format_trop(case.vars, case.system) == "semiring min\nvars b a\na + 1 <= b\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("e >= min(c, d)", "add the line `semiring min`"),
        ("semiring min\ne <= max(c, d)", "line 2, column 6: max can stand only on the lesser side"),
        ("semiring min\ne >= c - eps", "eps can only be added, as in x >= y + eps"),
        ("semiring min\ne <= c + eps", "eps is allowed only on the lesser side"),
        (
            "semiring min\ne >= c or e >= d",
            "'or' is not convex: write x >= y or x >= z as x >= min",
        ),
        ("semiring min\ne >= 2 max(c)", "'max' follows a number"),
        ("semiring min\ne >= max", "max needs brackets"),
        ("semiring tropical", "line 1: write `semiring min` or `semiring max`"),
        ("semiring min\nsemiring max", "line 2: this line says max"),
    ],
)
def test_errors_are_in_the_users_words(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        P(text)


def test_semiring_is_still_a_name():
    assert P("semiring <= 1", "semiring = max(a, b)").variables == ("semiring", "a", "b")
