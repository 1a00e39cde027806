"""The estimated macro model, solved year after year on its own lags.

Many economies are solved side by side: each has its own exogenous paths and coefficients.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from samkit.errors import ConvergenceError, InfeasibleError
from samkit.macro.micro.annual import Annual
from samkit.macro.micro.formula import Formula, Lookup
from samkit.macro.micro.regression import Fit
from samkit.sam import Floats
from samkit.solve import Dual, System, Vector, concatenate

Paths = dict[str, Floats]
"""For each variable, a row for each year and a column for each economy."""

Coefficients = Mapping[str, Floats]
"""For each equation, a row for each coefficient and a column for each economy."""


class Theil(NamedTuple):
    levels: float
    """U1: the root mean squared error over the sum of both paths' root mean squares; 0 to 1."""
    changes: float
    """U2, of the yearly changes. Above 1, a guess of no change does better."""


def theil(simulated: Floats, actual: Floats) -> Theil | None:
    """Over the years that have an actual figure."""
    known, changes = np.isfinite(actual), np.diff(actual)
    if not np.nansum(changes**2):
        return None
    sizes = np.linalg.norm(simulated[known]) + np.linalg.norm(actual[known])
    missed = np.nansum((np.diff(simulated) - changes) ** 2)
    return Theil(
        float(np.linalg.norm((simulated - actual)[known]) / sizes),
        float(np.sqrt(missed / np.nansum(changes**2))),
    )


@dataclass(frozen=True)
class Dynamics:
    fits: Mapping[str, Fit]
    identities: Mapping[str, Formula]
    wanted: Sequence[str] = ()
    """Variables that get a path even if no equation has them."""

    @cached_property
    def endogenous(self) -> list[str]:
        return [*self.fits, *self.identities]

    @cached_property
    def uses(self) -> list[tuple[str, int]]:
        """Every variable and lag that the equations read."""
        terms = (term for fit in self.fits.values() for term in fit.equation.terms)
        formulas = (*terms, *self.identities.values())
        return list(dict.fromkeys(use for formula in formulas for use in formula.uses))

    @cached_property
    def exogenous(self) -> list[str]:
        names = dict.fromkeys([*(name for name, _ in self.uses), *self.wanted])
        return [name for name in names if name not in self.endogenous]

    @cached_property
    def estimates(self) -> Coefficients:
        return {name: fit.coefficients[:, None] for name, fit in self.fits.items()}

    def residuals(self, lookup: Lookup, coefficients: Coefficients) -> dict[str, Vector]:
        """Each variable less what its equation or its identity makes it."""
        explained = {name: identity(lookup) for name, identity in self.identities.items()}
        for name, fit in self.fits.items():
            constant, *slopes = coefficients[name]
            terms = zip(slopes, fit.equation.terms, strict=True)
            explained[name] = sum((slope * term(lookup) for slope, term in terms), constant)
        return {name: lookup(name, 0) - explained[name] for name in self.endogenous}

    def lacking(self, data: Annual, year: int) -> list[str]:
        """The figures, as ``NAME in YEAR``, without which no simulation can start in this year."""
        given = [(name, lag) for name, lag in self.uses if lag or name not in self.endogenous]
        return [f"{n} in {year - lag}" for n, lag in given if np.isnan(data.at(n, year - lag))]

    def solve(
        self,
        data: Annual,
        first_year: int,
        factors: Mapping[str, Floats] | None = None,
        coefficients: Coefficients | None = None,
    ) -> Paths:
        """The paths from this year to the data's last, with every equation's error at zero.

        ``factors`` multiply exogenous variables in those years, one for each economy.
        """
        factors, coefficients = factors or {}, coefficients or self.estimates
        count = max(each.shape[-1] for each in (*factors.values(), *coefficients.values()))
        names = (*self.endogenous, *self.exogenous)
        paths = {name: np.tile(data.lagged(name)[:, None], count) for name in names}
        start = first_year - int(data.years[0])
        for name, factor in factors.items():
            paths[name][start:] *= factor
        for row in range(start, len(data.years)):
            try:
                solution = self._system(paths, row, coefficients).solve({})
            except ConvergenceError as error:
                problem = f"the macro model has no solution in {data.years[row]}"
                raise InfeasibleError(f"{problem} ({error})") from error
            for name in self.endogenous:
                paths[name][row] = solution.values[name]
        return {name: path[start:] for name, path in paths.items()}

    def largest_root(self, data: Annual, year: int) -> float:
        """The factor by which the slowest disturbance grows in a year. Above 1 it explodes."""
        count, depth = len(self.endogenous), max(1, *(lag for _, lag in self.uses))
        places = [(name, lag) for lag in range(depth + 1) for name in self.endogenous]
        values = np.array([data.at(name, year - lag) for name, lag in places])
        point = Dual.seed(np.nan_to_num(values, nan=1.0))

        def lookup(name: str, lag: int) -> Vector:
            if name in self.endogenous:
                return point[places.index((name, lag))]
            return np.nan_to_num([data.at(name, year - lag)], nan=1.0)

        residuals = concatenate(list(self.residuals(lookup, self.estimates).values()))
        now, before = np.hsplit(residuals.jacobian.toarray(), [count])
        companion = np.eye(count * depth, k=-count)
        try:
            companion[:count] = -np.linalg.solve(now, before)
            return float(np.abs(np.linalg.eigvals(companion)).max())
        except np.linalg.LinAlgError:
            raise InfeasibleError("the macro equations do not determine every variable") from None

    def _system(self, paths: Paths, row: int, coefficients: Coefficients) -> System:
        guess = {name: np.nan_to_num(paths[name][row - 1], nan=1.0) for name in self.endogenous}
        sizes = {name: np.maximum(np.abs(values), 1.0) for name, values in guess.items()}

        def equations(values: Mapping[str, Vector]) -> dict[str, Vector]:
            def lookup(name: str, lag: int) -> Vector:
                return values[name] if name in values and not lag else paths[name][row - lag]

            found = self.residuals(lookup, coefficients)
            return {name: residual / sizes[name] for name, residual in found.items()}

        free = {name: np.ones(len(values), bool) for name, values in guess.items()}
        return System(equations, guess, free, sizes=sizes, describe=lambda name, _: name)


def nudged(fits: Mapping[str, Fit], step: float) -> Coefficients:
    """The estimates, and then one economy for each independent direction of their error.

    Each lies ``step`` standard errors away. Errors of different equations count as independent.
    """
    count = 1 + sum(len(fit.coefficients) for fit in fits.values())
    coefficients, start = {}, 1
    for name, fit in fits.items():
        coefficients[name] = np.tile(fit.coefficients[:, None], count)
        end = start + len(fit.coefficients)
        coefficients[name][:, start:end] += step * _square_root(fit.covariance)
        start = end
    return coefficients


def _square_root(covariance: Floats) -> Floats:
    errors = np.sqrt(np.diag(covariance))
    scale = np.where(errors > 0, errors, 1.0)
    variances, directions = np.linalg.eigh(covariance / np.outer(scale, scale))
    return np.asarray(scale[:, None] * directions * np.sqrt(np.maximum(variances, 0)))
