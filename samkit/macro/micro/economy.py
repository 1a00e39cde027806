"""The macro half: estimated, tested on its own history, and run under policies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from samkit.errors import InfeasibleError, InputError, listing, unknown
from samkit.macro.micro.annual import Annual
from samkit.macro.micro.dynamics import Dynamics, Theil, nudged, theil
from samkit.macro.micro.regression import Fit, Unsupported, estimate
from samkit.macro.micro.specification import Specification
from samkit.sam import Floats

_STEP = 1e-4


@dataclass(frozen=True)
class Outlook:
    """The years after the base, on trend and under one policy."""

    years: Sequence[int]
    trend: Mapping[str, Floats]
    policy: Mapping[str, Floats]
    errors: Mapping[str, Floats]
    """How the policy's effect moves with one standard error of the estimates: a row for each
    year, and a column for each independent direction of error."""


@dataclass(frozen=True)
class Economy:
    model: Specification
    observed: Annual
    """The variables up to the base year, which is the last."""
    measured: Annual
    """The same without interpolated figures, which no equation is estimated or judged on."""
    first_year: int
    """No earlier year is estimated on."""
    links: Sequence[str] = ()
    """The variables that reach households."""

    @property
    def base_year(self) -> int:
        return int(self.observed.years[-1])

    @cached_property
    def history(self) -> Annual:
        return self.model.carried(self.observed)

    @cached_property
    def estimates(self) -> dict[str, Fit | Unsupported]:
        names = self.model.equations
        return {name: estimate(self.model, name, self.measured, self.first_year) for name in names}

    @cached_property
    def dynamics(self) -> Dynamics:
        """The equations that have estimates. The variable of any other becomes exogenous.

        An identity that no equation uses is left out if it has no figure in the base year.
        """
        fits = {name: fit for name, fit in self.estimates.items() if isinstance(fit, Fit)}
        if not fits:
            raise InputError(
                f"no macro equation can be estimated on {self.first_year} to {self.base_year}; "
                "'data' says which series each needs"
            )
        used = Dynamics(fits, {}).exogenous
        identities = {
            name: identity
            for name, identity in self.model.identities.items()
            if name in used or np.isfinite(self.history.at(name, self.base_year))
        }
        return Dynamics(fits, identities, self.links)

    @cached_property
    def simulated_years(self) -> range:
        """The longest run of years, up to the base, that can be simulated from its start."""
        start = self.base_year + 1
        while start > self.first_year and not self.dynamics.lacking(self.history, start - 1):
            start -= 1
        return range(start, self.base_year + 1)

    @cached_property
    def largest_root(self) -> float:
        return self.dynamics.largest_root(self.history, self.base_year)

    @cached_property
    def idle(self) -> set[str]:
        """The variables that nothing in the estimated model uses or determines."""
        return set(self.model.variables) - {*self.dynamics.exogenous, *self.dynamics.endogenous}

    def accuracy(self) -> dict[str, Theil]:
        """Theil's U of a dynamic simulation, which is given only the actual exogenous paths.

        There is none if the simulation runs away so far that it cannot be solved.
        """
        years = self.simulated_years
        try:
            paths = self.dynamics.solve(self.history, years.start)
        except InfeasibleError:
            return {}
        inside = self.measured.years >= years.start
        found = {
            name: theil(paths[name][:, 0], self.measured.lagged(name)[inside])
            for name in self.dynamics.endogenous
        }
        return {name: each for name, each in found.items() if each}

    def outlooks(
        self, policies: Sequence[Mapping[str, float]], horizon: int, trend_years: int
    ) -> list[Outlook]:
        """Each policy multiplies exogenous variables by its factors, in every year to come."""
        future, first = self._future(horizon, trend_years), self.base_year + 1
        coefficients = nudged(self.dynamics.fits, _STEP)
        trend = self.dynamics.solve(future, first, None, coefficients)
        outlooks = []
        for policy in policies:
            self._check_exogenous(policy)
            factors = {name: np.array([factor]) for name, factor in policy.items()}
            paths = self.dynamics.solve(future, first, factors, coefficients) if policy else trend
            effects = {name: path - trend[name] for name, path in paths.items()}
            outlooks.append(
                Outlook(
                    range(first, first + horizon),
                    {name: path[:, 0] for name, path in trend.items()},
                    {name: path[:, 0] for name, path in paths.items()},
                    {name: (e[:, 1:] - e[:, :1]) / _STEP for name, e in effects.items()},
                )
            )
        return outlooks

    def _future(self, horizon: int, trend_years: int) -> Annual:
        given = self.dynamics.exogenous
        own = {name: rule for name, rule in self.model.trend.items() if name in given}
        rules = {n: self.history.growth_rule(n, trend_years) for n in given if n not in own} | own
        future = self.history.until(self.base_year + horizon).carried(rules)
        for name in given:
            future.during(name, future.years[-horizon:])
        if lacking := self.dynamics.lacking(future, self.base_year + 1):
            raise InputError(f"the series give no {listing(lacking)}; add figures or a carry rule")
        return future

    def _check_exogenous(self, policy: Mapping[str, float]) -> None:
        for name in policy:
            if name in self.dynamics.endogenous:
                raise InputError(f"a policy cannot set {name}, which the model determines")
            if name in self.idle:
                raise InputError(
                    f"a policy cannot act through {name}: no estimated equation has it"
                )
            if name not in self.model.variables:
                raise InputError(unknown("variable", name, self.dynamics.exogenous))
