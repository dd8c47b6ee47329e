"""For `verify`: the cases that the answers of `reach` on a UPPAAL model stand for.

Each answer names its query, and says how many queries its run of `reach` was asked. An answer that
should be there and is not gets a case too, which then counts as undecided.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import count, islice
from pathlib import Path

from tropcheck.formats.answers import AnswerLine
from tropcheck.formats.cases import CaseLine
from tropcheck.formats.text import display_name, quote, warn
from tropcheck.formats.uppaal.query_texts import one_query
from tropcheck.formats.uppaal.syntax import QueryText, Unsupported
from tropcheck.harness.data.outcomes import Outcome
from tropcheck.harness.stored.replay import Replayed
from tropcheck.lowering import UppaalModel, read_uppaal
from tropcheck.problems.errors import InputError

_NUMBER = re.compile(r"-(\d{1,9})$")
_MOST_NAMED = 10


def query_cases(
    path: Path, answers: Sequence[AnswerLine], expected: Sequence[QueryText]
) -> Iterator[CaseLine | Replayed]:
    """A case for each answer that can be checked, and an outcome for each gap."""
    model, wanted = read_uppaal(path), {one_query(query.text) for query in expected}
    for line in answers:
        try:
            if line.id is None or line.query is None:
                raise InputError("an answer on a model needs the id and query that reach prints")
            case = model.case(line.id, line.query)
            yield CaseLine(line.file, line.line, line.id, case, None)
        except InputError as error:
            place = CaseLine(line.file, line.line, line.id, None, None)
            status = line.answer and line.answer.status
            if not isinstance(error, Unsupported) or status != "unsupported":
                yield place._replace(error=error.at(line.file, line.line))
            elif not wanted or one_query(line.query or "") in wanted:
                yield Replayed(place, Outcome("query", "unsupported", reason=error.cause))
            else:
                yield Replayed(place)
    answered = {one_query(line.query or "") for line in answers}
    for query in expected:
        if one_query(query.text) not in answered:
            yield _gap(query.file, query.line, query.text, "the file of answers has none for it")
    if answers and not expected:
        yield from _cut_off(model, answers, display_name(path))


def _cut_off(model: UppaalModel, answers: Sequence[AnswerLine], file: str) -> Iterator[Replayed]:
    numbers = {int(found[1]) for line in answers if (found := _NUMBER.search(str(line.id)))}
    asked = max(line.queries or 0 for line in answers)
    if asked > len(answers):
        absent = (number for number in count(1) if number not in numbers)
        for number in islice(absent, min(asked - len(answers), _MOST_NAMED)):
            cause = f"reach was asked {asked} queries, and the file has {len(answers)} answers"
            yield _gap(answers[-1].file, answers[-1].line, f"query {number}", cause)
    elif not asked:
        # Without the count, a file that was cut short looks like one that `reach -q` wrote.
        answered = {one_query(line.query or "") for line in answers}
        own = [one_query(query.text) for query in model.queries]
        if answered < set(own):
            first = next(text for text in own if text not in answered)
            warn(f"{quote(first)} has no answer; name the queries to expect with --queries", file)


def _gap(file: str | None, line: int | None, name: str, reason: str) -> Replayed:
    place = CaseLine(file or "", line or 1, name, None, None)
    return Replayed(place, Outcome("query", "unknown", reason=reason))
