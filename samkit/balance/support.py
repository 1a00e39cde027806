"""Error-support cross-entropy (Robinson, Cattaneo and El-Said, 2001)."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from samkit.balance.control import Control
from samkit.balance.estimate import MOST_ROUNDS, Solution, Unknowns, aitken, solve
from samkit.balance.problem import (
    Bounds,
    Cause,
    Problem,
    Rows,
    cell_bounds,
    check_tolerance,
    incidence,
    variances,
)
from samkit.balance.result import Balanced, MatrixT
from samkit.balance.summary import attribute, summarise
from samkit.balance.table import Cell, Flags, Table
from samkit.balance.variables import Supported
from samkit.errors import ConvergenceError, InputError, UsageError
from samkit.sam import Floats

# The supports of the GAMS library's cesam2, in standard errors, with their prior weights. Three
# points match a normal distribution's variance, five its kurtosis too; seven are uninformative.
_CELL = [-3, 0, 3, 0, 0, 0, 0], np.array([1, 16, 1, 0, 0, 0, 0]) / 18
_TOTAL = [-3, -2, -1, 0, 1, 2, 3], np.ones(7) / 7
_CONTROL = [-3, -1.5, 0, 1.5, 3, 0, 0], np.array([1, 32, 96, 32, 1, 0, 0]) / 162
CELL_ERROR = 0.25
_FLOOR = 1e-4
"""The share of its prior at which a cell stops, short of changing sign."""


def support_entropy(
    prior: MatrixT,
    *,
    errors: Mapping[Cell, float] | None = None,
    relative_error: float = CELL_ERROR,
    total_error: float = 0.05,
    coefficient_columns: Iterable[Any] = (),
    controls: Iterable[Control] = (),
    totals: Mapping[Any, float] | None = None,
    bounds: Bounds | None = None,
    tolerance: float = 1e-9,
) -> Balanced[MatrixT]:
    """Balance a SAM whose every error is a weighted mean of fixed points, within 3 σ of zero.

    Minimises the weights' cross-entropy. A cell is ``a + e``; in ``coefficient_columns`` it
    is its prior share of the column, times ``exp(e)``, times the account's total. A total not in
    ``totals`` is the mean of the prior's row and column, with ``total_error`` as a share of it.
    The other arguments are those of ``cross_entropy``.
    """
    check_tolerance(tolerance)
    table = Table(prior, square=True)
    problem = Problem(table, controls, totals)
    variance = variances(table, errors, relative_error)
    model = _Model(problem, np.sqrt(variance), total_error, coefficient_columns, totals)
    limits = model.limit_rows(cell_bounds(table, bounds, variance))
    linearisation = problem.first_linearisation(table.values)
    found = np.zeros(len(model.unknowns.prior))
    steps, pace, last, guess = 0, 1.0, found, None
    for _ in range(MOST_ROUNDS):
        rows = model.linearise(problem.rows(*linearisation, bands=True) + limits, found)
        solution = solve(rows, model.unknowns, tolerance, guess)
        steps, guess = steps + solution.steps, solution.point.multipliers
        move = solution.values - found
        if abs(move).max() <= tolerance**0.75:  # The linearisation's error is its square.
            return model.result(replace(solution, steps=steps))
        pace, last = aitken(pace, last, move), move
        found = found + pace * move
        cells = model.cells(found)
        linearisation = problem.measure(cells), problem.denominators(cells)
    raise ConvergenceError("the errors do not settle; widen them, or use plain cross-entropy")


class _Model:
    """The unknowns are errors, in standard errors: of cells, of totals, then of soft controls."""

    def __init__(
        self,
        problem: Problem,
        cell_errors: Floats,
        total_error: float,
        coefficient_columns: Iterable[Any],
        known: Mapping[Any, float] | None,
    ) -> None:
        if not 0 <= total_error < np.inf:
            raise UsageError(f"total_error must be 0 or more, not {total_error}")
        self._problem, self._cell_errors = problem, cell_errors
        self._table = table = problem.table
        self._receipts = incidence(table.row_of, len(table.rows))
        self._payments = incidence(table.column_of, len(table.rows)) @ table.values
        known = {} if known is None else dict(known)
        self._totals = (self._receipts @ table.values + self._payments) / 2
        self._total_errors = total_error * abs(self._totals)
        self._totals[table.positions(known)] = list(known.values())
        self._total_errors[table.positions(known)] = 0
        self._by_share = np.isin(table.column_of, table.positions(coefficient_columns))
        if (undefined := self._by_share & (self._payments[table.column_of] == 0)).any():
            raise InputError(f"columns that sum to zero have no shares: {table.names(undefined)}")
        self._by_share &= cell_errors > 0
        self._soft = sum(control.error > 0 for control in problem.controls)
        counts = [len(cell_errors), len(self._totals), self._soft]
        self._points, self._weights = (
            np.repeat(np.array(part, dtype=np.float64), counts, axis=0)
            for part in zip(_CELL, _TOTAL, _CONTROL, strict=True)
        )
        free = np.concatenate([cell_errors, self._total_errors, np.ones(self._soft)]) > 0
        kept = "zeros, and errors within 3 standard errors,"
        self.unknowns = Unknowns(np.zeros(len(free)), free, self._family, kept)

    def cells(self, found: Floats) -> Floats:
        return self._cells_and_slopes(found)[0]

    def limit_rows(self, bounds: tuple[Floats, Floats] | None) -> Rows:
        """The cells' bounds as inequalities, with zero a bound where an error could pass it."""
        prior = self._table.values
        lower, upper = bounds or (np.full(len(prior), -np.inf), np.full(len(prior), np.inf))
        wide = (3 * self._cell_errors > abs(prior)) & ~self._by_share
        lower = np.where(wide & (prior > 0), np.maximum(lower, _FLOOR * prior), lower)
        upper = np.where(wide & (prior < 0), np.minimum(upper, _FLOOR * prior), upper)
        target = np.append(lower, -upper)
        real = np.flatnonzero(np.isfinite(target))
        identity = sparse.eye_array(len(prior))
        matrix = sparse.vstack([identity, -identity], format="csr")[real]
        causes = [Cause("bounds", self._table.name(row % len(prior))) for row in real]
        return replace(Rows.exact(matrix, target[real], causes), one_sided=real >= 0)

    def linearise(self, rows: Rows, found: Floats) -> Rows:
        """Constraints on cells as constraints on errors, with each account's total added."""
        accounts, count = len(self._totals), len(self._cell_errors)
        soft = np.flatnonzero(rows.error)
        own_errors = sparse.coo_array(
            (
                -np.append(rows.error[soft], self._total_errors),
                (
                    np.append(soft, len(rows.target) + np.arange(accounts)),
                    count + np.append(accounts + np.arange(self._soft), np.arange(accounts)),
                ),
            ),
            shape=(len(rows.target) + accounts, len(found)),
        )
        totals = [Cause("total", code) for code in self._table.rows]
        rows += Rows.exact(self._receipts, self._totals, totals)
        cells, slopes = self._cells_and_slopes(found)
        constant = cells - slopes @ found
        return replace(
            rows,
            matrix=sparse.csr_array(rows.matrix @ slopes + own_errors),
            error=0 * rows.error,
            constant=(rows.matrix @ constant, abs(rows.matrix) @ abs(constant)),
        )

    def result(self, solution: Solution) -> Balanced[Any]:
        cells, slopes = self._cells_and_slopes(solution.values)
        result = summarise(
            self._table,
            replace(solution, values=cells),
            self._problem,
            lambda _: {cause: slopes @ part for cause, part in attribute(solution).items()},
        )
        return replace(result, objective=self._family(solution.free).cost(solution.point.force))

    def _family(self, chosen: Flags) -> Supported:
        return Supported(self._points[chosen], self._weights[chosen])

    def _cells_and_slopes(self, found: Floats) -> tuple[Floats, Any]:
        prior, column = self._table.values, self._table.column_of
        count, shared = len(prior), np.flatnonzero(self._by_share)
        totals = self._totals + self._total_errors * found[count : count + len(self._totals)]
        cells, own = prior + self._cell_errors * found[:count], self._cell_errors.copy()
        spread, account = own[shared] / prior[shared], column[shared]
        shares = prior[shared] / self._payments[account] * np.exp(spread * found[shared])
        cells[shared] = shares * totals[account]
        own[shared] = spread * cells[shared]
        places = np.append(np.arange(count), shared), np.append(np.arange(count), count + account)
        slopes = np.append(own, shares * self._total_errors[account])
        return cells, sparse.csr_array((slopes, places), shape=(count, len(found)))
