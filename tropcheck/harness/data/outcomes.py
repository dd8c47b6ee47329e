"""What comes of checking a case.

A *question* is put to the referee, which returns an *outcome*. A failed outcome holds a *failure*:
who is wrong on which case, and why. A *finding* is a failure after minimisation.
"""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case
from tropcheck.problems.rows import Point

Result = Literal["agreed", "failed", "unknown", "unsupported", "unjudged"]
"""The last three are undecided: by the subject's own word, or since no oracle could judge it."""

Category = Literal[
    "wrong-answer",
    "redundant",
    "bad-evidence",
    "metamorphic",
    "error",
    "malformed",
    "crash",
    "hang",
]

SUBJECT = "subject"
EXPECT = "expect"
METAMORPHIC = "metamorphic"
UNSETTLED = "unsettled"
ENDLESS_LINE = "endless line"
NEVER_READ = "never read"


class Question(NamedTuple):
    """A case to check; with an `answer`, the subject is not asked.

    `sampled` lets the costly oracles take their share of the cases, and `also` names those that
    must take this one. `timeout` overrides the subject's limit, and `hasty` draws it from the
    subject's usual time. `alone` restarts a subject command first, so that no earlier case has a
    part in the outcome. A `stored` answer is there to have its evidence checked, and is not agreed
    without that. Who is `sifting` wants only failures, so an agreement need not be checked.
    """

    case: Case
    answer: Answer | None = None
    sampled: bool = False
    also: tuple[str, ...] = ()
    timeout: float | None = None
    alone: bool = False
    stored: bool = False
    hasty: bool = False
    sifting: bool = False


@dataclass(frozen=True, slots=True)
class Failure:
    """`culprit` is SUBJECT, EXPECT, UNSETTLED or an oracle's name.

    `detail` tells failures of one category apart, and is free of names and numbers so that it stays
    the same while the case shrinks. `opponent` contradicted the subject, with `reference` if it
    gave an answer of its own. `oracles` must be asked by name to see the failure again. `output` is
    what the subject printed.
    """

    case: Case
    category: Category
    reason: str
    detail: str = ""
    culprit: str = SUBJECT
    answer: Answer | None = None
    opponent: str | None = None
    reference: Answer | None = None
    point: Point | None = None
    oracles: tuple[str, ...] = ()
    output: str = ""

    @property
    def is_costly(self) -> bool:
        """Whether seeing it again takes long."""
        return self.category == "hang" or self.detail == ENDLESS_LINE

    @property
    def signature(self) -> str:
        """Equal for failures that look alike. One message of a crash is one failure in any kind."""
        has_message = self.category in ("crash", "error", "malformed") and self.detail
        kind = "any" if has_message else self.case.kind
        return f"{kind}|{self.category}|{self.culprit}|{self.detail}"


class Outcome(NamedTuple):
    """`checks` pairs each oracle consulted with what it said; `reason` says why it is undecided.

    `breakdowns` pairs each oracle that hung or crashed with how. `unchecked` says that the
    answer offered evidence which no oracle checked, and `out_of_scope` that every oracle which
    the user named declined the case as unsupported.

    The subject took `seconds` to answer. `size` is that of a generated matrix, and `slowed` says
    that the subject is too slow for larger ones of its kind.
    """

    kind: str
    result: Result
    verdict: str = ""
    path: str = ""
    checks: tuple[tuple[str, str], ...] = ()
    features: frozenset[str] = frozenset()
    reason: str = ""
    answer: Answer | None = None
    failure: Failure | None = None
    breakdowns: tuple[tuple[str, str], ...] = ()
    unchecked: bool = False
    out_of_scope: bool = False
    seconds: float = 0.0
    size: int = 0
    slowed: bool = False


@dataclass(slots=True)
class Finding:
    """`index` and `seconds` place its first hit in the campaign; `hits` counts those like it.

    It is not `reproducible` if it did not recur when the case was asked alone, and `cut_short` if
    the time ran out while it was minimised.
    """

    failure: Failure
    reproducible: bool = True
    index: int = 0
    seconds: float = 0.0
    hits: int = 1
    cut_short: bool = False

    @property
    def case(self) -> Case:
        return self.failure.case


class Mishap(Exception):
    """A call to a solver ended without an answer that can be read."""

    def __init__(self, category: Category, reason: str, detail: str = "", output: str = "") -> None:
        super().__init__(category, reason, detail, output)
        self.category, self.reason, self.detail, self.output = category, reason, detail, output

    def failure(self, case: Case) -> Failure:
        return Failure(case, self.category, self.reason, self.detail, output=self.output)


def silence(seconds: float, hint: str = "", output: str = "") -> Mishap:
    """The hang of a call that had so much time."""
    return Mishap("hang", f"it gave no answer within {seconds:g} s{hint}", output=output)


def without_proofs(answer: Answer) -> Answer:
    """The answer without the parts that can run to megabytes."""
    return replace(answer, certificate=None, invariant=None, stats=None)
