"""The ``samkit`` command. Commands import what they need when they run, to start fast."""

import sys

import typer

from samkit.cli.analysis import cost_push, multipliers, symmetric
from samkit.cli.balance import balance
from samkit.cli.build import build, check, init
from samkit.cli.diff import diff
from samkit.cli.explain import explain
from samkit.cli.export import export
from samkit.cli.inspect import inspect
from samkit.cli.output import note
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


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Exit with 1 if the data, a gate or a solve failed, and 2 on wrong usage."""
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        app([argument for argument in arguments if argument != "--debug"], prog_name="samkit")
    except (SamkitError, OSError) as error:
        if "--debug" in arguments:
            raise
        note(f"error: {error}")
        sys.exit(2 if isinstance(error, UsageError) else 1)
