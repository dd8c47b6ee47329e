"""Hulls: where they pay, where they mislead, and that the verdict is the same in every mode."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest

from tropcheck import Polyhedron, parse_model, reach, timed
from tropcheck.families.generation import generate
from tropcheck.problems import budget
from tropcheck.problems.solvers import load_solver
from tropcheck.timed.search import exploration, scheduler
from tropcheck.timed.search.exploration import Exploration
from tropcheck.timed.search.hulls import HullSearch
from tropcheck.timed.search.steps import Paused

TWO_CLOCKS = (Path(__file__).parents[2] / "examples" / "two-clocks.tck").read_text()

GAP = """
clock:1:g
location:P:gap{urgent:}
edge:P:LAST:gap:a{do:g=0}
edge:P:LAST:gap:a{do:g=2}
edge:P:gap:bad:a{provided:g==1}
"""


def forks(count, *, limit=lambda i: 1, detour=0, guarded=False, more=""):
    """Each fork resets one clock of a pair, so the other stays past the limit."""
    lines = ["system:forks", "event:a", "process:P"]
    lines += [f"clock:1:{name}{i}" for i in range(count) for name in "xy"]
    lines += ["location:P:start{initial:}", "location:P:bad{labels:goal}"]
    lines += [f"location:P:s{i}" for i in range(count + 1)]
    wait = 0 if guarded else max(map(limit, range(count)))
    lines.append(f"edge:P:start:s0:a{{provided:x0>{wait}}}")
    for i in range(count):
        for clock, other, length in ((f"x{i}", f"y{i}", 0), (f"y{i}", f"x{i}", detour)):
            path = [f"s{i}", *(f"{clock}_{k}" for k in range(length + guarded)), f"s{i + 1}"]
            lines += [f"location:P:{name}" for name in path[1:-1]]
            for step, (source, target) in enumerate(pairwise(path)):
                later = f"provided:{other}>{limit(i)}" if guarded else ""
                lines.append(f"edge:P:{source}:{target}:a{{{later if step else f'do:{clock}=0'}}}")
        lines.append(f"edge:P:s{count}:bad:a{{provided:x{i}<={limit(i)}&&y{i}<={limit(i)}}}")
    return "\n".join(lines) + more.replace("LAST", f"s{count}")


def test_the_papers_automaton_is_proved_by_one_hull(judge):
    network = parse_model(TWO_CLOCKS)
    answer = reach(network, ["final"])
    judge(network, ["final"], answer)
    assert (answer.reachable, answer.stats["hulls"]) == (False, 1)
    [rows] = [state.system for state in answer.invariant if state.locations == ("l3",)]
    assert Polyhedron(rows) == Polyhedron.parse("1 < max(x1, x2)")


def test_the_papers_operations_replay_its_example():
    start = timed.delay(Polyhedron.parse("x1 = 0", "x2 = 0"))
    left, right = (
        timed.delay(timed.intersect(timed.delay(timed.reset(start, {one: 0})), f"{other} > 1"))
        for one, other in (("x1", "x2"), ("x2", "x1"))
    )
    joined = timed.over_approx(left, right)
    assert joined == Polyhedron.parse("x1 >= 0", "x2 >= 0", "1 < max(x1, x2)")
    assert timed.is_included(left, joined)
    assert not timed.is_included(joined, left)
    assert timed.is_empty(timed.intersect(joined, "x1 <= 1", "x2 <= 1"))
    assert not timed.is_empty(timed.intersect(joined, "x1 <= 1"))


@pytest.mark.parametrize(
    "text",
    [
        forks(14),
        forks(12, limit=lambda i: 10**30 + i),
        forks(12, detour=3),
        forks(12, guarded=True),
        forks(
            12,
            more="\nclock:1:w\nlocation:P:back\n"
            "edge:P:LAST:back:a{do:w=0}\nedge:P:back:s0:a{provided:w>1}",
        ),
    ],
    ids=["plain", "constants", "detours", "guarded", "loop"],
)
def test_forks_take_few_states(decide, text):
    answer = decide(text)
    assert not answer.reachable
    assert answer.stats["stored"] <= 100


def test_without_merging_forks_double_the_states(decide):
    stats = decide(forks(6), merge="none").stats
    assert (stats["stored"], stats["hulls"]) == (2**7, 0)


def test_merging_earns_its_way_past_its_start(decide):
    """A loop repeats the forks for each value of a counter, unseen in the model's size."""
    loop = (
        "\nint:1:0:9:0:n\nclock:1:w\nlocation:P:back\n"
        "edge:P:LAST:back:a{do:w=0}\nedge:P:back:s0:a{provided:w>1 : do:n=n+1}"
    )
    stats = decide(forks(12, more=loop)).stats
    assert stats["stored"] < 200 < stats["visited"] < 2**13


def test_hulls_that_get_nowhere_take_a_small_share_of_a_crowded_search(monkeypatch):
    work = {"hulls": 0, "zones": 0}

    def stuck(search):
        work["hulls"] += 100
        return Paused(100)

    def counted(search, step=Exploration.step):
        outcome = step(search)
        work["zones"] += outcome.work if isinstance(outcome, Paused) else 0
        return outcome

    monkeypatch.setattr(HullSearch, "step", stuck)
    monkeypatch.setattr(Exploration, "step", counted)
    assert reach(parse_model(forks(10)), ["goal"]).stats["stored"] == 2**11
    assert 2 * scheduler._START < work["hulls"] < 0.2 * work["zones"]


def test_clocks_equal_in_both_branches_stay_equal(decide):
    assert not decide(forks(4, guarded=True, limit=lambda i: i + 1), merge="always").reachable


def test_the_one_real_path_is_found_among_the_merged(decide):
    needle = "&&".join(f"{'xxy'[i % 3]}{i}<=1" for i in range(16))
    answer = decide(forks(16, more=f"\nedge:P:LAST:bad:a{{provided:{needle}}}"))
    assert answer.reachable
    assert (answer.stats["hulls"], answer.stats["refinements"]) == (16, 0)


@pytest.mark.parametrize("merge", ["auto", "always"])
def test_refinement_forbids_only_the_misleading_merge(decide, merge):
    answer = decide(forks(10, more=GAP), merge=merge)
    assert not answer.reachable
    assert (answer.stats["refinements"], answer.stats["stored"]) == (1, 14)


def test_the_plain_over_approximation_admits_what_it_cannot_confirm(decide):
    answer = reach(parse_model(forks(2, more=GAP)), ["goal"], merge="approximate")
    assert (answer.status, answer.reachable) == ("unknown", None)
    assert decide(forks(2), merge="approximate").reachable is False
    assert decide(forks(2, more=GAP.replace("g==1", "g==2")), merge="approximate").reachable


def test_after_many_refinements_zones_take_over(decide):
    lines = ["system:gaps", "event:a", "clock:1:g", "int:1:0:40:0:n", "process:P"]
    lines += ["location:P:s{initial:}", "location:P:bad{labels:goal}", "edge:P:s:s:a{do:n=n+1}"]
    answer = decide(
        "\n".join(lines) + GAP.replace("clock:1:g", "").replace("LAST", "s"), merge="always"
    )
    assert not answer.reachable
    assert 1 < answer.stats["refinements"] < 41


def test_zones_take_over_when_a_hull_outgrows_the_limit_on_size(decide, monkeypatch):
    monkeypatch.setattr(budget, "MAX_TERMS", 0)
    answer = decide(forks(3))
    assert not answer.reachable
    assert len(answer.invariant) == 2**4


def test_an_error_in_a_spurious_state_is_not_reported(decide):
    faulty = GAP.replace("g==1", "g==1 : do:g=-1")
    assert decide(forks(1, more=faulty), merge="always").stats["refinements"] == 1


def test_random_networks_get_the_regions_verdict_in_every_mode(judge):
    regions = load_solver("regions")
    hulls = refinements = compared = 0
    for index in range(120):
        case = generate(7, index, ["reach"])
        expected = regions.solve(case, 60)
        for merge in ("auto", "none", "always"):
            answer = reach(case.model, case.labels, merge=merge)
            judge(case.model, case.labels, answer)
            if expected.status == "ok":
                assert answer.reachable == expected.reachable, (case.id, merge)
                compared += 1
            hulls += answer.stats["hulls"]
            refinements += answer.stats["refinements"]
    assert compared > 300
    assert hulls > 50
    assert refinements > 0


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", ["reach", "query"])
def test_searches_may_take_turns_within_the_moves_of_one_state(kind, engine, monkeypatch):
    cases = [replace(generate(5, index, [kind]), merge="auto") for index in range(60)]

    def verdicts():
        return [(it.status, it.reachable, it.satisfied) for it in map(engine.solve, cases)]

    expected = verdicts()
    monkeypatch.setattr(exploration, "_ZONE_BITS_PER_TURN", 0)
    monkeypatch.setattr(scheduler, "_START", 10)
    monkeypatch.setattr(scheduler, "_CROWDED", 0)
    assert verdicts() == expected
