"""What can be settled before iterating: cells that must vanish, and rounded targets that clash."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from samkit.balance.dual import Constraints, minimise
from samkit.balance.linear import NormalEquations
from samkit.balance.problem import Rows
from samkit.balance.table import Flags, Indices
from samkit.balance.variables import Bounded, Quadratic
from samkit.sam import Floats


def restrict(rows: Rows, values: Floats, free: Flags) -> Constraints:
    """The constraints on the free cells, the others being held at these values."""
    constant, gross = rows.constant
    matrix, target, size = rows.matrix, rows.target - constant, abs(rows.target) + gross
    if not free.all():
        fixed = np.where(free, 0, values)
        matrix, target, size = (
            matrix[:, free],
            target - matrix @ fixed,
            size + abs(matrix) @ abs(fixed),
        )
    return Constraints(matrix, target, rows.error**2, rows.one_sided, size)


def vanishing(rows: Rows, values: Floats, free: Flags) -> dict[int, int]:
    """The free cells that must be zero if signs are kept, each with the row that says so.

    These are the terms of an exact row whose target is already met without them, if they all have
    one sign. Scaling would only approach zero, and never meet a relative tolerance.
    """
    signs = sparse.csr_array(rows.matrix * np.sign(values))
    up, down = (signs > 0).astype(np.float64), (signs < 0).astype(np.float64)
    fixed = np.where(free, 0, values)
    left = abs(rows.target - rows.matrix @ fixed)
    met = (rows.error == 0) & (left <= 1e-14 * (abs(rows.matrix) @ abs(fixed)))
    free, removed = free.copy(), dict[int, int]()
    while True:
        rises, falls = up @ free > 0, down @ free > 0
        forcing = np.flatnonzero(met & (rises != falls) & (falls | ~rows.one_sided))
        if not len(forcing):
            return removed
        terms = signs[forcing].tocoo()
        hit = free[terms.col] & (terms.data != 0)
        removed.update(zip(terms.col[hit].tolist(), forcing[terms.row[hit]].tolist(), strict=True))
        free[terms.col[hit]] = False


def reconcile(constraints: Constraints, rounding: Floats) -> Constraints:
    """Move rounded targets, as little as possible, so that redundant constraints agree.

    Published totals of a balanced table repeat what the accounts' balances already say, but only to
    their last digit. The dual cannot see so small a clash, so it is shared out beforehand, by least
    squares within each target's rounding.
    """
    rounded = np.flatnonzero(rounding > 0)
    if not len(rounded):
        return constraints
    identities = _identities(constraints, rounded)
    if not len(identities):
        return constraints
    room = rounding[rounded]
    zeros, clash = np.zeros(len(identities)), -identities @ constraints.target
    matrix = sparse.csr_array(identities[:, rounded])
    size = abs(identities) @ constraints.fixed_size
    shifts, _ = minimise(
        Bounded(Quadratic(np.zeros(len(room)), room**2), -room, room),
        Constraints(matrix, clash, zeros, zeros > 0, size),
        tolerance=1e-12,
    )
    target = constraints.target.copy()
    target[rounded] += shifts.values
    return replace(constraints, target=target)


def _identities(constraints: Constraints, rounded: Indices) -> Floats:
    """The combinations of exact rows that involve a rounded one and cancel in every cell."""
    matrix = constraints.matrix
    count, cells = matrix.shape
    others = (constraints.variance == 0) & ~constraints.one_sided
    others[rounded] = False
    solve = NormalEquations(matrix).solver(np.ones(cells), np.zeros(count))
    combinations = np.zeros((len(rounded), count))
    for combination, row in zip(combinations, rounded, strict=True):
        combination[row] = 1
        for _ in range(2):  # The second pass removes what the ridge left.
            overlap = matrix @ (matrix.T @ combination)
            combination -= solve(overlap, others, np.full(count, 1e-8 * abs(overlap).max()))
    lengths = np.sqrt(matrix[rounded].power(2).sum(axis=1))
    combinations /= np.where(lengths > 0, lengths, 1)[:, None]
    overlaps = np.array([combinations @ (matrix @ (matrix.T @ each)) for each in combinations])
    sizes, vectors = np.linalg.eigh(overlaps)
    return np.asarray(vectors[:, sizes < 1e-12].T @ combinations)
