"""Stone's generalised least squares, with unknown cells and posterior standard errors."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import linalg, sparse

from samkit.balance.control import Control
from samkit.balance.estimate import MOST_ROUNDS, Solution, Unknowns, estimate
from samkit.balance.problem import Bounds, Problem, Rows, cell_bounds, check_tolerance, variances
from samkit.balance.result import Balanced, MatrixT
from samkit.balance.summary import summarise
from samkit.balance.table import Cell, Flags, Table
from samkit.balance.variables import Quadratic
from samkit.errors import ConvergenceError, InputError
from samkit.sam import Floats

_CELLS_AT_ONCE = 2048


def least_squares(
    prior: MatrixT,
    *,
    errors: Mapping[Cell, float] | None = None,
    relative_error: float | None = None,
    controls: Iterable[Control] = (),
    totals: Mapping[Any, float] | None = None,
    bounds: Bounds | None = None,
    tolerance: float = 1e-9,
) -> Balanced[MatrixT]:
    """Balance a SAM by minimising ``Σ ((x − a) / σ)² + Σ ((control − target) / error)²``.

    The arguments are those of ``cross_entropy``. A NaN in the prior is an unknown cell, which takes
    whatever value the constraints need. Zeros are kept, but a cell may change sign unless a bound
    holds it. The result's ``standard_errors`` are those of the balanced cells.
    """
    check_tolerance(tolerance)
    table = Table(prior, square=True, unknowns=True)
    problem = Problem(table, controls, totals)
    variance = variances(table, errors, relative_error)
    limits = cell_bounds(table, bounds, variance)
    missing = np.isnan(table.values)
    # An unknown cell starts small, with a variance beyond all others, and is centred on its
    # solution until it stays there. That is the limit of an infinite variance.
    centre = np.where(missing, np.nanmin(abs(table.values), initial=1.0), table.values)
    if missing.any():
        rows = problem.rows(*problem.first_linearisation(centre))
        _refuse_undetermined(table, rows, missing)
        variance[missing] = 100 * (variance[~missing].sum() + rows.error @ rows.error) or 1.0
    steps = 0
    for _ in range(MOST_ROUNDS):
        solution = estimate(problem, _unknowns(centre, variance, limits), tolerance)
        steps += solution.steps
        drift = solution.rows.matrix.power(2) @ np.where(missing, solution.values - centre, 0) ** 2
        if (np.sqrt(drift) <= tolerance * solution.point.sizes).all():
            break
        centre = np.where(missing, solution.values, centre)
    else:
        raise ConvergenceError(f"the unknown cells do not settle: {table.names(missing)}")
    start = np.where(missing, 0, solution.start)
    solution = replace(solution, prior=np.nan_to_num(table.values), start=start, steps=steps)
    return replace(
        summarise(table, solution, problem),
        _errors=lambda: table.holding(_posterior(solution, variance, missing, limits)),
    )


def _unknowns(centre: Floats, variance: Floats, limits: tuple[Floats, Floats] | None) -> Unknowns:
    def family(chosen: Flags) -> Quadratic:
        return Quadratic(centre[chosen], variance[chosen])

    return Unknowns(centre, variance > 0, family, "zeros, fixed cells and bounds", limits)


def _refuse_undetermined(table: Table, rows: Rows, missing: Flags) -> None:
    terms = rows.matrix[~rows.one_sided][:, missing]
    loose = missing.copy()
    loose[missing] = abs(linalg.null_space((terms.T @ terms).toarray(), 1e-12)).sum(axis=1) > 1e-8
    if loose.any():
        raise InputError(
            f"nothing determines the unknown cells {table.names(loose)}; "
            "give an estimate of one of them, a total or a control"
        )


def _posterior(
    solution: Solution, variance: Floats, missing: Flags, limits: tuple[Floats, Floats] | None
) -> Floats:
    """The root of the diagonal of ``V − V Aᵀ (A V Aᵀ + R)⁺ A V``, as unknown cells' V → ∞.

    A bound or an inequality that binds counts as an equality.
    """
    rows, values = solution.rows, solution.values
    if limits:
        variance = np.where((values == limits[0]) | (values == limits[1]), 0, variance)
    missing = missing & (variance > 0)
    binding = ~rows.one_sided | (solution.point.multipliers > 0)
    terms = rows.matrix[binding]
    gram = (terms @ sparse.diags_array(variance) @ terms.T).toarray()
    inverse = _pseudo_inverse(gram + np.diag(rows.error[binding] ** 2))
    reach = terms[:, missing].T @ inverse
    covariance = _pseudo_inverse(reach @ terms[:, missing])
    inverse -= reach.T @ covariance @ reach
    by_cell, explained = terms.T.tocsr(), np.zeros(len(values))
    for first in range(0, len(values), _CELLS_AT_ONCE):
        block = by_cell[first : first + _CELLS_AT_ONCE]
        explained[first : first + _CELLS_AT_ONCE] = (block * (block @ inverse)).sum(axis=1)
    posterior = variance * (1 - variance * explained)
    posterior[missing] = covariance.diagonal() - variance[missing]
    return np.asarray(np.sqrt(posterior.clip(0)))


def _pseudo_inverse(matrix: Floats) -> Floats:
    scale = 1 / np.sqrt(np.where(matrix.diagonal() > 0, matrix.diagonal(), 1))
    scales = np.outer(scale, scale)
    return np.asarray(np.linalg.pinv(matrix * scales, rtol=1e-13, hermitian=True) * scales)
