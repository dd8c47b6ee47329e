"""One small question, as a whole process."""

import sys
from pathlib import Path

from benchmarks.measure import TROPCHECK, command, typical
from benchmarks.report import heading, require_agreement, show, target

ROWS = "x <= max(y + 1, z - eps)\n0 < x\ny <= -2\nz <= 5\nz <= x + 3\n"


def startup(scratch: Path) -> None:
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
