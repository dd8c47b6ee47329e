"""Answer lines. One table says how each key is read and written."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, get_args

from tropcheck.formats import evidence
from tropcheck.formats.dbm import format_bound, read_bound
from tropcheck.formats.json_fields import Field, point_to_json, system_to_json
from tropcheck.formats.json_records import read_records
from tropcheck.formats.matrix_entries import format_entry, parse_entry
from tropcheck.formats.numbers import format_number, infinite_sign
from tropcheck.formats.rows import RowReader
from tropcheck.problems.answers import Answer, Extremum, Status, mirrored
from tropcheck.problems.errors import InputError
from tropcheck.problems.rows import Point, Semiring


class Codec(NamedTuple):
    """How one key's value is read, given the variables that it may name, and written."""

    read: Callable[[Field, RowReader], object]
    write: Callable[[Any], object]


def list_of(codec: Codec) -> Codec:
    return Codec(
        lambda field, reader: tuple(codec.read(item, reader) for item in field.items()),
        lambda values: list(map(codec.write, values)),
    )


def one_of(literal: object) -> Codec:
    choices = get_args(literal)
    return Codec(lambda field, _: field.choice(choices), str)


def _read_extremum(field: Field, _: RowReader) -> Extremum:
    value, attained = field.select("value", "attained")
    if sign := infinite_sign(value.numeral()):
        return Extremum("inf" if sign > 0 else "-inf", attained.boolean())
    return Extremum(value.number(), attained.boolean())


def _write_extremum(extremum: Extremum) -> dict[str, object]:
    value = extremum.value
    text = value if isinstance(value, str) else format_number(value)
    return {"value": text, "attained": bool(extremum.attained)}


def _read_natural(field: Field, _: RowReader) -> int:
    number = field.number()
    if not isinstance(number, int) or number < 0:
        raise field.error("expected an integer that is at least 0")
    return number


def _read_predecessor(field: Field, reader: RowReader) -> int | None:
    return None if field.value is None or field.number() < 0 else _read_natural(field, reader)


def _read_stats(field: Field, _: RowReader) -> dict[str, int | str] | None:
    """Statistics decide nothing, so whatever else a subject puts there is dropped."""
    if not isinstance(field.value, Mapping):
        return None
    return {key: value for key, value in field.value.items() if isinstance(value, int | str)}


TEXT = Codec(lambda field, _: field.string(), str)
SYSTEM = Codec(Field.system, system_to_json)
POINT = Codec(Field.point, point_to_json)
VARIABLES = Codec(Field.variables, list)
DBM = list_of(list_of(Codec(lambda field, _: read_bound(field), format_bound)))
BOOLEAN = Codec(lambda field, _: field.boolean(), bool)
_ENTRY = Codec(lambda field, _: field.within(parse_entry, field.numeral()), format_entry)
MATRIX = list_of(list_of(_ENTRY))
NATURAL = Codec(_read_natural, lambda number: number if number < 2**63 else format_number(number))
_EXTREMUM = Codec(_read_extremum, _write_extremum)

ANSWER_KEYS: Mapping[str, Codec] = {
    "status": one_of(Status),
    "reason": TEXT,
    "empty": BOOLEAN,
    "support": VARIABLES,
    "implies": BOOLEAN,
    "convex": BOOLEAN,
    "reachable": BOOLEAN,
    "satisfied": BOOLEAN,
    "system": SYSTEM,
    "zones": list_of(SYSTEM),
    "dbm": DBM,
    "dbms": list_of(DBM),
    "points": list_of(POINT),
    "rays": list_of(POINT),
    "infimum": _EXTREMUM,
    "supremum": _EXTREMUM,
    "diverges": BOOLEAN,
    "matrix": MATRIX,
    "value": _ENTRY,
    "vector": list_of(_ENTRY),
    "singular": BOOLEAN,
    "rank": NATURAL,
    "winning": list_of(NATURAL),
    "values": list_of(_ENTRY),
    "predecessors": list_of(Codec(_read_predecessor, lambda node: node)),
    "circuit": list_of(NATURAL),
    "columns": list_of(NATURAL),
    "witness": POINT,
    "certificate": Codec(
        lambda field, _: evidence.read_certificate(field), evidence.certificate_to_json
    ),
    "run": Codec(lambda field, _: evidence.read_run(field), evidence.run_to_json),
    "invariant": Codec(lambda field, _: evidence.read_invariant(field), evidence.invariant_to_json),
    "stats": Codec(_read_stats, dict),
}
_MIN_SYSTEM = Codec(Field.system, lambda system: system_to_json(system, "min"))
_MIN_POINT = Codec(Field.point, lambda point: point_to_json(point, "min"))
_MIN_PLUS_KEYS: Mapping[str, Codec] = {
    **ANSWER_KEYS,
    "system": _MIN_SYSTEM,
    "zones": list_of(_MIN_SYSTEM),
    "witness": _MIN_POINT,
    "points": list_of(_MIN_POINT),
    "rays": list_of(_MIN_POINT),
    "semiring": TEXT,
}


def answer_to_json(answer: Answer) -> dict[str, Any]:
    """The answer's line, with canonical rows and numbers as strings."""
    line: dict[str, Any] = {"id": answer.id}
    for key, codec in (_MIN_PLUS_KEYS if answer.semiring == "min" else ANSWER_KEYS).items():
        if (value := getattr(answer, key)) is not None:
            line[key] = codec.write(value)
    if answer.windows is not None:
        line["windows"] = {
            name: {"infimum": _write_extremum(low), "supremum": _write_extremum(high)}
            for name, (low, high) in answer.windows.items()
        }
    return line


def read_answer(members: Mapping[str, Field], name: str | int | None, reader: RowReader) -> Answer:
    """The answer with these members. A null is as good as an absent key."""
    values: dict[str, Any] = {
        key: ANSWER_KEYS[key].read(field, reader)
        for key, field in members.items()
        if key in ANSWER_KEYS and field.value is not None
    }
    return Answer(name, **values)


def answer_from_json(obj: object) -> Answer:
    """Unknown keys are ignored, so that a subject may add its own.

    An answer in min-plus signs comes back as that of the mirror image, which is what a case holds.
    """
    line = Field(obj)
    name, status = line.select("id", "status")
    status.string()
    members = line.members()
    is_min = "semiring" in members and members["semiring"].value == "min"
    reader = RowReader(semiring="min" if is_min else "max")
    answer = read_answer(members, None if name.value is None else name.identifier(), reader)
    return mirrored(replace(answer, semiring="min")) if is_min else answer


class AnswerLine(NamedTuple):
    """An answer, or the error that stands in its place."""

    file: str
    line: int
    id: str | int | None
    answer: Answer | None
    error: InputError | None
    query: str | None = None
    """The text of the query, which `reach` prints with its answer."""
    queries: int | None = None
    """How many queries that run of `reach` was asked."""


def read_answers(path: str | Path) -> Iterator[AnswerLine]:
    """Streams the answers of a file. A bad line does not stop the others."""
    for record in read_records(path):
        try:
            answer, error = None if record.error else answer_from_json(record.value), record.error
        except InputError as refusal:
            answer, error = None, record.place(refusal)
        query, count = map((record.value or {}).get, ("query", "queries"))
        about = query if isinstance(query, str) else None, count if type(count) is int else None
        yield AnswerLine(record.file, record.line, record.id, answer, error, *about)


def format_point(point: Point, semiring: Semiring | None = None) -> str:
    """`x = 1/2, y = -inf`."""
    return ", ".join(
        f"{name} = {value}" for name, value in point_to_json(point, semiring or "max").items()
    )
