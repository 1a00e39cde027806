"""``samkit survey``: a year of Iran's household survey to a decile table."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from samkit.cli.output import Format, FormatOption, note, print_json, print_table
from samkit.errors import UsageError


class Scale(StrEnum):
    NONE = "none"
    PER_PERSON = "per_person"
    SQUARE_ROOT = "square_root"
    OECD = "oecd"


class Equal(StrEnum):
    HOUSEHOLDS = "households"
    PERSONS = "persons"


def survey(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The folder of HEIS tables, or the Access file.")
    ],
    year: Annotated[int, typer.Option(help="The Iranian year, such as 1395.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the decile table to this CSV."),
    ] = None,
    cells: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write cells of 30 or more households to this CSV."),
    ] = None,
    weights: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The weights, if they are not in DIR.")
    ] = None,
    rank_by: Annotated[
        str, typer.Option(help="gross_expenditure, net_expenditure or income.")
    ] = "gross_expenditure",
    scale: Annotated[Scale, typer.Option(help="The equivalence scale.")] = Scale.PER_PERSON,
    equal: Annotated[
        Equal, typer.Option(help="What each group has the same number of.")
    ] = Equal.HOUSEHOLDS,
    national: Annotated[
        bool, typer.Option("--national", help="Group the whole country, not each area.")
    ] = False,
    count: Annotated[int, typer.Option(min=1, max=1000, help="How many groups.")] = 10,
    by: Annotated[
        str | None, typer.Option(help="Group by a column, such as province, not by rank.")
    ] = None,
    poverty_line: Annotated[
        float | None, typer.Option(help="Rials a year, on the equivalence scale.")
    ] = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Sum a year of Iran's household survey (HEIS) by decile, and print its headline figures."""
    from samkit.formats.survey.cell_table import write_cell_table
    from samkit.formats.survey.decile_table import write_decile_table
    from samkit.formats.survey.heis import read_heis
    from samkit.households.cells import form_cells
    from samkit.households.groups import Grouping
    from samkit.households.summary import measures, official_figures
    from samkit.households.table import REPLICATES, small_groups, tabulate

    _check_outputs({"the decile table": output, "the table of cells": cells}, weights)
    found = read_heis(folder, year, weights)
    for each in found.notes:
        note(f"note: {each}")
    grouping = Grouping(rank_by, scale.value, equal.value, not national, count, by)
    if not (output or cells) and grouping != Grouping(rank_by, scale.value):
        note("note: --by, --count, --equal and --national shape only the files of -o and --cells")
    figures, measured = official_figures(found), measures(found, grouping, poverty_line)
    figures["measures_of"] = grouping.welfare
    figures["measures"] = {
        name: dict(measured.filter(measure=name).select("area", "value").rows())
        for name in measured["measure"].unique(maintain_order=True)
    }
    if output:
        table = tabulate(found, grouping, REPLICATES)
        write_decile_table(table, output)
        for each in (*small_groups(table), f"wrote {output}: {table.ranking}"):
            note(f"note: {each}")
    if cells:
        write_cell_table(formed := form_cells(found, grouping), cells)
        note(f"note: wrote {cells}: {formed.cells.height:,} cells")
    _print(figures, form)


def _check_outputs(outputs: dict[str, Path | None], weights: Path | None) -> None:
    from samkit.formats.survey.heis_folder import names_a_table

    taken = {weights.resolve(): "the weights"} if weights else {}
    for what, output in outputs.items():
        if output and output.suffix.lower() != ".csv":
            raise UsageError(f"{output}: {what} is a CSV file, so end its name in .csv")
        if output and names_a_table(output):
            raise UsageError(f"{output}: {what} would overwrite, or pass for, a table of HEIS")
        if output and (other := taken.setdefault(output.resolve(), what)) != what:
            raise UsageError(f"{output}: {what} would overwrite {other}")


def _print(figures: dict[str, Any], form: Format) -> None:
    if form is Format.JSON:
        print_json(figures)
        return
    by_area = {
        **{name: figures[name] for name in ("households", "mean_net_expenditure", "mean_income")},
        "official_gini": {"all": figures["gini"]},
        **{
            f"official_share_{decile}": {"all": share}
            for decile, share in enumerate(figures["decile_shares"], 1)
        },
        **figures["measures"],
    }
    areas = ("urban", "rural", "all")
    rows = [(name, *map(values.get, areas)) for name, values in by_area.items()]
    print_table(("figure", *areas), rows, form)
    note(
        "Means are rials a household a year. The official Gini and shares rank persons by gross "
        f"expenditure per person; the measures below them are of {figures['measures_of']}."
    )
