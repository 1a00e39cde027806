"""The balancing stage: from ``sam.prior`` and the controls to ``sam.national``."""

from collections.abc import Iterator, Mapping
from math import sqrt
from pathlib import Path
from typing import Any

from samkit.accounts import Accounts, Cell
from samkit.balance import Control
from samkit.balance.methods import balance_sam
from samkit.balance.problem import Bounds
from samkit.balance.support import CELL_ERROR
from samkit.errors import InputError, located, unknown
from samkit.formats.labels import clean_label
from samkit.formats.tables import read_records
from samkit.pipeline import Progress, quiet
from samkit.sam import SAM
from samkit.settings.balance import BalanceSettings, BlockSettings, ControlSettings
from samkit.settings.base import check
from samkit.settings.project import FILE, ProjectSettings
from samkit.warehouse.database import Warehouse

_OPTIONAL_COLUMNS = {"per": str, "source": str} | dict.fromkeys(
    ("value", "error", "rounding", "at_least", "at_most"), float
)
_ERROR_OF_MEAN_CELL = 0.1
_Blocks = list[tuple[BlockSettings, set[Cell]]]


def load_controls(warehouse: Warehouse, settings: ProjectSettings) -> None:
    """Fill ``core.controls`` from the control files and the project file."""
    rows: dict[str, dict[str, Any]] = {}
    for control, file, place in _stated_controls(settings):
        if first := rows.get(control.name):
            where = f"{first['file']}, {first['place']}"
            raise InputError.at(file, place, f"the name '{control.name}' is also used in {where}")
        rows[control.name] = control.model_dump() | {"file": file, "place": place}
    warehouse.insert("core.controls", rows.values())


def balance_national(
    warehouse: Warehouse, settings: ProjectSettings, progress: Progress = quiet
) -> None:
    """Fill ``sam.national`` and the tables that say how it was reached."""
    section = settings.balance
    prior, totals, beliefs = national_problem(warehouse, section)
    [(with_errors,)] = warehouse.rows("SELECT count(error) FROM sam.prior")
    if with_errors and section.method in ("ras", "gras"):
        progress(f"warning: {section.method} ignores the errors of {with_errors} of the cells.")
    result = balance_sam(prior, section.method, totals, progress, **beliefs)
    warehouse.insert("sam.national", result.matrix.to_polars())
    if result.standard_errors is not None:
        warehouse.insert("sam.standard_errors", result.standard_errors.to_polars())
    warehouse.insert("sam.balancing_parts", (part._asdict() for part in result.parts()))
    kept = ("source", "rounding", "at_least", "at_most")
    outcomes = zip(_stored_controls(warehouse), result.controls, strict=True)
    warehouse.insert(
        "sam.controls", (vars(met) | {k: row[k] for k in kept} for row, met in outcomes)
    )


def national_problem(
    warehouse: Warehouse, section: BalanceSettings
) -> tuple[SAM, dict[str, float], dict[str, Any]]:
    """The prior, the known totals, and the method's other arguments."""
    accounts = warehouse.accounts("core.accounts")
    prior = warehouse.sam("sam.prior", "core.accounts")
    present = {(receiver, payer) for receiver, payer, _ in prior.cells()}
    blocks = _blocks(section, accounts)
    unknown_cells = _unknown(blocks)
    present |= unknown_cells
    controls = [_control(row, accounts, present) for row in _stored_controls(warehouse)]
    own = warehouse.rows("SELECT receiver, payer, error FROM sam.prior WHERE error IS NOT NULL")
    default = section.error or (CELL_ERROR if section.method == "support" else None)
    limits = warehouse.rows(
        "SELECT receiver, payer, at_least, at_most FROM sam.prior "
        "WHERE coalesce(at_least, at_most) IS NOT NULL"
    )
    beliefs: dict[str, Any] = {
        "errors": _errors(prior, {(r, p): error for r, p, error in own}, blocks, default),
        "bounds": _bounds(present, {(r, p): (low, high) for r, p, low, high in limits}, blocks),
        "controls": controls,
    }
    if unknown_cells:
        beliefs["unknown"] = unknown_cells
    if section.method == "support":
        with located(FILE, "balance.coefficient_columns"):
            columns = [c for name in section.coefficient_columns for c in accounts.select(name)]
        beliefs["coefficient_columns"] = columns
    return prior, _totals(section, prior), beliefs


def _stored_controls(warehouse: Warehouse) -> list[dict[str, Any]]:
    return warehouse.frame("SELECT * FROM core.controls ORDER BY rowid").to_dicts()


def read_totals(file: Path, sam: SAM) -> dict[str, float]:
    """The accounts' known totals, from a table with the columns ``account`` and ``total``."""
    totals: dict[str, float] = {}
    codes = {clean_label(code): code for code in sam.codes}
    for name, total, place in read_records(file, {"account": str, "total": float}).iter_rows():
        if name not in codes:
            raise InputError.at(file, place, unknown("account", name, sam.codes))
        if codes[name] in totals:
            raise InputError.at(file, place, f"'{name}' has a total already")
        totals[codes[name]] = total
    if not totals:
        raise InputError.at(file, None, "holds no totals")
    return totals


def _stated_controls(settings: ProjectSettings) -> Iterator[tuple[ControlSettings, str, str]]:
    section = settings.balance
    for file in section.control_files:
        for row in read_records(file, {"name": str, "cells": str}, _OPTIONAL_COLUMNS).to_dicts():
            place = row.pop("place")
            given = {key: value for key, value in row.items() if value is not None}
            yield check(ControlSettings, given, file, place), settings.name_of(file), place
    for number, control in enumerate(section.controls, start=1):
        yield control, FILE, f"balance.controls[{number}]"


def _cells(accounts: Accounts, expression: str) -> dict[Cell, float]:
    if cells := accounts.cells(clean_label(expression)):
        return cells
    raise InputError(f"'{expression}' names no cell of this SAM")


def _control(row: Mapping[str, Any], accounts: Accounts, present: set[Cell]) -> Control:
    with located(row["file"], row["place"]):
        per = _cells(accounts, row["per"]) if row["per"] else None
        if per and present.isdisjoint(per):
            raise InputError(f"'{row['name']}' divides by '{row['per']}', which is empty")
        return Control(
            row["name"],
            _cells(accounts, row["cells"]),
            row["value"],
            per=per,
            error=row["error"] * (1 if row["value"] is None else abs(row["value"])),
            rounding=row["rounding"],
            at_least=row["at_least"],
            at_most=row["at_most"],
        )


def _blocks(section: BalanceSettings, accounts: Accounts) -> _Blocks:
    blocks = []
    for number, block in enumerate(section.blocks, start=1):
        with located(FILE, f"balance.blocks[{number}].cells"):
            signs = _cells(accounts, block.cells)
        blocks.append((block, {cell for cell, sign in signs.items() if sign > 0}))
    return blocks


def _errors(
    prior: SAM,
    own: Mapping[Cell, float],
    blocks: _Blocks,
    default: float | None,
) -> dict[Cell, float]:
    """Each cell's standard error: 0 if it is fixed, else its own, its block's or the default."""
    sizes = {(receiver, payer): abs(value) for receiver, payer, value in prior.cells()}
    # Classic cross-entropy has variances in proportion to the cells. Tying their level to the mean
    # cell keeps the answer the same in any unit when they meet stated errors.
    mean = sum(sizes.values()) / max(len(sizes), 1)
    errors = {
        cell: default * size if default else _ERROR_OF_MEAN_CELL * sqrt(mean * size)
        for cell, size in sizes.items()
    } | dict(own)
    for number, (block, cells) in enumerate(blocks, start=1):
        present = cells & sizes.keys()
        if block.fixed:
            errors |= dict.fromkeys(present, 0.0)
        elif block.error:
            if present and present <= own.keys():
                problem = "has no effect: every cell of the block has an error from its source"
                raise InputError.at(FILE, f"balance.blocks[{number}].error", problem)
            errors |= {cell: block.error * sizes[cell] for cell in present - own.keys()}
    return errors


def _unknown(blocks: _Blocks) -> set[Cell]:
    found: set[Cell] = set()
    for block, cells in blocks:
        if block.unknown:
            found |= cells
        elif block.fixed or block.error:
            found -= cells
    return found


def _bounds(present: set[Cell], own: Bounds, blocks: _Blocks) -> Bounds:
    bounds = dict(own)
    for block, cells in blocks:
        if block.at_least is None and block.at_most is None:
            continue
        # A block's empty cells stay empty, but a bound on nothing but empty cells must be judged.
        for cell in sorted(cells & present or cells):
            lower, upper = bounds.get(cell, (None, None))
            bounds[cell] = (
                lower if block.at_least is None else block.at_least,
                upper if block.at_most is None else block.at_most,
            )
    return bounds


def _totals(section: BalanceSettings, prior: SAM) -> dict[str, float]:
    totals = read_totals(section.totals_file, prior) if section.totals_file else {}
    for name, total in section.totals.items():
        code = clean_label(name)
        if code not in prior.codes:
            raise InputError.at(FILE, "balance.totals", unknown("account", name, prior.codes))
        if code in totals:
            raise InputError.at(FILE, "balance.totals", f"'{name}' is in the totals file too")
        totals[code] = total
    return totals
