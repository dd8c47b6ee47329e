"""The certificate of a set, in the format of `docs/proofs/certificate-rules.md`.

The set is derived again here, by the plain steps that a checker can list, and the answer is then
compared with it. So the certificate does not depend on how the answer was found, and an answer
without one pays nothing.
"""

from collections.abc import Sequence

from tropcheck.polyhedra.elimination.projection import combinations, roles, take_cheapest
from tropcheck.polyhedra.geometry.hull import maxima
from tropcheck.polyhedra.operations.constructions import as_projection
from tropcheck.polyhedra.operations.verdicts import decide_empty
from tropcheck.polyhedra.provers.reasons import deductions, excluded_by_one_row
from tropcheck.polyhedra.redundancy.removal import needed_groups
from tropcheck.polyhedra.rows.atoms import CONSTANT, Atoms, assignment, contradiction
from tropcheck.polyhedra.rows.codes import INFINITE
from tropcheck.polyhedra.rows.space import Space
from tropcheck.polyhedra.shortcuts.chains import Trail, eliminate_cheap
from tropcheck.problems.budget import Budget
from tropcheck.problems.cases import Case, Redundancy, answer_variables
from tropcheck.problems.errors import InputError
from tropcheck.problems.evidence import Derivation, Elimination, Reasons, SetCertificate
from tropcheck.problems.rows import System, variables_of

# With fewer pivots a certificate is short anyway, and keeps the version that older releases read.
_LONG_CHAIN = 32


def certify(case: Case, system: System, budget: Budget) -> SetCertificate:
    """The certificate that `system` answers a case of one of `SET_CERTIFICATE_KINDS`.

    If the system is the wrong set, a reason is missing, and the certificate's point shows why.
    """
    if case.kind == "assign":
        names, rows, pivots = as_projection(case.vars, case.system, case.assignments)
        case = Case(case.id, "project", names, rows, eliminate=pivots, redundancy=case.redundancy)
    kept = answer_variables(case)
    for name in set(variables_of(system)).difference(kept):
        raise InputError(f"the system names {name!r}, which is no variable of the answer")
    more = {"hull": (case.other,), "hull_many": case.others}.get(case.kind, ())
    operands = (case.system, *more)
    space = Space(case.vars, system, *operands, numbers=(value for _, value in case.assign))
    prover = _Prover(space, budget)
    derived, derivations = prover.derive(case, operands)
    given, origins = space.encode_rows(system)
    contains = deductions(space, derived, given, budget)
    within = deductions(space, given, derived, budget)
    points = [gap for gap in (contains.gap, within.gap) if gap is not None]
    if not points and case.redundancy in (None, "full"):
        points += excluded_by_one_row(space, given, origins, budget).values()
    return SetCertificate(
        derivations,
        tuple(prover.unions),
        contains.reasons,
        within.reasons,
        tuple({name: point[name] for name in kept} for point in points),
    )


class _Prover:
    """Collects the `steps` of the operand in hand, and the `unions` of a hull."""

    def __init__(self, space: Space, budget: Budget) -> None:
        self._space, self._budget = space, budget
        self._systems: list[Atoms] = []
        self._steps: list[Elimination] = []
        self.unions: list[Reasons] = []

    def derive(
        self, case: Case, operands: Sequence[System]
    ) -> tuple[Atoms, tuple[Derivation, ...]]:
        """The atoms of the set that the case defines, and what became of each operand."""
        space = self._space
        proofs = [decide_empty(case.vars, rows, self._budget).certificate for rows in operands]
        is_hull = proofs.count(None) > 1
        has_steps = is_hull or case.kind in ("project", "reset", "delay")
        derived, derivations, sectors = contradiction(space.size), [], []
        for rows, proof in zip(operands, proofs, strict=True):
            if isinstance(proof, tuple):
                derivations.append(Derivation(empty=proof[0]))
                continue
            atoms, pending, trail = self._chained(space.encode(rows), case)
            atoms, start = self._thinned(atoms, "full" if has_steps else "none")
            self._systems, self._steps = [atoms], []
            if is_hull:
                sectors.append(self._sectors())
            else:
                derived = self._transformed(case, pending)
            chain, steps = tuple(space.names[pivot] for pivot in trail.pivots), tuple(self._steps)
            derivations.append(Derivation(None, start, steps, chain, tuple(trail.rivals)))
        return self._hull(sectors) if is_hull else derived, tuple(derivations)

    def _chained(self, atoms: Atoms, case: Case) -> tuple[Atoms, list[int], Trail]:
        """The atoms after the steps that add none, the pivots that are left, and those steps."""
        names = (*case.eliminate, *(name for name, _ in case.assign))
        pivots, trail = {self._space.column[name] for name in names}, Trail()
        if len(pivots) >= _LONG_CHAIN:
            chained, left = eliminate_cheap(atoms, pivots, self._combined, self._budget, trail)
            if trail.pivots:
                return chained, sorted(left), trail
        return atoms, sorted(pivots), Trail()

    def _combined(self, atoms: Atoms, pivot: int) -> Atoms:
        bounds, users, _ = roles(atoms, pivot)
        return combinations(atoms, pivot, bounds, users, self._budget)

    def _transformed(self, case: Case, pending: list[int]) -> Atoms:
        """What the case makes of its one operand."""
        space = self._space
        if case.kind == "delay":
            self._eliminate(CONSTANT)
        values = {space.column[name]: space.integer(value) for name, value in case.assign}
        while pending:
            self._eliminate(take_cheapest(self._systems[-1], pending))
        return self._systems[-1] + assignment(space.size, values)

    def _eliminate(self, pivot: int) -> None:
        atoms = self._systems[-1]
        bounds, users, rest = roles(atoms, pivot)
        # An untouched atom that was needed still is. A delay keeps the constant's bounds too.
        stay, settled = (sorted(rest + bounds), 0) if pivot == CONSTANT else (rest, len(rest))
        listed = atoms.select(stay) + combinations(atoms, pivot, bounds, users, self._budget)
        self._step(len(self._steps), pivot, *self._thinned(listed, "full", settled))

    def _raise(self, source: int, pivots: Sequence[int]) -> int:
        """The number of the system in which these columns are raised too."""
        pending = list(pivots)
        while pending:
            atoms = self._systems[source]
            pivot = take_cheapest(atoms, pending)
            bounds, users, rest = roles(atoms, pivot)
            listed = atoms.select(sorted(rest + users))
            untouched = len(listed)
            listed += combinations(atoms, pivot, bounds, users, self._budget)
            for bound in bounds if pivot == CONSTANT else ():
                listed.add(CONSTANT, [(column, INFINITE) for column, _ in atoms[bound][1]])
            level: Redundancy = "full" if len(listed) > untouched else "none"
            source = self._step(source, pivot, *self._thinned(listed, level))
        return source

    def _step(self, source: int, pivot: int, kept: Atoms, reasons: Reasons) -> int:
        self._systems.append(kept)
        self._steps.append(Elimination(source, self._space.names[pivot], reasons))
        return len(self._steps)

    def _sectors(self) -> list[Atoms]:
        """By column, the system with all other columns raised. Halves share their steps."""

        def sources(source: int, heads: Sequence[int]) -> list[int]:
            if len(heads) <= 1:
                return [source] * len(heads)
            low, high = heads[: len(heads) // 2], heads[len(heads) // 2 :]
            return sources(self._raise(source, high), low) + sources(self._raise(source, low), high)

        size = self._space.size
        columns = range(1, size)
        found = [self._raise(0, columns), *sources(self._raise(0, [CONSTANT]), columns)]
        return [
            Atoms.of(size, ((head, terms) for _, terms in self._systems[source]))
            for head, source in enumerate(found)
        ]

    def _hull(self, operands: Sequence[Sequence[Atoms]]) -> Atoms:
        hull = Atoms(self._space.size)
        for union, *sectors in zip(*operands, strict=True):
            for sector in sectors:
                union, reasons = self._thinned(maxima(union, sector, self._budget), "weak")
                self.unions.append(reasons)
            hull += union
        return hull

    def _thinned(self, listed: Atoms, level: Redundancy, settled: int = 0) -> tuple[Atoms, Reasons]:
        """The atoms that are needed, and for each of the others why it is not."""
        count, budget = len(listed), self._budget
        budget.spend(count)
        if level == "none" or settled == count:
            return listed, (None,) * count
        needed = set(needed_groups(listed, range(count + 1), level, budget, settled))
        kept = listed.select(sorted(needed))
        dropped = listed.select(atom for atom in range(count) if atom not in needed)
        reasons = iter(deductions(self._space, kept, dropped, budget).reasons)
        entries = tuple(None if atom in needed else next(reasons) for atom in range(count))
        if entries.count(None) > len(needed):
            # The redundancy test dropped an atom that does not follow. Certify the true set.
            return listed, (None,) * count
        return kept, entries
