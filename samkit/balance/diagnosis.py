"""Why a problem has no solution."""

from samkit.balance.dual import Point
from samkit.balance.problem import Rows
from samkit.errors import ConvergenceError, SamkitError, listing
from samkit.sam import Floats


def explain_failure(
    rows: Rows, prior: Floats, lower: Floats, upper: Floats, point: Point, tolerance: float
) -> SamkitError:
    order = [row for row in (-point.residuals).argsort() if point.residuals[row] > tolerance]
    worst = (f"{rows.causes[row]} by {abs(point.gaps[row]):.6g}" for row in order)
    return ConvergenceError(f"balancing did not converge; it misses {listing(worst)}")
