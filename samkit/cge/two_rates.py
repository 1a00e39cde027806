"""An official exchange rate below the market's, for a share of trade.

The government sells currency for some imports, and buys that of some exports, at the official
rate. Part of the importers' discount reaches buyers, and the rest is a rent. docs/policies.md has
the equations and says how the SAM is read.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np

from samkit.accounts import Accounts
from samkit.cge.ledger import Ledger
from samkit.errors import InputError
from samkit.sam import Floats
from samkit.solve import total


@dataclass(frozen=True)
class TwoRates:
    premium: float
    """The market rate over the official one, less one."""
    rent: Mapping[str, float]
    """Each selector's share of the rent. Its accounts divide that share by their incomes."""
    imports: Mapping[str, float] = field(default_factory=dict)
    """Each selector's share at the official rate. A later one overrides an earlier one."""
    exports: Mapping[str, float] = field(default_factory=dict)
    passed_on: float = 0.0
    """The share of the importers' discount that reaches buyers."""


class OfficialMarket:
    """The constants of trade at the official rate."""

    def __init__(
        self, rates: TwoRates, s: Ledger, accounts: Accounts, b: SimpleNamespace, YI: Floats
    ) -> None:
        """Calibrate, and restate the world prices in ``b`` at the market rate."""
        imports, exports = s["world", "commodity"], s["commodity", "world"]
        self.import_shares = _by_commodity(rates.imports, s, accounts) * (imports > 0)
        self.export_shares = _by_commodity(rates.exports, s, accounts) * (exports > 0)
        if not (self.import_shares.any() or self.export_shares.any()):
            raise InputError("no trade of the SAM is at the official rate")
        self.passed_on = rates.passed_on
        self.rent_shares = _rent_shares(rates.rent, s, accounts, YI)
        """Those of the institutions, then the government's."""

        b.premium, discount = rates.premium, rates.premium / (1 + rates.premium)
        paid = 1 - discount * self.passed_on * self.import_shares
        earned = 1 - discount * self.export_shares
        b.pwm, b.pwe = b.pwm / paid, b.pwe / earned
        sold, bought = (
            self.import_shares @ (imports / paid),
            self.export_shares @ (exports / earned),
        )
        self.base_rent = discount * (1 - self.passed_on) * sold
        self.base_cost = discount * (sold - bought)


def trade_rates(market: OfficialMarket | None, v: SimpleNamespace) -> None:
    """The exchange rates that buyers of imports pay, and that exporters get."""
    if market is None:
        v.EXRM = v.EXRE = v.EXR
        return
    v.discount = v.EXR * v.premium / (1 + v.premium)
    v.EXRM = v.EXR - v.discount * market.passed_on * market.import_shares
    v.EXRE = v.EXR - v.discount * market.export_shares


def rents(market: OfficialMarket | None, v: SimpleNamespace) -> None:
    """What the official rate adds to incomes, beyond what the SAM holds of it already."""
    if market is None:
        v.private_rent = v.public_rent = v.unrecorded = np.zeros(1)
        return
    v.official_imports = total(market.import_shares * v.pwm * v.QM)
    v.official_exports = total(market.export_shares * v.pwe * v.QE)
    v.RENT = v.discount * (1 - market.passed_on) * v.official_imports
    v.COST = v.discount * (v.official_imports - v.official_exports)
    received = market.rent_shares * (v.RENT - market.base_rent * v.EXR)
    v.private_rent = received[:-1]
    v.public_rent = received[-1:] - (v.COST - market.base_cost * v.EXR)
    v.unrecorded = np.array([market.base_rent - market.base_cost])


def _by_commodity(shares: Mapping[str, float], s: Ledger, accounts: Accounts) -> Floats:
    by_code: dict[str, float] = {}
    for selector, share in shares.items():
        codes = accounts.select(selector)
        named = {*codes, *(f"{code}.commodity" for code in codes)} & {*accounts.of("commodity")}
        if not named:
            raise InputError(f"'{selector}' is not a commodity")
        by_code |= dict.fromkeys(named, share)
    return np.array([by_code.get(code, 0.0) for code in s.codes("commodity")])


def _rent_shares(rent: Mapping[str, float], s: Ledger, accounts: Accounts, YI: Floats) -> Floats:
    if abs((whole := sum(rent.values())) - 1) > 1e-6:
        raise InputError(f"the shares of the rent sum to {whole:g}, not 1")
    places = {code: place for place, code in enumerate(s.codes("institution"))}
    places |= dict.fromkeys(s.codes("government"), len(YI))
    incomes, shares = np.append(YI, 0.0), np.zeros(len(YI) + 1)
    for selector, share in rent.items():
        chosen = sorted({places[code] for code in accounts.select(selector) if code in places})
        if not chosen:
            raise InputError(
                f"the rent goes to households, enterprises or the government, not to '{selector}'"
            )
        weights = incomes[chosen] if incomes[chosen].any() else np.ones(1)
        shares[chosen] += share / whole * weights / weights.sum()
    return shares
