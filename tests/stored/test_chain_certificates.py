"""Certificates of version 3 cite the atoms of a chain by the order in which they are offered."""

from pathlib import Path

from tropcheck.formats.answers import read_answers
from tropcheck.formats.cases import read_cases
from tropcheck.problems.solvers import load_solver

FOLDER = Path(__file__).parent / "certificate-3"


def test_stored_certificates_still_prove_their_chains():
    pairs = zip(
        read_cases(FOLDER / "cases.jsonl"), read_answers(FOLDER / "answers.jsonl"), strict=True
    )
    judge = load_solver("certificate").judge
    assert [judge(c.case, a.answer).outcome for c, a in pairs] == ["confirmed"] * 2
