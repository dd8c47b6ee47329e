"""The times of a path's steps, and how a run over many clocks is told."""

from fractions import Fraction

from tropcheck.formats.tchecker.reader import parse_model
from tropcheck.narration import PlainNames, run_lines
from tropcheck.problems.budget import Budget
from tropcheck.problems.evidence import Run, Step
from tropcheck.timed.constraints import compare
from tropcheck.timed.evidence.moments import Moments


def times(*steps):
    moments = Moments(Budget())
    for guard, resets in steps:
        moments.wait(True)
        moments.require(guard)
        moments.reset(resets)
    return moments.times()


def test_a_later_guard_delays_an_earlier_step():
    last = compare(1, 0, "==", 5) + compare(2, 0, "<=", 2)
    assert times(((), ((2, 0, 0),)), (last, ())) == [0, 3, 5]


def test_a_copy_keeps_its_offset_and_strict_bounds_give_a_fraction():
    last = compare(2, 0, ">", 3) + compare(1, 0, "<", 1)
    assert times(((), ((2, 1, 3),)), (last, ())) == [0, 0, Fraction(1, 2)]


def test_a_strict_bound_that_leaves_no_room():
    assert times((compare(1, 0, ">", 1), ()), (compare(1, 0, "<=", 1), ())) is None


def test_of_many_clocks_a_step_shows_those_that_it_tests_or_changes():
    network = parse_model(
        "system:s\nevent:e\nclock:30:c\nprocess:P\nlocation:P:a{initial:}\n"
        "edge:P:a:a:e{provided:c[3]>=2 : do:c[7]=0}\n"
    )
    *_, step = run_lines(Run(("a",), (Step(2, (("P", 0),)),)), network, PlainNames(network))
    assert step.endswith("; c[3]=2 c[7]=0")
