"""The cases that a file of any format stands for, in the commands that check answers."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated

import typer

from tropcheck.cli import options
from tropcheck.cli.option_groups import OptionGroup
from tropcheck.families.dice import Dice
from tropcheck.families.files.questions import asking, can_ask
from tropcheck.families.generation import stream
from tropcheck.families.restrictions import UNRESTRICTED
from tropcheck.formats.case_rules import flaw_of
from tropcheck.formats.cases import CaseLine
from tropcheck.formats.file_types import (
    case_id,
    format_by_content,
    format_named,
    format_of,
    wrong_command,
)
from tropcheck.formats.games import WeightedGame
from tropcheck.formats.text import decode, display_name, normalise, read_bytes
from tropcheck.formats.uppaal.syntax import QueryText, Unsupported
from tropcheck.harness.data.settings import Setup, semiring_named
from tropcheck.harness.reports import terminal
from tropcheck.harness.stored.replay import case_files, case_lines
from tropcheck.problems.answers import Answer
from tropcheck.problems.budget import Budget
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError
from tropcheck.problems.kinds.matrices import OPERATIONS
from tropcheck.problems.matrices import Semiring
from tropcheck.problems.originals import Original

_GAMES = ("mpg", "pgsolver", "energy")
_FORMATS = (
    "jsonl",
    "trop",
    "smt2",
    "tplib",
    "tplib-generators",
    "tck",
    "uppaal",
    "matrix",
    *_GAMES,
)
_PANEL = "Files other than case lines"
_OTHER_SCRIPTS = (
    "tropcheck takes one conjunction of max-atoms; for other scripts use a general reducer such "
    "as ddSMT"
)


@dataclass
class UserFiles(OptionGroup):
    """What to ask of the files.

    A campaign clears `needs_question`, since it chooses its own.
    """

    labels: Annotated[
        list[str] | None,
        typer.Option(
            "--labels",
            "-l",
            metavar="A,B",
            help="For a TChecker model: the labels to reach.",
            rich_help_panel=_PANEL,
        ),
    ] = None
    query: Annotated[
        list[str] | None,
        typer.Option(
            "--query",
            "-q",
            metavar="TEXT",
            help="For a UPPAAL model: a query in place of its own. Repeatable.",
            rich_help_panel=_PANEL,
        ),
    ] = None
    queries: Annotated[
        str | None,
        typer.Option(metavar="FILE.q", help="A file of such queries.", rich_help_panel=_PANEL),
    ] = None
    form: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="FORMAT", help="By default, by extension.", rich_help_panel=_PANEL
        ),
    ] = None
    kinds: Sequence[str] = field(default=(), init=False)
    semiring: Semiring = field(default="max", init=False)
    semiring_read: Semiring | None = field(default=None, init=False)
    """That of the last file of rows. If it is min, the cases are that file's mirror image."""
    needs_question: bool = field(default=True, init=False)
    formats: dict[str, str] = field(default_factory=dict, init=False)
    """The format of each file that was read and holds no case lines."""

    def ask(self, kinds: Sequence[str] | None, semiring: str | None) -> None:
        """Takes the command's `--kinds` and `--semiring`."""
        self.kinds = Setup(kinds=options.names(kinds, "--kinds")).kinds
        self.semiring = semiring_named(semiring) or "max"

    def format_of(self, path: Path) -> str:
        if self.form:
            return format_named(self.form, _FORMATS)
        if named := format_of(path):
            return named
        if not path.is_file():
            return "jsonl"
        with path.open("rb") as stream:
            found = format_by_content(stream.read(2**16).decode(errors="ignore").replace("\0", ""))
        is_matrix = found != "jsonl" and any(kind in OPERATIONS for kind in self.kinds)
        return "matrix" if is_matrix else "jsonl" if found in (None, "tplib") else str(found)

    def lines(self, paths: Sequence[Path], in_folders: bool = False) -> Iterator[CaseLine]:
        """The cases of the files. A folder gives its case files, or any file if `in_folders`."""
        named = set(paths)
        files = case_files(paths, in_folders)
        formats = [self.format_of(f) if f in named else format_of(f) or "jsonl" for f in files]
        if self.labels and "tck" not in formats:
            raise InputError("--labels is for a TChecker model, and none is named")
        if (self.query or self.queries) and "uppaal" not in formats:
            raise InputError("--query and --queries are for a UPPAAL model, and none is named")
        return self._lines(zip(files, formats, strict=True))

    def _lines(self, files: Iterable[tuple[Path, str]]) -> Iterator[CaseLine]:
        for path, form in files:
            name = display_name(path)
            if form == "jsonl":
                yield from case_lines([path])
                continue
            self.formats[name] = form
            try:
                data = read_bytes(path)
                if form == "uppaal":
                    yield from self._queries(path, data)
                else:
                    for case in self._asked(self._read(form, data, name)):
                        yield CaseLine(name, 1, case.id, case, None)
            except InputError as error:
                yield CaseLine(name, error.line or 0, None, None, error.at(name))

    def cases(self, paths: Sequence[Path]) -> list[Case]:
        """Every case under these paths. There must be one, and no bad line."""
        cases = []
        for line in self.lines(paths, in_folders=not self.needs_question):
            if line.case is not None:
                cases.append(line.case)
            elif isinstance(line.error, Unsupported) and line.id is not None:
                terminal.warn(f"{line.error}; that query is left out")
            else:
                raise line.error or InputError("not a case", line.file, line.line)
        if not cases:
            raise InputError("there is no case here", ", ".join(map(display_name, paths)))
        return cases

    def choice(self, file: str, case: Case) -> list[str]:
        """The options by which `gate` finds the case in that file again."""
        if (form := self.formats.get(file)) is None:
            return ["--id", str(case.id)] if str(case.id).isprintable() else []
        words = [] if form == format_of(file) else ["--from", form]
        if case.query is not None:
            return [*words, "--query", case.query.text or ""]
        words += ["--labels", ",".join(case.labels)] if case.labels else ["--kinds", case.kind]
        return words + (
            ["--semiring", case.semiring] if "min" in (case.semiring, self.semiring) else []
        )

    def _read(self, form: str, data: bytes, file: str) -> Case:
        from tropcheck.documents import Reading, only_case, read_document
        from tropcheck.formats.matrix_files import load_matrix

        if form == "matrix":
            matrix = load_matrix(data, self.semiring, file, Budget())
            return Case(case_id(file), "rank", semiring=self.semiring, a=matrix)
        labels = options.names(self.labels, "--labels")
        reading, text = Reading(file, Budget(), labels=labels), decode(data, file, verbatim=True)
        reading.use("min" if self.semiring == "min" and form == "trop" else None)
        if form not in _FORMATS:
            raise wrong_command(form, file)
        try:
            document = read_document(text, form, reading, _FORMATS)
        except InputError as error:
            if form != "smt2" or "close" in error.cause:
                raise
            cause = f"{error.cause}. {_OTHER_SCRIPTS}"
            raise InputError(cause, error.file, error.line, error.column) from None
        if isinstance(document, WeightedGame):
            names, owners, edges = document
            return Case(reading.name, "game", (*names,), maximiser=(*owners,), edges=(*edges,))
        case, self.semiring_read = only_case(document, reading), reading.semiring
        for kind in self.kinds:
            reading.check_meaning(kind)
        if form == "tck":
            if self.needs_question and not labels:
                raise InputError("a question about a model needs labels to reach: give --labels")
            case = replace(
                case, original=Original("tchecker", normalise(text), {"model": case.model})
            )
        return _verbatim(case, data)

    def _asked(self, case: Case) -> Iterator[Case]:
        """A case for each of the kinds. Further keys, such as a goal, are always drawn alike."""
        if not self.needs_question:
            yield case
            return
        if case.a and not self.kinds:
            raise InputError("say what to ask of this matrix, as in --kinds star,eigenvalue")
        kinds = [kind for kind in self.kinds or [case.kind] if can_ask(kind, case)]
        if not kinds:
            raise InputError(f"no case of kind {' or '.join(self.kinds)} can be made of this file")
        for kind in kinds:
            asked = asking(kind, case, Dice(stream(0, 0), UNRESTRICTED, verdict=True))
            if flaw := flaw_of(asked):
                raise InputError(flaw[1])
            yield replace(asked, id=f"{case.id}-{kind}") if kinds[1:] else asked

    def _queries(self, path: Path, data: bytes) -> Iterator[CaseLine]:
        """A query of a form that we decline is a line with an id, whose error is `Unsupported`."""
        from tropcheck.formats.uppaal.query_texts import named_queries, queries_beside
        from tropcheck.lowering import UppaalModel

        file = display_name(path)
        model = UppaalModel(decode(data, file), file)
        stored = {query.text: query.satisfied for query in model.queries}
        queries = named_queries(self.query or (), self.queries)
        if not queries and self.queries is None:
            queries = model.queries or queries_beside(path)
        if not self.needs_question:
            queries = [*queries, QueryText("A[] not deadlock")]
        if not queries:
            raise InputError("there is no query here: give one, as in --query 'A[] not deadlock'")
        for number, query in enumerate(queries, 1):
            name, line = f"{case_id(file)}-{number}", query.file == file and query.line
            try:
                case = _verbatim(model.case(name, query), data)
            except InputError as error:
                yield CaseLine(file, line or 1, name, None, error)
                continue
            if stored.get(query.text) is not None:
                case = replace(case, expect=Answer(name, satisfied=stored[query.text]))
            yield CaseLine(file, line or 1, name, case, None)


def _verbatim(case: Case, data: bytes) -> Case:
    return replace(case, original=case.original and case.original._replace(verbatim=data))
