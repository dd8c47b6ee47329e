"""`tropcheck reach` on a UPPAAL model: answers each query in turn, in the model's own names."""

import json
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tropcheck.cli.outputs import check_output, write_out
from tropcheck.cli.searches import Settings, evidence_lines, with_invariant
from tropcheck.cli.verdicts import verdict_of
from tropcheck.formats.answers import answer_to_json
from tropcheck.formats.file_types import case_id
from tropcheck.formats.text import display_name, printable
from tropcheck.formats.uppaal.query_texts import named_queries, queries_beside
from tropcheck.formats.uppaal.syntax import QueryText, Unsupported
from tropcheck.lowering import UppaalModel
from tropcheck.problems.answers import Answer
from tropcheck.problems.automata import Query
from tropcheck.problems.errors import InputError
from tropcheck.timed.sharing import SharedSearches


def answer_queries(
    text: str, file: str, given: Sequence[str], query_file: str | None, settings: Settings
) -> None:
    """Answers the queries of `--query` and `--queries`, or else the model's own."""
    with settings.budget.reading():
        model = UppaalModel(text, display_name(file))
    queries = named_queries(given, query_file)
    if not queries and query_file is None:
        queries = model.queries or queries_beside(file)
    if not queries:
        cause = "there is no query here: give one, as in --query 'A[] not deadlock'"
        raise InputError(cause, display_name(query_file or file))
    check_output(settings.output)
    asked = [_lowered(model, query) for query in queries]
    valid = (each for each in asked if isinstance(each, Query))
    searches = SharedSearches(model.network, valid, settings.budget, settings.options)
    unwritten = ""
    try:
        for number, query in enumerate(queries, 1):
            started = time.monotonic()
            answer = _answer(model, asked[number - 1], searches, settings)
            answer = replace(answer, id=f"{case_id(file)}-{number}")
            details = _report(query.text, replace(answer, invariant=None), model)
            settings.verdicts.add(query.text, answer, time.monotonic() - started, details)
            if settings.as_json:
                unwritten += _answer_line(query.text, answer, len(queries))
            else:
                unwritten += "\n".join(_report(query.text, answer, model)) + "\n"
            if settings.output == "-":
                write_out("-", unwritten)
                unwritten = ""
                sys.stdout.flush()
            if answer.status == "error":
                print(printable(f"tropcheck: {answer.reason}"), file=sys.stderr)
    finally:
        # A file is written once. After an interrupt it gets the answers so far.
        if unwritten:
            write_out(settings.output, unwritten)


def _lowered(model: UppaalModel, query: QueryText) -> Query | InputError:
    try:
        return model.query(query)
    except InputError as error:
        return error


def _answer(
    model: UppaalModel, query: Query | InputError, searches: SharedSearches, settings: Settings
) -> Answer:
    try:
        if isinstance(query, InputError):
            raise query
        answer, budget = searches.decide(query)
    except Unsupported as declined:
        return Answer(None, "unsupported", declined.cause)
    except InputError as error:
        return Answer(None, "error", str(model.names.translated(error)))
    answer = with_invariant(answer, budget, settings.invariant or settings.as_json)
    return replace(answer, reason=answer.reason and model.names.reworded(answer.reason))


def _answer_line(query: str, answer: Answer, count: int) -> str:
    """The count of all queries lets `verify` see that a file of answers was cut short."""
    line = {"id": answer.id, "query": query, "status": None, "satisfied": None, "queries": count}
    return f"{json.dumps(line | answer_to_json(answer))}\n"


def _report(query: str, answer: Answer, model: UppaalModel) -> Iterator[str]:
    yield f"{verdict_of(answer)}: {printable(query)}"
    if answer.reason and answer.status != "error":
        yield f"  {answer.reason}"
    yield from (f"  {line}" for line in evidence_lines(answer, model.network, model.names))
