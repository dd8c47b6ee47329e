"""`tropcheck gate`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from tropcheck.cli import options
from tropcheck.cli.option_groups import with_shared_options
from tropcheck.cli.replay_report import ReplayReport
from tropcheck.cli.user_files import UserFiles
from tropcheck.formats.names import suggestion
from tropcheck.formats.text import quote
from tropcheck.harness.data.outcomes import Question
from tropcheck.harness.data.settings import semiring_named
from tropcheck.harness.reports import terminal
from tropcheck.harness.stored.replay import ReplayLine, bundled_corpora
from tropcheck.problems.errors import InputError


@with_shared_options
def gate(
    parties: options.Parties,
    files: UserFiles,
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[PATH]...",
            help="Files in any format, or folders of case files. Default: bundled corpora.",
        ),
    ] = None,
    kinds: options.KindsOption = None,
    only: Annotated[
        list[str] | None, typer.Option("--id", metavar="ID", help="Only the cases with this id.")
    ] = None,
    allow_unsupported: Annotated[
        bool,
        typer.Option(
            "--allow-unsupported",
            help="Pass although the subject answers 'unsupported' to some cases, but not to all.",
        ),
    ] = False,
    semiring: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Only the matrices over max, or over min. Default: both; max for a matrix file, "
            "and for a --function on the bundled corpora.",
        ),
    ] = None,
    max_declined: options.MaxDeclinedOption = None,
    timeout: options.TimeoutOption = options.REPLAY_TIMEOUT,
    jobs: options.JobsOption = None,
    junit: options.JUnitOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Replay stored cases or your own files: check each answer by its expect, else by oracles.

    Exits 1 on a failure, 2 on a bad line, and 3 if a case is undecided or none was checked.
    """
    setup = parties.setup(timeout, kinds)
    declinable = options.share(max_declined, "max-declined")
    wanted = semiring_named(semiring or ("max" if setup.function and not paths else "both"))
    files.ask(setup.kinds, wanted)
    lines = files.lines(paths or [bundled_corpora()])
    ids: dict[str, None] = {}
    present: set[str] = set()

    def entries() -> Iterator[ReplayLine]:
        for line in lines:
            if only:
                ids[str(line.id)] = None
            if line.case is None:
                yield ReplayLine(line)
            elif only and str(line.id) not in only:
                continue
            elif line.case.a and wanted not in (None, line.case.semiring):
                yield ReplayLine(line)
            elif line.case.kind in setup.asked_kinds or line.file in files.formats:
                present.add(line.case.kind)
                yield ReplayLine(line, Question(line.case))
            elif only:
                cause = f"--id names this case, but --kinds leaves out {line.case.kind}"
                yield ReplayLine(line._replace(error=InputError(cause, line.file, line.line)))
            else:
                yield ReplayLine(line)

    report = ReplayReport(
        setup, files, allow_unsupported=allow_unsupported, max_declined=declinable
    )
    report.check(entries(), jobs)
    for name in only or ():
        if name not in ids:
            report.refuse(InputError(f"no case has the id {quote(name)}{suggestion(name, ids)}"))
    if kinds and (absent := [kind for kind in setup.kinds if kind not in present]):
        terminal.warn(f"--kinds names {', '.join(absent)}, but no case has such a kind")
    report.conclude(as_json, junit)
