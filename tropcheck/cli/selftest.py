"""`tropcheck selftest`: shows that the harness catches planted faults."""

import json
import sys
from typing import Annotated

import typer

from tropcheck.cli.exits import DISAGREED
from tropcheck.formats.cases import case_to_json
from tropcheck.formats.names import suggestion
from tropcheck.problems.errors import InputError
from tropcheck.selftest import FAULTS
from tropcheck.selftest.planting import PlantedFault
from tropcheck.selftest.trials import GOAL_SECONDS, Trial, run_trials

_LINE = "{:<30} {:<12} {:>7} {:>8}  {}"


def _chosen(names: list[str], quick: bool) -> list[PlantedFault]:
    known = [*FAULTS, *dict.fromkeys(fault.area for fault in FAULTS.values())]
    for name in names:
        if name not in known:
            raise InputError(f"no fault or area is named {name!r}{suggestion(name, known)}")
    return [
        fault
        for fault in FAULTS.values()
        if fault.name in names
        or ((fault.quick or not quick) and (fault.area in names or not names))
    ]


def _line(trial: Trial) -> str:
    notes = [f"MISSED: {trial.miss}"] if trial.miss else []
    if trial.case is not None:
        unit = "row" if trial.case.model is None else "edge"
        notes.insert(0, f"{trial.case.kind}, {trial.rows} {unit}{'s' * (trial.rows != 1)}")
    fault = trial.fault
    return _LINE.format(
        fault.name, fault.area, trial.cases, f"{trial.seconds:.2f}", "; ".join(notes)
    )


def _record(trial: Trial) -> dict[str, object]:
    return {
        "name": trial.fault.name,
        "area": trial.fault.area,
        "description": trial.fault.description,
        "caught": trial.miss is None,
        "miss": trial.miss,
        "cases": trial.cases,
        "seconds": round(trial.seconds, 3),
        "rows": trial.rows,
        "case": trial.case and case_to_json(trial.case, original=True),
    }


def selftest(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[FAULT]...", help="Faults or areas to try; by default all."),
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Try a few faults of each area.")] = False,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of every campaign.")] = 0,
    seconds: Annotated[
        float, typer.Option("--time", metavar="SECONDS", help="The time to find each fault.")
    ] = GOAL_SECONDS,
    jobs: Annotated[
        int, typer.Option(min=1, metavar="N", help="The workers of every campaign.")
    ] = 2,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Plant faults in a copy of the engine, and check that the fuzzer finds and minimises each."""
    faults, trials = _chosen(names or [], quick), []
    table = sys.stderr if as_json else sys.stdout
    print(_LINE.format("fault", "area", "cases", "seconds", "minimised"), file=table, flush=True)
    for trial in run_trials(faults, seed, seconds, jobs):
        trials.append(trial)
        print(_line(trial), file=table, flush=True)
    caught = sum(trial.miss is None for trial in trials)
    print(f"{caught} of {len(trials)} faults caught and minimised", file=table)
    if as_json:
        records = list(map(_record, trials))
        print(json.dumps({"planted": len(trials), "caught": caught, "faults": records}))
    if caught < len(trials):
        raise typer.Exit(DISAGREED)
