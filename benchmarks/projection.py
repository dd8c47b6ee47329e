"""Projection of random max-atom systems, beside Z3's quantifier elimination."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from pathlib import Path
from statistics import median

from benchmarks import peers
from benchmarks.families import max_atoms
from benchmarks.measure import Sample, in_child, typical
from benchmarks.report import heading, note, require_agreement, show, target
from tropcheck import Case
from tropcheck.native import NativeSolver
from tropcheck.problems.cases import Redundancy
from tropcheck.problems.rows import System

SEEDS = range(7)
LIMIT = 10
PEER_LIMIT = 30
FIRST_SIZE, STEP = 40, 10
LEVELS: tuple[Redundancy, ...] = ("none", "weak", "full")


def _case(seed: int, size: int, redundancy: Redundancy = "full") -> Case:
    case = max_atoms(seed, size, 2 * size, 2, 20)
    return replace(case, kind="project", eliminate=case.vars[size // 2 :], redundancy=redundancy)


def _native(case: Case) -> Callable[[], System | None]:
    engine = NativeSolver()
    engine.warm_up()
    return lambda: engine.solve(case).system


def _run(size: int, redundancy: Redundancy, seeds: range = SEEDS) -> list[Sample]:
    return [in_child(_native, _case(seed, size, redundancy), limit=LIMIT) for seed in seeds]


def _show(name: str, samples: list[Sample]) -> None:
    rows = [len(sample.result) for sample in samples if sample.result is not None]
    counts = f", median {median(rows):,.0f} rows" if rows else ""
    show(name, typical(samples), f"{len(rows)} of {len(samples)} answered{counts}")


def projection(_: Path) -> None:
    heading("Projection: 14 variables, 28 rows, k = 2, weights within 20, 7 eliminated")
    runs = {level: _run(14, level) for level in LEVELS}
    theirs = [in_child(peers.z3_projection, _case(seed, 14), limit=PEER_LIMIT) for seed in SEEDS]
    for seed, ours, peer in zip(SEEDS, runs["full"], theirs, strict=True):
        if peer.result is not None:
            same = peers.z3_equivalent(
                _case(seed, 14).vars, peers.formula(ours.result), peer.result
            )
            require_agreement(f"seed {seed}", [same, True])
    for level in LEVELS:
        _show(f"tropcheck, redundancy {level}", runs[level])
    answered = sum(sample.result is not None for sample in theirs)
    show("Z3 qe2", typical(theirs), f"{answered} of {len(theirs)} answered")
    target("times Z3", typical(theirs).seconds / typical(runs["full"]).seconds, least=50)

    heading("The same family at 30 variables, half eliminated")
    for level in LEVELS:
        _show(f"tropcheck, redundancy {level}", _run(30, level, range(3)))
    _largest()


def _largest() -> None:
    """Seeds of one size differ by orders of magnitude, so the median alone would flatter us."""
    heading(f"The same family, growing until the median passes {LIMIT} s, redundancy full")
    always = mostly = 0
    for size in count(FIRST_SIZE, STEP):
        samples = _run(size, "full")
        _show(f"{size} variables, {2 * size} rows", samples)
        if typical(samples).result is None:
            break
        if always == mostly and all(sample.result is not None for sample in samples):
            always = size
        mostly = size
    note(f"done in {LIMIT} s: every seed up to {always} variables, the median up to {mostly}")
