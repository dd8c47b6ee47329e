"""Queries that share a search get the verdicts, and valid evidence, that each would get alone."""

from pathlib import Path

from tropcheck import Case, InputError, check, read_uppaal
from tropcheck.problems.budget import Budget
from tropcheck.problems.solvers import load_solver
from tropcheck.timed import sharing
from tropcheck.timed.search.scheduler import Options

MODEL = read_uppaal(Path(__file__).parents[2] / "examples/lift.xta")
HOLDING = ["A[] at <= 1", "A[] Lift.parked || Lift.moving", "A[] Lift.moving imply Lift.x <= 7"]
FAILING = ["A[] at == 0", "A[] Floor(0).waiting imply Floor(0).waited <= 7"]


def answers(texts, monkeypatch):
    searched, decide = [], sharing.decide
    monkeypatch.setattr(sharing, "decide", lambda *it: searched.append(it[1]) or decide(*it))
    queries = list(map(MODEL.query, texts))
    searches = sharing.SharedSearches(MODEL.network, queries, Budget(60), Options())
    found = []
    for query in queries:
        try:
            found.append(answer := searches.decide(query)[0])
        except InputError:
            found.append(None)
            continue
        case = Case(1, "query", model=MODEL.network, query=query)
        assert answer.satisfied == check(MODEL.network, query).satisfied
        assert load_solver("z3").judge(case, answer).outcome == "confirmed"
    return [answer and answer.satisfied for answer in found], len(searched)


def test_queries_that_hold_take_one_search(monkeypatch):
    assert answers(HOLDING, monkeypatch) == ([True] * 3, 1)


def test_those_that_fail_leave_the_others_together(monkeypatch):
    texts = [*FAILING, *HOLDING, "A[] not deadlock", "E<> at"]
    assert answers(texts, monkeypatch) == ([False] * 2 + [True] * 5, 7)


def test_an_error_of_one_query_is_not_that_of_the_others(monkeypatch):
    assert answers(["A[] 1 / at <= 1", *HOLDING], monkeypatch)[0] == [None, True, True, True]
