"""Runs the named benchmarks, or all. A missed target is printed; a disagreement is a failure."""

import os
import platform
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from benchmarks import (
    campaign,
    certificates,
    emptiness,
    growth,
    projection,
    reachability,
    reading,
    schedules,
    startup,
    structured,
)
from benchmarks.report import Disagreement
from tropcheck.native import NativeSolver

BENCHMARKS = {
    "emptiness": emptiness.small,
    "scale": emptiness.large,
    "projection": projection.projection,
    "certificates": certificates.certificates,
    "polyhedra": structured.polyhedra,
    "games": structured.games,
    "schedules": schedules.schedules,
    "campaign": campaign.campaign,
    "hulls": reachability.hulls,
    "zones": reachability.zones,
    "queries": reachability.queries,
    "growth": growth.growth,
    "startup": startup.startup,
    "reading": reading.reading,
}


def main(names: list[str]) -> None:
    if unknown := set(names) - BENCHMARKS.keys():
        sys.exit(f"no benchmark is named {unknown.pop()}; there are {', '.join(BENCHMARKS)}")
    packages = ", ".join(f"{p} {version(p)}" for p in ("numba", "z3-solver", "cvc5", "highspy"))
    print(f"{os.cpu_count()} {platform.machine()} cores, Python {platform.python_version()}")
    print(f"{packages}\nTimes are medians; memory is the peak resident size.")
    NativeSolver().warm_up()
    with tempfile.TemporaryDirectory() as scratch:
        try:
            for name in names or BENCHMARKS:
                BENCHMARKS[name](Path(scratch))
        except Disagreement as disagreement:
            sys.exit(f"disagreement on {disagreement}")


if __name__ == "__main__":
    main(sys.argv[1:])
