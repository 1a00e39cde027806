"""RAS and GRAS: scale rows and columns to known totals."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from samkit.balance.estimate import Cells, require_solved, solve, summarise
from samkit.balance.problem import Cause, Rows, check_tolerance, incidence
from samkit.balance.result import Balanced, MatrixT
from samkit.balance.table import Table, is_instance, match
from samkit.errors import InputError, listing
from samkit.sam import Floats


def gras(
    matrix: MatrixT, row_totals: Any, column_totals: Any, tolerance: float = 1e-9
) -> Balanced[MatrixT]:
    """Scale a matrix to its totals, keeping signs and zeros."""
    check_tolerance(tolerance)
    table = Table(matrix)
    target = np.append(
        read_totals(row_totals, table.rows, "row"),
        read_totals(column_totals, table.columns, "column"),
    )
    sums = [
        incidence(table.row_of, len(table.rows)),
        incidence(table.column_of, len(table.columns)),
    ]
    causes = [Cause("row", r) for r in table.rows] + [Cause("column", c) for c in table.columns]
    rows = Rows.exact(sparse.vstack(sums), target, causes)
    far = np.full(len(table.values), np.inf)
    cells = Cells(table.values, abs(table.values), -far, far, keep_signs=True)
    solution = require_solved(solve(table, rows, cells, tolerance), cells, tolerance)
    return summarise(table, solution, table.values)


def ras(
    matrix: MatrixT, row_totals: Any, column_totals: Any, tolerance: float = 1e-9
) -> Balanced[MatrixT]:
    """Scale a matrix without negative cells to its totals."""
    table = Table(matrix)
    if (negative := table.values < 0).any():
        raise InputError(f"RAS cannot scale the negative cells {table.names(negative)}; use GRAS")
    return gras(matrix, row_totals, column_totals, tolerance)


def read_totals(totals: Any, labels: Sequence[Hashable], axis: str) -> Floats:
    """Totals in the order of the labels: matched by label if they have labels."""
    if isinstance(totals, Mapping) or is_instance(totals, "pandas", "Series"):
        keys, values = zip(*totals.items(), strict=True)
        totals = [values[place] for place in match(labels, keys, f"the {axis} totals")]
    numbers = np.asarray(totals, dtype=np.float64).ravel()
    if len(numbers) != len(labels):
        raise InputError(f"there are {len(numbers)} {axis} totals for {len(labels)} {axis}s")
    if not np.isfinite(numbers).all():
        bad = (labels[place] for place in np.flatnonzero(~np.isfinite(numbers)))
        raise InputError(f"{axis} totals are not finite numbers: {listing(bad)}")
    return numbers
