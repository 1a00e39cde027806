"""Weighted cross-entropy: the balanced SAM nearest to a prior, with signs and zeros kept."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from samkit.balance.control import Control
from samkit.balance.diagnosis import dead_end, stranded
from samkit.balance.estimate import Unknowns, estimate
from samkit.balance.presolve import vanishing
from samkit.balance.problem import Bounds, Problem, cell_bounds, check_tolerance, variances
from samkit.balance.result import Balanced, MatrixT
from samkit.balance.summary import summarise
from samkit.balance.table import Cell, Table
from samkit.errors import InfeasibleError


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
    unknowns = Unknowns.entropic(table.values, variance, cell_bounds(table, bounds, variance))
    _refuse_lost_signs(problem, unknowns, tolerance)
    return summarise(table, estimate(problem, unknowns, tolerance), problem)


def _refuse_lost_signs(problem: Problem, unknowns: Unknowns, tolerance: float) -> None:
    """Only a control, a total or a bound may take a cell to zero, and nothing beyond it."""
    table, start = problem.table, unknowns.start
    if (flipped := start * np.sign(table.values) < 0).any():
        raise InfeasibleError(f"bounds would change the sign of {table.names(flipped)}")
    if not (lost := stranded(table)).any():
        return
    rows = problem.rows(*problem.first_linearisation(table.values))
    # A soft row removes no cell.
    stated = replace(rows, error=rows.error + [cause.kind == "balance" for cause in rows.causes])
    lost[list(vanishing(stated, start, unknowns.free))] = False
    if (lost & (start != 0)).any() and not rows.met_by(start, tolerance):
        raise dead_end(table, lost & (start != 0))
