"""Every fault of a network that shows without running it.

A `Defect` names the parts to blame. The reader knows where it read them; for a network built in
Python, the message names the location or the edge instead.
"""

import re
from collections.abc import Iterable
from typing import get_args

from tropcheck.formats.tchecker.constants import OPERATIONS, constant_value
from tropcheck.formats.tchecker.declarations import FORMS
from tropcheck.formats.tchecker.grammar import KEYWORDS
from tropcheck.formats.tchecker.source import MAX_CELLS, MAX_CLOCKS, MAX_DEPTH, MAX_DIGITS, quoted
from tropcheck.problems.automata import (
    Assign,
    Binary,
    Clock,
    ClockConstraint,
    Conditional,
    Edge,
    Expression,
    Guard,
    If,
    Integer,
    Local,
    Location,
    Network,
    Process,
    Relation,
    Reset,
    Statement,
    Unary,
    Variable,
    While,
)
from tropcheck.problems.errors import InputError

_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.]*")
_LOCAL_NAME = re.compile(r"[A-Za-z_$][A-Za-z0-9_.]*")
_LABEL = re.compile(r"(?! )[^:{}#,]+(?<! )")
_TOO_LARGE = 10**MAX_DIGITS
_RELATIONS = get_args(Relation)


class Defect(Exception):
    """A fault in a `field` of a part of a network, inside `owner` if that is known."""

    def __init__(self, cause: str, part: object, field: str = "") -> None:
        super().__init__(cause)
        self.cause, self.part, self.field = cause, part, field
        self.owner: tuple[Process, Location | Edge] | None = None


def validate(network: Network) -> None:
    """Raises `InputError` at the first static fault."""
    try:
        check_network(network)
    except Defect as defect:
        if defect.owner is None:
            raise InputError(defect.cause, network.file) from None
        process, part = defect.owner
        what = (
            f"edge {part.source} -> {part.target}"
            if isinstance(part, Edge)
            else f"location {part.name}"
        )
        cause = f"{defect.cause} (in {what} of process {process.name})"
        raise InputError(cause, network.file, part.line) from None


def check_labels(network: Network, labels: Iterable[str]) -> None:
    """Raises `InputError` unless some location carries each of the labels."""
    known = {
        label
        for process in network.processes
        for location in process.locations
        for label in location.labels
    }
    for label in labels:
        if label not in known:
            listed = ", ".join(map(quoted, sorted(known)[:12])) + (", ..." * (len(known) > 12))
            offer = f"the model has {listed}" if known else "the model has no labels"
            raise InputError(f"no location has the label {quoted(label)}; {offer}", network.file)


def check_network(network: Network) -> None:
    check_name(network.name, "system", network)
    events: set[str] = set()
    for event in network.events:
        declare(event, "event", events, network)
    scope = _Scope(network)
    processes: set[str] = set()
    for process in network.processes:
        declare(process.name, "process", processes, process)
        _check_process(process, events, scope)
    if not processes:
        raise Defect("the model declares no process", network)
    for sync in network.syncs:
        if not sync:
            raise Defect("a synchronisation has no participant", network)
        taking_part: set[str] = set()
        for part in sync:
            if part.process not in processes:
                raise Defect(f"the process {quoted(part.process)} is not declared", part)
            if part.event not in events:
                raise Defect(f"the event {quoted(part.event)} is not declared", part, "event")
            if part.process in taking_part:
                cause = f"the process {quoted(part.process)} takes part twice in a synchronisation"
                raise Defect(cause, part)
            taking_part.add(part.process)


def check_name(name: str, kind: str, part: object) -> None:
    if not (isinstance(name, str) and _NAME.fullmatch(name)):
        cause = "names have letters, digits, '_' and '.', and start with a letter or '_'"
        raise Defect(f"{quoted(name)} cannot name a {kind}: {cause}", part)
    if name in FORMS:
        raise Defect(f"{quoted(name)} cannot name a {kind}: it is a reserved word", part)


def declare(name: str, kind: str, taken: set[str], part: object) -> None:
    check_name(name, kind, part)
    if name in taken:
        raise Defect(f"the {kind} {quoted(name)} is declared twice", part)
    taken.add(name)


def _check_process(process: Process, events: set[str], scope: "_Scope") -> None:
    locations: set[str] = set()
    part: Location | Edge
    try:
        for part in process.locations:
            declare(part.name, "location", locations, part)
            for label in part.labels:
                if not (isinstance(label, str) and _LABEL.fullmatch(label) and label.isprintable()):
                    raise Defect(f"{quoted(label)} cannot be a label", part, "labels")
            scope.check_guard(part.invariant)
        for part in process.edges:
            for field, name in (("source", part.source), ("target", part.target)):
                if name not in locations:
                    cause = f"the process {quoted(process.name)} has no location {quoted(name)}"
                    raise Defect(cause, part, field)
            if part.event not in events:
                raise Defect(f"the event {quoted(part.event)} is not declared", part, "event")
            scope.check_guard(part.guard)
            scope.check_program(part.statements)
    except Defect as defect:
        defect.owner = process, part
        raise
    if not any(location.initial for location in process.locations):
        raise Defect(f"the process {quoted(process.name)} has no initial location", process)


def _check_number(value: object, part: object, field: str = "") -> None:
    if not isinstance(value, int) or isinstance(value, bool):
        raise Defect(f"expected an integer, found {quoted(value)}", part, field)
    if abs(value) >= _TOO_LARGE:
        raise Defect(f"a number has more than {MAX_DIGITS:,} digits", part, field)


def _sizes(variables: Iterable[Clock | Integer], taken: set[str], limit: int) -> dict[str, int]:
    sizes, cells = {}, 0
    for variable in variables:
        declare(variable.name, "variable", taken, variable)
        cells = _with_cells(cells, variable.size, limit, variable)
        sizes[variable.name] = variable.size
    return sizes


def _with_cells(cells: int, size: int, limit: int, part: Clock | Integer | Local) -> int:
    _check_number(size, part, "size")
    if size < 1:
        raise Defect(f"the size of {quoted(part.name)} must be at least 1", part, "size")
    if cells + size > limit:
        what = f"{type(part).__name__.lower()}s"
        raise Defect(f"there are more than {limit:,} {what}, counting array cells", part, "size")
    return cells + size


class _Scope:
    """The variables in sight, with their sizes."""

    def __init__(self, network: Network) -> None:
        self._globals: set[str] = set()
        self._clocks = _sizes(network.clocks, self._globals, MAX_CLOCKS)
        self._integers = _sizes(network.integers, self._globals, MAX_CELLS)
        # In order of declaration. The size is None once the declaring `if` branch has ended.
        self._locals: dict[str, int | None] = {}
        self._local_cells = 0
        for integer in network.integers:
            for field in ("minimum", "maximum", "initial"):
                _check_number(getattr(integer, field), integer, field)
            name, low, high = quoted(integer.name), integer.minimum, integer.maximum
            if low > high:
                raise Defect(f"the range {low}..{high} of {name} is empty", integer, "minimum")
            if not low <= integer.initial <= high:
                cause = f"the initial value of {name} is outside its range {low}..{high}"
                raise Defect(cause, integer, "initial")

    def check_guard(self, guard: Guard) -> None:
        for atom in guard:
            if not isinstance(atom, ClockConstraint):
                self._term(atom, 1)
                continue
            if atom.relation not in _RELATIONS:
                raise Defect(f"clocks cannot be compared by {quoted(atom.relation)}", atom)
            self._cell(atom.clock, 2, clock=True)
            if atom.minus is not None:
                self._cell(atom.minus, 3, clock=True)
            self._term(atom.bound, 2)

    def check_program(self, statements: tuple[Statement, ...]) -> None:
        self._block(statements, 1)
        self._locals.clear()
        self._local_cells = 0

    def _block(self, statements: tuple[Statement, ...], depth: int) -> list[str]:
        """Checks the statements, and gives the locals that they declare outside inner blocks."""
        declared = []
        for statement in statements:
            match statement:
                case Assign(target, value) | Reset(target, value):
                    self._cell(target, depth + 1, clock=isinstance(statement, Reset))
                    self._term(value, depth + 1)
                case If(test, then, otherwise):
                    self._term(test, depth + 1)
                    for branch in (then, otherwise):
                        self._locals.update(dict.fromkeys(self._block(branch, depth + 1)))
                case While(test, body):
                    self._term(test, depth + 1)
                    outer = len(self._locals)
                    self._block(body, depth + 1)
                    while len(self._locals) > outer:
                        self._locals.popitem()
                case Local(name, value):
                    self._term(value, depth + 1)
                    self._declare_local(statement)
                    declared.append(name)
                case _:
                    raise Defect(f"expected a statement, found {quoted(statement)}", statement)
        return declared

    def _declare_local(self, local: Local) -> None:
        name, size = local.name, 1 if local.size is None else local.size
        if not (isinstance(name, str) and _LOCAL_NAME.fullmatch(name)) or name in KEYWORDS:
            raise Defect(f"{quoted(name)} cannot name a local", local)
        if name in self._globals or name in self._locals:
            raise Defect(f"the variable {quoted(name)} is declared twice", local)
        self._local_cells = _with_cells(self._local_cells, size, MAX_CELLS, local)
        self._locals[name] = size

    def _term(self, term: Expression, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise Defect(f"an expression or statement is nested more than {MAX_DEPTH} deep", term)
        match term:
            case Variable():
                self._cell(term, depth, clock=False)
            case Unary("-" | "!", operand):
                self._term(operand, depth + 1)
            case Binary(sign, left, right) if sign in OPERATIONS:
                self._term(left, depth + 1)
                self._term(right, depth + 1)
            case Conditional(test, then, otherwise):
                for part in (test, then, otherwise):
                    self._term(part, depth + 1)
            case _:
                _check_number(term, None)

    def _cell(self, variable: Variable, depth: int, *, clock: bool) -> None:
        if not isinstance(variable, Variable):
            raise Defect(f"expected a Variable, found {quoted(variable)}", variable)
        name = variable.name
        size = self._clocks.get(name) if clock else self._integers.get(name, self._locals.get(name))
        if size is None or name in KEYWORDS:
            raise Defect(self._why_not(name, clock), variable)
        if variable.index is None:
            if size > 1:
                raise Defect(f"the array {quoted(name)} needs an index", variable)
            return
        self._term(variable.index, depth + 1)
        index = constant_value(variable.index)
        if index is not None and not 0 <= index < size:
            shown = f" {index}" if abs(index) < _TOO_LARGE else ""
            cause = f"the index{shown} is out of bounds: {quoted(name)} has cells 0..{size - 1}"
            raise Defect(cause, variable)

    def _why_not(self, name: str, clock: bool) -> str:
        if name in KEYWORDS:
            return f"{quoted(name)} cannot be used as a variable: it is a reserved word"
        if name in self._clocks:
            return f"the clock {quoted(name)} stands where an integer belongs"
        if name not in self._integers and name not in self._locals:
            return f"the variable {quoted(name)} is not declared"
        if clock:
            return f"the integer {quoted(name)} stands where a clock belongs"
        return f"the local {quoted(name)} is used outside the branch that declares it"
