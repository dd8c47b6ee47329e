"""`tropcheck shrink`."""

from contextlib import closing
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer

from tropcheck.cli import options
from tropcheck.cli.exits import AGREED, DISAGREED, UNDECIDED
from tropcheck.cli.option_groups import with_shared_options
from tropcheck.cli.outputs import check_output, write_out
from tropcheck.cli.small_files import check_fit, small_files, written_format
from tropcheck.cli.user_files import UserFiles
from tropcheck.harness.asking.commands import note_files_of
from tropcheck.harness.campaigns.minimise import DEFAULT_SECONDS, minimise
from tropcheck.harness.campaigns.store import case_file_line
from tropcheck.harness.data.outcomes import METAMORPHIC, Failure, Finding, Question
from tropcheck.harness.data.settings import DEFAULT_TIMEOUT, Setup
from tropcheck.harness.reports import terminal
from tropcheck.harness.reports.text import (
    failure_sections,
    finding_sections,
    headline,
    replay_command,
)
from tropcheck.harness.workers.supervisor import Worker
from tropcheck.problems.cases import Case, is_large
from tropcheck.problems.errors import InputError
from tropcheck.problems.solvers import solver_names


@with_shared_options
def shrink(
    parties: options.Parties,
    promises: options.Promises,
    files: UserFiles,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="In any format; - reads stdin.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write the result here, as its extension says."),
    ] = None,
    timeout: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help="The limit on each answer and each oracle call. Default: 10; 60 for a large case.",
        ),
    ] = None,
    seconds: Annotated[
        float,
        typer.Option(
            "--time",
            min=0,
            metavar="SECONDS",
            help="Stop minimising a case after this long, or at Ctrl-C, and give the best so far.",
        ),
    ] = DEFAULT_SECONDS,
    kinds: options.KindsOption = None,
    semiring: options.FileSemiringOption = None,
) -> None:
    """Minimise each failing case of a file, and print it as a case line.

    Exits 1 if a case fails, 0 if all agree, and 3 if none fails but one is undecided.
    """
    setup = parties.setup(
        DEFAULT_TIMEOUT if timeout is None else timeout, kinds, **asdict(promises)
    )
    files.ask(setup.kinds, semiring)
    cases = [case for case in files.cases([file]) if not kinds or case.kind in setup.kinds]
    if kinds and not cases:
        raise InputError(f"no case has the kind {' or '.join(setup.kinds)}", str(file))
    if timeout is None and any(map(is_large, cases)):
        setup = replace(setup, timeout=options.REPLAY_TIMEOUT)
    setup = replace(setup, restrictions=replace(setup.restrictions, own_names=bool(files.formats)))
    note_files_of(parties.subject)
    check_output(out)
    for case in cases if out else ():
        check_fit(out or file, case)
    with closing(Worker(setup)) as worker:
        results = [_shrink_case(worker, case, seconds) for case in cases]
    findings = [result for result in results if isinstance(result, Finding)]
    # The lines come first, so that nothing is lost if the file cannot be written.
    print("".join(case_file_line(finding.case) for finding in findings), end="", flush=True)
    commands = _write(out, findings, setup, files) if out else [""] * len(findings)
    for finding, command in zip(findings, commands, strict=True):
        terminal.show_failure(
            headline(finding.failure), finding_sections(finding), command, err=True
        )
    if findings or DISAGREED in results:
        raise typer.Exit(DISAGREED)
    raise typer.Exit(UNDECIDED if UNDECIDED in results else AGREED)


def _write(out: Path, findings: list[Finding], setup: Setup, files: UserFiles) -> list[str]:
    """Writes the cases, and gives the command that replays each."""
    cases = [finding.case for finding in findings]
    written = small_files(out, cases, setup.restrictions.logic, files.semiring_read)
    for path, content in dict(written).items():
        write_out(path, content)
    commands = []
    for (path, _), finding in zip(written, findings, strict=True):
        choice = []
        if (form := written_format(out)) != "jsonl":
            files.formats[str(path)] = form
            choice = files.choice(str(path), finding.case)
        commands.append(replay_command(path, finding.failure, setup, choice))
    return commands


def _shrink_case(worker: Worker, case: Case, seconds: float) -> Finding | int:
    """The finding, or else the exit code that the case calls for."""
    bare = replace(case, expect=None)
    # A finding may have come from an oracle that sees only a sample, but not a large one.
    everyone = () if is_large(case) else (*solver_names(), METAMORPHIC)
    outcome = worker.ask(Question(bare, also=everyone, alone=True))
    if outcome.failure is not None:
        with terminal.status_line() as update:

            def observe(smaller: Failure) -> None:
                length = len(case_file_line(smaller.case))
                update(f"Minimising {case.id}: {length:,} characters are left", None)

            return minimise(worker, outcome.failure, seconds, observe)
    if case.expect is not None and (failure := worker.ask(Question(case)).failure):
        terminal.show_failure(headline(failure), failure_sections(failure), err=True)
        terminal.tell(
            f"Case {case.id} fails only against its expect. That says nothing of a smaller case, "
            "so it was not minimised."
        )
        return DISAGREED
    if outcome.result == "agreed":
        terminal.tell(f"Case {case.id} does not fail, so there is nothing to minimise.")
        return AGREED
    terminal.tell(f"Case {case.id} does not fail, but is {outcome.result}: {outcome.reason}")
    if outcome.result == "unsupported":
        terminal.tell("If the subject ought to take it, add --refusals to minimise the refusal.")
    return UNDECIDED
