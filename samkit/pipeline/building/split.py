"""The household split: the files that map the survey to the SAM in, ``sam.split`` out."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import polars as pl

from samkit.accounts import Accounts, Cell
from samkit.errors import InputError, listing, located, unknown
from samkit.formats.tables import read_records
from samkit.households.split import Evidence, split_household
from samkit.pipeline import Progress
from samkit.sam import Floats
from samkit.settings.households import HouseholdSettings
from samkit.settings.project import FILE, ProjectSettings
from samkit.warehouse.database import Warehouse

_USUAL_ERROR = 0.1
_MEASURES = ("income", "spending", "tax")


def map_survey(warehouse: Warehouse, settings: ProjectSettings) -> None:
    """Match the survey's items to the national cells. Without a split the tables are empty."""
    if split := settings.households:
        accounts = warehouse.accounts("core.accounts")
        _check_account(warehouse, accounts, split.account)
        warehouse.insert("core.split_rules", [split.model_dump(exclude={"spending", "flows"})])
        for table, file, lines in (
            (
                "core.item_concordance",
                split.spending,
                _spending(warehouse, accounts, split.spending),
            ),
            ("core.flow_items", split.flows, _flows(warehouse, accounts, split)),
        ):
            warehouse.insert(table, lines.with_columns(file=pl.lit(settings.name_of(file))))
    warehouse.derive("core.item_matches", "core.item_commodities", "quality.survey_items")
    warehouse.derive("core.group_flow_parts", "core.group_flows", "core.group_consumption")
    warehouse.derive("sam.coverage", "sam.split_shares", "core.records", "core.record_flows")


def split_households(warehouse: Warehouse, split: HouseholdSettings, progress: Progress) -> None:
    _tell_of_unused_evidence(warehouse, progress)
    national = warehouse.sam("sam.national", "core.accounts")
    accounts = warehouse.accounts("core.accounts")
    parts = split_household(national, accounts, split.account, split_evidence(warehouse, split))
    columns = ("national_receiver", "national_payer", "receiver", "payer", "share", "value")
    rows = [(*part.national, *part.cell, part.share, part.value) for part in parts]
    warehouse.insert("sam.split", pl.DataFrame(rows, schema=columns, orient="row"))


def _tell_of_unused_evidence(warehouse: Warehouse, progress: Progress) -> None:
    bases = dict(warehouse.rows("SELECT receiver, basis FROM sam.coverage WHERE consumption"))
    if unseen := [code for code, basis in bases.items() if basis == "all consumption"]:
        if len(unseen) == len(bases):
            problem = (
                "every commodity's coverage is below least_coverage; is this unit right? "
                "If the weights do not add up to the nation, set survey.population"
            )
            raise InputError.at(FILE, "households.survey_unit", problem)
        progress(f"Split like all consumption, as too little is observed: {listing(unseen)}")
    unused = warehouse.rows(
        "SELECT file, place, receiver, payer FROM core.flow_items "
        "ANTI JOIN sam.national USING (receiver, payer) ORDER BY flow_items.rowid"
    )
    for file, place, receiver, payer in unused:
        progress(f"warning: {file}, {place} is not used: the SAM has no {receiver} <- {payer}")


def _check_account(warehouse: Warehouse, accounts: Accounts, account: str) -> None:
    with located(FILE, "households.account"):
        if account not in accounts.of("household"):
            raise InputError(unknown("household account", account, accounts.of("household")))
        groups = [code for (code,) in warehouse.rows("SELECT household FROM core.groups")]
        if not groups:
            raise InputError("a split needs the groups of a [survey] section")
        if taken := [code for code in groups if code in accounts]:
            raise InputError(f"the survey's groups have the codes of accounts: {listing(taken)}")


def _spending(warehouse: Warehouse, accounts: Accounts, file: Path) -> pl.DataFrame:
    lines = read_records(file, {"item": str}, {"code": str, "share": float})
    sectors = warehouse.rows(
        "SELECT code FROM core.concordance WHERE axis = 'row' AND role = 'sector'"
    )
    known = [*(code for (code,) in sectors), *accounts.of("commodity", "activity")]
    for code, share, place in lines.select("code", "share", "place").rows():
        if code is not None and code not in known:
            raise InputError.at(file, place, unknown("sector or commodity", code, known))
        if (share or 0) < 0:
            raise InputError.at(file, place, "a share cannot be negative")
    _check_leading_zeros(warehouse, file, tuple(lines["item"]))
    return lines.with_columns(pl.col("share").fill_null(1.0))


def _check_leading_zeros(warehouse: Warehouse, file: Path, mapped: tuple[str, ...]) -> None:
    """Excel saves the code 0421 as 421."""
    surveyed = warehouse.rows(
        "SELECT item, arg_min(file, household), arg_min(place, household) FROM core.group_items "
        "WHERE measure = 'spending' GROUP BY item ORDER BY item"
    )
    for item, table, place in surveyed:
        if item.startswith(mapped):
            continue
        problem = f"'{item}' is not in {file.name}; has a spreadsheet dropped"
        if f"0{item}".startswith(mapped):
            raise InputError.at(table, place, f"{problem} its leading zero?")
        if item.lstrip("0") in mapped:
            raise InputError.at(table, place, f"{problem} the leading zeros there?")


def _flows(warehouse: Warehouse, accounts: Accounts, split: HouseholdSettings) -> pl.DataFrame:
    required = {"receiver": str, "payer": str, "measure": str}
    lines = read_records(split.flows, required, {"item": str, "error": float})
    surveyed = warehouse.rows("SELECT DISTINCT measure, item FROM core.group_items ORDER BY ALL")
    for line in lines.iter_rows(named=True):
        with located(split.flows, line["place"]):
            receiver, payer = accounts[line["receiver"]], accounts[line["payer"]]
            if split.account not in (receiver.code, payer.code):
                raise InputError(f"neither side is the account '{split.account}'")
            if receiver.kind in ("commodity", "activity", "capital"):
                raise InputError("consumption and saving are not split by this file")
            if line["measure"] not in _MEASURES:
                raise InputError(unknown("measure", line["measure"], _MEASURES))
            if (line["error"] or 0) < 0:
                raise InputError("an error cannot be negative")
            _check_item(line["item"], line["measure"], surveyed)
    stated = pl.col("error").drop_nulls().first().over("receiver", "payer")
    for (place,) in lines.filter(pl.col("error") != stated).select("place").rows():
        raise InputError.at(split.flows, place, "a line above gives this cell another error")
    return lines.with_columns(stated.fill_null(_USUAL_ERROR))


def _check_item(item: str | None, measure: str, surveyed: list[tuple[str, str]]) -> None:
    items = [name for kind, name in surveyed if kind == measure]
    if item is None or item in items:
        return
    if measure != "spending" or not any(name.startswith(item) for name in items):
        raise InputError(unknown(f"{measure} item of the survey", item, items))


def split_evidence(warehouse: Warehouse, split: HouseholdSettings) -> Evidence:
    deciles = dict(warehouse.rows("SELECT household, decile FROM core.groups ORDER BY position"))
    positions = {group: position for position, group in enumerate(deciles)}
    shares: dict[Cell, Floats] = defaultdict(lambda: np.zeros(len(positions)))
    for receiver, payer, group, share in warehouse.rows("FROM sam.split_shares"):
        shares[receiver, payer][positions[group]] = share
    errors = warehouse.rows("SELECT receiver, payer, max(error) FROM core.flow_items GROUP BY ALL")
    totals = dict(warehouse.rows("FROM core.group_consumption"))
    if idle := [group for group in positions if totals.get(group, 0) <= 0]:
        problem = f"no consumption is observed for {listing(idle)}"
        raise InputError.at(FILE, "households.consumption_from", problem)
    return Evidence(
        groups=list(positions),
        shares=dict(shares),
        errors={(receiver, payer): error for receiver, payer, error in errors},
        consumption=np.array([totals[group] for group in positions]),
        saving_profile=_profile(split.saving_profile, list(deciles.values())),
    )


def _profile(declared: list[float] | None, deciles: list[int | None]) -> Floats:
    """Each group's entry in the profile. Without one, all groups save at the same rate."""
    if declared is None:
        return np.ones(len(deciles))
    ranks = [decile or 0 for decile in deciles]
    if min(ranks) < 1:
        problem = "the survey's groups are not ranked; remove it, and they save at one rate"
        raise InputError.at(FILE, "households.saving_profile", problem)
    if max(ranks) != len(declared) or not any(declared):
        problem = f"give one number for each of the survey's {max(ranks)} ranked groups, not all 0"
        raise InputError.at(FILE, "households.saving_profile", problem)
    return np.array([declared[rank - 1] for rank in ranks])
