"""A yearly process and the data on it, as a state-space model of statsmodels."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from samkit.macro.extra import require
from samkit.solve.linear_process import LinearProcess


def state_space(
    parts: Sequence[LinearProcess], data: pd.DataFrame, noise: Mapping[str, float]
) -> Any:
    """The data are the sum of independent processes, plus errors of these standard deviations.

    The state is the parts' variables, end to end, and starts from its long-run distribution.
    """
    picks = np.eye(len(parts[0].variables))[[parts[0].variables.index(name) for name in data]]
    size = len(parts) * picks.shape[1]
    model = require("statsmodels.tsa.statespace.kalman_smoother").KalmanSmoother(
        len(picks),
        size,
        design=np.tile(picks, len(parts)),
        obs_cov=np.diag([noise[str(name)] ** 2 for name in data]),
        transition=block_diag(*(part.transition for part in parts)),
        selection=np.eye(size),
        state_cov=block_diag(*(part.impact @ part.impact.T for part in parts)),
        # Its test of convergence is absolute, and these variances are small.
        tolerance=0,
    )
    model.bind(np.ascontiguousarray(data.to_numpy(float)))
    model.initialize_known(np.zeros(size), block_diag(*(part.covariance() for part in parts)))
    return model
