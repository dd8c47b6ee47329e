"""The command line: arguments in, rendering out."""

import atexit
import gc
import re
import sys
from collections.abc import Callable
from importlib import import_module
from itertools import pairwise
from typing import TYPE_CHECKING, Any, get_args

from tropcheck.cli.errors import exit_on_error
from tropcheck.cli.exits import BAD_INPUT
from tropcheck.formats.text import files_read
from tropcheck.problems.kinds.matrices import KINDS as MATRIX_KINDS
from tropcheck.problems.kinds.matrices import OPERATIONS

if TYPE_CHECKING:
    import typer

# Command -> (module, help panel). Only the module of the command in use is imported.
_COMMANDS = {
    "fuzz": ("fuzz", "Cross-check"),
    "gate": ("gate", "Cross-check"),
    "shrink": ("shrink", "Cross-check"),
    "add": ("add", "Cross-check"),
    "verify": ("verify", "Cross-check"),
    "selftest": ("selftest", "Cross-check"),
    "solve": ("solve", "Cross-check"),
    "compile": ("compile", "Cross-check"),
    "empty": ("decisions", "Ask one question"),
    "support": ("decisions", "Ask one question"),
    "implies": ("decisions", "Ask one question"),
    "bounds": ("decisions", "Ask one question"),
    "convex": ("decisions", "Ask one question"),
    "project": ("constructions", "Ask one question"),
    "reduce": ("constructions", "Ask one question"),
    "hull": ("constructions", "Ask one question"),
    "closure": ("constructions", "Ask one question"),
    "complement": ("constructions", "Ask one question"),
    "zones": ("constructions", "Ask one question"),
    "generators": ("constructions", "Ask one question"),
    "reach": ("reach", "Ask one question"),
    **dict.fromkeys(MATRIX_KINDS, ("matrices", "Ask about a matrix or a game")),
    "plot": ("plot", "Exchange and draw"),
    "convert": ("convert", "Exchange and draw"),
}


def _command(name: str) -> Callable[..., None]:
    module = import_module(f"tropcheck.cli.{_COMMANDS[name][0]}")
    command: Callable[..., None] = (
        module.command_of(name) if name in OPERATIONS else getattr(module, name)
    )
    return command


def _show_version(wanted: bool) -> None:
    if wanted:
        from tropcheck import __version__

        print(f"tropcheck {__version__}")
        sys.exit(0)


def _application(arguments: list[str]) -> "typer.Typer":
    import typer

    from tropcheck.cli.help_pages import HelpfulCommand, HelpfulGroup

    app = typer.Typer(
        cls=HelpfulGroup,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )

    @app.callback()
    def overview(
        version: bool = typer.Option(
            False, "--version", callback=_show_version, is_eager=True, help="Print the version."
        ),
    ) -> None:
        """Cross-check tropical polyhedra with strict constraints, and timed automata.

        Exit codes: 0 answered or all agree, 1 a disagreement, 2 bad input, 3 undecided.
        """

    for name in arguments[:1] if arguments[0] in _COMMANDS else _COMMANDS:
        register = app.command(name, cls=HelpfulCommand, rich_help_panel=_COMMANDS[name][1])
        # Typer would exit 1 on a closed pipe and the like, and that means a disagreement.
        register(exit_on_error()(_command(name)))
    return app


def _plain_call(arguments: list[str]) -> dict[str, Any] | None:
    """The keywords for `COMMAND FILE [--json]`, or None for any other command line.

    Since 0.29 Typer loads pydantic to parse anything, which doubles the time of a small question.
    """
    import inspect

    from typer.models import ParameterInfo

    words = [word for word in arguments if word != "--json"]
    if len(words) != 2 or arguments[0] not in _COMMANDS or re.match("-.", words[1]):
        return None
    first, *rest = inspect.signature(_command(words[0])).parameters.values()
    given: dict[str, Any] = {first.name: words[1]} | (
        {"as_json": True} if words != arguments else {}
    )
    plain = (
        first.name == "file"
        and get_args(first.annotation)[:1] == (str,)
        and not any(p.default is p.empty or isinstance(p.default, ParameterInfo) for p in rest)
        and given.keys() <= {p.name for p in (first, *rest)}
    )
    return given if plain else None


def _withdraw_junit(arguments: list[str]) -> None:
    """Before the arguments are parsed, since that can fail too."""
    files = [file for flag, file in pairwise(arguments) if flag == "--junit"]
    files += [word.partition("=")[2] for word in arguments if word.startswith("--junit=")]
    if files and not {"-h", "--help"} & set(arguments):
        from tropcheck.harness.reports.junit import withdraw

        withdraw(files[-1])


def main() -> None:
    """Runs the command in `sys.argv`, and exits."""
    arguments = sys.argv[1:]
    files_read.clear()
    # A large system is millions of tuples, which the collector would walk again and again.
    gc.set_threshold(100_000)
    # Its last walk, over Numba's objects, would take longer than many a search.
    atexit.register(gc.freeze)
    with exit_on_error():
        _withdraw_junit(arguments)
        if (keywords := _plain_call(arguments)) is not None:
            _command(arguments[0])(**keywords)
            return
        words = arguments or ["--help"]
        if words[0] == "implies":  # With a blank before it, a goal such as '-1 <= x' is no option.
            words = [f" {word}" if re.match("-(?!-).*[<>=≤≥⩽⩾]", word) else word for word in words]
        code = _application(words)(words, prog_name="tropcheck", standalone_mode=False)
    sys.exit(code if arguments else BAD_INPUT)
