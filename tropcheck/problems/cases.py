"""The questions that solvers answer. `kinds` declares the keys that each has."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from tropcheck.problems.answers import Answer
from tropcheck.problems.automata import Network, Query
from tropcheck.problems.exact import convert_fields, each, exact_integer, exact_number, exact_point
from tropcheck.problems.matrices import Edge, Matrix, Semiring, exact_entry
from tropcheck.problems.originals import Format, Original
from tropcheck.problems.rows import Dbm, Number, Point, System, Term, Terms

Redundancy = Literal["none", "weak", "full"]
Side = Literal["H1", "H2"]
Merge = Literal["auto", "none", "always"]


def _name_or_side(part: str | Terms) -> str | Terms:
    """A bare variable is held as its name, which no change of coordinates turns into a side."""
    if isinstance(part, str):
        return part
    name = part[0].variable if part else None
    return name if name and tuple(part) == (Term(name),) else tuple(part)


_EXACT: dict[str, Callable[[Any], Any]] = {
    "assign": lambda pairs: tuple((name, exact_number(v)) for name, v in dict(pairs).items()),
    "objective": each(_name_or_side),
    "points": each(exact_point),
    "rays": each(exact_point),
    "a": each(each(exact_entry)),
    "b": each(each(exact_entry)),
    "exponent": exact_integer,
    "source": exact_integer,
    "maximiser": each(bool),
    "edges": each(lambda e: (exact_integer(e[0]), exact_integer(e[1]), exact_number(e[2]))),
}


@dataclass(frozen=True, slots=True)
class Case:
    """The fields are the keys of a case line. Those that its kind lacks keep their defaults.

    Numbers of any type, NumPy's and floats among them, are made exact. `original` is no key: it
    has the text that the case was read from. `assignments` has a row for each, with the variable
    on its left and the new value on its right.
    """

    id: str | int
    kind: str
    vars: tuple[str, ...] = ()
    system: System = ()
    goal: System = ()
    eliminate: tuple[str, ...] = ()
    other: System = ()
    others: tuple[System, ...] = ()
    redundancy: Redundancy | None = None
    assign: tuple[tuple[str, Number], ...] = ()
    objective: tuple[str | Terms, ...] = ()
    points: tuple[Point, ...] = ()
    rays: tuple[Point, ...] = ()
    matrix: Dbm = ()
    decomposition: System = ()
    model: Network | None = None
    labels: tuple[str, ...] = ()
    merge: Merge | None = None
    note: str | None = None
    expect: Answer | None = None
    query: Query | None = None
    semiring: Semiring = "max"
    a: Matrix = ()
    b: Matrix = ()
    exponent: int = 0
    maximiser: tuple[bool, ...] = ()
    edges: tuple[Edge, ...] = ()
    side: Side | None = None
    source: int = 0
    original: Original | None = field(default=None, compare=False, repr=False)
    assignments: System = ()

    def __post_init__(self) -> None:
        convert_fields(self, _EXACT)
        if self.original:
            read = self.original.keys
            if {key: getattr(self, key) for key in read} != read:
                object.__setattr__(self, "original", None)


# A set takes quantifiers to judge, and a hull two more copies of its variables.
_MOST_VARIABLES = dict.fromkeys(("project", "reduce", "reset", "assign", "delay"), 7)
_MOST_VARIABLES |= {"hull": 4, "hull_many": 4}
_MOST_CLOCKS_AND_PROCESSES = 8


def is_large(case: Case) -> bool:
    """Whether a general solver is likely to stall on its rows, or a region graph on its model."""
    if case.model is not None:
        clocks = sum(clock.size for clock in case.model.clocks)
        return clocks + len(case.model.processes) > _MOST_CLOCKS_AND_PROCESSES
    return len(case.vars) > _MOST_VARIABLES.get(case.kind, 24) or len(case.system) > 100


def answer_variables(case: Case) -> tuple[str, ...]:
    eliminated = set(case.eliminate)
    return tuple(name for name in case.vars if name not in eliminated)


def objective_sides(objective: Sequence[str | Terms]) -> tuple[Terms, Terms]:
    """An objective as one side minus another, which is the constant if it has only one."""
    plus, minus, *_ = ((Term(p),) if isinstance(p, str | None) else p for p in (*objective, None))
    return plus, minus


def text_of(case: Case, format: Format) -> str | None:
    """The text that the case was read from, if it is in that format."""
    return case.original.text if case.original and case.original.format == format else None
