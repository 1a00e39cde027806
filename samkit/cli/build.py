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
) -> None:
    """Start a project: a commented template, or a copy of a bundled one."""
    Project.init(folder, source)
    first = "" if source else f"describe your tables in {folder / 'samkit.toml'}, then "
    note(f"Started {folder}. Next: {first}samkit build -p {folder}")


def build(project: ProjectOption = Path()) -> None:
    """Turn the project's sources into a validated SAM in its warehouse."""
    sam = Project(project).build(progress=note)
    cells = sum(1 for _ in sam.cells())
    print(f"Built {project / 'warehouse.duckdb'}: {len(sam):,} accounts, {cells:,} cells")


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
