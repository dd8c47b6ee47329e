"""Min-plus files, --finite, windows and clashes, through the commands."""

import json
import sys
from pathlib import Path

import pytest

from tropcheck.cli import main

FILES = {
    "or.trop": "# Jobs.\r\nsemiring min\r\nc >= 1\r\nd > 0\r\ne >= min(c + 2, d + 5)\r\ne <= 9\r\n",
    "loop.trop": "c <= 5\nb >= a + 1  # a first\n\nb >= a + 1 // again\na >= b + 1 and c = 2\n",
    "late.trop": "0 <= a <= 9\nb >= a + 3\nb <= 2 # due\n",
    "plain.trop": "e >= min(c + 1, d + 7)\n",
    "open.trop": "x < 0\n",
    "real.trop": "x <= 0\ny > -inf\n",
    "int.smt2": "(declare-const n Int) (assert (< 0 n 3)) (assert (> n 5))",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    """In this process, since there are many short commands."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("gc.set_threshold", lambda _: None)
    for name, text in FILES.items():
        Path(name).write_bytes(text.encode())

    def call(line, *more):
        monkeypatch.setattr(sys, "argv", ["tropcheck", *line.split(), *more])
        try:
            main()
        except SystemExit as end:
            if end.code:
                return f"exit {end.code}: {capfd.readouterr().err}"
        return capfd.readouterr().out

    return call


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        ("bounds or.trop", "1 <= c <= inf\n0 < d <= inf\n3 <= e <= 9\n"),
        ("bounds or.trop --finite", "1 <= c < inf\n0 < d < inf\n3 <= e <= 9\n"),
        ("bounds or.trop e-min(c,d+3)", "infimum: 2 (attained)\nsupremum: 8 (attained)\n"),
        ("implies or.trop plain.trop", "not implied\ncounterexample: c = "),
        ("implies or.trop e>=min(c+1,d)", "implied\n"),
        ("project or.trop -k e", "semiring min\nvars e\n"),
        ("zones open.trop --semiring min", "zone 1: x < 0\n"),
        ("generators plain.trop --semiring min", "point: e = inf, c = inf, d = inf\n"),
        ("convert or.trop --to trop", "semiring min\nvars c d e\n1 <= c\n0 + eps <= d\n"),
        ("closure open.trop --finite", "vars x\nx <= 0\nx > -inf\n"),
        ("complement real.trop --finite", "vars x y\n0 < x\n"),
        ("complement real.trop", "the complement is not convex\n"),
        (
            "empty loop.trop",
            "not empty\npoint: c = 2, b = -inf, a = -inf\n"
            "no point gives a finite value to b, a: with --finite the set is empty\n",
        ),
        (
            "bounds late.trop",
            "empty\nthese rows have no common point:\n"
            "  line 1: 0 <= a <= 9\n  line 2: b >= a + 3\n  line 3: b <= 2 # due\n",
        ),
        ("empty int.smt2 --finite", "empty\nthese rows have no common finite point:\n  n <= 2\n"),
    ],
)
def test_answers(run, line, shown):
    assert run(line).startswith(shown)


def test_a_clash_of_finite_values_has_no_spare_line(run):
    *_, first, second = lines = run("empty loop.trop --finite").splitlines()
    assert first in ("  line 2: b >= a + 1  # a first", "  line 4: b >= a + 1 // again")
    assert second == "  line 5: a >= b + 1 and c = 2" and len(lines) == 4


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("empty plain.trop", "plain.trop:1:6: min can stand only on the greater side"),
        ("empty or.trop --semiring max", "or.trop:2: this line says min"),
        ("hull or.trop open.trop", "open.trop: or.trop is min-plus, and this file is not"),
        ("empty int.smt2 --semiring min", "int.smt2: smt2 has no min-plus form"),
        ("bounds or.trop max(c,d)", "a side is a min of terms, and cannot hold a max"),
        ("bounds or.trop cc", "the objective 'cc', column 1: undeclared variable 'cc'"),
        ("bounds int.smt2 n+1/2", "over Int"),
        ("generators late.trop --finite", "leave out --finite"),
    ],
)
def test_refusals(run, line, message):
    assert (shown := run(line)).startswith("exit 2") and message in shown


def test_json_has_the_users_signs(run):
    answer = json.loads(run("bounds or.trop --json"))
    assert (answer["id"], answer["semiring"], answer["empty"]) == ("or", "min", False)
    assert answer["windows"]["d"] == {
        "infimum": {"value": "0", "attained": False},
        "supremum": {"value": "inf", "attained": True},
    }
    assert sorted(json.loads(run("project or.trop -k e --json"))["system"]) == ["3 <= e", "e <= 9"]


def test_files_keep_their_meaning(run):
    windows = run("bounds or.trop")
    for command in ("reduce", "convert"):
        assert run(f"{command} or.trop -o or.trop") == "" and run("bounds or.trop") == windows
    run("project or.trop -k e -o e.tplib")
    assert run("bounds e.tplib --semiring min") == "3 <= x1 <= 9\n"
    assert "negated" in json.loads(run("convert or.trop --to jsonl"))["note"]


def test_a_picture_has_the_users_signs(run):
    pytest.importorskip("matplotlib")
    picture = run("plot or.trop --vars c,e --point inf,7")
    assert "(+∞, 7)" in picture and ">9<" in picture and "−9" not in picture


def test_convert_takes_the_semiring_and_finite(run):
    written = run("convert plain.trop --to trop --semiring min --finite").splitlines()
    assert written[:4] == ["semiring min", "vars e c d", "min(c + 1, d + 7) <= e", "e - inf <= 0"]
