"""The ``sql`` command."""

from pathlib import Path
from typing import Annotated

import typer

from samkit.cli.output import Format, FormatOption, ProjectOption, note, print_table


def sql(
    query: Annotated[
        str | None, typer.Argument(help="A SELECT. Omit it to list the tables.")
    ] = None,
    project: ProjectOption = Path(),
    form: FormatOption = Format.TABLE,
    failed: Annotated[
        bool, typer.Option("--failed", help="Query the build that a gate stopped.")
    ] = False,
) -> None:
    """Run a read-only query on the warehouse."""
    from samkit.warehouse.connection import FAILED_FILE, FILE
    from samkit.warehouse.query import LIST_TABLES, user_query

    file = project / (FAILED_FILE if failed else FILE)
    # DuckDB's own SHOW TABLES looks only in the schema main, which is empty.
    if not query or query.lower().strip("; ").split() == ["show", "tables"]:
        query = LIST_TABLES
    with user_query(file, query, note) as result:
        print_table(result.columns, result.fetchall(), form)
