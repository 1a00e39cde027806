"""A solution as the user sees it: residuals, controls, and each cell's change by cause."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from samkit.balance.estimate import Solution
from samkit.balance.linear import NormalEquations
from samkit.balance.problem import Cause, Problem
from samkit.balance.result import Balanced, ControlResult, Part
from samkit.balance.table import Table
from samkit.sam import Floats

# Redundant constraints agree on the whole change, but not on one cause's part of it. This much
# give lets them share such a part by least squares.
_GIVE = 1e-10
_SMALLEST_PART = 1e-3
_TOTALS, _BOUNDS, _BALANCE = (Cause(kind, None) for kind in ("totals", "bounds", "balance"))

Owed = dict[Cause, Floats]


def attribute(solution: Solution) -> Owed:
    """The unknowns' changes, by the constraint that the prior missed; the rest is imbalance.

    With each unknown's response held at its average over its move, the change is linear in the
    prior's misses, ``W Aᵀ (A W Aᵀ + R)⁻¹ (b − A prior)``, so each miss has its own effect. The
    multipliers' own terms would not do: they are large, and cancel.
    """
    rows, response = solution.rows, solution.response
    misses = rows.target - rows.constant[0] - rows.matrix @ solution.prior
    binding = ~rows.one_sided | (solution.point.multipliers > 0)
    missed: Owed = defaultdict(lambda: np.zeros(len(misses)))
    direct: Owed = defaultdict(lambda: np.zeros(len(response)))
    for row in np.flatnonzero(binding).tolist():
        missed[_group(rows.causes[row])][row] = misses[row]
    direct[_BOUNDS] += solution.start - solution.prior
    for cell, row in solution.removed.items():
        direct[_group(rows.causes[row])][cell] -= solution.start[cell]
    give = rows.error**2 + _GIVE * (rows.matrix.power(2) @ response)
    solve = NormalEquations(rows.matrix).solver(response, give)
    owed = {}
    for cause in dict.fromkeys([*missed, *direct]):
        right = missed[cause] - rows.matrix @ direct[cause]
        if cause != _BALANCE and (right.any() or direct[cause].any()):
            multipliers = solve(right, binding, np.full(len(right), 1e-9 * abs(right).max()))
            owed[cause] = direct[cause] + response * (rows.matrix.T @ multipliers)
    return owed


def summarise(
    table: Table,
    solution: Solution,
    problem: Problem | None = None,
    by_cause: Callable[[Solution], Owed] = attribute,
) -> Balanced[Any]:
    """The result of a solution whose values are the table's cells."""
    owed = cache(lambda: by_cause(solution))

    def residuals() -> dict[str, float]:
        worst: dict[str, float] = {}
        names = map(str, solution.rows.causes)
        for name, residual in zip(names, solution.point.residuals.tolist(), strict=True):
            worst[name] = max(worst.get(name, 0.0), residual)
        return worst

    return Balanced(
        matrix=table.holding(solution.values),
        iterations=solution.steps,
        _cells=lambda: (table, solution.values),
        _residuals=residuals,
        _controls=lambda: _controls(problem, solution, owed()) if problem else (),
        _parts=lambda: parts(table, solution.values, owed()),
    )


def parts(table: Table, values: Floats, owed: Owed | None = None) -> Iterator[Part]:
    """Each cell's change by cause; without ``owed``, it is all owed to the totals."""
    change = values - np.nan_to_num(table.values)
    owed = {_TOTALS: change} if owed is None else owed | {_BALANCE: change - sum(owed.values())}
    names, amounts = [*map(str, owed), "other"], np.array(list(owed.values()))
    # Nearly every cause reaches every cell, most of them very slightly.
    slight = abs(amounts) < _SMALLEST_PART * abs(amounts).sum(axis=0)
    amounts = np.vstack([np.where(slight, 0, amounts), (amounts * slight).sum(axis=0)])
    for cell in np.flatnonzero(change):
        place = table.cell(cell)
        for cause in np.flatnonzero(amounts[:, cell]):
            yield Part(*place, names[cause], float(amounts[cause, cell]))


def _group(cause: Cause) -> Cause:
    if cause.kind == "control":
        return cause
    return {"balance": _BALANCE, "bounds": _BOUNDS}.get(cause.kind, _TOTALS)


def _controls(problem: Problem, solution: Solution, owed: Owed) -> Iterator[ControlResult]:
    before = problem.measure(problem.table.values).tolist()
    after = problem.measure(solution.values).tolist()
    changed = solution.values != problem.table.values
    for control, old, new in zip(problem.controls, before, after, strict=True):
        target, error = control.value, control.error
        pull = (new - target) / error if error and target is not None else None
        moved = float(abs(owed.get(Cause("control", control.name), 0.0) * changed).sum())
        yield ControlResult(control.name, target, old, new, error, pull, moved)
