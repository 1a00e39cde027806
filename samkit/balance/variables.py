"""How far each unknown moves under a force.

Every method minimises a sum of convex costs, one for each unknown, under linear constraints. At the
minimum an unknown's marginal cost equals the force on it: the sum, over its constraints, of
multiplier times coefficient. So a method is fully described by the map from force to value.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from samkit.sam import Floats

# A cell never underflows to zero or overflows, whatever a trial step asks of it.
_LOG_RANGE = (-200.0, 100.0)
_LOG_STEP = 4.0


class Variables(Protocol):
    def values(self, force: Floats) -> Floats: ...

    def slopes(self, force: Floats, values: Floats, give: float) -> Floats:
        """The derivative of each value with respect to its force.

        A value at its limit does not respond, but a Newton step needs some slope to leave it by:
        it gets the share ``give`` of a free one's.
        """

    def safe_step(self, force: Floats, change: Floats) -> float:
        """The share of this change in force that is worth trying first."""

    def limits(self) -> tuple[Floats, Floats]:
        """The lowest and the highest values."""


@dataclass(frozen=True)
class Entropic:
    """Cost ``(a/σ)² (z ln z − z + 1)`` with ``z = x/a``, so ``x = a exp(force σ²/a)``."""

    prior: Floats
    rate: Floats

    def values(self, force: Floats) -> Floats:
        values = self.rate * force
        np.exp(values.clip(*_LOG_RANGE, out=values), out=values)
        values *= self.prior
        return values

    def slopes(self, force: Floats, values: Floats, give: float) -> Floats:
        return self.rate * values

    def safe_step(self, force: Floats, change: Floats) -> float:
        # A cell that has shrunk may return to its prior at once.
        room = _LOG_STEP - np.minimum(self.rate * force, 0)
        return 1 / float((self.rate * change / room).max(initial=1))

    def limits(self) -> tuple[Floats, Floats]:
        return np.where(self.prior > 0, 0, -np.inf), np.where(self.prior > 0, np.inf, 0)


@dataclass(frozen=True)
class Quadratic:
    """Cost ``(x − a)² / 2σ²``, so ``x = a + force σ²``."""

    prior: Floats
    variance: Floats

    def values(self, force: Floats) -> Floats:
        return self.prior + self.variance * force

    def slopes(self, force: Floats, values: Floats, give: float) -> Floats:
        return self.variance

    def safe_step(self, force: Floats, change: Floats) -> float:
        return 1.0

    def limits(self) -> tuple[Floats, Floats]:
        return np.full_like(self.prior, -np.inf), np.full_like(self.prior, np.inf)


@dataclass(frozen=True)
class Bounded:
    """Other variables, held between bounds."""

    inner: Variables
    lower: Floats
    upper: Floats

    def values(self, force: Floats) -> Floats:
        return self.inner.values(force).clip(self.lower, self.upper)

    def slopes(self, force: Floats, values: Floats, give: float) -> Floats:
        held = (values == self.lower) | (values == self.upper)
        return self.inner.slopes(force, values, give) * np.where(held, give, 1)

    def safe_step(self, force: Floats, change: Floats) -> float:
        held = self.values(force) != self.inner.values(force)
        return self.inner.safe_step(force, np.where(held, 0, change))

    def limits(self) -> tuple[Floats, Floats]:
        lower, upper = self.inner.limits()
        return np.maximum(lower, self.lower), np.minimum(upper, self.upper)


@dataclass(frozen=True)
class Supported:
    """A mean of fixed points, with cost ``Σ w ln(w / w̄)``, so ``w ∝ w̄ exp(force × point)``."""

    points: Floats
    prior_weights: Floats

    def values(self, force: Floats) -> Floats:
        return np.asarray((self._weights(force) * self.points).sum(axis=1))

    def slopes(self, force: Floats, values: Floats, give: float) -> Floats:
        spread = (self._weights(force) * (self.points - values[:, None]) ** 2).sum(axis=1)
        return np.asarray(np.maximum(spread, give))

    def safe_step(self, force: Floats, change: Floats) -> float:
        return 1 / float((abs(change) / (1 + abs(force))).max(initial=1))

    def limits(self) -> tuple[Floats, Floats]:
        return self.points.min(axis=1), self.points.max(axis=1)

    def cost(self, force: Floats) -> float:
        weights = self._weights(force)
        used = weights > 0
        return float(weights[used] @ np.log(weights[used] / self.prior_weights[used]))

    def _weights(self, force: Floats) -> Floats:
        exponents = force[:, None] * self.points
        weights = self.prior_weights * np.exp(exponents - exponents.max(axis=1, keepdims=True))
        return np.asarray(weights / weights.sum(axis=1, keepdims=True))
