"""The macro-micro model's estimates and their diagnostics, as rows and as warnings."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from samkit.errors import listing
from samkit.macro.micro import HOUSEHOLDS, WEAK_F
from samkit.macro.micro.economy import Economy
from samkit.macro.micro.link import GROUPS, Pool
from samkit.macro.micro.regression import Fit
from samkit.macro.micro.specification import CONSTANT
from samkit.macro.micro.spending import SpendingEquation, SpendingFit

_Row = dict[str, object]


def estimate_rows(
    economy: Economy, equation: SpendingEquation, pool: Pool
) -> dict[str, pl.DataFrame]:
    fit = pool.fit
    households = {
        "equation": HOUSEHOLDS,
        "status": "estimated",
        "households": sum(fit.households.values()),
        **_span(fit.years),
    }
    coefficients = [_coefficients(name, each) for name, each in economy.dynamics.fits.items()]
    coefficients.append(_household_coefficients(equation, fit))
    tested = {"year": fit.years[-1], "twentieth": [*range(1, GROUPS + 1), None]}
    return {
        "results.equations": pl.from_dicts([*_equations(economy), households]),
        "results.coefficients": pl.concat(coefficients, how="diagonal").fill_nan(None),
        "results.backtest": pl.DataFrame(tested | pool.backtest._asdict()),
    }


def doubts(economy: Economy) -> Iterator[str]:
    """What a user must know of the macro estimates."""
    for name, found in economy.estimates.items():
        if not isinstance(found, Fit):
            why = {
                "too_few_years": f"has {len(found.years)} years of data and needs {found.needed}",
                "unidentified": "has fewer instruments than endogenous terms",
                "collinear": "has collinear terms or instruments",
            }
            yield f"The equation for {name} {why[found.reason]}, so it is not estimated."
    fits = economy.dynamics.fits
    if weak := [name for name, fit in fits.items() if (fit.first_stage < WEAK_F).any()]:
        yield f"Instruments are weak (F under {WEAK_F}) for {listing(weak, most=20)}."
    if economy.largest_root > 1:
        yield f"The largest root is {economy.largest_root:.2f}, so disturbances grow over time."


def _equations(economy: Economy) -> Iterator[_Row]:
    rows: dict[str, _Row] = {}
    for name, found in economy.estimates.items():
        rows[name] = _span(found.years.tolist())
        if isinstance(found, Fit):
            rows[name] |= {"status": "estimated", "r_squared": found.r_squared}
            rows[name] |= {"autocorrelation": found.autocorrelation, "sargan_p": found.sargan}
        else:
            rows[name] |= {"status": found.reason, "years_needed": found.needed}
    rows |= {name: {"status": "identity"} for name in economy.dynamics.identities}
    for name, theil in economy.accuracy().items():
        rows[name] |= {"theil_u1": theil.levels, "theil_u2": theil.changes}
        rows[name]["simulated_from"] = economy.simulated_years[0]
    for name, row in rows.items():
        yield {"equation": name, **row, "largest_root": economy.largest_root}


def _span(years: list[int]) -> _Row:
    first, last = min(years, default=None), max(years, default=None)
    return {"first_year": first, "last_year": last, "years": len(years)}


def _coefficients(name: str, fit: Fit) -> pl.DataFrame:
    signs = [None, *(None if sign == "?" else sign for sign in fit.equation.signs)]
    return pl.DataFrame(
        {
            "equation": name,
            "term": [CONSTANT, *(term.text for term in fit.equation.terms)],
            "estimate": fit.coefficients,
            "standard_error": np.sqrt(np.diag(fit.covariance)),
            "expected_sign": pl.Series(signs, dtype=pl.String),
            "first_stage_f": fit.first_stage,
        }
    )


def _household_coefficients(equation: SpendingEquation, fit: SpendingFit) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "equation": HOUSEHOLDS,
            "term": equation.names,
            "estimate": fit.coefficients,
            "standard_error": fit.errors,
            "jackknife_error": np.sqrt(fit.jackknife(np.eye(len(fit.errors)))),
        }
    )
