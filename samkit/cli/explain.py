"""The ``explain`` command."""

from collections.abc import Iterator
from itertools import groupby
from math import fsum
from pathlib import Path
from typing import Annotated, Any

import typer

from samkit.cli.output import Format, FormatOption, ProjectOption, note, print_table
from samkit.project import Project

_ROWS_OF_A_STEP = 8


def explain(
    receiver: Annotated[str, typer.Argument(help="The account that receives: the row.")],
    payer: Annotated[str, typer.Argument(help="The account that pays: the column.")],
    project: ProjectOption = Path(),
    form: FormatOption = Format.TABLE,
    everything: Annotated[
        bool, typer.Option("--all", help="List every figure of a step, not only the largest.")
    ] = False,
) -> None:
    """Show where a cell came from and what changed it. The steps add up to its value."""
    from samkit.pipeline.building.build import warn_if_outdated

    warn_if_outdated(project, note)
    chain = Project(project).explain(receiver, payer)
    if form is not Format.TABLE:
        print_table(chain.columns, chain.rows(), form)
    elif chain.is_empty():
        print(f"{receiver} <- {payer} is zero: no source and no assumption gives it a value")
    else:
        [(unit,)] = Project(project).sql("SELECT unit FROM meta.build").rows()
        rows = list(_readable(chain.to_dicts(), everything))
        print(f"{receiver} <- {payer} = {fsum(chain['value']):z,.12g} {unit}\n")
        print_table(["stage", "step", "figure", "share", "adds", "so far", "from"], rows)


def _readable(chain: list[dict[str, Any]], everything: bool) -> Iterator[tuple[object, ...]]:
    so_far = 0.0
    for (stage, step), group in groupby(chain, key=lambda row: (row["stage"], row["step"])):
        rows = list(group)
        shown = rows if everything or len(rows) <= _ROWS_OF_A_STEP + 1 else rows[:_ROWS_OF_A_STEP]
        for row in shown:
            # Taking the national cell out leaves only a rounding error.
            so_far = 0.0 if step == "national cell" else so_far + row["value"]
            where = ", ".join(filter(None, (row["file"], row["place"])))
            origin = ": ".join(filter(None, (where, row["detail"])))
            yield stage, step, row["source_value"], row["share"], row["value"], so_far, origin
        if rest := rows[len(shown) :]:
            added = fsum(row["value"] for row in rest)
            so_far += added
            files = ", ".join(dict.fromkeys(row["file"] for row in rest if row["file"]))
            origin = f"{len(rest):,} smaller figures{files and f' of {files}'} (--all lists them)"
            yield stage, step, None, None, added, so_far, origin
