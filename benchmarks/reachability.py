"""Reachability in timed automata, beside the fastest of TChecker's covering searches.

All are whole processes. If BENCH_MODELS names TChecker files, apart by spaces, `zones` explores
those in place of its own models.
"""

import json
import os
import shutil
from itertools import product
from pathlib import Path
from statistics import geometric_mean

from benchmarks import models
from benchmarks.measure import TROPCHECK, Sample, command, typical
from benchmarks.report import heading, note, require_agreement, show, target

REPEATS = 3
_SETTINGS = tuple(product(("bfs", "dfs"), ("covreach", "aLU-covreach")))
_PEER_SECONDS = 20.0


def _file(model: models.Model, scratch: Path) -> Path:
    path = scratch / f"{model.name}.tck"
    path.write_text(model.text)
    return path


def _tchecker(file: Path, *options: str, settings: int = len(_SETTINGS)) -> Sample | None:
    """The fastest of the first so many settings. None gets more time than the best before it."""
    program = shutil.which("tck-reach")
    if program is None:
        note("TChecker: tck-reach is not on PATH, so there is no ratio")
        return None
    best, remark = Sample(_PEER_SECONDS, 0, None), "no setting has ended"
    for order, algorithm in _SETTINGS[:settings]:
        sample = command([program, "-a", algorithm, "-s", order, *options, file], best.seconds)
        if sample.result is not None and sample.seconds < best.seconds:
            report = dict(line.split(" ", 1) for line in sample.result.splitlines())
            require_agreement(file.stem, [report["REACHABLE"], "false"])
            best, remark = sample, f"{algorithm} {order}, stored {report['STORED_STATES']}"
    show("TChecker", best, remark)
    return best


def _tropcheck(file: Path, *options: str) -> Sample:
    sample = typical(command([TROPCHECK, "reach", file, *options]) for _ in range(REPEATS))
    require_agreement(file.stem, [sample.result.startswith("reachable"), False])
    show(" ".join(("tropcheck reach", *options)), sample, sample.result.splitlines()[-1])
    return sample


def hulls(scratch: Path) -> None:
    """Forks in a row and independent loops, where a hull replaces many zones."""
    heading("forks-14")
    file = _file(models.forks(14), scratch)
    fourteen, peer = _tropcheck(file, "-l", "low"), _tchecker(file, "-l", "low", settings=1)
    heading("forks-30")
    thirty = _tropcheck(_file(models.forks(30), scratch), "-l", "low")
    if peer:
        target("forks-14, share of TChecker's time", fourteen.seconds / peer.seconds, most=0.2)
        target("forks-30, share of its time for 14", thirty.seconds / peer.seconds, most=1)
    heading("loops-6, every state")
    file = _file(models.loops(6), scratch)
    default, peer = _tropcheck(file), _tchecker(file, settings=1)
    if peer:
        target("loops-6, share of TChecker's time", default.seconds / peer.seconds, most=0.5)


def _files(scratch: Path) -> list[Path]:
    own = (
        models.cells(4),
        models.shared_bus(9),
        models.philosophers(7),
        models.token_ring(14),
        models.alarms(15),
        models.fischer(9),
        models.train_gate(5),
    )
    named = os.environ.get("BENCH_MODELS", "").split()
    return list(map(Path, named)) or [_file(model, scratch) for model in own]


def _checked(file: Path, scratch: Path) -> float:
    """The seconds to find the invariant of every state, and to check it."""
    cases, answers = scratch / "model.jsonl", scratch / "invariant.jsonl"
    text = f"{file.read_text()}\nprocess:Idle\nlocation:Idle:a{{initial:}}\n"
    text += "location:Idle:b{labels:never}\n"
    cases.write_text(json.dumps({"id": 1, "kind": "reach", "model": text, "labels": ["never"]}))
    solved = command([TROPCHECK, "solve", cases])
    answers.write_text(solved.result)
    verified = command([TROPCHECK, "verify", cases, answers])
    show("tropcheck solve", solved, f"{len(solved.result) / 2**20:.1f} MiB")
    show("tropcheck verify", verified)
    return solved.seconds + verified.seconds


def zones(scratch: Path) -> None:
    """Explores everything, in models where hulls do not pay."""
    heading("A small model, which needs no kernels")
    idle = _tropcheck(_file(models.fischer(2), scratch))
    ratios = []
    for file in _files(scratch):
        heading(f"{file.stem}, every state")
        default, plain = _tropcheck(file), _tropcheck(file, "--no-merge")
        target("solve and verify, times reach", _checked(file, scratch) / default.seconds, most=8)
        target("trying hulls, times the time without", default.seconds / plain.seconds, most=1.2)
        if peer := _tchecker(file):
            ratios.append(default.seconds / peer.seconds)
            target("times TChecker's time", ratios[-1], most=0.8)
            if peer.megabytes:
                memory = (default.megabytes - idle.megabytes) / peer.megabytes
                target("beyond a small model, times its memory", memory, most=2)
    if ratios:
        heading("All these models")
        target("times TChecker's time, geometric mean", geometric_mean(ratios), most=0.3)


def queries(scratch: Path) -> None:
    """Fischer's protocol as a UPPAAL model, and mutual exclusion for pairs of processes."""
    heading("Queries that hold on fischer-9")
    model = scratch / "fischer.xta"
    model.write_text(models.fischer_xta(9))
    samples = []
    for count in (1, 8):
        asked = scratch / f"{count}.q"
        pairs = range(1, count + 1)
        asked.write_text("".join(f"A[] not (P({i}).inside && P({i + 1}).inside)\n" for i in pairs))
        arguments = [TROPCHECK, "reach", model, "--queries", asked]
        samples.append(typical(command(arguments) for _ in range(REPEATS)))
        show(f"tropcheck reach, {count} of them", samples[-1])
    target("eight, times one", samples[1].seconds / samples[0].seconds, most=1.5)
