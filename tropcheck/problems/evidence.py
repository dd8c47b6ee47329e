"""What an answer offers as proof. `docs/certificates.md` says which claim needs which."""

from dataclasses import dataclass
from typing import NamedTuple

from tropcheck.problems.rows import Number, Point, System


class MinChoice(NamedTuple):
    """Min's strategy at one variable (None: the constant 0), with that variable's potential."""

    variable: str | None
    row: int
    potential: Number


Stage = tuple[MinChoice, ...]
"""Shows that its variables are -inf at every point, given that those of earlier stages are."""

Proof = tuple[Stage, ...]

Reasons = tuple[int | Proof | None, ...]
"""Why each of a list of atoms follows from some premises.

An entry is the number of one premise that is at least as tight, or a proof. Where a list is
thinned, the premises are those of its atoms whose entry is None, which are kept.
"""


class Elimination(NamedTuple):
    """A step on one variable of an earlier system: 0 is the start, and k that of step k."""

    source: int
    variable: str | None
    reasons: Reasons


class Derivation(NamedTuple):
    """What becomes of one set of the case: a proof that it is empty, or else its steps.

    Steps on the variables of `chain` come before `start`, and list only the atoms that they make.
    `rivals` has an entry for each atom of the set and of those steps: None if it is added, or the
    number of an earlier atom, and then only the tighter of the two stays.
    """

    empty: Proof | None = None
    start: Reasons = ()
    steps: tuple[Elimination, ...] = ()
    chain: tuple[str | None, ...] = ()
    rivals: tuple[int | None, ...] = ()


@dataclass(frozen=True, slots=True)
class SetCertificate:
    """Lets a checker derive the set that a case defines, and compare the answer with it.

    `unions` thin the unions of a hull's sectors. `contains` shows that the answer contains the
    derived set, and `within` the converse. `points` has one for each row, which only it excludes.
    """

    operands: tuple[Derivation, ...]
    unions: tuple[Reasons, ...]
    contains: Reasons
    within: Reasons
    points: tuple[Point, ...] = ()


class Step(NamedTuple):
    """Wait, then take together these edges: (process name, index among that process's edges).

    The last step of a run to a query's target may have no edges, and then only waits.
    """

    delay: Number
    edges: tuple[tuple[str, int], ...]


class Run(NamedTuple):
    """A timed run from `start`, one initial location for each process in declaration order."""

    start: tuple[str, ...]
    steps: tuple[Step, ...]


class SymbolicState(NamedTuple):
    """The states with these locations and integer cells whose clocks satisfy `system`.

    Clocks are named by `Network.clock_names`. They are reals at least 0 and satisfy the
    locations' invariants, whether or not `system` says so.
    """

    locations: tuple[str, ...]
    integers: tuple[int, ...]
    system: System
