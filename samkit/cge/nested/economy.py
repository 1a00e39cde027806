"""General equilibrium as a complementarity problem, after Mathiesen (1985).

cost ≥ revenue      with   level ≥ 0      (zero profit)
supply ≥ demand     with   price ≥ 0      (market clearance)
income = receipts   with   income         (income balance)
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from samkit.cge.ces import nonzero
from samkit.cge.nested.blocks import Constraint, Consumer, Name, Sector, spelled
from samkit.cge.nested.forest import Forest
from samkit.errors import InfeasibleError
from samkit.sam import Floats
from samkit.solve import Solution, Values, Vector, concatenate, group_sum, total
from samkit.solve.complementarity import Complementarity

CONDITIONS = {
    "level": "zero_profit",
    "price": "market_clearance",
    "income": "income_balance",
    "auxiliary": "side_constraint",
}
"""Each kind of variable, and the condition that it is paired with."""

NUMERAIRE = ("price_level",)
"""What a shock calls the value of the numeraire."""

_NOMINAL = ("price", "nest_price", "income")
_WALRAS_TOLERANCE = 1e-8


class Economy:
    """Sectors, consumers and side constraints. The numeraire is a basket of goods."""

    def __init__(
        self,
        sectors: Sequence[Sector],
        consumers: Sequence[Consumer],
        constraints: Sequence[Constraint],
        numeraire: Mapping[Name, float],
    ) -> None:
        self._constraints = constraints
        buyers = [consumer for consumer in consumers if consumer.demand]
        roots = [s.inputs for s in sectors] + [s.outputs for s in sectors]
        roots += [buyer.demand for buyer in buyers if buyer.demand]
        sells = np.arange(len(roots)) // len(sectors) == 1
        sells[2 * len(sectors) :] = False
        self.forest = Forest(roots, sells.tolist())
        flows = self.forest.flows
        taxes = [(i, tax) for i, flow in enumerate(flows) if flow.taxes for tax in flow.taxes]
        owned = [(i, e) for i, consumer in enumerate(consumers) for e in consumer.endowments]
        paid = [(i, t) for i, consumer in enumerate(consumers) for t in consumer.transfers]
        goods = [flow.good for flow in flows]
        self.names: dict[str, list[Name]] = {
            "level": [sector.name for sector in sectors],
            "price": list(dict.fromkeys(goods + [endowment.good for _, endowment in owned])),
            "income": [consumer.name for consumer in consumers],
            "auxiliary": [constraint.name for constraint in constraints],
            "welfare": [("W", *buyer.name) for buyer in buyers],
        }
        self._kinds = {name: kind for kind, names in self.names.items() for name in names}
        self._places = {name: i for names in self.names.values() for i, name in enumerate(names)}

        self.goods = self.places(goods)
        """The good of each flow."""
        self._sign = np.where(sells[self.forest.owners], -1.0, 1.0)
        self._buyers = self.places([buyer.name for buyer in buyers])
        self._is_held = np.array([sector.holder is not None for sector in sectors])
        self._holders = self.places([sector.holder for sector in sectors if sector.holder])
        self._taxes = self._links(taxes, "receiver")
        self._endowments = self._links(owned, "good")
        self._transfers = self._links(paid, "receiver")
        self.payers = self._transfers.sources
        """The consumer that pays each transfer."""
        self._basket = self.places(list(numeraire)), np.array(list(numeraire.values()))

        self.base: dict[str, Floats] = {
            "level": np.ones(len(sectors)),
            "price": np.ones(len(self.names["price"])),
            "income": np.array([consumer.income for consumer in consumers], float),
            "auxiliary": np.array([constraint.start for constraint in constraints], float),
            "nest_price": np.ones(self.forest.inner),
            "nest_quantity": np.ones(self.forest.inner),
            "units": np.ones(len(flows)),
            "rate": np.array([tax.rate for _, tax in taxes], float),
            "endowment": np.array([endowment.quantity for _, endowment in owned], float),
            "share": np.array([transfer.share for _, transfer in paid], float),
            "target": np.ones(len(constraints)),
            "numeraire": np.ones(1),
        }
        self.parameters = _by_name(
            units=[flow.name for flow in flows],
            rate=[tax.name for _, tax in taxes],
            endowment=[endowment.name for _, endowment in owned],
            share=[transfer.name for _, transfer in paid],
            target=[constraint.target for constraint in constraints],
            numeraire=[NUMERAIRE],
        )
        """For each name that a shock may use: a vector of ``base``, and the places in it."""
        self._sizes = self._measure()
        self._left_out = np.arange(len(self.names["price"])) == self._sizes["price"].argmax()

    def places(self, names: Sequence[Name]) -> NDArray[np.intp]:
        """Where these variables are in the vector of their kind."""
        return np.array([self._places[name] for name in names], np.intp)

    def look_up(self, values: Mapping[str, Vector], *names: Name) -> Vector:
        """Variables of one kind. ``("W", *consumer)`` is a consumer's welfare index."""
        return values[self._kinds[names[0]]][self.places(names)]

    def solve(self, changes: Values) -> Solution:
        """The equilibrium with these parameters in place of those in ``base``."""
        free = {name: np.ones(len(self.base[name]), bool) for name in self._sizes}
        bounded = {
            "level": free["level"],
            "price": free["price"],
            "auxiliary": np.array([constraint.bounded for constraint in self._constraints], bool),
        }
        problem = Complementarity(
            self._normalised,
            self.base,
            free | {"level": ~self._is_held},
            bounded,
            {"income": self._sizes["income"]},
            self._describe,
            self._objection,
        )
        found = problem.solve(changes)
        goods, weights = self._basket
        if not (price := np.average(found.values["price"][goods], weights=weights)):
            raise InfeasibleError("the numeraire has become a free good; choose another")
        level = found.values["numeraire"] / price
        nominal = {name: found.values[name] * level for name in _NOMINAL}
        return replace(found, values={**found.values, **nominal})

    def evaluate(self, values: Mapping[str, Vector]) -> SimpleNamespace:
        """Everything that follows from the variables, ending in ``conditions``."""
        v = SimpleNamespace(**values)
        self._prices(v)
        self._quantities(v)
        self._incomes(v)
        look_up = partial(self.look_up, vars(v))
        sides = [c.condition(look_up, v.target[[i]]) for i, c in enumerate(self._constraints)]
        gaps = {
            "level": v.cost - v.revenue,
            "price": v.excess_supply,
            "income": v.income - v.receipts,
            "auxiliary": concatenate([np.zeros(0), *sides]),
            "nest_price": v.nest_price - v.inner_price,
            "nest_quantity": v.nest_quantity - v.inner_quantity,
        }
        v.conditions = {name: gap / self._sizes[name] for name, gap in gaps.items()}
        return v

    def pairs(self, v: SimpleNamespace) -> Iterator[tuple[Name, str, float, float]]:
        """Each variable with its condition, its value and the residual, as a share of its size."""
        for kind, condition in CONDITIONS.items():
            for i, name in enumerate(self.names[kind]):
                if not (kind == "level" and self._is_held[i]):
                    yield name, condition, getattr(v, kind)[i], v.conditions[kind][i]

    def holdings(self, v: SimpleNamespace, good: Name) -> Vector:
        """The value of each consumer's endowments of one good."""
        owned = self._endowments
        is_it = owned.targets == self._places.get(good, -1)
        return self._to(owned.sources, is_it * v.owned * v.price[owned.targets])

    def walras_residual(self, v: SimpleNamespace) -> float:
        """The gap in the one market that the solver leaves out, as a share of that market."""
        return float(np.abs(v.conditions["price"][self._left_out])[0])

    def largest_gap(self, v: SimpleNamespace) -> float:
        """Receipts less payments of any sector, market or consumer, as a share of its size."""
        count = len(v.level)
        worth = group_sum(v.flow_price * v.flow, self.forest.owners, self.forest.roots)
        gaps = [
            (worth[:count] - worth[count : 2 * count]) * ~self._is_held / self._sizes["level"],
            v.price * v.conditions["price"],
            (v.receipts - v.income + v.spending - self._to(self._buyers, worth[2 * count :]))
            / self._sizes["income"],
        ]
        return float(np.abs(np.concatenate(gaps)).max() / v.numeraire[0])

    def _prices(self, v: SimpleNamespace) -> None:
        count, forest = len(self._is_held), self.forest
        v.levers = concatenate([v.auxiliary, np.zeros(1)])
        v.rates = self._taxes.moved(v.rate, v.levers)
        v.market_price = v.price[self.goods] * v.units
        markup = 1 + self._sign * group_sum(v.rates, self._taxes.sources, len(self.goods))
        v.flow_price = v.market_price * markup
        v.root_price, v.inner_price = forest.prices(v.flow_price, v.nest_price)
        worth = v.root_price * forest.values[: forest.roots]
        v.cost, v.revenue = worth[:count], worth[count : 2 * count]
        v.unit_spending = worth[2 * count :]

    def _quantities(self, v: SimpleNamespace) -> None:
        payers, owned = self._transfers.sources, self._endowments
        v.transfers = self._transfers.moved(v.share, v.levers) * v.income[payers]
        v.spending = v.income - self._to(payers, v.transfers)
        v.welfare = v.spending[self._buyers] / v.unit_spending
        v.flow, v.inner_quantity = self.forest.demands(
            v.flow_price,
            concatenate([v.root_price, v.nest_price]),
            concatenate([v.level, v.level, v.welfare, v.nest_quantity]),
        )
        v.owned = owned.moved(v.endowment, v.levers)
        count = len(self.names["price"])
        v.excess_supply = group_sum(v.owned, owned.targets, count) - group_sum(
            v.flow * (self._sign * v.units), self.goods, count
        )

    def _incomes(self, v: SimpleNamespace) -> None:
        taxed, owned = self._taxes.sources, self._endowments
        v.taxes = v.rates * v.market_price[taxed] * v.flow[taxed]
        v.receipts = (
            self._to(owned.sources, v.owned * v.price[owned.targets])
            + self._to(self._taxes.targets, v.taxes)
            + self._to(self._transfers.targets, v.transfers)
            + self._to(self._holders, (v.revenue - v.cost)[self._is_held])
        )

    def _to(self, consumers: NDArray[np.intp], amounts: Vector) -> Vector:
        return group_sum(amounts, consumers, len(self.names["income"]))

    def _normalised(self, values: Mapping[str, Vector]) -> dict[str, Vector]:
        """By Walras' law the largest market clears if all others do. In its place the mean price
        is 1, which keeps every price finite; the solution is then scaled to the numeraire.
        """
        with np.errstate(all="ignore"):
            conditions: dict[str, Vector] = self.evaluate(values).conditions
        gap = total(values["price"] * self._sizes["price"]) / self._sizes["price"].sum() - 1
        return conditions | {"price": conditions["price"] * ~self._left_out + gap * self._left_out}

    def _objection(self, values: Values) -> str | None:
        if self.walras_residual(self.evaluate(values)) > _WALRAS_TOLERANCE:
            name = self.names["price"][self._left_out.argmax()]
            return f"the market of {spelled(name)} does not clear"
        return None

    def _measure(self) -> dict[str, Floats]:
        """The size of each condition, so that no tolerance depends on the units."""
        count, owned = len(self.names["price"]), np.abs(self.base["endowment"])
        traded = group_sum(np.abs(self.forest.quantities), self.goods, count)
        traded += group_sum(owned, self._endowments.targets, count)
        incomes = np.maximum(np.abs(self.base["income"]), self._to(self._endowments.sources, owned))
        budgets = self._to(
            self._buyers, self.forest.values[2 * len(self._is_held) : self.forest.roots]
        )
        return {
            "level": self.forest.values[: len(self._is_held)],
            "price": nonzero(traded / 2),
            "income": nonzero(np.maximum(incomes, budgets)),
            "auxiliary": np.ones(len(self._constraints)),
            "nest_price": np.ones(self.forest.inner),
            "nest_quantity": np.ones(self.forest.inner),
        }

    def _describe(self, kind: str, position: int) -> str:
        if kind in self.names:
            return spelled(self.names[kind][position])
        owners = [*self.names["level"] * 2, *(name[1:] for name in self.names["welfare"])]
        owner = owners[self.forest.trees[self.forest.roots + position]]
        return f"a {kind.replace('_', ' ')} of {spelled(owner)}"

    def _links(self, items: Sequence[tuple[int, Any]], target: str) -> "_Links":
        levers = [item.lever for _, item in items]
        return _Links(
            np.array([source for source, _ in items], np.intp),
            self.places([getattr(item, target) for _, item in items]),
            np.array([self._places[x.variable] if x else -1 for x in levers], np.intp),
            np.array([lever.slope if lever else 0.0 for lever in levers]),
        )


class _Links(NamedTuple):
    """Taxes from flows to consumers, endowments from consumers to goods, or transfers."""

    sources: NDArray[np.intp]
    targets: NDArray[np.intp]
    levers: NDArray[np.intp]
    slopes: Floats

    def moved(self, amounts: Vector, auxiliaries: Vector) -> Vector:
        return amounts + auxiliaries[self.levers] * self.slopes if self.slopes.any() else amounts


def _by_name(**vectors: Sequence[Name]) -> dict[Name, tuple[str, list[int]]]:
    found: dict[Name, tuple[str, list[int]]] = {}
    for vector, names in vectors.items():
        for place, name in enumerate(names):
            if name:
                found.setdefault(name, (vector, []))[1].append(place)
    return found
