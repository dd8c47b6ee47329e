"""The command that asks whether a network of timed automata reaches some labels, or answers
the queries of a UPPAAL model.
"""

import json
import sys
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tropcheck.cli import searches
from tropcheck.cli.outputs import check_output, write_out
from tropcheck.cli.questions import AsJson, CaseId, Output, Seconds, Source
from tropcheck.cli.verdicts import Expected, Verdicts, verdict_of
from tropcheck.documents import Reading, only_case, read_document
from tropcheck.formats.answers import answer_to_json
from tropcheck.formats.file_types import format_named, format_of, is_uppaal, wrong_command
from tropcheck.formats.tchecker.writer import describe_query
from tropcheck.formats.text import display_name, read_text
from tropcheck.narration import PlainNames
from tropcheck.problems.automata import Network, Query
from tropcheck.problems.budget import Budget
from tropcheck.problems.errors import InputError, LimitReached
from tropcheck.timed.reachability import decide
from tropcheck.timed.search.scheduler import Options

_DEFAULT_SECONDS = 300.0
# Reading a model takes from the time limit only beyond this.
_GRACE_SECONDS = 1.0
_NO_INITIAL_STATE = "there is no initial state: the invariants of the initial locations fail"
_FORMATS = ("tck", "uppaal", "jsonl")
_NO_TARGET = Query("E<>", 0)


class Merge(StrEnum):
    auto = "auto"
    none = "none"
    always = "always"
    approximate = "approximate"


def reach(
    file: Annotated[
        str,
        typer.Argument(metavar="MODEL", help="TChecker, UPPAAL or a case line; - to pipe it."),
    ],
    labels: Annotated[
        list[str] | None,
        typer.Option(
            "--labels",
            "-l",
            metavar="A,B",
            help="The labels that one state must carry. Without any, explore every state.",
        ),
    ] = None,
    merge: Annotated[
        Merge | None,
        typer.Option(
            metavar="MODE",
            help="Where to merge states by hulls: none, always, approximate, or by default "
            "auto, which does where it pays.",
        ),
    ] = None,
    no_merge: Annotated[bool, typer.Option("--no-merge", help="Search with zones only.")] = False,
    approximate: Annotated[
        bool,
        typer.Option("--approximate", help="Always merge, and answer unknown rather than refine."),
    ] = False,
    seconds: Seconds = _DEFAULT_SECONDS,
    max_states: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Then answer unknown. By default, what fits 2 GB."),
    ] = None,
    invariant: Annotated[
        bool, typer.Option("--invariant", help="If unreachable, print the inductive invariant.")
    ] = False,
    as_json: AsJson = False,
    query: Annotated[
        list[str] | None,
        typer.Option(
            "--query", "-q", metavar="TEXT", help="For UPPAAL: an E<> or A[] query. Repeatable."
        ),
    ] = None,
    queries: Annotated[
        str | None, typer.Option(metavar="FILE.q", help="For UPPAAL: a file of queries.")
    ] = None,
    source: Source = None,
    name: CaseId = None,
    output: Output = "-",
    expect: Annotated[
        Expected | None,
        typer.Option(
            metavar="VERDICT",
            help="Exit 1 unless each query is satisfied, or violated; or the labels are "
            "reachable, or unreachable.",
        ),
    ] = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML.")] = None,
) -> None:
    """Decide whether timed automata reach a state with the labels, and show a run if they do.

    For a UPPAAL model (.xml or .xta), answer its own queries, or those given.
    """
    modes = {merge, no_merge and Merge.none, approximate and Merge.approximate}
    chosen = [mode for mode in modes if mode] or [Merge.auto]
    if len(chosen) > 1:
        raise InputError("give only one of --merge, --no-merge and --approximate")
    wanted = [label.strip() for text in labels or () for label in text.split(",") if label.strip()]
    if labels and not wanted:
        raise InputError("--labels names no label")
    options = Options(chosen[0].value, searches.show_progress, searches.show_slow_path)
    budget, verdicts = Budget(seconds, max_states), Verdicts(display_name(file), expect, junit)
    settings = searches.Settings(budget, options, invariant, as_json, output, verdicts)
    if junit is not None and junit.resolve() == Path(output).resolve():
        raise InputError("--junit and --output name the same file", output)
    if file == queries == "-":
        raise InputError("only one of the two files can be standard input")
    source = format_named(source, _FORMATS) if source else format_of(file)
    if source and source not in _FORMATS:
        raise wrong_command(source, display_name(file))
    text = read_text(file, verbatim=source == "jsonl")
    check_output(output)
    if source != "jsonl" and is_uppaal(text, "model.xml" if source == "uppaal" else file):
        from tropcheck.cli import uppaal

        if wanted:
            raise InputError("a UPPAAL model has no labels: ask --query 'E<> P.location'", file)
        uppaal.answer_queries(text, file, query or (), queries, settings)
        verdicts.conclude()
        return
    if query or queries:
        raise InputError("queries are for UPPAAL files: ask this model by --labels", file)
    reading = Reading(display_name(file), settings.budget, name)
    form = "jsonl" if source == "jsonl" else "tck"
    case = only_case(read_document(text, form, reading, _FORMATS), reading)
    check_output(output)
    if case.model is None:
        raise InputError("this case has no model: `tropcheck solve` answers it", reading.file)
    _answer(case.id, case.model, tuple(wanted or case.labels) or case.query, settings)
    verdicts.conclude()


def _answer(
    name: str | int | None,
    network: Network,
    asked: Query | tuple[str, ...] | None,
    settings: searches.Settings,
) -> None:
    """If nothing is asked, every state is explored."""
    if asked is None and settings.verdicts.expected:
        raise InputError("--expect needs a question: give --labels")
    budget = settings.budget.renewed(max(0, settings.budget.elapsed - _GRACE_SECONDS))
    answer = decide(network, asked or _NO_TARGET, budget, settings.options)
    answer = replace(answer, id=name, satisfied=answer.satisfied if asked else None)
    notes = [_NO_INITIAL_STATE] if answer.invariant is not None and not answer.invariant else []
    shown = settings.invariant or (settings.as_json and asked is not None)
    answer = searches.with_invariant(answer, budget, shown)
    names = PlainNames(network)
    question = (
        describe_query(asked) if isinstance(asked, Query) else ",".join(asked or ("explore",))
    )
    details = searches.evidence_lines(replace(answer, invariant=None), network, names)
    settings.verdicts.add(question, answer, budget.elapsed, details)
    if settings.as_json:
        sys.stderr.writelines(f"{note}\n" for note in notes)
        write_out(settings.output, f"{json.dumps(answer_to_json(answer))}\n")
    elif answer.status != "ok":
        settings.verdicts.write_report()
        raise LimitReached(f"{answer.reason} ({searches.format_counts(answer.stats)})")
    else:
        lines = verdict_of(answer), *notes, *searches.evidence_lines(answer, network, names)
        write_out(settings.output, "".join(f"{line}\n" for line in lines))
