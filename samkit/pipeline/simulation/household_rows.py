"""What every CGE model stores of its household accounts: who they are, their gains, the Gini."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from samkit.accounts import AREAS, Account
from samkit.errors import listing, unknown
from samkit.formats.labels import clean_label
from samkit.households.inequality import gini
from samkit.sam import Floats
from samkit.settings.model import ModelFile
from samkit.settings.standard import StandardSettings
from samkit.solve import Values
from samkit.warehouse.database import Warehouse

SYMBOLS = ("RCONS", "EH", "YI", "EV", "CV")
"""The variables, by household, that the rows are made from."""

_EQUAL_SIZES = "The Gini takes household accounts as equal in size; 'persons' gives their sizes."


def household_columns(households: Sequence[Account]) -> pl.DataFrame:
    return pl.DataFrame(
        [(account.code, account.area, account.decile) for account in households],
        schema={"household": pl.String, "area": pl.String, "decile": pl.Int32},
        orient="row",
    )


def household_persons(
    warehouse: Warehouse, settings: ModelFile[StandardSettings], households: Sequence[Account]
) -> Floats | None:
    """How many people each household account stands for, if the project or its survey says."""
    codes = [account.code for account in households]
    own = {clean_label(code): size for code, size in settings.settings.persons.items()}
    if strangers := [code for code in own if code not in codes]:
        raise settings.error("persons", unknown("household", strangers[0], codes))
    sizes = dict(warehouse.rows("SELECT household, persons FROM core.groups")) | own
    missing = [code for code in codes if code not in sizes]
    if own and missing:
        raise settings.error("persons", f"give a size for {listing(missing)} too")
    return None if missing else np.array([sizes[code] for code in codes])


def size_notes(households: Sequence[Account], persons: Floats | None) -> list[str]:
    return [_EQUAL_SIZES] if persons is None and len(households) > 1 else []


def by_area(households: Sequence[Account]) -> dict[str, np.ndarray]:
    """The positions of all households, and of those of each area that has any."""
    found = {
        area: np.flatnonzero([area in ("all", account.area) for account in households])
        for area in ("all", *AREAS)
    }
    return {area: inside for area, inside in found.items() if len(inside)}


def household_rows(
    households: Sequence[Account], base: Values, levels: Values, persons: Floats | None
) -> dict[str, pl.DataFrame]:
    """Rows without a period. An account that consumed nothing has no percentages."""

    def percent(symbol: str, of: str) -> pl.Series:
        size = np.where(base[of] == 0, np.nan, base[of])
        return pl.Series(100 * (levels[symbol] - base[symbol]) / size, nan_to_null=True)

    changes = household_columns(households).with_columns(
        real_consumption_pct=percent("RCONS", "RCONS"),
        ev_pct=percent("EV", "RCONS"),
        cv_pct=percent("CV", "EH"),
    )
    sizes = np.ones(len(households)) if persons is None else persons
    ginis = pl.DataFrame([*_ginis(households, sizes, base, levels)])
    return {"results.households": changes, "results.inequality": ginis}


def _ginis(
    households: Sequence[Account], persons: Floats, base: Values, levels: Values
) -> Iterator[dict[str, object]]:
    for area, inside in by_area(households).items():
        for measure, symbol in (("gini", "RCONS"), ("gini_income", "YI")):
            before, after = (
                gini(v[symbol][inside] / persons[inside], persons[inside]) for v in (base, levels)
            )
            yield {"area": area, "measure": measure, "base": before, "value": after}
