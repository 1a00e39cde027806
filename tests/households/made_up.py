"""Made-up surveys."""

import numpy as np
import polars as pl
from scipy import sparse

from samkit.households.survey import Items, Survey


def survey_of(spending, names=None, **columns):
    """A survey from one row of spending a household. Its other columns default to the simplest."""
    spending = np.array(spending, dtype=float).reshape(len(spending), -1)
    ids = [f"h{row:05}" for row in range(len(spending))]
    households = pl.DataFrame({"id": ids, "area": "all", "weight": 1.0, "persons": 1.0, **columns})
    names = tuple(names or map(str, range(spending.shape[1])))
    return Survey.of("made up", households, {"spending": Items(names, sparse.csr_array(spending))})
