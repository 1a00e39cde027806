"""The one CES function, in calibrated share form."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from samkit.sam import Floats
from samkit.solve import Vector, exp, expm1, group_sum, log, log1p, value_of

# So small that expm1 and log1p are exactly linear in it: the Cobb-Douglas limit needs no branch.
_ALMOST_ZERO = 1e-100


class Ces:
    """Many CES nests side by side. Input i belongs to nest ``nests[i]``.

    With value shares θ, elasticity σ and base values marked ⁰::

        P / P⁰ = [Σ θᵢ (pᵢ / pᵢ⁰)^(1 − σ)]^(1 / (1 − σ))
        qᵢ / qᵢ⁰ = Q / Q⁰ · [(P / P⁰) / (pᵢ / pᵢ⁰)]^σ

    σ = 0 is Leontief and σ = 1 Cobb-Douglas. A negative σ is a CET function: the inputs are then
    outputs, and P is unit revenue. An input with no base quantity stays unused at any price.
    """

    def __init__(
        self,
        nests: NDArray[np.intp],
        prices: Floats,
        quantities: Floats,
        totals: Floats,
        elasticities: Floats,
    ) -> None:
        """Take each input's base price and quantity, and each nest's base quantity and σ."""
        self._nests, self._count = nests, len(totals)
        self._quantities, self._totals = quantities, nonzero(totals)
        self._per_price = (quantities != 0) / nonzero(prices)
        self._unused = 1.0 * (quantities == 0)
        values = nonzero(self._sum(prices * quantities))
        self._shares = prices * quantities / values[nests]
        self._price = values / self._totals
        self._sigma = elasticities[nests]
        self._exponent = np.where(elasticities == 1, _ALMOST_ZERO, 1 - elasticities)
        self._input_exponent = self._exponent[nests]

    @classmethod
    def stacked(
        cls,
        prices: Sequence[Floats],
        quantities: Sequence[Floats],
        totals: Floats,
        elasticities: Floats,
    ) -> "Ces":
        """Nests that each take one element of every vector; inputs are the vectors end to end."""
        nests = np.tile(np.arange(len(totals)), len(prices))
        return cls(nests, np.concatenate(prices), np.concatenate(quantities), totals, elasticities)

    def price(self, prices: Vector) -> Vector:
        """Each nest's unit cost."""
        changes = log(self._relative(prices))
        # Centred on the geometric mean, the sum loses no digits however far prices have moved.
        # Any centre gives the same price, so it needs no derivative.
        mean = self._sum(self._shares * value_of(changes))
        spread = expm1(self._input_exponent * (changes - mean[self._nests]))
        return self._price * exp(mean + log1p(self._sum(self._shares * spread)) / self._exponent)

    def demand(self, prices: Vector, price: Vector, quantity: Vector) -> Vector:
        """The inputs that make each nest's ``quantity`` at least cost, its unit cost ``price``."""
        cheapness = (price / self._price)[self._nests] / self._relative(prices)
        return self._quantities * (quantity / self._totals)[self._nests] * cheapness**self._sigma

    def _relative(self, prices: Vector) -> Vector:
        return prices * self._per_price + self._unused

    def _sum(self, inputs: Vector) -> Vector:
        return group_sum(inputs, self._nests, self._count)


def nonzero(divisor: Floats) -> Floats:
    """The divisor with 1 for 0, so that the rate on a flow that does not exist is 0."""
    return np.where(divisor == 0, 1.0, divisor)
