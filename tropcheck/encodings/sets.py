"""The set that each kind of case asks for, stated from its definition.

A *condition* on a point says that some values of *hidden* variables satisfy a formula. A
*definition* lists the conditions that the set's points meet. Hidden copies of `x` are named `x~`
and `x~~`, which no row can spell. `docs/proofs/smt-encoding.md` justifies each definition.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from tropcheck.encodings.formulas import (
    AllOf,
    AnyOf,
    Formula,
    Not,
    Variable,
    all_of,
    any_of,
    at_most,
    bottom,
    finite,
    renamed,
    renamed_term,
    union,
)
from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.rows import Point, Row, System, Term

SCALE = "~"
"""The hidden copy of the constant: the scalar that a point is multiplied by."""


class Condition(NamedTuple):
    formula: Formula
    hidden: tuple[str, ...] = ()


class Definition(NamedTuple):
    """`cores` are parts of the set. An answer of the right shape that holds them holds it all.

    The answer's rows must be `closed` where that argument needs it.
    """

    variables: tuple[str, ...]
    conditions: tuple[Condition, ...]
    cores: tuple[Condition, ...]
    closed: bool = False


def _copies(variables: Sequence[str], mark: str = "~") -> dict[Variable, str]:
    return {name: name + mark for name in variables}


def _plain(variables: tuple[str, ...], formula: Formula, *hidden: str) -> Definition:
    conditions = (Condition(formula, hidden),)
    return Definition(variables, conditions, conditions)


def hull(variables: tuple[str, ...], pieces: AnyOf) -> Definition:
    """Each finite coordinate of x, and the constant, is attained by a scaled point below x."""
    scaled = {None: SCALE} | _copies(variables)
    below = all_of(
        finite(SCALE),
        *(at_most(copy, name) for name, copy in scaled.items()),
        renamed(pieces, scaled),
    )
    conditions = tuple(
        Condition(any_of(bottom(name), all_of(at_most(name, copy), below)), tuple(scaled.values()))
        for name, copy in scaled.items()
    )
    return Definition(variables, conditions, tuple(map(Condition, pieces.parts)))


def segment_leaves(variables: tuple[str, ...], region: Formula) -> Condition:
    """The point is outside the region, on a tropical segment between two points of it."""
    first, second = _copies(variables, "~~"), {None: SCALE} | _copies(variables)
    parts = [Not(region), renamed(region, first), renamed(region, second)]
    parts += finite(SCALE), at_most(SCALE, None)
    for name in variables:
        point, ends = (Term(name),), (Term(first[name]), Term(second[name]))
        parts += Row(point, ends), Row(ends, point)
    return Condition(all_of(*parts), (*first.values(), *second.values()))


def tested_for_convexity(case: Case) -> AnyOf:
    if case.kind == "complement":
        return any_of(Not(AllOf(case.system)))
    return union((case.system, *case.others))


def generated(variables: Sequence[str], points: Sequence[Point], rays: Sequence[Point]) -> Formula:
    """Each finite coordinate of x, and the constant, is attained by a scaled generator below x."""
    generators = [
        {name: value for name in variables if (value := generator.get(name)) is not None} | origin
        for family, origin in ((points, {None: 0}), (rays, {}))
        for generator in family
    ]

    def attained(name: Variable) -> Formula:
        ways = (
            AllOf(tuple(at_most(name, other, entries[name] - entries[other]) for other in entries))
            for entries in generators
            if name in entries
        )
        return any_of(bottom(name), *ways)

    return all_of(*map(attained, (None, *variables)))


def _project(case: Case) -> Definition:
    gone = dict.fromkeys(case.eliminate)
    kept = tuple(name for name in case.vars if name not in gone)
    return _plain(kept, AllOf(case.system), *gone)


def _image(case: Case) -> Definition:
    """Some earlier values put the point in the set, and give each assigned variable its own."""
    sides = {str(left[0].variable): right for left, right in case.assignments}
    sides |= {name: (Term(None, value),) for name, value in case.assign}
    before = _copies(list(sides))
    parts = [renamed(AllOf(case.system), before)]
    for name, side in sides.items():
        new, old = (Term(name),), tuple(renamed_term(term, before) for term in side)
        parts += Row(new, old), Row(old, new)
    return _plain(case.vars, all_of(*parts), *before.values())


def _delay(case: Case) -> Definition:
    earlier = renamed(AllOf(case.system), {None: SCALE})
    return _plain(case.vars, all_of(at_most(None, SCALE), earlier), SCALE)


def _past(case: Case) -> Definition:
    later = renamed(AllOf(case.system), {None: SCALE})
    floors = (at_most(None, name) for name in case.vars)
    return _plain(case.vars, all_of(finite(SCALE), at_most(SCALE, None), later, *floors), SCALE)


def _closure(case: Case) -> Definition:
    """Some point y of the set is finite wherever x is, and x meets its comparisons weakly."""
    near = _copies(case.vars)
    parts: list[Formula] = [
        Row((Term(name),), (Term(copy, infinite=True),)) for name, copy in near.items()
    ]
    for row in case.system:
        for head in row.left:
            left = (renamed_term(head, near),)
            ways: list[Formula] = [Row(left, ())]
            for term in row.right:
                at_y = Row(left, (renamed_term(term, near),))
                at_x = Row((head,), (term._replace(germ=False),))
                ways.append(at_y if term.infinite else all_of(at_y, at_x))
            parts.append(any_of(*ways))
    limit = Condition(all_of(*parts), tuple(near.values()))
    return Definition(case.vars, (limit,), (Condition(AllOf(case.system)),), closed=True)


def matrix_rows(case: Case) -> System:
    names = (None, *case.vars)
    rows = []
    for lesser, entries in zip(names, case.matrix, strict=True):
        for greater, entry in zip(names, entries, strict=True):
            if entry is not None:
                rows.append(at_most(lesser, greater, entry.value, entry.strict))
                if entry.strict:
                    rows.append(finite(greater))
    return tuple(rows)


def _hemispace(case: Case) -> Definition:
    """The hull of the generators and of all multiples of the rays, one piece for each (i, j).

    That is H1, and H2 is what its rows exclude.
    """
    if case.side == "H2":
        return _plain(case.vars, Not(AllOf(case.decomposition)))
    heads = {row.left[0].variable for row in case.decomposition}
    pieces: list[System] = []
    for row in case.decomposition:
        for source in (None, *(name for name in case.vars if name not in heads)):
            interval = Row(row.left, tuple(term for term in row.right if term.variable == source))
            rest = (name for name in case.vars if name not in (source, row.left[0].variable))
            pieces.append((interval, *map(bottom, rest)))
    return hull(case.vars, union(pieces))


def _same_set(case: Case) -> Definition:
    return _plain(case.vars, AllOf(case.system))


DEFINITIONS: Mapping[str, Callable[[Case], Definition]] = {
    "project": _project,
    "reduce": _same_set,
    "hull": lambda case: hull(case.vars, union((case.system, case.other))),
    "hull_many": lambda case: hull(case.vars, union((case.system, *case.others))),
    "reset": _image,
    "assign": _image,
    "delay": _delay,
    "zones": _same_set,
    "complement": lambda case: _plain(case.vars, Not(AllOf(case.system))),
    "closure": _closure,
    "generators": _same_set,
    "from_generators": lambda case: _plain(case.vars, generated(case.vars, case.points, case.rays)),
    "from_dbm": lambda case: _plain(case.vars, AllOf(matrix_rows(case))),
    "past": _past,
    "difference": lambda case: _plain(case.vars, all_of(*case.system, Not(AllOf(case.other)))),
    "hemispace": _hemispace,
}


def claimed_set(case: Case, answer: Answer) -> Formula | None:
    """The set that the answer describes, or None if it lacks the keys to describe one."""
    keys = KINDS[case.kind].answer
    if "zones" in keys:
        return None if answer.zones is None else union(answer.zones)
    if "points" in keys:
        if answer.points is None or answer.rays is None:
            return None
        return generated(case.vars, answer.points, answer.rays)
    return None if answer.system is None else AllOf(answer.system)
