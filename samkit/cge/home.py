"""Home consumption: which of an activity's products a household's payment to it buys."""

from collections.abc import Sequence

import numpy as np

from samkit.cge.ledger import Ledger
from samkit.cge.parameters import HomeShare, Positions
from samkit.errors import InputError
from samkit.sam import Floats


def home_consumption(
    ledger: Ledger, positions: dict[str, Positions], shares: Sequence[HomeShare]
) -> dict[tuple[int, int], Floats]:
    """What each household consumes at home of each (activity, commodity) that any does.

    Where no shares are given they are those of the activity's marketed output.
    """
    paid = ledger["activity", "institution"][:, : len(ledger.households)]
    marketed = ledger["activity", "commodity"]
    given: dict[int, dict[int, Floats]] = {}
    for row in shares:
        by_household = given.setdefault(positions["activity"][row.activity], {})
        mix = by_household.setdefault(positions["household"][row.household], 0 * marketed[0])
        mix[positions["commodity"][row.commodity]] += row.share

    consumed: dict[tuple[int, int], Floats] = {}
    for activity in map(int, np.flatnonzero(paid.any(axis=1))):
        mixes = np.outer(marketed[activity] / (marketed[activity].sum() or 1), paid[activity] != 0)
        for household, mix in given.get(activity, {}).items():
            mixes[:, household] = mix
        sums = mixes.sum(axis=0)
        for household in map(int, np.flatnonzero((paid[activity] != 0) & (abs(sums - 1) > 1e-6))):
            cell = f"{ledger.codes('activity')[activity]} <- {ledger.households[household].code}"
            raise InputError(
                f"the home consumption {cell} needs home_shares that sum to 1, "
                f"not {sums[household]:g}"
            )
        values = mixes * paid[activity] / np.where(sums == 0, 1, sums)
        consumed |= {(activity, int(c)): values[c] for c in np.flatnonzero(values.any(axis=1))}
    return consumed
