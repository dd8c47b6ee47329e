"""A widening: a set that holds two others, and that can grow only finitely often.

An atom of the old set stays if the new set satisfies it. Any other gives way to atoms that have its
terms and one more, with the least coefficient that the new set allows. That is how `i <= 0` becomes
`i <= max(0, n)` in a counting loop.

An atom of `_MOST_TERMS` terms gives way to none. So each step that changes the set replaces atoms
by finitely many longer ones, of bounded length. No multiset can do that for ever, whatever the new
sets and their variables are.
"""

from collections.abc import Iterator

from tropcheck.polyhedra.emptiness.extrema import Differences
from tropcheck.polyhedra.emptiness.game import is_empty
from tropcheck.polyhedra.redundancy.removal import prune
from tropcheck.polyhedra.rows.atoms import CONSTANT, Atom, Atoms, negation
from tropcheck.polyhedra.rows.codes import code_of
from tropcheck.polyhedra.rows.space import Space
from tropcheck.problems.budget import Budget

_MOST_TERMS = 3


def widen(space: Space, old: Atoms, new: Atoms, budget: Budget) -> Atoms:
    """The new set if the old one is empty, which can happen only at the start of a sequence."""
    if is_empty(old, budget):
        return new
    atoms = (each for atom in old for each in _successors(space, atom, new, budget))
    # A row that only follows from several others may be the one that outlasts them.
    return prune(Atoms.of(old.size, atoms), "weak", budget)


def _successors(space: Space, atom: Atom, new: Atoms, budget: Budget) -> Iterator[Atom]:
    head, terms = atom
    outside = Differences(space, new + negation(new.size, atom), budget)
    if outside.lost[CONSTANT]:
        yield atom
    elif len(terms) < _MOST_TERMS:
        for column in sorted({*range(new.size)} - {head, *dict(terms)}):
            value, attained = outside.supremum(head, column)
            if not isinstance(value, str):
                yield head, (*terms, (column, code_of(space.integer(value), not attained)))
