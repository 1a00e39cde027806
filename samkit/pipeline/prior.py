"""Forming the prior: the mapped source, scaled and repaired, plus the declared assumptions."""

from collections import defaultdict
from collections.abc import Mapping
from math import fsum
from pathlib import Path

from samkit.accounts import Accounts, Cell
from samkit.errors import InputError, located, unknown
from samkit.formats.tables import read_records
from samkit.settings.project import FILE, ProjectSettings
from samkit.warehouse.database import Warehouse

_BASES = ("published", "derived", "assumed", "residual")


def map_source(warehouse: Warehouse, settings: ProjectSettings) -> None:
    """Map the source to accounts, and make the tables that the first gates read."""
    warehouse.derive("core.mapped_cells")
    rounding = settings.input_output.rounding if settings.input_output else 0.0
    rules = {"rounding": rounding, "scale": 1.0, **settings.repairs.model_dump()}
    warehouse.insert("core.rules", [rules])
    warehouse.derive("quality.source_codes", "quality.source_cells", "quality.source_totals")


def form_prior(warehouse: Warehouse, settings: ProjectSettings) -> None:
    accounts = warehouse.accounts("core.accounts")
    _repair(warehouse)
    if settings.input_output and settings.input_output.scale_to:
        with located(FILE, "input_output.scale_to"):
            scale = _scale(warehouse, accounts, settings.input_output.scale_to)
        warehouse.execute("UPDATE core.rules SET scale = ?", scale)
    if settings.assumptions:
        _load_assumptions(warehouse, accounts, settings.assumptions, settings)
    warehouse.derive("sam.prior_parts", "sam.prior", "quality.prior_accounts")


def _repair(warehouse: Warehouse) -> None:
    warehouse.derive("core.repairs")
    homeless = warehouse.rows(
        "SELECT step FROM core.repairs WHERE receiver IS NULL OR payer IS NULL"
    )
    if homeless:
        needs = "a capital factor and an activity tax" if "floor" in homeless[0][0] else "stocks"
        raise InputError.at(FILE, "repairs", f"the {homeless[0][0]} needs accounts for {needs}")


def _scale(warehouse: Warehouse, accounts: Accounts, control: str) -> float:
    """The factor that makes the source meet this control."""
    found = warehouse.rows(
        "SELECT name, cells, value FROM core.controls WHERE per IS NULL AND value IS NOT NULL"
    )
    sums = {name: (cells, value) for name, cells, value in found}
    if control not in sums:
        raise InputError(unknown("control of a sum", control, sums))
    cells, target = sums[control]
    total = _sum(accounts.cells(cells), _cells_so_far(warehouse))
    if total * target <= 0:
        raise InputError(f"'{control}' is {target:,.6g}, but {total:,.6g} in the table")
    return float(target / total)


def _load_assumptions(
    warehouse: Warehouse, accounts: Accounts, file: Path, settings: ProjectSettings
) -> None:
    """Take the assumptions in order, as each may be a share of the cells before it."""
    required = {"receiver": str, "payer": str, "value": float}
    lines = read_records(file, required, {"per": str, "error": float, "basis": str, "source": str})
    cells = _cells_so_far(warehouse)
    stored = []
    for position, line in enumerate(lines.iter_rows(named=True), start=1):
        with located(file, line["place"]):
            cell = accounts[line["receiver"]].code, accounts[line["payer"]].code
            if line["basis"] not in (None, *_BASES):
                raise InputError(unknown("basis", line["basis"], _BASES))
            if (line["error"] or 0) < 0:
                raise InputError("an error cannot be negative")
            base = _sum(accounts.cells(line["per"]), cells) if line["per"] else 1.0
        cells[cell] += line["value"] * base
        stored.append(line | {"position": position, "base": base, "file": settings.name_of(file)})
    warehouse.insert("core.assumptions", stored)


def _cells_so_far(warehouse: Warehouse) -> defaultdict[Cell, float]:
    warehouse.derive("sam.prior_parts")
    found = warehouse.rows("SELECT receiver, payer, sum(value) FROM sam.prior_parts GROUP BY ALL")
    return defaultdict(float, {(receiver, payer): value for receiver, payer, value in found})


def _sum(signs: Mapping[Cell, float], cells: Mapping[Cell, float]) -> float:
    return fsum(sign * cells.get(cell, 0.0) for cell, sign in signs.items())
