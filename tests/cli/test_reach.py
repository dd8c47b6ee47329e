import json
from pathlib import Path

import pytest

from tropcheck import LimitReached
from tropcheck.cli.reach import reach

TWO_CLOCKS = Path(__file__).parents[2] / "examples" / "two-clocks.tck"

HURRY = """system:hurry
event:go
clock:1:x
process:P
location:P:wait{initial: : colour:red}
location:P:done{labels:done}
edge:P:wait:done:go{provided:x>2&&x<3}
"""


def test_the_invariant_is_readable(cli):
    done = cli("reach", TWO_CLOCKS, "-l", "final", "--invariant")
    assert done.returncode == 0
    assert done.stdout.startswith("unreachable\n")
    assert "  P.l3: 1 < max(x1, x2)\n" in done.stdout


def test_a_run_is_a_table_of_exact_delays(cli):
    done = cli("reach", "-", "-l", "done", stdin=HURRY)
    assert done.stdout.splitlines()[:4] == [
        "reachable",
        "start: P.wait",
        "step  delay  time  edges",
        "   1    5/2   5/2  P: wait -> done (go, line 7); x=5/2",
    ]


def test_an_unknown_attribute_is_one_line_with_its_place(cli, tmp_path):
    model, cases = tmp_path / "hurry.tck", tmp_path / "cases.jsonl"
    model.write_text(HURRY)
    case = {"id": "a", "kind": "reach", "model_file": model.name, "labels": ["done"]}
    cases.write_text(json.dumps(case))
    line = f"tropcheck: warning: {model}:5: the unknown location attribute 'colour' is ignored\n"
    assert cli("reach", model, "-l", "done").stderr == line
    assert cli("solve", cases).stderr == line


def test_json_is_the_answer_line(cli):
    line = json.loads(cli("reach", TWO_CLOCKS, "-l", "final", "--no-merge", "--json").stdout)
    assert (line["id"], line["reachable"], line["stats"]["hulls"]) == ("two-clocks", False, 0)
    assert len(line["invariant"]["states"]) == 5


def test_a_limit_exits_3(cli):
    done = cli("reach", TWO_CLOCKS, "-l", "final", "--max-states", 1)
    assert (done.returncode, done.stdout) == (3, "")
    assert "unknown: the limit of 1 states" in done.stderr
    done = cli("reach", TWO_CLOCKS, "-l", "final", "--time", 0, "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (3, "unknown")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-l", "final,finl"], "no location has the label 'finl'"),
        (["-l", ","], "names no label"),
        (["-l", "final", "--no-merge", "--approximate"], "only one of"),
    ],
)
def test_bad_usage_exits_2(cli, arguments, cause):
    done = cli("reach", TWO_CLOCKS, *arguments)
    assert done.returncode == 2
    assert cause in done.stderr


def test_without_labels_everything_is_explored(cli):
    done = cli("reach", TWO_CLOCKS, "--no-merge")
    assert done.returncode == 0
    assert done.stdout == "explored every state\nstored 5, visited 5, hulls 0, refinements 0\n"


def test_a_model_without_an_initial_state_says_so(cli):
    done = cli("reach", "-", "-l", "done", stdin=HURRY.replace("colour:red", "invariant:x>=1"))
    assert done.returncode == 0
    assert done.stdout.startswith("unreachable\nthere is no initial state")


def test_the_time_limit_holds_while_a_model_is_read(cli):
    edges = "".join(f"edge:P:wait:done:go{{provided:x>{n}&&x-x<{n}}}\n" for n in range(200_000))
    done = cli("reach", "-", "-l", "done", "--time", 0, stdin=HURRY + edges)
    assert done.returncode == 3
    assert "while the input was read" in done.stderr


def test_a_long_search_on_the_slow_path_says_why_once(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr("tropcheck.problems.budget._REPORT_SECONDS", 0)
    monkeypatch.setattr("tropcheck.timed.search.scheduler._HEAD_START", 0)
    model = tmp_path / "diagonal.tck"
    text = HURRY.replace(" : colour:red", "").replace("process:", "clock:1:y\nprocess:")
    model.write_text(text.replace("x<3", "x-y<3"))
    reach(str(model), ["done"], no_merge=True)
    printed = capsys.readouterr()
    assert printed.out.startswith("reachable\n")
    assert printed.err.count("without the compiled kernels: two clocks are compared\n") == 1


def test_slow_reading_takes_from_the_time_but_the_message_names_all_of_it(monkeypatch):
    monkeypatch.setattr("tropcheck.cli.reach._GRACE_SECONDS", -100)
    with pytest.raises(LimitReached, match="the time limit of 50 s was reached"):
        reach(str(TWO_CLOCKS), ["final"], seconds=50)
