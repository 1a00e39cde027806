"""Newton's method on the dual: one multiplier for each constraint, however many the cells."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np

from samkit.balance.linear import NormalEquations
from samkit.balance.table import Flags
from samkit.balance.variables import Variables
from samkit.sam import Floats

_MOST_STEPS = 300
_MOST_IDLE_STEPS = 60
_MOST_TRIALS = 60
_SLOW = 20
_GIVE = (1e-8, 0.1)
TINY = 1e-300


@dataclass(frozen=True)
class Constraints:
    """``matrix @ x = target``, or ``>=`` in the rows that are one-sided."""

    matrix: Any
    target: Floats
    variance: Floats
    """Of the error with which a soft row may miss its target; 0 in an exact row."""
    one_sided: Flags
    fixed_size: Floats
    """The gross value of the terms that are constant, and so were moved into the target."""


class Point(NamedTuple):
    multipliers: Floats
    force: Floats
    """``matrix.T @ multipliers``, summed step by step so that large multipliers cost no digits."""
    values: Floats
    gaps: Floats
    """The gradient of the dual."""
    sizes: Floats
    """Half the gross value of a row's terms: for an account, its total."""
    residuals: Floats
    residual: float


class _Trial(Protocol):
    @property
    def gaps(self) -> Floats: ...

    @property
    def residual(self) -> float: ...


TrialT = TypeVar("TrialT", bound=_Trial)


@np.errstate(over="ignore", invalid="ignore")
def minimise(
    variables: Variables,
    constraints: Constraints,
    tolerance: float,
    guess: Floats | None = None,
    when_slow: Callable[[], None] = lambda: None,
) -> tuple[Point, int]:
    """The best point found from a guess at the multipliers, and the steps taken.

    The caller judges its residual. Within the tolerance, steps go on while they gain digits, but a
    prior that is within it is left as it is. ``when_slow`` may raise, to end a hopeless search.
    """
    dual = _Dual(variables, constraints, when_slow)
    multipliers = np.zeros(len(constraints.target)) if guess is None else guess
    best = point = dual.at(multipliers, constraints.matrix.T @ multipliers)
    aim = tolerance if guess is None and best.residual <= tolerance else tolerance * 1e-4
    most_steps = _MOST_STEPS + 2 * int(constraints.one_sided.sum())
    steps = idle = 0
    while steps < most_steps and idle < _MOST_IDLE_STEPS and best.residual > aim:
        before, point = point, dual.step(point, best.residual)
        steps += 1
        gained = point.residual < 0.5 * best.residual
        idle = 0 if gained or point.residual > 0.1 else idle + 1
        best = point if point.residual < best.residual else best
        if point is before or (best.residual <= tolerance and idle > 1):
            break
        if steps >= _SLOW and not gained and best.residual > tolerance:
            when_slow()
    return best, steps


class _Dual:
    def __init__(
        self, variables: Variables, constraints: Constraints, when_slow: Callable[[], None]
    ) -> None:
        self._variables = variables
        self._constraints = constraints
        self._give = _GIVE[0]
        self._gross = abs(constraints.matrix)
        self._equations = NormalEquations(constraints.matrix, when_slow)

    def at(self, multipliers: Floats, force: Floats) -> Point:
        rows = self._constraints
        values = self._variables.values(force)
        slack = rows.variance * multipliers
        gaps = rows.matrix @ values + slack - rows.target
        sizes = (self._gross @ abs(values) + abs(slack) + rows.fixed_size) / 2 + TINY
        loose = rows.one_sided & (multipliers == 0) & (gaps > 0)
        residuals = np.where(loose, 0, abs(gaps) / sizes)
        worst = float(residuals.max(initial=0))
        return Point(multipliers, force, values, gaps, sizes, residuals, worst)

    def step(self, point: Point, record: float) -> Point:
        """Move along the Newton direction; ``record`` is the lowest residual so far."""
        direction = self._direction(point)
        change = self._constraints.matrix.T @ direction
        # The multiplier of an inequality stops at zero, where the inequality lets go.
        falling = self._constraints.one_sided & (direction < 0)
        reach = np.full(len(direction), np.inf)
        reach[falling] = -point.multipliers[falling] / direction[falling]

        def move(length: float) -> Point:
            multipliers = np.where(reach <= length, 0, point.multipliers + length * direction)
            return self.at(multipliers, point.force + length * change)

        first = self._variables.safe_step(point.force, change)
        found = search(move, direction, point, first, float(reach.min()), record)
        # Steps cut short by cells that leave their bounds would zigzag, unless those cells give.
        short = abs(found.force - point.force).sum() < 0.1 * abs(change).sum()
        self._give = float(np.clip(self._give * (10 if short else 0.1), *_GIVE))
        return found

    def _direction(self, point: Point) -> Floats:
        slopes = self._variables.slopes(point.force, point.values, self._give)
        solve = self._equations.solver(slopes, self._constraints.variance)
        allowed = point.sizes * max(min(0.1, point.residual) * point.residual * 0.1, 1e-15)
        released = self._constraints.one_sided & (point.multipliers == 0)
        rows = ~(released & (point.gaps >= 0))
        while True:
            direction = solve(-point.gaps, rows, allowed)
            blocked = released & (direction < 0)
            if not blocked.any():
                return direction
            rows &= ~blocked


def search(
    move: Callable[[float], TrialT],
    direction: Floats,
    start: TrialT,
    length: float,
    longest: float,
    record: float,
) -> TrialT:
    """Find a step near the dual's lowest point on a line, from the dual's slope alone.

    The dual is convex, so it has fallen wherever its slope is still negative. A step beyond that is
    taken only if it sets a new record for the residual, which cannot happen in a cycle.
    """
    first_slope = float(direction @ start.gaps)
    short, long, found = 0.0, np.inf, start
    for trial in range(_MOST_TRIALS):
        length = min(length, longest)
        point = move(length)
        slope = float(direction @ point.gaps)
        if point.residual < 0.5 * record or not first_slope < 0:
            return point
        if slope <= -1e-4 * first_slope:
            short, found = length, point
            if slope >= 0.3 * first_slope or length == longest or length >= 1e6:
                break
        else:
            long = length
        if np.isinf(long):
            length *= 3
        elif short:
            length = (short + long) / 2
        else:
            secant = first_slope / (first_slope - slope) if np.isfinite(slope) else 0
            length *= min(max(secant, 0.1), 0.5 if trial else 0.95)
    return found
