"""Weighted cross-entropy: the balanced SAM nearest to a prior, with signs and zeros kept."""

from collections.abc import Iterable, Mapping
from typing import Any

from samkit.balance.control import Control
from samkit.balance.estimate import Cells, estimate, summarise
from samkit.balance.problem import Bounds, Problem, cell_bounds, check_tolerance, variances
from samkit.balance.result import Balanced, MatrixT
from samkit.balance.table import Cell, Table


def cross_entropy(
    prior: MatrixT,
    *,
    errors: Mapping[Cell, float] | None = None,
    relative_error: float | None = None,
    controls: Iterable[Control] = (),
    totals: Mapping[Any, float] | None = None,
    bounds: Bounds | None = None,
    tolerance: float = 1e-9,
) -> Balanced[MatrixT]:
    """Make every account's receipts equal its payments, and meet the controls.

    Minimises ``Σ (a/σ)² (z ln z − z + 1) + ½ Σ ((control − target) / error)²``, where ``a`` is a
    prior cell, ``σ`` its standard error and ``z`` the ratio of the new cell to it.

    ``errors`` gives σ by cell, in the SAM's unit; 0 fixes the cell. Other cells have
    ``σ = relative_error * |a|``, or without that ``σ² = |a|``, which is classic cross-entropy.
    ``totals`` gives the accounts' totals that are known, and ``bounds`` a cell's lowest and highest
    value (None for no limit).
    """
    check_tolerance(tolerance)
    table = Table(prior, square=True)
    problem = Problem(table, controls, totals)
    variance = variances(table, errors, relative_error)
    cells = Cells(table.values, variance, *cell_bounds(table, bounds), keep_signs=True)
    return summarise(table, estimate(problem, cells, tolerance), table.values, problem)
