"""The engine's call for each kind of case about systems."""

from collections.abc import Callable

from tropcheck.games.winning import load_descents
from tropcheck.polyhedra.operations import constructions, optima, verdicts, zones
from tropcheck.polyhedra.redundancy.removal import load_prunings
from tropcheck.problems.answers import Answer
from tropcheck.problems.budget import Budget
from tropcheck.problems.cases import Case, Redundancy, objective_sides
from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import Row, System, Term


def _convex(case: Case, budget: Budget) -> Answer:
    gap = constructions.convexity_gap(case.vars, (case.system, *case.others), budget)
    return Answer(None, convex=gap is None, witness=gap)


def _bounds(case: Case, budget: Budget) -> Answer:
    found = optima.bounds(case.vars, case.system, *objective_sides(case.objective), budget)
    if found is None:
        return Answer(None, empty=True)
    return Answer(None, empty=False, infimum=found[0], supremum=found[1])


def _generators(case: Case, budget: Budget) -> Answer:
    points, rays = constructions.generators(case.vars, case.system, budget)
    return Answer(None, points=points, rays=rays)


def _canonical(case: Case, budget: Budget) -> Answer:
    matrix = zones.canonical(case.vars, case.matrix, budget)
    return Answer(None, empty=matrix is None, dbm=matrix)


def _difference(case: Case, budget: Budget) -> Answer:
    return Answer(None, zones=zones.difference(case.vars, case.system, case.other, budget))


def _hemispace(case: Case, redundancy: Redundancy, budget: Budget) -> System:
    if case.side != "H2":
        return constructions.reduce(case.vars, case.decomposition, redundancy, budget)
    complement = constructions.complement(case.vars, case.decomposition, budget).system
    if complement is None:
        raise InputError("the decomposition is no hemispace, so there is no H2")
    return complement


def _set(build: Callable[[Case, Redundancy, Budget], System]) -> Callable[[Case, Budget], Answer]:
    return lambda case, budget: Answer(None, system=build(case, case.redundancy or "full", budget))


_SYSTEMS: dict[str, Callable[[Case, Redundancy, Budget], System]] = {
    "project": lambda c, *how: constructions.project(c.vars, c.system, c.eliminate, *how),
    "reduce": lambda c, *how: constructions.reduce(c.vars, c.system, *how),
    "hull": lambda c, *how: constructions.convex_hull(c.vars, (c.system, c.other), *how),
    "hull_many": lambda c, *how: constructions.convex_hull(c.vars, (c.system, *c.others), *how),
    "reset": lambda c, *how: constructions.reset(c.vars, c.system, dict(c.assign), *how),
    "assign": lambda c, *how: constructions.project(
        *constructions.as_projection(c.vars, c.system, c.assignments), *how
    ),
    "delay": lambda c, *how: constructions.delay(c.vars, c.system, *how),
    "closure": lambda c, *how: constructions.closure(c.vars, c.system, *how),
    "past": lambda c, *how: zones.past(c.vars, c.system, *how),
    "from_generators": lambda c, *how: constructions.from_generators(
        c.vars, c.points, c.rays, *how
    ),
    "from_dbm": lambda c, *how: constructions.reduce(
        c.vars, constructions.from_dbm(c.vars, c.matrix), *how
    ),
    "hemispace": _hemispace,
}

ANSWERS: dict[str, Callable[[Case, Budget], Answer]] = {
    "empty": lambda c, budget: verdicts.decide_empty(c.vars, c.system, budget),
    "support": lambda c, budget: verdicts.decide_support(c.vars, c.system, budget),
    "implies": lambda c, budget: verdicts.decide_implies(c.vars, c.system, c.goal, budget),
    "zones": lambda c, budget: Answer(None, zones=constructions.zones(c.vars, c.system, budget)),
    "complement": lambda c, budget: constructions.complement(c.vars, c.system, budget),
    "convex": _convex,
    "bounds": _bounds,
    "generators": _generators,
    "canonical": _canonical,
    "difference": _difference,
    **{kind: _set(build) for kind, build in _SYSTEMS.items()},
}


def warm_up() -> None:
    from tropcheck.polyhedra.provers.certifying import certify

    load_descents()
    x, y, zero = (Term("x"),), (Term("y"),), (Term(None),)
    case = Case("", "project", ("x", "y"), (Row(zero, x), Row(x, y)), eliminate=("x",))
    certify(case, _SYSTEMS["project"](case, "full", Budget()), Budget())
    _generators(case, Budget())
    load_prunings()
