"""From a problem and what is believed of its cells to a solution, for every method."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from samkit.balance.diagnosis import not_converged, refuse_conflict
from samkit.balance.dual import Point, minimise
from samkit.balance.presolve import reconcile, restrict, vanishing
from samkit.balance.problem import Problem, Rows
from samkit.balance.table import Flags
from samkit.balance.variables import Bounded, Entropic, Variables
from samkit.errors import ConvergenceError, InfeasibleError, listing
from samkit.sam import Floats

MOST_ROUNDS = 200
_CANCELLED = 1e-3


@dataclass(frozen=True)
class Unknowns:
    """What is believed of each unknown before balancing."""

    prior: Floats
    free: Flags
    family: Callable[[Flags], Variables]
    """How the chosen unknowns move."""
    kept: str
    """What limits them, in words."""
    bounds: tuple[Floats, Floats] | None = None
    keep_signs: bool = False

    @classmethod
    def entropic(
        cls, prior: Floats, variance: Floats, bounds: tuple[Floats, Floats] | None = None
    ) -> "Unknowns":
        def family(chosen: Flags) -> Variables:
            return Entropic(prior[chosen], variance[chosen] / prior[chosen])

        kept = ["zeros"] + ["fixed cells"] * (not variance.all()) + ["bounds"] * bool(bounds)
        return cls(prior, variance > 0, family, f"{', '.join(kept)} and signs", bounds, True)

    @property
    def start(self) -> Floats:
        """The prior, brought within its bounds."""
        return self.prior.clip(*self.bounds) if self.bounds else self.prior.copy()

    def variables(self, chosen: Flags) -> Variables:
        if not self.bounds:
            return self.family(chosen)
        return Bounded(self.family(chosen), self.bounds[0][chosen], self.bounds[1][chosen])


@dataclass(frozen=True)
class Solution:
    rows: Rows
    prior: Floats
    start: Floats
    values: Floats
    response: Floats
    """Each unknown's move from its start, for a unit of the force on it."""
    free: Flags
    point: Point
    steps: int
    removed: dict[int, int]
    """The unknowns set to zero, each with the row that required it."""


def solve(
    rows: Rows, unknowns: Unknowns, tolerance: float, guess: Floats | None = None
) -> Solution:
    """Solve under linear constraints, from a guess at the multipliers, or say why not."""
    values, free = unknowns.start, unknowns.free.copy()
    removed: dict[int, int] = {}
    if unknowns.keep_signs and not rows.met_by(values, tolerance):
        free &= values != 0
        removed = vanishing(rows, values, free)
        if bounds := unknowns.bounds:
            removed = {c: row for c, row in removed.items() if bounds[0][c] <= 0 <= bounds[1][c]}
    values[list(removed)], free[list(removed)] = 0, False
    constraints = reconcile(restrict(rows, values, free), rows.rounding)
    if not unknowns.keep_signs:
        # A sum of prior and change cancels to rounding errors, where a product only shrinks.
        floor = _CANCELLED * (abs(rows.matrix) @ abs(values))
        constraints = replace(constraints, fixed_size=constraints.fixed_size + floor)
    variables = unknowns.variables(free)

    @cache
    def diagnose() -> None:
        if removed:  # A proof must also name the rows that removed cells.
            whole = restrict(rows, unknowns.start, unknowns.free)
            limits = unknowns.variables(unknowns.free).limits()
        else:
            whole, limits = constraints, variables.limits()
        refuse_conflict(rows, whole, limits, unknowns.kept, tolerance)

    point, steps = minimise(variables, constraints, tolerance, guess, diagnose)
    if not point.residual <= tolerance and guess is not None:
        point, steps = minimise(variables, constraints, tolerance)
    if not point.residual <= tolerance:
        diagnose()
        raise not_converged(rows, point, tolerance)
    values[free] = point.values
    if not unknowns.keep_signs:
        values[abs(values) < 1e-13 * abs(unknowns.prior)] = 0
    start, response = unknowns.start, np.zeros(len(values))
    response[free] = _response(variables, point, start[free])
    return Solution(rows, unknowns.prior, start, values, response, free, point, steps, removed)


def _response(variables: Variables, point: Point, start: Floats) -> Floats:
    move = point.values - start
    clear = (move * point.force > 0) & (abs(move) > 1e-6 * abs(start))
    slopes = variables.slopes(point.force, point.values, 0).copy()
    return np.divide(move, point.force, out=slopes, where=clear)


def estimate(problem: Problem, unknowns: Unknowns, tolerance: float) -> Solution:
    """Solve a problem whose soft ratios make it non-linear, by Gauss-Newton rounds.

    A ratio is first linearised at its target, and then at each solution until that stands still.
    """
    soft = problem.is_soft_ratio
    ratios, denominators = problem.first_linearisation(unknowns.prior)
    errors = np.array([control.error for control in problem.controls])[soft]
    solution, bands = _first_solution(problem, unknowns, tolerance)
    steps, pace, last = solution.steps, 1.0, np.zeros(2 * soft.sum())
    for _ in range(MOST_ROUNDS):
        growth = _growth(problem, solution.values, denominators)[soft]
        shift = (problem.measure(solution.values) - ratios)[soft]
        move = np.append(shift / (abs(ratios[soft]) + errors), np.log(growth))
        if abs(move).max(initial=0) <= tolerance:
            return replace(solution, steps=steps)
        pace, last = aitken(pace, last, move), move
        ratios[soft] += pace * shift
        denominators[soft] *= growth**pace
        rows = problem.rows(ratios, denominators, bands=bands)
        solution = solve(rows, unknowns, tolerance, solution.point.multipliers)
        steps += solution.steps
    worst = np.flatnonzero(soft)[abs(move).argmax() % soft.sum()]
    raise ConvergenceError(
        f"the ratio '{problem.controls[worst].name}' does not settle; it is far from what the "
        "other controls allow, so check it or give it a larger error"
    )


def aitken(pace: float, last: Floats, move: Floats) -> float:
    """The share of a fixed-point move to take, from how the last two moves differ."""
    difference = move - last
    if not last.any() or not difference.any():
        return pace
    best = -pace * float(last @ difference) / float(difference @ difference)
    return min(max(best, 0.02), 1.5) if best > 0 else 1.0


def _first_solution(
    problem: Problem, unknowns: Unknowns, tolerance: float
) -> tuple[Solution, bool]:
    """The solution, and whether rounded sums had to be treated as bands."""
    linearisation = problem.first_linearisation(unknowns.prior)
    rows = problem.rows(*linearisation)
    if not rows.rounding.any():
        return solve(rows, unknowns, tolerance), False
    bands = problem.rows(*linearisation, bands=True)
    if not bands.met_by(unknowns.start, tolerance):
        with suppress(InfeasibleError, ConvergenceError):
            return solve(rows, unknowns, tolerance), False
    return solve(bands, unknowns, tolerance), True


def _growth(problem: Problem, values: Floats, denominators: Floats) -> Floats:
    growth = problem.denominators(values) / denominators
    if lost := [c.name for c, g in zip(problem.controls, growth, strict=True) if not g > 0]:
        raise InfeasibleError(
            f"no solution: the denominator of {listing(lost)} is taken to zero or beyond"
        )
    return growth
