"""Why a problem has no solution: a small set of constraints that cannot hold together."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from samkit.balance.dual import Constraints, Point
from samkit.balance.problem import Cause, Rows, figure
from samkit.balance.table import Flags, Indices, Table
from samkit.errors import ConvergenceError, InfeasibleError, listing
from samkit.sam import Floats

# HiGHS works to an absolute 1e-7, so the largest target is scaled to this.
_SCALE = 1e5
_SECONDS = 30.0
_MOST_DROPS = 200


class ConflictError(InfeasibleError):
    """These ``constraints`` contradict each other, by ``gap``."""

    def __init__(self, message: str, constraints: tuple[str, ...] = (), gap: float = 0.0) -> None:
        super().__init__(message)
        self.constraints = constraints
        self.gap = gap


def stranded(table: Table) -> Flags:
    """The cells that lie on no circuit of payments, so that only zero would balance them."""
    source, sink, group = _circuits(table)
    return np.asarray(group[source] != group[sink])


def dead_end(table: Table, lost: Flags) -> ConflictError:
    """The error for the smallest group of accounts at which these stranded cells start or end."""
    source, sink, group = _circuits(table)
    leaving, entering = group[source[lost]], group[sink[lost]]
    ends = np.setxor1d(leaving, entering)
    end = ends[np.bincount(group)[ends].argmin()]
    accounts = [table.rows[account] for account in np.flatnonzero(group == end).tolist()]
    cells = lost & ((group[source] == end) | (group[sink] == end))
    gap = float(abs(table.values[cells]).sum())
    flow = "goes out ({}) and nothing comes in"
    flow = "comes in ({}) and nothing goes out" if end in entering else flow
    return ConflictError(
        f"no solution: {listing(accounts)} cannot balance while zeros and signs are kept: "
        f"{figure(gap)} {flow.format(table.names(cells))}; add the missing flow to the prior",
        tuple(str(Cause("balance", account)) for account in accounts),
        gap,
    )


def refuse_conflict(
    rows: Rows, constraints: Constraints, limits: tuple[Floats, Floats], kept: str, tolerance: float
) -> None:
    """Raise if the exact constraints can be proved to conflict; ``kept`` names the limits."""
    exact = np.flatnonzero(constraints.variance == 0)
    matrix, target = sparse.csr_array(constraints.matrix[exact]), constraints.target[exact]
    matrix.eliminate_zeros()
    room = tolerance * constraints.fixed_size[exact]
    upward = np.where(constraints.one_sided[exact], np.inf, room)

    def prove(chosen: Indices) -> tuple[Indices, float]:
        """Those of these rows that conflict, and their gap; none if they can all hold."""
        part = matrix[chosen]
        cells = np.flatnonzero(np.bincount(part.indices))
        part, ends = part[:, cells], (limits[0][cells], limits[1][cells])
        allowed = (target - room)[chosen], (target + upward)[chosen]
        weights = _lone_conflict(part, allowed, ends)
        if not weights.any() and len(chosen) > 1:
            weights = _joint_conflict(part, allowed, ends)
        gap = float(weights @ target[chosen] - _highest(weights @ part, ends))
        return chosen[(weights != 0) & (gap > abs(weights) @ room[chosen])], gap

    members, gap = _narrow(prove, np.arange(len(exact)))
    if not len(members):
        return
    # Controls and totals come first: they are what the user can correct.
    order = sorted(exact[members], key=lambda row: rows.causes[row].kind == "balance")
    named = listing((rows.describe(row) for row in order), most=10)
    verdict = "cannot be met" if len(members) == 1 else "cannot hold together"
    empty = len(members) == 1 and not rows.matrix[order].count_nonzero()
    reason = "as all its cells are zero" if empty else f"while {kept} are kept"
    raise ConflictError(
        f"no solution: {named} {verdict} {reason}; the gap is {figure(float(f'{gap:.6g}'))}",
        tuple(dict.fromkeys(str(rows.causes[row]) for row in order)),
        gap,
    )


def not_converged(rows: Rows, point: Point, tolerance: float) -> ConvergenceError:
    order = [row for row in (-point.residuals).argsort() if not point.residuals[row] <= tolerance]
    worst = (f"{rows.describe(row)} by {abs(point.gaps[row]):,.6g}" for row in order)
    return ConvergenceError(f"balancing did not converge; it misses {listing(worst)}")


def _narrow(
    prove: Callable[[Indices], tuple[Indices, float]], rows: Indices
) -> tuple[Indices, float]:
    """Find a conflict, then drop each member without which a conflict remains."""
    members, gap = prove(rows)
    for member in members[::-1][:_MOST_DROPS]:
        if member in members and len(members) > 1:
            fewer, fewer_gap = prove(members[members != member])
            if len(fewer):
                members, gap = fewer, fewer_gap
    return members, gap


def _circuits(table: Table) -> tuple[Indices, Indices, Indices]:
    """Where each cell's money comes from and goes to, and each account's circuit."""
    forward = table.values > 0
    source = np.where(forward, table.column_of, table.row_of)
    sink = np.where(forward, table.row_of, table.column_of)
    graph = sparse.csr_array((np.ones(len(sink)), (source, sink)), table.numbers.shape)
    return source, sink, connected_components(graph, connection="strong")[1].astype(np.intp)


def _highest(coefficients: Floats, limits: tuple[Floats, Floats]) -> float:
    """The most that this weighted sum of the unknowns can be."""
    up, down = coefficients > 1e-9, coefficients < -1e-9
    return float(coefficients[up] @ limits[1][up] + coefficients[down] @ limits[0][down])


def _lone_conflict(
    matrix: Any, allowed: tuple[Floats, Floats], limits: tuple[Floats, Floats]
) -> Floats:
    """A weight on the row that its own cells miss by most, if there is one."""
    up, down = matrix.maximum(0), matrix.minimum(0)
    short = allowed[0] - (up @ limits[1] + down @ limits[0])
    over = (up @ limits[0] + down @ limits[1]) - allowed[1]
    weights = np.zeros(len(short))
    if (miss := np.maximum(short, over)).max(initial=0) > 0:
        row = miss.argmax()
        weights[row] = 1 if short[row] > 0 else -1
    return weights


def _joint_conflict(
    matrix: Any, allowed: tuple[Floats, Floats], limits: tuple[Floats, Floats]
) -> Floats:
    """Weights on the rows whose weighted sum cannot be met (a Farkas certificate), or zeros.

    The linear programme starts with a few cells of each row and takes in those that could help, so
    that its size follows the accounts rather than the cells.
    """
    rest = np.clip(0, *limits)
    rank = np.arange(matrix.nnz) - np.repeat(matrix.indptr[:-1], np.diff(matrix.indptr))
    stride = np.repeat(np.diff(matrix.indptr) // 5 + 1, np.diff(matrix.indptr))
    chosen = np.zeros(len(rest), bool)
    chosen[matrix.indices[(rank + matrix.indices) % stride == 0]] = True
    while True:
        held = matrix @ np.where(chosen, 0, rest)
        weights = _smallest_miss(
            matrix[:, chosen],
            (allowed[0] - held, allowed[1] - held),
            np.column_stack(limits)[chosen],
        )
        gain = weights @ matrix
        helps = ((gain > 1e-9) & (limits[1] > rest)) | ((gain < -1e-9) & (limits[0] < rest))
        new = np.flatnonzero(helps & ~chosen)
        if not len(new):
            return weights
        chosen[new[:: len(new) // (5 * len(weights)) + 1]] = True


def _smallest_miss(matrix: Any, allowed: tuple[Floats, Floats], bounds: Floats) -> Floats:
    """Minimise the largest miss, and return the rows' multipliers.

    They mark the conflict that has the widest gap for each of its members, so a small one.
    """
    from scipy.optimize import linprog

    count, cells = matrix.shape
    numbers = abs(np.concatenate([*allowed, bounds.ravel()]))
    unit = numbers[np.isfinite(numbers)].max(initial=0) / _SCALE or 1.0
    # Of equal conflicts, the one that comes first in the table is named.
    share = np.tile(1 + np.linspace(0, 1e-3, count), 2)
    sides = np.append(-allowed[0], allowed[1]) / unit
    real = np.isfinite(sides)
    blocks: Any = [sparse.vstack([-matrix, matrix]), -share[:, None]]
    system: Any = sparse.hstack(blocks, format="csr")
    answer = linprog(
        np.append(np.zeros(cells), 1),
        A_ub=system[real],
        b_ub=sides[real],
        bounds=[*(bounds / unit).tolist(), (0, np.inf)],
        options={"time_limit": _SECONDS},
    )
    multipliers = np.zeros(2 * count)
    if answer.success and answer.fun:
        multipliers[real] = answer.ineqlin.marginals
    weights = multipliers[count:] - multipliers[:count]
    largest = abs(weights).max() or 1.0
    return np.where(abs(weights) > 1e-9 * largest, weights / largest, 0)
