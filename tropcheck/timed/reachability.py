"""The entry points: they check the question, and hand it to the scheduler."""

from collections.abc import Iterable
from dataclasses import replace
from typing import get_args

from tropcheck.formats.networks import check_labels, validate
from tropcheck.problems.answers import Answer
from tropcheck.problems.automata import (
    AllOf,
    AnyOf,
    At,
    Location,
    Network,
    Predicate,
    Process,
    Query,
)
from tropcheck.problems.budget import Budget
from tropcheck.problems.errors import InputError
from tropcheck.timed.counts import Progress
from tropcheck.timed.search.scheduler import MergeMode, Options, Scheduler


def reach(
    network: Network,
    labels: Iterable[str],
    *,
    merge: MergeMode = "auto",
    seconds: float | None = None,
    max_states: int | None = None,
    progress: Progress | None = None,
) -> Answer:
    """Whether some reachable state carries all the labels: a `run`, or else an `invariant`.

    The answer is `unknown` at a limit, and where `approximate` cannot confirm a run. By default
    `max_states` is what fits about 2 GB. `progress` gets the counts of `stats` every second.
    Raises `InputError` for a faulty model, and for a run-time error that some run meets, unless
    another run reaches the labels.
    """
    labels = (labels,) if isinstance(labels, str) else tuple(labels)
    return decide(network, labels, Budget(seconds, max_states), Options(merge, progress))


def check(
    network: Network,
    query: Query,
    *,
    merge: MergeMode = "auto",
    seconds: float | None = None,
    max_states: int | None = None,
    progress: Progress | None = None,
) -> Answer:
    """Whether the query is `satisfied`. Options, limits and errors are those of `reach`.

    The evidence is a `run` to a state where `query.target()` holds, whose last step may only wait;
    or an `invariant` in which it holds nowhere.
    """
    return decide(network, query, Budget(seconds, max_states), Options(merge, progress))


def decide(
    network: Network, asked: Query | tuple[str, ...], budget: Budget, options: Options
) -> Answer:
    """`check` for a query and `reach` for labels, within a budget that serves no other work."""
    if options.merge not in get_args(MergeMode):
        raise InputError(f"merge is {options.merge!r}; use one of {', '.join(get_args(MergeMode))}")
    if budget.seconds is not None and not budget.seconds >= 0:
        raise InputError(f"the time limit must not be negative, and is {budget.seconds:g}")
    if budget.max_states is not None and budget.max_states < 1:
        raise InputError(f"the limit on states must be at least 1, and is {budget.max_states}")
    if isinstance(asked, tuple):
        validate(network)
        check_labels(network, asked)
        target = AllOf(tuple(_carried(label, network) for label in asked))
        return Scheduler(budget, options).answer(network, target)
    validate(network, asked)
    answer = Scheduler(budget, options).answer(network, asked.target())
    if answer.status != "ok":
        return answer
    satisfied = answer.reachable == (asked.quantifier == "E<>")
    return replace(answer, reachable=None, satisfied=satisfied)


def warm_up() -> None:
    """Calls each kernel of the search over zones. Hulls use those of systems."""
    # Enough initial states for the index of places to grow. The invariant has a kernel of its own.
    process = Process("P", tuple(Location(f"l{index}", initial=True) for index in range(12)))
    scheduler = Scheduler(Budget(), Options("none", head_start=False))
    len(scheduler.answer(Network("n", (process,)), 0).invariant or ())


def _carried(label: str, network: Network) -> Predicate:
    locations = ((p.name, location) for p in network.processes for location in p.locations)
    return AnyOf(tuple(At(name, each.name) for name, each in locations if label in each.labels))
