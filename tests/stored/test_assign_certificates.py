"""The certificate of an assignment cites the rows and variables of a projection, in their order."""

from pathlib import Path

from tropcheck.formats.answers import read_answers
from tropcheck.formats.cases import read_cases
from tropcheck.problems.solvers import load_solver

FOLDER = Path(__file__).parent / "assign-2"


def test_stored_certificates_still_prove_their_images():
    cases, answers = read_cases(FOLDER / "cases.jsonl"), read_answers(FOLDER / "answers.jsonl")
    judge, pairs = load_solver("certificate").judge, zip(cases, answers, strict=True)
    assert [judge(c.case, a.answer).outcome for c, a in pairs] == ["confirmed"] * 3
