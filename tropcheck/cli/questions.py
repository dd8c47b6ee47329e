"""What the one-question commands share: their arguments, and asking the engine."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from typing import Annotated, Any

import typer

from tropcheck.cli.exits import UNDECIDED
from tropcheck.cli.option_groups import OptionGroup
from tropcheck.cli.outputs import is_same_file, write_out
from tropcheck.documents import READERS, Reading, only_case, read_document, rows_of
from tropcheck.formats.answers import answer_to_json
from tropcheck.formats.file_types import case_id, format_named, format_of, wrong_command
from tropcheck.formats.names import listed_names, undeclared
from tropcheck.formats.row_grammar import all_finite
from tropcheck.formats.rows import readable_rows
from tropcheck.formats.text import display_name, read_text, warn
from tropcheck.formats.tplib import TplibFormat
from tropcheck.formats.trop import TropFile
from tropcheck.native import NativeSolver
from tropcheck.problems.answers import Answer, mirrored
from tropcheck.problems.budget import Budget
from tropcheck.problems.cases import Case, answer_variables
from tropcheck.problems.errors import InputError, LimitReached
from tropcheck.problems.integers import rounded
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.rows import Semiring, System

DEFAULT_SECONDS = 60.0


class RemovalLevel(StrEnum):
    none = "none"
    weak = "weak"
    full = "full"


class SemiringName(StrEnum):
    max = "max"
    min = "min"


File = Annotated[
    str, typer.Argument(metavar="FILE", help="Rows in any format, or - for standard input.")
]
Files = Annotated[list[str], typer.Argument(metavar="FILE...", help="One or more files of rows.")]
Output = Annotated[
    str, typer.Option("--output", "--out", "-o", metavar="FILE", help="Or - to print.")
]
Source = Annotated[
    str | None, typer.Option("--from", metavar="FORMAT", help="By default, by extension.")
]
CaseId = Annotated[str | None, typer.Option("--id", metavar="ID", help="The case to take.")]
MinPlus = Annotated[
    bool, typer.Option("--min-plus", help="TPLib matrices are min-plus, not max-plus.")
]
Cone = Annotated[
    bool, typer.Option("--cone", help="TPLib matrices have no last column for the constant.")
]
RowSemiring = Annotated[
    SemiringName | None,
    typer.Option(metavar="max|min", help="min: sides are minima, as the line `semiring min` says."),
]
Finite = Annotated[bool, typer.Option("--finite", help="Every variable is a real number.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the answer line, with its evidence.")]
Evidence = Annotated[
    bool, typer.Option("--evidence", help="Print the answer line, with the set's certificate.")
]
Seconds = Annotated[
    float,
    typer.Option("--time", "--timeout", min=0, metavar="SECONDS", help="Then answer unknown."),
]
Removal = Annotated[
    RemovalLevel,
    typer.Option(
        metavar="none|weak|full",
        help="weak: the polynomial criterion. full: no row follows from the others.",
    ),
]


_ROW_FORMATS = [name for name in READERS if name != "tck"]


def named_variables(lists: Iterable[str], variables: Sequence[str], file: str) -> tuple[str, ...]:
    """The names in comma-separated lists, each of which must be a variable."""
    names = dict.fromkeys(name for text in lists for _, name in listed_names(text))
    for name in names:
        if name not in variables:
            raise undeclared(name, variables).at(display_name(file))
    return tuple(names)


class Inputs(OptionGroup):
    """Reads files of rows, within the command's time.

    `semiring` is theirs once one is read, and `written` is the last `.trop` file.
    """

    def __init__(
        self,
        source: Source = None,
        name: CaseId = None,
        min_plus: MinPlus = False,
        cone: Cone = False,
        seconds: Seconds = DEFAULT_SECONDS,
        semiring: RowSemiring = None,
        finite: Finite = False,
    ) -> None:
        self._asked: Semiring | None = semiring.value if semiring else None
        self._last: str | None = None
        self.semiring: Semiring = "max"
        self.finite = finite
        self.written: TropFile | None = None
        self._source, self._id = source and format_named(source, _ROW_FORMATS), name
        self.matrices, self.budget = TplibFormat(min_plus, cone), Budget(seconds)
        self.integers: frozenset[str] = frozenset()
        self.row_files: list[str] = []
        self.case_id: str | None = name

    def read(self, kind: str, file: str) -> Case:
        """The file's set in a case of that kind. A case line keeps the other keys that fit."""
        return self._made_finite(self._read(kind, file))

    def read_goal(self, file: str) -> System:
        """Its rows are in the semiring of the set that they are about."""
        self._asked = self.semiring
        return self._read("implies", file, format_of(file)).system

    def finite_rows(self, variables: Sequence[str]) -> System:
        """What --finite adds after the rows of a set."""
        return all_finite(variables) if self.finite else ()

    def _made_finite(self, case: Case) -> Case:
        rows = self.finite_rows(case.vars)
        others = tuple(other + rows for other in case.others)
        return replace(case, system=case.system + rows, others=others)

    def _read(self, kind: str, file: str, source: str | None = None) -> Case:
        source = source or self._source or format_of(file) or "trop"
        if source not in _ROW_FORMATS:
            raise wrong_command(source, display_name(file))
        self.case_id = self.case_id or case_id(file)
        reading = Reading(display_name(file), self.budget, self._id, self.matrices)
        reading.use(self._asked)
        text = read_text(file, verbatim=True)  # JSON strings keep their marks.
        case = only_case(read_document(text, source, reading, _ROW_FORMATS), reading)
        reading.check_meaning(kind)
        if self._last and (reading.semiring or "max") != self.semiring:
            cause = f"{self._last} is {self.semiring}-plus, and this file is not"
            raise InputError(f"{cause}: give both the same `semiring` line", reading.file)
        self._last, self.written = reading.file, reading.written
        self.semiring = reading.semiring or "max"
        if not case.vars and not case.system and source != "jsonl" and text.strip():
            warn("the file has no rows", display_name(file))
        self.row_files += [file] if source == "trop" else []
        self.integers |= reading.integers
        given = {"others": (case.other,) if "other" in KINDS[case.kind].required else case.others}
        keys: dict[str, Any] = {
            key: given.get(key, getattr(case, key)) for key in KINDS[kind].required
        }
        keys["system"] = rows_of(case, reading)
        return Case(case.id, kind, **keys)

    def read_union(self, kind: str, files: Sequence[str]) -> Case:
        """The sets of all the files, over all their variables."""
        cases = [self._read(kind, file) for file in files]
        first, *others = (rows for case in cases for rows in (case.system, *case.others))
        variables = dict.fromkeys(name for case in cases for name in case.vars)
        union = Case(cases[0].id, kind, tuple(variables), first, others=tuple(others))
        return self._made_finite(union)


class Asker(OptionGroup):
    """Asks the engine, and writes its answer."""

    def __init__(self, output: Output = "-", as_json: AsJson = False) -> None:
        self.output, self._as_json = output, as_json or format_of(output) == "jsonl"

    def at_limit(self, limit: LimitReached, arguments: Mapping[str, Any]) -> None:
        """A script gets its answer line even if the time ran out while the files were read."""
        if self._as_json or arguments.get("evidence"):
            inputs = next(each for each in arguments.values() if isinstance(each, Inputs))
            self._write_line(Answer(inputs.case_id, "unknown", str(limit)))

    def _write_line(self, answer: Answer) -> None:
        write_out(self.output, f"{json.dumps(answer_to_json(answer))}\n")
        if answer.status != "ok":
            raise typer.Exit(UNDECIDED)

    def __call__(
        self,
        inputs: Inputs,
        case: Case,
        render: Callable[[Answer], Iterable[str] | bytes] = lambda answer: (),
        evidence: bool = False,
        solve: Callable[[], Answer] | None = None,
    ) -> None:
        """`render` gives lines or bytes, for an answer that is no system, in the user's signs.

        `solve` answers a question that no kind of case asks.
        """
        engine, budget = NativeSolver(), inputs.budget
        try:
            answer = solve() if solve else engine.solve(case, budget.seconds_left())
            if evidence and answer.status == "ok":
                answer = engine.certify(case, answer, budget.seconds_left())
            if answer.status == "unknown":
                budget.spend(1)  # So that the reason has the limit that the user gave.
        except LimitReached as limit:
            answer = Answer(case.id, "unknown", str(limit))
        if answer.status == "error":
            raise InputError(answer.reason or "")
        if inputs.integers and answer.witness:
            answer = replace(answer, witness=rounded(answer.witness, inputs.integers, case.goal))
        if inputs.semiring == "min":
            answer = mirrored(answer)
        if self._as_json or evidence:
            self._write_line(replace(answer, id=case.id))
        elif answer.status != "ok":
            raise LimitReached(answer.reason)
        elif answer.system is not None:
            text = self._set_text(inputs, answer_variables(case), answer.system)
            in_place = any(is_same_file(self.output, file) for file in inputs.row_files)
            as_rows = format_of(self.output) in (None, "trop")
            write_out(self.output, text, rewrites_rows=in_place and as_rows)
        elif isinstance(shown := render(answer), bytes):
            write_out(self.output, shown)
        else:
            write_out(self.output, "".join(f"{line}\n" for line in shown))

    def _set_text(self, inputs: Inputs, variables: tuple[str, ...], system: System) -> str:
        """As the output's extension says, so that it can be another command's input."""
        whole = [name for name in variables if name in inputs.integers]
        target = format_of(self.output) or "trop"
        if target == "trop":
            remark = [f"# The answer is the points of these rows with whole {', '.join(whole)}."]
            lines = (
                *(remark if whole else ()),
                *(["semiring min"] if inputs.semiring == "min" else ()),
                " ".join(("vars", *variables)),
                *readable_rows(system, inputs.semiring),
            )
            return "".join(f"{line}\n" for line in lines)
        from tropcheck.conversion import WRITERS, Job

        if target not in WRITERS or whole:
            raise InputError(
                f"{'an integer' if whole else 'a'} set cannot be written as {target}", self.output
            )
        job = Job(self.output, inputs.budget, matrices=inputs.matrices)
        job.use(inputs.semiring)
        return WRITERS[target]([job.case_of(variables, system)], job)
