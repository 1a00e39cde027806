"""Trees of nests, laid side by side for the one CES function."""

from collections.abc import Sequence

import numpy as np

from samkit.cge.ces import Ces
from samkit.cge.nested.blocks import Flow, Nest
from samkit.solve import Dual, Vector, concatenate, group_sum, value_of

# Demand for a free good is finite only in fixed proportions; elsewhere it is taken at this price.
_LOWEST_PRICE = 1e-14


class Forest:
    """The roots come first, then the inner nests. A nest's price and quantity are indices.

    The indices of the inner nests are unknowns of the model. Then a flow depends on its own nest
    alone, and not on every price in its tree, which keeps the Jacobian as sparse as the SAM.
    """

    def __init__(self, roots: Sequence[Nest], sells: Sequence[bool]) -> None:
        nests, trees = list(roots), list(range(len(roots)))
        parents: list[int] = []
        self.flows: list[Flow] = []
        for index, nest in enumerate(nests):
            self.flows += nest.flows
            nests += nest.nests
            parents += [index] * len(nest.nests)
            trees += [trees[index]] * len(nest.nests)
        self.roots, self.inner = len(roots), len(parents)
        self.trees = np.array(trees)
        """The root of each nest."""
        homes = np.repeat(np.arange(len(nests)), [len(nest.flows) for nest in nests])
        self.owners = self.trees[homes]
        """The root of each flow."""
        self.quantities = np.array([flow.quantity for flow in self.flows], float)
        prices = np.array([flow.price for flow in self.flows], float)
        self.values = group_sum(prices * self.quantities, homes, len(nests))
        """Each nest's value where it is calibrated."""
        for child in reversed(range(self.inner)):
            self.values[parents[child]] += self.values[self.roots + child]
        self._homes = np.concatenate([homes, np.array(parents, np.intp)])
        signs = np.where(sells, -1.0, 1.0)[self.trees]
        self._ces = Ces(
            self._homes,
            np.concatenate([prices, np.ones(self.inner)]),
            np.concatenate([self.quantities, self.values[self.roots :]]),
            self.values,
            signs * [nest.elasticity for nest in nests],
        )

    def prices(self, of_flows: Vector, of_inner: Vector) -> tuple[Vector, Vector]:
        """The price indices of the roots, and those that the inner nests should have."""
        prices = concatenate([of_flows, of_inner])
        at = _above_zero(value_of(prices))
        per_unit = self._ces.demand(at, self._ces.price(at), np.ones(len(self.values)))
        # By Shephard's lemma this sum has the cost function's slopes too, even at a price of 0.
        costs = group_sum(prices * per_unit, self._homes, len(self.values))
        return costs[: self.roots], costs[self.roots :]

    def demands(
        self, of_flows: Vector, nest_prices: Vector, nest_quantities: Vector
    ) -> tuple[Vector, Vector]:
        """The flows' quantities, and the quantity indices that the inner nests should have."""
        prices = _above_zero(concatenate([of_flows, nest_prices[self.roots :]]))
        found = self._ces.demand(prices, _above_zero(nest_prices), nest_quantities * self.values)
        return found[: len(self.flows)], found[len(self.flows) :] / self.values[self.roots :]


def _above_zero(prices: Vector) -> Vector:
    raised = np.maximum(value_of(prices), _LOWEST_PRICE)
    return (
        prices.chain(raised, (raised > _LOWEST_PRICE).astype(float))
        if isinstance(prices, Dual)
        else raised
    )
