"""Elimination of pivots that add no atom, as in a chain, each at the cost of its own atoms.

The general step copies and prunes the whole system for each pivot.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass, field
from heapq import heappop, heappush

from tropcheck.polyhedra.rows.atoms import Atom, Atoms
from tropcheck.polyhedra.rows.codes import INFINITE, at_most
from tropcheck.problems.budget import Budget

# The most combinations that are tried in the hope that few are new.
_MOST_COMBINATIONS = 36


def _key(atom: Atom) -> Hashable:
    """Of differences with one key only the tightest is needed; of other atoms, one copy."""
    match atom:
        case head, [(column, code)] if code != INFINITE:
            return head, column
    return atom


@dataclass
class Trail:
    """The pivots in their order, and for each atom made the number of the one with its key."""

    pivots: list[int] = field(default_factory=list)
    rivals: list[int | None] = field(default_factory=list)


class _IndexedAtoms:
    """Atoms by their key, and for each column the keys of those that bound it and that use it."""

    def __init__(self, rivals: list[int | None]) -> None:
        self._rivals = rivals
        self._numbers: dict[Hashable, int] = {}
        self.atoms: dict[Hashable, Atom] = {}
        self.bounds: dict[int, dict[Hashable, None]] = defaultdict(dict)
        self.users: dict[int, dict[Hashable, None]] = defaultdict(dict)

    def add(self, atom: Atom) -> None:
        key = _key(atom)
        head, terms = atom
        known, number = self.atoms.get(key), len(self._rivals)
        self._rivals.append(self._numbers.get(key))
        if known is None:
            self.atoms[key], self._numbers[key] = atom, number
            self.bounds[head][key] = None
            for column, _ in terms:
                self.users[column][key] = None
        elif known != atom:
            (_, [(_, code)]), (_, [(_, known_code)]) = atom, known
            self.atoms[key] = atom if at_most(code, known_code) else known

    def remove(self, key: Hashable) -> None:
        head, terms = self.atoms.pop(key)
        del self.bounds[head][key], self._numbers[key]
        for column, _ in terms:
            del self.users[column][key]

    def cost(self, pivot: int) -> int | None:
        """The terms that the pivot's step reads, or None if it has too many combinations."""
        bounds, users = self.bounds[pivot], self.users[pivot]
        if len(bounds) * len(users) > _MOST_COMBINATIONS:
            return None
        if not bounds or not users:
            return 0
        return sum(len(self.atoms[key][1]) for key in (*bounds, *users))


def eliminate_cheap(
    atoms: Atoms,
    pivots: Collection[int],
    combine: Callable[[Atoms, int], Atoms],
    budget: Budget,
    trail: Trail | None = None,
) -> tuple[Atoms, set[int]]:
    """The system without the pivots whose steps add no atom, and the other pivots.

    `combine` gives the combinations of a pivot's atoms. Short atoms go first, so that a chain of
    maxima is joined by halves. A certificate needs the `trail`, which is filled in.
    """
    trail = trail or Trail()
    system, left = _IndexedAtoms(trail.rivals), set(pivots)
    for atom in budget.paced(atoms):
        system.add(atom)
    queue = [(0, pivot) for pivot in sorted(left)]
    queued = set(left)
    while queue:
        known_cost, pivot = heappop(queue)
        cost = system.cost(pivot)
        if cost is not None and cost > known_cost:
            heappush(queue, (cost, pivot))
            continue
        queued.remove(pivot)
        if cost is None:
            continue
        budget.spend(1 + cost)
        keys = [*system.bounds[pivot], *system.users[pivot]]
        own = [system.atoms[key] for key in keys]
        combined = list(combine(Atoms.of(atoms.size, own), pivot))
        if sum(key not in system.atoms for key in set(map(_key, combined))) > len(keys):
            continue
        left.remove(pivot)
        trail.pivots.append(pivot)
        for key in keys:
            system.remove(key)
        for atom in combined:
            system.add(atom)
        for head, terms in own:
            for column in (head, *(column for column, _ in terms)):
                if column in left and column not in queued:
                    queued.add(column)
                    heappush(queue, (0, column))
    return Atoms.of(atoms.size, budget.paced(system.atoms.values())), left
