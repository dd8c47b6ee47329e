"""A subject that reads a file: it is started once for each case, and prints a verdict."""

import os
import re
import selectors
import shlex
import signal
import tempfile
import time
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from tropcheck.formats.cases import case_from_json
from tropcheck.harness.asking.commands import never_started, start_command
from tropcheck.harness.data.dialects import LIMIT_IN_ERROR, LIMIT_LINE, Dialect, File
from tropcheck.harness.data.messages import crash_site, last_line
from tropcheck.harness.data.outcomes import SUBJECT, Mishap, silence
from tropcheck.harness.data.settings import Setup
from tropcheck.harness.limits.processes import describe_exit
from tropcheck.harness.limits.watch import Watch
from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case
from tropcheck.problems.errors import InputError
from tropcheck.problems.kinds import KINDS

_PLACEHOLDER = re.compile(r"\{(file|labels|queries)\}")
_PLAIN_LABEL = re.compile(r"\w[\w.]*")
_KEPT_BYTES = 2**20
_SHOWN = 2000
_TICK = 0.02
_SIGNALLED = 128


class _Run(NamedTuple):
    """`status` is None if the time ran out."""

    status: int | None
    output: str
    errors: str
    has_read: bool


class FileSubject:
    """Without `{file}` in its command, the program gets the file as standard input."""

    def __init__(self, arguments: list[str], dialect: Dialect, setup: Setup, watch: Watch) -> None:
        self._arguments, self._dialect, self._watch = arguments, dialect, watch
        self._grace, self._logic = setup.startup_seconds, setup.restrictions.logic
        self._may_decline = not setup.refusals
        self._has_started = False

    def start(self, kinds: Sequence[str] = ()) -> None:
        """There is nothing to keep running."""

    def finish(self) -> None:
        """There is nothing to end."""

    def ask(self, case: Case, seconds: float, alone: bool) -> Answer:
        """The first run may be late, as by compiling; the case is then asked again."""
        if case.kind not in self._dialect.kinds:
            return Answer(case.id, "unsupported", f"its format has no case of kind {case.kind}")
        case = self._with_usable_labels(case)
        if case.query and case.original and not any("{queries}" in w for w in self._arguments):
            # The program answers the queries in the file, which must then hold this one alone.
            case = replace(case, original=case.original._replace(verbatim=None))
        try:
            given = self._dialect.write(case, self._logic)
        except InputError as error:
            return Answer(case.id, "unsupported", error.cause)
        grace, self._grace, started = self._grace, 0, time.monotonic()
        with self._watch.waiting(SUBJECT):
            run = self._run(given, case.labels, seconds + grace)
            if grace and run.status is not None and time.monotonic() - started > seconds:
                run = self._run(given, case.labels, seconds)
        try:
            answer = self._answer(case, run, seconds)
        except Mishap as mishap:
            if mishap.category == "crash" and not self._starts(run, seconds):
                raise never_started(self._arguments, mishap) from None
            raise
        self._has_started = True
        return answer

    def _starts(self, failed: _Run, seconds: float) -> bool:
        """Not every file system records a read, so a trivial case is tried too."""
        if not (self._has_started or failed.has_read):
            case = case_from_json({"id": "trivial", **self._dialect.trivial})
            run = self._run(self._dialect.write(case, self._logic), case.labels, seconds)
            if run.status == failed.status and not self._dialect.verdict.search(run.output):
                return False
        self._has_started = True
        return True

    def _with_usable_labels(self, case: Case) -> Case:
        """An equivalent case, if its labels are none or could be taken for code or an option."""
        scripted = any("{labels}" in word and _is_script(word) for word in self._arguments)
        odd = not all(map(_PLAIN_LABEL.fullmatch, case.labels))
        if (
            case.kind != "reach"
            or case.model is None
            or (case.labels and not case.labels[0].startswith("-") and not (scripted and odd))
        ):
            return case
        names = {label: f"label{number}" for number, label in enumerate(case.labels)}

        def relabelled(labels: Sequence[str]) -> tuple[str, ...]:
            return tuple(names[old] for old in labels if old in names) if names else ("anywhere",)

        processes = tuple(
            replace(
                process,
                locations=tuple(
                    replace(place, labels=relabelled(place.labels)) for place in process.locations
                ),
            )
            for process in case.model.processes
        )
        model = replace(case.model, processes=processes)
        return replace(case, model=model, labels=relabelled(case.labels))

    def _run(self, given: File, labels: Sequence[str], seconds: float) -> _Run:
        with tempfile.TemporaryDirectory(prefix="tropcheck-") as folder:
            file = Path(folder, f"case{given.suffix}")
            file.write_bytes(given.content)
            os.utime(file, (0, time.time()))
            files = {"file": str(file), "queries": str(file.with_suffix(".q"))}
            if given.query:
                Path(files["queries"]).write_text(f"{given.query}\n", "utf-8")
            words = [_filled(word, files, ",".join(labels)) for word in self._arguments]
            named = any("{file}" in word for word in self._arguments)
            status, output, errors = _capture(words, Path(os.devnull) if named else file, seconds)
            return _Run(status, output, errors, not file.exists() or file.stat().st_atime > 0)

    def _answer(self, case: Case, run: _Run, seconds: float) -> Answer:
        dialect, shown = self._dialect, f"{run.output[-_SHOWN:]}\n{run.errors[-_SHOWN:]}".strip()
        if run.status is None:
            raise silence(seconds, output=shown)
        verdicts = list(dialect.verdict.finditer(run.output))
        objection = _objection(dialect, run, verdicts)
        if limit := _own_limit(run, objection, verdicts):
            return Answer(case.id, "unknown", f"it met a limit of its own: {limit}")
        # A shell reports the death of its child by signal N as the status 128 + N.
        is_signal = run.status < 0 or _SIGNALLED < run.status <= _SIGNALLED + signal.NSIG
        if objection is not None and not is_signal:
            declines = self._may_decline and dialect.declines.search(objection)
            return Answer(case.id, "unsupported" if declines else "error", objection)
        if not 0 <= run.status <= _SIGNALLED or (run.status and not verdicts):
            how, said = describe_exit(run.status), last_line(shown)
            reason = f"it {how}{'' if verdicts else ' without answering'}{said and ': '}{said}"
            raise Mishap("crash", reason, f"{how}: {crash_site(shown)}", shown)
        words = {verdict[1] for verdict in verdicts}
        if len(words) != 1:
            detail = "several verdicts" if words else "no verdict"
            raise Mishap("malformed", f"it printed {detail}", detail, shown)
        (word,), (key,) = words, KINDS[case.kind].answer
        if dialect.meanings[word] is None:
            return Answer(case.id, "unknown", f"it printed {word}")
        return replace(Answer(case.id), **{key: dialect.meanings[word]})  # type: ignore[arg-type]


def _objection(dialect: Dialect, run: _Run, verdicts: Sequence[re.Match[str]]) -> str | None:
    """The error message that stands in place of a verdict. A later error does not undo one."""
    if verdicts and not dialect.skips_errors:
        return None
    before = run.output[: verdicts[0].start()] if verdicts else run.output
    found = dialect.objection.search(f"{before}\n{run.errors}")
    return found[1][:200] if found else None


def _own_limit(run: _Run, objection: str | None, verdicts: Sequence[re.Match[str]]) -> str | None:
    """The words by which the program gave up, in place of a verdict."""
    if objection is not None and LIMIT_IN_ERROR.search(objection):
        return objection
    found = None if verdicts else LIMIT_LINE.search(f"{run.output}\n{run.errors}")
    return found[1][:200] if found else None


def _is_script(word: str) -> bool:
    """As after `sh -c`."""
    return any(character.isspace() for character in word)


def _filled(word: str, files: dict[str, str], labels: str) -> str:
    values = {key: shlex.quote(file) if _is_script(word) else file for key, file in files.items()}
    values["labels"] = labels
    return _PLACEHOLDER.sub(lambda match: values[match[1]], word)


def _capture(words: Sequence[str], source: Path, seconds: float) -> tuple[int | None, str, str]:
    """The exit status, and both ends of each stream. A child that lives on is not waited for."""
    deadline = time.monotonic() + seconds
    with ExitStack() as stack:
        selector = stack.enter_context(selectors.DefaultSelector())
        streams = bytearray(), bytearray()
        with ExitStack() as theirs:
            ends = []
            for kept in streams:
                ours, end = os.pipe()
                stack.callback(os.close, ours)
                theirs.callback(os.close, end)
                selector.register(ours, selectors.EVENT_READ, kept)
                ends.append(end)
            stdin = theirs.enter_context(source.open("rb"))
            process = start_command(words, stdin=stdin, stdout=ends[0], stderr=ends[1])
        stack.callback(process.close)
        while True:
            status = process.status(0 if selector.get_map() else _TICK)
            ready = selector.select(_TICK if status is None and selector.get_map() else 0)
            for key, _ in ready:
                if chunk := os.read(key.fd, 2**16):
                    key.data.extend(chunk)
                    del key.data[_KEPT_BYTES:-_KEPT_BYTES]
                else:
                    selector.unregister(key.fd)
            if (status is not None and not ready) or time.monotonic() > deadline:
                output, errors = (kept.decode(errors="replace") for kept in streams)
                return status, output, errors
