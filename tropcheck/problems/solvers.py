"""What the harness asks of a solver or an oracle, and how it finds them."""

from collections.abc import Collection
from typing import Literal, NamedTuple, Protocol, runtime_checkable

from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import Point

ENTRY_POINT_GROUP = "tropcheck.solvers"


class Solver(Protocol):
    @property
    def kinds(self) -> Collection[str]:
        """The kinds of case that it has anything to say about."""

    def solve(self, case: Case, seconds: float | None = None) -> Answer:
        """Answer the case, giving up after about that long. Only a killable process is sure to."""


class Judgement(NamedTuple):
    """An oracle's view of an answer.

    `exact` says that evaluation in exact arithmetic backs the outcome, so that no solver has to be
    trusted. `point` shows a refutation: for instance it lies in just one of two sets.
    """

    outcome: Literal["confirmed", "refuted", "undecided"]
    reason: str = ""
    point: Point | None = None
    exact: bool = False


@runtime_checkable
class Judge(Protocol):
    """A solver that can also check answers which cannot be compared by equality."""

    def judge(self, case: Case, answer: Answer, seconds: float | None = None) -> Judgement:
        """Check an answer whose status is `ok`."""


def solver_names() -> list[str]:
    from importlib.metadata import entry_points

    return sorted(entry_points(group=ENTRY_POINT_GROUP).names)


def load_solver(name: str) -> Solver:
    """A new instance of the solver registered under that name."""
    from importlib.metadata import entry_points

    for entry_point in entry_points(group=ENTRY_POINT_GROUP, name=name):
        solver: Solver = entry_point.load()()
        return solver
    raise InputError(f"no solver is named {name!r}; there are {', '.join(solver_names())}")
