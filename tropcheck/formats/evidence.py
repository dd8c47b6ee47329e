"""Certificates, runs and invariants as JSON. Each carries the version of its layout."""

import sys
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, count
from typing import Any

from tropcheck.formats.json_fields import Field, point_to_json, system_to_json
from tropcheck.formats.numbers import format_number
from tropcheck.formats.rows import RowReader, collector_paused
from tropcheck.problems.evidence import (
    Derivation,
    Elimination,
    MinChoice,
    Proof,
    Reasons,
    Run,
    SetCertificate,
    Step,
    SymbolicState,
)

VERSION = 1
SET_VERSION = 2
"""The version of a set's certificate. A verdict's keeps version 1, which older releases read."""
CHAIN_VERSION = 3
"""The version of a set's certificate that has a chain. Any other keeps version 2."""
TABLES_VERSION = 2
"""The version of an invariant whose states cite tables. A short one keeps version 1."""
_MOST_PLAIN_STATES = 1000


def _version(field: Field, *known: int) -> int:
    (version,) = field.select("version")
    if version.integer() not in known:
        raise version.error(f"this release reads only version {' or '.join(map(str, known))}")
    return version.integer()


def _contents(field: Field, *keys: str) -> list[Field]:
    _version(field, VERSION)
    return field.select(*keys)


def certificate_to_json(certificate: Sequence[Proof] | SetCertificate) -> dict[str, Any]:
    """The value of an answer's key `certificate`."""
    if not isinstance(certificate, SetCertificate):
        return {"version": VERSION, "proofs": list(map(_proof_to_json, certificate))}
    has_chain = any(operand.chain for operand in certificate.operands)
    return {
        "version": CHAIN_VERSION if has_chain else SET_VERSION,
        "operands": list(map(_derivation_to_json, certificate.operands)),
        "unions": list(map(_reasons_to_json, certificate.unions)),
        "contains": _reasons_to_json(certificate.contains),
        "within": _reasons_to_json(certificate.within),
        "points": list(map(point_to_json, certificate.points)),
    }


def _proof_to_json(proof: Proof) -> list[object]:
    return [
        [[variable, int(row), format_number(potential)] for variable, row, potential in stage]
        for stage in proof
    ]


def _reasons_to_json(reasons: Reasons) -> list[object]:
    return [_proof_to_json(reason) if isinstance(reason, tuple) else reason for reason in reasons]


def _derivation_to_json(derivation: Derivation) -> dict[str, object]:
    if derivation.empty is not None:
        return {"empty": _proof_to_json(derivation.empty)}
    steps = [
        {"source": source, "variable": variable, "reasons": _reasons_to_json(reasons)}
        for source, variable, reasons in derivation.steps
    ]
    links = {"chain": list(derivation.chain), "rivals": list(derivation.rivals)}
    first = links if derivation.chain else {}
    return {**first, "start": _reasons_to_json(derivation.start), "steps": steps}


def read_certificate(field: Field) -> tuple[Proof, ...] | SetCertificate:
    """A verdict's proofs, or a set's certificate."""
    if (
        "proofs" in field.members()
        or _version(field, VERSION, SET_VERSION, CHAIN_VERSION) == VERSION
    ):
        (proofs,) = _contents(field, "proofs")
        return tuple(map(_proof, proofs.items()))
    operands, unions, contains, within, points = field.select(
        "operands", "unions", "contains", "within", "points"
    )
    return SetCertificate(
        tuple(map(_derivation, operands.items())),
        tuple(map(_reasons, unions.items())),
        _reasons(contains),
        _reasons(within),
        tuple(point.point(RowReader()) for point in points.items()),
    )


def _variable(field: Field) -> str | None:
    return None if field.value is None else field.string()


def _move(field: Field) -> MinChoice:
    variable, row, potential = field.items(3)
    return MinChoice(_variable(variable), row.integer(), potential.number())


def _proof(field: Field) -> Proof:
    return tuple(tuple(map(_move, stage.items())) for stage in field.items())


def _reason(field: Field) -> int | Proof | None:
    if field.value is None:
        return None
    return _proof(field) if type(field.value) in (list, tuple) else field.integer()


def _reasons(field: Field) -> Reasons:
    return tuple(map(_reason, field.items()))


def _elimination(field: Field) -> Elimination:
    source, variable, reasons = field.select("source", "variable", "reasons")
    return Elimination(source.integer(), _variable(variable), _reasons(reasons))


def _derivation(field: Field) -> Derivation:
    if "empty" in (members := field.members()):
        return Derivation(empty=_proof(members["empty"]))
    start, steps = field.select("start", "steps")
    plain = Derivation(None, _reasons(start), tuple(map(_elimination, steps.items())))
    if "chain" not in members:
        return plain
    variables, rivals = field.select("chain", "rivals")
    numbers = (None if rival.value is None else rival.integer() for rival in rivals.items())
    return plain._replace(chain=tuple(map(_variable, variables.items())), rivals=tuple(numbers))


def run_to_json(run: Run) -> dict[str, Any]:
    steps = [
        {
            "delay": format_number(step.delay),
            "edges": [[process, int(index)] for process, index in step.edges],
        }
        for step in run.steps
    ]
    return {"version": VERSION, "start": list(run.start), "steps": steps}


def _step(field: Field) -> Step:
    delay, edges = field.select("delay", "edges")
    pairs = (edge.items(2) for edge in edges.items())
    return Step(delay.number(), tuple((name.string(), index.integer()) for name, index in pairs))


def read_run(field: Field) -> Run:
    start, steps = _contents(field, "start", "steps")
    return Run(start.words(), tuple(map(_step, steps.items())))


def invariant_to_json(invariant: Sequence[SymbolicState]) -> dict[str, Any]:
    if len(invariant) > _MOST_PLAIN_STATES:
        return invariant_to_tables(invariant)
    states = [
        {
            "locations": list(state.locations),
            "integers": list(map(int, state.integers)),
            "system": system_to_json(state.system),
        }
        for state in invariant
    ]
    return {"version": VERSION, "states": states}


def invariant_to_tables(invariant: Sequence[SymbolicState]) -> dict[str, Any]:
    """Each distinct row, system, list of locations and list of integers is written once."""
    with collector_paused(len(invariant)):
        states = list(invariant)
        locations, integers, systems, rows = (_numbering() for _ in range(4))
        cited = {
            "locations": [locations[state.locations] for state in states],
            "integers": [integers[state.integers] for state in states],
            "systems": [systems[state.system] for state in states],
        }
        cited_rows = [[rows[row] for row in system] for system in systems]
        return {
            "version": TABLES_VERSION,
            "locations": list(map(list, locations)),
            "integers": [list(map(int, cells)) for cells in integers],
            "rows": system_to_json(tuple(rows)),
            "systems": cited_rows,
            "states": cited,
        }


def _numbering() -> dict[Any, int]:
    return defaultdict(count().__next__)


def _read_tables(field: Field) -> tuple[SymbolicState, ...]:
    locations, integers, rows, systems, states = field.select(
        "locations", "integers", "rows", "systems", "states"
    )
    reader = RowReader()
    parsed = [row.within(reader.read, row.string()) for row in rows.items()]
    tables: dict[str, Sequence[Any]] = {
        "locations": [names.words() for names in locations.items()],
        "integers": [cells.integers() for cells in integers.items()],
        "systems": [tuple(chain.from_iterable(each.cited(parsed))) for each in systems.items()],
    }
    columns = list(map(Field.cited, states.select(*tables), tables.values()))
    if len(set(map(len, columns))) > 1:
        raise states.error("the three lists must be equally long")
    return tuple(map(SymbolicState, *columns))


def read_invariant(field: Field) -> tuple[SymbolicState, ...]:
    if _version(field, VERSION, TABLES_VERSION) == TABLES_VERSION:
        with collector_paused(sys.maxsize):
            return _read_tables(field)
    reader = RowReader()

    def read_state(state: Field) -> SymbolicState:
        locations, integers, system = state.select("locations", "integers", "system")
        return SymbolicState(locations.words(), integers.integers(), system.system(reader))

    (states,) = _contents(field, "states")
    return tuple(map(read_state, states.items()))
