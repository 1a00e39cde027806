"""Two exchange rates and cash transfers: from their settings, and to rows of results."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from samkit.accounts import Account
from samkit.cge.compensation import Plan
from samkit.cge.standard import StandardModel
from samkit.cge.two_rates import TwoRates
from samkit.errors import InputError, unknown
from samkit.formats.labels import clean_label
from samkit.sam import Floats
from samkit.settings.model import ModelFile
from samkit.settings.standard import DEFAULT, CompensationSettings, StandardSettings
from samkit.solve import Values

_TWO_RATES = {"item": pl.String, "account": pl.String, "base": pl.Float64, "value": pl.Float64}


def two_rates(model: ModelFile[StandardSettings]) -> TwoRates:
    if not (given := model.settings.two_rates):
        problem = "two exchange rates need this table, with the keys premium, imports and rent"
        raise model.error("two_rates", problem)

    def by_selector(shares: dict[str, float]) -> dict[str, float]:
        general = {"kind:commodity": shares[DEFAULT]} if DEFAULT in shares else {}
        return general | {clean_label(key): x for key, x in shares.items() if key != DEFAULT}

    rent = {clean_label(selector): share for selector, share in given.rent.items()}
    imports, exports = by_selector(given.imports), by_selector(given.exports)
    return TwoRates(given.premium, rent, imports, exports, given.passed_on)


def two_rates_rows(
    model: StandardModel, levels: Values, settings: ModelFile[StandardSettings]
) -> pl.DataFrame:
    source = given.source if (given := settings.settings.two_rates) else None
    before, after = (dict(_two_rates_items(model, v)) for v in (model.benchmark, levels))
    rows = [(*key, float(before[key]), float(after[key])) for key in before]
    return pl.DataFrame(rows, schema=_TWO_RATES, orient="row").with_columns(
        source=pl.when(item="premium").then(pl.lit(source, pl.String))
    )


def _two_rates_items(
    model: StandardModel, v: Values
) -> Iterator[tuple[tuple[str, str | None], float]]:
    m, market = model.calibration, model.calibration.official_market
    assert market is not None
    real = model.benchmark["CPI"] / v["CPI"]
    for item, value in {
        "market_rate": v["EXR"] * real,
        "official_rate": v["EXR"] / (1 + v["premium"]) * real,
        "premium": v["premium"],
        "subsidy": v["discount"] * market.passed_on * v["official_imports"] * real,
        "surrender": v["discount"] * v["official_exports"] * real,
        "cost": v["COST"] * real,
        "passed_on": np.array([market.passed_on]),
    }.items():
        yield (item, None), value[0]
    owners = [*m.codes["institution"], "+".join(m.ledger.codes("government"))]
    for item, codes, shares, whole in (
        ("rent", owners, market.rent_shares, (v["RENT"] * real)[0]),
        ("import_share", m.codes["commodity"], market.import_shares, 1),
        ("export_share", m.codes["commodity"], market.export_shares, 1),
    ):
        yield from (((item, codes[i]), shares[i] * whole) for i in np.flatnonzero(shares))


def transfer_plan(
    wanted: CompensationSettings, model: StandardModel, persons: Floats | None
) -> Plan:
    households = model.calibration.ledger.households
    if not model.calibration.ledger.members["government"]:
        raise InputError("a cash transfer needs a government account to pay it")
    paid = _chosen(wanted.to, households)
    held = paid if wanted.hold is None else _chosen(wanted.hold, households)
    if (held & ~paid).any():
        raise InputError("every household whose welfare is held must be among those who are paid")
    if persons is None and not wanted.each and paid.sum() > 1:
        raise InputError("an equal transfer for each person needs the key 'persons', or a survey")
    number = np.cumsum(paid) - 1 if wanted.each else 0
    sizes = np.ones(len(households)) if persons is None else persons
    return Plan(np.where(paid, number, -1), np.where(held, number, -1), sizes)


def _chosen(names: Sequence[str], households: Sequence[Account]) -> NDArray[np.bool_]:
    """The households that are named by code, by decile, by area or by ``*``."""
    known = [(h.code, str(h.decile or h.code), h.area or h.code, "*") for h in households]
    chosen = np.zeros(len(households), bool)
    for name in map(clean_label, names):
        if not any(named := [name in each for each in known]):
            if name.isdecimal():
                raise InputError(f"no household account is of the decile {name}")
            choices = dict.fromkeys(other for each in known for other in each[::2])
            raise InputError(unknown("household or area", name, choices))
        chosen |= named
    return chosen
