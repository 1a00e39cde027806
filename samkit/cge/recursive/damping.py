"""Keeping myopic investment from overshooting.

Where an activity has next to no labour and its buyers have no substitute, 1% more capital can
halve its return. Investment that follows this year's return then swings ever wider, until a period
has no solution. Such a stock's response is cut to what closes the gap in its return in one period.
"""

import numpy as np

from samkit.cge.calibration import Calibration
from samkit.cge.recursive.capital import Capital
from samkit.cge.recursive.period import PeriodSystem
from samkit.sam import Floats
from samkit.solve import group_sum

_NUDGE = 1e-6


def damping(m: Calibration, capital: Capital, system: PeriodSystem) -> Floats:
    """The share of its response that each stock keeps: 1 unless it would overshoot."""
    kept = np.ones(len(capital.places))
    # A return falls fastest if output cannot rise at all, so the others need no solve.
    for i in np.flatnonzero(capital.response > _substitutability(m, capital)):
        place, services = capital.places[i], m.base["QF"].copy()
        services[place] *= 1 + _NUDGE
        more = {"QF": services, "QFS": group_sum(services, m.factor, len(m.roles))}
        fall = -np.log(system.solve(more, None)[0].levels["WFA"][place]) / _NUDGE
        kept[i] = 1 / max(capital.response[i] * fall, 1)
    return kept


def _substitutability(m: Calibration, capital: Capital) -> Floats:
    """The elasticity of each activity's demand for capital to its rent, for a given output."""
    prices = np.ones(len(m.factor))
    dearer = prices.copy()
    dearer[capital.places] += _NUDGE
    before, after = (
        m.value_added.demand(p, m.value_added.price(p), m.base["QA"])[capital.places]
        for p in (prices, dearer)
    )
    return np.asarray(np.log(before / after) / _NUDGE)
