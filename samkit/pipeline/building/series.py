"""The yearly series: loading them with their sources, and handing them to a model."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd
import polars as pl

from samkit.errors import InputError, listing, unknown
from samkit.formats.tables import read_matrix, read_records
from samkit.pipeline import Progress
from samkit.quality.gates import run_gates
from samkit.settings.project import FILE, ProjectSettings
from samkit.settings.series import SeriesSettings
from samkit.warehouse.database import Warehouse

BASES = ("published", "derived", "spliced", "proxy", "interpolated", "assumed")
_YEAR = r"^\d{1,4}(\.0+)?$"
_NAME = pl.col.series.str.to_lowercase().str.replace_all(" ", "_")


def load_series(warehouse: Warehouse, settings: ProjectSettings, progress: Progress) -> None:
    if not settings.series:
        return
    progress("Reading the series")
    figures = _figures(settings.series)
    if settings.series.sources:
        figures = _with_sources(figures, settings.series.sources)
    file = pl.lit(settings.name_of(settings.series.file))
    warehouse.insert("core.series", figures.with_columns(file=file).sort("series", "year"))
    warehouse.derive("quality.series_years")
    run_gates(warehouse, "series")


def series_table(warehouse: Warehouse, folder: Path, needed: Iterable[str]) -> pd.DataFrame:
    """Every series as a column, by year; NaN before its first year and after its last."""
    rows = []
    if "core.series" in warehouse.table_names():
        rows = warehouse.rows("SELECT year, series, value, file FROM core.series")
    if not rows:
        problem = f"this model needs the yearly series {listing(needed, most=30)}"
        advice = "name their file under [series], then run 'samkit build'"
        raise InputError.at(folder / FILE, "series", f"{problem}; {advice}")
    figures = pd.DataFrame(rows, columns=["year", "series", "value", "file"])
    table = figures.pivot(index="year", columns="series", values="value")
    if absent := [name for name in needed if name not in table]:
        problem = f"this model needs the series {listing(absent, most=30)} too"
        raise InputError.at(folder / figures["file"][0], None, problem)
    return table.reindex(range(table.index.min(), table.index.max() + 1))


def _figures(section: SeriesSettings) -> pl.DataFrame:
    """The table's figures, whether its years run down or across."""
    cells = read_matrix(section.file, section.sheet)
    if cells.is_empty():
        raise InputError.at(section.file, section.sheet, "holds no figures")
    if "year" in cells["column"].str.to_lowercase():
        raise InputError.at(section.file, section.sheet, "move the column of years to the front")
    across = cells["column"].str.contains(_YEAR).all()
    years, names = ("column", "row") if across else ("row", "column")
    cells = cells.rename({years: "year", names: "series"})
    for odd in cells.filter(~pl.col.year.str.contains(_YEAR)).iter_rows(named=True):
        problem = f"'{odd['year']}' is not a year; years head the rows, and series the columns"
        raise InputError.at(section.file, odd["place"], problem)
    cells = cells.with_columns(pl.col.year.cast(pl.Float64).cast(pl.Int32), _NAME)
    for odd in cells.filter(~pl.struct("series", "year").is_first_distinct()).iter_rows(named=True):
        problem = f"{odd['series']} is given twice for {odd['year']}"
        raise InputError.at(section.file, odd["place"], problem)
    return cells


def _with_sources(figures: pl.DataFrame, file: Path) -> pl.DataFrame:
    optional = {"first_year": int, "last_year": int, "unit": str, "basis": str}
    lines = read_records(file, {"series": str, "source": str}, optional)
    lines = lines.with_columns(_NAME).rename({"place": "line"})
    names = figures["series"].unique(maintain_order=True).to_list()
    for name, basis, line in lines.select("series", "basis", "line").iter_rows():
        if name not in names:
            raise InputError.at(file, line, unknown("series", name, names))
        if basis and basis not in BASES:
            raise InputError.at(file, line, unknown("basis", basis, BASES))
    first, last = (pl.coalesce(end, "year") for end in ("first_year", "last_year"))
    covered = figures.join(lines, on="series").filter(pl.col.year.is_between(first, last))
    key = ("series", "year")
    for twice in covered.filter(~pl.struct(key).is_first_distinct()).iter_rows(named=True):
        problem = f"{twice['series']} has a source for {twice['year']} on another line too"
        raise InputError.at(file, twice["line"], problem)
    return figures.join(covered.select(*key, "unit", "basis", "source"), on=key, how="left")
