"""Cross-checking small cases end to end, beside the loop that a user would write."""

import json
from collections.abc import Callable
from pathlib import Path

from benchmarks import peers
from benchmarks.measure import TROPCHECK, Sample, command, in_child, typical
from benchmarks.report import heading, require_agreement, show, target
from tropcheck import case_to_json
from tropcheck.families.generation import generate
from tropcheck.native import NativeSolver

KINDS = ("empty", "implies")
CASES = 30_000
PEER_CASES = 2_000
ROUNDS = 3


def _plain_loop() -> Callable[[], list[bool]]:
    cases = [generate(0, index, KINDS) for index in range(PEER_CASES)]
    return lambda: [peers.plain_z3py(case) for case in cases]


def _per_case(*arguments: object) -> Sample:
    sample = command([TROPCHECK, *arguments, "--json"])
    require_agreement("cases agreed", [json.loads(sample.result)["agreed"], CASES])
    return sample._replace(seconds=sample.seconds / CASES)


def _fuzz(jobs: int, scratch: Path) -> Sample:
    options = ["--seed", 0, "--cases", CASES, "--kinds", ",".join(KINDS), "--oracle", "z3"]
    return _per_case("fuzz", *options, "--jobs", jobs, "--out", scratch / f"campaign-{jobs}")


def campaign(scratch: Path) -> None:
    heading("Cross-checking small empty and implies cases, a case")
    file = scratch / "small.jsonl"
    cases = (case_to_json(generate(0, index, KINDS)) for index in range(CASES))
    file.write_text("".join(f"{json.dumps(case)}\n" for case in cases))
    rounds = [
        (
            in_child(_plain_loop, limit=600),
            _per_case("gate", file, "--oracle", "z3", "--jobs", 1),
            _fuzz(1, scratch),
            _fuzz(2, scratch),
        )
        for _ in range(ROUNDS)
    ]
    loop, gate, one, two = map(typical, zip(*rounds, strict=True))
    engine = NativeSolver()
    for index, verdict in enumerate(loop.result):
        answer = engine.solve(generate(0, index, KINDS))
        require_agreement(f"case {index}", [verdict, answer.empty, answer.implies])
    loop = loop._replace(seconds=loop.seconds / PEER_CASES)
    show("plain z3py loop", loop, "encoding and solving only")
    show("tropcheck gate --jobs 1", gate, "start-up included; memory of the supervisor")
    show("tropcheck fuzz --jobs 1", one)
    show("tropcheck fuzz --jobs 2", two)
    target("gate, times the plain loop", loop.seconds / gate.seconds, least=5)
    target("fuzz, times the plain loop", loop.seconds / one.seconds, least=4)
    target("two jobs, times one", one.seconds / two.seconds, least=1.8)
