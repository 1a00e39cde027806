"""A stable linear process: its impulse responses, moments and variance decomposition."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.linalg import solve_discrete_lyapunov

from samkit.sam import Floats


@dataclass(frozen=True)
class LinearProcess:
    """``x = transition @ x₋ + impact @ e``, with independent shocks e of variance 1."""

    variables: tuple[str, ...]
    shocks: tuple[str, ...]
    """The name of each column of ``impact``. Columns that share a name are one kind of shock."""
    transition: Floats
    impact: Floats

    def sized(self, deviations: Mapping[str, float]) -> Self:
        """The process with shocks of these standard deviations; a shock left out never comes."""
        sizes = np.array([deviations.get(shock, 0.0) for shock in self.shocks])
        return replace(self, impact=self.impact * sizes)

    def responses(self, shock: str, periods: int) -> dict[str, Floats]:
        """Each variable's path after one unit of the first shock of this name."""
        path = [self.impact[:, self.shocks.index(shock)]]
        while len(path) < periods:
            path.append(self.transition @ path[-1])
        return dict(zip(self.variables, np.array(path).T, strict=True))

    def covariance(self) -> Floats:
        # Only the variables that the future depends on need a Lyapunov equation.
        states = np.flatnonzero(self.transition.any(axis=0))
        news, carried = self.impact @ self.impact.T, self.transition[:, states]
        block = np.ix_(states, states)
        past = solve_discrete_lyapunov(self.transition[block], news[block])
        total: Floats = carried @ past @ carried.T + news
        return (total + total.T) / 2

    def deviations(self) -> dict[str, float]:
        """Each variable's standard deviation."""
        variances = np.maximum(self.covariance().diagonal(), 0)
        return dict(zip(self.variables, np.sqrt(variances).tolist(), strict=True))

    def correlation(self, first: str, second: str) -> float:
        covariance, i, j = self.covariance(), *map(self.variables.index, (first, second))
        return float(covariance[i, j] / np.sqrt(covariance[i, i] * covariance[j, j]))

    def variance_shares(self, variable: str) -> dict[str, float]:
        """The share of a variable's variance that each kind of shock causes."""
        parts = {
            s: self.sized({s: 1}).deviations()[variable] ** 2 for s in dict.fromkeys(self.shocks)
        }
        return {shock: part / sum(parts.values()) for shock, part in parts.items()}
