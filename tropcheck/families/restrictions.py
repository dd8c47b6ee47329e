"""What a subject may assume of the cases that it is sent. `docs/fuzzing.md` lists the promises."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Literal

from tropcheck.families import family_of
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError

_SIZES = {"max_vars", "max_rows", "max_coefficient", "large", "small_sets"}
_BIND_EVERY_KIND = _SIZES | {"floats", "float32", "any_scale", "max_sum", "logic", "own_names"}


@dataclass(frozen=True, slots=True)
class Restrictions:
    """`closed`: no germ, no +inf, no strict bound. `integer`: no fraction.

    `finite`: no +inf, no empty side, and each set has a row `c <= x + b` for every variable x, so
    that all its points are real.

    `max_vars` also counts clocks. `max_rows` binds each system, and the edges of a network.
    `max_coefficient` binds numerators and denominators. `large` asks for sizes past Z3.
    Without it, `small_sets` leaves out the share of sets that only certificates can judge.

    `semiring`: that of every matrix; None mixes them. `irreducible`: the graph of a square matrix
    is strongly connected. `convergent`: it has no circuit that makes its star diverge. `symmetric`:
    a matrix equals its transpose. `no_loops`: its diagonal is the zero.

    `floats`: inputs and their sums are exact in doubles, or with `float32` in single precision.
    With `decimals`, the entries of a matrix are any such floats, so that sums round. With
    `any_scale`, the numbers of a zone may be tiny too. `max_sum` binds what a plain program adds up
    from a matrix, so that it fits the subject's type.

    `zones`: every given set is a zone of real points. `nonnegative`: each bounds every variable
    below by 0 or more, and no entry of a matrix is negative. `any_redundancy`: no case asks for a
    minimal system. `no_diagonals`: no constraint compares two clocks.

    `logic`: every script is one of that difference logic. `own_names`: shrinking renames nothing.
    `programs`: every query is on a UPPAAL program; if `portable`, on one that UPPAAL must accept.
    """

    closed: bool = False
    integer: bool = False
    finite: bool = False
    max_vars: int | None = None
    max_rows: int | None = None
    max_coefficient: int | None = None
    large: bool = False
    semiring: Literal["max", "min"] | None = None
    irreducible: bool = False
    floats: bool = False
    zones: bool = False
    nonnegative: bool = False
    any_redundancy: bool = False
    no_diagonals: bool = False
    small_sets: bool = False
    convergent: bool = False
    symmetric: bool = False
    no_loops: bool = False
    decimals: bool = False
    float32: bool = False
    any_scale: bool = False
    max_sum: int | None = None
    logic: str | None = None
    own_names: bool = False
    programs: Literal["any", "portable"] | None = None

    def __post_init__(self) -> None:
        if self.decimals or self.float32:
            object.__setattr__(self, "floats", True)
        for name in ("max_vars", "max_rows", "max_coefficient"):
            limit = getattr(self, name)
            if limit is not None and limit < 1:
                raise InputError(f"{name.replace('_', '-')} must be at least 1, not {limit}")
        if self.finite and self.max_rows == 1:
            raise InputError("finite cases need max-rows of at least 2: one bounds each variable")

    @property
    def bits(self) -> int:
        """The significant bits of the subject's floats."""
        return 24 if self.float32 else 53

    def admits(self, case: Case) -> bool:
        return family_of(case.kind).admits(self, case)

    def idle(self, kinds: Iterable[str]) -> list[str]:
        """The restrictions that are set, and say nothing about any of these kinds."""
        binding = _BIND_EVERY_KIND.union(*(family_of(kind).binding(kind) for kind in kinds))
        binding |= {"closed", "any_redundancy"} if self.any_scale else set()  # A function's own.
        given = (name for name, value in asdict(self).items() if value not in (None, False, "max"))
        return [name for name in given if name not in binding]


UNRESTRICTED = Restrictions()
