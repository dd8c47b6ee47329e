"""The command line: arguments in, rendering out."""

import gc
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

import typer

from tropcheck.cli.exits import BAD_INPUT, INTERRUPTED, PIPE_CLOSED, UNDECIDED
from tropcheck.problems.errors import LimitReached, TropcheckError

# Command -> (module, help panel). Only the module of the command in use is imported.
_COMMANDS = {
    "fuzz": ("fuzz", "Cross-check"),
    "gate": ("gate", "Cross-check"),
    "shrink": ("shrink", "Cross-check"),
    "add": ("add", "Cross-check"),
    "verify": ("verify", "Cross-check"),
    "selftest": ("selftest", "Cross-check"),
    "solve": ("solve", "Cross-check"),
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
    "plot": ("plot", "Exchange and draw"),
    "convert": ("convert", "Exchange and draw"),
}


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"tropcheck {version('tropcheck')}")
        raise typer.Exit


@contextmanager
def _quiet_on_closed_pipe() -> Iterator[None]:
    """Typer would exit 1 there, which means a disagreement."""
    try:
        yield
    except BrokenPipeError:
        _drop_output()
        raise typer.Exit(PIPE_CLOSED) from None


def _drop_output() -> None:
    """Python would report a failed write again when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _application(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

    @app.callback()
    def overview(
        version: bool = typer.Option(
            False, "--version", callback=_show_version, is_eager=True, help="Print the version."
        ),
    ) -> None:
        """Cross-check tropical polyhedra with strict constraints, and timed automata.

        Exit codes: 0 answered or all agree, 1 a disagreement, 2 bad input, 3 undecided.
        """

    for name in arguments[:1] if arguments and arguments[0] in _COMMANDS else _COMMANDS:
        module, panel = _COMMANDS[name]
        command = _quiet_on_closed_pipe()(getattr(import_module(f"tropcheck.cli.{module}"), name))
        # A goal such as '-1 <= x' is no option.
        settings = {"ignore_unknown_options": name == "implies"}
        app.command(name, rich_help_panel=panel, context_settings=settings)(command)
    return app


def _fail(message: object, code: int) -> None:
    print(f"tropcheck: {message}", file=sys.stderr)
    sys.exit(code)


def _warning_line(
    message: Warning | str, category: type[Warning], filename: str, lineno: int, line: object = None
) -> str:
    return f"tropcheck: warning: {filename}:{lineno}: {message}\n"


def main() -> None:
    arguments = sys.argv[1:]
    warnings.formatwarning = _warning_line
    # A large system is millions of tuples, which the collector would walk again and again.
    gc.set_threshold(100_000)
    try:
        try:
            _application(arguments)(arguments, prog_name="tropcheck")
        finally:
            sys.stdout.flush()
    except LimitReached as limit:
        _fail(f"unknown: {limit}", UNDECIDED)
    except TropcheckError as error:
        _fail(error, BAD_INPUT)
    except KeyboardInterrupt:
        _fail("interrupted", INTERRUPTED)
    except OSError as error:
        _drop_output()
        if isinstance(error, BrokenPipeError):
            sys.exit(PIPE_CLOSED)
        place = f"{error.filename}: " if error.filename else ""
        _fail(f"{place}{error.strerror or error}", BAD_INPUT)
