"""The options that the commands which check answers share."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from tropcheck.cli.option_groups import OptionGroup
from tropcheck.families.restrictions import Restrictions
from tropcheck.harness.data.dialects import DIALECTS, LOGICS
from tropcheck.harness.data.settings import Setup, check_share
from tropcheck.problems.errors import InputError
from tropcheck.problems.kinds import CORE_KINDS, KINDS

REPLAY_TIMEOUT = 60.0
_LIMITS = "Restrict the cases"


def _restriction(flag: str, text: str) -> Any:
    return typer.Option(flag, help=text, rich_help_panel=_LIMITS)


OracleOption = Annotated[
    list[str] | None,
    typer.Option(
        "--oracle",
        metavar="NAME",
        help="Ask this oracle on every case, in place of the default panel: z3, cvc5, lp, "
        "definitions, certificate, regions, language, tchecker, double-description, native or "
        "metamorphic. Repeat it, or give a comma list.",
    ),
]
KindsOption = Annotated[
    list[str] | None,
    typer.Option(
        "--kinds",
        metavar="A,B",
        help=f"{', '.join(KINDS)}. Those named get equal shares of a campaign. Default: all for "
        f"the native engine; {', '.join(CORE_KINDS)} for a --subject.",
    ),
]
FileKindsOption = Annotated[
    list[str] | None,
    typer.Option("--kinds", metavar="A,B", help="What to ask of a file of rows or a matrix."),
]
FileSemiringOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="Of a matrix file: max, the default, or min.")
]
TimeoutOption = Annotated[
    float, typer.Option(metavar="SECONDS", help="The limit on each answer and each oracle call.")
]
JobsOption = Annotated[
    int | None,
    typer.Option(min=1, max=1024, metavar="N", help="Worker processes. Default: every core."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
JUnitOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML here.")]
MaxDeclinedOption = Annotated[
    str | None,
    typer.Option(
        metavar="SHARE",
        help="Exit 3 if the subject answers 'unsupported' to more of a kind, as in 0.05 or 5%, or "
        "to every case of one verdict.",
    ),
]
LargeOption = Annotated[bool, _restriction("--large", "Sizes past the reach of Z3.")]
SemiringOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="Of every matrix: max, min or both. Default: max; both for the native engine.",
        rich_help_panel=_LIMITS,
    ),
]
MaxVarsOption = Annotated[
    int | None, typer.Option(metavar="N", help="Most variables or clocks.", rich_help_panel=_LIMITS)
]
MaxRowsOption = Annotated[
    int | None, typer.Option(metavar="N", help="Most rows or edges.", rich_help_panel=_LIMITS)
]
MaxCoefficientOption = Annotated[
    int | None,
    typer.Option(metavar="N", help="Greatest numerator or denominator.", rich_help_panel=_LIMITS),
]


@dataclass
class Parties(OptionGroup):
    """Who is tested, how it is asked, and who judges it."""

    subject: Annotated[
        str | None,
        typer.Option(
            metavar="'COMMAND'",
            help="A program that reads case lines and writes answer lines. "
            "Default: the native engine.",
        ),
    ] = None
    function: Annotated[
        str | None,
        typer.Option(
            metavar="MODULE:NAME",
            help="In place of a --subject: a Python function of NumPy arrays, as check_function "
            "calls it. It implies --float, and its NAME is the default of --kinds.",
        ),
    ] = None
    speaks: Annotated[
        str | None,
        typer.Option(
            metavar="FORMAT",
            help=f"{', '.join(DIALECTS)}: start the subject for each case. In its command, "
            "{file} is the case in that format, {labels} its labels and {queries} its .q file.",
        ),
    ] = None
    logic: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help=f"With --speaks smtlib: {' or '.join(LOGICS)}, the logic of every script.",
        ),
    ] = None
    refusals: Annotated[
        bool,
        typer.Option("--refusals", help="A subject that declines a valid case has failed on it."),
    ] = False
    floats: Annotated[
        bool,
        typer.Option(
            "--float",
            help="The subject computes in doubles: generate only numbers whose sums are exact "
            "there, and judge the entries of its matrices within the tolerance.",
        ),
    ] = False
    float32: Annotated[bool, typer.Option("--float32", help="As --float, in single precision.")] = (
        False
    )
    decimals: Annotated[
        bool,
        typer.Option(
            "--decimals",
            help="As --float, but the entries of matrices are any floats, such as 0.1, so sums "
            "round. A verdict too passes if it is right within the tolerance.",
        ),
    ] = False
    tolerance: Annotated[
        float | None,
        typer.Option(
            metavar="T",
            help="A float may be off by T times the right entry, or by T. It implies --float. "
            "Default: 1e-9.",
        ),
    ] = None
    oracle: OracleOption = None
    startup: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help="Extra time that a subject may spend, once, on starting or compiling. "
            "Default: six timeouts, from 5 to 60 s.",
        ),
    ] = None
    matrices: Annotated[
        bool, typer.Option(help="Send a subject matrices beside rows, and JSON beside a model.")
    ] = True

    def setup(self, timeout: float, kinds: Sequence[str] | None = None, **promises: Any) -> Setup:
        """`promises` are the keywords of `Restrictions`."""
        floats = self.floats or self.tolerance is not None
        setup = Setup(
            self.subject,
            names(kinds, "--kinds"),
            Restrictions(
                **promises,
                logic=self.logic,
                floats=floats,
                float32=self.float32,
                decimals=self.decimals,
            ),
            names(self.oracle, "--oracle"),
            timeout,
            self.startup,
            self.matrices,
            speaks=self.speaks,
            tolerance=self.tolerance,
            refusals=self.refusals,
        )
        if self.function is None:
            return setup
        if self.subject is not None:
            raise InputError("--function takes the place of --subject; give only one")
        from tropcheck.harness.asking.functions import with_function

        return with_function(setup, self.function)


@dataclass
class Promises(OptionGroup):
    """The restrictions that shrinking keeps too, each under its name in `Restrictions`."""

    closed: Annotated[bool, _restriction("--closed", "No strict row or guard, no +inf.")] = False
    integer: Annotated[bool, _restriction("--integer", "Integer coefficients only.")] = False
    finite: Annotated[
        bool,
        _restriction("--finite", "No +inf, no point with a -inf, no infinite entry of a matrix."),
    ] = False
    irreducible: Annotated[
        bool, _restriction("--irreducible", "The graph of a square matrix is strongly connected.")
    ] = False
    zones: Annotated[
        bool, _restriction("--zones", "Every given set is a zone, sent as a matrix of bounds too.")
    ] = False
    nonnegative: Annotated[
        bool, _restriction("--nonnegative", "No variable and no entry of a matrix is negative.")
    ] = False
    convergent: Annotated[
        bool, _restriction("--convergent", "No circuit makes the star of a square matrix diverge.")
    ] = False
    symmetric: Annotated[bool, _restriction("--symmetric", "A matrix equals its transpose.")] = (
        False
    )
    no_loops: Annotated[
        bool, _restriction("--no-loops", "The diagonal of a matrix is the semiring's zero.")
    ] = False
    any_redundancy: Annotated[
        bool, _restriction("--any-redundancy", "No case asks for a minimal system.")
    ] = False
    no_diagonals: Annotated[
        bool, _restriction("--no-diagonals", "No guard or invariant compares two clocks.")
    ] = False


def names(values: Sequence[str] | None, option: str) -> tuple[str, ...]:
    """The names in a repeated option whose values are comma lists."""
    given = [name.strip() for value in values or () for name in value.split(",") if name.strip()]
    if values and not given:
        raise InputError(f"{option} names nothing")
    return tuple(dict.fromkeys(given))


def share(text: str | None, option: str) -> float | None:
    """The value of an option that is a share, such as 0.05 or 5%."""
    if text is None:
        return None
    try:
        value = float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise InputError(f"--{option} is a share such as 0.05 or 5%, not {text!r}") from None
    check_share(option, value)
    return value
