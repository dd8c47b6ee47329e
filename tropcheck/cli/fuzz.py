"""`tropcheck fuzz`."""

import json
import secrets
from contextlib import closing
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from tropcheck.cli import options
from tropcheck.cli.exits import AGREED, DISAGREED, INTERRUPTED, UNDECIDED
from tropcheck.cli.option_groups import with_shared_options
from tropcheck.formats.text import write_atomically
from tropcheck.harness.campaigns.campaign import Progress, run_campaign
from tropcheck.harness.campaigns.records import counts_to_json, finding_to_json
from tropcheck.harness.campaigns.store import CampaignFolder, case_file_line
from tropcheck.harness.data.settings import DEFAULT_TIMEOUT, Campaign, Setup, semiring_named
from tropcheck.harness.reports import gaps, tables, terminal
from tropcheck.harness.reports.conclusion import conclude
from tropcheck.harness.reports.page import render_page
from tropcheck.harness.reports.text import counted, finding_sections, headline, replay_command
from tropcheck.problems.errors import InputError

_DEFAULT_SECONDS = 20.0
_MOST_SHOWN = 10
_FLAGS = {"oracles": "oracle", "floats": "float"}


@with_shared_options
def fuzz(
    parties: options.Parties,
    promises: options.Promises,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Default: a random one.")] = None,
    cases: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Stop after this many cases.")
    ] = None,
    seconds: Annotated[
        float | None,
        typer.Option(
            "--time", metavar="SECONDS", help="Stop after this long. Default: 20 without --cases."
        ),
    ] = None,
    max_findings: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Stop after this many findings.")
    ] = None,
    max_undecided: Annotated[
        str | None,
        typer.Option(
            metavar="SHARE",
            help="Exit 3 if more of a kind is unknown or unjudged, as in 0.05 or 5%. "
            "Default: half, and at least 10 cases. 1 also lets a verdict stay hidden.",
        ),
    ] = None,
    max_declined: options.MaxDeclinedOption = None,
    kinds: options.KindsOption = None,
    around: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="PATH",
            help="Draw the cases by mutating this file, in any format, or the files of this "
            "folder. Repeatable.",
        ),
    ] = None,
    timeout: options.TimeoutOption = DEFAULT_TIMEOUT,
    jobs: options.JobsOption = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Run on this Dask cluster, which you must trust."),
    ] = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Where the findings and the report go.")
    ] = Path("tropcheck-out"),
    resume: Annotated[
        bool, typer.Option("--resume", help="Continue the campaign in --out, with its settings.")
    ] = False,
    as_json: options.JsonOption = False,
    max_vars: options.MaxVarsOption = None,
    max_rows: options.MaxRowsOption = None,
    max_coefficient: options.MaxCoefficientOption = None,
    large: options.LargeOption = False,
    semiring: options.SemiringOption = None,
) -> None:
    """Generate cases, compare a subject with the oracles, and minimise what differs.

    Exits 1 on a finding, and 3 if too little was decided for a pass to mean anything.
    """
    setup = parties.setup(
        timeout,
        kinds,
        **asdict(promises),
        max_vars=max_vars,
        max_rows=max_rows,
        max_coefficient=max_coefficient,
        large=large,
        semiring=semiring_named(semiring),
    )
    if setup.function and len(setup.kinds) > 1 and not kinds and not resume:
        raise InputError(f"--kinds must say what {setup.subject} computes, such as star or paths")
    if around:
        setup = _around(setup, around, semiring)
    shares = (
        options.share(max_undecided, "max-undecided"),
        options.share(max_declined, "max-declined"),
    )
    chosen = secrets.randbelow(10**6) if seed is None else seed
    campaign = Campaign(setup, chosen, cases, seconds, max_findings, *shares)
    with closing(CampaignFolder(out, resume)) as store:
        progress = Progress()
        if resume:
            saved, progress = store.load()
            campaign = _continuation(saved, campaign, seed)
            terminal.tell(f"Resuming seed {campaign.seed} after {tables.totals(progress.tally)}")
        else:
            campaign = replace(campaign, setup=_with_defaults(setup, semiring))
            if cases is None and seconds is None:
                campaign = replace(campaign, seconds=_DEFAULT_SECONDS)
            terminal.tell(
                f"Fuzzing {setup.subject or 'the native engine'} with seed {campaign.seed}"
            )
            for idle in gaps.idle_restrictions(setup):
                terminal.warn(idle)
        try:
            _run(campaign, progress, store, jobs, scheduler)
        except KeyboardInterrupt:
            if not store.is_written:
                raise
            _report(*store.load(), store, as_json)
            terminal.tell("Interrupted. Add --resume to continue.")
            raise typer.Exit(INTERRUPTED) from None
        raise typer.Exit(_report(campaign, progress, store, as_json))


def _around(setup: Setup, paths: list[Path], semiring: str | None) -> Setup:
    """The campaign holds the files' cases, so that workers and `--resume` need no file."""
    from tropcheck.cli.user_files import UserFiles
    from tropcheck.families.files.around import usual_kinds
    from tropcheck.families.files.questions import can_ask

    files = UserFiles()
    files.ask(setup.kinds, semiring)
    files.needs_question = False
    seeds = [replace(case, expect=None, note=None) for case in files.cases(paths)]
    usable = [seed for seed in seeds if any(can_ask(kind, seed) for kind in setup.asked_kinds)]
    if not setup.kinds and not setup.speaks:
        if setup.subject and any(seed.kind == "rank" for seed in seeds):
            raise InputError("say what to ask of a matrix, as in --kinds star,eigenvalue")
        usable, kinds = seeds, [kind for seed in seeds for kind in usual_kinds(seed)]
        setup = replace(setup, kinds=tuple(dict.fromkeys(kinds)))
    if not usable:
        raise InputError(f"--around: no file gives a case of kind {' or '.join(setup.asked_kinds)}")
    if len(usable) < len(seeds):
        terminal.warn(
            f"--around: {counted(len(seeds) - len(usable), 'case')} of other kinds left out"
        )
    restrictions = replace(setup.restrictions, own_names=True)
    return replace(setup, around=tuple(map(case_file_line, usable)), restrictions=restrictions)


def _with_defaults(setup: Setup, semiring: str | None) -> Setup:
    """What a new campaign assumes. A resumed one keeps what it was started with."""
    if semiring is None and setup.subject is not None and not setup.around:
        setup = replace(setup, restrictions=replace(setup.restrictions, semiring="max"))
    return replace(setup, evenly=bool(setup.kinds))


def _continuation(saved: Campaign, given: Campaign, seed: int | None) -> Campaign:
    """The saved campaign, with any new limits. No other flag may contradict it."""
    if seed not in (None, saved.seed):
        raise InputError(f"the campaign to resume has the seed {saved.seed}, not {seed}")
    default, stored, asked = (_flags(each) for each in (Setup(), saved.setup, given.setup))
    if given.setup.around == saved.setup.around != ():
        del asked["kinds"]  # They may have been chosen to suit the files.
    for name, value in asked.items():
        if value not in (default[name], stored[name]):
            if name == "around":
                raise InputError("the files of --around have changed since the campaign began")
            flag = _FLAGS.get(name, name).replace("_", "-")
            raise InputError(f"the campaign to resume has another --{flag}; leave that out")
    limits = given if (given.cases, given.seconds) != (None, None) else saved
    most = given.max_findings or (saved.max_findings if limits is saved else None)
    undecided = saved.max_undecided if given.max_undecided is None else given.max_undecided
    declined = saved.max_declined if given.max_declined is None else given.max_declined
    return Campaign(
        saved.setup, saved.seed, limits.cases, limits.seconds, most, undecided, declined
    )


def _flags(setup: Setup) -> dict[str, object]:
    flags = asdict(setup)
    restrictions: dict[str, object] = flags.pop("restrictions")
    return flags | restrictions


def _run(
    campaign: Campaign,
    progress: Progress,
    store: CampaignFolder,
    jobs: int | None,
    scheduler: str | None,
) -> None:
    announced = len(progress.findings)
    with terminal.status_line() as update:

        def observe(progress: Progress) -> None:
            nonlocal announced
            for finding in progress.findings[announced:]:
                terminal.tell(f"Found {headline(finding.failure)}: {store.path_of(finding)}")
                announced += 1
            done = (progress.tally.cases, campaign.cases), (progress.seconds, campaign.seconds)
            share = max((part / whole for part, whole in done if whole), default=None)
            busy = f"; minimising {headline(progress.minimising)}" if progress.minimising else ""
            update(f"{progress.seconds:.0f} s, {tables.totals(progress.tally)}{busy}", share)

        run_campaign(
            campaign, jobs, scheduler=scheduler, store=store, resume=progress, observe=observe
        )


def _report(campaign: Campaign, progress: Progress, store: CampaignFolder, as_json: bool) -> int:
    tally, findings = progress.tally, progress.findings
    files = [store.path_of(finding) for finding in findings]
    replays = [
        replay_command(file, finding.failure, campaign.setup)
        for file, finding in zip(files, findings, strict=True)
    ]
    write_atomically(store.report, render_page(campaign, progress, replays))
    conclusion = conclude(campaign, progress)
    if as_json:
        records = [
            {**finding_to_json(finding), "file": str(file), "replay": replay}
            for finding, file, replay in zip(findings, files, replays, strict=True)
        ]
        run = {"seed": campaign.seed, "seconds": round(progress.seconds, 3)}
        more = {
            "features": tally.features,
            "report": str(store.report),
            "shortfalls": conclusion.shortfalls,
        }
        print(json.dumps({**counts_to_json(tally), "findings": records, **run, **more}))
    else:
        for number, finding in enumerate(findings[:_MOST_SHOWN]):
            title = f"Finding {number + 1}: {headline(finding.failure)}"
            title += f" ({counted(finding.hits, 'hit')})" if finding.hits > 1 else ""
            terminal.show_failure(title, finding_sections(finding), replays[number])
        terminal.show_tally(tally, with_doubts=True)
    code = DISAGREED if findings else AGREED if conclusion.passed else UNDECIDED
    for warning in conclusion.warnings:
        terminal.warn(f"{warning} (see --max-declined)")
    terminal.tell(f"Report: {store.report}")
    terminal.show_conclusion(tally, conclusion.text, code, err=as_json)
    return code
