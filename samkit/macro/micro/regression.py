"""Two-stage least squares for one macro equation, and how far to trust it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from samkit.macro.extra import require
from samkit.macro.micro.annual import Annual
from samkit.macro.micro.specification import Equation, Specification
from samkit.sam import Floats

SPARE_YEARS = 5
"""An equation needs this many more years than it has instruments."""


@dataclass(frozen=True)
class Fit:
    equation: Equation
    years: NDArray[np.int64]
    coefficients: Floats
    """The constant's, then each term's."""
    covariance: Floats
    first_stage: Floats
    """For each coefficient, the F statistic of its term's instruments; NaN if it needs none."""
    r_squared: float
    autocorrelation: float
    """Of each residual with the next."""
    sargan: float | None
    """The p-value of the test that the spare instruments are valid."""


@dataclass(frozen=True)
class Unsupported:
    """Why an equation has no estimates."""

    reason: str
    """``too_few_years``, ``unidentified`` or ``collinear``."""
    years: NDArray[np.int64]
    needed: int


def estimate(model: Specification, name: str, data: Annual, first_year: int) -> Fit | Unsupported:
    """Fit an equation on every year from the first in which all that it uses has a figure."""
    equation = model.equations[name]
    endogenous = np.array([False, *map(model.is_endogenous, equation.terms)])
    own = {term.text for term in equation.terms}
    outside = [z for z in equation.instruments if z.text not in own and endogenous.any()]
    columns = [data.lagged(name), np.ones(len(data.years))]
    table = np.column_stack([*columns, *map(data.evaluate, (*equation.terms, *outside))])
    first, last = equation.years or (first_year, data.years[-1])
    usable = np.isfinite(table).all(axis=1) & (data.years >= first) & (data.years <= last)
    years, needed = data.years[usable], int((~endogenous).sum()) + len(outside) + SPARE_YEARS
    if len(outside) < endogenous.sum():
        return Unsupported("unidentified", years, needed)
    if len(years) < needed:
        return Unsupported("too_few_years", years, needed)
    # Rials beside rates would spoil the tests of rank.
    sizes = np.abs(table[usable, 1:]).max(axis=0)
    sizes[sizes == 0] = 1
    y, (x, z) = table[usable, 0], np.hsplit(table[usable, 1:] / sizes, [len(endogenous)])
    instruments = np.column_stack([x[:, ~endogenous], z])
    if not (is_independent(instruments) and is_independent(_fitted(x, instruments))):
        return Unsupported("collinear", years, needed)
    return _fit(equation, years, y, x, z, endogenous, sizes[: len(endogenous)])


def is_independent(columns: Floats) -> bool:
    """Whether no column is a combination of the others. Their sizes must be alike."""
    return bool(np.linalg.matrix_rank(columns, rtol=1e-9) == columns.shape[1])


def _fit(
    equation: Equation,
    years: NDArray[np.int64],
    y: Floats,
    x: Floats,
    z: Floats,
    endogenous: NDArray[np.bool_],
    sizes: Floats,
) -> Fit:
    inside, instrumented = x[:, ~endogenous], x[:, endogenous]
    stages = (instrumented, z) if endogenous.any() else (None, None)
    result = (
        require("linearmodels.iv")
        .IV2SLS(y, inside, *stages)
        .fit(cov_type="unadjusted", debiased=True)
    )
    order = np.argsort(np.argsort(endogenous, kind="stable"))
    strength = np.full(len(endogenous), np.nan)
    strength[endogenous] = conditional_f(instrumented, inside, z)
    residuals = result.resids.to_numpy()
    successive = (residuals[1:] * residuals[:-1])[np.diff(years) == 1]
    return Fit(
        equation,
        years,
        result.params.to_numpy()[order] / sizes,
        result.cov.to_numpy()[np.ix_(order, order)] / np.outer(sizes, sizes),
        strength,
        float(result.rsquared),
        float(successive.sum() / (residuals @ residuals or 1)),
        float(result.sargan.pval) if z.shape[1] > endogenous.sum() else None,
    )


def conditional_f(endogenous: Floats, inside: Floats, outside: Floats) -> Floats:
    """Sanderson and Windmeijer's (2016) first-stage F statistic for each endogenous column.

    It counts only what the instruments explain beyond the other endogenous columns. With one
    column it is the usual F.
    """
    x, z = (columns - _fitted(columns, inside) for columns in (endogenous, outside))
    fitted, count = _fitted(x, z), x.shape[1]
    spare = len(x) - inside.shape[1] - z.shape[1]
    statistics = np.empty(count)
    for column in range(count):
        others = np.arange(count) != column
        own = x[:, column] - x[:, others] @ np.linalg.lstsq(fitted[:, others], x[:, column])[0]
        explained = _fitted(own, z)
        noise = np.sum((own - explained) ** 2) / spare
        statistics[column] = explained @ explained / (z.shape[1] - count + 1) / noise
    return statistics


def _fitted(y: Floats, x: Floats) -> Floats:
    return np.asarray(x @ np.linalg.lstsq(x, y)[0])
