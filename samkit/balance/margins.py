"""RAS, GRAS and SUT-RAS: scale rows and columns to known totals."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Generic, NamedTuple

import numpy as np
from scipy import sparse

from samkit.balance.diagnosis import ConflictError
from samkit.balance.dual import TINY
from samkit.balance.estimate import Unknowns, solve
from samkit.balance.problem import Cause, Rows, check_tolerance, incidence
from samkit.balance.result import Balanced, MatrixT
from samkit.balance.scaling import Scaling
from samkit.balance.summary import parts, summarise
from samkit.balance.table import Table, is_instance, match
from samkit.errors import InputError, listing
from samkit.sam import Floats


class SupplyUse(NamedTuple, Generic[MatrixT]):
    supply: MatrixT
    use: MatrixT


def gras(
    matrix: MatrixT,
    row_totals: Any,
    column_totals: Any,
    tolerance: float = 1e-9,
    *,
    rescale: bool = False,
) -> Balanced[MatrixT]:
    """Scale a matrix to its totals, keeping signs and zeros.

    Minimises ``Σ |a| z (ln z − 1)``, where ``z`` is the ratio of a new cell to its prior ``a``.
    Totals with labels (a Series, a dict) are matched by label. Row and column totals that add up
    differently are refused, unless ``rescale`` asks to bring the columns' to the rows' sum.
    """
    return _fit(Table(matrix), row_totals, column_totals, tolerance, rescale)


def ras(
    matrix: MatrixT,
    row_totals: Any,
    column_totals: Any,
    tolerance: float = 1e-9,
    *,
    rescale: bool = False,
) -> Balanced[MatrixT]:
    """As ``gras``, for a matrix that must have no negative cell."""
    table = Table(matrix)
    if table.numbers.min() < 0:
        cells = table.names(table.values < 0)
        raise InputError(f"RAS cannot scale negative cells ({cells}); use GRAS, which keeps signs")
    return _fit(table, row_totals, column_totals, tolerance, rescale)


def sut_ras(
    supply: MatrixT, use: MatrixT, supply_totals: Any, use_totals: Any, tolerance: float = 1e-9
) -> Balanced[SupplyUse[MatrixT]]:
    """Scale a supply and a use table to their column totals, with supply = use for each product.

    Both have a row for each product. Imports are a column of the supply table, and final uses are
    columns of the use table. The products' totals are not needed: this is GRAS on
    ``[use, −supply]``, with rows that sum to zero.
    """
    made, used = Table(supply), Table(use)
    if len(made.rows) != len(used.rows):
        raise InputError(f"supply has {len(made.rows)} products, but use has {len(used.rows)}")
    order = np.array(match(used.rows, made.rows, "the supply table's products"))
    supplied = _totals(supply_totals, made.columns, "supply column")
    totals = np.append(_totals(use_totals, used.columns, "use column"), -supplied)
    width = len(used.columns)
    if abs(totals.sum()) > tolerance * abs(totals).sum() / 2:
        raise _unequal("supply", supplied.sum(), "use", totals[:width].sum())
    joint = Table(sparse.hstack([used.compressed, -made.compressed[order]], format="csr"))
    joint.rows = used.rows
    joint.columns = [f"use {c}" for c in used.columns] + [f"supply {c}" for c in made.columns]
    result = _fit(joint, np.zeros(len(order)), totals, tolerance, rescale=False)
    both = result.matrix
    pair = SupplyUse(made.like(-both[order.argsort()][:, width:]), used.like(both[:, :width]))
    return replace(result, matrix=pair)


def _fit(
    table: Table, row_totals: Any, column_totals: Any, tolerance: float, rescale: bool
) -> Balanced[Any]:
    check_tolerance(tolerance)
    rows = _totals(row_totals, table.rows, "row")
    columns = _totals(column_totals, table.columns, "column")
    if rescale and columns.any():
        columns = columns + abs(columns) * (rows.sum() - columns.sum()) / abs(columns).sum()
    targets = np.append(rows, columns)
    # Totals that disagree within the tolerance meet half way.
    shift = (rows.sum() - columns.sum()) / (abs(targets).sum() + TINY)
    if abs(shift) > tolerance / 2:
        if (
            abs(rows.sum() - columns.sum()) > 1e-14 * abs(table.values).sum()
            or not table.values.min(initial=0) < 0
        ):
            raise _unequal("row", rows.sum(), "column", columns.sum())
        shift = 0  # Totals of signed cells that cancel to rounding errors.
    if _fits(table.numbers, rows, columns, tolerance):
        return _result(table, table.numbers.copy(), targets, 0)
    scaling = Scaling(table.numbers, rows - shift * abs(rows), columns + shift * abs(columns))
    point, steps = scaling.solve(tolerance - abs(shift))
    if point is not None:
        return _result(table, scaling.scaled(point), targets, steps)
    result = _fit_in_general(table, targets, tolerance)
    return replace(result, iterations=steps + result.iterations)


def _fits(matrix: Any, rows: Floats, columns: Floats, tolerance: float) -> bool:
    def fit(sums: Floats, totals: Floats) -> bool:
        return bool((abs(sums - totals) <= tolerance * abs(totals)).all())

    return fit(matrix @ np.ones(len(columns)), rows) and fit(np.ones(len(rows)) @ matrix, columns)


def _fit_in_general(table: Table, targets: Floats, tolerance: float) -> Balanced[Any]:
    """By the general solver, which can remove cells and say why there is no solution."""
    sums = [
        incidence(table.row_of, len(table.rows)),
        incidence(table.column_of, len(table.columns)),
    ]
    rows = Rows.exact(sparse.vstack(sums), targets, _causes(table))
    unknowns = Unknowns.entropic(table.values, abs(table.values))
    return summarise(table, solve(rows, unknowns, tolerance))


def _result(table: Table, numbers: Any, targets: Floats, steps: int) -> Balanced[Any]:
    def cells() -> tuple[Table, Floats]:
        return table, np.asarray(numbers[table.row_of, table.column_of])

    def residuals() -> dict[str, float]:
        sums, sizes = (np.append(x.sum(axis=1), x.sum(axis=0)) for x in (numbers, abs(numbers)))
        misses = abs(sums - targets) / (sizes + TINY)
        return dict(zip(map(str, _causes(table)), misses.tolist(), strict=True))

    return Balanced(
        matrix=table.like(numbers),
        iterations=steps,
        _cells=cells,
        _residuals=residuals,
        _parts=lambda: parts(*cells()),
    )


def _causes(table: Table) -> list[Cause]:
    return [Cause("row", r) for r in table.rows] + [Cause("column", c) for c in table.columns]


def _unequal(first: str, first_sum: float, second: str, second_sum: float) -> ConflictError:
    return ConflictError(
        f"no solution: the {first} totals add up to {first_sum:,.12g}, "
        f"but the {second} totals to {second_sum:,.12g}",
        (f"{first} totals", f"{second} totals"),
        abs(first_sum - second_sum),
    )


def _totals(totals: Any, labels: Sequence[Hashable], line: str) -> Floats:
    """Totals in the order of the labels: matched by label if both have labels."""
    if is_instance(totals, "pandas", "DataFrame") and 1 in totals.shape:
        totals = totals.iloc[:, 0] if totals.shape[1] == 1 else totals.iloc[0]
    is_series = is_instance(totals, "pandas", "Series")
    if isinstance(totals, Mapping) or (is_series and not isinstance(labels, range)):
        keys, values = [key for key, _ in totals.items()], [value for _, value in totals.items()]
        totals = [values[place] for place in match(labels, keys, f"the {line} totals")]
    try:
        numbers = np.asarray(totals, dtype=np.float64).ravel()
    except (TypeError, ValueError) as error:
        raise InputError(f"the {line} totals must be numbers: {error}") from error
    if len(numbers) != len(labels):
        raise InputError(f"there are {len(numbers)} totals for {len(labels)} {line}s")
    if not np.isfinite(numbers).all():
        bad = (labels[place] for place in np.flatnonzero(~np.isfinite(numbers)).tolist())
        raise InputError(f"{line} totals are not finite numbers: {listing(bad)}")
    return numbers
