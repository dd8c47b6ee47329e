"""What a solver says about a case."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from numbers import Rational
from typing import Any, Literal, NamedTuple

from tropcheck.problems.evidence import Proof, Run, SetCertificate, SymbolicState
from tropcheck.problems.exact import (
    convert_fields,
    each,
    exact_field,
    exact_integer,
    exact_number,
    exact_point,
)
from tropcheck.problems.matrices import Entry, Matrix, exact_entry
from tropcheck.problems.rows import (
    Dbm,
    Number,
    Point,
    Semiring,
    System,
    in_semiring,
)

Status = Literal["ok", "unknown", "unsupported", "error"]
EVIDENCE_KEYS = ("certificate", "invariant", "run", "witness")


def _exact_extreme(value: Any) -> Any:
    entry = value if isinstance(value, str) else exact_entry(value)
    return str(entry) if isinstance(entry, float) else entry


def _plain_entry(entry: Any) -> Entry:
    """A float stays one, since it is judged within a tolerance."""
    if type(entry) in (int, float):
        return entry  # type: ignore[no-any-return]
    return exact_number(entry) if isinstance(entry, Rational) else float(entry)


_EXACT: dict[str, Callable[[Any], Any]] = {
    "witness": exact_point,
    "points": each(exact_point),
    "rays": each(exact_point),
    "matrix": each(each(_plain_entry)),
    "value": _plain_entry,
    "vector": each(_plain_entry),
    "values": each(_plain_entry),
    "rank": exact_integer,
    "winning": each(exact_integer),
    "predecessors": each(lambda node: None if node is None or node < 0 else exact_integer(node)),
    "circuit": each(exact_integer),
    "columns": each(exact_integer),
}


@exact_field("value", _exact_extreme)
@exact_field("attained", bool)
class Extremum(NamedTuple):
    """An infimum or a supremum, and whether some point attains it."""

    value: Number | Literal["-inf", "inf"]
    attained: bool

    def __neg__(self) -> "Extremum":
        if isinstance(self.value, str):
            return Extremum("inf" if self.value == "-inf" else "-inf", self.attained)
        return Extremum(-self.value, self.attained)


Window = tuple[Extremum, Extremum]
"""An infimum and a supremum."""


class Precision(NamedTuple):
    """How floats are judged: a relative tolerance, and the significant bits of their type.

    If it is `lenient`, the tolerance holds for verdicts too, and not only for entries.
    """

    tolerance: Number = Fraction(1, 10**9)
    bits: int = 53
    lenient: bool = False


@dataclass(frozen=True, slots=True, repr=False)
class Answer:
    """The fields are the keys of an answer line; None stands for an absent key.

    `precision` is no key. The harness sets it on an answer that was computed in floats.
    If `semiring` is min, all but the certificate is in min-plus signs.
    """

    id: str | int | None
    status: Status = "ok"
    reason: str | None = None
    empty: bool | None = None
    support: tuple[str, ...] | None = None
    implies: bool | None = None
    convex: bool | None = None
    reachable: bool | None = None
    system: System | None = None
    zones: tuple[System, ...] | None = None
    points: tuple[Point, ...] | None = None
    rays: tuple[Point, ...] | None = None
    infimum: Extremum | None = None
    supremum: Extremum | None = None
    witness: Point | None = None
    certificate: tuple[Proof, ...] | SetCertificate | None = None
    run: Run | None = None
    invariant: Sequence[SymbolicState] | None = None
    stats: Mapping[str, int | str] | None = None
    satisfied: bool | None = None
    dbm: Dbm | None = None
    dbms: tuple[Dbm, ...] | None = None
    diverges: bool | None = None
    matrix: Matrix | None = None
    value: Entry | None = None
    vector: tuple[Entry, ...] | None = None
    singular: bool | None = None
    rank: int | None = None
    winning: tuple[int, ...] | None = None
    values: tuple[Entry, ...] | None = None
    precision: Precision | None = None
    predecessors: tuple[int | None, ...] | None = None
    circuit: tuple[int, ...] | None = None
    columns: tuple[int, ...] | None = None
    windows: Mapping[str, Window] | None = None
    semiring: Semiring | None = None

    def __post_init__(self) -> None:
        convert_fields(self, _EXACT)

    def __repr__(self) -> str:
        """Only the keys that are present, with `...` for proofs and other long values."""
        parts = []
        for field in fields(self):
            if (value := getattr(self, field.name)) is not None:
                text = "..." if field.name in ("certificate", "invariant") else repr(value)
                parts.append(f"{field.name}={text if len(text) <= 120 else '...'}")
        return f"Answer({', '.join(parts)})"


def mirrored_point(point: Point) -> Point:
    return {name: value and -value for name, value in point.items()}


def mirrored(answer: Answer) -> Answer:
    """The answer about a mirror image in min-plus signs, or the other way round."""
    semiring: Semiring = "max" if answer.semiring == "min" else "min"
    windows = answer.windows
    return replace(
        answer,
        semiring="min" if semiring == "min" else None,
        system=answer.system and in_semiring(answer.system, semiring),
        zones=answer.zones and tuple(in_semiring(zone, semiring) for zone in answer.zones),
        witness=answer.witness and mirrored_point(answer.witness),
        points=answer.points and tuple(map(mirrored_point, answer.points)),
        rays=answer.rays and tuple(map(mirrored_point, answer.rays)),
        infimum=answer.supremum and -answer.supremum,
        supremum=answer.infimum and -answer.infimum,
        windows=windows and {name: (-high, -low) for name, (low, high) in windows.items()},
    )
