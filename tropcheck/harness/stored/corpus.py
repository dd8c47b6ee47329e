"""Adds cases to a corpus: a file of case lines, each with an `expect` that has been checked."""

import fcntl
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

from tropcheck.formats.cases import case_to_json, read_cases
from tropcheck.formats.json_records import parse_object
from tropcheck.formats.text import decode, read_bytes, with_lines_added, write_atomically
from tropcheck.harness.campaigns.store import case_file_line
from tropcheck.harness.data.outcomes import Question
from tropcheck.harness.data.settings import Setup
from tropcheck.harness.workers.supervisor import Worker
from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError
from tropcheck.problems.kinds import KINDS
from tropcheck.problems.solvers import decider_of, load_solver


def established_answers(cases: Sequence[Case], timeout: float) -> list[Answer | None]:
    """For each case, a verdict that an oracle or exact evidence backs, if there is one.

    An oracle proposes it where one can. Otherwise the engine does, and the panel must confirm it.
    """
    answers: list[Answer | None] = [None] * len(cases)
    deciders = list(map(decider_of, cases))
    for proposer in (*dict.fromkeys(filter(None, deciders)), None):
        subject = None if proposer is None else partial(load_solver, proposer)
        with closing(Worker(Setup(subject, timeout=timeout))) as worker:
            for position, case in enumerate(cases):
                if answers[position] is None and proposer in (None, deciders[position]):
                    outcome = worker.ask(Question(replace(case, expect=None)))
                    if outcome.result == "agreed" and outcome.answer is not None:
                        answers[position] = KINDS[case.kind].without_evidence(outcome.answer)
    return answers


def append_cases(corpus: Path, cases: Iterable[Case]) -> list[tuple[str | int, bool]]:
    """Each case's id in the corpus, and whether it is new there. All are written, or none."""
    corpus.parent.mkdir(parents=True, exist_ok=True)
    lock = os.open(corpus.resolve().parent, os.O_RDONLY)
    try:
        # The folder is locked, since the file is replaced.
        fcntl.flock(lock, fcntl.LOCK_EX)
        return _append(corpus, cases)
    finally:
        os.close(lock)


def _append(corpus: Path, cases: Iterable[Case]) -> list[tuple[str | int, bool]]:
    present = [(_content(case), case.id) for case in _present(corpus)]
    ids, taken = dict(present), {str(name) for _, name in present}
    placed, lines = [], []
    for case in cases:
        content = _content(case)
        new = content not in ids
        if new:
            names = (case.id if n == 1 else f"{case.id}-{n}" for n in count(1))
            ids[content] = next(name for name in names if str(name) not in taken)
            taken.add(str(ids[content]))
            lines.append(case_file_line(replace(case, id=ids[content])))
        placed.append((ids[content], new))
    if lines:
        write_atomically(corpus, with_lines_added(_stored(corpus), "".join(lines)))
    return placed


def _content(case: Case) -> str:
    return json.dumps(case_to_json(replace(case, id=0, note=None), expect=False, original=True))


def _present(corpus: Path) -> Iterator[Case]:
    for line in read_cases(corpus) if corpus.exists() else ():
        if line.error is not None:
            raise line.error
        assert line.case is not None
        yield line.case


def _stored(corpus: Path) -> bytes:
    """The corpus as it stands, if it can take more lines."""
    data = read_bytes(corpus) if corpus.exists() else b""
    text = decode(data, str(corpus))
    for number, line in enumerate(text.split("\n"), 1):
        try:
            if line.strip() and not line.lstrip().startswith(("#", "//")):
                parse_object(line)
        except InputError:
            cause = "cases can be added only to a file with one case a line"
            raise InputError(cause, str(corpus), number) from None
    return data
