"""``samkit export``: the built SAM in another program's format."""

from pathlib import Path
from typing import Annotated

import typer

from samkit.cli.output import ProjectOption, note
from samkit.project import Project


def export(
    file: Annotated[
        Path,
        typer.Argument(
            help="Ends in .xlsx, .csv, .tsv, .parquet, .gms, .gdx, .har or .tex for the SAM, "
            "or in .json for the standard model's calibrated parameters."
        ),
    ],
    project: ProjectOption = Path(),
    long: Annotated[
        bool, typer.Option("--long", help="In a CSV or TSV file, one row for each cell.")
    ] = False,
) -> None:
    """Write the SAM in the format of the file's extension."""
    from samkit.formats.export import CAUTIONS
    from samkit.pipeline.building.build import warn_if_outdated

    warn_if_outdated(project, note)
    Project(project).export(file, long=long)
    note(f"wrote {file}")
    if caution := CAUTIONS.get(file.suffix.lower()):
        note(f"note: {caution}")
