"""A method chosen by name, as commands and project files do."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from samkit.balance.entropy import cross_entropy
from samkit.balance.margins import gras, ras
from samkit.balance.result import Balanced
from samkit.balance.stone import least_squares
from samkit.balance.support import support_entropy
from samkit.sam import SAM

SCALINGS = {"ras": ras, "gras": gras}
ESTIMATORS: dict[str, Callable[..., Balanced[SAM]]] = {
    "ce": cross_entropy,
    "ls": least_squares,
    "support": support_entropy,
}


def balance_sam(
    prior: SAM, method: str, totals: Mapping[str, float], **beliefs: Any
) -> Balanced[SAM]:
    """Balance a SAM. Only an estimator takes beliefs: errors, bounds and controls.

    A scaling needs every total, and takes the mean of row and column where none is given.
    """
    if method in ESTIMATORS:
        return ESTIMATORS[method](prior, totals=totals, **beliefs)
    means = (prior.receipts + prior.payments) / 2
    targets = np.array([totals.get(*each) for each in zip(prior.codes, means, strict=True)])
    # A model calibrated to the SAM needs more digits than a reader does.
    return SCALINGS[method](prior, targets, targets, tolerance=1e-11)
