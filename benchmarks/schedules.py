"""The windows of an AND/OR network: beside one emptiness check, and beside Z3's optimiser."""

from pathlib import Path
from random import Random
from typing import Any

from benchmarks.measure import in_child
from benchmarks.report import heading, require_agreement, show, target
from benchmarks.workloads import Work
from tropcheck import Polyhedron
from tropcheck.native import NativeSolver

LIMIT = 120
Wait = tuple[int, list[tuple[int, int]]]
"""A job, and the pairs of another job and a lag. It waits for any one of these."""


def waits(jobs: int) -> list[Wait]:
    """Each job has two waits, half of them with a choice. Some choices point forwards."""
    random, found = Random(jobs), []
    for job in range(1, jobs):
        for _ in range(2):
            others = [random.randrange(max(0, job - 30), job)]
            count = random.choice((0, 0, 1, 2))
            others += (
                random.randrange(max(0, job - 30), min(jobs, job + 10)) for _ in range(count)
            )
            found.append((job, [(other, random.randint(1, 20)) for other in others]))
    return found


def network(jobs: int) -> Polyhedron:
    rows = [f"0 <= t{job} <= {20 * jobs}" for job in range(jobs)]
    for job, options in waits(jobs):
        rows.append(f"t{job} >= min({', '.join(f't{other} + {lag}' for other, lag in options)})")
    return Polyhedron.parse(*rows, semiring="min")


def question(jobs: int, name: str) -> Work:
    schedule = network(jobs)

    def windows() -> tuple[object, ...]:
        ends = schedule.infima() or {}, schedule.suprema() or {}
        return tuple(end.value for each in ends for end in each.values())

    work: Work = windows if name == "windows" else getattr(schedule, name)
    NativeSolver().warm_up_for("bounds")
    return work


def z3_windows(jobs: int) -> Work:
    """One call with every objective, each optimised on its own."""
    import z3

    def work() -> tuple[int, ...]:
        optimiser = z3.Optimize()
        optimiser.set(priority="box")
        starts: list[Any] = [z3.Real(f"t{job}") for job in range(jobs)]
        optimiser.add([z3.And(start >= 0, start <= 20 * jobs) for start in starts])
        for job, options in waits(jobs):
            optimiser.add(z3.Or([starts[job] >= starts[other] + lag for other, lag in options]))
        ends = [*map(optimiser.minimize, starts), *map(optimiser.maximize, starts)]
        optimiser.check()
        return tuple(int(str(end.value())) for end in ends)

    return work


def schedules(scratch: Path) -> None:
    heading("An AND/OR network of 1,000 jobs")
    empty, earliest, windows = (
        in_child(question, 1000, name, limit=LIMIT) for name in ("is_empty", "infima", "windows")
    )
    show("emptiness", empty)
    show("all earliest starts", earliest)
    show("whole windows", windows)
    target("earliest starts, times emptiness", earliest.seconds / empty.seconds, most=5)
    heading("Whole windows of 40 jobs")
    ours = in_child(question, 40, "windows", limit=LIMIT)
    theirs = in_child(z3_windows, 40, limit=LIMIT)
    require_agreement("the windows", [ours.result, theirs.result])
    show("tropcheck", ours)
    show("Z3's optimiser", theirs)
    target("times Z3's optimiser", theirs.seconds / ours.seconds, least=10)
