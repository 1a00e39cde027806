"""Starting a project from a SAM that exists."""

import csv
import json
import shutil
from pathlib import Path

from samkit.bundled import bundled
from samkit.errors import listing
from samkit.formats.sam_file import read_sam_file
from samkit.pipeline import Progress
from samkit.pipeline.starting.init import refuse_to_overwrite
from samkit.pipeline.starting.proposal import Proposal, propose_accounts
from samkit.settings.base import read_toml
from samkit.settings.project import FILE, FORMAT_VERSION

_ACCOUNTS = "accounts.csv"
_PROJECT = """\
# A samkit project. Paths are relative to this file, and environment variables expand in them.
format = {format}
title = {title}
unit = "currency units"

# The kinds and roles in this file are proposals: confirm them before you build.
accounts = "{accounts}"

[sam]
{source}

# These are starting values, not estimates for this economy. To vary one by account, write
# armington = {{ default = 1.6, CODE = 3.0 }}, or give file = "elasticities.csv".
[models.standard.elasticities]
{elasticities}

[models.standard.scenarios.devaluation_10]
shocks = {{ exchange_rate = "+10%" }}
closures = ["paper", "shares_points", "saving_driven"]

# [models.standard.scenarios.tariff_cut]
# shocks = {{ tariff = "-50%" }}
# closures = ["ifpri"]
"""


def start_from_sam(
    folder: Path, file: Path, sheet: str | None, range: str | None, progress: Progress
) -> None:
    """Write a project with a copy of the SAM, proposed accounts and default elasticities."""
    found = read_sam_file(file, sheet, range)
    is_inside = file.resolve().parent == folder.resolve() and file.name != _ACCOUNTS
    name = file.name if is_inside else f"sam{''.join(file.suffixes[-1:])}"
    refuse_to_overwrite(folder, [FILE, _ACCOUNTS, *([] if is_inside else [name])])
    proposals = propose_accounts(found.sam, found.labels)
    source = {"file": name, "sheet": found.sheet, "range": range}
    text = _PROJECT.format(
        format=FORMAT_VERSION,
        title=json.dumps(file.stem, ensure_ascii=False),
        accounts=_ACCOUNTS,
        source=_keys({key: value for key, value in source.items() if value}),
        elasticities=_keys(_default_elasticities()),
    )
    folder.mkdir(parents=True, exist_ok=True)
    if not is_inside:
        shutil.copyfile(file, folder / name)
    _write_accounts(folder / _ACCOUNTS, proposals)
    (folder / FILE).write_text(text, encoding="utf-8")
    for remark in (*(f"left out: {each}" for each in found.left_out), *found.warnings):
        progress(f"{file}: {remark}")
    if unplaced := [proposal.code for proposal in proposals if proposal.kind is None]:
        progress(f"No kind is proposed for {listing(unplaced, most=12)}: fill these in")


def _default_elasticities() -> dict[str, object]:
    # Household demand is left out, since values given here would override a survey's.
    defaults = read_toml(bundled("models") / "standard.toml")["elasticities"]
    chosen = {key: defaults[key] for key in ("armington", "cet", "value_added", "top", "output")}
    # The bundled 2 is one paper's, for Iran. This is the IFPRI test data's, and more usual.
    return chosen | {"value_added": 0.8}


def _keys(table: dict[str, object] | dict[str, str]) -> str:
    return "\n".join(f"{k} = {json.dumps(v, ensure_ascii=False)}" for k, v in table.items())


def _write_accounts(file: Path, proposals: list[Proposal]) -> None:
    # A leading space keeps a spreadsheet from running a label as a formula; readers strip it.
    rows = [
        [f" {cell}" if str(cell).startswith(("=", "+", "-", "@")) else cell for cell in proposal]
        for proposal in proposals
    ]
    with file.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows([Proposal._fields, *rows])
