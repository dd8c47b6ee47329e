"""A tally as tables of text cells. The first line of a table is its heading."""

from collections import Counter

from tropcheck.formats.text import printable
from tropcheck.harness.data.tally import UNDECIDED_RESULTS, Tally
from tropcheck.harness.reports.text import counted
from tropcheck.problems.kinds import KINDS

Cells = list[list[str]]


def kind_table(tally: Tally) -> Cells:
    """Columns that would be all zero are left out, but for `agreed` and `failed`."""
    results = ["agreed", *filter(tally.count, UNDECIDED_RESULTS), "failed"]
    paths = ["compiled", "interpreted", "exact"] if any(tally.paths.values()) else []

    def line(name: str, counts: Counter[str], taken: Counter[str], mix: str) -> list[str]:
        numbers = [counts.total(), *(counts[key] for key in results), *(taken[p] for p in paths)]
        return [name, *(f"{number:,}" for number in numbers), mix]

    kinds = [kind for kind in KINDS if kind in tally.results]
    lines = [
        line(kind, tally.results[kind], tally.paths[kind], _mix(tally.verdicts[kind]))
        for kind in kinds
    ]
    if len(kinds) > 1:
        totals = (sum(table.values(), Counter[str]()) for table in (tally.results, tally.paths))
        lines.append(line("total", next(totals), next(totals), ""))
    return [["kind", "cases", *results, *paths, "verdicts"], *lines]


def oracle_table(tally: Tally) -> Cells:
    """What each oracle said, and how often."""
    columns = ["confirmed", "refuted", "undecided", "failed"]
    lines = [
        [printable(name), *(f"{counts[column]:,}" for column in columns)]
        for name, counts in sorted(tally.checks.items())
    ]
    return [["oracle", *columns[:-1], "hung or crashed"], *lines]


def totals(tally: Tally) -> str:
    """The counts in one line."""
    return (
        f"{counted(tally.cases, 'case')}: {tally.agreed:,} agreed, "
        f"{tally.undecided:,} undecided, {tally.failed:,} failed"
    )


def doubts(tally: Tally) -> list[str]:
    """The first reason for each undecided result of each kind."""
    return [printable(f"{what}: {reason}") for what, reason in tally.doubts.items()]


def warnings(tally: Tally) -> list[str]:
    """Others may vouch for every case, so a broken oracle need not show in the exit code."""
    return [
        f"Warning: the oracle {name} failed {counted(tally.checks[name]['failed'], 'time')}: {how}"
        for name, how in tally.breakdowns.items()
    ]


def is_number(cell: str) -> bool:
    """Whether the cell is aligned to the right."""
    return cell.replace(",", "").isdigit()


def align(table: Cells) -> str:
    """The table as lines of text."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    numeric = [is_number(cell) for cell in table[-1]]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(line, widths, numeric, strict=True)
        ).rstrip()
        for line in table
    )


def _mix(verdicts: Counter[str]) -> str:
    ordered = sorted(verdicts.items(), key=lambda item: item[0].startswith(("not", "partial")))
    return ", ".join(f"{number / verdicts.total():.0%} {verdict}" for verdict, number in ordered)
