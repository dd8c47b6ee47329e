"""Small programs, with verdicts that follow from UPPAAL's reference and from docs/uppaal.md."""

import json
import time
from dataclasses import replace
from pathlib import Path

import pytest
from tropcheck._oracles.language.oracle import LanguageOracle

from tropcheck import read_uppaal
from tropcheck.formats.cases import case_from_json

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ROOT = Path(__file__).parents[3]


def process(name, labels="", marks="", invariant=""):
    """It has one edge, from a to b. `name` may have parameters."""
    locations = f"state a {{{invariant}}}, b; {marks} init a;"
    return f"process {name} {{ {locations} trans a -> b {{{labels}}}; }} "


def alone(declarations, labels="", invariant=""):
    return f"{declarations} {process('P', labels, invariant=invariant)} system P;"


def outcome(model, query, seconds=10):
    """The oracle gets the text beside an unrelated network, so it cannot lean on the lowering."""
    case = case_from_json({"id": 1, "kind": "query", "model": alone(""), "query": "E<> true"})
    original = case.original._replace(text=model, keys={})
    case = replace(case, query=replace(case.query, text=query), original=original)
    answer = LanguageOracle().solve(case, seconds)
    return answer.satisfied if answer.status == "ok" else answer.status


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("-7 / 2", -3),
        ("-7 % 2", -1),
        ("7 % -2", 1),
        ("2 ** 40 / 2 ** 38", 4),
        ("(255 << 24) >> 24", -1),
        ("(1 << 32) >> 31", 2),
        ("(6 & 3) + (6 | 3) * (6 ^ 3)", 37),
        ("(3 <? 5) - (3 >? 5)", -2),
        ("(5 && 7) + (0 || 9) + (2 xor 4) + (0 imply 1 / 0) + !3", 3),
        ("5 == true", 0),
        ("0 ? 1 / 0 : abs(-4)", 4),
        ("sum (i : int[2,4]) i * i", 29),
        ("forall (i : int[1,0]) false", 1),
        ("exists (i : int[0,1]) 1 / (1 - i)", 1),
        ("INT8_MIN + UINT8_MAX", 127),
    ],
)
def test_expressions(expression, value):
    assert outcome(alone(""), f"A[] ({expression}) == {value}") is True


@pytest.mark.parametrize(
    ("declarations", "update", "value"),
    [
        ("int u = 1;", "r = u++, r = 10 * r + ++u", 13),
        ("", "(r = 1) += 2, r <<= 1", 6),
        ("bool t;", "t = 5, r = t", 1),
        ("int[2,5] u;", "r = u", 2),
        ("int u;", "(u ? u : r) = 4", 4),
        ("int u, v; int f(const int &p) { u = 7; return p; }", "r = f(v ? v : u)", 7),
        ("int u; int[0,8] v; int f(const int &p) { u = 7; return p; }", "r = f(v ? v : u)", 0),
        ("void f(int &p, int &q) { p = 1; q += 2; }", "f(r, r)", 3),
        ("int u[2]; int f(int p[2]) { p[0] = 5; return u[0] + 1; }", "r = f(u)", 1),
        ("int f(const bool &p) { return p; } const int K = 5;", "r = f(K)", 1),
        ("const int n = 3; int f(int n, int[0,n] k) { return n + k; }", "r = f(1, 3)", 4),
        ("int f(const int n, int[0,n] k) { return k; }", "r = f(2, 2)", 2),
        ("int f() { int s = r + 1; int r = 5; { int r = 9; } return s + r; }", "r = f()", 6),
        ("void f() { for (int i = 0; i < 3; i++) r += 2; do r++; while (false); }", "f()", 7),
        ("int k; void f() { while (k++, k < 3) r++; }", "f()", 2),
        ("int f() { for (i : int32_t) return i < 0; return 9; }", "r = f()", 1),
        (
            "int f(int k) { if (k < 0) return 1; else if (k) return 2; else return 3; }",
            "r = f(0)",
            3,
        ),
        ("int u[int[3,4]][2] = {{1, 2}, {3, 4}};", "r = u[4][0]", 3),
        ("typedef scalar[2] S; int u[S]; S s;", "u[s] = 3, r = sum (i : S) u[i]", 3),
        ("typedef struct { int p, q[2]; } S; S s = {q: {1, 2}, p: 3}, t;", "t = s, r = t.q[1]", 2),
        ("struct { int p; } s = {1}, t = {2};", "r = s != t, s = t, r += s == t", 2),
        ("const double D = 0.5; hybrid clock h;", "h = 0.5, r = 1", 1),
    ],
)
def test_updates(declarations, update, value):
    model = alone(f"int r; {declarations}", f"assign {update};")
    assert outcome(model, f"E<> P.b && r == {value}") is True


SEND, RECEIVE = process("S", "sync c!;"), process("R", "sync c?;")
APPEND = "sync c?; assign r = 10 * r + k;"
TICKS = """clock x, y; process P { state a { x <= 1 }; init a;
    trans a -> a { guard x == 1; assign x = 0; }; } system P;"""
BRANCHES = """int r; process P { state a, b; branchpoint p; init a;
    trans a -> p { assign r = 1; }, p -> b { select i : int[1,2]; assign r += i; }; } system P;"""
SHADOWS = """const int n = 1; process P { int f() { return n; } const int n = 2;
    state a; init a; } system P;"""

PROGRAMS = [
    (alone("clock x;", "guard x > 1 && x < 2;"), "E<> P.b && x < 2", True),
    (alone("clock x;", "guard x > 2;", "x <= 2"), "E<> P.b", False),
    (alone("clock x = 3;"), "A[] x >= 3", True),
    (alone("clock x, y;", "guard x > 2; assign y = x + 1;"), "A[] P.b imply y - x == 1", True),
    (alone("clock x[2]; bool on;", "", "on imply x[1] <= 1"), "E<> P.a && x[0] > 9", True),
    (alone("clock x;", "guard x >= 1 && x <= 2;"), "A[] P.a imply (deadlock xor x <= 2)", True),
    (alone("clock x;", "guard x >= 3;", "x < 3"), "A[] deadlock", True),
    (TICKS, "E<> y - x > 6 && y - x < 7", False),
    (TICKS, "E<> y == 40 && x == 0", True),
    (TICKS, "A[] x <= y", True),
    (BRANCHES, "A[] P.a || r == 2 || r == 3", True),
    (BRANCHES, "E<> r == 3", True),
    (SHADOWS, "A[] P.f() == 1 && P.n == 2 && n == 1", True),
    ("chan c;" + SEND + "system S;", "E<> S.b", False),
    ("broadcast chan c;" + SEND + "system S;", "E<> S.b", True),
    ("broadcast chan c;" + SEND + RECEIVE + "system S, R;", "E<> S.b && R.a", False),
    ("clock x; urgent chan c;" + SEND + RECEIVE + "system S, R;", "E<> S.a && x > 0", False),
    ("clock x; urgent chan c;" + SEND + "system S;", "E<> x > 0", True),
    (
        "clock x; broadcast chan c;"
        + SEND
        + process("R", "guard x > 2; sync c?;", "urgent b;")
        + "system S, R;",
        "E<> S.b && R.a && x > 2",
        True,
    ),
    (
        "int r; broadcast chan c;"
        + process("R(const int[1,2] k)", APPEND)
        + process("S", "sync c!; assign r = 7;")
        + "system R, S;",
        "E<> r == 712",
        True,
    ),
    (process("P") + process("Q", marks="commit a;") + "system P, Q;", "E<> P.b && Q.a", False),
    (
        "int r[2];"
        + process("P(int &p, int k)", "assign p = ++k;")
        + "Q(const int[0,1] i) = P(r[i], 4 * i); system Q;",
        "E<> r[0] == 1 && r[1] == 5 && Q(1).k == 5",
        True,
    ),
    (
        "int r := 1;" + process("P(int p; const k)", "assign p := k;") + "Q := P(r, 5); system Q;",
        "E<> r == 5",
        True,
    ),
    (process("P(const bool k)") + "system P;", "A[] forall (i : bool) P(i + 1).a || true", "error"),
    (alone("int[0,1] r;", "assign r = 2;"), "E<> P.b", "error"),
    (alone("int[0,1] r;", "assign r = 2;"), "E<> P.a", True),
    (alone("int r; clock x;", "guard x < 0; assign r = 1 / r;"), "E<> P.b", False),
    (alone("int r[2];", "guard r[r[0] + 2];"), "E<> P.b", "error"),
    (alone("int r;", "assign r = 1 / r;"), "E<> !deadlock", "error"),
    (alone("clock x;", "assign x = -1;"), "E<> P.b", "error"),
    (alone("int f() { }", "assign f();"), "E<> P.b", "error"),
    (alone("void f() { assert(false); }", "assign f();"), "E<> P.b", "error"),
    (alone("int r;", "", "r == 1"), "A[] false", "error"),
    (alone("int r; chan c;", "guard 1 / r; sync c?;"), "E<> P.b", "unknown"),
    (alone("double d;", "guard d > 0;"), "E<> P.b", "unsupported"),
    (alone("clock x;", "", "x' == 0"), "E<> P.b", "unsupported"),
    (alone("clock x;", "", "x < 1 || x > 2"), "E<> P.b", "unsupported"),
    (alone(""), "A<> P.b", "unsupported"),
    (alone("int r;", "guard r[0].p();"), "E<> P.b", "unknown"),
]


@pytest.mark.parametrize(("model", "query", "expected"), PROGRAMS, ids=range(len(PROGRAMS)))
def test_programs(model, query, expected):
    assert outcome(model, query) == expected


def test_an_endless_loop_keeps_to_the_time_limit():
    start = time.monotonic()
    model = alone("void f() { while (true) { } }", "assign f();")
    assert outcome(model, "E<> P.b", seconds=0.05) == "unknown"
    assert time.monotonic() - start < 1


def test_the_example():
    lift = read_uppaal(ROOT / "examples" / "lift.xta")
    cases = [lift.case(1, query.text) for query in lift.queries]
    assert [LanguageOracle().solve(case).satisfied for case in cases] == [True, False]


def test_the_corpus():
    lines = (ROOT / "corpora" / "uppaal.jsonl").read_text().splitlines()
    cases = [case for line in lines if (case := case_from_json(json.loads(line))).original]
    assert cases
    for case in cases:
        assert LanguageOracle().solve(case).satisfied == case.expect.satisfied, case.id


def test_a_case_without_text_is_unsupported():
    case = case_from_json({"id": 1, "kind": "query", "model": alone(""), "query": "E<> P.b"})
    assert LanguageOracle().solve(replace(case, original=None)).status == "unsupported"
