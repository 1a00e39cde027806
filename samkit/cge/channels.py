"""Each household's equivalent variation, split exactly by what caused it.

Spending is ``kept · [(1 − MPS) (1 − TINS) YI − sent abroad]``. Each factor of the product gets its
Shapley value, so no order of the causes is favoured. Prices and incomes are taken over the CPI, so
the split does not depend on the numeraire.
"""

import numpy as np

from samkit.cge.calibration import Calibration
from samkit.sam import Floats
from samkit.solve import Values

CHANNELS = ("prices", "wages", "capital", "transfers", "remittances", "taxes", "saving")


def channels(m: Calibration, base: Values, levels: Values) -> Floats:
    """Money at base prices: a row for each of ``CHANNELS``, and a column for each household."""
    inflation = levels["CPI"] / base["CPI"]
    prices = levels["consumer_prices"] / inflation
    dearness = np.exp(np.log(prices / base["consumer_prices"]) @ m.beta)
    of_prices = (base["EH"] - prices @ m.gamma) / dearness - base["supernumerary"]

    before, after = _incomes(m, base), _incomes(m, levels) / inflation
    income = np.array([before.sum(axis=0), after.sum(axis=0)])
    untaxed, unsaved = (1 - np.array([base[rate], levels[rate]]) for rate in ("TINS", "MPS"))
    sent = [v["institution_to_world"] * v["EXR"] for v in (base, levels)]

    wages, capital, transfers, received = (after - before) * _mean_product(untaxed, unsaved)
    remittances = received - (sent[1] / inflation - sent[0])
    taxes = (untaxed[1] - untaxed[0]) * _mean_product(income, unsaved)
    saving = (unsaved[1] - unsaved[0]) * _mean_product(income, untaxed)
    spending = m.kept * np.array([wages, capital, transfers, remittances, taxes, saving])
    return np.vstack([of_prices, spending[:, m.households] / dearness])


def _incomes(m: Calibration, v: Values) -> Floats:
    """Each institution's wages, capital income, transfers and remittances received."""
    owned, is_labour = v["YIF"][:-1], m.roles == "labour"
    among, is_dividend = v["TRII"][: len(m.donor)], m.donor >= m.households.stop
    dividends, gifts = (
        np.bincount(m.recipient, among * part, len(owned)) for part in (is_dividend, ~is_dividend)
    )
    return np.array(
        [
            owned @ is_labour,
            owned @ ~is_labour + dividends + v["private_rent"],
            v["government_to_institution"] * v["CPI"] + gifts,
            v["world_to_institution"] * v["EXR"],
        ]
    )


def _mean_product(x: Floats, y: Floats) -> Floats:
    """The mean of x·y as both move evenly from their first row to their second."""
    return np.asarray((x[0] * y[0] + x[1] * y[1]) / 3 + (x[0] * y[1] + x[1] * y[0]) / 6)
