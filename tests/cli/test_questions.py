import json
import random
import subprocess
import sys

import pytest

FILES = {
    "p.trop": "x <= max(y + 1, z - eps)\n0 < x\ny <= -2\n",
    "clash.trop": "y <= 5\nx < 1\n1 <= x\n",
    "left.trop": "0 <= x <= y\ny > 1\n",
    "right.trop": "0 <= y <= x\nx > 1\n",
    "chain.trop": "x <= y\ny <= z\nx <= z\n",
    "low.trop": "x < 0\n",
    "high.trop": "x > 0\n",
    "bad.trop": "x <= 1\nx + y <= 1\n",
}


@pytest.fixture(autouse=True)
def files(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [
        (["empty", "p.trop"], "not empty\npoint: x = "),
        (["empty", "clash.trop"], "empty\nthese rows have no common point:\n  line 2: x < 1\n"),
        (["support", "p.trop"], "support: x y z\n"),
        (["implies", "p.trop", "z > 0", "high.trop"], "implied\n"),
        (["implies", "p.trop", "-1 <= y"], "not implied\ncounterexample: x = "),
        (["bounds", "left.trop", "x-y"], "infimum: -inf (not attained)\nsupremum: 0 (attained)\n"),
        (
            ["convex", "low.trop", "high.trop"],
            "not convex\nin the hull, outside the union: x = 0\n",
        ),
        (["project", "p.trop", "--keep", "z"], "vars z\n0 < z\n"),
        (["reduce", "chain.trop"], "vars x y z\nx <= y\ny <= z\n"),
        (["hull", "left.trop", "right.trop"], "vars x y\n0 <= x\n0 <= y\n1 < max(x, y)\n"),
        (["closure", "low.trop"], "vars x\nx <= 0\n"),
        (["complement", "low.trop"], "vars x\n0 <= x\n"),
        (["zones", "high.trop"], "zone 1: 0 < x\n"),
        (["generators", "chain.trop"], "point: x = -inf, y = -inf, z = -inf\nray: "),
    ],
)
def test_answers_for_a_person(cli, arguments, shown):
    done = cli(*arguments)
    assert done.returncode == 0 and done.stdout.startswith(shown), done.stdout + done.stderr


def test_one_commands_output_is_anothers_input(cli):
    shadow = cli("project", "p.trop", "-e", "x").stdout
    answer = json.loads(cli("implies", "-", "z > 0", "--json", stdin=shadow).stdout)
    assert answer["implies"] is True and answer["certificate"]["proofs"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["empty", "bad.trop"], "bad.trop:2:"),
        (["empty", "absent.trop"], "absent.trop: no such file"),
        (["project", "p.trop", "-e", "w"], "p.trop: undeclared variable 'w'"),
        (["project", "p.trop"], "--eliminate"),
        (["implies", "p.trop", "w <= 1"], "undeclared variable 'w'"),
        (["bounds", "p.trop", "x-x"], "difference"),
        (["generators", "low.trop"], "closure"),
        (["solve", "p.trop", "--solver", "guess"], "no solver is named 'guess'"),
    ],
)
def test_bad_input_exits_2(cli, arguments, message):
    done = cli(*arguments)
    assert done.returncode == 2 and message in done.stderr


def test_an_explosion_is_unknown(cli):
    rng = random.Random(0)
    rows = (
        "x{} <= max(x{} + 1, x{} + 2, x{})".format(*rng.sample(range(30), 4)) for _ in range(400)
    )
    done = cli("project", "-", "-k", "x0,x1,x2,x3", "--time", 0, "--json", stdin="\n".join(rows))
    assert done.returncode == 3 and json.loads(done.stdout)["status"] == "unknown"


def case_line(name, row):
    return json.dumps({"id": name, "kind": "empty", "vars": ["x"], "system": [row]}) + "\n"


def test_one_bad_line_in_a_batch_stops_no_other(cli):
    batch = (
        case_line("a", "x < x") + case_line("b", "2 * x <= 1") + "{\n" + case_line("c", "x <= 1")
    )
    done = cli("solve", "-", stdin=batch)
    answers = [json.loads(line) for line in done.stdout.splitlines()]
    assert [answer["status"] for answer in answers] == ["ok", "error", "error", "ok"]
    assert [answers[0]["empty"], answers[1]["id"], answers[3]["empty"]] == [True, "b", False]
    assert done.returncode == 2 and "<stdin>:2" in done.stderr


def test_solve_answers_each_line_before_the_next_and_survives_a_closed_pipe():
    command = [sys.executable, "-m", "tropcheck", "solve", "-"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as process:
        for name in "ab":
            print(case_line(name, "x <= 1"), end="", file=process.stdin, flush=True)
            assert json.loads(process.stdout.readline())["id"] == name
        process.stdout.close()
        process.stdin.write(case_line("c", "x <= 1"))
        process.stdin.close()
        assert process.stderr.read() == ""
    assert process.returncode == 141
