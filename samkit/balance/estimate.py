"""The steps that cross-entropy and least squares share, from a problem to a result."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from samkit.balance.diagnosis import explain_failure
from samkit.balance.dual import Point, minimise
from samkit.balance.presolve import reconcile, restrict, vanishing
from samkit.balance.problem import Problem, Rows
from samkit.balance.result import Balanced, ControlResult, Part
from samkit.balance.table import Flags, Table
from samkit.balance.variables import Bounded, Entropic, Quadratic, Variables
from samkit.errors import ConvergenceError, InfeasibleError, InputError, listing
from samkit.sam import Floats

_MOST_ROUNDS = 200


@dataclass(frozen=True)
class Cells:
    """What is believed of each cell before balancing."""

    prior: Floats
    variance: Floats
    lower: Floats
    upper: Floats
    keep_signs: bool

    def variables(self, free: Flags) -> Variables:
        family = Entropic.of if self.keep_signs else Quadratic
        variables = family(self.prior[free], self.variance[free])
        if np.isinf(self.lower).all() and np.isinf(self.upper).all():
            return variables
        return Bounded(variables, self.lower[free], self.upper[free])


@dataclass(frozen=True)
class Solution:
    rows: Rows
    values: Floats
    free: Flags
    point: Point
    steps: int
    removed: dict[int, int]
    """The cells set to zero, each with the row that required it."""


def solve(
    table: Table, rows: Rows, cells: Cells, tolerance: float, start: Point | None = None
) -> Solution:
    """Solve under linear constraints. The caller judges the residual."""
    values = cells.prior.clip(cells.lower, cells.upper)
    free = cells.variance > 0
    if (stuck := ~free & (values != cells.prior)).any():
        raise InfeasibleError(f"fixed cells lie outside their bounds: {table.names(stuck)}")
    removed: dict[int, int] = {}
    if cells.keep_signs:
        if (flipped := values * np.sign(cells.prior) < 0).any():
            raise InfeasibleError(f"bounds would change the sign of {table.names(flipped)}")
        free &= values != 0
        may_vanish = (cells.lower <= 0) & (cells.upper >= 0)
        removed = {c: row for c, row in vanishing(rows, values, free).items() if may_vanish[c]}
        values[list(removed)], free[list(removed)] = 0, False
    constraints = reconcile(restrict(rows, values, free), rows.rounding)
    with np.errstate(over="ignore", invalid="ignore"):
        point, steps = minimise(cells.variables(free), constraints, tolerance, start)
    values[free] = point.values
    return Solution(rows, values, free, point, steps, removed)


def require_solved(solution: Solution, cells: Cells, tolerance: float) -> Solution:
    if solution.point.residual <= tolerance:
        return solution
    lower, upper = (
        cells.prior.clip(cells.lower, cells.upper),
        cells.prior.clip(cells.lower, cells.upper),
    )
    movable = cells.variance > 0
    lower[movable], upper[movable] = cells.variables(movable).limits()
    raise explain_failure(solution.rows, cells.prior, lower, upper, solution.point, tolerance)


def estimate(problem: Problem, cells: Cells, tolerance: float) -> Solution:
    """Solve a problem whose soft ratios make it non-linear, by Gauss-Newton rounds.

    A ratio is first linearised at its target, and then at each solution until that stands still.
    """
    soft = problem.is_soft_ratio
    denominators = problem.denominators(cells.prior)
    if empty := [
        c.name for c, base in zip(problem.controls, denominators, strict=True) if not base
    ]:
        raise InputError(f"the denominator is zero in the prior for the controls {listing(empty)}")
    ratios = np.array([control.value or 0.0 for control in problem.controls], dtype=np.float64)
    errors = np.array([control.error for control in problem.controls])[soft]
    solution, bands = _first_solution(problem, cells, ratios, denominators, tolerance)
    steps, pace, last = solution.steps, 1.0, np.zeros(2 * soft.sum())
    for _ in range(_MOST_ROUNDS):
        require_solved(solution, cells, tolerance)
        growth = _growth(problem, solution.values, denominators)[soft]
        shift = (problem.measure(solution.values) - ratios)[soft]
        move = np.append(shift / (abs(ratios[soft]) + errors), np.log(growth))
        if abs(move).max(initial=0) <= tolerance:
            return replace(solution, steps=steps)
        pace, last = _aitken(pace, last, move), move
        ratios[soft] += pace * shift
        denominators[soft] *= growth**pace
        rows = problem.rows(ratios, denominators, bands=bands)
        solution = solve(problem.table, rows, cells, tolerance, solution.point)
        if solution.point.residual > tolerance:
            solution = solve(problem.table, rows, cells, tolerance)
        steps += solution.steps
    worst = np.flatnonzero(soft)[abs(move).argmax() % soft.sum()]
    raise ConvergenceError(
        f"the ratio '{problem.controls[worst].name}' does not settle; it is far from what the "
        "other controls allow, so check it or give it a larger error"
    )


def _first_solution(
    problem: Problem, cells: Cells, ratios: Floats, denominators: Floats, tolerance: float
) -> tuple[Solution, bool]:
    """The solution, and whether rounded sums had to be treated as bands."""
    rows = problem.rows(ratios, denominators)
    if not rows.rounding.any():
        return solve(problem.table, rows, cells, tolerance), False
    bands = problem.rows(ratios, denominators, bands=True)
    if not _fits(bands, cells.prior, tolerance):
        solution = solve(problem.table, rows, cells, tolerance)
        if solution.point.residual <= tolerance:
            return solution, False
    return solve(problem.table, bands, cells, tolerance), True


def _fits(rows: Rows, values: Floats, tolerance: float) -> bool:
    gaps = rows.matrix @ values - rows.target
    gaps = np.where(rows.one_sided, np.minimum(gaps, 0), gaps)
    return bool((abs(gaps) <= tolerance * (abs(rows.matrix) @ abs(values)) / 2).all())


def _growth(problem: Problem, values: Floats, denominators: Floats) -> Floats:
    growth = problem.denominators(values) / denominators
    if lost := [c.name for c, g in zip(problem.controls, growth, strict=True) if not g > 0]:
        raise InfeasibleError(
            f"the other constraints take the denominator of {listing(lost)} to zero or beyond"
        )
    return growth


def _aitken(pace: float, last: Floats, move: Floats) -> float:
    """The share of a fixed-point move to take, from how the last two moves differ."""
    difference = move - last
    if not last.any() or not difference.any():
        return pace
    best = -pace * (last @ difference) / (difference @ difference)
    return float(min(max(best, 0.02), 1.5)) if best > 0 else 1.0


def attribute(solution: Solution, prior: Floats) -> tuple[Any, Floats]:
    """Each cell's change by constraint (a sparse matrix), and what is left to the cell's bounds."""
    rows, change = solution.rows, solution.values - prior
    forces = sparse.diags_array(solution.point.multipliers) @ rows.matrix
    total = forces.sum(axis=0)
    pushed = solution.free & (total * change > 0)
    parts = forces * np.divide(change, total, out=np.zeros_like(change), where=pushed)
    cells, causes = list(solution.removed), list(solution.removed.values())
    parts = sparse.csr_array(
        parts + sparse.coo_array((change[cells], (causes, cells)), parts.shape)
    )
    pushed[cells] = True
    return parts, np.where(pushed, 0, change)


def summarise(
    table: Table, solution: Solution, prior: Floats, problem: Problem | None = None
) -> Balanced[Any]:
    causes = solution.rows.causes

    def residuals() -> dict[str, float]:
        worst: dict[str, float] = {}
        for cause, residual in zip(map(str, causes), solution.point.residuals, strict=True):
            worst[cause] = max(worst.get(cause, 0.0), float(residual))
        return worst

    def parts() -> Iterator[Part]:
        owed, rest = attribute(solution, prior)
        entries = owed.T.tocsr().tocoo()
        for cell, row, value in zip(entries.row, entries.col, entries.data, strict=True):
            if value:
                yield Part(*table.cell(cell), str(causes[row]), float(value))
        for cell in np.flatnonzero(rest):
            yield Part(*table.cell(cell), "bounds", float(rest[cell]))

    pattern = table.compressed
    numbers: Callable[[], Any] = lambda: sparse.csr_array(  # noqa: E731
        (solution.values, pattern.indices, pattern.indptr), shape=pattern.shape
    )
    return Balanced(
        matrix=table.holding(solution.values),
        iterations=solution.steps,
        residual=solution.point.residual,
        controls=tuple(_control_results(problem, solution, prior)) if problem else (),
        _prior=table,
        _numbers=numbers,
        _residuals=residuals,
        _parts=parts,
    )


def _control_results(
    problem: Problem, solution: Solution, prior: Floats
) -> Iterator[ControlResult]:
    if not problem.controls:
        return
    moved = dict.fromkeys((control.name for control in problem.controls), 0.0)
    by_row = abs(attribute(solution, prior)[0]).sum(axis=1)
    for cause, amount in zip(solution.rows.causes, by_row.tolist(), strict=True):
        if cause.kind == "control":
            moved[cause.name] += amount
    before = problem.measure(problem.table.values).tolist()
    after = problem.measure(solution.values).tolist()
    for control, old, new in zip(problem.controls, before, after, strict=True):
        target, error = control.value, control.error
        pull = (new - target) / error if error and target is not None else None
        yield ControlResult(control.name, target, old, new, error, pull, moved[control.name])
