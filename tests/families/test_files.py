"""Scripts in difference logic, their shrinking, and the mutants of a user's files."""

import json
import re
from collections import Counter
from pathlib import Path

import pytest
import z3

from tropcheck import Case, case_from_json, case_to_json, parse_model
from tropcheck.encodings.differences import difference_script
from tropcheck.families.files.around import Seeds
from tropcheck.families.generation import generate
from tropcheck.families.restrictions import Restrictions
from tropcheck.families.shrinking import shrink
from tropcheck.formats.smtlib_reader import script_case
from tropcheck.problems.kinds import KINDS

EXAMPLES = Path(__file__).parents[2] / "examples"
REPORT = (EXAMPLES / "report.smt2").read_text()
CONTEXT = z3.Context()


def is_unsat(script):
    reply = z3.Z3_eval_smtlib2_string(CONTEXT.ref(), f"(reset){script}").strip()
    return {"sat": False, "unsat": True}[reply]


def holds(answer):
    return bool(answer.empty or answer.implies)


@pytest.mark.parametrize("logic", ["QF_IDL", "QF_RDL"])
def test_a_script_has_the_verdict_of_its_case(logic, engine):
    spellings, verdicts = Counter(), Counter()
    for index in range(40):
        case = generate(1, index, ["empty", "implies"], Restrictions(logic=logic, max_vars=6))
        text = case.original.text
        spellings.update(set(re.findall(r"\(let|define-fun|:named|\(not \([<>]|\(>|=>", text)))
        verdicts[is_unsat(text)] += 1
        assert is_unsat(text) == holds(engine.solve(case)) and logic in text
        stored = generate(2, index, ["empty", "implies"], Restrictions(max_vars=6))
        assert is_unsat(difference_script(stored, logic)) == holds(engine.solve(stored))
    assert len(spellings) == 7 and min(verdicts.values()) >= 10


def test_a_case_drops_a_text_that_no_longer_says_the_same():
    case = script_case("a", "empty", REPORT)
    assert case_from_json(case_to_json(case, original=True)).original.text == REPORT
    assert "script" not in case_to_json(case)
    assert Case("a", "empty", case.vars, case.system[1:], original=case.original).original is None


ATOMS = re.findall(r"\(assert (.*)\)", REPORT)
HEAD = REPORT[: REPORT.index("(assert")]
BOUND = "".join(f"(let ((?v{n} {atom})) " for n, atom in enumerate(ATOMS))
SPELLINGS = {
    "one and": f"(assert (and {' '.join(ATOMS)}))",
    "let": f"(assert {BOUND}(and {' '.join(f'?v{n}' for n in range(30))}){')' * 30})",
    "macro": "(define-fun below ((a Int) (b Int)) Bool (< a b))"
    + "".join(f"(assert (! {a} :named n{n}))" for n, a in enumerate(ATOMS)).replace(
        "(< ", "(below "
    ),
}


@pytest.mark.parametrize("body", SPELLINGS.values(), ids=SPELLINGS)
def test_a_script_shrinks_as_text(body):
    def still_fails(case):
        return is_unsat(text := case.original.text) and not is_unsat(text.replace("(< ", "(<= "))

    text = f"(set-info :status unsat){HEAD}{body}(check-sat)"
    small = shrink(script_case("a", "empty", text), still_fails).original.text
    assert re.fullmatch(
        r"\(set-logic QF_IDL\)\n\(declare-fun (job\d+) \(\) Int\)\n"
        r"\(assert \(< \(- \1 \1\) 0\)\)\n\(check-sat\)\n",
        small,
    )


def test_the_spelling_that_a_bug_needs_stays():
    case = script_case("a", "empty", f"{HEAD}{SPELLINGS['macro']}(check-sat)")
    small = shrink(case, lambda case: "(! (below" in case.original.text).original.text
    assert small.count("(assert") == 1 and small.count("declare-fun") <= 2


SEEDS = {
    "script": (script_case("s", "empty", REPORT), ["empty", "implies"]),
    "rows": (case_from_json(case_to_json(script_case("s", "empty", REPORT))), ["empty", "implies"]),
    "model": (
        Case("m", "reach", model=parse_model((EXAMPLES / "two-clocks.tck").read_text())),
        ["reach"],
    ),
    "matrix": (Case("a", "rank", a=((0, -1, 3), (1, -2, 0), (-4, -3, -1))), ["star", "paths"]),
}


@pytest.mark.parametrize(("seed", "kinds"), SEEDS.values(), ids=SEEDS)
def test_mutants_differ_and_have_both_verdicts(seed, kinds, engine):
    seeds = Seeds([json.dumps(case_to_json(seed, original=True))])
    mutants = [seeds.mutant(1, index, kinds, Restrictions()) for index in range(60)]
    assert mutants[:5] == [seeds.mutant(1, index, kinds, Restrictions()) for index in range(5)]
    assert len({repr(case_to_json(case) | {"id": 0}) for case in mutants}) > 45
    verdicts = Counter(KINDS[case.kind].verdict_of(case, engine.solve(case)) for case in mutants)
    assert all(verdicts[verdict] >= 4 for kind in kinds for verdict in KINDS[kind].verdicts)
    for case in mutants[:20] if seed.original else ():
        assert is_unsat(case.original.text) == holds(engine.solve(case))
