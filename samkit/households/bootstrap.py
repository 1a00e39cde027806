"""Standard errors by resampling a survey."""

from collections.abc import Callable, Iterator

import numpy as np
import polars as pl

from samkit.households.inequality import Floats
from samkit.households.survey import Survey


def standard_errors(
    survey: Survey, statistics: Callable[[Floats], Floats], replicates: int
) -> Floats:
    """The spread of statistics, a function of the weights, over resampled surveys."""
    draws = np.array([statistics(weights) for weights in _resampled_weights(survey, replicates)])
    # A small group can be missing from a draw. Its other draws still count.
    spread = np.ma.masked_invalid(draws).std(axis=0, ddof=1)
    return np.asarray(np.ma.filled(spread, np.nan))


def _resampled_weights(survey: Survey, replicates: int) -> Iterator[Floats]:
    """Draw clusters, or else households, with replacement within each area."""
    unit = survey.column("cluster" if "cluster" in survey.households.columns else "id")
    strata = []
    for area in survey.areas:
        rows = np.flatnonzero((survey.households["area"] == area).to_numpy())
        strata.append((rows, unit.gather(rows).rank("dense").cast(pl.Int64).to_numpy() - 1))
    # The legacy generator's stream is frozen, so every NumPy gives the same errors.
    random, own_weights = np.random.RandomState(0), survey.numbers("weight")
    for _ in range(replicates):
        weights = own_weights.copy()
        for rows, units in strata:
            count = units.max() + 1
            drawn = random.randint(count, size=count, dtype=np.int32)
            weights[rows] *= np.bincount(drawn, minlength=count)[units]
        yield weights
