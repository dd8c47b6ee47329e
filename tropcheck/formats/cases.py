"""Case lines. `KINDS` says which keys a kind has, and one table how each is read."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from tropcheck.formats.answers import (
    BOOLEAN,
    DBM,
    MATRIX,
    NATURAL,
    POINT,
    SYSTEM,
    TEXT,
    VARIABLES,
    Codec,
    answer_to_json,
    list_of,
    one_of,
)
from tropcheck.formats.case_rules import flaw_of, read_expectation
from tropcheck.formats.file_types import format_of, wrong_command
from tropcheck.formats.json_fields import Field, point_to_json
from tropcheck.formats.json_records import Record, read_records
from tropcheck.formats.numbers import format_number
from tropcheck.formats.rows import RowReader
from tropcheck.formats.text import decode, warn
from tropcheck.problems.cases import Case, Merge, Redundancy, Side
from tropcheck.problems.errors import InputError
from tropcheck.problems.hemispaces import hemispace_flaw
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.matrices import Semiring
from tropcheck.problems.rows import Number, Row, System, Term, Terms, format_side

VERSION = 1


def _declare(field: Field, reader: RowReader) -> tuple[str, ...]:
    for item in field.items():
        item.within(reader.declare, item.word())
    return reader.variables


def _read_assignments(field: Field, reader: RowReader) -> tuple[tuple[str, Number], ...]:
    return tuple((name, value.number()) for name, value in field.assignments(reader).items())


def _read_side(field: Field, reader: RowReader) -> Terms:
    return field.within(reader.side, field.numeral())


def _read_images(field: Field, reader: RowReader) -> System:
    sides = field.assignments(reader).items()
    return tuple(Row((Term(name),), _read_side(side, reader)) for name, side in sides)


def _read_edge(field: Field, reader: RowReader) -> object:
    source, target, weight = field.items(3)
    return NATURAL.read(source, reader), NATURAL.read(target, reader), weight.number()


# In the order of reading, so `vars` comes before whatever names variables.
_KEYS: Mapping[str, Codec] = {
    "vars": Codec(_declare, list),
    "system": SYSTEM,
    "goal": SYSTEM,
    "eliminate": VARIABLES,
    "other": SYSTEM,
    "others": list_of(SYSTEM),
    "assign": Codec(_read_assignments, lambda pairs: point_to_json(dict(pairs))),
    "assignments": Codec(
        _read_images, lambda rows: {left[0].variable: format_side(right) for left, right in rows}
    ),
    "objective": list_of(Codec(_read_side, lambda s: s if isinstance(s, str) else format_side(s))),
    "points": list_of(POINT),
    "rays": list_of(POINT),
    "matrix": DBM,
    "decomposition": SYSTEM,
    "side": one_of(Side),
    "redundancy": one_of(Redundancy),
    "labels": Codec(lambda field, _: field.words(), list),
    "merge": one_of(Merge),
    "semiring": one_of(Semiring),
    "a": MATRIX,
    "b": MATRIX,
    "exponent": NATURAL,
    "source": NATURAL,
    "maximiser": list_of(BOOLEAN),
    "edges": list_of(Codec(_read_edge, lambda edge: [*edge[:2], format_number(edge[2])])),
    "note": TEXT,
}
_COMMON = ("id", "kind", "note", "expect", "version", "matrices", "dbm", "network")
_KNOWN = dict.fromkeys(("id", "kind", *_KEYS, "model", "model_file", "query", *_COMMON))
_KNOWN |= dict.fromkeys(("script", "verbatim"))
# The keys that hold the text which a case was read from, or say how to treat it.
_ORIGINALS = {"empty": "script", "implies": "script", "reach": "verbatim", "query": "verbatim"}


def _members(line: Field) -> tuple[str, dict[str, Field]]:
    """The kind and the members, once their keys are found to be those of that kind."""
    if (version := line.members().get("version")) and version.integer() != VERSION:
        raise version.error(f"written by a newer tropcheck: this one reads version {VERSION}")
    members = {key: field for key, field in line.members(_KNOWN).items() if field.value is not None}
    kind = line.select("id", "kind")[1].choice(KINDS)
    required, optional = KINDS[kind].required, KINDS[kind].optional
    present = set(members)
    if "model_file" in present and "model" in required:
        if "model" in present:
            raise line.error("give 'model' or 'model_file', not both", key="model_file")
        present ^= {"model_file", "model"}
    for key in members:
        if key in present and key not in (*_COMMON, *required, *optional, _ORIGINALS.get(kind)):
            raise line.error(f"a case of kind {kind!r} has no key {key!r}", key=key)
    for key in ("id", *required):
        if key not in present:
            raise line.error(f"a case of kind {kind!r} needs the key {key!r}")
    return kind, members


def case_from_json(obj: object, folder: Path | None = None) -> Case:
    """The case that a parsed line holds. `model_file` is relative to `folder`."""
    kind, members = _members(Field(obj))
    reader = RowReader(())
    values: dict[str, Any] = {
        key: codec.read(members[key], reader) for key, codec in _KEYS.items() if key in members
    }
    if "model" in KINDS[kind].required:
        from tropcheck.formats.case_models import read_model_keys

        values |= read_model_keys(members, folder)
    case = Case(members["id"].identifier(), kind, **values)
    if "script" in members:
        case = _with_script(case, members["script"])
    if flaw := flaw_of(case):
        raise members[flaw[0]].error(flaw[1])
    if "expect" in members:
        return replace(case, expect=read_expectation(members["expect"], case))
    return case


def _with_script(case: Case, script: Field) -> Case:
    from tropcheck.formats.smtlib_reader import script_case

    read = script.within(partial(script_case, case.id, case.kind), script.string())
    assert read.original is not None
    verbatim = script.string().encode(errors="replace")
    case = replace(case, original=read.original._replace(verbatim=verbatim))
    if case.original is None:
        raise script.error("this script does not say what the case's rows say; remove one of them")
    return case


def case_to_json(case: Case, *, expect: bool = True, original: bool = False) -> dict[str, Any]:
    """The case's line, with canonical rows and an inline model.

    With `original`, it keeps the script or the text of the model that the case was read from.
    """
    keys = (*KINDS[case.kind].required, *KINDS[case.kind].optional, "note")
    line: dict[str, Any] = {"id": case.id, "kind": case.kind}
    if "model" in keys:
        from tropcheck.formats.case_models import model_keys_to_json, original_keys_to_json

        line |= (original_keys_to_json if original and case.original else model_keys_to_json)(case)
    for key, codec in _KEYS.items():
        if key in keys and (value := getattr(case, key)) is not None:
            line[key] = codec.write(value)
    if original and case.original and case.original.format == "smtlib":
        _, text, _, verbatim, _ = case.original
        line["script"] = decode(verbatim, verbatim=True) if verbatim else text
    if expect and case.expect is not None:
        line["expect"] = answer_to_json(case.expect)
        del line["expect"]["id"], line["expect"]["status"]
    return line


class CaseLine(NamedTuple):
    """A case, or the error that stands in its place."""

    file: str
    line: int
    id: str | int | None
    case: Case | None
    error: InputError | None


def case_line(record: Record, folder: Path | None) -> CaseLine:
    try:
        case, error = None if record.error else case_from_json(record.value, folder), record.error
    except InputError as refusal:
        case, error = None, record.place(refusal)
    if case is not None and (flaw := hemispace_flaw(case.decomposition)):
        warn(flaw, record.file, record.line)
    return CaseLine(record.file, record.line, record.id, case, error)


def read_cases(path: str | Path) -> Iterator[CaseLine]:
    """Streams the cases of a file, or of standard input for "-". A bad one stops no other.

    A file that cannot be read at all raises `InputError`.
    """
    if (other := format_of(path)) not in (None, "jsonl"):
        raise wrong_command(str(other), str(path))
    folder = Path(path).parent
    for record in read_records(path):
        yield case_line(record, folder)
