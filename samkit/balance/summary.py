"""A solution as the user sees it: residuals, controls, and each cell's change by cause."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import sparse

from samkit.balance.estimate import Solution
from samkit.balance.problem import Problem
from samkit.balance.result import Balanced, ControlResult, Part
from samkit.balance.table import Table
from samkit.sam import Floats


def attribute(solution: Solution) -> Any:
    """Each unknown's move from its start (a column), divided among the constraints (the rows)."""
    change = solution.values - solution.start
    forces = sparse.diags_array(solution.point.multipliers) @ solution.rows.matrix
    total = forces.sum(axis=0)
    pushed = solution.free & (total * change > 0)
    parts = forces * np.divide(change, total, out=np.zeros_like(change), where=pushed)
    cells, causes = list(solution.removed), list(solution.removed.values())
    return sparse.csr_array(parts + sparse.coo_array((change[cells], (causes, cells)), parts.shape))


def summarise(
    table: Table,
    solution: Solution,
    problem: Problem | None = None,
    by_row: Callable[[Solution], Any] = attribute,
) -> Balanced[Any]:
    """The result of a solution whose values are the table's cells."""

    def residuals() -> dict[str, float]:
        worst: dict[str, float] = {}
        names = map(str, solution.rows.causes)
        for name, residual in zip(names, solution.point.residuals.tolist(), strict=True):
            worst[name] = max(worst.get(name, 0.0), residual)
        return worst

    controls = problem and problem.controls and _controls(problem, solution, by_row(solution))
    return Balanced(
        matrix=table.holding(solution.values),
        iterations=solution.steps,
        controls=tuple(controls or ()),
        _cells=lambda: (table, solution.values),
        _residuals=residuals,
        _parts=lambda: _parts(table, solution, by_row(solution)),
    )


def _parts(table: Table, solution: Solution, owed: Any) -> Iterator[Part]:
    # Only the difference between two accounts' multipliers means anything, so they make one part.
    causes = solution.rows.causes
    named = np.flatnonzero([cause.kind != "balance" for cause in causes])
    by_cell = owed[named].T.tocsr()
    bounded: Floats = np.nan_to_num(solution.start - table.values)
    rest = solution.values - np.nan_to_num(table.values) - bounded - by_cell.sum(axis=1)
    for cell in range(len(rest)):
        span = slice(by_cell.indptr[cell], by_cell.indptr[cell + 1])
        parts = {"bounds": bounded[cell]}
        parts["balance"] = rest[cell] if abs(rest[cell]) > 1e-14 * abs(solution.start[cell]) else 0
        for row, value in zip(named[by_cell.indices[span]], by_cell.data[span], strict=True):
            parts[str(causes[row])] = parts.get(str(causes[row]), 0) + value
        yield from (Part(*table.cell(cell), c, float(x)) for c, x in parts.items() if x)


def _controls(problem: Problem, solution: Solution, owed: Any) -> Iterator[ControlResult]:
    moved = dict.fromkeys((control.name for control in problem.controls), 0.0)
    for cause, amount in zip(solution.rows.causes, abs(owed).sum(axis=1).tolist(), strict=True):
        if cause.kind == "control":
            moved[cause.name] += amount
    before = problem.measure(problem.table.values).tolist()
    after = problem.measure(solution.values).tolist()
    for control, old, new in zip(problem.controls, before, after, strict=True):
        target, error = control.value, control.error
        pull = (new - target) / error if error and target is not None else None
        yield ControlResult(control.name, target, old, new, error, pull, moved[control.name])
