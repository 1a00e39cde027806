"""What is reported of an equilibrium. Quantities are values at base prices."""

from collections.abc import Iterator
from types import SimpleNamespace

import numpy as np

from samkit.cge.closure import ANCHORS
from samkit.cge.nested.blocks import Name
from samkit.cge.nested.economy import Economy
from samkit.cge.nested.frame import EXR, GOVERNMENT, PINV, Frame
from samkit.cge.nested.institutions import FUND
from samkit.solve import group_sum

Levels = dict[Name, float]


class Indicators:
    def __init__(self, frame: Frame, economy: Economy) -> None:
        self._frame, self._economy = frame, economy
        forest, count = economy.forest, len(economy.names["level"])
        self._outputs = self._by_root(forest.quantities)[count : 2 * count]
        self._first_buyer = 2 * count
        self._is_consumed = np.array([good != PINV for good in economy.names["price"]])[
            economy.goods
        ]

    def levels(self, v: SimpleNamespace) -> Levels:
        """The variables of the problem, then what follows from them."""
        names = self._economy.names
        # Dissaving pays for spending, but is no income.
        incomes = v.income - self._economy.holdings(v, PINV)
        vectors = {"level": v.level * self._outputs, "price": v.price, "income": incomes}
        levels = {
            name: value
            for kind, values in (vectors | {"auxiliary": v.auxiliary}).items()
            for name, value in zip(names[kind], values.tolist(), strict=True)
        }
        levels |= dict(self._price_indices(v))
        levels |= dict(self._factors(v))
        levels |= dict(self._final_demand(v))
        return levels | dict(self._national_accounts(v, levels))

    def _price_indices(self, v: SimpleNamespace) -> Iterator[tuple[Name, float]]:
        for anchor, basket in self._frame.baskets.items():
            if basket:
                prices = self._economy.look_up(vars(v), *basket)
                yield (ANCHORS[anchor],), float(np.average(prices, weights=[*basket.values()]))

    def _factors(self, v: SimpleNamespace) -> Iterator[tuple[Name, float]]:
        economy = self._economy
        for name, (_, places) in economy.parameters.items():
            if name[0] == "productivity":
                for i in places:
                    yield ("QF", economy.forest.flows[i].good[1], name[1]), v.flow[i] * v.units[i]

    def _final_demand(self, v: SimpleNamespace) -> Iterator[tuple[Name, float]]:
        economy, buyers = self._economy, slice(self._first_buyer, None)
        real = self._by_root(v.flow * self._is_consumed)[buyers]
        spent = self._by_root(v.flow * v.flow_price * self._is_consumed)[buyers]
        budgets, prices = economy.forest.values[buyers], v.root_price[buyers]
        households = {("YI", account.code) for account in self._frame.ledger.households}
        for i, (_, *owner) in enumerate(economy.names["welfare"]):
            if tuple(owner) in households:
                gain = (v.welfare[i] - 1) * budgets[i]
                figures = {"W": v.welfare[i] * budgets[i], "PW": prices[i], "RCONS": real[i]}
                figures |= {"EH": spent[i], "EV": gain, "CV": gain * prices[i]}
                yield from (((symbol, owner[1]), value) for symbol, value in figures.items())
            elif tuple(owner) == GOVERNMENT:
                yield from ((("RGOV",), real[i]), (("EG",), spent[i]))

    def _national_accounts(self, v: SimpleNamespace, found: Levels) -> Iterator[tuple[Name, float]]:
        economy, ledger = self._economy, self._frame.ledger
        rate, real, nominal = found.get(EXR, 1.0), {}, {}
        for shock in ("world_export_price", "world_import_price"):
            named = [(n, at[0]) for n, (_, at) in economy.parameters.items() if n[0] == shock]
            places = np.array([place for _, place in named], np.intp)
            real[shock], nominal[shock] = v.flow[places].sum(), v.flow[places] @ v.units[places]
            yield from (
                (("PWE" if "export" in shock else "PWM", n[1]), v.units[i]) for n, i in named
            )
        exports, imports = real.values()
        balance = nominal["world_export_price"] - nominal["world_import_price"]
        stocks = self._frame.cells("commodity", ledger["commodity", "stocks"]).values()
        invested = found.get(("QINV",), 0.0)

        def final(private: str, public: str) -> float:
            households = sum(found.get((private, h.code), 0.0) for h in ledger.households)
            return households + found[public,]

        at_base_prices = final("RCONS", "RGOV") + invested + sum(s.quantity for s in stocks)
        absorption = final("EH", "EG") + invested * found.get(PINV, 0.0)
        absorption += sum(s.quantity * found[s.good] for s in stocks)
        totals = {"RINV": invested, "REXP": exports, "RIMP": imports, "TBAL": balance}
        totals |= {"RGDP": at_base_prices + exports - imports, "GDP": absorption + rate * balance}
        if EXR in found:
            fund, saving = (
                v.owned[economy.parameters[name,][1][0]] for name in (FUND, "foreign_saving")
            )
            totals |= {
                "FUND": fund,
                "FSAV": saving - fund,
                "REXR": rate / found.get(("DPI",), rate),
            }
        yield from (((symbol,), value) for symbol, value in totals.items())

    def _by_root(self, amounts: np.ndarray) -> np.ndarray:
        forest = self._economy.forest
        return np.asarray(group_sum(amounts, forest.owners, forest.roots))
