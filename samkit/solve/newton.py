"""Roots of a function of one vector: Broyden's method on an old factorisation, and Newton's."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import splu

from samkit.sam import Floats
from samkit.solve.dual import Dual, Vector

Function = Callable[[Vector], Vector]
Inverse = Callable[[Floats], Floats]
"""Multiplies by the inverse of a Jacobian."""

_BROYDEN_STEPS = 40
_BROYDEN_PATIENCE = 4
_NEWTON_STEPS = 50
_HALVINGS = 10
_LONGEST_STEP = 2.0


@dataclass(frozen=True)
class Attempt:
    """Where a method stopped. It holds a root only if ``error`` is within the tolerance."""

    x: Floats
    residuals: Floats
    iterations: int
    inverse: Inverse | None

    @property
    def error(self) -> float:
        return _largest(self.residuals)


def factorise(function: Function, x: Floats) -> Inverse | None:
    """The inverse of the Jacobian at x, or None if it is singular."""
    result = function(Dual.seed(x))
    if not isinstance(result, Dual):
        return None
    jacobian = result.jacobian
    if not np.isfinite(jacobian.data).all():
        return None
    # An economy's Jacobian is a sparse rim round a dense core. Taking the sparsest columns first,
    # and pivots for sparsity more than for size, is several times faster than SuperLU's orderings.
    order = np.diff(jacobian.indptr).argsort(kind="stable")
    try:
        factors = splu(jacobian[:, order], permc_spec="NATURAL", diag_pivot_thresh=0.01)
    except RuntimeError:
        return None
    places = order.argsort()
    return lambda residuals: factors.solve(residuals)[places]


def broyden(function: Function, x: Floats, inverse: Inverse, tolerance: float) -> Attempt:
    """Full steps from a nearby point's Jacobian, corrected by Broyden's rank-one updates.

    No derivative is taken. The updates are applied from the earlier steps alone, as in Kelley,
    Iterative Methods for Linear and Nonlinear Equations (1995), section 7.3.
    """
    residuals = function(x)
    best = Attempt(x, residuals, 0, inverse)
    least = best.error
    steps: list[Floats] = []
    lengths: list[float] = []
    while least > tolerance and len(steps) < min(
        _BROYDEN_STEPS, best.iterations + _BROYDEN_PATIENCE
    ):
        step = -inverse(residuals)
        for earlier, later, length in zip(steps, steps[1:], lengths, strict=False):
            step += later * (earlier @ step / length)
        if steps:
            step /= 1 - steps[-1] @ step / lengths[-1]
        if _largest(step) > _LONGEST_STEP:
            break
        steps.append(step)
        lengths.append(float(step @ step))
        x = x + step
        residuals = function(x)
        if (error := _largest(residuals)) < least:
            best, least = Attempt(x, residuals, len(steps), inverse), error
    return best


def newton(
    function: Function, x: Floats, tolerance: float, patience: int = _NEWTON_STEPS
) -> Attempt:
    """Newton's method, each step halved until it lowers the residuals.

    It gives up after ``patience`` steps that fail to halve them.
    """
    attempt = Attempt(x, function(x), 0, None)
    while tolerance < attempt.error < np.inf and attempt.iterations < _NEWTON_STEPS:
        inverse = factorise(function, attempt.x)
        better = _search_line(function, attempt, inverse) if inverse else None
        if better is None:
            break
        patience -= better.error > attempt.error / 2
        attempt = better
        if not patience:
            break
    return attempt


def _search_line(function: Function, start: Attempt, inverse: Inverse) -> Attempt | None:
    step = -inverse(start.residuals)
    share = _LONGEST_STEP / max(_largest(step), _LONGEST_STEP)
    norm = np.linalg.norm(start.residuals)
    for _ in range(_HALVINGS):
        x = start.x + share * step
        residuals = function(x)
        if np.linalg.norm(residuals) < (1 - 1e-4 * share) * norm:
            return Attempt(x, residuals, start.iterations + 1, inverse)
        share /= 2
    return None


def _largest(values: Floats) -> float:
    largest = float(np.abs(values).max(initial=0.0))
    return np.inf if np.isnan(largest) else largest
