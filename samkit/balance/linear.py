"""The linear systems of a Newton step: symmetric, positive semi-definite, often singular."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy.linalg import lapack

from samkit.balance.table import Flags
from samkit.sam import Floats

DENSE_LIMIT = 600
"""Up to this many constraints a Cholesky factor is cheap whatever the problem."""

LARGEST_FACTOR = 4000
"""Up to this many, a factor is the remedy when conjugate gradients are slow."""

RIDGE = 1e-13
"""Added to a unit diagonal, so that redundant constraints need not be found and removed."""


def factorise(matrix: Floats) -> Callable[[Floats], Floats]:
    """A solver for this dense matrix, by Cholesky after scaling to a unit diagonal."""
    diagonal = matrix.diagonal()
    scale = np.divide(1, np.sqrt(abs(diagonal)), out=np.zeros(len(matrix)), where=diagonal > 0)
    scaled = matrix * scale * scale[:, None]
    for ridge in RIDGE * 100.0 ** np.arange(8):
        np.fill_diagonal(scaled, 1 + ridge)
        factor, failed = lapack.dpotrf(scaled.T, lower=True, clean=False)
        if not failed:
            break
    return lambda right: np.asarray(scale * lapack.dpotrs(factor, scale * right, lower=True)[0])


def conjugate_gradients(
    multiply: Callable[[Floats], Floats],
    diagonal: Floats,
    right: Floats,
    allowed: Floats,
    most_steps: int,
) -> tuple[Floats, bool]:
    """Solve until every equation is within what it is allowed; say whether that was reached."""
    inverse = np.divide(1, diagonal, out=np.zeros_like(right), where=diagonal > 0)
    ridge = RIDGE * diagonal
    solution, residual = np.zeros_like(right), np.where(diagonal > 0, right, 0)
    direction = inverse * residual
    norm = residual @ direction
    for _ in range(most_steps):
        image = multiply(direction) + ridge * direction
        curvature = direction @ image
        if not curvature > 0:
            break
        solution += norm / curvature * direction
        residual -= norm / curvature * image
        if (abs(residual) <= allowed).all():
            return solution, True
        preconditioned = inverse * residual
        previous, norm = norm, residual @ preconditioned
        direction = preconditioned + norm / previous * direction
    return solution, False


class NormalEquations:
    """Solves ``(A diag(weights) Aᵀ + diag(extra)) x = right`` for one sparse ``A``."""

    def __init__(self, matrix: Any, when_slow: Callable[[], None] = lambda: None) -> None:
        self._when_slow, self._slow = when_slow, False
        self._matrix = matrix
        self._transpose = matrix.T.tocsr()
        self._dense = matrix.shape[0] <= DENSE_LIMIT

    def solver(self, weights: Floats, extra: Floats) -> Callable[[Floats, Flags, Floats], Floats]:
        """A function of the right side, the rows that take part, and the error allowed in each."""

        @cache
        def gram() -> Floats:
            weighted = self._matrix.copy()
            weighted.data *= weights[weighted.indices]
            return np.asarray((weighted @ self._transpose).toarray())

        @lru_cache(maxsize=1)
        def factor(rows: bytes) -> Callable[[Floats], Floats]:
            part = gram().copy()
            np.fill_diagonal(part, (part.diagonal() + extra) * np.frombuffer(rows, bool))
            return factorise(part)

        def solve(right: Floats, rows: Flags, allowed: Floats) -> Floats:
            while not self._dense:
                solution, reached = self._iterate(weights, extra, right, rows, allowed)
                if reached or self._slow:
                    return solution
                self._when_slow()
                self._slow, self._dense = True, len(right) <= LARGEST_FACTOR
            return factor(rows.tobytes())(right)

        return solve

    def _iterate(
        self, weights: Floats, extra: Floats, right: Floats, rows: Flags, allowed: Floats
    ) -> tuple[Floats, bool]:
        def multiply(vector: Floats) -> Floats:
            image = self._matrix @ (weights * (self._transpose @ vector)) + extra * vector
            return np.asarray(image * rows)

        diagonal = (self._matrix.power(2) @ weights + extra) * rows
        most_steps = 3000 if self._slow else 300
        return conjugate_gradients(multiply, diagonal, right, allowed, most_steps)
