"""The oracles: which are asked about a case, and what they say.

An *opinion* is one oracle's view of the subject's answer. It is `exact` if evaluation in exact
arithmetic backs it. A `weak` one decides nothing alone.
"""

import time
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from tropcheck.harness.data.outcomes import EXPECT, METAMORPHIC, Mishap, Question
from tropcheck.harness.data.settings import LANGUAGE, NATIVE, Setup, unknown_name
from tropcheck.harness.limits.watch import Watch
from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case, text_of
from tropcheck.problems.errors import InputError, TropcheckError
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.rows import Point
from tropcheck.problems.solvers import (
    ALWAYS,
    NEVER,
    RESERVE,
    Seat,
    Solver,
    Traits,
    default_panel,
    load_solver,
    prepare_solver,
    solver_names,
    start_solver,
    traits_of,
    uses_the_engine,
)

REDUNDANT = "redundant"
"""The `detail` of an objection that a row follows from the others."""

PROOF = "the answer's own evidence"
_SECOND_OPINION_SECONDS = 2.0


class Opinion(NamedTuple):
    """`answer` is the oracle's own, if it gave one. `failed` means that it crashed or hung.

    It is `sampled` if the oracle is not asked about every such case. An objection also has the
    `detail` of how the answer is off, and is `disproved` if the answer's witness contradicts it.
    """

    oracle: str
    outcome: Literal["confirmed", "refuted", "undecided", "failed"]
    reason: str = ""
    point: Point | None = None
    exact: bool = False
    weak: bool = False
    answer: Answer | None = None
    sampled: bool = False
    detail: str = ""
    disproved: bool = False

    @property
    def decisive(self) -> bool:
        return self.outcome in ("confirmed", "refuted") and (self.exact or not self.weak)


def is_drawn(oracle: str, one_in: int, question: Question) -> bool:
    """Whether the case is in the oracle's sample, which depends on its id alone."""
    if one_in < 2 or oracle in question.also:
        return one_in > 0
    name = f"{oracle} {question.case.id}".encode(errors="replace")
    return question.sampled and zlib.crc32(name) % one_in == 0


class Consultation(NamedTuple):
    """An oracle to ask, its time, and whether it sees only a sample of such cases."""

    oracle: str
    seconds: float
    sampled: bool


def check_oracles(setup: Setup) -> None:
    """Refuses names that cannot sit on the panel."""
    for name in setup.oracles:
        if name not in (known := [*solver_names(), METAMORPHIC]):
            raise unknown_name("oracle", name, known)
        if not setup.with_engine and uses_the_engine(name):
            raise InputError(f"the oracle {name} uses the native engine, which verify must not")
        if name == NATIVE and setup.subject is None:
            raise InputError("the native engine cannot be its own oracle; name a --subject")


class Panel:
    """The oracles of one setup, each called under the watch."""

    def __init__(self, setup: Setup, watch: Watch) -> None:
        self._setup, self._watch, self.timeout = setup, watch, setup.timeout
        self.with_engine, self.tests_the_engine = setup.with_engine, setup.subject is None
        self.is_outside = isinstance(setup.subject, str)
        self._engine_prepared, self._mutates = False, bool(setup.around)
        self._solvers: dict[str, Solver | None] = {}
        self._default: dict[str, dict[str, Traits]] = {}
        check_oracles(setup)
        self.selected = tuple(name for name in setup.oracles if name != METAMORPHIC)
        for name in self.selected:
            self._solvers[name] = start_solver(load_solver(name))

    @property
    def must_confirm(self) -> tuple[str, ...]:
        """One of these, if any. Who names the checker of evidence accepts any proof that holds."""
        proofs = any(traits_of(self._solvers[name]).needs_evidence for name in self.selected)
        return (*self.selected, PROOF) if proofs else self.selected

    def prepare(self, kinds: Sequence[str]) -> None:
        """Lets the oracles that the user named load or compile what they need."""
        for name in self.selected:
            for kind in kinds:
                prepare_solver(self._solvers[name], kind)

    def covers(self, name: str, kind: str) -> bool:
        solver = self._solver(name)
        return solver is not None and kind in solver.kinds

    def seats(self, case: Case) -> dict[str, Seat]:
        """The oracles that may be asked about the case, in turn."""
        if self.selected:
            # One that needs evidence has had its say, unless it has a seat for the engine's.
            traits = {name: traits_of(self._solver(name)) for name in self.selected}
            asked = (n for n, t in traits.items() if not t.needs_evidence or t.seat(case) != NEVER)
            return dict.fromkeys(asked, ALWAYS)
        return {name: traits.seat(case) for name, traits in self._default_for(case.kind).items()}

    def first_judge(self, case: Case) -> str | None:
        """The first oracle on the default panel that can judge a bare answer to the case."""
        default = self._default_for(case.kind).items()
        seated = (name for name, traits in default if traits.seat(case) != NEVER)
        unaided = (name for name in seated if name != NATIVE and not self.needs_evidence(name))
        return next(filter(self.is_judge, unaided), None)

    def solvers(self, case: Case) -> list[str]:
        """Those of the default panel that may solve the case: first its decider, if it has one."""
        default = self._default_for(case.kind).items()
        seats = {name: t.seat(case) for name, t in default if not t.needs_evidence}
        return sorted((n for n in seats if seats[n] != NEVER), key=lambda n: seats[n] != ALWAYS)

    def calls(self, question: Question, heard: Sequence[Opinion]) -> Iterator[Consultation]:
        """The oracles to ask in turn. `heard` grows as they are asked."""
        timeout, seats = self._setup.timeout, self.seats(question.case)
        if not self.selected and (question.sifting or self._mutates) and question.case.model:
            # Nothing keeps a user's model small enough for a region graph, so evidence comes first.
            seats |= {n: RESERVE for n, seat in seats.items() if seat == ALWAYS and n != LANGUAGE}
        brief = min(timeout, _SECOND_OPINION_SECONDS) if question.sampled else timeout
        drawn = [name for name, seat in seats.items() if is_drawn(name, seat.one_in, question)]
        reserves = (name for name, seat in seats.items() if seat.reserve and name not in drawn)
        leader = next((name for name in drawn if seats[name] == ALWAYS), None)
        for name in (*drawn, *reserves):
            if question.sifting and heard and all(o.outcome == "confirmed" for o in heard):
                return
            # An `expect` that is contradicted may itself be wrong.
            needed = name in drawn or not any(o.decisive and o.oracle != EXPECT for o in heard)
            if needed and self.covers(name, question.case.kind):
                leads = self.selected or name == NATIVE or (name == leader and not self._mutates)
                yield Consultation(name, timeout if leads else brief, seats[name].one_in > 1)

    def checkers(self, kind: str, key: str) -> list[str]:
        """The oracles that check this key of evidence, in turn."""
        return [name for name, traits in self._default_for(kind).items() if key in traits.checks]

    def checker(self, kind: str, key: str) -> str | None:
        return next(iter(self.checkers(kind, key)), None)

    def is_judge(self, name: str) -> bool:
        return hasattr(self._solver(name), "judge")

    def needs_evidence(self, name: str) -> bool:
        """Whether the oracle can judge by nothing but evidence."""
        return traits_of(self._solver(name)).needs_evidence

    def certify(self, case: Case, answer: Answer, seconds: float) -> Opinion:
        """The answer with the engine's certificate, in an opinion that is still undecided.

        Most sets are certified in time without compiling, so that waits until one is not.
        """
        certify = getattr(self._solver(NATIVE), "certify", None) if self.with_engine else None
        if certify is None:
            return Opinion(NATIVE, "undecided", "it is not to be asked")
        self.prepare([case.kind])
        try:
            certified = self._watch.call(NATIVE, seconds, certify, case, answer)
            if certified.status == "unknown" and not self._engine_prepared:
                self._engine_prepared = True
                getattr(self._solver(NATIVE), "compile_for")(case.kind)  # noqa: B009
                certified = self._watch.call(NATIVE, seconds, certify, case, answer)
        except Mishap as mishap:
            return Opinion(NATIVE, "failed", mishap.reason)
        return Opinion(NATIVE, "undecided", certified.reason or "", answer=certified)

    def solve(self, name: str, case: Case, seconds: float | None = None) -> Opinion:
        """The oracle's own answer, in an opinion that is still undecided."""
        solver = self._solver(name)
        if solver is None:
            return Opinion(name, "undecided", "it is not installed")
        self.prepare([case.kind])
        case = replace(case, merge=None) if case.merge else case  # That is for a subject.
        try:
            answer = self._watch.call(name, seconds or self._setup.timeout, solver.solve, case)
        except Mishap as mishap:
            return Opinion(name, "failed", mishap.reason)
        # The engine's word counts only where the user chose it as the reference.
        weak = traits_of(solver).weak and not (name == NATIVE and self.selected)
        weak = weak and case.kind not in traits_of(solver).exact_on
        return Opinion(name, "undecided", answer.reason or "", weak=weak, answer=answer)

    def judge(self, name: str, case: Case, answer: Answer, seconds: float | None = None) -> Opinion:
        judge = getattr(self._solver(name), "judge", None)
        if judge is None:
            return Opinion(name, "undecided", "it is not installed")
        try:
            said = self._watch.call(name, seconds or self._setup.timeout, judge, case, answer)
        except Mishap as mishap:
            return Opinion(name, "failed", mishap.reason)
        return Opinion(name, *said)

    def evidence(self, case: Case, answer: Answer, seconds: float | None = None) -> Opinion | None:
        """The check of the evidence that the answer offers for its verdict, if it offers any."""
        for key, fits in KINDS[case.kind].evidence.items():
            offered = getattr(answer, key) is not None and fits(case, answer)
            if offered and (name := self.checker(case.kind, key)):
                if key == "invariant":
                    return self._invariant(case, answer, seconds or self.timeout)
                check = self.judge(name, case, answer, seconds)
                if key == "run" and check.outcome == "confirmed" and text_of(case, "uppaal"):
                    return self.judge(LANGUAGE, case, answer, seconds)
                return check
        return None

    def _invariant(self, case: Case, answer: Answer, seconds: float) -> Opinion | None:
        """What one checker declines goes to the next, with the time that is left."""
        deadline, opinion = time.monotonic() + seconds, None
        for name in self.checkers(case.kind, "invariant"):
            opinion = self.judge(name, case, answer, seconds)
            seconds = deadline - time.monotonic()
            if opinion.outcome != "undecided" or seconds <= 0:
                break
        return opinion

    def _default_for(self, kind: str) -> dict[str, Traits]:
        if not self._default:
            solvers = dict(default_panel(self._setup.with_engine))
            if self._setup.subject is None:
                solvers.pop(NATIVE, None)
            for name in KINDS:
                fitting = ((oracle, each) for oracle, each in solvers.items() if name in each.kinds)
                self._default[name] = {oracle: traits_of(each) for oracle, each in fitting}
        return self._default[kind]

    def _solver(self, name: str) -> Solver | None:
        """Oracles of the default panel load when first needed, and may be absent.

        They get no warm-up, since a campaign may need them for one small case only.
        """
        if name not in self._solvers:
            try:
                self._solvers[name] = load_solver(name)
            except TropcheckError:
                self._solvers[name] = None
        return self._solvers[name]
