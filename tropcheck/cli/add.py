"""`tropcheck add`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from tropcheck.cli import options
from tropcheck.cli.option_groups import with_shared_options
from tropcheck.cli.user_files import UserFiles
from tropcheck.formats.file_types import format_of
from tropcheck.formats.text import printable
from tropcheck.harness.stored.corpus import append_cases, established_answers
from tropcheck.problems.errors import InputError, LimitReached


@with_shared_options
def add(
    files: UserFiles,
    findings: Annotated[
        list[Path],
        typer.Argument(metavar="FINDING...", help="Files in any format, or a campaign's folder."),
    ],
    corpus: Annotated[
        Path, typer.Argument(metavar="CORPUS", help="The .jsonl file to extend or create.")
    ],
    name: Annotated[
        str | None, typer.Option("--id", metavar="ID", help="The id to give the case.")
    ] = None,
    note: Annotated[str | None, typer.Option(metavar="TEXT", help="A note to store.")] = None,
    timeout: options.TimeoutOption = options.REPLAY_TIMEOUT,
    kinds: options.FileKindsOption = None,
    semiring: options.FileSemiringOption = None,
) -> None:
    """Add findings to a corpus, each with an expect that an oracle or exact evidence backs.

    A case that the corpus holds already is left out. Either all others are added, or none.
    """
    if corpus.is_dir():
        raise InputError(f"this is a folder; name a file such as {corpus / 'findings.jsonl'}")
    if str(corpus) == "-":
        raise InputError("the corpus must be a file")
    if format_of(corpus) not in (None, "jsonl"):
        raise InputError("a corpus holds case lines: name a .jsonl file last", str(corpus))
    files.ask(kinds, semiring)
    cases, given = [], files.cases(findings)
    for case, answer in zip(given, established_answers(given, timeout), strict=True):
        if answer is None:
            raise LimitReached(f"no oracle settled case {case.id!r}, so nothing was added")
        cases.append(replace(case, id=name or case.id, note=note or case.note, expect=answer))
    for stored, new in append_cases(corpus, cases):
        print(printable(f"Added {stored} to {corpus}" if new else f"{corpus} has it as {stored}"))
