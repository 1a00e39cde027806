"""Oil revenue, and the fund that keeps a part of it abroad."""

from dataclasses import dataclass

import numpy as np

from samkit.accounts import Accounts
from samkit.cge.parameters import Positions
from samkit.errors import InputError
from samkit.sam import SAM, Floats


def separate_oil(
    sam: SAM, accounts: Accounts, activity: str, rent_share: float
) -> tuple[SAM, float]:
    """A SAM in which the world pays the oil rent straight to government, and that rent.

    The rent leaves the activity's exports, output and capital income, and government's capital
    income. It is the last of these, but at most ``rent_share`` of the others.
    """
    activities, goods = accounts.of("activity"), accounts.of("commodity")
    activity = activities[Positions("activity", activities)[activity]]
    owned = [*accounts.of("factor", role="capital"), *accounts.of("factor", role="land")]
    worlds, governments = accounts.of("world"), accounts.of("government")

    sold = np.minimum(sam.block(goods, worlds), sam.block([activity], goods).T)
    if not (sold > 0).any():
        raise InputError(f"'{activity}' makes nothing that is exported")
    good, world = np.unravel_index(sold.argmax(), sold.shape)
    earned = rent_share * sam.block(owned, [activity])[:, 0]
    taken = np.minimum(sam.block(governments, owned), earned).clip(min=0)
    if not taken.any():
        raise InputError(
            f"government receives no income from the capital or land of '{activity}', so the SAM "
            "shows no oil revenue; move the state's rent to the cell government <- capital"
        )
    state = int(taken.sum(axis=1).argmax())
    rents = taken[state] * min(1.0, rent_share * sold[good, world] / taken[state].sum())
    rent = float(rents.sum())

    moves = [
        (goods[good], worlds[world], -rent),
        (activity, goods[good], -rent),
        *((code, activity, -part) for code, part in zip(owned, rents, strict=True)),
        *((governments[state], code, -part) for code, part in zip(owned, rents, strict=True)),
        (governments[state], worlds[world], rent),
    ]
    return SAM.from_cells([*sam.cells(), *moves], sam.codes), rent


@dataclass(frozen=True)
class Fund:
    """Equations 31 to 34 of the paper, in foreign currency::

    NDF = NDF₋₁ + φ·oil − F + a·ND + r*·NDF      F = α·NDF      ND = ND₋₁ + (1 + rd)·F − a·ND
    """

    share: float = 0.0
    """φ, of oil revenue."""
    lending: float = 0.0
    """α, of its assets."""
    repayment: float = 0.0
    """a, of the debt to it."""
    loan_rate: float = 0.0
    """rd."""
    foreign_rate: float = 0.0
    """r*."""

    def __post_init__(self) -> None:
        if np.linalg.det(self._equations()) <= 0:
            raise InputError("the fund would earn more than its own size within a period")

    def accounts(self, revenue: Floats) -> dict[str, Floats]:
        """Its stocks and flows in each period, from an empty start."""
        deposits, stocks = self.share * revenue, [np.zeros(2)]
        inverse = np.linalg.inv(self._equations())
        for deposit in deposits:
            stocks.append(inverse @ (stocks[-1] + [deposit, 0.0]))
        assets, debt = np.array(stocks[1:]).T
        loans, repaid = self.lending * assets, self.repayment * debt
        return {
            "NDF": assets,
            "NDFDEBT": debt,
            "NDFDEP": deposits,
            "NDFLOAN": loans,
            "NDFREP": repaid,
            "NDFINT": self.foreign_rate * assets,
            # Interest is earned and kept abroad, so it crosses no border.
            "NDFOUT": deposits + repaid - loans,
        }

    def _equations(self) -> Floats:
        """What multiplies this period's assets and debt."""
        assets = [1 + self.lending - self.foreign_rate, -self.repayment]
        return np.array([assets, [-(1 + self.loan_rate) * self.lending, 1 + self.repayment]])
