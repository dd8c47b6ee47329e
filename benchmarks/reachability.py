"""Reachability in timed automata, beside TChecker's covering search."""

import shutil
from collections.abc import Callable
from pathlib import Path

from benchmarks.measure import TROPCHECK, Sample, command, in_child, peak_megabytes, typical
from benchmarks.models import Model, fischer, forks, train_gate
from benchmarks.report import heading, note, require_agreement, show, target
from tropcheck import parse_model, reach
from tropcheck.native import NativeSolver

REPEATS = 3


def _file(model: Model, scratch: Path) -> Path:
    path = scratch / f"{model.name}.tck"
    path.write_text(model.text)
    return path


def _tchecker(model: Model, scratch: Path, repeats: int = REPEATS) -> Sample | None:
    program = shutil.which("tck-reach")
    if program is None:
        note("TChecker: tck-reach is not on PATH, so there is no ratio")
        return None
    arguments = [program, "-a", "covreach", "-l", model.labels, _file(model, scratch)]
    sample = typical(command(arguments) for _ in range(repeats))
    report = dict(line.split(" ", 1) for line in sample.result.splitlines())
    require_agreement(model.name, [report["REACHABLE"], "false"])
    show(f"TChecker, {model.name}", sample, f"{int(report['STORED_STATES']):,} states stored")
    return sample


def _whole_process(model: Model, scratch: Path) -> Sample:
    arguments = [TROPCHECK, "reach", _file(model, scratch), "-l", model.labels]
    sample = typical(command(arguments) for _ in range(REPEATS))
    require_agreement(model.name, [sample.result.startswith("unreachable"), True])
    show(f"tropcheck reach, {model.name}", sample, "whole process")
    return sample


def _search(model: Model) -> Callable[[], tuple[bool | None, int, float]]:
    NativeSolver().warm_up()
    network = parse_model(model.text)
    loaded = peak_megabytes()

    def work() -> tuple[bool | None, int, float]:
        answer = reach(network, model.labels.split(","))
        return answer.reachable, int((answer.stats or {})["stored"]), loaded

    return work


def hulls(scratch: Path) -> None:
    heading("Forks in a row, where hulls pay")
    fourteen, thirty = (_whole_process(forks(count), scratch) for count in (14, 30))
    if peer := _tchecker(forks(14), scratch, repeats=1):
        target("forks-14, share of TChecker's time", fourteen.seconds / peer.seconds, most=0.2)
        target("forks-30, share of its time for 14", thirty.seconds / peer.seconds, most=1)


def zones(scratch: Path) -> None:
    for model in (fischer(7), train_gate(4)):
        heading(f"{model.name}, where they do not")
        search = typical(in_child(_search, model, limit=600) for _ in range(REPEATS))
        reachable, stored, loaded = search.result
        require_agreement(model.name, [reachable, False])
        search = search._replace(megabytes=search.megabytes - loaded)
        show("tropcheck, the search alone", search, f"{stored:,} states stored")
        whole = _whole_process(model, scratch)
        if peer := _tchecker(model, scratch):
            target("search, times TChecker's time", search.seconds / peer.seconds, most=10)
            if peer.megabytes:
                target("search, times its memory", search.megabytes / peer.megabytes, most=5)
                time, memory = whole.seconds / peer.seconds, whole.megabytes / peer.megabytes
                note(f"the whole process takes {time:.1f} times its time, {memory:.1f} its memory")
