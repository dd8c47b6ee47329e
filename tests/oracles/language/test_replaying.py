"""A valid run is confirmed, and each change that breaks a rule is refused for that rule."""

from dataclasses import replace
from fractions import Fraction

import pytest
from tropcheck._oracles.language.oracle import LanguageOracle

from tropcheck.formats.cases import case_from_json
from tropcheck.problems.answers import Answer
from tropcheck.problems.evidence import Run, Step
from tropcheck.problems.originals import Origin

MODEL = """
clock x; int r; broadcast chan all; chan one[2]; urgent chan now;
process S { state a { x <= 2 }, b, c, d, e; commit b; init a;
    trans a -> b { guard x > 1; sync all!; assign r = 1; },
          b -> c { sync one[1]!; },
          c -> d { sync now!; },
          d -> e { }; }
process R { state a, b, c, d; init a;
    trans a -> b { sync all?; assign r *= 5; },
          b -> c { select i : int[0,1]; sync one[i]?; },
          c -> d { sync now?; }; }
process T { state a; init a; trans a -> a { }, a -> a { assign r = 1 / r; }; }
system R, S, T;
"""
READ = case_from_json(
    {"id": 1, "kind": "query", "model": MODEL, "query": "E<> S.d && r == 5 && x > 3"}
)

# The lowering may drop an edge that is never taken, so the tests give their own hints.
HINTS = {
    "R": [(0,), (1, 0), (1, 1), (1, 2), (2,)],
    "S": [(0,), (1,), (2,), (3,)],
    "T": [(0,), (1,)],
}
ORIGINS = tuple(tuple(Origin(hint[:1], hint[1:]) for hint in own) for own in HINTS.values())
CASE = replace(READ, original=READ.original._replace(origins=ORIGINS))


def edge(name, *position_and_select):
    return name, HINTS[name].index(position_and_select)


STEPS = [
    Step(Fraction(3, 2), (edge("R", 0), edge("S", 0))),
    Step(0, (edge("S", 1), edge("R", 1, 1))),
    Step(0, (edge("S", 2), edge("R", 2))),
    Step(2, ()),
]


def judge(run, case=CASE, satisfied=True):
    return LanguageOracle().judge(case, Answer(1, satisfied=satisfied, run=run))


def run_of(steps):
    return Run(("a", "a", "a"), tuple(steps))


def test_a_valid_run_is_confirmed():
    judgement = judge(run_of(STEPS))
    assert (judgement.outcome, judgement.exact) == ("confirmed", True)


@pytest.mark.parametrize(
    ("position", "change", "cause"),
    [
        (0, {"delay": 1}, "the guard of the edge a -> b of S fails"),
        (0, {"delay": 3}, "the invariant of S.a fails"),
        (0, {"delay": -1}, "at least 0"),
        (0, {"delay": 1.5}, "exact number"),
        (0, {"edges": (edge("S", 0),)}, "a -> b of R must receive on all"),
        (0, {"edges": (edge("R", 0),)}, "one sender"),
        (0, {"edges": (edge("T", 0), *STEPS[0].edges)}, "one sender"),
        (0, {"edges": (edge("R", 0), *STEPS[0].edges)}, "at most one of each process"),
        (0, {"edges": (edge("T", 1),)}, "division by zero"),
        (0, {"edges": (edge("S", 3),)}, "S is at a"),
        (0, {"edges": (("S", -1),)}, "S is at a"),
        (0, {"edges": (("Nobody", 0),)}, "the name of a process"),
        (0, {"edges": ()}, "needs an edge"),
        (0, {"edges": None}, "a list of edges"),
        (1, {"delay": 1}, "S.b is urgent or committed"),
        (1, {"edges": (edge("T", 0),)}, "S is in a committed location"),
        (1, {"edges": (edge("S", 1),)}, "one needs just one receiver"),
        (1, {"edges": (edge("S", 1), edge("R", 1, 0))}, "not on the channel"),
        (1, {"edges": (edge("S", 1), edge("R", 1, 2))}, "R is at b"),
        (2, {"delay": 1}, "urgent channel"),
        (3, {"delay": Fraction(3, 2)}, "does not decide the query"),
    ],
)
def test_a_changed_step_is_refuted(position, change, cause):
    steps = list(STEPS)
    steps[position] = steps[position]._replace(**change)
    judgement = judge(run_of(steps))
    assert (judgement.outcome, judgement.exact) == ("refuted", True)
    assert cause in judgement.reason


@pytest.mark.parametrize("run", [Run(("b", "a", "a"), tuple(STEPS)), Run((), ()), (1, 2), "run"])
def test_a_bad_start_is_refuted(run):
    assert "at the start" in judge(run).reason


def test_the_engines_run_is_confirmed(engine):
    assert LanguageOracle().judge(READ, engine.solve(READ)).outcome == "confirmed"


def test_without_a_claim_a_run_or_a_text_nothing_is_decided():
    run = run_of(STEPS)
    judgements = [
        judge(run, satisfied=False),
        judge(None),
        judge(run, replace(CASE, original=None)),
    ]
    assert {judgement.outcome for judgement in judgements} == {"undecided"}
