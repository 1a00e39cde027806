"""Loading the accounts and the source table, with the concordance that joins them."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from samkit.accounts import Account, Accounts
from samkit.errors import InputError, located, unknown
from samkit.formats.sam_file import read_sam_file
from samkit.formats.tables import read_matrix, read_records
from samkit.pipeline import Progress
from samkit.settings.project import ProjectSettings
from samkit.settings.sources import InputOutputSettings, SamSettings
from samkit.warehouse.database import Warehouse

Record = dict[str, Any]

_LABELS = {"label": str, "label_fa": str}
_HEADING_ROLES: dict[str, dict[str, tuple[str, ...]]] = {
    "row": {"value_added": ("factor", "tax"), "product_tax": (), "total": ()},
    "column": {
        "final_demand": ("household", "government", "capital", "stocks", "world"),
        "imports": ("world",),
        "negative_imports": ("world",),
        "total": (),
    },
}
"""What a row or column other than a sector may be, and the kinds of account that it goes to."""


def load_accounts(warehouse: Warehouse, settings: ProjectSettings) -> None:
    file = settings.accounts
    optional = {"role": str, **_LABELS, "area": str, "decile": int}
    table = read_records(file, {"code": str, "kind": str}, optional)
    places: dict[str, str] = {}
    for row in table.iter_rows(named=True):
        with located(file, row["place"]):
            Account(row["code"], row["kind"], row["role"], row["label"], row["area"], row["decile"])
            if places.setdefault(row["code"], row["place"]) != row["place"]:
                raise InputError(f"account '{row['code']}' is also on {places[row['code']]}")
    warehouse.insert("core.accounts", table.drop("place").with_row_index("position", offset=1))


def load_source(warehouse: Warehouse, settings: ProjectSettings, progress: Progress) -> None:
    """Fill ``raw.cells`` and ``core.concordance`` from a SAM or an input-output table."""
    if settings.sam:
        _load_sam(warehouse, settings, settings.sam, progress)
    elif settings.input_output:
        _load_input_output(warehouse, settings, settings.input_output)


def _load_sam(
    warehouse: Warehouse, settings: ProjectSettings, source: SamSettings, progress: Progress
) -> None:
    accounts = warehouse.accounts("core.accounts")
    found = read_sam_file(source.file, source.sheet, source.range)
    for doubt in found.warnings:
        progress(f"warning: {source.file}: {doubt}")
    cells = found.cells.rename({"receiver": "row", "payer": "column"})
    _store_cells(warehouse, settings.name_of(source.file), cells)
    file = source.concordance or settings.accounts
    if source.concordance:
        lines = read_records(file, {"code": str, "account": str}, {"share": float})
    else:
        lines = read_records(file, {"code": str}).with_columns(account="code", share=None)
    mapped = []
    for line in lines.iter_rows(named=True):
        with located(file, line["place"]):
            account = accounts[line["account"]].code
        mapped += [_entry(line, axis, "account", account) for axis in ("row", "column")]
    _store_concordance(warehouse, settings.name_of(file), mapped)


def _load_input_output(
    warehouse: Warehouse, settings: ProjectSettings, source: InputOutputSettings
) -> None:
    accounts = warehouse.accounts("core.accounts")
    cells = read_matrix(source.file)
    _store_cells(warehouse, settings.name_of(source.file), cells)
    sectors = list(_sectors(source.sectors, accounts))
    _store_concordance(warehouse, settings.name_of(source.sectors), sectors)
    headings = list(_headings(source.headings, accounts, cells, {s["code"] for s in sectors}))
    _store_concordance(warehouse, settings.name_of(source.headings), headings)


def _sectors(file: Path, accounts: Accounts) -> Iterator[Record]:
    required = {"code": str, "activity": str, "commodity": str}
    for line in read_records(file, required, {"share": float, **_LABELS}).iter_rows(named=True):
        for axis, kind in (("row", "commodity"), ("column", "activity")):
            with located(file, line["place"]):
                _require_kind(accounts, line[kind], [kind])
            yield _entry(line, axis, "sector", line[kind])


def _headings(
    file: Path, accounts: Accounts, cells: pl.DataFrame, sectors: set[str]
) -> Iterator[Record]:
    required = {"axis": str, "code": str, "role": str}
    lines = read_records(file, required, {"account": str, "share": float, **_LABELS})
    for line in lines.iter_rows(named=True):
        with located(file, line["place"]):
            _check_heading(line, accounts, cells, sectors)
        yield _entry(line, line["axis"], line["role"], line["account"])


def _check_heading(
    line: Record, accounts: Accounts, cells: pl.DataFrame, sectors: set[str]
) -> None:
    axis, code, role = line["axis"], line["code"], line["role"]
    if axis not in _HEADING_ROLES:
        raise InputError(unknown("axis", axis, _HEADING_ROLES))
    if role not in _HEADING_ROLES[axis]:
        raise InputError(unknown(f"role of a {axis}", role, _HEADING_ROLES[axis]))
    if code in sectors:
        raise InputError(f"'{code}' is also a sector's code")
    # A misspelt total would leave the table unchecked.
    if role == "total" and code not in cells[axis]:
        raise InputError(unknown(f"{axis} of the table", code, cells[axis].unique().sort()))
    if kinds := _HEADING_ROLES[axis][role]:
        _require_kind(accounts, line["account"], kinds)
    elif line["account"]:
        raise InputError(f"a {role} {axis} takes no account")
    if role == "product_tax":
        for tax in ("activity", "sales", "export"):
            if not accounts.of("tax", role=tax):
                raise InputError(f"taxes on products need a tax account with the role '{tax}'")


def _require_kind(accounts: Accounts, code: str | None, kinds: Sequence[str]) -> None:
    wanted = f"an account of the kind {' or '.join(kinds)}"
    if code is None:
        raise InputError(f"name {wanted}")
    if accounts[code].kind not in kinds:
        raise InputError(f"'{code}' is of the kind {accounts[code].kind}; this needs {wanted}")


def _entry(line: Record, axis: str, role: str, account: str | None) -> Record:
    kept = {key: line.get(key) for key in ("code", "place", *_LABELS)}
    share = 1.0 if line["share"] is None else line["share"]
    return {**kept, "axis": axis, "role": role, "account": account, "share": share}


def _store_cells(warehouse: Warehouse, file: str, cells: pl.DataFrame) -> None:
    filled = cells.filter(pl.col("value") != 0)
    if filled.is_empty():
        raise InputError.at(file, None, "every cell is zero or blank")
    columns = {"row_code": "row", "column_code": "column", "file": pl.lit(file)}
    warehouse.insert("raw.cells", filled.select("value", "place", **columns))


def _store_concordance(warehouse: Warehouse, file: str, entries: list[Record]) -> None:
    if negative := next((entry for entry in entries if entry["share"] < 0), None):
        raise InputError.at(file, negative["place"], "a share cannot be negative")
    warehouse.insert("core.concordance", [entry | {"file": file} for entry in entries])
