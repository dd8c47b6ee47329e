"""Networks of timed automata, as TChecker's file format describes them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from tropcheck.problems.rows import RESERVED_WORDS

Relation = Literal["<", "<=", "==", ">=", ">"]
Operator = Literal["+", "-", "*", "/", "%", "<", "<=", "==", "!=", ">=", ">", "&&"]


@dataclass(frozen=True, slots=True)
class Variable:
    """A clock, an integer or a local; with an index, one cell of an array."""

    name: str
    index: Expression | None = None


@dataclass(frozen=True, slots=True)
class Unary:
    operator: Literal["-", "!"]
    operand: Expression


@dataclass(frozen=True, slots=True)
class Binary:
    """`/` and `%` truncate toward zero. A comparison gives 0 or 1; `&&` stops at a zero."""

    operator: Operator
    left: Expression
    right: Expression


@dataclass(frozen=True, slots=True)
class Conditional:
    condition: Expression
    then: Expression
    otherwise: Expression


Expression = int | Variable | Unary | Binary | Conditional
"""An integer term, free of clocks. As a condition it holds when it is not 0."""


@dataclass(frozen=True, slots=True)
class ClockConstraint:
    """`clock relation bound`, or the diagonal `clock - minus relation bound`."""

    clock: Variable
    relation: Relation
    bound: Expression
    minus: Variable | None = None


Guard = tuple[Expression | ClockConstraint, ...]
"""A conjunction. Integer conditions are evaluated left to right, up to the first that fails."""


@dataclass(frozen=True, slots=True)
class Assign:
    """Sets an integer or a local."""

    target: Variable
    value: Expression


@dataclass(frozen=True, slots=True)
class Reset:
    clock: Variable
    value: Expression = 0


@dataclass(frozen=True, slots=True)
class If:
    condition: Expression
    then: tuple[Statement, ...]
    otherwise: tuple[Statement, ...] = ()


@dataclass(frozen=True, slots=True)
class While:
    condition: Expression
    body: tuple[Statement, ...]


@dataclass(frozen=True, slots=True)
class Local:
    """Declares a local integer or, with a size, an array of them. Each cell starts at `value`."""

    name: str
    value: Expression = 0
    size: int | None = None


Statement = Assign | Reset | If | While | Local


@dataclass(frozen=True, slots=True)
class Clock:
    name: str
    size: int = 1


@dataclass(frozen=True, slots=True)
class Integer:
    name: str
    minimum: int
    maximum: int
    initial: int
    size: int = 1


@dataclass(frozen=True, slots=True)
class Location:
    name: str
    initial: bool = False
    invariant: Guard = ()
    labels: tuple[str, ...] = ()
    urgent: bool = False
    committed: bool = False
    line: int | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Edge:
    source: str
    target: str
    event: str
    guard: Guard = ()
    statements: tuple[Statement, ...] = ()
    line: int | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Process:
    name: str
    locations: tuple[Location, ...]
    edges: tuple[Edge, ...] = ()


@dataclass(frozen=True, slots=True)
class Participant:
    """One part of a synchronisation: `process@event`, or `process@event?` if weak."""

    process: str
    event: str
    weak: bool = False


@dataclass(frozen=True, slots=True)
class Network:
    name: str
    processes: tuple[Process, ...]
    events: tuple[str, ...] = ()
    clocks: tuple[Clock, ...] = ()
    integers: tuple[Integer, ...] = ()
    syncs: tuple[tuple[Participant, ...], ...] = ()
    file: str | None = field(default=None, compare=False)

    def clock_names(self) -> tuple[str, ...]:
        """What rows call each clock, in declaration order: `x`, and `y.0` for the cell `y[0]`.

        Underscores are appended to a name that is taken, or is a word of the row syntax.
        """
        names: dict[str, None] = {}
        for clock in self.clocks:
            for cell in range(clock.size):
                name = clock.name if clock.size == 1 else f"{clock.name}.{cell}"
                while name in names or name.lower() in RESERVED_WORDS:
                    name += "_"
                names[name] = None
        return tuple(names)
