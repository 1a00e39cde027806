"""Mixed complementarity problems, solved by semismooth Newton steps.

Each variable x is paired with one condition F. For a free variable F = 0. For one that cannot be
negative, x ≥ 0, F ≥ 0 and x·F = 0, which holds exactly where Fischer and Burmeister's function

    φ(x, F) = x + F − √(x² + F²)

is zero. So the problem is a square system, with a kink where x and F are both zero.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from samkit.errors import ConvergenceError
from samkit.sam import Floats
from samkit.solve.dual import Dual, Vector, value_of
from samkit.solve.system import Masks, Solution, System, Values

_SMOOTHING = "smoothing"
_SMOOTHINGS = (0.1, 0.03, 1e-2, 1e-3, 1e-4, 1e-6, 0.0)
# Added to the Jacobian's diagonal, since the prices of an idle activity may enter no equation.
_RIDGE = 1e-10


@dataclass(frozen=True)
class Complementarity:
    """Scale each condition, and each bounded variable, so that 1 is large."""

    conditions: Callable[[Mapping[str, Vector]], Mapping[str, Vector]]
    """From the variables and parameters to the conditions, each under its variable's name."""
    base: Values
    """Every variable and parameter, at a solution or at a first guess."""
    free: Masks
    """The elements to solve for. The condition of a fixed element need not hold."""
    bounded: Masks
    """The elements that cannot be negative."""
    sizes: Mapping[str, Floats | float]
    describe: Callable[[str, int], str]
    objection: Callable[[Values], str | None] = lambda values: None

    def solve(self, changes: Values) -> Solution:
        """Solve with these fixed values in place of the base's. A variable at its bound is 0."""
        try:
            found = self._system.solve(changes)
        except ConvergenceError:
            if (smoothly := self._along_smooth_path(changes)) is None:
                raise
            found = smoothly
        return replace(found, values=self._at_bounds(found.values))

    def _along_smooth_path(self, changes: Values) -> Solution | None:
        """Ask for x·F = μ²/2, which has no kink and keeps both above zero, and let μ fall to 0.

        This finds its way from a poor guess, and past points where the Jacobian is singular.
        """
        inside = {
            name: np.where(bounded & self.free[name], 1.0, self.base[name])
            for name, bounded in self.bounded.items()
        }
        start = {**self.base, **changes, **inside, _SMOOTHING: np.array(_SMOOTHINGS[:1])}
        point, iterations = Solution(start, 0, np.nan), 0
        with suppress(ConvergenceError):
            for smoothing in _SMOOTHINGS:
                point = self._system.solve({**changes, _SMOOTHING: np.array([smoothing])}, point)
                iterations += point.iterations
            return replace(point, iterations=iterations)
        return None

    @cached_property
    def _system(self) -> System:
        return System(
            self._equations,
            {**self.base, _SMOOTHING: np.zeros(1)},
            self.free,
            sizes=self.sizes,
            active=self.free,
            describe=self.describe,
            objection=lambda values: None if values[_SMOOTHING][0] else self.objection(values),
        )

    def _equations(self, values: Mapping[str, Vector]) -> dict[str, Vector]:
        equations = dict(self.conditions(values))
        for name, bounded in self.bounded.items():
            equations[name] = fischer_burmeister(
                values[name], equations[name], bounded, values[_SMOOTHING][0]
            )
        for name in self.free:
            if isinstance(x := values[name], Dual):
                nudge = x.chain(0 * x.value, _RIDGE / self.sizes.get(name, 1.0))
                equations[name] = equations[name] + nudge
        return equations

    def _at_bounds(self, values: Values) -> Values:
        conditions, exact = self.conditions(values), dict(values)
        for name, bounded in self.bounded.items():
            is_zero = bounded & self.free[name] & (values[name] < np.maximum(conditions[name], 0))
            exact[name] = np.where(is_zero, 0.0, values[name])
        return exact


def fischer_burmeister(
    x: Vector, condition: Vector, bounded: NDArray[np.bool_], smoothing: float = 0.0
) -> Vector:
    """x + F − √(x² + F² + μ²) where x is bounded, and F elsewhere.

    It is written as slopes times arguments, which gives the value and the derivative at once. At
    the kink both slopes are 1, which is as good as any other choice there.
    """
    a, b = value_of(x), value_of(condition)
    length = np.sqrt(a * a + b * b + smoothing**2)
    weight = bounded / np.where(length == 0, 1.0, length)
    return x * (bounded - a * weight) + condition * (1 - b * weight) - smoothing**2 * weight
