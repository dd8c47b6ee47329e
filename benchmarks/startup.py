"""Whole processes: one small question, and first runs, with no compiled kernel on disk."""

import sys
import tempfile
from pathlib import Path

from benchmarks import models
from benchmarks.measure import TROPCHECK, Sample, command, typical
from benchmarks.report import heading, require_agreement, show, target

ROWS = "x <= max(y + 1, z - eps)\n0 < x\ny <= -2\nz <= 5\nz <= x + 3\n"


def _small_question(scratch: Path) -> None:
    heading("A five-row file, whole process")
    file = scratch / "five.trop"
    file.write_text(ROWS)
    commands = ([TROPCHECK, "empty", str(file)], [sys.executable, "-c", "import z3"])
    pairs = [[command(arguments) for arguments in commands] for _ in range(15)]
    ours, theirs = map(typical, zip(*pairs, strict=True))
    require_agreement("five rows", [ours.result.splitlines()[0], "not empty"])
    show("tropcheck empty", ours)
    show("python -c 'import z3'", theirs)
    target("times importing z3", ours.seconds / theirs.seconds, most=3)


def _first_run(name: str, arguments: list[object], scratch: Path) -> None:
    heading(f"{name}, with and without compiled kernels")

    def pair() -> tuple[Sample, Sample]:
        empty = f"NUMBA_CACHE_DIR={tempfile.mkdtemp(dir=scratch)}"
        return command(["env", empty, TROPCHECK, *arguments]), command([TROPCHECK, *arguments])

    cold, warm = map(typical, zip(*(pair() for _ in range(5)), strict=True))
    show("cold", cold)
    show("warm", warm)
    target("cold, times warm", cold.seconds / warm.seconds, most=2)


def startup(scratch: Path) -> None:
    _small_question(scratch)
    model = scratch / "fischer-7.tck"
    model.write_text(models.fischer(7).text)
    _first_run("gate", ["gate"], scratch)
    campaign = ["fuzz", "--cases", 300, "--seed", 0, "--out", scratch / "first-run"]
    _first_run("fuzz --cases 300", campaign, scratch)
    _first_run("reach on fischer-7", ["reach", model], scratch)
