"""Worked answers of every kind, each beside wrong ones that the SMT oracles must refute."""

import pytest

from tropcheck.formats.answers import answer_from_json
from tropcheck.formats.cases import case_from_json

GAP = {"system": ["x = 0", "y = 1"], "other": ["x = 1", "y = 0"]}
SEGMENT = ["0 <= x", "0 <= y", "max(x, y) = 1"]
SQUARE = ["0 <= x", "max(x, y) <= 1", "0 <= max(x - 1 - eps, y - eps)"]
CLOSED_SQUARE = ["0 <= x", "x <= 1", "0 <= y", "y <= 1"]
HUGE = 10**30


def point(x, y):
    return {"x": str(x), "y": str(y)}


def bounds(low, low_attained, high, high_attained):
    return {
        "empty": False,
        "infimum": {"value": low, "attained": low_attained},
        "supremum": {"value": high, "attained": high_attained},
    }


def system(*texts):
    return {"system": list(texts)}


# A case, a right answer, and wrong answers by a word of the reason that refutes each.
EXAMPLES = [
    (
        {"kind": "empty", "system": ["0 < x", "x < 1"]},
        {"empty": False},
        [
            ("has a point", {"empty": True}),
            ("breaks row", {"empty": False, "witness": point(1, 0)}),
            ("no value to y", {"empty": False, "witness": {"x": "1/2"}}),
            ("no 'empty'", {"implies": False}),
        ],
    ),
    ({"kind": "empty", "system": ["x < x"]}, {"empty": True}, [("no point", {"empty": False})]),
    (
        {"kind": "support", "system": ["x <= x - eps"]},
        {"support": ["y"]},
        [
            ("y is finite", {"support": []}),
            ("x is finite at no", {"support": ["x", "y"]}),
            ("unknown variable", {"support": ["y", "q"]}),
        ],
    ),
    (
        {"kind": "implies", "system": SQUARE, "goal": ["0 < y"]},
        {"implies": True},
        [
            ("no point", {"implies": False}),
            ("satisfies the goal", {"implies": False, "witness": point(1, 1)}),
        ],
    ),
    (
        {"kind": "project", "system": ["0 < x", "x <= y"], "eliminate": ["x"]},
        system("0 < y", "-1 <= y"),
        [
            ("outside", system("0 <= y")),
            ("lacks", system(f"1/{HUGE} <= y")),
            ("names 'x'", system("0 < y", "x <= x")),
        ],
    ),
    (
        {"kind": "reduce", "system": ["x <= y", "y <= 0", "x <= 0"], "redundancy": "full"},
        system("x <= y", "y <= 0"),
        [
            ("row 1 of the answer follows", system("x <= y", "x <= 0", "y <= 0")),
            ("follows", system("x <= y", "y <= 0", "y <= 0")),
            ("outside", system("x <= y", "x <= 0")),
            ("no 'system'", {"empty": False}),
        ],
    ),
    (
        {"kind": "reduce", "system": ["x <= x"], "redundancy": "full"},
        system(),
        [("follows", system("x <= x"))],
    ),
    (
        {"kind": "hull", **GAP},
        system(*SEGMENT),
        [("outside", system(*CLOSED_SQUARE)), ("lacks", system("x = 0", "y = 1"))],
    ),
    (
        {"kind": "hull", "system": ["x = 0", "y = 0"], "other": ["x >= 0", "y <= -inf"]},
        system("x >= 0", "y <= 0"),
        [("outside", system("x >= 0", "y <= x"))],
    ),
    (
        {"kind": "hull", "system": ["x = 0", "y = 0"], "other": ["x = 1", "y > 5"]},
        system("0 <= x", "x <= 1", "0 <= y", "x <= max(0, y - 4 - eps)"),
        [("outside", system("0 <= x", "x <= 1", "0 <= y", "x <= max(0, y - 4)"))],
    ),
    (
        {"kind": "hull", "system": ["x = 0", "y = 0"], "other": ["0 <= -1"]},
        system("x = 0", "y = 0"),
        [("outside", system("x >= 0", "y >= 0"))],
    ),
    (
        {"kind": "hull_many", "system": GAP["system"], "others": [GAP["other"], ["x = y = 0"]]},
        system(*CLOSED_SQUARE),
        [("lacks", system(*SEGMENT))],
    ),
    (
        {"kind": "reset", "system": ["1 < x", "x <= y"], "assign": {"x": "-2"}},
        system("x = -2", "1 < y"),
        [("outside", system("x = -2")), ("lacks", system("x = 2", "1 < y"))],
    ),
    (
        {"kind": "delay", "system": ["x = 1", "y <= 0"]},
        system("1 <= x", "y <= x - 1"),
        [("outside", system("y <= x - 1")), ("lacks", system("1 < x", "y <= x - 1"))],
    ),
    (
        {"kind": "closure", "system": SQUARE},
        system(*CLOSED_SQUARE),
        [
            ("outside", system("0 <= x", "max(x, y) <= 1", "0 <= max(x - 1, y)")),
            ("germ", system(*SQUARE)),
        ],
    ),
    (
        {"kind": "closure", "system": ["-inf < x", "x < y"]},
        system("x <= y"),
        [("lacks", system("x <= y", f"-{HUGE} <= y")), ("outside", system())],
    ),
    (
        {"kind": "closure", "system": ["x <= x - eps", "y <= x + inf"]},
        system("max(x, y) <= -inf"),
        [("outside", system("x <= -inf"))],
    ),
    (
        {"kind": "convex", "system": GAP["system"], "others": [GAP["other"]]},
        {"convex": False, "witness": point(1, "1/2")},
        [
            ("a point of the hull", {"convex": True}),
            ("lies in the union", {"convex": False, "witness": point(0, 1)}),
            ("outside the union's hull", {"convex": False, "witness": point(0, 0)}),
            ("no value", {"convex": False, "witness": {"x": "1"}}),
        ],
    ),
    (
        {"kind": "convex", "system": ["x <= 0"], "others": [["x <= y"]]},
        {"convex": True},
        [("is convex", {"convex": False})],
    ),
    (
        {"kind": "complement", "system": ["x <= y"]},
        {"convex": True, **system("y < x")},
        [
            ("outside", {"convex": True, **system("y <= x - eps")}),
            ("no 'system'", {"convex": True}),
            ("is convex", {"convex": False}),
        ],
    ),
    (
        {"kind": "complement", "system": ["0 <= x", "0 <= y"]},
        {"convex": False, "witness": point(0, 0)},
        [
            ("lacks", {"convex": True, **system("x < 0")}),
            ("lies in the complement", {"convex": False, "witness": point(-1, 0)}),
        ],
    ),
    (
        {"kind": "zones", "system": ["x <= max(0, y - eps)"]},
        {"zones": [["x <= 0"], ["x < y"]]},
        [
            ("lacks a point", {"zones": [["x <= 0"]]}),
            ("outside", {"zones": [["x <= 0"], ["x <= y"]]}),
            ("one right term", {"zones": [["x <= max(0, y - eps)"]]}),
            ("lacks the row", {"zones": [["x <= 0"], ["x <= y - eps"]]}),
            ("has +inf", {"zones": [["x <= 0"], ["x < y", "x <= y + inf"]]}),
            ("zone 2 is empty", {"zones": [["x <= 0"], ["x < y"], ["0 <= -1"]]}),
            ("names 'q'", {"zones": [["x <= 0"], ["x < y", "q <= q"]]}),
        ],
    ),
    (
        {"kind": "bounds", "system": ["0 <= x", f"x < 1/{HUGE}"], "objective": ["x"]},
        bounds("0", True, f"1/{HUGE}", False),
        [
            ("gives the objective a value", {"empty": True}),
            ("lacks its", {"empty": False}),
            ("attains or passes", bounds("0", False, f"1/{HUGE}", False)),
            ("no point attains", bounds("0", True, f"1/{HUGE}", True)),
            ("comes close", bounds("0", True, f"1/{HUGE - 1}", False)),
            ("passes", bounds("0", True, f"1/{HUGE + 1}", False)),
            ("comes close", bounds("0", True, "inf", False)),
        ],
    ),
    (
        {"kind": "bounds", "system": ["x <= y + inf"], "objective": ["x", "y"]},
        bounds("-inf", True, "inf", False),
        [
            ("no point attains", bounds("-inf", True, "inf", True)),
            ("infimum", bounds("-inf", False, "inf", False)),
            ("passes", bounds("-inf", True, str(HUGE), False)),
        ],
    ),
    (
        {"kind": "bounds", "system": ["max(x, y) <= -inf"], "objective": ["x", "y"]},
        {"empty": True},
        [("no point", bounds("-inf", True, "-inf", True))],
    ),
    (
        {"kind": "generators", "system": ["0 <= x", "y <= x"]},
        {"points": [point(0, "-inf")], "rays": [point(0, "-inf"), point(5, 5)]},
        [
            ("lacks", {"points": [point(0, "-inf")], "rays": [point(0, 0)]}),
            ("outside", {"points": [point(-1, "-inf")], "rays": [point(0, "-inf"), point(0, 0)]}),
            ("point 1 follows", {"points": [point(0, "-inf"), point(0, 0)], "rays": [point(0, 0)]}),
            ("ray 0 follows", {"points": [point(0, 0)], "rays": [point(1, 1), point(0, 0)]}),
            ("all -inf", {"points": [point(0, 0)], "rays": [point("-inf", "-inf")]}),
            ("no value", {"points": [{"x": "0"}], "rays": []}),
        ],
    ),
    (
        {"kind": "generators", "system": ["0 <= -1"]},
        {"points": [], "rays": []},
        [("no point", {"points": [], "rays": [point(0, 0)]})],
    ),
    (
        {"kind": "from_generators", "points": [point(0, 1), point(1, 0)]},
        system(*SEGMENT),
        [("outside", system(*CLOSED_SQUARE))],
    ),
    (
        {"kind": "from_dbm", "matrix": [["<=0", "inf", "inf"], ["<=3", "<=0", "<1"], ["inf"] * 3]},
        system("x <= 3", "x < y + 1"),
        [("outside", system("x <= 3", "x <= y + 1 - eps"))],
    ),
    (
        {"kind": "hemispace", "decomposition": ["y <= max(x + 1 - eps, 0)"]},
        system("y <= max(x + 1 - eps, 0)"),
        [("outside", system("y <= max(x + 1, 0)")), ("lacks", system("y < max(x + 1, 0)"))],
    ),
]


@pytest.mark.parametrize(("keys", "right", "wrong"), EXAMPLES, ids=[e[0]["kind"] for e in EXAMPLES])
def test_right_answers_are_confirmed_and_wrong_ones_refuted(smt, keys, right, wrong):
    case = case_from_json({"id": "c", "vars": ["x", "y"], "system": [], **keys})
    for reason, answer in [(None, right), *wrong]:
        judgement = smt.judge(case, answer_from_json({"id": "c", "status": "ok", **answer}), 60)
        assert judgement.outcome == ("refuted" if reason else "confirmed"), (answer, judgement)
        assert (reason or "") in judgement.reason


@pytest.mark.parametrize(
    ("kind", "keys", "answer", "exact", "separating"),
    [
        ("reduce", {}, ["x <= 0 - eps"], True, 0),
        ("reduce", {}, ["x <= 0"], False, None),
        ("project", {"eliminate": ["y"]}, ["x <= 0 - eps"], True, 0),
        ("closure", {}, ["x <= 0"], False, None),
    ],
)
def test_a_point_separates_the_sets(z3_oracle, kind, keys, answer, exact, separating):
    case = case_from_json({"id": 1, "kind": kind, "vars": ["x", "y"], "system": ["x <= 0"], **keys})
    judgement = z3_oracle.judge(case, answer_from_json({"id": 1, "status": "ok", "system": answer}))
    assert (judgement.exact, (judgement.point or {}).get("x")) == (exact, separating)


def test_a_point_outside_a_projection_rests_on_the_solver(z3_oracle):
    keys = {"kind": "project", "vars": ["x", "y"], "system": ["x < y < 0"], "eliminate": ["y"]}
    answer = answer_from_json({"id": 1, "status": "ok", "system": ["x <= 0"]})
    judgement = z3_oracle.judge(case_from_json({"id": 1, **keys}), answer)
    assert (judgement.outcome, judgement.point, judgement.exact) == ("refuted", {"x": 0}, False)
