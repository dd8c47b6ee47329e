"""Reads any format into a *document*, a list of cases or a game, and takes rows from one.

This sits above `formats` because generators and games need the engine to become rows. Each reader
is imported when it is needed, so that a small question starts quickly.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from tropcheck.formats import games
from tropcheck.formats.file_types import case_id, explained
from tropcheck.formats.text import normalise, quote
from tropcheck.formats.tplib import TplibFormat
from tropcheck.formats.trop import TropFile, read_trop
from tropcheck.native import NativeSolver
from tropcheck.problems.answers import Answer
from tropcheck.problems.budget import Budget
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError, LimitReached
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.rows import Row, Semiring, System, Term

Document = list[Case] | games.WeightedGame

INTEGER_KINDS = ("empty", "support", "implies", "bounds", "project", "reduce", "zones")
"""Those whose answer for tightened rows holds over the integers: see `problems.integers`."""


@dataclass
class Reading:
    """How to read one file. Reading a script leaves its `integers` here.

    Reading rows leaves the file as `written`, and its `semiring`, which `use` may ask for first.
    If that is min, the case is the file's mirror image: every variable is negated.
    """

    file: str | None
    budget: Budget
    id: str | None = None
    matrices: TplibFormat = field(default_factory=TplibFormat)
    labels: Sequence[str] = ()
    integers: frozenset[str] = frozenset()
    semiring: Semiring | None = None
    written: TropFile | None = None

    def use(self, semiring: Semiring | None) -> None:
        """TPLib's matrices follow a min-plus file, so that they have its signs."""
        self.semiring = semiring
        if semiring == "min":
            self.matrices = replace(self.matrices, min_plus=True)

    @property
    def name(self) -> str:
        return self.id or (case_id(self.file) if self.file else "converted")

    def case_of(self, variables: Sequence[str], system: System, kind: str = "empty") -> Case:
        note = "The variables of the min-plus rows are negated." if self.semiring == "min" else None
        return Case(self.name, kind, tuple(variables), system, note=note)

    def solve(self, case: Case) -> Answer:
        answer = NativeSolver().solve(case, self.budget.seconds_left())
        if answer.status == "unknown":
            self.budget.spend(1)  # So that the message has the limit that the user gave.
            raise LimitReached(answer.reason)
        if answer.status != "ok":
            raise InputError(answer.reason or answer.status)
        return answer

    def check_meaning(self, kind: str) -> None:
        if self.integers and kind not in INTEGER_KINDS:
            cause = f"{min(self.integers)} is an Int, and this question has no integer meaning"
            raise InputError(f"{cause}: it is about sets of real points", self.file)


def _read_rows(text: str, reading: Reading) -> Document:
    written = reading.written = read_trop(text, reading.file, reading.semiring)
    reading.use(written.semiring)
    return [reading.case_of(written.variables, written.system)]


def _read_cases(text: str, reading: Reading) -> Document:
    from tropcheck.formats.cases import case_line
    from tropcheck.formats.json_records import split_records

    folder = Path(reading.file).parent if reading.file else None
    cases = []
    for record in split_records(text, reading.file):
        if reading.id is None or str(record.id) == reading.id:
            line = case_line(record, folder)
            if line.case is None:
                raise line.error or InputError("not a case")
            cases.append(line.case)
    if not cases:
        raise InputError(
            "there is no case" + (f" with the id {quote(reading.id)}" if reading.id else "")
        )
    return cases


def _read_model(text: str, reading: Reading) -> Document:
    from tropcheck.formats.networks import check_labels
    from tropcheck.formats.tchecker import parse_model

    network = parse_model(normalise(text), reading.file)
    if reading.labels:
        check_labels(network, reading.labels)
    return [Case(reading.name, "reach", model=network, labels=tuple(reading.labels))]


def _read_script(text: str, reading: Reading) -> Document:
    from tropcheck.formats.smtlib_reader import parse_smtlib

    script = parse_smtlib(text, reading.file)
    reading.integers = script.integers
    expect = None if script.empty is None else Answer(reading.name, empty=script.empty)
    return [replace(script.case(reading.name, "empty", text), expect=expect)]


def _read_generators(text: str, reading: Reading) -> Document:
    variables, points, rays = reading.matrices.parse_generators(text, reading.file)
    return [Case(reading.name, "from_generators", variables, points=points, rays=rays)]


def _read_parity_game(text: str, reading: Reading) -> Document:
    from tropcheck.games.game import MeanPayoffGame

    if games.has_edge_weights(text):
        return games.parse_energy_game(text, reading.file, reading.budget)
    names, even, priorities, successors = games.parse_parity_game(
        text, reading.file, reading.budget
    )
    with reading.budget.remainder() as seconds:
        game = MeanPayoffGame.from_parity(even, priorities, successors, seconds=seconds)
    return games.WeightedGame(names, game.maximiser, game.edges)


READERS: dict[str, Callable[[str, Reading], Document]] = {
    "trop": _read_rows,
    "jsonl": _read_cases,
    "tck": _read_model,
    "smt2": _read_script,
    "tplib": lambda text, how: [how.case_of(*how.matrices.parse_inequalities(text, how.file))],
    "tplib-generators": _read_generators,
    "mpg": lambda text, how: games.parse_game(text, how.file, how.budget),
    "pgsolver": _read_parity_game,
    "energy": lambda text, how: games.parse_energy_game(text, how.file, how.budget),
}


def read_document(text: str, source: str, reading: Reading, choices: Sequence[str]) -> Document:
    """`choices` are the formats that the command takes, for the advice in an error."""
    if reading.semiring == "min" and not source.startswith(("trop", "tplib")):
        cause = f"{source} has no min-plus form: only .trop and TPLib files do"
        raise InputError(cause, reading.file)
    try:
        with reading.budget.reading():
            return READERS[source](text, reading)
    except InputError as error:
        raise explained(error.at(reading.file), text, source, choices) from None


def as_cases(document: Document, reading: Reading) -> list[Case]:
    if isinstance(document, games.WeightedGame):
        from tropcheck.games.game import MeanPayoffGame

        game = MeanPayoffGame(document.maximiser, document.edges)
        with reading.budget.remainder() as seconds:
            numbered, system = game.to_system(seconds=seconds)
        names: dict[str | None, str] = dict(zip(numbered, document.names, strict=True))
        rows = (
            Row(*(tuple(Term(names[t.variable], t.offset) for t in side) for side in row))
            for row in reading.budget.paced(system)
        )
        return [reading.case_of(document.names, tuple(rows), "support")]
    return document


def only_case(document: Document, reading: Reading) -> Case:
    case, *more = as_cases(document, reading)
    if more:
        cause = f"there are {len(more) + 1} cases, and room for one: choose with --id"
        raise InputError(f"{cause}, or answer them all with `tropcheck solve`", reading.file)
    return case


def rows_of(case: Case, reading: Reading, part: str = "system") -> System:
    """The rows under the key `part`, or those of the set that a case without rows describes."""
    kind = KINDS[case.kind]
    if case.model is not None:
        cause = "a timed automaton is not a system of rows; it is for `tropcheck reach`"
        raise InputError(cause, reading.file)
    if part in kind.required:
        rows: System = getattr(case, part)
        return rows
    if part != "system" or "system" not in kind.answer:
        cause = f"a case of kind {case.kind!r} has no {part!r}; `tropcheck solve` answers it"
        raise InputError(cause, reading.file)
    return reading.solve(case).system or ()
