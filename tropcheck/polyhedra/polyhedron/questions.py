"""What a `Polyhedron` holds, and the questions that it answers without making another."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Self

from tropcheck.formats.rows import RowReader, readable_rows
from tropcheck.polyhedra.operations import coercion, constructions, optima, verdicts
from tropcheck.polyhedra.rows.germ import Germ
from tropcheck.problems.answers import Answer, Extremum, Window, mirrored, mirrored_point
from tropcheck.problems.budget import Budget
from tropcheck.problems.cases import objective_sides
from tropcheck.problems.errors import InputError, LimitReached, MissingExtra
from tropcheck.problems.rows import Point, Row, Semiring, System, Terms, semiring_of, variables_of

if TYPE_CHECKING:
    from tropcheck.polyhedra.operations.coefficients import Coefficients

PointLike = Mapping[str, object] | Iterable[object]


def _value(side: Terms, point: Point) -> Germ:
    total = Germ.BOTTOM
    for variable, offset, germ, infinite in side:
        value = 0 if variable is None else point[variable]
        if value is not None:
            total += Germ.TOP if infinite else Germ(offset + value, germ)
    return total


class Questions:
    """A min-plus set holds the rows of its mirror image. Signs change on the way in and out."""

    __slots__ = ("_coefficients", "_rows", "_semiring", "_variables")

    def __init__(self, rows: Iterable[Row] = (), variables: Iterable[str] | None = None) -> None:
        self._rows: System | None = tuple(rows)
        self._coefficients: Coefficients | None = None
        if not all(isinstance(row, Row) for row in self.rows):
            raise InputError("Polyhedron takes Row objects; for text use Polyhedron.parse")
        self._semiring = semiring_of(self.rows)
        if self._semiring == "min" and Row in map(type, self.rows):
            raise InputError("some rows are max-plus and others min-plus")
        if any(term.germ or term.infinite for row in self.rows for term in row.left):
            raise InputError("germs and +inf belong on the greater side")
        used = variables_of(self.rows)
        self._variables = coercion.checked_names(used if variables is None else variables)
        coercion.known_names(used, self._variables)

    @classmethod
    def parse(
        cls, *rows: str, variables: Iterable[str] | None = None, semiring: Semiring | None = None
    ) -> Self:
        """The set of these written rows, or of the text of a `.trop` file.

        `variables` fixes the order, and can name unused ones.
        """
        written = coercion.written_rows(rows, semiring)
        made = cls(written.system, written.variables if variables is None else variables)
        made._semiring = written.semiring
        return made

    @property
    def rows(self) -> System:
        """The canonical rows."""
        if self._rows is None:
            self._rows = self._coefficients.rows() if self._coefficients else ()
        return self._rows

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the coordinates, in order."""
        return self._variables

    @property
    def semiring(self) -> Semiring:
        """The semiring that its rows were written in: "max" or "min"."""
        return self._semiring

    def is_empty(self) -> bool:
        """Whether no point satisfies the rows (Proposition 24)."""
        return bool(self.explain_empty().empty)

    def point(self) -> Point | None:
        """A point with the greatest support, None standing for infinity; or None if empty."""
        return self.explain_empty().witness

    def support(self) -> tuple[str, ...]:
        """The variables that are finite at some point."""
        return self.explain_support().support or ()

    def implies(self, *goal: str | Questions) -> bool:
        """Whether every point satisfies the goal's rows (Proposition 19)."""
        names, rows = self._goal(goal)
        return verdicts.is_implied(names, self.rows, rows, Budget())

    def explain_empty(self) -> Answer:
        """The verdict with its `witness` or `certificate`."""
        return self._signed(verdicts.emptiness_of(self._premises(), Budget()))

    def explain_support(self) -> Answer:
        """The `support`, with a `witness` finite on it and a `certificate` for the rest."""
        return self._signed(verdicts.support_of(self._premises(), Budget()))

    def explain_implies(self, *goal: str | Questions) -> Answer:
        """The verdict of `implies` with its `witness` or `certificate`."""
        names, rows = self._goal(goal)
        return self._signed(verdicts.decide_implies(names, self.rows, rows, Budget()))

    def core(self, *, seconds: float | None = None) -> list[Row] | None:
        """For an empty set, some `rows` that clash, of which none can be left out; else None."""
        budget = Budget(seconds)
        answer = verdicts.emptiness_of(self._premises(), budget)
        if not answer.empty:
            return None
        cited = tuple(self.rows[row] for row in verdicts.cited_rows(answer))
        return list(constructions.reduce(self._variables, cited, "full", budget))

    def bounds(
        self, variable: str, minus: str | None = None, *, seconds: float | None = None
    ) -> Window | None:
        """The infimum and supremum of any side or a difference; None if it never has a value."""
        sides = self._objective(variable, minus)
        return optima.bounds(self._variables, self.rows, *sides, Budget(seconds))

    def argmin(
        self, side: str, minus: str | None = None, *, seconds: float | None = None
    ) -> Point | None:
        """A point that attains the infimum of `bounds`, or None."""
        return self._argmax(*self._objective(side, minus)[::-1], seconds)

    def argmax(
        self, side: str, minus: str | None = None, *, seconds: float | None = None
    ) -> Point | None:
        """A point that attains the supremum of `bounds`, or None."""
        return self._argmax(*self._objective(side, minus), seconds)

    def infima(self, *, seconds: float | None = None) -> dict[str, Extremum] | None:
        """The infimum of each variable, or None if the set is empty. Quick in min-plus."""
        return self._ends(False, seconds)

    def suprema(self, *, seconds: float | None = None) -> dict[str, Extremum] | None:
        """The supremum of each variable, or None if the set is empty. Quick in max-plus."""
        return self._ends(True, seconds)

    def convexity_gap(self, *others: Questions, seconds: float | None = None) -> Point | None:
        """A point of the hull outside the union, or None if the union is tropically convex."""
        systems = [part.rows for part in (self, *others)]
        gap = constructions.convexity_gap(self._shared(others), systems, Budget(seconds))
        return gap and self._signed_point(gap)

    def generators(
        self, *, seconds: float | None = None
    ) -> tuple[tuple[Point, ...], tuple[Point, ...]]:
        """The extreme points and the extreme rays, if the rows have no germ and no +inf."""
        points, rays = constructions.generators(self._variables, self.rows, Budget(seconds))
        return tuple(map(self._signed_point, points)), tuple(map(self._signed_point, rays))

    def __contains__(self, point: PointLike) -> bool:
        exact = self._signed_point(coercion.point_of(point, self._variables, self._semiring))
        return all(_value(left, exact) <= _value(right, exact) for left, right in self.rows)

    def __le__(self, other: Questions) -> bool:
        return self.implies(other) if isinstance(other, Questions) else NotImplemented

    def __lt__(self, other: Questions) -> bool:
        return self <= other and not other <= self

    def __eq__(self, other: object) -> bool:
        return self <= other <= self if isinstance(other, Questions) else NotImplemented

    def __str__(self) -> str:
        return "\n".join(readable_rows(self.rows, self._semiring))

    def __repr__(self) -> str:
        heading = ["semiring min"] if self._semiring == "min" else []
        rows = "".join(f"{str(row)!r}, " for row in (*heading, *self.rows))
        return f"Polyhedron.parse({rows}variables={list(self._variables)!r})"

    def _repr_svg_(self) -> str | None:
        """A picture for Jupyter, which shows the rows instead when there is none."""
        if len(self._variables) != 2:
            return None
        try:
            from tropcheck.plotting import render_svg

            return render_svg(self._variables, [self.rows], semiring=self._semiring)
        except (MissingExtra, LimitReached):
            return None

    def _premises(self) -> verdicts.Premises:
        if self._coefficients:
            return self._coefficients.premises()
        return verdicts.premises_of(self._variables, self.rows, Budget())

    def _signed(self, answer: Answer) -> Answer:
        return mirrored(answer) if self._semiring == "min" else answer

    def _signed_point(self, point: Point) -> Point:
        return mirrored_point(point) if self._semiring == "min" else point

    def _objective(self, side: str, minus: str | None) -> tuple[Terms, Terms]:
        if side == minus:
            raise InputError("a difference needs two distinct sides")
        reader = RowReader(self._variables, self._semiring)
        parts = [side] if minus is None else [side, minus]
        sides = objective_sides([coercion.written_side(part, reader) for part in parts])
        # A difference is negated in the mirror image, so its sides change places.
        return sides[::-1] if self._semiring == "min" else sides

    def _argmax(self, plus: Terms, minus: Terms, seconds: float | None) -> Point | None:
        point = optima.argmax(self._variables, self.rows, plus, minus, Budget(seconds))
        return point and self._signed_point(point)

    def _ends(self, upper: bool, seconds: float | None) -> dict[str, Extremum] | None:
        is_min = self._semiring == "min"
        ends = optima.ends(self._variables, self.rows, upper != is_min, Budget(seconds))
        return {name: -end for name, end in ends.items()} if ends and is_min else ends

    def _goal(self, goal: Sequence[str | Questions]) -> tuple[tuple[str, ...], System]:
        """The variables of this set and the goal together, and the goal's rows."""
        parts = [self.parse(g, semiring=self._semiring) if isinstance(g, str) else g for g in goal]
        return self._shared(parts), tuple(row for part in parts for row in part.rows)

    def _shared(self, others: Sequence[Questions]) -> tuple[str, ...]:
        if any(other.semiring != self._semiring for other in others):
            raise InputError("one polyhedron is max-plus and another min-plus")
        return tuple(dict.fromkeys(name for part in (self, *others) for name in part.variables))
