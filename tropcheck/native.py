"""The native engine as a `Solver`. Each family's module `engine` has the call for each kind."""

from dataclasses import replace
from functools import cache
from importlib import import_module
from types import ModuleType

from tropcheck import kernels
from tropcheck.problems.answers import Answer
from tropcheck.problems.budget import Budget
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError, LimitReached
from tropcheck.problems.kinds import KINDS, SET_CERTIFICATE_KINDS
from tropcheck.problems.solvers import NEVER, RESERVE, Traits


@cache
def _engine(family: str) -> ModuleType:
    return import_module(f"tropcheck.families.{family}.engine")


@cache
def _load(family: str) -> None:
    kernels.load_stored()
    _engine(family).warm_up()


def compile_family(family: str) -> None:
    """Compiles those of its kernels that are not on disk. Matrices use those of systems."""
    kernels.load_compiler()
    for each in ("automata",) if family == "automata" else ("systems", "matrices"):
        _engine(each).warm_up()


def _with_invariant_found(answer: Answer) -> Answer:
    """One may take a search of its own. If a limit stops that, the verdict stays."""
    try:
        len(answer.invariant or ())
    except LimitReached:
        return replace(answer, invariant=None)
    return answer


class NativeSolver:
    kinds = tuple(KINDS)
    # Against another subject it sits on the default panel only to find evidence.
    traits = Traits(lambda case: RESERVE if KINDS[case.kind].decision else NEVER, 1, weak=True)

    def solve(self, case: Case, seconds: float | None = None) -> Answer:
        if case.kind not in KINDS:
            return Answer(case.id, "unsupported", f"the native engine has no kind {case.kind!r}")
        kernels.paths_taken.clear()
        try:
            answer: Answer = _engine(KINDS[case.kind].family).ANSWERS[case.kind](
                case, Budget(seconds)
            )
        except LimitReached as limit:
            return Answer(case.id, "unknown", str(limit))
        except InputError as error:
            return Answer(case.id, "error", str(error))
        stats = dict(answer.stats or {})
        for path in ("interpreted", "compiled", "exact"):
            if path in kernels.paths_taken:
                stats["path"] = path
        return replace(_with_invariant_found(answer), id=case.id, stats=stats or None)

    def certify(self, case: Case, answer: Answer, seconds: float | None = None) -> Answer:
        """The answer, which may be another solver's, with a certificate if it is a set.

        Kinds that have none stay as they are. If the set is wrong, the certificate shows it.
        """
        if case.kind not in SET_CERTIFICATE_KINDS or answer.system is None:
            return answer
        from tropcheck.polyhedra.provers.certifying import certify

        try:
            return replace(answer, certificate=certify(case, answer.system, Budget(seconds)))
        except LimitReached as limit:
            return Answer(case.id, "unknown", f"no certificate was found: {limit}")
        except InputError as error:
            return Answer(case.id, "error", str(error))

    def warm_up(self) -> None:
        """Load or compile every kernel, so that no later answer waits for one."""
        compile_family("systems")
        compile_family("automata")

    def warm_up_for(self, kind: str) -> None:
        """Load those kernels of the kind's family that are on disk, and compile none."""
        if kind in KINDS:
            _load(KINDS[kind].family)

    def compile_for(self, kind: str) -> None:
        """Compile the others too."""
        compile_family(KINDS[kind].family)
