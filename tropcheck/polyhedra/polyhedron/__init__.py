"""The library's view of a tropical polyhedron with mixed constraints: the ways to make one."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from tropcheck.formats.rows import RowReader
from tropcheck.polyhedra.operations import coercion, constructions
from tropcheck.polyhedra.polyhedron.questions import PointLike, Questions
from tropcheck.problems.answers import Answer
from tropcheck.problems.budget import Budget
from tropcheck.problems.cases import Case, Redundancy
from tropcheck.problems.errors import InputError
from tropcheck.problems.exact import exact_number
from tropcheck.problems.hemispaces import hemispace_flaw
from tropcheck.problems.rows import Number, Row, System, Term, in_semiring, renamed_rows


class Polyhedron(Questions):
    """An immutable set of points over the reals and -inf, given by rows over named variables.

    Operations on several polyhedra match variables by name; one that a polyhedron lacks is free in
    it. Those that can explode take `seconds`, and raise `LimitReached` past that or a size limit.
    """

    __slots__ = ()

    @classmethod
    def from_matrices(
        cls,
        A: Any,
        B: Any,
        c: Any = None,
        d: Any = None,
        *,
        strict: Any = None,
        variables: Iterable[str] | None = None,
        form: str = "Ax <= Bx",
    ) -> Polyhedron:
        """The system `max(A x, c) <= max(B x, d)`, from NumPy arrays or nested lists.

        Entries are numbers, infinities or `Germ`s. `strict` marks the germs of B and, in one more
        column, of d. `form` may have `=`, and `By` for other variables on the right.
        """
        from tropcheck.polyhedra.operations.coefficients import coefficients_of  # It loads NumPy.

        coefficients = coefficients_of(form, A, B, (c, d), strict, variables)
        made = cls((), coefficients.names)
        made._rows, made._coefficients = None, coefficients
        return made

    @classmethod
    def from_dbm(cls, matrix: Any, variables: Iterable[str] | None = None) -> Polyhedron:
        """The zone where `xi <= xj + matrix[i][j]`, index 0 being the constant 0.

        An entry is a number, a pair (number, strict), or None or +inf for no bound.
        """
        bounds = [[coercion.difference_bound(entry) for entry in row] for row in matrix]
        if not bounds or any(len(row) != len(bounds) for row in bounds):
            raise InputError("a difference-bound matrix is square, with a row for the constant")
        names = coercion.default_names(len(bounds) - 1, variables)
        return cls(constructions.from_dbm(names, bounds), names)

    @classmethod
    def from_generators(
        cls,
        points: Iterable[PointLike],
        rays: Iterable[PointLike] = (),
        *,
        variables: Iterable[str] | None = None,
        seconds: float | None = None,
    ) -> Polyhedron:
        """The tropical convex hull of the points, plus the tropical cone of the rays."""
        given = [
            [item if isinstance(item, Mapping) else list(item) for item in group]
            for group in (points, rays)
        ]
        first = next((item for group in given for item in group), {})
        if variables is None:
            named = isinstance(first, Mapping)
            variables = list(map(str, first)) if named else coercion.default_names(len(first), None)
        names = coercion.checked_names(variables)
        exact = [[coercion.point_of(item, names) for item in group] for group in given]
        rows = constructions.from_generators(names, exact[0], exact[1], "full", Budget(seconds))
        return cls(rows, names)

    @classmethod
    def hemispace(
        cls,
        bounds: Mapping[str, Mapping[str | None, object]],
        variables: Iterable[str] | None = None,
    ) -> Polyhedron:
        """The set H1 of a (P, R)-decomposition. Its `complement` is H2 (Proposition 16).

        The keys of `bounds` are J, and `bounds[j][i]` ends the interval of (i, j): a number if it
        is closed, a `Germ` with eps or +inf if it is open. The key None is the index 0.
        Bounds that make no hemispace give their set all the same, with a warning.
        """
        rows = []
        for head, ends in bounds.items():
            if not bounds.keys().isdisjoint(ends):
                raise InputError(f"the bounds of {head} name a variable of J")
            rows.append(Row((Term(head),), coercion.side_of(ends)))
        given = cls(rows, variables)
        if flaw := hemispace_flaw(given.rows):
            warnings.warn(flaw, stacklevel=2)
        # Eliminating the proposition's multipliers leaves these very rows.
        return given.reduce()

    def project(
        self,
        eliminate: Iterable[str],
        redundancy: Redundancy = "full",
        *,
        seconds: float | None = None,
    ) -> Polyhedron:
        """The projection on the other variables (Theorem 11)."""
        gone = coercion.known_names(eliminate, self._variables)
        level = coercion.checked_redundancy(redundancy)
        lost = set(gone)
        rows = constructions.project(self._variables, self.rows, gone, level, Budget(seconds))
        return self._with(rows, [name for name in self._variables if name not in lost])

    def forget(self, names: Iterable[str], *, seconds: float | None = None) -> Polyhedron:
        """The set with these variables free."""
        return self._with(self.project(names, seconds=seconds).rows)

    def rename(self, mapping: Mapping[str, str]) -> Polyhedron:
        """The same set in other names. They change at once, so two may change places."""
        coercion.known_names(mapping, self._variables)
        names = [mapping.get(name, name) for name in self._variables]
        return self._with(renamed_rows(self.rows, mapping), names)

    def assign(
        self, assignments: Mapping[str, object], *, seconds: float | None = None
    ) -> Polyhedron:
        """The image of the set when these variables get the values of these sides, all at once."""
        lifted = constructions.as_projection(self._variables, self.rows, self._images(assignments))
        return self._with(constructions.project(*lifted, "full", Budget(seconds)))

    def widen(self, other: Polyhedron, *, seconds: float | None = None) -> Polyhedron:
        """A set that holds both. Every sequence `p = p.widen(q)` ends up constant."""
        names = self._shared([other])
        return self._with(constructions.widen(names, self.rows, other.rows, Budget(seconds)), names)

    def reduce(
        self, redundancy: Redundancy = "full", *, seconds: float | None = None
    ) -> Polyhedron:
        """The same set, from some of the rows. "weak" is the criterion of Proposition 30."""
        level = coercion.checked_redundancy(redundancy)
        return self._with(constructions.reduce(self._variables, self.rows, level, Budget(seconds)))

    def hull(
        self, *others: Polyhedron, redundancy: Redundancy = "full", seconds: float | None = None
    ) -> Polyhedron:
        """The tropical convex hull of the union (Proposition 12)."""
        names, level = self._shared(others), coercion.checked_redundancy(redundancy)
        systems = [part.rows for part in (self, *others)]
        return self._with(constructions.convex_hull(names, systems, level, Budget(seconds)), names)

    def reset(self, values: Mapping[str, Number], *, seconds: float | None = None) -> Polyhedron:
        """The points with some variables overwritten."""
        names, assign = self._variables, self._values(values)
        return self._with(constructions.reset(names, self.rows, assign, "full", Budget(seconds)))

    def delay(self, *, seconds: float | None = None) -> Polyhedron:
        """The points with any t >= 0 added to every variable."""
        if self._semiring == "min":
            raise InputError("delay is for max-plus sets only")
        return self._with(constructions.delay(self._variables, self.rows, "full", Budget(seconds)))

    def explain_project(
        self,
        eliminate: Iterable[str],
        redundancy: Redundancy = "full",
        *,
        seconds: float | None = None,
    ) -> Answer:
        """The rows of `project` as `system`, with their `certificate`."""
        gone = tuple(coercion.known_names(eliminate, self._variables))
        budget = Budget(seconds)
        result = self.project(gone, redundancy, seconds=seconds)
        return self._certified(result, budget, "project", eliminate=gone, redundancy=redundancy)

    def explain_reduce(
        self, redundancy: Redundancy = "full", *, seconds: float | None = None
    ) -> Answer:
        """The rows of `reduce` as `system`, with their `certificate`."""
        budget = Budget(seconds)
        result = self.reduce(redundancy, seconds=seconds)
        return self._certified(result, budget, "reduce", redundancy=redundancy)

    def explain_hull(
        self, *others: Polyhedron, redundancy: Redundancy = "full", seconds: float | None = None
    ) -> Answer:
        """The rows of `hull` as `system`, with their `certificate`."""
        budget = Budget(seconds)
        result = self.hull(*others, redundancy=redundancy, seconds=seconds)
        first, systems = self._with(self.rows, result.variables), tuple(p.rows for p in others)
        return first._certified(result, budget, "hull_many", others=systems, redundancy=redundancy)

    def explain_reset(
        self, values: Mapping[str, Number], *, seconds: float | None = None
    ) -> Answer:
        """The rows of `reset` as `system`, with their `certificate`."""
        budget = Budget(seconds)
        result = self.reset(values, seconds=seconds)
        return self._certified(result, budget, "reset", assign=tuple(self._values(values).items()))

    def explain_assign(
        self, assignments: Mapping[str, object], *, seconds: float | None = None
    ) -> Answer:
        """The rows of `assign` as `system`, with their `certificate`."""
        budget = Budget(seconds)
        result = self.assign(assignments, seconds=seconds)
        return self._certified(result, budget, "assign", assignments=self._images(assignments))

    def explain_delay(self, *, seconds: float | None = None) -> Answer:
        """The rows of `delay` as `system`, with their `certificate`."""
        budget = Budget(seconds)
        return self._certified(self.delay(seconds=seconds), budget, "delay")

    def closure(self, *, seconds: float | None = None) -> Polyhedron:
        """The topological closure, which dropping the germs does not give (Remark 7)."""
        budget = Budget(seconds)
        return self._with(constructions.closure(self._variables, self.rows, "full", budget))

    def complement(self, *, seconds: float | None = None) -> Polyhedron | None:
        """The complement of a hemispace, such as one row (Proposition 14); else None."""
        rows = constructions.complement(self._variables, self.rows, Budget(seconds)).system
        return None if rows is None else self._with(rows)

    def zones(self, *, seconds: float | None = None) -> tuple[Polyhedron, ...]:
        """Zones whose union is the set (Theorem 13)."""
        found = constructions.zones(self._variables, self.rows, Budget(seconds))
        return tuple(map(self._with, found))

    def __and__(self, other: Polyhedron) -> Polyhedron:
        if not isinstance(other, Polyhedron):
            return NotImplemented
        return self._with(self.rows + other.rows, self._shared([other]))

    def _with(self, rows: System, variables: Iterable[str] | None = None) -> Polyhedron:
        rows = in_semiring(rows, "min") if self._semiring == "min" else rows
        made = Polyhedron(rows, self._variables if variables is None else variables)
        made._semiring = self._semiring
        return made

    def _values(self, values: Mapping[str, Number]) -> dict[str, Number]:
        sign = -1 if self._semiring == "min" else 1
        return {
            name: sign * exact_number(values[name])
            for name in coercion.known_names(values, self._variables)
        }

    def _images(self, assignments: Mapping[str, object]) -> System:
        reader = RowReader(self._variables, self._semiring)
        return tuple(
            Row((Term(name),), coercion.written_side(assignments[name], reader))
            for name in coercion.known_names(assignments, self._variables)
        )

    def _certified(self, result: Polyhedron, budget: Budget, kind: str, **keys: Any) -> Answer:
        from tropcheck.polyhedra.provers.certifying import certify

        case = Case(kind, kind, self._variables, self.rows, **keys)
        certificate = certify(case, result.rows, budget)
        return self._signed(Answer(None, system=result.rows, certificate=certificate))
