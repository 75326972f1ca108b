"""The `myoclock` command: finds the subcommand, and turns a user's mistake into exit code 2."""

import sqlite3
import sys
from importlib import import_module
from importlib.metadata import version
from typing import Annotated, Any, NoReturn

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


def _hide_types_of_switches(command: Any) -> None:
    """Typer's help puts `<bool>` after a switch, as if it took a value."""
    for parameter in command.get_params(typer.Context(command)):
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    for subcommand in getattr(command, "commands", {}).values():
        _hide_types_of_switches(subcommand)


def main(argv: list[str] | None = None) -> None:
    """Run the command line. Always ends in SystemExit."""
    argv = sys.argv[1:] if argv is None else argv
    app = typer.Typer(no_args_is_help=True, add_completion=False)
    app.callback()(_root)
    for name in argv[:1] if argv and argv[0] in COMMANDS else COMMANDS:
        app.add_typer(import_module(f"myoclock.cli.{name}").app)
    command = typer.main.get_command(app)
    _hide_types_of_switches(command)
    try:
        command(argv, prog_name="myoclock")
    except InputError as error:
        _refuse(str(error))
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        _refuse(f"{where}{error.strerror or error}.")
    except sqlite3.Error as error:
        from storage.damage import REMEDY, is_corruption
        from storage.schema import is_unavailable

        if is_corruption(error):
            _refuse(f"The database is damaged: {error}. {REMEDY}")
        if is_unavailable(error):
            _refuse(f"The database cannot be used: {error}. Check its disk's room, and try again.")
        raise


def _refuse(message: str) -> NoReturn:
    print(f"myoclock: {message}", file=sys.stderr)
    sys.exit(2)
