"""Certificates whose first steps list only the atoms that they make."""

import json
from dataclasses import replace

import pytest

from oracles.derivations import judge_set
from tests.oracles.samples import rows
from tropcheck.formats.evidence import certificate_to_json
from tropcheck.polyhedra.provers.certifying import certify
from tropcheck.problems.answers import Answer
from tropcheck.problems.budget import Budget
from tropcheck.problems.cases import Case
from tropcheck.problems.evidence import Derivation, SetCertificate

SYSTEM = rows("x <= y", "y <= z", "x <= z + 1", "z <= 5")
CASE = Case("c", "project", ("x", "y", "z"), SYSTEM, eliminate=("y",))
FIRST = (None,) * 4


def judge(rivals, chain=("y",), case=CASE):
    derivation = Derivation(None, (None, None), (), chain, rivals)
    certificate = SetCertificate((derivation,), (), (0, 1), (0, 1))
    return judge_set(case, Answer("c", system=rows("x <= z", "z <= 5"), certificate=certificate))


def test_the_tighter_atom_takes_the_place_of_its_rival():
    assert judge((*FIRST, 2)).outcome == "confirmed"


@pytest.mark.parametrize(
    ("rivals", "flaw"),
    [
        (FIRST, "not one for each atom"),
        ((*FIRST, 2, None), "not one for each atom"),
        ((*FIRST, 0), "not in the system"),
        ((*FIRST, 4), "not in the system"),
        ((*FIRST, 3), "neither"),
    ],
)
def test_forged_rivals_are_refused(rivals, flaw):
    judgement = judge(rivals)
    assert judgement.outcome == "refuted" and flaw in judgement.reason


def test_a_chain_must_treat_the_variables_of_the_case():
    assert "treats exactly" in judge((*FIRST, 2), case=replace(CASE, eliminate=())).reason


def test_a_certificate_grows_as_its_chain_does():
    sizes = []
    for links in (40, 160):
        names = tuple(f"x{i}" for i in range(links + 1))
        system = rows(*(f"x{i} <= x{i + 1} + 1" for i in range(links)))
        case = Case("c", "project", names, system, eliminate=names[1:-1])
        result = rows(f"x0 <= x{links} + {links}")
        certificate = certify(case, result, Budget())
        answer = Answer("c", system=result, certificate=certificate)
        assert judge_set(case, answer).outcome == "confirmed"
        sizes.append(len(json.dumps(certificate_to_json(certificate))))
    assert sizes[1] < 5 * sizes[0]
