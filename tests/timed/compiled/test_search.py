"""The compiled search against the exact one and the oracles, and under its limits."""

import pickle
import subprocess
import sys
from dataclasses import replace
from random import Random

import pytest

from benchmarks import models
from tropcheck import Case, InputError, kernels, parse_model, reach
from tropcheck.families.generation import generate
from tropcheck.native import NativeSolver, compile_family
from tropcheck.problems import budget
from tropcheck.problems.automata import Deadlock, Query
from tropcheck.problems.budget import Budget
from tropcheck.problems.errors import LimitReached
from tropcheck.timed.analysis.variables import Spreads
from tropcheck.timed.compiled.search import KERNELS, CompiledSearch
from tropcheck.timed.compiled.tables import Tables
from tropcheck.timed.reachability import decide
from tropcheck.timed.search import scheduler
from tropcheck.timed.search.exploration import Exploration
from tropcheck.timed.search.scheduler import Options, Scheduler
from tropcheck.timed.search.steps import Paused
from tropcheck.timed.search.watch import Question

AT_ONCE = Options("none", head_start=False)

# Two counters that tick freely: plain inclusion keeps several times the zones that aLU does.
TICKS = "system:s\nevent:e\n" + "".join(
    f"process:P{i}\nclock:1:x{i}\nclock:1:y{i}\nint:1:0:2:0:n{i}\n"
    f"location:P{i}:a{{initial:}}\nlocation:P{i}:b{{labels:goal}}\n"
    f"edge:P{i}:a:a:e{{provided:x{i}>2 : do:n{i}=n{i}+1;x{i}=0}}\n"
    f"edge:P{i}:a:a:e{{do:n{i}=0;x{i}=0;y{i}=0}}\n"
    f"edge:P{i}:a:b:e{{provided:y{i}<10&&n{i}==3}}\n"
    for i in range(2)
)


def counter(last, extra=""):
    return parse_model(
        f"system:s\nevent:e\nclock:1:x\nclock:1:y\nint:1:0:{last}:0:n\nprocess:P\n"
        "location:P:a{initial:}\nlocation:P:b{labels:goal}\n"
        "edge:P:a:a:e{provided:x>=1 : do:n=n+1;x=0}\n" + extra
    )


@pytest.fixture(autouse=True, scope="module")
def _compiled_before_any_time_limit():
    compile_family("automata")


def answered(network, labels=("goal",), seconds=None, max_states=None, **options):
    """With the path that gave the answer."""
    kernels.paths_taken.clear()
    allowed = Budget(seconds, max_states)
    answer = decide(network, tuple(labels), allowed, AT_ONCE._replace(**options))
    return answer, "exact" if "exact" in kernels.paths_taken else "compiled"


def dense_network(seed):
    """Many clocks that many guards relate, with broadcasts whose receivers test them."""
    random, clocks = Random(seed), "wxyz"

    def tests(count, relations=("<", "<=", "==", ">=", ">")):
        names = random.sample(clocks, count)
        return "&&".join(f"{x}{random.choice(relations)}{random.randint(0, 4)}" for x in names) or 1

    lines = ["system:s", "event:e", "event:b", "int:1:0:3:0:n", *(f"clock:1:{x}" for x in clocks)]
    for name in "PQR":
        lines += f"process:{name}", f"location:{name}:l0{{initial:}}"
        for i in (1, 2, 3):
            kind = random.choice(["", "", "", "", " : urgent:", " : committed:"])
            invariant = tests(random.randint(0, 1), ("<", "<=", "<=", ">="))
            lines.append(f"location:{name}:l{i}{{invariant:{invariant}{kind}}}")
        for i in range(6):
            resets = [f"{x}={random.choice([0, 0, 0, 1])}" for x in random.sample(clocks, i % 3)]
            does = ";".join([*resets, random.choice(["nop", "nop", "n=n+1", "n=0"])])
            ends = f"l{i % 4}:l{random.randrange(4)}:{random.choice('eeb')}"
            lines.append(
                f"edge:{name}:{ends}{{provided:{tests(random.randint(0, 2))} : do:{does}}}"
            )
    return parse_model("\n".join([*lines, "sync:P@b:Q@b?:R@b?", ""]))


def places(network, start):
    search = start(Question(network, 0, Spreads(), 0, Budget(max_states=10**6)))
    while isinstance(outcome := search.step(), Paused):
        pass
    return {state[:2] for state in outcome.invariant}, search.counts.places


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(40))
def test_both_searches_find_the_same_discrete_states(seed):
    network = dense_network(seed)

    def compiled_search(question):
        tables = Tables(question.semantics, question.target)
        path = kernels.direct_path(KERNELS, question.budget, is_needed=True)
        return CompiledSearch(question, tables, path, None)

    compiled = places(network, compiled_search)
    assert compiled == places(network, lambda question: Exploration(question, question.zones))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(8))
def test_deadlocks_are_found_or_excluded_with_evidence(seed, judge_query):
    network, query = dense_network(seed), Query("E<>", Deadlock())
    judge_query(network, query, decide(network, query, Budget(), AT_ONCE))


@pytest.mark.parametrize("kind", ["reach", "query"])
def test_generated_cases_get_the_exact_verdicts_on_both_paths(kind):
    cases = [replace(generate(0, index, [kind]), merge="none") for index in range(50)]
    solved = [NativeSolver().solve(case) for case in cases]
    assert sum((answer.stats or {}).get("path") == "compiled" for answer in solved) > 10
    for case, compiled in zip(cases, solved, strict=True):
        if compiled.status == "error":
            continue
        interpreted, exact = (
            decide(case.model, case.query or case.labels, Budget(), options)
            for options in (AT_ONCE._replace(path=kernels.INTERPRETED), Options("none"))
        )
        assert replace(interpreted, id=case.id, stats=None) == replace(compiled, stats=None)
        assert (exact.reachable, exact.satisfied) == (compiled.reachable, compiled.satisfied)


@pytest.mark.parametrize("model", [models.fischer(6), models.token_ring(10)], ids=lambda m: m.name)
def test_one_order_visits_few_states_in_vain(model):
    answer, path = answered(parse_model(model.text), model.labels.split(","))
    assert (answer.reachable, path) == (False, "compiled")
    assert answer.stats["visited"] < 1.5 * answer.stats["stored"]


def test_the_invariant_is_searched_for_only_when_it_is_read(judge, monkeypatch):
    monkeypatch.setattr(budget, "_REPORT_SECONDS", 0)
    network, reports = parse_model(TICKS), []
    answer, _ = answered(network, progress=reports.append)
    reports.clear()
    assert answer.invariant and repr(answer) and not reports
    assert len(answer.invariant) > answer.stats["stored"] and reports
    assert pickle.loads(pickle.dumps(answer)) == answer
    judge(network, ["goal"], answer)


def test_a_limit_that_only_the_invariant_meets_leaves_the_verdict(monkeypatch):
    network = parse_model(TICKS)
    enough = next(n for n in range(1, 999) if answered(network, max_states=n)[0].status == "ok")
    answer, _ = answered(network, max_states=enough)
    with pytest.raises(LimitReached, match=f"limit of {enough} states"):
        len(answer.invariant)
    monkeypatch.setattr("tropcheck.families.automata.engine.decide", lambda *_, **__: answer)
    solved = NativeSolver().solve(Case("c", "reach", model=network, labels=("goal",)))
    assert (solved.reachable, solved.invariant) == (False, None)


def test_limits_and_interrupts_stop_a_long_search(monkeypatch):
    endless = counter(10**12)
    answer, path = answered(endless, max_states=1000)
    assert (answer.status, answer.stats["stored"], path) == ("unknown", 1001, "compiled")
    assert "time limit" in answered(endless, seconds=0.05)[0].reason

    def interrupt(counts):
        if counts["stored"]:
            raise KeyboardInterrupt

    monkeypatch.setattr(budget, "_REPORT_SECONDS", 0)
    with pytest.raises(KeyboardInterrupt):
        answered(endless, progress=interrupt)
    monkeypatch.setattr(budget, "_MEMORY", 1 << 22)
    assert "states" in answered(endless)[0].reason


@pytest.mark.parametrize(
    ("attributes", "path"),
    [
        ("provided:n==20&&y<=20", "compiled"),
        ("provided:n==20&&x>=n*n&&y<=n*n+20", "compiled"),
        (f"provided:n==20&&y>{10**15}", "compiled"),
        (f"provided:n==20&&y>{10**18}", "exact"),
        (f"provided:n*{2**57}/{2**57}==20", "exact"),
        ("provided:n==20&&y-x<=20", "exact"),
        ("provided:n==20&&y>0 : do:y=x", "exact"),
        ("provided:40/(n-10)==4", "exact"),
    ],
)
def test_what_does_not_fit_is_left_to_the_exact_search(attributes, path, judge):
    network = counter(30, f"edge:P:a:b:e{{{attributes}}}\n")
    answer, taken = answered(network)
    assert (answer.reachable, taken) == (True, path)
    judge(network, ["goal"], answer)


def test_the_exact_search_names_an_error_met_after_its_head_start(monkeypatch):
    monkeypatch.setattr(scheduler, "_HEAD_START", 100)
    with pytest.raises(InputError, match="division by zero"):
        answered(counter(300, "edge:P:a:b:e{provided:1/(n-200)==9}\n"), head_start=True)
    answer, path = answered(counter(300), head_start=True)
    assert (answer.stats["stored"], path) == (301, "compiled")


def test_the_reason_for_the_slow_path_is_kept_and_told_once(monkeypatch):
    monkeypatch.setattr(budget, "_REPORT_SECONDS", 0)
    for guard, reasons in (("y-x<=20", ["two clocks are compared"]), ("y<=20", [])):
        told = []
        running = Scheduler(Budget(), AT_ONCE._replace(on_slow_path=told.append))
        running.answer(counter(30, f"edge:P:a:b:e{{provided:{guard}}}\n"), 0)
        assert told == reasons == ([running.declined] if running.declined else [])


def test_a_warm_process_visits_the_same_states_as_a_cold_one():
    script = (
        "import sys; from tropcheck import parse_model, reach\n"
        "print(reach(parse_model(sys.stdin.read()), 'goal', merge='none').stats)"
    )
    cold = subprocess.run(
        [sys.executable, "-c", script], input=TICKS, text=True, capture_output=True
    )
    warm = reach(parse_model(TICKS), "goal", merge="none").stats
    assert cold.stdout.strip() == str(warm)
    assert warm != answered(parse_model(TICKS))[0].stats


def test_a_small_model_does_not_load_numba():
    script = (
        "import sys, tropcheck\n"
        "answer = tropcheck.reach(tropcheck.parse_model(sys.stdin.read()), ['in1', 'in2'])\n"
        "print(answer.reachable, len(answer.invariant) > 0, 'numba' in sys.modules)"
    )
    text = models.fischer(4).text
    done = subprocess.run(
        [sys.executable, "-c", script], input=text, text=True, capture_output=True
    )
    assert done.stdout.split() == ["False", "True", "False"], done.stderr
