"""First-order solutions of models with rational expectations.

A model is a function ``equations(past, now, ahead, shock)`` that gives each equation's residual by
its name. Its arguments hold the variables and shocks as attributes: ``ahead.c`` is next period's
expected consumption. The solution is found by the ordered QZ decomposition, as in Klein (2000).
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
from scipy.linalg import ordqz

from samkit.errors import ConvergenceError, InfeasibleError, listing
from samkit.sam import Floats
from samkit.solve.dual import Dual, Vector, concatenate
from samkit.solve.linear_process import LinearProcess
from samkit.solve.newton import newton

Period = SimpleNamespace
Residuals = dict[str, Vector]
Equations = Callable[[Period, Period, Period, Period], Residuals]

_TOLERANCE = 1e-12
# A unit root counts as explosive, since a process that has one has no moments.
_STABLE = 1 - 1e-8
_SINGULAR = 1e-11


class BlanchardKahnError(InfeasibleError):
    """The model has no stable solution, or many."""


@dataclass(frozen=True)
class Policy:
    steady_state: dict[str, float]
    process: LinearProcess
    """The variables' deviations from the steady state, in levels."""
    roots: Floats
    """The moduli of the generalised eigenvalues, smallest first."""


def first_order(equations: Equations, guess: Mapping[str, float], shocks: Sequence[str]) -> Policy:
    """Solve a model near its steady state. ``guess`` names the variables."""
    steady = steady_state(equations, guess, shocks)
    past, now, ahead, shock = _derivatives(equations, steady, shocks)
    transition, roots = _stable_transition(past, now, ahead)
    impact = np.asarray(-np.linalg.solve(ahead @ transition + now, shock), float)
    return Policy(steady, LinearProcess((*steady,), (*shocks,), transition, impact), roots)


def steady_state(
    equations: Equations, guess: Mapping[str, float], shocks: Sequence[str]
) -> dict[str, float]:
    """The values that repeat themselves when no shock comes."""
    calm = _period(shocks, np.zeros(len(shocks)))

    def residuals(x: Vector) -> Residuals:
        always = _period([*guess], x)
        return equations(always, always, always, calm)

    start = np.array([*guess.values()], float)
    with np.errstate(all="ignore"):
        names = [*residuals(start)]
        if len(names) != len(guess):
            raise ValueError(f"{len(names)} equations for {len(guess)} variables")
        tolerance = _TOLERANCE * max(1, np.abs(start).max())
        found = newton(lambda x: concatenate([*residuals(x).values()]), start, tolerance)
    if not found.error <= tolerance:
        misses = np.nan_to_num(np.abs(found.residuals), nan=np.inf)
        worst = [names[i] for i in np.argsort(-misses)[:3] if misses[i] > tolerance]
        raise ConvergenceError(f"no steady state was found; furthest off: {listing(worst)}")
    return dict(zip(guess, found.x.tolist(), strict=True))


def _period(names: Sequence[str], values: Vector) -> Period:
    return Period(**{name: values[i : i + 1] for i, name in enumerate(names)})


def _derivatives(
    equations: Equations, steady: Mapping[str, float], shocks: Sequence[str]
) -> list[Floats]:
    """The Jacobians with respect to the past, the present, the future and the shocks."""
    n, names = len(steady), [*steady]
    x = Dual.seed(np.concatenate([np.tile([*steady.values()], 3), np.zeros(len(shocks))]))
    periods = [_period(names, x[i * n : (i + 1) * n]) for i in range(3)]
    residuals = equations(*periods, _period(shocks, x[3 * n :]))  # type: ignore[call-arg]
    jacobian = concatenate([*residuals.values()]).jacobian.toarray()
    scale = np.abs(jacobian).max(axis=1, keepdims=True)
    return np.split(jacobian / np.where(scale > 0, scale, 1), [n, 2 * n, 3 * n], axis=1)


def _stable_transition(past: Floats, now: Floats, ahead: Floats) -> tuple[Floats, Floats]:
    """The stable T with ``ahead @ T @ T + now @ T + past = 0``, and the roots."""
    n, states = len(now), np.flatnonzero(past.any(axis=0))
    k = len(states)
    # In z = (yesterday's states, today's variables): future @ z′ = present @ z.
    future = np.block([[np.eye(k), np.zeros((k, n))], [np.zeros((n, k)), ahead]])
    present = np.block([[np.zeros((k, k)), np.eye(n)[states]], [-past[:, states], -now]])
    *_, tops, bottoms, _, z = ordqz(present, future, sort=_is_stable, output="real")
    if (np.maximum(np.abs(tops), np.abs(bottoms)) < _SINGULAR).any():
        raise BlanchardKahnError("the equations are not independent, so they have many solutions")
    _check_roots(int(_is_stable(tops, bottoms).sum()), k)
    if k and np.linalg.cond(z[:k, :k]) > 1 / _SINGULAR:
        raise BlanchardKahnError(
            "the Blanchard-Kahn rank condition fails: the count of roots is right, "
            "but an explosive one belongs to a variable that cannot jump"
        )
    transition = np.zeros((n, n))
    transition[:, states] = np.linalg.solve(z[:k, :k].T, z[k:, :k].T).T
    with np.errstate(divide="ignore"):
        return transition, np.sort(np.abs(tops) / np.abs(bottoms))


def _is_stable(tops: Vector, bottoms: Vector) -> Vector:
    return np.abs(tops) < _STABLE * np.abs(bottoms)


def _check_roots(stable: int, states: int) -> None:
    if gap := abs(stable - states):
        roots = "1 explosive root is" if gap == 1 else f"{gap} explosive roots are"
        verdict = "extra, so no path is" if stable < states else "missing, so many paths are"
        raise BlanchardKahnError(
            f"the Blanchard-Kahn condition fails: {roots} {verdict} stable "
            f"(stable roots {stable}, predetermined variables {states})"
        )
