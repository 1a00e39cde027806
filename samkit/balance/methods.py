"""A method chosen by name, as commands and project files do."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from samkit.balance.diagnosis import ConflictError
from samkit.balance.entropy import cross_entropy
from samkit.balance.margins import gras, ras
from samkit.balance.result import Balanced, Part
from samkit.balance.stone import least_squares
from samkit.balance.support import support_entropy
from samkit.balance.table import Cell, Table
from samkit.errors import ConvergenceError
from samkit.sam import SAM


def _least_squares(prior: SAM, unknown: Collection[Cell] = (), **beliefs: Any) -> Balanced[SAM]:
    """With the unknown cells named, since a SAM holds no NaN. Their prior values are set aside."""
    if not unknown:
        return least_squares(prior, **beliefs)
    table, gappy = Table(prior), prior.to_pandas()
    for cell in unknown:
        row, column = table.positions(cell)
        gappy.iloc[row, column] = np.nan
    found: Balanced[Any] = least_squares(gappy, **beliefs)
    set_aside = [Part(*cell, "unknown", -prior[cell]) for cell in set(unknown) if prior[cell]]
    return replace(
        found,
        matrix=SAM(prior.codes, found.matrix),
        _parts=lambda: chain(sorted(set_aside), found.parts()),
        _errors=lambda: SAM(prior.codes, found.standard_errors),
    )


_SCALINGS = {"ras": ras, "gras": gras}
_ESTIMATORS: dict[str, Callable[..., Balanced[SAM]]] = {
    "ce": cross_entropy,
    "ls": _least_squares,
    "support": support_entropy,
}


def balance_sam(
    prior: SAM,
    method: str,
    totals: Mapping[str, float],
    tell: Callable[[str], None] = lambda message: None,
    **beliefs: Any,
) -> Balanced[SAM]:
    """Balance a SAM. Only an estimator takes beliefs: errors, bounds and controls.

    A scaling needs every total, and takes the mean of row and column where none is given.
    """
    if method in _ESTIMATORS:
        return _ESTIMATORS[method](prior, totals=totals, **beliefs)
    if beliefs.get("bounds"):
        tell(f"warning: {method} ignores the bounds on {len(beliefs['bounds'])} of the cells.")
    means = (prior.receipts + prior.payments) / 2
    targets = np.array([totals.get(*each) for each in zip(prior.codes, means, strict=True)])
    unstated = f"Accounts with no known total ({len(prior) - len(totals)})"
    try:
        result = _SCALINGS[method](prior, targets, targets)
    except ConflictError:
        if len(totals) == len(prior):
            raise
        # An activity that sells to one commodity alone must share its total, and their means
        # differ. Classic cross-entropy is the same scaling, with the totals that change it least.
        tell(f"{unstated} take it from cross-entropy: the means of row and column conflict.")
        return cross_entropy(prior, totals=totals)
    if not result.iterations:
        return result
    if len(totals) < len(prior):
        tell(f"{unstated} take the mean of their row and column.")
    # A model calibrated to the SAM needs more digits, if the totals have them.
    with suppress(ConflictError, ConvergenceError):
        return _SCALINGS[method](prior, targets, targets, tolerance=1e-12)
    return result
