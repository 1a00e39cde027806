"""The commands that start a project, build it and show its checks."""

import json
from pathlib import Path
from typing import Annotated

import typer

from samkit.cli.output import Format, FormatOption, ProjectOption, note, print_json, print_table
from samkit.errors import GateError
from samkit.project import Project


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The new project's folder.")],
    source: Annotated[
        str | None,
        typer.Option("--from", metavar="NAME", help="Copy a bundled project, such as iran-1390."),
    ] = None,
    sam: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Start from a SAM that you have.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="S", help="The SAM's sheet.")] = None,
    range: Annotated[str | None, typer.Option(metavar="B2:K11", help="The SAM's cells.")] = None,
    supply: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Start from a supply table, with --use.")
    ] = None,
    use: Annotated[Path | None, typer.Option(metavar="FILE", help="The use table.")] = None,
    supply_sheet: Annotated[str | None, typer.Option(metavar="S", help="Supply's sheet.")] = None,
    use_sheet: Annotated[str | None, typer.Option(metavar="S", help="Use's sheet.")] = None,
) -> None:
    """Start a project: a commented template, a copy of a bundled one, or one for your tables."""
    Project.init(
        folder,
        source,
        sam=sam,
        sheet=sheet,
        range=range,
        supply=supply,
        use=use,
        supply_sheet=supply_sheet,
        use_sheet=use_sheet,
        progress=note,
    )
    first = "" if source else f"describe your tables in {folder / 'samkit.toml'}, then "
    if sam:
        first = f"confirm the kinds proposed in {folder / 'accounts.csv'}, then "
    if supply:
        first = f"confirm the roles proposed in {folder / 'headings.csv'}, then "
    note(f"Started {folder}. Next: {first}samkit build -p {folder}")


def build(
    project: ProjectOption = Path(),
    force: Annotated[bool, typer.Option("--force", help="Run unchanged stages too.")] = False,
) -> None:
    """Turn the project's sources into a validated SAM in its warehouse."""
    from samkit.pipeline.building import build as pipeline
    from samkit.warehouse.connection import FILE
    from samkit.warehouse.query import user_query

    pipeline.build(project, note, force=force)
    counts = "SELECT (SELECT count(*) FROM sam.accounts), (SELECT count(*) FROM sam.cells)"
    with user_query(project / FILE, counts, note) as result:
        [(accounts, cells)] = result.fetchall()
    print(f"{project / FILE} holds a SAM of {accounts:,} accounts and {cells:,} cells")


def check(project: ProjectOption = Path(), form: FormatOption = Format.TABLE) -> None:
    """Show the gates' results in the latest build, with the rows that failed."""
    from samkit.quality.results import describe_row

    checks = Project(project).check()
    failed = checks.filter(~checks["success"]).to_dicts()
    if form is Format.JSON:
        print_json([c | {"failures": [*map(json.loads, c["failures"])]} for c in checks.to_dicts()])
    elif form is Format.CSV:
        rows = [(*row[:-1], f"[{', '.join(row[-1])}]") for row in checks.rows()]
        print_table(checks.columns, rows, form)
    else:
        shown = checks.select("gate", "success", "checked_rows", "description").rows()
        rows = [(gate, "passed" if held else "FAILED", *rest) for gate, held, *rest in shown]
        print_table(["gate", "result", "rows", "expectation"], rows)
        for each in failed:
            print(f"\n{each['gate']}: {each['description']} ({each['checked_table']})")
            for row in each["failures"]:
                print(f"  {describe_row(json.loads(row))}")
    if failed:
        gate = failed[0]["gate"]
        raise GateError(f"the {gate} gate failed; 'samkit sql --failed' queries what was built")
