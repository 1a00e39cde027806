"""The ``samkit`` command. Commands import what they need when they run, to start fast."""

import io
import sys
from typing import Annotated

import typer

from samkit.cli.analysis import cost_push, multipliers, symmetric
from samkit.cli.balance import balance
from samkit.cli.build import build, check, init
from samkit.cli.diff import diff
from samkit.cli.explain import explain
from samkit.cli.export import export
from samkit.cli.inspect import inspect
from samkit.cli.output import note
from samkit.cli.pool import pool
from samkit.cli.report import demo, report
from samkit.cli.simulate import simulate
from samkit.cli.sql import sql
from samkit.cli.survey import survey
from samkit.errors import SamkitError, UsageError

COMMANDS = (
    demo,
    init,
    build,
    check,
    sql,
    explain,
    diff,
    balance,
    survey,
    pool,
    simulate,
    multipliers,
    cost_push,
    symmetric,
    report,
    export,
    inspect,
)

app = typer.Typer(
    help="Build, balance and validate Social Accounting Matrices, and run models on them.\n\n"
    "Add --debug to any command to see the traceback of an error.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
for command in COMMANDS:
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"samkit {version('samkit')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print samkit's version.")
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Exit with 1 if the data, a gate or a solve failed, and 2 on wrong usage."""
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        # Windows gives a pipe or a file a code page that has no Persian.
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        app([argument for argument in arguments if argument != "--debug"], prog_name="samkit")
    except (SamkitError, OSError) as error:
        if "--debug" in arguments:
            raise
        if isinstance(error, OSError) and error.filename:
            note(f"error: {error.filename}: {error.strerror}")
        else:
            note(f"error: {error}")
        sys.exit(2 if isinstance(error, UsageError) else 1)
    except RuntimeError as error:
        # This is how DuckDB passes on a Ctrl-C.
        if str(error) != "Query interrupted":
            raise
        sys.exit(130)
