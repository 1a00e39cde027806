"""The built SAM, or the model calibrated to it, written for another program."""

import os
from contextlib import suppress
from pathlib import Path

from samkit.cge.standard import StandardModel
from samkit.errors import SamkitError
from samkit.formats.atomic import replacing
from samkit.formats.context import Context
from samkit.formats.export import check_extension, write_sam
from samkit.formats.writers.parameters import write_parameters
from samkit.pipeline.simulation.parameters import model_parameters
from samkit.settings.base import read_toml
from samkit.settings.model import load_model
from samkit.settings.project import FILE
from samkit.settings.standard import StandardSettings
from samkit.warehouse.database import Warehouse
from samkit.warehouse.store import reading

_SHEETS = {
    "Adjustments": """
        SELECT receiver, payer, prior, value AS balanced, value - prior AS change,
            (value - prior) / nullif(abs(prior), 0) AS relative_change
        FROM sam.adjustments WHERE value <> prior
        ORDER BY abs(value - prior) DESC, receiver, payer
    """,
    "Sources": "SELECT file, sha256 FROM meta.inputs ORDER BY file",
}


def export(folder: Path, file: Path, *, long: bool = False) -> None:
    extension = check_extension(file, [".json"], long=long)
    with reading(folder) as warehouse:
        context, sources = _context(warehouse), _sources(folder, warehouse)
        if extension == ".json":
            with replacing(file, sources) as draft:
                _write_parameters(folder, warehouse, draft, context)
        else:
            write_sam(warehouse.sam(), file, context, long=long, sources=sources)


def _write_parameters(folder: Path, warehouse: Warehouse, file: Path, context: Context) -> None:
    parameters = model_parameters(warehouse, load_model(folder, "standard", StandardSettings))
    model = StandardModel(warehouse.sam(), warehouse.accounts(), parameters)
    write_parameters(model, model.calibration.elasticities, file, context)


def _context(warehouse: Warehouse) -> Context:
    ((title, unit, note),) = warehouse.rows("SELECT title, unit, note FROM meta.build")
    accounts = warehouse.accounts()
    labels = {each.code: each.label for each in accounts if each.label and each.label != each.code}
    tables = {name: warehouse.frame(query) for name, query in _SHEETS.items()}
    return Context(title, unit, note, accounts, labels, tables)


def _sources(folder: Path, warehouse: Warehouse) -> list[Path]:
    """The files that the last build read, and any that the project file has named since."""
    names = [name for (name,) in warehouse.rows("SELECT file FROM meta.inputs")]
    with suppress(SamkitError):
        names += _texts_in(read_toml(folder / FILE))
    # Path.is_file would raise on a sentence too long to be a file's name.
    return [folder / name for name in names if os.path.isfile(folder / name)]  # noqa: PTH113


def _texts_in(setting: object) -> list[str]:
    if isinstance(setting, dict):
        return _texts_in(list(setting.values()))
    if isinstance(setting, list):
        return [text for item in setting for text in _texts_in(item)]
    return [setting] if isinstance(setting, str) else []
