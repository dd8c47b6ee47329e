"""Time limits, restarts, large numbers, and solvers that say false things."""

import random
from fractions import Fraction

import pytest

from oracles import lp
from oracles.smt.oracle import SmtOracle
from oracles.z3_oracle import Z3Backend
from tests.oracles.samples import member, rows
from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case
from tropcheck.problems.rows import Row, Term

OPEN_INTERVAL = Case("open", "empty", ("x",), rows("0 < x < 1"))


def hard_case():
    rng, names = random.Random(1), tuple(f"x{number}" for number in range(200))
    system = [Row((Term(None),), (Term("x0"),))]
    for _ in range(1600):
        head, *others = rng.sample(names, 4)
        system.append(Row((Term(head),), tuple(Term(v, rng.randint(-999, 999)) for v in others)))
    return Case("hard", "empty", names, tuple(system))


def test_a_time_limit_gives_unknown_and_the_solver_lives_on(smt):
    case = hard_case()
    for seconds in (0, 0.3):
        assert smt.solve(case, seconds).status == "unknown"
        assert smt.judge(case, Answer("hard", empty=True), seconds).outcome == "undecided"
        assert smt.solve(OPEN_INTERVAL).empty is False


def test_lp_keeps_a_time_limit():
    assert {lp.LpOracle().solve(hard_case(), seconds).status for seconds in (0, 0.3)} == {"unknown"}


def test_the_solver_is_replaced_now_and_then():
    starts = []

    class Counting(Z3Backend):
        checks_per_start = 3

        def _start(self, logic):
            starts.append(logic)
            super()._start(logic)

    oracle = SmtOracle(Counting)
    assert not any(oracle.solve(OPEN_INTERVAL).empty for _ in range(7))
    assert len(starts) == 3


def test_refused_text_raises_and_spoils_nothing():
    backend = Z3Backend()
    with pytest.raises(Exception, match="unknown constant"), backend.scope():
        backend.add("(assert false)(assert nonsense)")
    with backend.scope():
        backend.add("(declare-const n Int)(assert (= n (- 3)))")
        assert backend.check() == "sat"
        assert backend.values(["n", "(< n 0)", "(/ (to_real n) 2.0)"]) == [
            -3,
            True,
            Fraction(-3, 2),
        ]


def test_a_false_model_is_not_believed():
    class Lying(Z3Backend):
        def values(self, terms):
            return [True, 1]

    answer = SmtOracle(Lying).solve(OPEN_INTERVAL)
    assert (answer.status, answer.empty) == ("unknown", None)


def test_numbers_past_pythons_limit_on_digits(smt):
    case = Case(1, "empty", ("x",), rows("1e5000 < x", "x < 1e5000 + 1/3"))
    assert 0 < smt.solve(case).witness["x"] - 10**5000 < Fraction(1, 3)


def test_kinds_that_ask_for_a_set_are_unsupported(z3_oracle):
    for solver in (z3_oracle, lp.LpOracle()):
        assert solver.solve(Case(1, "reduce")).status == "unsupported"


def lp_empty(*texts):
    case = Case(1, "empty", ("x", "y", "unused"), rows(*texts))
    answer = lp.LpOracle().solve(case)
    assert answer.witness is None or member(case.system, answer.witness)
    return answer.empty


def test_lp_scales_its_margin_to_the_case(capfd):
    assert lp_empty("0 < x", "x < y", "y < 1") is False
    assert lp_empty("0 < x", "x <= y", "y <= 0") is True
    assert lp_empty("1000 <= x", "x + 1000 <= y") is False
    assert lp_empty() is False
    assert capfd.readouterr() == ("", "")


def test_lp_decides_large_numbers_only_where_rounding_does_not_matter():
    assert lp_empty("1e30 + 1 <= x", "x <= 2e30") is False
    assert lp_empty("2e30 + 1 <= x", "x <= 1e30") is True
    assert lp_empty("1e30 + 1 <= x", "x <= 1e30") is None


def test_lp_does_not_believe_a_false_solution(monkeypatch):
    monkeypatch.setattr(lp, "_solve", lambda *_: ({None, "x"}, []))
    assert lp.LpOracle().solve(OPEN_INTERVAL).status == "unknown"
