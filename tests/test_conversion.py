import json
import random

import pytest

from tests.formats.samples import NAMES, VALUES, members, random_system
from tropcheck import MeanPayoffGame, Polyhedron
from tropcheck.conversion import convert
from tropcheck.formats.games import parse_game as parse
from tropcheck.formats.text import read_text
from tropcheck.formats.trop import format_trop, parse_trop
from tropcheck.problems.budget import Budget
from tropcheck.problems.errors import InputError

MODEL = "system:s\nevent:a\nclock:1:x\nprocess:P\nlocation:P:l{initial: : labels:final}\n"
PARITY = 'parity 7;\nstart 7;\n7 2 0 3,7 "a;b";\n3 1 1 3, 7;\n5 4 1\n 7; # done\n'
GAME = "mpg 1\na max b:1/2 c:-1\nb min a:-0.5 # even\nc MIN c:-1\nstuck min\n"
CASES = (
    '{"id": 1, "kind": "implies", "vars": ["x"], "system": ["x < 1"], "goal": ["x <= 2"]}\n'
    '{"id": "two", "kind": "from_dbm", "vars": ["x"], "matrix": [["<=0", "inf"], ["<=3", "<=0"]]}\n'
)


def polyhedron(trop):
    variables, system = parse_trop(trop)
    return Polyhedron(system, variables)


@pytest.mark.parametrize(
    ("text", "options", "trop"),
    [
        ("[-oo,2,0, 1,-oo,-oo]", {}, "vars x1 x2\nx1 + 1 <= max(x2 + 2, 0)\n"),
        ("[-oo,2,0, 1,-oo,-oo]", {"cone": True}, "vars x1 x2 x3\nx1 + 1 <= max(x2 + 2, x3)\n"),
        (
            "[+oo,1/2,1,3]",
            {"cone": True, "min_plus": True},
            "vars x1 x2\nx2 - 1/2 <= max(x1 - 1, x2 - 3)\n",
        ),
        ("# c\n\n [ −∞ , 1. , 0 , -Inf ] \r\n", {}, "vars x1\nx1 <= 1\n"),
    ],
)
def test_tplib_inequalities_have_the_greater_side_first(text, options, trop):
    assert convert(text, "tplib", "trop", **options) == trop


@pytest.mark.parametrize("min_plus", [False, True])
@pytest.mark.parametrize("format", ["tplib", "tplib-generators"])
def test_matrices_read_back_as_the_same_set(format, min_plus):
    rng, names = random.Random(7), ("x1", "x2")
    for _ in range(40):
        system = random_system(rng, names, closed=True)
        matrix = convert(format_trop(names, system), "trop", format, min_plus=min_plus)
        variables, again = parse_trop(convert(matrix, format, "trop", min_plus=min_plus))
        assert (variables, members(again, names)) == (names, members(system, names))


def parse_game(text):
    return parse(text, None, Budget())


def test_generators_are_points_and_rays_or_a_cone():
    case = json.loads(convert("[3,-oo,1]\n[0,1,-oo]\n[-oo,-oo,-oo]", "tpgen", "jsonl"))
    assert (case["points"], case["rays"]) == ([{"x1": "2", "x2": "-inf"}], [{"x1": "0", "x2": "1"}])
    cone = convert("[0,1]\n[0,3]", "tpgen", "trop", cone=True)
    assert polyhedron(cone) == Polyhedron.parse("1 <= x2 - x1 <= 3")
    rays = map(json.loads, convert(cone, "trop", "tpgen", cone=True).split())
    assert sorted(second - first for first, second in rays) == [1, 3]


def test_a_game_becomes_the_system_whose_support_max_wins():
    assert set(polyhedron(convert(GAME, "mpg", "trop")).support()) == {"a", "b", "stuck"}
    assert json.loads(convert(GAME, "mpg", "jsonl"))["kind"] == "support"
    assert parse_game(convert(GAME, "mpg", "mpg")) == parse_game(GAME)


def test_a_parity_game_keeps_its_identifiers():
    assert set(polyhedron(convert(PARITY, "pgsolver", "trop")).support()) == {"v7", "v5"}
    assert parse_game(convert(PARITY, "pg", "mpg")).names == ["v7", "v3", "v5"]


def test_a_system_becomes_the_game_that_decides_its_emptiness():
    rng, names, verdicts = random.Random(8), ("const", "row0"), set()
    for _ in range(60):
        system = random_system(rng, names)
        if not any(term.infinite for row in system for term in row.right):
            nodes, maximiser, edges = parse_game(convert(format_trop(names, system), "trop", "mpg"))
            empty = Polyhedron(system, names).is_empty()
            assert (
                nodes.index("const_") not in MeanPayoffGame(maximiser, edges).winning()
            ) == empty
            verdicts.add(empty)
    assert verdicts == {False, True}


def test_rows_pass_through_case_lines_unchanged():
    system = random_system(random.Random(9), rows=20)
    line = convert(format_trop(NAMES, system), "trop", "jsonl", kind="support", id="mine")
    assert (json.loads(line)["id"], json.loads(line)["kind"]) == ("mine", "support")
    assert members(parse_trop(convert(line, "jsonl", "trop"))[1], values=VALUES) == members(system)
    assert convert(line, "jsonl", "jsonl") == line


def test_one_case_and_one_part_can_be_chosen():
    assert convert(CASES, "jsonl", "trop", id="1", part="goal") == "vars x\nx <= 2\n"
    assert polyhedron(convert(CASES, "jsonl", "trop", id="two")) == Polyhedron.parse("x <= 3")


def test_the_status_of_a_script_becomes_an_expectation():
    line = convert("(set-info :status unsat) (assert false)", "smt2", "jsonl", file="dir/s.smt2")
    assert (json.loads(line)["id"], json.loads(line)["expect"]) == ("s", {"empty": True})


def test_a_model_passes_through_a_case_line():
    line = convert(MODEL, "tck", "jsonl", labels=["final"])
    assert convert(line, "jsonl", "tck") == convert(MODEL, "tck", "tck")
    assert "(check-sat)" in convert(line, "jsonl", "smt2")


def test_every_reader_drops_marks_but_an_id_keeps_them(tmp_path):
    samples = {"trop": "x <= 1\n", "tck": MODEL, "smt2": "(assert false)\n", "jsonl": CASES}
    samples |= {"tplib": "[0, 1]\n", "mpg": GAME, "pgsolver": PARITY}
    for source, text in samples.items():
        odd = text.replace("\n", "\xa0\u200b\r")
        (tmp_path / source).write_text(odd, encoding="utf-16", newline="")
        read = read_text(tmp_path / source, verbatim=True)
        expected = convert(text, source, "jsonl", labels=["final"])
        expected = expected.replace("(assert false)", "(assert false) ")  # A script keeps blanks.
        assert convert(read, source, "jsonl", labels=["final"]) == expected
    assert '"a\\u200db"' in convert(CASES.replace("two", "a\u200db"), "jsonl", "jsonl")


@pytest.mark.parametrize(
    ("text", "route", "options", "message"),
    [
        ("[0,1]\n[0,1,2,3]", "tplib trop", {}, "f:2:2: this line of the matrix has length 4"),
        ("[0,1,2]", "tplib trop", {}, "f:1:1: an inequality has an even number"),
        (
            "[0,+oo]",
            "tplib trop",
            {},
            "f:1:4: '+oo' belongs to the other semiring: give --min-plus",
        ),
        ("[0,-oo]", "tplib trop", {"min_plus": True}, "leave out --min-plus"),
        ("[0,a]", "tplib trop", {}, "f:1:4: 'a' is not a number"),
        ("", "tpgen trop", {}, "there is no matrix"),
        ("x < 1", "trop tplib", {}, "'x < 1' is strict"),
        ("x < 1", "trop tpgen", {}, "closed"),
        ("x <= 1", "trop tplib", {"cone": True}, "has a constant"),
        ("x <= 1", "trop tpgen", {"cone": True}, "not a cone"),
        ("x <= y + inf", "trop mpg", {}, "+inf coefficient"),
        ("a max a:1", "mpg trop", {}, "f:1:1: a game starts with the line 'mpg 1'"),
        ("mpg 1\na max b:1", "mpg trop", {}, "f:2:7: the node 'b' has no line"),
        ("mpg 1\na max a", "mpg trop", {}, "f:2:7: expected an edge"),
        ("mpg 1\na both", "mpg trop", {}, "f:2:3: expected the owner"),
        ("mpg 1\na max\na min", "mpg trop", {}, "f:3:1: the node 'a' has two lines"),
        ("0 1 0 0;\n1 1 0 2;", "pg trop", {}, "f:2:1: the successor '2' is not declared"),
        ("0 1 0 0; 0 1 1 0;", "pg trop", {}, "f:1:10: node '0' is declared twice"),
        ("0 1 2 0;", "pg trop", {}, "with the owner 0 or 1"),
        ("0 1 0 0\n1 1 0 0", "pg trop", {}, "f:1:1: expected IDENTIFIER"),
        ("parity 3;", "pg trop", {}, "no node"),
        (GAME, "mpg pg", {}, "can be read, but not written"),
        (CASES, "jsonl trop", {}, "there are 2 cases, and room for one: choose with --id"),
        (CASES, "jsonl smt2", {"id": "3"}, "no case with the id '3'"),
        (CASES, "jsonl trop", {"id": "two", "part": "goal"}, "has no 'goal'"),
        (CASES + "{}", "jsonl jsonl", {}, "f:3:1: the key 'id' is missing"),
        (MODEL, "tck jsonl", {}, "give --labels"),
        (MODEL, "tck jsonl", {"labels": ["other"]}, "other"),
        (MODEL, "tck trop", {}, "not a system of rows"),
        ("", "trop tck", {}, "not a timed automaton"),
        ("", "trop jsonl", {"kind": "hull"}, "not a kind that asks about one system"),
        ("", "trop tplb", {}, "did you mean 'tplib'?"),
    ],
)
def test_refusals(text, route, options, message):
    with pytest.raises(InputError) as refusal:
        convert(text, *route.split(), file="f", **options)
    assert message in str(refusal.value)


def test_the_command_goes_by_extension_and_keeps_the_output_on_failure(cli, tmp_path):
    (tmp_path / "a.TROP").write_text("x ≤ y + 1\r\n", encoding="utf-16")
    assert cli("convert", "a.TROP", "-o", "a.tplib").returncode == 0
    failed = cli("convert", "-", "--from", "trop", "-o", "a.tplib", stdin="x < 2,5")
    assert (failed.returncode, failed.stderr[:40]) == (
        2,
        "tropcheck: <stdin>:1:6: a decimal comma:",
    )
    assert cli("convert", "a.tplib", "--to", "trop").stdout == "vars x1 x2\nx1 <= x2 + 1\n"
    assert "give --to with one of" in cli("convert", "a.tplib").stderr


@pytest.mark.parametrize(
    "text",
    ["[-Inf 0 3 -Inf]\n[0 1 2 -Inf]", "-inf,0,3,-inf\n0,1,2,-inf", "[-oo,0,3,-oo];\n[0,1,2,-oo];"],
)
def test_tplib_takes_a_matrix_as_other_programs_write_it(text):
    assert convert(text, "tplib", "tplib") == "[-oo,0,3,-oo]\n[0,1,2,-oo]\n"
