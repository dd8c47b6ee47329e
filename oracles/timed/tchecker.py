"""Asks TChecker, through its program `tck-reach`."""

import re
import shutil
import subprocess

from tropcheck.formats.tchecker import NotExpressible, export_model
from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case, is_large
from tropcheck.problems.errors import TropcheckError
from tropcheck.problems.solvers import RESERVE, Seat, Traits

from .overflow import may_overflow

DEFAULT_SECONDS = 600.0

_VERDICT = re.compile(r"^REACHABLE (true|false)\s*$", re.MULTILINE)


class TCheckerOracle:
    """Declines what TChecker refuses, and what its 32-bit integers might get wrong."""

    kinds = ("reach",)
    traits = Traits(lambda case: RESERVE if is_large(case) else Seat(10, reserve=True), turn=3)

    def __init__(self) -> None:
        program = shutil.which("tck-reach")
        if program is None:
            raise TropcheckError("the tchecker oracle needs TChecker's program tck-reach on PATH")
        self._program = program

    def solve(self, case: Case, seconds: float | None = None) -> Answer:
        """The verdict of `tck-reach -a covreach`."""
        if case.model is None or case.query is not None:
            return Answer(case.id, "unsupported", "TChecker answers reach cases only")
        if not case.labels:
            return Answer(case.id, "unsupported", "TChecker needs at least one label")
        try:
            text = export_model(case.model)
        except NotExpressible as error:
            return Answer(case.id, "unsupported", error.cause)
        if may_overflow(case.model):
            return Answer(case.id, "unsupported", "a value may be too large for TChecker's 32 bits")
        try:
            done = subprocess.run(
                [self._program, "-a", "covreach", "-l", ",".join(case.labels)],
                input=text,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=DEFAULT_SECONDS if seconds is None else seconds,
                check=False,
            )
        except subprocess.TimeoutExpired:
            return Answer(case.id, "unknown", "tck-reach passed the time limit")
        except OSError as error:
            return Answer(case.id, "unknown", f"tck-reach did not start: {error.strerror}")
        # Its errors are no verdict: it stops at an integer out of range, where we disable the edge.
        for line in done.stderr.splitlines():
            if line.startswith("ERROR"):
                cause = line.removeprefix("ERROR").lstrip(": ")[:200]
                return Answer(case.id, "unsupported", f"TChecker refuses the model: {cause}")
        verdicts = _VERDICT.findall(done.stdout)
        if done.returncode != 0 or len(verdicts) != 1:
            reason = f"tck-reach gave no verdict (exit code {done.returncode})"
            return Answer(case.id, "unknown", reason)
        return Answer(case.id, reachable=verdicts == ["true"])
