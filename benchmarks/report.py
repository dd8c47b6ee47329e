"""The lines that a benchmark prints."""

from collections.abc import Iterable

from benchmarks.measure import Sample


class Disagreement(Exception):
    """Two programs gave different answers, so their times mean nothing."""


def require_agreement(subject: str, answers: Iterable[object]) -> None:
    distinct = {answer for answer in answers if answer is not None}
    if len(distinct) != 1:
        raise Disagreement(f"{subject}: the answers are {distinct or 'missing'}")


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def heading(text: str) -> None:
    print(f"\n{text}", flush=True)


def note(text: str) -> None:
    print(f"  {text}", flush=True)


def show(name: str, sample: Sample, remark: str = "") -> None:
    time = f"{'> ' if sample.result is None else ''}{duration(sample.seconds)}"
    note(f"{name:<44}{time:>10}{sample.megabytes:>7.0f} MB  {remark}".rstrip())


def target(
    name: str, value: float, *, least: float | None = None, most: float | None = None
) -> None:
    met = (least is None or value >= least) and (most is None or value <= most)
    bound = f"at least {least:,g}" if most is None else f"at most {most:,g}"
    figure = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    note(f"{'met   ' if met else 'MISSED'} {name}: {figure} ({bound})")
