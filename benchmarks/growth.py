"""Costs that must stay in proportion: doubles, the certificate of a chain, and a run's clocks."""

import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy

from benchmarks.measure import TROPCHECK, command, timed
from benchmarks.report import duration, heading, note, require_agreement, show, target
from tropcheck import matrices

SIZE, LINKS, CLOCKS = 250, 1000, 300
REPEATS = 5


def _numpy_product(a: Any, b: Any) -> Any:
    return numpy.array([(line[:, None] + b).max(axis=0) for line in a])


def _numpy_star(a: Any) -> Any:
    walks = a.copy()
    for k in range(len(a)):
        numpy.maximum(walks, walks[:, k, None] + walks[k], out=walks)
    numpy.fill_diagonal(walks, 0)
    return walks


def _exact_seconds(name: str, rounded: Callable[..., Any], *operands: Any) -> float:
    seconds, result = timed(partial(getattr(matrices, name), *operands), REPEATS)
    require_agreement(name, [True, numpy.allclose(numpy.array(result, float), rounded(*operands))])
    return seconds


def _doubles() -> None:
    heading(f"Exact product and star of {SIZE} by {SIZE} matrices")
    rng, shape = numpy.random.default_rng(1), (2, SIZE, SIZE)
    inputs = {
        "whole numbers": rng.integers(0, 1000, shape),
        "uniform doubles": rng.random(shape),
        "normal doubles of mixed sizes": rng.normal(size=shape)
        * 10.0 ** rng.integers(-6, 7, shape),
        "multiples of 0.1": rng.integers(0, 100, shape) * 0.1,
    }
    times = []
    for name, (a, b) in inputs.items():
        product = _exact_seconds("product", _numpy_product, a, b)
        star = _exact_seconds("star", _numpy_star, -abs(a))
        note(f"{name:<44}product {duration(product)}, star {duration(star)}")
        times.append((product, star))
    a, b = inputs["uniform doubles"]
    product, _ = timed(partial(_numpy_product, a, b), REPEATS)
    star, _ = timed(partial(_numpy_star, -a), REPEATS)
    note(f"{'NumPy, which rounds':<44}product {duration(product)}, star {duration(star)}")
    with suppress(ImportError):
        product, _ = timed(
            partial(import_module("tropical_gemm").maxplus_matmul_f64, a, b), REPEATS
        )
        note(f"{'tropical-gemm, which rounds':<44}product {duration(product)}")
    for name, (whole, *others) in zip(("product", "star"), zip(*times, strict=True), strict=True):
        target(f"{name} of doubles, times whole numbers, at worst", max(others) / whole, most=4)


def _chain(scratch: Path, links: int) -> tuple[float, float, float]:
    """The bytes of the answer, the seconds to make it, and the seconds to verify it."""
    names = [f"x{i}" for i in range(links + 1)]
    rows = [f"x{i} <= x{i + 1} + 1" for i in range(links)]
    case = {"id": "a", "kind": "project", "vars": names, "system": rows, "eliminate": names[1:-1]}
    cases, answers = scratch / "chain.jsonl", scratch / "chain-answer.jsonl"
    cases.write_text(json.dumps(case))
    solved = command([TROPCHECK, "solve", "--evidence", cases])
    answers.write_text(solved.result)
    verified = command([TROPCHECK, "verify", "--jobs", 1, cases, answers])
    show(f"solve --evidence, {links:,} links", solved, f"{len(solved.result):,} bytes")
    show(f"verify, {links:,} links", verified)
    return len(solved.result), solved.seconds, verified.seconds


def _chains(scratch: Path) -> None:
    heading("The certificate of a projected chain")
    short, long = _chain(scratch, LINKS), _chain(scratch, 10 * LINKS)
    for name, less, more in zip(("bytes", "time", "time to verify"), short, long, strict=True):
        target(f"times the {name}, at ten times the length", more / less, most=15)


def _clock_model() -> str:
    """Each step resets one more clock. The last edges test them all, and one cannot be taken."""
    last, tick = CLOCKS - 1, 2**31
    lines = ["system:s", "event:e", "clock:1:t", f"clock:{last}:c", "process:P"]
    lines += ["location:P:l0{initial:}", *(f"location:P:l{i + 1}" for i in range(last))]
    lines += [f"location:P:{label}{{labels:{label}}}" for label in ("yes", "no")]
    for i in range(last):
        lines.append(f"edge:P:l{i}:l{i + 1}:e{{provided:t=={tick} : do:t=0;c[{i}]=0}}")
    guard = " && ".join(f"c[{i}]=={(last - 1 - i) * tick}" for i in range(1, last))
    for label, relation in (("yes", "=="), ("no", "<")):
        first = f"c[0]{relation}{(last - 1) * tick}"
        lines.append(f"edge:P:l{last}:{label}:e{{provided:{guard} && {first}}}")
    return "\n".join(lines)


def _clocks(scratch: Path) -> None:
    heading(f"A run over {CLOCKS} clocks, beside the same search without one")
    model, seconds = scratch / "clocks.tck", {}
    model.write_text(_clock_model())
    for label, verdict in (("no", "unreachable"), ("yes", "reachable")):
        sample = command([TROPCHECK, "reach", model, "--no-merge", "-l", label])
        require_agreement(label, [verdict, sample.result.split()[0]])
        show(verdict, sample)
        seconds[label] = sample.seconds
    target("times the search alone", seconds["yes"] / seconds["no"], most=1.5)


def growth(scratch: Path) -> None:
    """Each target is a ratio of two measurements of this run."""
    _doubles()
    _chains(scratch)
    _clocks(scratch)
