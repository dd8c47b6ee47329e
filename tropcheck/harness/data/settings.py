"""What the user chose.

A *setup* says who is tested and by whom; it is all that a worker needs. A *campaign* adds a seed
and says when to stop.
"""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from tropcheck.families.restrictions import Restrictions
from tropcheck.formats.names import suggestion
from tropcheck.harness.data.dialects import DIALECTS, LOGICS
from tropcheck.problems.answers import Precision
from tropcheck.problems.errors import InputError
from tropcheck.problems.kinds import CORE_KINDS, KINDS
from tropcheck.problems.solvers import Solver
from tropcheck.problems.tolerance import precision_of

NATIVE = "native"
LANGUAGE = "language"
"""The one oracle that reads a UPPAAL model's text. All others see the network made from it."""
DEFAULT_TIMEOUT = 10.0
_LONGEST_TIMEOUT = 1e6  # Solvers count milliseconds in 32 bits.


def unknown_name(what: str, name: str, known: Collection[str]) -> InputError:
    """An error that offers the nearest name, or else all of them."""
    hint = suggestion(name, known) or f"; there are {', '.join(known)}"
    return InputError(f"no {what} is named {name!r}{hint}")


def semiring_named(name: str | None) -> Literal["max", "min"] | None:
    """The `semiring` of restrictions."""
    if name not in (None, "max", "min", "both"):
        raise unknown_name("semiring", str(name), ("max", "min", "both"))
    return "max" if name == "max" else "min" if name == "min" else None


def restrictions_from(keywords: Mapping[str, Any]) -> Restrictions:
    """Those that a user gives in Python. As for any subject, the semiring defaults to max."""
    semiring = semiring_named(keywords.get("semiring", "max"))
    return Restrictions(**{**keywords, "semiring": semiring})


@dataclass(frozen=True)
class Setup:
    """`subject` is a command, a picklable factory of a Solver, or None for the native engine.

    No `kinds` means the subject's usual ones, and no `oracles` the default panel. `startup` is the
    time that a command may spend, once, on loading or compiling. `with_engine` lets oracles that
    use the native engine sit on the panel.

    A command that `speaks` a format reads each case from a file. `evenly` gives the kinds equal
    shares of a campaign. `tolerance` is the user's own, for a subject that computes in floats.
    With `function`, the subject is no command but a Python function, as `MODULE:NAME`.

    With `refusals`, a subject that declines a case has failed. `around` has, as case lines, the
    cases that a campaign mutates.
    """

    subject: str | Callable[[], Solver] | None = None
    kinds: tuple[str, ...] = ()
    restrictions: Restrictions = field(default_factory=Restrictions)
    oracles: tuple[str, ...] = ()
    timeout: float = DEFAULT_TIMEOUT
    startup: float | None = None
    matrices: bool = True
    with_engine: bool = True
    speaks: str | None = None
    evenly: bool = False
    tolerance: float | None = None
    function: bool = False
    refusals: bool = False
    around: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        precision_of(self.tolerance)
        for kind in self.kinds:
            if kind not in KINDS:
                raise unknown_name("kind of case", kind, KINDS)
        if self.speaks is not None:
            self._check_format(self.speaks)
        if (logic := self.restrictions.logic) is not None:
            if logic not in LOGICS:
                raise unknown_name("logic", logic, LOGICS)
            if self.speaks != "smtlib":
                raise InputError("--logic is for a subject that --speaks smtlib")
        if not 0 < self.timeout <= _LONGEST_TIMEOUT:
            raise InputError(f"the timeout must be above 0 and at most {_LONGEST_TIMEOUT:.0f} s")
        if self.startup is not None and not 0 <= self.startup <= _LONGEST_TIMEOUT:
            raise InputError(f"the start-up time must be from 0 to {_LONGEST_TIMEOUT:.0f} s")

    @property
    def precision(self) -> Precision | None:
        """How the subject's entries are judged, or None if they must be exact."""
        wanted = self.restrictions
        return precision_of(self.tolerance, wanted.bits, wanted.decimals) if wanted.floats else None

    @property
    def drawn_restrictions(self) -> Restrictions:
        """Those of generated cases: the oracles that the user names may stall on large sets."""
        wanted = self.restrictions
        if self.speaks == "uppaal" or self.oracles == (LANGUAGE,):
            wanted = replace(wanted, programs="portable" if self.speaks else "any")
        stalling = self.oracles and not {NATIVE, "certificate"}.intersection(self.oracles)
        return replace(wanted, small_sets=True) if stalling else wanted

    def _check_format(self, name: str) -> None:
        if name not in DIALECTS:
            raise unknown_name("format", name, DIALECTS)
        if self.function or not isinstance(self.subject, str):
            raise InputError("--speaks says what a --subject reads; name one")
        spoken = DIALECTS[name].kinds
        if other := [kind for kind in self.kinds if kind not in spoken]:
            raise InputError(f"--speaks {name} has {' and '.join(spoken)} cases, not {other[0]}")

    @property
    def startup_seconds(self) -> float:
        """`startup`, or its default."""
        return min(max(6 * self.timeout, 5), 60) if self.startup is None else self.startup

    @property
    def asked_kinds(self) -> tuple[str, ...]:
        """`kinds`, or the subject's usual ones."""
        if self.speaks is not None:
            return self.kinds or DIALECTS[self.speaks].kinds
        return self.kinds or (CORE_KINDS if isinstance(self.subject, str) else tuple(KINDS))


@dataclass(frozen=True)
class Campaign:
    """Checks the cases of indices 0, 1, 2, ... until the first of its limits is met.

    `max_undecided` is the share of a kind that may be `unknown` or unjudged in a run that passes,
    and `max_declined` the share that may be `unsupported`.
    """

    setup: Setup
    seed: int = 0
    cases: int | None = None
    seconds: float | None = None
    max_findings: int | None = None
    max_undecided: float | None = None
    max_declined: float | None = None

    def __post_init__(self) -> None:
        if self.seconds is not None and not 0 <= self.seconds < math.inf:
            raise InputError("the time must be a number of seconds, 0 or more")
        check_share("max-undecided", self.max_undecided)
        check_share("max-declined", self.max_declined)


def check_share(name: str, share: float | None) -> None:
    """Refuses a setting that should be a share, and is not."""
    if share is not None and not 0 <= share <= 1:
        raise InputError(f"{name} is a share from 0 to 1, or 0% to 100%, not {share:g}")
