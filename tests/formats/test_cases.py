import gc
import json
from dataclasses import replace
from fractions import Fraction

import pytest

from tropcheck.formats.answers import answer_from_json, answer_to_json, format_point, read_answers
from tropcheck.formats.cases import case_from_json, case_to_json, read_cases
from tropcheck.formats.json_records import parse_object
from tropcheck.formats.matrices import dense_matrices
from tropcheck.formats.network_json import query_to_json
from tropcheck.formats.rows import parse_row
from tropcheck.problems.answers import Answer, Extremum
from tropcheck.problems.automata import At, Query
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError, LimitReached
from tropcheck.problems.evidence import MinChoice, Run, Step, SymbolicState
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.rows import DifferenceBound

MODEL = "system:s\nevent:a\nclock:1:x\nprocess:P\nlocation:P:l{initial: : labels:final}\n"
KEYS = {
    "vars": ["x", "y"],
    "system": ["x <= max(y - 1/2, 3)"],
    "goal": ["x < y"],
    "eliminate": ["y"],
    "other": ["x = 1"],
    "others": [["x = 1"], []],
    "assign": {"y": "5/2", "x": 0},
    "assignments": {"y": "max(x + 1/2, 0)", "x": "-inf"},
    "objective": ["y", "max(x - 1, 2)"],
    "points": [{"x": "-inf", "y": 0.1}],
    "matrix": [["<=0", "inf", None], ["< -1/2", "<=0", "<inf"], ["≤3", "inf", "<=0"]],
    "decomposition": ["x <= max(y + 1 - eps, inf)"],
    "model": MODEL,
    "labels": ["final"],
    "query": query_to_json(Query("E<>", At("P", "l"))),
    "a": [["0", "-inf"], [0.5, "-7/3"]],
    "b": [["1"], ["-Inf"]],
    "exponent": 3,
    "source": 0,
    "maximiser": [True, False],
    "edges": [[0, 1, "1/2"], [1, 1, -1]],
}


def line(kind="empty", /, **changes):
    return {"id": "a", "kind": kind} | {key: KEYS[key] for key in KINDS[kind].required} | changes


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_reads_back(kind):
    case = case_from_json(line(kind, note="ε", version=1))
    written = case_to_json(case) | {"matrices": dense_matrices(case)}
    assert case_from_json(parse_object(json.dumps(written))) == case
    assert KINDS[kind].family != "systems" or kind == "canonical" or "system" in written


def test_values_are_exact():
    text = '{"id": 1, "kind": "reset", "vars": ["x"], "system": [], "assign": {"x": %s}}'
    for written, value in (
        ("0.1", Fraction(1, 10)),
        ("1e400", 10**400),
        ("1" + "0" * 5000, 10**5000),
    ):
        assert case_from_json(parse_object(text % written)).assign == (("x", value),)
    row = case_from_json(line("from_dbm")).matrix[1]
    assert row == (DifferenceBound(Fraction(-1, 2), True), DifferenceBound(0), None)


def test_expect_is_kept_or_left_out():
    case = case_from_json(line("project", expect={"system": ["x < 1"]}, redundancy="full"))
    assert case.expect == Answer("a", system=parse_row("x < 1"))
    assert case_from_json(case_to_json(case)) == case
    assert case_from_json(case_to_json(case, expect=False)) == replace(case, expect=None)


REFUSALS = [
    (line(sytem=[]), '"sytem"', "unknown key 'sytem'; did you mean 'system'?"),
    (line(goal=[]), '"goal"', "kind 'empty' has no key 'goal'"),
    (line(model_file="m"), '"model_file"', "has no key 'model_file'"),
    (line(kind="emtpy"), '"emtpy"', "did you mean 'empty'?"),
    (line(kind="implies"), "{", "needs the key 'goal'"),
    ({"kind": "empty"}, "{", "the key 'id' is missing"),
    (line(id=[1]), "[", "expected a string"),
    (line(version=2), "2", "written by a newer tropcheck"),
    (line(vars=["x", "y", "x"]), '"x"', "vars[2]: variable 'x' is declared twice"),
    (line(vars=["x", "y", "inf"]), '"inf"', "a word of the row syntax"),
    (line(vars="x y"), '"x y"', "expected a list"),
    (line(system="x <= 1"), '"x <=', "expected a list of rows"),
    (line(system=["x <= 1", 5]), "5", "system[1]: expected a row"),
    (line(system=["x <= 1", "x ≤ y − w"]), 'w"', "system[1]: undeclared variable 'w'"),
    (line(system=["x - inf <= w - inf"]), "w -", "undeclared variable 'w'"),
    (line("project", eliminate=["w"]), '"w"', "undeclared variable"),
    (line("project", eliminate=["x", "x"]), '"x"', "listed twice"),
    (line("reduce", redundancy="ful"), '"ful"', "did you mean 'full'?"),
    (line("reset", assign={"w": 1}), '"w"', "undeclared variable"),
    (line("reset", assign={"x": "2,5"}), '"2,5"', "write a decimal point"),
    (line("bounds", objective=[]), "[]", "expected one side, or two"),
    (line("generators", system=["x < 1"]), "[", "only closed rows"),
    (line("from_generators", points=[{"x": 1}]), "{", "'y' has no value"),
    (line("from_generators", system=["x <= 1"]), "[", "has no rows"),
    (line("from_dbm", matrix=[["<=0"]]), "[", "expected 3 rows of 3"),
    (line("from_dbm", matrix=[["3"]]), '"3"', 'expected "<=3"'),
    (line("hemispace", decomposition=[]), "[]", "at least one row"),
    (line("hemispace", decomposition=["x + 1 <= y"]), "[", "a bare variable"),
    (line("hemispace", decomposition=["x <= y", "x <= 1"]), "[", "on the left of two"),
    (line("hemispace", decomposition=["x <= max(y, y)"]), "[", "repeats"),
    (line("hemispace", decomposition=["x <= y", "y <= 1"]), "[", "on the left and on the right"),
    (line(expect={}), "{}", "this checks nothing"),
    (line(expect={"status": "ok"}), "{", "this checks nothing"),
    (line(expect={"empty": None}), "{", "this checks nothing"),
    (line(expect={"status": "unknown"}), '"unknown"', "only an answer with the status 'ok'"),
    (line(expect=True), "true", "expected an object"),
    (line(expect={"emtpy": True}), '"emtpy"', "did you mean 'empty'?"),
    (line(expect={"implies": True}), '"implies"', "is answered by 'empty'"),
    (line(expect={"empty": "false"}), '"false"', "expect.empty: expected true or false"),
    (line("support", expect={"support": ["w"]}), '"w"', "undeclared variable"),
    (line("project", expect={"system": ["y <= 1"]}), "y <=", "undeclared variable 'y'"),
    (line("reach", labels=["finl"]), "[", "finl"),
    (line("reach", model=MODEL + "edge:P:l:m:a\n"), '"system:', "model: line 6"),
    (line("reach", model_file="m"), '"model_file"', "not both"),
    (line("reach", model=None, model_file="absent"), '"absent"', "no such file"),
    (line("reach", model=None, model_file="."), '"."', "not a regular file"),
]


@pytest.mark.parametrize(("case", "pointed_at", "cause"), REFUSALS, ids=[r[2] for r in REFUSALS])
def test_refusals_point_at_the_fault(tmp_path, case, pointed_at, cause):
    path = tmp_path / "cases.jsonl"
    for indent in (None, 2):
        text = f"\n{json.dumps(case, indent=indent)}\n{json.dumps(line())}\n"
        path.write_text(text)
        bad, good = read_cases(path)
        assert cause in bad.error.cause
        assert (bad.error.file, bad.line, bad.case, good.error) == (str(path), 2, None, None)
        assert text.split("\n")[bad.error.line - 1][bad.error.column - 1 :].startswith(pointed_at)


def test_a_duplicate_key_is_refused_at_its_second_place(tmp_path):
    path = tmp_path / "cases.jsonl"
    path.write_text('{"id": "a", "kind": "empty", "vars": [], "system": [], "system": []}')
    (bad,) = read_cases(path)
    assert (bad.id, bad.error.column, bad.error.cause) == (
        "a",
        56,
        "the key 'system' is given twice",
    )


@pytest.mark.parametrize("name", ["models/m.tck", "models\\m.tck"])
def test_a_model_file_is_relative_to_the_case_file(tmp_path, name):
    (tmp_path / "models").mkdir()
    (tmp_path / "models" / "m.tck").write_text(MODEL, encoding="utf-16")
    (tmp_path / "c.json").write_text(json.dumps(line("reach", model=None, model_file=name)))
    (read,) = read_cases(tmp_path / "c.json")
    assert read.case == case_from_json(line("reach"))


def test_a_large_case_leaves_the_collector_running():
    assert len(case_from_json(line(system=["x <= y + 1"] * 20_000)).system) == 20_000
    with pytest.raises(InputError):
        case_from_json(line(system=["?"] * 20_000))
    assert gc.isenabled()


def test_every_key_of_an_answer_reads_back():
    rows, point = parse_row("x < y + 1/3"), {"x": None, "y": Fraction(-7, 2)}
    answer = Answer(
        *("a", "ok", "why", False, ("x",), True, False, True, rows, (rows, ()), (point,), ()),
        infimum=Extremum("-inf", True),
        supremum=Extremum(Fraction(1, 2), False),
        witness=point,
        certificate=(((MinChoice(None, 0, 10**5000), MinChoice("x", 1, Fraction(1, 2))), ()),),
        run=Run(("l",), (Step(Fraction(5, 2), (("P", 0),)),)),
        invariant=(SymbolicState(("l",), (3,), rows),),
        stats={"path": "exact", "states": 3},
    )
    assert answer_from_json(parse_object(json.dumps(answer_to_json(answer)))) == answer
    assert format_point(point) == "x = -inf, y = -7/2"


def test_a_subject_may_add_keys_and_write_json_numbers():
    text = '{"id": 1, "status": "ok", "a": [], "run": null, "witness": {"x": -Infinity, "y": 0.5}}'
    assert answer_from_json(parse_object(text)) == Answer(
        1, witness={"x": None, "y": Fraction(1, 2)}
    )


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"status": "fine"}, "unknown value 'fine'"),
        ({"status": None}, "expected a string"),
        ({"empty": 1}, "expected true or false"),
        ({"witness": {"x": "inf"}}, "not a number"),
        ({"witness": {"x": float("nan")}}, "not a number"),
        ({"witness": {"x": True}}, "expected a number"),
        ({"system": ["x + y <= 1"]}, "sum of two variables"),
        ({"infimum": {"value": "1"}}, "'attained' is missing"),
        ({"certificate": {"version": 2, "proofs": []}}, "only version 1"),
        ({"certificate": {"version": 1, "proofs": [[[["x", 0.5, "0"]]]]}}, "expected an integer"),
        ({"run": {"version": 1, "start": [], "steps": [{"delay": 0, "edges": [[1]]}]}}, "2 items"),
    ],
)
def test_an_ill_typed_answer_stops_no_other(tmp_path, keys, cause):
    good = {"id": "a", "status": "ok"}
    (tmp_path / "answers").write_text(f"{json.dumps(good | keys)}\n{json.dumps(good)}\n")
    first, second = read_answers(tmp_path / "answers")
    assert (first.id, first.error.line, second.answer) == ("a", 1, Answer("a"))
    assert cause in first.error.cause


def test_dense_matrices_keep_the_greatest_term_of_each_column():
    rows = ["max(x, x + 1/2) <= max(y - eps, y, x + 5, x + inf, 1, 2 - eps)"]
    assert dense_matrices(case_from_json(line(system=rows))) == {
        "system": {
            "left": [["1/2", "-inf", "-inf"]],
            "right": [["inf", "0", "2"]],
            "germ": [[False, False, True]],
        }
    }


def test_dense_matrices_have_a_limit():
    names = tuple(f"x{index}" for index in range(5000))
    with pytest.raises(LimitReached, match="past the limit"):
        dense_matrices(Case("a", "empty", names, parse_row("x0 <= 1") * 5000))
