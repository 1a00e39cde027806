"""GRAS by products of the matrix with vectors, which is all that most problems need.

The balanced matrix is ``r P s − N / (r s)``, with ``P`` the positive cells and ``N`` the negative
ones. Given ``s``, each ``r`` solves its row exactly. Sweeps improve ``s`` while they gain fast, and
Newton steps take over when they stall.
"""

from typing import Any, NamedTuple

import numpy as np

from samkit.balance.dual import TINY, search
from samkit.balance.linear import LARGEST_FACTOR, conjugate_gradients, factorise
from samkit.balance.table import is_sparse
from samkit.sam import Floats

_MOST_STEPS = 80
_MOST_IDLE_STEPS = 12
_SMALL = 128
"""Up to this many columns a Cholesky factor is cheaper than conjugate gradients."""


class Scaled(NamedTuple):
    r: Floats
    s: Floats
    row_sizes: Floats
    inflows: Floats
    outflows: Any
    """The positive and the negative cells of each column, summed."""
    gaps: Floats
    residual: float
    """Of the columns only, since a proper ``r`` meets its row by construction."""

    @property
    def is_proper(self) -> bool:
        """Whether every multiplier is positive and finite, so that cells keep their signs."""
        both = np.concatenate([self.r, self.s])
        return bool(both.min() > 0 and both.max() < np.inf)


class Scaling:
    def __init__(self, matrix: Any, row_totals: Floats, column_totals: Floats) -> None:
        self._matrix = self._positive = matrix
        self._negative: Any = None
        if matrix.min() < 0:
            self._positive = matrix.maximum(0) if is_sparse(matrix) else np.maximum(matrix, 0)
            self._negative = self._positive - matrix
        self._transposes: Any = (
            self._positive.T,
            None if self._negative is None else self._negative.T,
        )
        self._row_totals, self._column_totals = row_totals, column_totals
        self._direct = len(column_totals) <= _SMALL

    def solve(self, tolerance: float) -> tuple[Scaled | None, int]:
        """The multipliers, or None if this is no ordinary problem; and the steps taken."""
        with np.errstate(all="ignore"):
            point = self._at(np.ones(len(self._column_totals)))
            record, sweeping, gained = point.residual, True, 0
            for step in range(1, _MOST_STEPS):
                if point.residual <= tolerance:
                    return point if point.is_proper else None, step
                if not np.isfinite(point.residual) or step > gained + _MOST_IDLE_STEPS:
                    break
                before = point
                point = self._sweep(point) if sweeping else self._newton(point, record, tolerance)
                if point is before:
                    break
                sweeping = sweeping and (step < 3 or point.residual < 0.4 * before.residual)
                gained = step if point.residual < 0.9 * record else gained
                record = min(record, point.residual)
        return None, step

    def scaled(self, point: Scaled) -> Any:
        """The balanced matrix, dense or sparse as the prior is."""
        result = _scale(self._positive, point.r, point.s)
        if self._negative is not None:
            result -= _scale(self._negative, 1 / point.r, 1 / point.s)
        return result

    def _at(self, s: Floats) -> Scaled:
        totals = self._column_totals
        receipts = self._positive @ s
        if self._negative is None:
            r = _factor(receipts, None, self._row_totals)
            inflows, outflows = s * (self._transposes[0] @ r), None
            row_sizes, gaps, sizes = self._row_totals, inflows - totals, abs(totals)
        else:
            refunds = self._negative @ (1 / s)
            r = _factor(receipts, refunds, self._row_totals)
            inflows, outflows = s * (self._transposes[0] @ r), self._transposes[1] @ (1 / r) / s
            row_sizes, gaps = r * receipts + refunds / r, inflows - outflows - totals
            sizes = np.maximum(abs(totals), 1e-3 * (inflows + outflows))
        residual = float((abs(gaps) / (sizes + TINY)).max()) if r.min() > 0 else np.inf
        return Scaled(r, s, row_sizes, inflows, outflows, gaps, residual)

    def _sweep(self, point: Scaled) -> Scaled:
        return self._at(point.s * _factor(point.inflows, point.outflows, self._column_totals))

    def _newton(self, point: Scaled, record: float, tolerance: float) -> Scaled:
        direction = None if self._direct else self._iterate(point, tolerance)
        if direction is None:
            direction = factorise(self._hessian(point))(-point.gaps)
        length = 1 / max(1, np.ptp(direction) / 6)

        def move(length: float) -> Scaled:
            return self._at(point.s * np.exp(length * direction))

        return search(move, direction, point, length, np.inf, record)

    def _hessian(self, point: Scaled) -> Floats:
        """Of the dual in ``ln s``: a graph Laplacian, so its diagonal follows from the rest."""
        root = 1 / np.sqrt(point.row_sizes + TINY)
        flows = _scale(self._positive, point.r * root, point.s)
        if self._negative is not None:
            flows += _scale(self._negative, root / point.r, 1 / point.s)
        links = flows.T @ flows
        hessian = -(links.toarray() if is_sparse(links) else links)
        np.fill_diagonal(hessian, 0)
        np.fill_diagonal(hessian, -hessian.sum(axis=1))
        return np.asarray(hessian)

    def _iterate(self, point: Scaled, tolerance: float) -> Floats | None:
        r, s, inverse = point.r, point.s, 1 / (point.row_sizes + TINY)
        sizes = point.inflows if self._negative is None else point.inflows + point.outflows

        def multiply(vector: Floats) -> Floats:
            by_row = r * (self._positive @ (s * vector))
            if self._negative is not None:
                by_row += self._negative @ (vector / s) / r
            by_row *= inverse
            image: Floats = sizes * vector - s * (self._transposes[0] @ (r * by_row))
            if self._negative is not None:
                image -= self._transposes[1] @ (by_row / r) / s
            return image

        gap = float((abs(point.gaps) / (sizes + TINY)).max())
        allowed = sizes * gap * max(min(0.03, gap), 0.3 * tolerance / point.residual)
        can_factorise = len(s) <= LARGEST_FACTOR
        # A factor costs about as much as this many steps.
        most_steps = len(s) // 8 if can_factorise else 3000
        direction, reached = conjugate_gradients(multiply, sizes, -point.gaps, allowed, most_steps)
        self._direct = can_factorise and not reached
        return None if self._direct else direction


def _factor(positive: Floats, negative: Floats | None, totals: Floats) -> Floats:
    """The ``x`` with ``x positive − negative / x = totals``; 1 for an empty line with total 0."""
    if negative is None:
        factor = totals / positive
    else:
        root = np.hypot(totals, 2 * np.sqrt(positive) * np.sqrt(negative))
        factor = np.where(
            totals >= 0, (root + totals) / (2 * positive), 2 * negative / (root - totals)
        )
        factor[np.isnan(factor) & (negative > 0)] = np.inf
    factor[np.isnan(factor)] = 1
    return factor


def _scale(matrix: Any, r: Floats, s: Floats) -> Any:
    if is_sparse(matrix):
        result = matrix.copy()
        result.data *= np.repeat(r, np.diff(matrix.indptr)) * s[matrix.indices]
        return result
    result = matrix * s
    result *= r[:, None]
    return result
