"""Engel curves, and the parameters of the linear expenditure system that follow from them."""

import numpy as np
from scipy import sparse

from samkit.households.inequality import Floats


def engel_curves(
    spending: sparse.csr_array, persons: Floats, weights: Floats
) -> tuple[Floats, Floats]:
    """Each item's mean budget share w, and b in  share = a + b ln(spending per person).

    Fitted by weighted least squares over the rows that spend something. The regressor is the same
    for every item, so the curve of a sum of items is the sum of their curves: a table of these
    two numbers serves any concordance. Rows that all spend alike give a slope of zero.
    """
    total = np.asarray(spending.sum(axis=1))
    weights = np.where(total > 0, weights, 0.0)
    weights, total = weights / weights.sum(), np.where(total > 0, total, 1.0)
    level = np.log(total / persons)
    deviation = level - np.sum(weights * level)
    variance = np.sum(weights * deviation**2)
    shares, covariances = (weights / total) @ spending, (weights * deviation / total) @ spending
    return shares, covariances / variance if variance > 1e-20 else np.zeros_like(shares)


def expenditure_elasticities(
    shares: Floats, slopes: Floats, budget: Floats, least: float
) -> Floats:
    """1 + b/w for each good, scaled so that the mean over this budget is one (Engel aggregation).

    A good that the survey lacks starts from 1. The system has no inferior goods, so none starts
    below ``least``.
    """
    ratio = np.divide(slopes, shares, out=np.zeros_like(slopes), where=shares > 0)
    elasticities = np.maximum(1 + ratio, least)
    return np.asarray(elasticities / np.average(elasticities, weights=budget))


def frisch(dollars_per_person: float) -> float:
    """−36 y^−0.36, with y in US dollars of 1970 (Falahati and others 2022, eq. 27)."""
    return float(-36 * dollars_per_person**-0.36)
