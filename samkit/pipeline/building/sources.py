"""Loading the accounts and the source tables, with the concordance that joins them."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import polars as pl

from samkit.accounts import Account, Accounts
from samkit.errors import InputError, located
from samkit.formats.labels import respellings
from samkit.formats.published.reader import read_cells
from samkit.formats.sam_file import read_sam_file
from samkit.formats.tables import read_records
from samkit.pipeline import Progress
from samkit.pipeline.building.concordances import (
    LABELS,
    Entry,
    account_entries,
    heading_entries,
    sector_entries,
    side_entries,
)
from samkit.settings.project import ProjectSettings
from samkit.settings.sources import InputOutputSettings, SamSettings, SupplyUseSettings
from samkit.settings.tables import SectorTableSettings
from samkit.warehouse.database import Warehouse

_Source = tuple[Mapping[str, pl.DataFrame], Sequence[Entry]]
"""The cells of each table, and the concordance."""


def load_accounts(warehouse: Warehouse, settings: ProjectSettings) -> None:
    file = settings.accounts
    optional = {"role": str, **LABELS, "area": str, "decile": int}
    table = read_records(file, {"code": str, "kind": str}, optional)
    places: dict[str, str] = {}
    for row in table.iter_rows(named=True):
        with located(file, row["place"]):
            Account(row["code"], row["kind"], row["role"], row["label"], row["area"], row["decile"])
            if places.setdefault(row["code"], row["place"]) != row["place"]:
                raise InputError(f"account '{row['code']}' is also on {places[row['code']]}")
    warehouse.insert("core.accounts", table.drop("place").with_row_index("position", offset=1))


def load_source(warehouse: Warehouse, settings: ProjectSettings, progress: Progress) -> None:
    """Fill ``raw.tables``, ``raw.cells`` and ``core.concordance``."""
    accounts = warehouse.accounts("core.accounts")
    source = settings.source
    described: Mapping[str, SamSettings | SectorTableSettings]
    if isinstance(source, SamSettings):
        described = {"sam": source}
        tables, entries = _read_sam(source, settings, accounts, progress)
    elif isinstance(source, InputOutputSettings):
        described = {"input_output": source}
        tables, entries = _read_input_output(source, accounts)
    else:
        described = {"supply": source.supply, "use": source.use}
        tables, entries = _read_supply_use(source, accounts)
    for name, table in described.items():
        _store_table(warehouse, name, table, settings.name_of(table.file), tables[name])
    named = [entry | {"file": settings.name_of(entry["file"])} for entry in entries]
    warehouse.insert("core.concordance", named)


def _read_sam(
    source: SamSettings, settings: ProjectSettings, accounts: Accounts, progress: Progress
) -> _Source:
    found = read_sam_file(source.file, source.sheet, source.range)
    for doubt in found.warnings:
        progress(f"warning: {source.file}: {doubt}")
    cells = found.cells.rename({"receiver": "row", "payer": "column"})
    return {"sam": cells}, account_entries(source.concordance, settings.accounts, accounts)


def _read_input_output(source: InputOutputSettings, accounts: Accounts) -> _Source:
    tables = {"input_output": read_cells(source)}
    sectors = sector_entries(source.sectors, accounts)
    return tables, sectors + heading_entries(source.headings, accounts, tables, sectors)


def _read_supply_use(source: SupplyUseSettings, accounts: Accounts) -> _Source:
    tables = {"supply": read_cells(source.supply), "use": read_cells(source.use)}
    sectors = side_entries(source.products, "row", accounts)
    sectors += side_entries(source.industries, "column", accounts)
    tables = _spelt_as_declared(tables, sectors, source.headings)
    return tables, sectors + heading_entries(source.headings, accounts, tables, sectors)


def _spelt_as_declared(
    tables: Mapping[str, pl.DataFrame], sectors: Sequence[Entry], headings: Path
) -> dict[str, pl.DataFrame]:
    """The two tables may differ in the case and spacing of their codes."""
    lines = read_records(headings, {"table": str, "axis": str, "code": str})
    respelt = {}
    for name, cells in tables.items():
        for axis in ("row", "column"):
            declared = [sector["code"] for sector in sectors if sector["axis"] == axis]
            declared += lines.filter(table=name, axis=axis)["code"].to_list()
            cells = cells.with_columns(
                pl.col(axis).replace(respellings(set(cells[axis]), declared))
            )
        respelt[name] = cells
    return respelt


def _store_table(
    warehouse: Warehouse,
    name: str,
    table: SamSettings | SectorTableSettings,
    file: str,
    cells: pl.DataFrame,
) -> None:
    filled = cells.filter(pl.col("value") != 0)
    if filled.is_empty():
        raise InputError.at(file, table.sheet, "every cell is zero or blank")
    total = table.total if isinstance(table, SectorTableSettings) else None
    warehouse.insert("raw.tables", [{"source": name, "file": file, "total": total}])
    named = filled.rename({"row": "row_code", "column": "column_code"})
    warehouse.insert("raw.cells", named.with_columns(source=pl.lit(name), file=pl.lit(file)))
