"""Failures in words. A *section* is a label with its lines; each report lays them out its way."""

import os
import shlex
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from tropcheck.formats.answers import answer_to_json, format_point
from tropcheck.formats.cases import case_to_json
from tropcheck.formats.matrix_entries import format_matrix
from tropcheck.formats.rows import readable_rows
from tropcheck.formats.tchecker.writer import describe_model, describe_query
from tropcheck.formats.text import printable
from tropcheck.harness.data.outcomes import EXPECT, SUBJECT, UNSETTLED, Failure, Finding
from tropcheck.harness.data.settings import Setup
from tropcheck.narration import names_in, run_lines
from tropcheck.problems.answers import Answer
from tropcheck.problems.cases import Case, text_of
from tropcheck.problems.evidence import Run
from tropcheck.problems.kinds import CORE_KINDS
from tropcheck.problems.rows import System

Section = tuple[str, list[str]]

_MOST_LINES = 80
_MOST_LINES_OF_A_MODEL = 40
_LONGEST_LINE = 400
_HEADLINES = {
    "wrong-answer": "a wrong answer",
    "redundant": "a redundant row",
    "bad-evidence": "invalid evidence",
    "metamorphic": "inconsistent answers",
    "error": "an error on a valid case",
    "malformed": "a malformed answer",
    "crash": "a crash",
    "hang": "a hang",
}


def counted(number: int, noun: str) -> str:
    """`1 case`, `1,200 cases`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def headline(failure: Failure) -> str:
    """What went wrong, and on which case."""
    what = _HEADLINES[failure.category] if failure.culprit == SUBJECT else "a disagreement"
    return printable(f"{what} on {failure.case.kind} case {failure.case.id}")


def failure_sections(failure: Failure) -> list[Section]:
    """The case, both answers and the ruling, cut to a readable length."""
    return [(label, _shown(lines)) for label, lines in _sections(failure)]


def finding_sections(finding: Finding) -> list[Section]:
    """The failure's sections, with a note if it is not fully minimised."""
    sections = failure_sections(finding.failure)
    if not finding.reproducible:
        note = "not minimised: it did not recur alone, so it depends on earlier cases or on chance"
        sections.append(("note", [note]))
    if finding.cut_short:
        sections.append(("note", ["the time ran out as it was minimised; `shrink` can go on"]))
    return sections


def lay_out(sections: Sequence[Section], indent: str = "  ") -> str:
    """The sections as text, with the labels in a column."""
    width = max(len(label) for label, _ in sections)
    return "\n".join(
        f"{indent}{label if number == 0 else '':{width}}  {line}".rstrip()
        for label, lines in sections
        for number, line in enumerate(lines)
    )


def replay_command(
    file: Path | str, failure: Failure, setup: Setup, choice: Sequence[str] = ()
) -> str:
    """The gate command that shows the failure again, quoted for a POSIX shell.

    `choice` has the options that pick the case from its file.
    """
    words = [*_program(), "gate", f"./{file}" if str(file).startswith("-") else str(file), *choice]
    if isinstance(setup.subject, str):
        wanted, usual_kinds = setup.restrictions, () if setup.function else CORE_KINDS
        words += ["--function" if setup.function else "--subject", setup.subject]
        words += ["--speaks", setup.speaks] if setup.speaks else []
        words += ["--logic", wanted.logic] if wanted.logic else []
        words += ["--refusals"] if setup.refusals else []
        words += ["--float"] if wanted.floats and not setup.function else []
        words += ["--float32"] if wanted.float32 else []
        words += ["--decimals"] if wanted.decimals else []
        words += [] if setup.tolerance is None else ["--tolerance", str(setup.tolerance)]
        is_asked = failure.case.kind in usual_kinds or "--kinds" in choice
        words += [] if is_asked else ["--kinds", failure.case.kind]
        words += [] if setup.matrices else ["--no-matrices"]
        words += [] if setup.startup is None else ["--startup", f"{setup.startup:g}"]
    if oracles := dict.fromkeys((*setup.oracles, *failure.oracles)):
        words += ["--oracle", ",".join(oracles)]
    if failure.category == "hang":
        words += ["--timeout", f"{setup.timeout:g}"]
    return " ".join(map(_shell_word, words))


def _shell_word(word: str) -> str:
    """Printable and on one line, whatever the word holds."""
    if word.isprintable():
        return shlex.quote(word)
    escaped = "".join(
        c if c.isprintable() and c != "\\" else "".join(f"\\0{byte:03o}" for byte in os.fsencode(c))
        for c in word
    )
    return f'"$(printf %b {shlex.quote(escaped)})"'


def _program() -> list[str]:
    if shutil.which("tropcheck"):
        return ["tropcheck"]
    script = sys.argv[0]
    return [script] if Path(script).name == "tropcheck" else [sys.executable, "-m", "tropcheck"]


def _sections(failure: Failure) -> Iterator[Section]:
    yield from _case_sections(failure.case)
    if failure.answer is not None:
        yield "subject says", _answer_lines(failure.case, failure.answer)
    if failure.reference is not None:
        label = "expected" if failure.opponent == EXPECT else f"{failure.opponent} says"
        yield label, _answer_lines(failure.case, failure.reference)
    if failure.point:
        place = {
            "set too large": "  (in the subject's set only)",
            "set too small": "  (missing from the subject's set)",
        }.get(failure.detail, "")
        yield "point", [format_point(failure.point) + place]
    blame = {
        SUBJECT: "the subject is wrong",
        EXPECT: "the case's expect is wrong",
        UNSETTLED: "unsettled",
    }.get(failure.culprit, f"the oracle {failure.culprit} is wrong")
    yield "ruling", [f"{blame}: {failure.reason}"]
    if failure.output.strip():
        yield "output", failure.output.strip("\n").split("\n")[-12:]


def _model_lines(case: Case) -> list[str]:
    """The user's own text if it is short. A long one is in their file, and would hide the run."""
    assert case.model is not None
    text = case.original.text if case.original else describe_model(case.model)
    lines = [line for line in text.splitlines() if line.strip()]
    if len(lines) <= _MOST_LINES_OF_A_MODEL:
        return lines
    clocks, processes = len(case.model.clock_names()), len(case.model.processes)
    size = f"{processes:,} process{'es' * (processes > 1)}, {counted(clocks, 'clock')}"
    return [f"(not shown: {size})"]


def _case_sections(case: Case) -> Iterator[Section]:
    if script := text_of(case, "smtlib"):
        lines = script.strip().splitlines()
        yield "script", lines if len(lines) <= _MOST_LINES else [f"({len(lines):,} lines)"]
        return
    for key, value in case_to_json(case, expect=False).items():
        if key in ("system", "goal", "other", "decomposition"):
            if getattr(case, key) or not (case.points or case.matrix or case.decomposition):
                yield key, _rows(getattr(case, key))
        elif key == "others":
            yield from (("other", _rows(system)) for system in case.others)
        elif key == "model" and case.model is not None:
            yield key, _model_lines(case)
        elif key == "query" and case.query is not None:
            yield key, [describe_query(case.query)]
        elif key in ("a", "b"):
            yield key, format_matrix(getattr(case, key)).split("\n")
        elif key == "edges":
            yield key, [f"{source} -> {target}: {weight}" for source, target, weight in value]
        elif key in ("points", "rays", "matrix"):
            yield key, [_plain(item) for item in value] or ["(none)"]
        elif key not in ("id", "kind"):
            yield key, [_plain(value) or "(none)"]


def _answer_lines(case: Case, answer: Answer) -> list[str]:
    lines = []
    for key, value in answer_to_json(answer).items():
        if key == "system":
            lines += _rows(answer.system or ())
        elif key == "zones":
            lines += [f"zone: {', '.join(_rows(zone))}" for zone in answer.zones or ()]
        elif key in ("points", "rays"):
            lines += [f"{key[:-1]}: {_plain(point)}" for point in value]
        elif key == "matrix" and answer.matrix:
            lines += format_matrix(answer.matrix).split("\n")
        elif key == "run" and answer.run is not None:
            lines += _run_lines(case, answer.run)
        elif key not in ("id", "certificate", "invariant", "stats") and value != "ok":
            lines.append(f"{key}: {_plain(value) or '(none)'}")
    return lines or ["(nothing)"]


def _run_lines(case: Case, run: Run) -> list[str]:
    """A subject's run may name edges that the model does not have."""
    if case.model is not None:
        with suppress(LookupError, ValueError):
            return list(run_lines(run, case.model, names_in(case)))
    return [
        f"run: wait {delay}, take {', '.join(f'edge {index} of {name}' for name, index in edges)}"
        for delay, edges in run.steps
    ]


def _rows(system: System) -> list[str]:
    return readable_rows(system) or ["(no rows)"]


def _plain(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_plain(item)}" for key, item in value.items())
    if isinstance(value, list):
        return " ".join(map(_plain, value))
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


def _shown(lines: list[str]) -> list[str]:
    shown = [
        line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]}..."
        for line in map(printable, lines[:_MOST_LINES])
    ]
    rest = len(lines) - _MOST_LINES
    return [*shown, f"... and {counted(rest, 'more line')}"] if rest > 0 else shown
