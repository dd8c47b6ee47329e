"""Rows, systems, and the cases of their family."""

from collections.abc import Sequence
from dataclasses import replace
from operator import neg
from typing import Any, get_args

from hypothesis import strategies as st

from tropcheck.families.restrictions import Restrictions
from tropcheck.families.systems.generators.coordinates import plain_names
from tropcheck.problems.cases import Case, Redundancy
from tropcheck.problems.errors import InputError
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.rows import Dbm, DifferenceBound, Number, Row, System, Term
from tropcheck.strategies.values import numbers, one_in

# These take quantifiers to judge, so their cases are smaller.
_UNIONS = ("hull", "hull_many", "convex", "from_generators")


def _terms(
    names: Sequence[str | None], limits: Restrictions, right: bool
) -> st.SearchStrategy[Term]:
    def term(variable: str | None, offset: Number, mark: str) -> Term:
        return (
            Term(variable, infinite=True) if mark == "inf" else Term(variable, offset, bool(mark))
        )

    marks = [""]
    if right and not limits.closed:
        marks = [""] * 5 + ["eps"] * 3 + ["inf"] * (not limits.finite)
    return st.builds(term, st.sampled_from(names), numbers(limits), st.sampled_from(marks))


def rows(names: Sequence[str], limits: Restrictions) -> st.SearchStrategy[Row]:
    def side(right: bool) -> st.SearchStrategy[tuple[Term, ...]]:
        terms = st.lists(_terms((None, *names), limits, right), min_size=1, max_size=2 + right)
        emptied = st.just(False) if limits.finite else one_in(16)
        return st.builds(lambda terms, empty: () if empty else tuple(terms), terms, emptied)

    if limits.zones:
        real = replace(limits, finite=True)
        lesser, greater = (_terms((None, *names), real, right) for right in (False, True))
        return st.builds(Row, st.tuples(lesser), st.tuples(greater))
    return st.builds(Row, side(False), side(True))


def _coordinates(limits: Restrictions) -> st.SearchStrategy[Number]:
    return numbers(limits).map(
        lambda number: max(number, -number) if limits.nonnegative else number
    )


def _has_floors(limits: Restrictions) -> bool:
    """Whether each set has a lower bound on every variable."""
    return limits.finite or limits.zones or limits.nonnegative


@st.composite
def systems(draw: st.DrawFn, names: Sequence[str], limits: Restrictions, most: int) -> System:
    bounded = names if _has_floors(limits) else ()
    floors = [Row((Term(None, draw(_coordinates(limits))),), (Term(name),)) for name in bounded]
    if limits.max_rows is not None:
        if len(floors) > limits.max_rows:
            raise InputError("such a system needs a row for each variable; raise max_rows")
        most = limits.max_rows - len(floors)
    return (*floors, *draw(st.lists(rows(names, limits), max_size=most)))


@st.composite
def _decompositions(draw: st.DrawFn, names: Sequence[str], limits: Restrictions) -> System:
    split = draw(st.integers(1, min(len(names), limits.max_rows or 2, 2)))
    side = st.lists(
        _terms((None, *names[split:]), limits, True),
        min_size=limits.finite,
        unique_by=lambda term: term.variable,
    )
    return tuple(Row((Term(name),), tuple(draw(side))) for name in names[:split])


def _dbms(size: int, limits: Restrictions) -> st.SearchStrategy[Dbm]:
    strict = st.just(False) if limits.closed else st.booleans()

    def entry(line: int, column: int) -> st.SearchStrategy[DifferenceBound | None]:
        if line == column and limits.zones:
            return st.just(DifferenceBound(0, False))
        if line == 0 and (limits.finite or limits.nonnegative):
            return st.builds(DifferenceBound, _coordinates(limits).map(neg), strict)
        return st.none() | st.builds(DifferenceBound, numbers(limits), strict)

    return st.tuples(*(st.tuples(*(entry(i, j) for j in range(size))) for i in range(size)))


@st.composite
def cases(draw: st.DrawFn, kind: str, limits: Restrictions) -> Case:
    if kind == "generators":
        limits = replace(limits, closed=True)
    most_vars, most_rows = (2, 3) if kind in _UNIONS else (4, 6)
    most_vars = min(most_vars, limits.max_vars or most_vars)
    if _has_floors(limits) and limits.max_rows:
        most_vars = max(1, min(most_vars, limits.max_rows - 1))
    names = tuple(plain_names(draw(st.integers(1, most_vars))))
    name, system = st.sampled_from(names), systems(names, limits, most_rows)
    value = _coordinates(limits)
    some_names = st.lists(name, min_size=1, max_size=2, unique=True)
    vector = st.fixed_dictionaries(
        dict.fromkeys(names, value if limits.finite or limits.nonnegative else value | st.none())
    )
    count = min(limits.max_rows or 4, 4)
    goal = st.lists(rows(names, limits), min_size=1, max_size=min(count, 2)).map(tuple)
    term = st.tuples(st.sampled_from((None, *names)), value).map(Term._make)
    side = st.lists(term, min_size=1, max_size=1 if limits.zones else 3).map(tuple)
    keys: dict[str, st.SearchStrategy[Any]] = {
        "system": system,
        "goal": system if limits.zones else goal,
        "eliminate": some_names.map(tuple),
        "other": system,
        "others": st.lists(system, min_size=1, max_size=2).map(tuple),
        "assign": st.dictionaries(name, value, min_size=1).map(lambda d: tuple(d.items())),
        "assignments": st.dictionaries(name, side, min_size=1, max_size=min(count, 2)).map(
            lambda sides: tuple(Row((Term(name),), side) for name, side in sides.items())
        ),
        "objective": some_names.map(tuple)
        if limits.zones
        else some_names.map(tuple) | st.tuples(side),
        "points": st.lists(vector, max_size=count - count // 3).map(tuple),
        "matrix": _dbms(len(names) + 1, limits),
        "decomposition": _decompositions(names, limits),
    }
    case = Case(
        kind, kind, names, **{k: draw(keys[k]) for k in KINDS[kind].required if k != "vars"}
    )
    if "rays" in KINDS[kind].optional:
        case = replace(case, rays=tuple(draw(st.lists(vector, max_size=count // 3))))
    if "redundancy" in KINDS[kind].optional:
        levels = ("none",) if limits.any_redundancy else get_args(Redundancy)
        case = replace(case, redundancy=draw(st.sampled_from((None, *levels))))
    return case
