"""Named equations in named variables, some of them fixed, solved for a change in those."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from samkit.errors import ConvergenceError, InfeasibleError
from samkit.sam import Floats
from samkit.solve.dual import Vector, concatenate
from samkit.solve.last_call import LastCall
from samkit.solve.newton import Attempt, Inverse, broyden, factorise, newton
from samkit.solve.unknowns import Unknowns

Values = Mapping[str, Floats]
"""A vector for each name; a scalar has length 1."""

Masks = Mapping[str, NDArray[np.bool_]]
_ValuesAt = Callable[[Vector], Mapping[str, Vector]]

_SHORTEST_STRIDE = 1 / 128
_NEARLY_SOLVED = 1e-6
_SHOWN = 4


@dataclass(frozen=True)
class Solution:
    values: Values
    iterations: int
    residual: float
    inverse: Inverse | None = field(default=None, repr=False, compare=False)
    """The last factorisation used, for a solve that starts here."""


def _numbered(name: str, position: int) -> str:
    return f"{name}[{position}]"


@dataclass(frozen=True)
class System:
    """A square system. Scale each equation so that a residual of 1 is large."""

    equations: Callable[[Mapping[str, Vector]], Mapping[str, Vector]]
    """From the variables to each equation's residuals."""
    base: Values
    """Every variable and parameter, at a solution or at a first guess."""
    free: Masks
    """The elements to solve for. All others are fixed."""
    positive: Collection[str] = ()
    """Variables that are solved for in logs, so that they stay above zero."""
    sizes: Mapping[str, Floats | float] = field(default_factory=dict)
    """What a large change is in each other variable; by default its base value, or 1 if more."""
    active: Masks = field(default_factory=dict)
    """For an equation that does not hold for every element, those for which it does."""
    describe: Callable[[str, int], str] = _numbered
    """Names an element of a variable or of an equation in a message."""
    objection: Callable[[Values], str | None] = lambda values: None
    """Says why a root is no solution, if it is not."""
    tolerance: float = 1e-11
    advice: str = ""
    """What to try when the equations hardly determine an unknown."""

    def residuals(self, values: Mapping[str, Vector]) -> Vector:
        """The residuals of the active equations, end to end."""
        with np.errstate(all="ignore"):
            return concatenate(list(self.equations(values).values()))[self._rows]

    def worst(self, residuals: Floats) -> str:
        """The equations that are furthest from holding."""
        names = [(n, int(i)) for n, mask in self._active.items() for i in np.flatnonzero(mask)]
        order = np.argsort(-np.nan_to_num(np.abs(residuals), nan=np.inf))[:_SHOWN]
        return ", ".join(f"{self.describe(*names[i])} {residuals[i]:.2g}" for i in order)

    def solve(self, changes: Values, start: Solution | None = None) -> Solution:
        """Solve with these fixed values in place of the base's, from the base or from ``start``.

        The whole change is tried first. If that fails it is made in strides, each starting from
        the solution of the last.
        """
        origin = start or Solution(self.base, 0, np.nan, self._base_inverse)
        target = {**self.base, **changes}
        point, done, stride = replace(origin, iterations=0), 0.0, 1.0
        while done < 1:
            share = min(done + stride, 1.0)
            fixed = target if share == 1 else _between(origin.values, target, share)
            # The root is handed on as the very values that the equations last saw.
            values_at = LastCall(partial(self._unknowns.unpack, fixed))
            attempt = self._attempt(values_at, point)
            values = values_at(attempt.x) if attempt.error <= self.tolerance else None
            objection = self.objection(values) if values else None
            if values and not objection:
                iterations = point.iterations + attempt.iterations
                point = Solution(values, iterations, attempt.error, attempt.inverse)
                done, stride = share, (share - done) * 1.5
            elif (stride := (share - done) / 2) < _SHORTEST_STRIDE:
                raise self._failure(done, point, attempt, objection)
        return point

    def _attempt(self, values_at: _ValuesAt, start: Solution) -> Attempt:
        function = partial(self._function, values_at)
        x = self._unknowns.pack(start.values)
        with np.errstate(all="ignore"):
            if start.inverse is None:
                return newton(function, x, self.tolerance)
            quick = broyden(function, x, start.inverse, self.tolerance)
            if quick.error <= self.tolerance:
                return quick
            # From a solution a shorter stride is the better remedy; from a guess there is none.
            if np.abs(self.residuals(start.values)).max() < _NEARLY_SOLVED:
                careful = newton(function, quick.x, self.tolerance, patience=2)
            else:
                careful = newton(function, quick.x, self.tolerance)
        return replace(careful, iterations=quick.iterations + careful.iterations)

    def _function(self, values_at: _ValuesAt, x: Vector) -> Vector:
        return self.residuals(values_at(x))

    @cached_property
    def _base_inverse(self) -> Inverse | None:
        x = np.zeros(len(self._unknowns))
        if len(x) != len(self._rows):
            raise ValueError(f"{len(self._rows)} equations cannot determine {len(x)} unknowns")
        return factorise(partial(self._function, partial(self._unknowns.unpack, self.base)), x)

    @cached_property
    def _active(self) -> Masks:
        with np.errstate(all="ignore"):
            found = self.equations(self.base)
        return {name: self.active.get(name, np.ones(len(r), bool)) for name, r in found.items()}

    @cached_property
    def _rows(self) -> NDArray[np.intp]:
        return np.flatnonzero(np.concatenate(list(self._active.values())))

    @cached_property
    def _unknowns(self) -> Unknowns:
        return Unknowns(self.base, self.free, self.positive, self.sizes)

    def _failure(
        self, done: float, last: Solution, attempt: Attempt, objection: str | None
    ) -> ConvergenceError | InfeasibleError:
        reached = f"no solution beyond {done:.0%} of the shock"
        if objection:
            return InfeasibleError(f"{reached}: {objection}.{self._runaways(last.values)}")
        problem = f"{reached}. Worst equations: {self.worst(attempt.residuals)}."
        if self._base_inverse is None:
            problem += " The equations do not determine every unknown (the Jacobian is singular)."
        elif not done and (loose := self._undetermined(self._base_inverse, attempt)):
            problem += f" No moderate change in {loose} would close them. {self.advice}".rstrip()
        return ConvergenceError(problem + self._runaways(last.values))

    def _undetermined(self, inverse: Inverse, attempt: Attempt) -> str:
        """The unknowns that even the shortest stride would move by more than their own size."""
        step, names = np.abs(inverse(attempt.residuals)), self._unknowns.names()
        wild = [i for i in np.argsort(-step)[:_SHOWN] if step[i] > 1]
        return ", ".join(self.describe(*names[i]) for i in sorted(wild))

    def _runaways(self, values: Values) -> str:
        x, names = self._unknowns.pack(values), self._unknowns.names()
        moved = [names[i] for i in np.argsort(-np.abs(x))[:_SHOWN] if x[i]]
        shown = ", ".join(
            f"{self.describe(name, i)} from {self.base[name][i]:.4g} to {values[name][i]:.4g}"
            for name, i in moved
        )
        return f" Running away by then: {shown}." if moved else ""


def _between(origin: Values, target: Values, share: float) -> Values:
    return {name: origin[name] + share * (value - origin[name]) for name, value in target.items()}
