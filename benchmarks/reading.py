"""Reading each format at a large size and at ten times that."""

import json
from collections.abc import Callable
from pathlib import Path

from benchmarks.families import max_atoms
from benchmarks.measure import in_child, typical
from benchmarks.models import fischer
from benchmarks.report import heading, show, target
from tropcheck import parse_model
from tropcheck.formats.cases import case_to_json, read_cases
from tropcheck.formats.text import read_text
from tropcheck.formats.trop import format_trop, parse_trop


def _text(suffix: str, scale: int) -> str:
    if suffix == "tck":
        return fischer(100 * scale).text
    if suffix == "jsonl":
        cases = (max_atoms(seed, 6, 10, 2, 20) for seed in range(1000 * scale))
        return "".join(json.dumps(case_to_json(case)) + "\n" for case in cases)
    case = max_atoms(0, 2000 * scale, 10_000 * scale, 3, 1000)
    return format_trop(case.vars, case.system).replace("<=", "≤")


def _reader(path: Path) -> Callable[[], int]:
    if path.suffix == ".tck":
        parse_model(fischer(1).text)
        return lambda: len(parse_model(read_text(path)).processes)
    if path.suffix == ".jsonl":
        return lambda: sum(line.case is not None for line in read_cases(path))
    return lambda: len(parse_trop(read_text(path))[1])


def reading(scratch: Path) -> None:
    heading("Reading at ten times the size")
    for suffix in ("trop", "jsonl", "tck"):
        medians = []
        for scale in (1, 10):
            path = scratch / f"input.{suffix}"
            path.write_text(_text(suffix, scale), encoding="utf-8")
            medians.append(typical(in_child(_reader, path, limit=600) for _ in range(3)))
            show(f".{suffix}, {path.stat().st_size / 1e6:.2f} MB", medians[-1])
        target(f".{suffix}, times the time", medians[1].seconds / medians[0].seconds, most=15)
