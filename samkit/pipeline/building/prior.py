"""Forming the prior: the mapped source, scaled and repaired, plus the declared assumptions."""

from collections import defaultdict
from collections.abc import Mapping
from math import fsum
from pathlib import Path

from samkit.accounts import Accounts, Cell
from samkit.errors import InputError, located, unknown
from samkit.formats.tables import read_records
from samkit.pipeline.building.figures import Figures
from samkit.settings.project import FILE, ProjectSettings
from samkit.warehouse.database import Warehouse

_BASES = ("published", "derived", "assumed", "residual")


def map_source(warehouse: Warehouse, settings: ProjectSettings) -> None:
    """Map the source to accounts, and make the tables that the first gates read."""
    rules = settings.source.model_dump(include={"rounding", "scale", "largest_gap"})
    warehouse.insert("core.rules", [rules | settings.repairs.model_dump()])
    warehouse.derive("core.source_lines", "core.mapped_cells")
    warehouse.derive("quality.source_codes", "quality.source_cells", "quality.source_totals")
    warehouse.derive("quality.source_units", "quality.source_sectors")


def form_prior(warehouse: Warehouse, settings: ProjectSettings) -> None:
    accounts = warehouse.accounts("core.accounts")
    _repair(warehouse)
    if control := settings.source.scale_to:
        with located(FILE, "scale_to"):
            scale = _scale(warehouse, accounts, control)
        warehouse.execute("UPDATE core.rules SET scale = scale * ?", scale)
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
    optional = {"per": str, "figure": str, "error": float, "basis": str, "source": str}
    figures = Figures(settings)
    cells = _cells_so_far(warehouse)
    stored = []
    for position, line in enumerate(read_records(file, required, optional).to_dicts(), start=1):
        with located(file, line["place"]):
            cell = accounts[line["receiver"]].code, accounts[line["payer"]].code
            if line["basis"] not in (None, *_BASES):
                raise InputError(unknown("basis", line["basis"], _BASES))
            if (line["error"] or 0) < 0:
                raise InputError("an error cannot be negative")
            if figure := line.pop("figure"):
                if line["per"]:
                    raise InputError("give per or figure, not both")
                amount, citation = figures.cite(figure)
                line["value"] *= amount
                line["source"] = f"{line['source'] or ''} [{citation}]".strip()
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
