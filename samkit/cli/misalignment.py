"""The table that ``samkit simulate --model dsge`` prints."""

from typing import TYPE_CHECKING

from samkit.cli.output import Format, note, print_table

if TYPE_CHECKING:
    import polars as pl


def print_misalignment(levels: "pl.DataFrame", form: Format) -> None:
    """A row for each year, and a column for each scenario and exchange rate."""
    rows = levels.filter(variable="misalignment").select("scenario", "index1", "period", "value")
    if form is not Format.TABLE:
        print_table(["scenario", "rate", "year", "misalignment"], rows.rows(), form)
        return
    values = {(f"{scenario}, {rate}", year): x for scenario, rate, year, x in rows.iter_rows()}
    columns = list(dict.fromkeys(column for column, _ in values))
    years = sorted({year for _, year in values})
    note("Overvaluation, %: the rise in the exchange rate that would restore its equilibrium")
    table = [[str(year), *(values.get((column, year)) for column in columns)] for year in years]
    print_table(["year", *columns], table, decimals=1)
