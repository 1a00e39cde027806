"""The table that ``samkit simulate --model recursive`` prints."""

from typing import TYPE_CHECKING

from samkit.cli.output import Format, note, print_table

if TYPE_CHECKING:
    import polars as pl

_SHOWN = {"WLF": "welfare", "RCONS": "consumption", "RGDP": "gdp"}


def print_paths(levels: "pl.DataFrame", form: Format) -> None:
    """A row for each run: the period in which welfare moves most, and the last."""
    import polars as pl

    change = 100 * (pl.col.value.sum() / pl.col.base.sum() - 1)
    paths = (
        levels.filter(pl.col.variable.is_in([*_SHOWN]))
        .group_by("scenario", "closure", "period", "variable", maintain_order=True)
        .agg(change)
        .pivot("variable", index=["scenario", "closure", "period"])
        .rename(_SHOWN)
    )
    peak, last = pl.col.welfare.abs().round(9).arg_max(), pl.col.period.arg_max()
    table = paths.group_by("scenario", "closure", maintain_order=True).agg(
        pl.col("period", *_SHOWN.values()).get(peak).name.prefix("peak_"),
        pl.col("period", *_SHOWN.values()).get(last).name.prefix("last_"),
    )
    note("Change from the baseline, %, where social welfare moves most and in the last period")
    print_table(table.columns, table.rows(), form, decimals=2)
