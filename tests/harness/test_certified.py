"""Sets past Z3: the engine certifies a subject's answer, and only the checker's word counts."""

import json
import mmap
from dataclasses import replace

import pytest

from tests.oracles.samples import member, rows
from tests.polyhedra.test_certifying import projection
from tropcheck.families.generation import generate
from tropcheck.families.restrictions import Restrictions
from tropcheck.formats.cases import case_to_json
from tropcheck.harness.asking.subjects import SolverSubject
from tropcheck.harness.campaigns.minimise import minimise_with
from tropcheck.harness.checking.panel import Panel
from tropcheck.harness.checking.referee import Referee
from tropcheck.harness.data.outcomes import Question
from tropcheck.harness.data.settings import Setup
from tropcheck.harness.limits.watch import BEAT_SIZE, Watch
from tropcheck.native import NativeSolver
from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import is_large
from tropcheck.problems.kinds import SET_CERTIFICATE_KINDS

CASE = replace(projection(16), redundancy="full")
RIGHT = NativeSolver().solve(CASE)


class Changing:
    """The engine, with its rows changed past 11 variables."""

    kinds = ("project",)

    def __init__(self, change):
        self.change = change

    def solve(self, case, seconds=None):
        system = NativeSolver().solve(case).system
        return Answer(case.id, system=self.change(system) if len(case.vars) > 11 else system)


def referee(change=tuple, **options):
    setup, watch = Setup(**{"subject": "outside"} | options), Watch(mmap.mmap(-1, BEAT_SIZE))
    return Referee(setup, SolverSubject(lambda: Changing(change), watch), Panel(setup, watch))


@pytest.mark.parametrize("oracles", [(), ("certificate",)])
def test_a_subject_needs_to_offer_no_evidence(oracles):
    outcome = referee(lambda system: system[::-1], oracles=oracles).check(Question(CASE))
    assert (outcome.result, outcome.checks) == ("agreed", (("certificate", "confirmed"),))


@pytest.mark.parametrize("expect", [None, RIGHT])
@pytest.mark.parametrize(
    ("change", "detail"),
    [
        (lambda system: system[1:], "set too large"),
        (lambda system: (*system, *rows("x0 <= 5")), "set too small"),
    ],
)
def test_a_difference_comes_with_a_point(change, detail, expect):
    failure = referee(change).check(Question(replace(CASE, expect=expect))).failure
    assert (failure.category, failure.culprit, failure.detail) == (
        "wrong-answer",
        "subject",
        detail,
    )
    assert member(RIGHT.system, failure.point) != member(change(RIGHT.system), failure.point)


@pytest.mark.parametrize("extra", [RIGHT.system[:1], rows("-1 <= x0"), rows("x0 <= x0")])
def test_a_redundant_row_is_a_fault_only_under_full(extra):
    check = referee(lambda system: system + extra).check
    assert check(Question(CASE)).failure.category == "redundant"
    assert check(Question(replace(CASE, redundancy="weak"))).result == "agreed"


def test_a_difference_is_minimised():
    check = referee(lambda system: system[1:]).check
    finding = minimise_with(check, check(Question(CASE)).failure, Restrictions(), 10)
    assert (len(finding.case.vars), len(finding.case.system)) == (12, 1)


def test_the_engines_word_alone_neither_clears_nor_convicts(monkeypatch):
    valid = NativeSolver().certify(CASE, RIGHT)
    forged = replace(valid, certificate=replace(valid.certificate, within=(), points=()))
    monkeypatch.setattr(NativeSolver, "certify", lambda *_: forged)
    outcome = referee(oracles=("certificate",)).check(Question(CASE))
    assert (outcome.result, outcome.checks) == ("unjudged", (("native", "failed"),))
    failure = referee(subject=None, oracles=("certificate",)).check(Question(CASE)).failure
    assert failure.category == "bad-evidence"


def test_an_expected_certificate_is_not_held_against_other_rows():
    case = replace(CASE, expect=NativeSolver().certify(CASE, RIGHT))
    assert referee(lambda system: system[::-1]).check(Question(case)).result == "agreed"


def test_stored_evidence_that_is_refused_is_told_from_a_wrong_set():
    check = referee(oracles=("certificate",), with_engine=False).check
    answer = NativeSolver().certify(CASE, RIGHT)

    def outcome(**keys):
        return check(Question(CASE, answer=replace(answer, **keys)))

    assert outcome().result == "agreed"
    assert outcome(certificate=None).result == "unjudged"
    assert outcome(system=answer.system[::-1]).failure.category == "bad-evidence"
    assert outcome(system=answer.system[1:]).failure.category == "wrong-answer"


def test_solve_gives_evidence_that_verify_accepts(cli, tmp_path):
    (tmp_path / "cases").write_text(json.dumps(case_to_json(CASE)))
    bare = cli("solve", "cases").stdout
    assert "certificate" not in bare
    done = cli("verify", "cases", "-", "--oracle", "certificate", "--jobs", 1, stdin=bare)
    assert (done.returncode, "solve --evidence" in done.stdout + done.stderr) == (3, True)
    answer = json.loads(cli("solve", "cases", "--evidence").stdout)
    for system, code in (answer["system"], 0), (answer["system"][:-1], 1):
        (tmp_path / "answers").write_text(json.dumps(answer | {"system": system}))
        done = cli("verify", "cases", "answers", "--oracle", "certificate", "--jobs", 1)
        assert done.returncode == code, done.stdout


def test_kinds_without_a_certificate_get_no_large_set():
    for kind in ("past", "difference"):
        assert max(len(generate(1, index, [kind]).vars) for index in range(200)) <= 5


@pytest.mark.parametrize("kind", SET_CERTIFICATE_KINDS)
def test_a_share_of_the_cases_is_large_where_there_is_room_and_a_judge(kind):
    def share(restrictions):
        cases = [generate(1, index, [kind], restrictions) for index in range(100)]
        return sum(map(is_large, cases))

    assert 2 <= share(Setup().drawn_restrictions) <= 20
    assert share(Restrictions(max_vars=11)) == share(Setup(oracles=("z3",)).drawn_restrictions) == 0
    assert is_large(generate(1, 0, [kind], Restrictions(large=True)))
    assert is_large(generate(1, 0, [kind], Restrictions(large=True, zones=True)))


def test_an_expect_of_many_rows_needs_no_smt_oracle(monkeypatch):
    monkeypatch.setattr(Panel, "first_judge", lambda *_: None)
    case = replace(projection(30), redundancy="full")
    question = Question(replace(case, expect=NativeSolver().solve(case)))
    assert referee(lambda system: system[::-1]).check(question).checks == (("expect", "confirmed"),)
    assert ("expect", "refuted") in referee(lambda system: system[1:]).check(question).checks


def test_the_engine_compiles_only_once_a_set_has_taken_too_long(monkeypatch):
    prepared, valid = [], NativeSolver().certify(CASE, RIGHT)
    monkeypatch.setattr(NativeSolver, "compile_for", lambda _, kind: prepared.append(kind))
    check = referee().check
    assert (check(Question(CASE)).result, prepared) == ("agreed", [])
    late = Answer(CASE.id, "unknown", "the time limit was reached")
    monkeypatch.setattr(NativeSolver, "certify", lambda *_: valid if prepared else late)
    assert (check(Question(CASE)).result, prepared) == ("agreed", ["project"])
