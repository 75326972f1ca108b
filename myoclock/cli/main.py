"""The `myoclock` command: finds the subcommand, and turns a user's mistake into exit code 2."""

import sys
from importlib import import_module
from importlib.metadata import version
from typing import Annotated

import typer

from scoring.errors import InputError

# Each is a module of this package with a Typer named `app`. Only the one asked for is imported.
COMMANDS = (
    "demo",
    "analyze",
    "simulate",
    "probe",
    "serve",
    "admin",
    "cohort",
    "train",
    "validate",
    "export",
    "backup",
    "rebuild",
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"myoclock {version('myoclock')}")
        raise typer.Exit


def _root(
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Muscle age and fatigue from surface EMG."""


def main(argv: list[str] | None = None) -> None:
    """Run the command line. Always ends in SystemExit."""
    argv = sys.argv[1:] if argv is None else argv
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    for name in argv[:1] if argv and argv[0] in COMMANDS else COMMANDS:
        app.add_typer(import_module(f"myoclock.cli.{name}").app)
    try:
        app(argv, prog_name="myoclock")
    except InputError as error:
        print(f"myoclock: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        print(f"myoclock: {where}{error.strerror or error}.", file=sys.stderr)
        sys.exit(2)
