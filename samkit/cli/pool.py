"""``samkit pool``: households of several years to what the macro-micro model needs of them."""

from pathlib import Path
from typing import Annotated

import typer

from samkit.cli.output import ProjectOption, note


def pool(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for the two files.")
    ],
    project: ProjectOption = Path(),
) -> None:
    """Sum up a project's pooled households as estimates and cells that can be shared."""
    from samkit.pipeline.simulation.pool import write_pool

    write_pool(project, output, note)
