"""Checks stored cases, for the gate and for `verify`."""

import os
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from tropcheck.formats.cases import CaseLine, read_cases
from tropcheck.formats.file_types import format_of
from tropcheck.formats.text import display_name, warn
from tropcheck.harness.campaigns.store import STATE
from tropcheck.harness.data.outcomes import Outcome, Question
from tropcheck.harness.data.settings import Setup
from tropcheck.harness.workers.pools import LocalPool
from tropcheck.harness.workers.supervisor import Worker
from tropcheck.problems.errors import InputError

_CHUNK = 16
_CHUNKS_AHEAD = 32


class ReplayLine(NamedTuple):
    """A line of a case file, and what to ask about it: nothing if it is bad or skipped."""

    line: CaseLine
    question: Question | None = None


class Replayed(NamedTuple):
    """A line of a case file, with its outcome if it was checked."""

    line: CaseLine
    outcome: Outcome | None = None
    seconds: float = 0.0


def bundled_corpora() -> Path:
    """Inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[2]
    return package / "corpora" if (package / "corpora").is_dir() else package.parent / "corpora"


def case_files(paths: Iterable[Path], any_format: bool = False) -> list[Path]:
    """The files named, and the case files under the folders named, each once."""
    files: dict[Path, Path] = {}
    for path in paths:
        if str(path) != "-" and not path.exists():
            raise InputError("no such file or folder", str(path))
        found = [path]
        if path.is_dir():
            formats = ((file, format_of(file)) for file in _files_under(path, set()))
            found = [
                f for f, form in formats if form == "jsonl" or (any_format and form != "queries")
            ]
        if not found and not any_format:
            warn("the folder holds no .jsonl, .ndjson or .json file", str(path))
        for file in found:
            files.setdefault(Path(os.path.realpath(file)), file)
    return list(files.values())


def _files_under(folder: Path, seen: set[Path]) -> Iterator[Path]:
    """Follows links. A folder that cannot be read raises, so that none is passed over unsaid."""
    seen.add(folder.resolve())
    for path in sorted(folder.iterdir()):
        if path.is_dir():
            if path.resolve() not in seen:
                yield from _files_under(path, seen)
        elif path.name.startswith(".") or path.name == STATE:
            continue
        elif format_of(path):
            yield path
        elif not path.exists():
            warn("the link leads nowhere", str(path))


def case_lines(files: Iterable[Path]) -> Iterator[CaseLine]:
    """A file that cannot be read counts as one bad line."""
    for file in files:
        line = None
        try:
            for line in read_cases(file):
                yield line
        except InputError as error:
            yield CaseLine(display_name(file), error.line or 0, None, None, error)
        else:
            if line is None:
                warn("the file holds no case", display_name(file))


def replay(
    setup: Setup, entries: Iterable[ReplayLine], jobs: int | None = None
) -> Generator[Replayed, None, None]:
    """The outcomes in the order of the entries, which are read only a little ahead."""
    remaining = iter(entries)
    ahead: deque[tuple[list[ReplayLine], Future[list[tuple[Outcome, float]]]]] = deque()
    with closing(LocalPool(setup, jobs)) as pool:
        while (chunk := list(islice(remaining, _CHUNK))) or ahead:
            if chunk:
                questions = [entry.question for entry in chunk if entry.question is not None]
                ahead.append((chunk, pool.submit(_check_each, questions)))
            if not chunk or len(ahead) > _CHUNKS_AHEAD or ahead[0][1].done():
                chunk, future = ahead.popleft()
                results = iter(future.result())
                for line, question in chunk:
                    yield Replayed(line) if question is None else Replayed(line, *next(results))


def _check_each(worker: Worker, questions: Sequence[Question]) -> list[tuple[Outcome, float]]:
    checked: list[tuple[Outcome, float]] = []
    while len(checked) < len(questions):
        checked += zip(*worker.check(questions[len(checked) :]), strict=True)
    return checked
