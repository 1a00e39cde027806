"""The household equation: log spending per person on the head's traits and the link variables.

Households are a frame of ``year, area, weight, persons, spending`` (per person) and the traits.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from samkit.errors import InputError, listing
from samkit.households.pooled import TRAITS
from samkit.macro.extra import require
from samkit.macro.micro.annual import Annual
from samkit.macro.micro.formula import Formula
from samkit.macro.micro.regression import is_independent
from samkit.macro.micro.specification import CONSTANT
from samkit.sam import Floats


@dataclass(frozen=True)
class SpendingEquation:
    terms: Sequence[Formula]

    def __post_init__(self) -> None:
        for term in self.terms:
            if any(lag for _, lag in term.uses):
                raise InputError(f"'{term.text}' has a lag; give the lag a name under 'identities'")
        if not self.links:
            raise InputError("no term has a macro variable, so no policy could reach households")

    @property
    def names(self) -> list[str]:
        """Those of its coefficients."""
        return [CONSTANT, *(term.text for term in self.terms)]

    @cached_property
    def links(self) -> list[str]:
        """The macro variables that it uses."""
        return list(dict.fromkeys(n for term in self.terms for n in term.names if n not in TRAITS))

    @cached_property
    def linked_traits(self) -> list[str]:
        """The traits that decide how a household fares when the link variables move."""
        linked = [term.names for term in self.terms if set(term.names) & set(self.links)]
        return [trait for trait in TRAITS if any(trait in names for names in linked)]

    def design(self, households: pl.DataFrame, links: Mapping[str, Floats | float]) -> Floats:
        """A row for each household; a column for the constant, and one for each term."""

        def lookup(name: str, lag: int) -> Floats | float:
            return households[name].to_numpy() if name in TRAITS else links[name]

        matrix = np.ones((households.height, 1 + len(self.terms)), order="F")
        for column, term in enumerate(self.terms, 1):
            matrix[:, column] = term(lookup)
            if not np.isfinite(matrix[:, column]).all():
                raise InputError(f"the term '{term.text}' has no value for some households")
        return matrix


@dataclass(frozen=True)
class SpendingFit:
    households: Mapping[int, int]
    """How many were sampled in each year."""
    links: Mapping[str, Floats]
    """The link variables in those years."""
    coefficients: Floats
    """The constant's, then each term's."""
    errors: Floats
    """Standard errors, clustered by year."""
    without: Floats
    """For each year, a row of the coefficients estimated without it."""

    @property
    def years(self) -> list[int]:
        return list(self.households)

    def jackknife(self, slopes: Floats) -> Floats:
        """The variance of ``slopes @ coefficients``, from leaving out one year at a time.

        With few clusters the usual clustered errors are too small, and this is less so.
        """
        moved = (self.without - self.coefficients) @ slopes.T
        return np.asarray((1 - 1 / len(moved)) * np.sum(moved**2, axis=0))


def fit_spending(
    equation: SpendingEquation, households: pl.DataFrame, macro: Annual
) -> SpendingFit:
    """Least squares on the pooled years, weighted by the survey's weights."""
    least_squares = require("statsmodels.regression.linear_model").WLS
    counts = dict(households["year"].value_counts().sort("year").rows())
    years = list(counts)
    require_years(equation, years)
    links = {name: macro.during(name, years) for name in equation.links}
    # Households that are alike in every term can be merged: neither the estimates change, nor the
    # years' sums of residuals, from which the clustered errors come.
    weight = pl.col.weight
    kinds = households.group_by("year", *TRAITS, maintain_order=True).agg(
        weight.sum(), y=(weight * pl.col.spending.log()).sum() / weight.sum()
    )
    cluster = np.searchsorted(years, kinds["year"].to_numpy())
    x = equation.design(kinds, {name: values[cluster] for name, values in links.items()})
    sizes = np.maximum(np.abs(x).max(axis=0), np.finfo(float).tiny)
    x, y, weights = x / sizes, kinds["y"].to_numpy(), kinds["weight"].to_numpy()

    def regression(left_out: int | None) -> Any:
        kept = cluster != left_out
        _require_independent(equation, x[kept], None if left_out is None else years[left_out])
        return least_squares(y[kept], x[kept], weights[kept] / weights.mean(), hasconst=True)

    whole = regression(None).fit(
        cov_type="cluster", cov_kwds={"groups": cluster, "use_correction": False}
    )
    without = np.array([regression(index).fit().params for index in range(len(years))])
    count, sample = len(years), households.height
    correction = count / (count - 1) * (sample - 1) / (sample - len(sizes))
    errors = whole.bse * np.sqrt(correction)
    return SpendingFit(counts, links, whole.params / sizes, errors / sizes, without / sizes)


def require_years(equation: SpendingEquation, years: Iterable[int]) -> None:
    """Link variables vary only by year, so no number of households makes up for too few years."""
    found, needed = sorted(years), len(equation.links) + 1
    if len(found) < needed:
        raise InputError(
            f"{needed} survey years are needed for the {needed - 1} link variables "
            f"({listing(equation.links)}), but there are {len(found)}: {listing(found)}"
        )


def _require_independent(equation: SpendingEquation, x: Floats, left_out: int | None) -> None:
    if is_independent(x):
        return
    first = next(i for i in range(1, x.shape[1]) if not is_independent(x[:, : i + 1]))
    sample = "in these years" if left_out is None else f"without the year {left_out}"
    raise InputError(
        f"the term '{equation.terms[first - 1].text}' cannot be told apart from those before it "
        f"{sample}; drop a term or add years"
    )
