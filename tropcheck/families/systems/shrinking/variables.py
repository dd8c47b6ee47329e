"""Passes that remove a variable: by making it -inf, or by writing other terms in its place."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from tropcheck.families.systems.shrinking.rows import spans
from tropcheck.families.systems.transforms import map_systems, reorder, rows_of, sets_of
from tropcheck.problems.cases import Case
from tropcheck.problems.exact import simplest
from tropcheck.problems.rows import Row, System, Term, variables_of

_MOST_TO_MERGE = 6


def _forget(case: Case, names: Collection[str]) -> Case:
    """Removes the names from everything but the rows."""
    kept = tuple(name for name in case.vars if name not in names)
    return replace(
        reorder(case, kept),
        eliminate=tuple(name for name in case.eliminate if name in kept),
        objective=tuple(
            part if isinstance(part, str) else tuple(t for t in part if t.variable not in names)
            for part in case.objective
            if part not in names
        ),
        assign=tuple(pair for pair in case.assign if pair[0] in kept),
        points=tuple({name: point[name] for name in kept} for point in case.points),
        rays=tuple({name: ray[name] for name in kept} for ray in case.rays),
    )


def _without_rows(case: Case, names: Collection[str]) -> Case:
    def kept(system: System) -> System:
        return tuple(row for row in system if not any(n in names for n in variables_of([row])))

    return _forget(map_systems(case, kept), names)


def _times(term: Term, factor: Term) -> Term:
    """`factor` in place of the term's variable."""
    if term.infinite or factor.infinite:
        return Term(factor.variable, infinite=True)
    return Term(factor.variable, simplest(term.offset + factor.offset), term.germ or factor.germ)


def _written_as(case: Case, name: str, value: tuple[Term, ...], spent: Row | None = None) -> Case:
    """With `max(value)` for the variable, and without the row `spent`."""
    real = tuple(Term(term.variable, term.offset) for term in value)

    def side(terms: tuple[Term, ...], value: tuple[Term, ...]) -> tuple[Term, ...]:
        return tuple(
            new
            for term in terms
            for new in ([_times(term, part) for part in value] if term.variable == name else [term])
        )

    def rewritten(system: System) -> System:
        rows = (Row(side(row.left, real), side(row.right, value)) for row in system if row != spent)
        return tuple(row for row in rows if row.left or value)

    return _forget(map_systems(case, rewritten), {name})


def drop_unused(case: Case) -> Iterator[Case]:
    used = set(variables_of(rows_of(case)))
    unused = [name for name in case.vars if name not in used]
    for start, end in spans(len(unused)):
        yield _forget(case, unused[start:end])


def drop_variable(case: Case) -> Iterator[Case]:
    for start, end in spans(len(case.vars)):
        yield _without_rows(case, case.vars[start:end])
    for name in case.vars:
        yield _written_as(case, name, ())


def substitute(case: Case) -> Iterator[Case]:
    """Shortens a circuit: takes a row for an equation, and solves it for one of its variables."""
    for row in (row for system in sets_of(case) for row in system if len(row.left) == 1):
        (head,), tail = row
        rest = tuple(term for term in tail if term.variable != head.variable)
        if head.variable is not None:
            value = tuple(_times(Term(None, -head.offset), term) for term in rest)
            yield _written_as(case, head.variable, value, row)
        for term in rest:
            if term.variable is not None:
                value = (Term(head.variable, 0 if term.infinite else head.offset - term.offset),)
                yield _written_as(case, term.variable, value, row)


def merge(case: Case) -> Iterator[Case]:
    """Makes a variable 0, or equal to an earlier one."""
    if len(case.vars) <= _MOST_TO_MERGE:
        for place, name in enumerate(case.vars):
            for other in (None, *case.vars[:place]):
                yield _written_as(case, name, (Term(other),))
