"""`gate`, `shrink`, `add`, `verify` and `fuzz --around` on files that are not case lines."""

import json
import shlex
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
Z3 = shlex.quote(str(Path(sys.executable).with_name("z3")))
INTEGERS = "(set-logic QF_IDL)(declare-const x Int)(declare-const y Int)"
MODEL = (EXAMPLES / "two-clocks.tck").read_text()
STORED = """<nta><template><name>P</name><location id="a"><name>a</name></location><init ref="a"/>
</template><system>system P;</system><queries>
<query><formula>E&lt;&gt; P.a</formula><result outcome="failure"/></query>
<query><formula>A&lt;&gt; P.a</formula></query></queries></nta>"""


def speaking(form, script):
    return "--speaks", form, "--subject", shlex.join(["sh", "-c", script, "sh", "{file}"])


@pytest.fixture
def write(tmp_path):
    def run(name, text):
        (tmp_path / name).write_bytes(text.encode())
        return name

    return run


def test_every_format_is_gated_added_and_verified(cli, write):
    files = [
        write("rows.trop", "x <= y - 1\n0 <= x\n"),
        write("script.txt", f"{INTEGERS}(assert (< 0 (- x y) 1))(check-sat)"),
        write("cone.tplib", "[0, -oo, -oo, 1]\n"),
        write("game.mpg", "mpg 1\na max b:1\nb min a:-2\n"),
        write("model.tck", MODEL),
        EXAMPLES / "lift.xta",
    ]
    assert cli("add", *files, "-l", "final", "all.jsonl").returncode == 0
    for paths in ([*files, "-l", "final"], ["all.jsonl"]):
        assert json.loads(cli("gate", *paths, "--json").stdout)["agreed"] == 7
    matrix = write("a.csv", "0,1\n-2,-inf\n")
    assert "say what to ask" in cli("gate", matrix).stderr
    assert json.loads(cli("gate", matrix, "--kinds", "star,power", "--json").stdout)["agreed"] == 2
    answer = cli("reach", "model.tck", "-l", "final", "--json").stdout
    assert cli("verify", "model.tck", "-", "-l", "final", stdin=answer).returncode == 0
    assert cli("verify", "model.tck", "-", "-l", "joined", stdin=answer).returncode == 1


def test_a_subject_gets_the_very_file_also_from_a_corpus(cli, write):
    write("model.tck", f"# mine\r\n{MODEL}")
    subject = speaking("tchecker", 'cmp -s "$1" model.tck && echo REACHABLE false')
    assert cli("add", "model.tck", "-l", "final", "c.jsonl").returncode == 0
    assert cli("gate", "model.tck", "c.jsonl", "-l", "final", *subject).returncode == 0


def test_a_converted_script_keeps_its_strict_bounds(cli, write):
    write("a.smt2", f"{INTEGERS}(assert (< x y))(assert (< (- y x) 1))(check-sat)")
    cli("convert", "a.smt2", "-o", "a.jsonl")
    faulty = speaking("smtlib", f"sed 's/(< /(<= /g' $1 | {Z3} -in")
    assert cli("gate", "a.jsonl", *faulty).returncode == 1
    line = json.loads(cli("convert", "a.jsonl", "--to", "jsonl").stdout)
    done = cli("gate", "-", stdin=json.dumps(line | {"system": []}))
    assert done.returncode == 2 and "does not say what the case's rows say" in done.stderr


def test_what_cannot_be_done_is_refused_by_name(cli, write, tmp_path):
    write("shop.smt2", f"{INTEGERS}(assert (or (< x y) (< y x)))")
    write("model.tck", MODEL)
    for words, message in [
        (("shrink", "shop.smt2"), "ddSMT"),
        (("gate", "model.tck"), "give --labels"),
        (("gate", "shop.smt2", "-l", "a"), "is for a TChecker model"),
        (("shrink", "model.tck", "-l", "final", "--out", "a.trop"), "no room for the 'model'"),
        (("shrink", "model.tck", "-l", "final", "--out", "model.tck"), "replace this input"),
        (("add", "shop.smt2", "model.tck"), "holds case lines"),
        (("fuzz", "--logic", "QF_IDL"), "--speaks smtlib"),
    ]:
        done = cli(*words)
        assert done.returncode == 2 and message in done.stderr, words
    assert (tmp_path / "model.tck").read_text() == MODEL


def test_a_stored_result_is_an_expect_and_a_declined_query_is_no_pass(cli, write):
    report = json.loads(cli("gate", write("m.xml", STORED), "--json").stdout)
    (finding,) = report["findings"]
    assert (finding["culprit"], report["unsupported"]) == ("expect", 1)
    assert cli("gate", *shlex.split(finding["replay"].partition(" gate ")[2])).returncode == 1


def test_a_refusal_shrinks_in_the_users_spelling(cli, write, tmp_path):
    write("model.tck", MODEL.replace("x1=0", "x1   = 0").replace("x1 = 0", "x1   = 0"))
    subject = speaking("tchecker", "grep -q '   =' $1 && echo ERROR: odd >&2")
    words = "shrink", "model.tck", "-l", "joined", *subject, "--out", "small.tck"
    done = cli(*words)
    assert done.returncode == 3 and "--refusals" in done.stderr
    done = cli(*words, "--refusals")
    small = (tmp_path / "small.tck").read_text()
    assert done.returncode == 1 and small.count("edge:") == 1 and "x1   = 0" in small
    assert cli("gate", *shlex.split(done.stderr.partition(" gate ")[2])).returncode == 1


def test_a_failure_on_a_long_model_shows_the_query_and_the_run(cli, write):
    text = (EXAMPLES / "lift.xta").read_text() + "// more\n" * 40
    answer = '{"id": "long-1", "status": "ok", "satisfied": false}'
    subject = shlex.join(["sh", "-c", f"read line; echo {shlex.quote(answer)}"])
    done = cli("gate", write("long.xta", text), "-q", "E<> Floor(1).pressed", "--subject", subject)
    assert "E<> Floor(1).pressed" in done.stdout and "not shown: 3 processes" in done.stdout
    assert "Floor(1): idle -> pressed (line 11); " in done.stdout


def test_a_campaign_around_files_resumes_unless_they_changed(cli, write):
    words = "fuzz", "--around", write("model.tck", MODEL), "--seed", 3, "--jobs", 1, "--json"
    whole = json.loads(cli(*words, "--cases", 30, "--out", "whole").stdout)
    cli(*words, "--cases", 10)
    resumed = json.loads(cli("fuzz", "--resume", "--cases", 30, "--json").stdout)
    assert whole["agreed"] == 30 and whole["features"] == resumed["features"]
    write("model.tck", f"{MODEL}event:more\n")
    assert "have changed" in cli(*words, "--resume").stderr


def test_reach_fails_on_what_was_not_expected(cli, tmp_path):
    model, queries = EXAMPLES / "lift.xta", ("-q", "A<> true", "-q", "A[] false", "-q", "E<> true")
    done = cli("reach", model, *queries, "--expect", "satisfied", "--junit", "out/r.xml")
    suite = ElementTree.parse(tmp_path / "out/r.xml").getroot()
    assert done.returncode == 1
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert cli("reach", model, "-q", "A[] false", "--expect", "violated").returncode == 0
    words = "reach", EXAMPLES / "two-clocks.tck", "--expect", "unreachable", "-l"
    assert [cli(*words, label).returncode for label in ("final", "joined")] == [0, 1]


def test_a_uppaal_model_shrinks_to_xml_under_a_stand_in_for_verifyta(cli, tmp_path):
    # It holds that a model with `urgent` satisfies nothing, and declines any other.
    script = (
        "grep -q 'E<>' {queries} && grep -q urgent {file} "
        "&& printf '\\033[2K -- Formula is NOT satisfied.' || echo ' -- Formula MAY be satisfied.'"
    )
    subject = "--speaks", "uppaal", "--subject", shlex.join(["sh", "-c", script])
    words = EXAMPLES / "lift.xta", "-q", "E<> Floor(1).waiting", *subject, "--out", "small.xml"
    assert cli("shrink", *words).returncode == 1
    small = (tmp_path / "small.xml").read_text()
    assert small.count("<template>") == 1 and small.count("<transition>") <= 1 and "urgent" in small
    assert cli("gate", "small.xml", *subject).returncode == 1
