"""The standard model's parameters: the bundled values, then the survey's, then the project's."""

from collections.abc import Iterator
from pathlib import Path

import polars as pl

from samkit.cge.calibration import Calibration
from samkit.cge.parameters import INDICES, Elasticity, HomeShare, Parameters
from samkit.cge.symbols import effective
from samkit.errors import InputError
from samkit.formats.labels import clean_label
from samkit.formats.tables import read_records
from samkit.settings.base import check
from samkit.settings.model import ModelFile
from samkit.settings.standard import DEFAULT, ElasticitySettings, StandardSettings
from samkit.warehouse.database import Warehouse


def model_parameters(warehouse: Warehouse, model: ModelFile[StandardSettings]) -> Parameters:
    """Everything that calibration needs beside the SAM, as plain data."""
    settings, place = model.settings, f"{model.place}.elasticities"
    defaults, own = (
        check(ElasticitySettings, table.get("elasticities", {}), model.file, place)
        for table in (model.defaults, model.own)
    )
    elasticities = [
        *_from_table(defaults, "the bundled elasticities"),
        *_from_survey(warehouse),
        *_from_table(own, f"{model.file}, {place}"),
        *(_from_file(own.file) if own.file else ()),
    ]
    home_shares = [
        HomeShare(
            clean_label(row.activity),
            clean_label(row.commodity),
            clean_label(row.household),
            row.share,
        )
        for row in settings.home_shares
    ]
    savers, taxpayers = ([*map(clean_label, by)] for by in (settings.savers, settings.taxpayers))
    return Parameters(elasticities, home_shares, savers, taxpayers, f"{model.file}, {model.place}")


def elasticity_rows(m: Calibration) -> pl.DataFrame:
    """The rows of ``results.elasticities``."""
    frames = []
    for name, used in effective(m).items():
        codes = {
            "household" if kind == "household" else "account": pl.Series(m.codes[kind])[places]
            for kind, places in zip(INDICES[name], used.nonzero(), strict=True)
        }
        frame = pl.DataFrame({**codes, "value": m.elasticities[name][used]})
        frames.append(frame.with_columns(parameter=pl.lit(name)))
    return pl.concat(frames, how="diagonal")


def _from_table(table: ElasticitySettings, source: str) -> list[Elasticity]:
    rows = []
    for parameter, by_account in table.model_dump(exclude={"file"}).items():
        for account, value in by_account.items():
            by_household = value if isinstance(value, dict) else {DEFAULT: value}
            rows += [
                Elasticity(parameter, number, _code(account), _code(household), source)
                for household, number in by_household.items()
            ]
    return _general_first(rows)


def _from_survey(warehouse: Warehouse) -> Iterator[Elasticity]:
    for household, commodity, elasticity, frisch in warehouse.rows(
        "SELECT household, commodity, expenditure_elasticity, frisch FROM core.demand "
        "WHERE household IN (SELECT code FROM sam.accounts WHERE kind = 'household')"
    ):
        yield Elasticity("expenditure", elasticity, commodity, household, "core.demand")
        yield Elasticity("frisch", frisch, None, household, "core.demand")


def _from_file(file: Path) -> list[Elasticity]:
    table = read_records(
        file, {"parameter": str, "value": float}, {"account": str, "household": str}
    )
    places: dict[tuple[str, ...], str] = {}
    rows = []
    for parameter, value, account, household, place in table.iter_rows():
        if (first := places.setdefault((parameter, account, household), place)) != place:
            raise InputError.at(file, place, f"this elasticity is also on {first}")
        rows.append(Elasticity(parameter, value, account, household, f"{file}, {place}"))
    return _general_first(rows)


def _code(key: str) -> str | None:
    return None if key == DEFAULT else clean_label(key)


def _general_first(rows: list[Elasticity]) -> list[Elasticity]:
    return sorted(rows, key=lambda row: (row.account is not None, row.household is not None))
