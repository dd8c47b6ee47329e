"""Commands that ask one question about matrix files or a game."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from inspect import Parameter, Signature
from typing import Annotated, Any

import typer

from tropcheck.cli.option_groups import with_shared_options
from tropcheck.cli.questions import (
    DEFAULT_SECONDS,
    Asker,
    CaseId,
    Inputs,
    Seconds,
    SemiringName,
    Source,
)
from tropcheck.documents import Document, Reading, only_case, read_document
from tropcheck.formats.case_rules import flaw_of
from tropcheck.formats.file_types import case_id, format_named, format_of, wrong_command
from tropcheck.formats.games import WeightedGame
from tropcheck.formats.matrix_entries import format_entry
from tropcheck.formats.matrix_files import load_matrix
from tropcheck.formats.matrix_writer import matrix_file
from tropcheck.formats.text import decode, display_name, read_bytes
from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError
from tropcheck.problems.kinds.matrices import KINDS, OPERATIONS
from tropcheck.problems.matrices import Semiring, transposed

_MATRICES = ("matrix", "tplib", "tplib-generators", "jsonl")
_GAMES = ("mpg", "pgsolver", "energy", "jsonl")


_FORMS = "as NumPy, MATLAB, Julia or a spreadsheet writes it, or - for standard input"
_ARGUMENTS: dict[str, Any] = {
    "a": Annotated[str, typer.Argument(metavar="A", help=f"A matrix {_FORMS}.")],
    "b": Annotated[str, typer.Argument(metavar="B", help="A matrix, or a vector.")],
    "source": Annotated[int, typer.Argument(min=0, help="A node. They count from 0.")],
}
_Natural = Annotated[int, typer.Argument(min=0, help="An integer, 0 or more.")]


class _Files(Inputs):
    """Reads matrices and games."""

    def __init__(
        self,
        semiring: Annotated[
            SemiringName | None,
            typer.Option(
                metavar="max|min", help="max, the default, has the zero -inf; min has inf."
            ),
        ] = None,
        min_plus: Annotated[bool, typer.Option("--min-plus", hidden=True)] = False,
        form: Source = None,
        name: CaseId = None,
        seconds: Seconds = DEFAULT_SECONDS,
    ) -> None:
        super().__init__(name=name, seconds=seconds)
        self._source = form and format_named(form, (*_MATRICES[:-1], *_GAMES))
        self._semiring: Semiring | None = (
            "min" if min_plus or semiring == "min" else "max" if semiring else None
        )

    def case(self, kind: str, given: Mapping[str, Any]) -> Case:
        """The question, given the file of each matrix and the value of each integer."""
        operation, file, second = OPERATIONS[kind], given["a"], given.get("b")
        if file == second == "-":
            raise InputError("standard input can hold only one of the two matrices")
        numbers = {key: given[key] for key in (*operation.integers, *operation.nodes)}
        case = replace(self._matrix(file, "a"), kind=kind, **numbers)
        files = display_name(file)
        if second is not None:
            self._semiring, files = case.semiring, f"{files} and {display_name(second)}"
            b = self._matrix(second, "b").a
            wanted = len(
                case.a if operation.operands["a"][0] == operation.operands["b"][0] else case.a[0]
            )
            # A vector is printed on one line, and means a column.
            case = replace(case, b=transposed(b) if len(b) == 1 < wanted == len(b[0]) else b)
        if flaw := flaw_of(case):
            raise InputError(flaw[1], files)
        return case

    def game(self, file: str) -> tuple[Case, list[str]]:
        """The game in the file, and the names of its nodes."""
        source = self._format(file, _GAMES)
        document = self._document(read_bytes(file), file, source)
        if isinstance(document, WeightedGame):
            maximiser, edges = tuple(document.maximiser), tuple(document.edges)
            return Case(case_id(file), "game", maximiser=maximiser, edges=edges), [*document.names]
        case = self._line(document, file, "maximiser")
        return case, list(map(str, range(len(case.maximiser))))

    def _matrix(self, file: str, key: str) -> Case:
        """A case whose `a` is the file's matrix. That of a case line is under `key`."""
        source, data = self._format(file, _MATRICES), read_bytes(file)
        # A .json file may also hold a bare list of lines.
        if source != "jsonl" or b"{" not in data:
            semiring = self._semiring or "max"
            with self.budget.reading():
                matrix = load_matrix(data, semiring, display_name(file), self.budget)
            return Case(case_id(file), "", semiring=semiring, a=matrix)
        line = self._line(self._document(data, file, source), file, "a")
        if self._semiring not in (None, line.semiring):
            raise InputError(f"this case is in the semiring {line.semiring}", display_name(file))
        return Case(line.id, "", semiring=line.semiring, a=getattr(line, key) or line.a)

    def _format(self, file: str, choices: tuple[str, ...]) -> str:
        self.case_id = self.case_id or case_id(file)
        source = self._source or format_of(file) or choices[0]
        if source not in choices:
            raise wrong_command(source, display_name(file))
        return source

    def _document(self, data: bytes, file: str, source: str) -> Document:
        text = decode(data, display_name(file), verbatim=True)
        return read_document(text, source, self._reading(file), _GAMES)

    def _line(self, document: Document, file: str, key: str) -> Case:
        case = only_case(document, self._reading(file))
        if not getattr(case, key):
            cause = f"a case of kind {case.kind!r} has no {key!r}; `tropcheck solve` answers it"
            raise InputError(cause, display_name(file))
        return case

    def _reading(self, file: str) -> Reading:
        return Reading(display_name(file), self.budget, self._id)


def _shown(case: Case, output: str, answer: Answer) -> Iterable[str] | bytes:
    operation = OPERATIONS[case.kind]
    sign = "positive" if case.semiring == "max" else "negative"
    if answer.diverges:
        return [f"diverges: a circuit has a {sign} weight"]
    if answer.circuit is not None:
        nodes = " -> ".join(map(str, (*answer.circuit, *answer.circuit[:1])))
        weight = _weight(case, answer.circuit, (*answer.circuit[1:], *answer.circuit[:1]))
        return [nodes, weight] if nodes else [f"no circuit has a {sign} weight"]
    if answer.columns is not None:
        pairs = [f"line {line}: column {column}" for line, column in enumerate(answer.columns)]
        weight = _weight(case, range(len(pairs)), answer.columns)
        return [*pairs, weight] if pairs else ["no assignment: each has an infinite entry"]
    if operation.result in ("matrix", "vector"):
        matrix = transposed([answer.vector]) if answer.vector else answer.matrix
        return matrix_file(matrix, output) if matrix else ["no ray: every line is the zero"]
    extras = (f"{'' if getattr(answer, key) else 'not '}{key}" for key in operation.extras)
    return [format_entry(getattr(answer, operation.result)), *extras]


def _weight(case: Case, lines: Iterable[int], columns: Iterable[int]) -> str:
    entries = (case.a[line][column] for line, column in zip(lines, columns, strict=True))
    return f"weight: {format_entry(sum(entries))}"


def command_of(kind: str) -> Callable[..., None]:
    """The command of an `Operation`. It takes a file for each matrix, then the integers."""
    operation = OPERATIONS[kind]
    keys = KINDS[kind].required
    names = ("file",) if len(keys) == 1 else keys

    def command(files: _Files, ask: Asker, **given: Any) -> None:
        case = files.case(kind, dict(zip(keys, map(given.get, names), strict=True)))
        ask(files, case, partial(_shown, case, ask.output))

    types = {"files": _Files, "ask": Asker}
    types |= {name: _ARGUMENTS.get(key, _Natural) for name, key in zip(names, keys, strict=True)}
    parameters = [
        Parameter(name, Parameter.POSITIONAL_OR_KEYWORD, annotation=annotation)
        for name, annotation in types.items()
    ]
    command.__doc__ = operation.summary
    command.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    return with_shared_options(command)


@with_shared_options
def game(
    files: _Files,
    ask: Asker,
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A mean payoff, parity or energy game.")
    ],
) -> None:
    """List the nodes that Max wins, and give the value of each node."""
    case, names = files.game(file)

    def render(answer: Answer) -> Iterator[str]:
        yield f"winning: {' '.join(names[node] for node in answer.winning or ()) or 'none'}"
        for name, value in zip(names, answer.values or (), strict=True):
            yield f"{name} = {format_entry(value)}"

    ask(files, case, render)
