import numpy as np
import pytest

from samkit.errors import ConvergenceError
from samkit.solve import exp
from samkit.solve.linear_process import LinearProcess
from samkit.solve.perturbation import BlanchardKahnError, first_order

ALPHA, BETA, RHO = 0.3, 0.95, 0.8


def growth_model(past, now, ahead, shock):
    return {
        "euler": 1 / now.c - BETA * ALPHA * ahead.a * now.k ** (ALPHA - 1) / ahead.c,
        "goods": now.c + now.k - now.a * past.k**ALPHA,
        "technology": now.a - past.a**RHO * exp(shock.e),
    }


def test_the_brock_mirman_model_has_its_textbook_solution():
    # k = αβ·a·k₋^α
    policy = first_order(growth_model, {"c": 0.5, "k": 0.2, "a": 1.1}, ["e"])
    k = (ALPHA * BETA) ** (1 / (1 - ALPHA))
    assert policy.steady_state == pytest.approx({"c": k**ALPHA - k, "k": k, "a": 1})
    assert policy.process.transition[1] == pytest.approx([0, ALPHA, RHO * k])
    assert policy.process.responses("e", 2)["k"] == pytest.approx([k, k * (ALPHA + RHO)])


def pair(first, second):
    def equations(past, now, ahead, shock):
        return {"x": first(past.x, now.x, ahead.x) - shock.e, "y": second(past.y, now.y, ahead.y)}

    return first_order(equations, {"x": 0.0, "y": 0.0}, ["e"])


def backward(rho):
    return lambda past, now, ahead: now - rho * past


def forward(weight):
    return lambda past, now, ahead: now - weight * ahead


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        (backward(1.1), backward(0.5), "1 explosive root is extra"),
        (backward(1.0), backward(0.5), "1 explosive root is extra"),
        (backward(1.1), backward(-2), "2 explosive roots are extra"),
        (forward(2), backward(0.5), "1 explosive root is missing"),
        (forward(2), forward(3), "2 explosive roots are missing"),
        (backward(2), forward(2), "rank condition"),
        (backward(0.5), lambda past, now, ahead: 0 * now, "not independent"),
    ],
)
def test_blanchard_kahn(first, second, message):
    with pytest.raises(BlanchardKahnError, match=message):
        pair(first, second)


def test_a_model_with_no_past():
    assert pair(forward(0.5), forward(0.9)).process.responses("e", 2)["x"] == pytest.approx([1, 0])


def test_a_missing_steady_state_names_the_equation():
    with pytest.raises(ConvergenceError, match=r"furthest off: y$"):
        pair(backward(0.5), lambda past, now, ahead: now**2 + 1)


def test_moments_and_variance_shares_of_a_sum_of_two_processes():
    transition = np.array([[0.6, 0, 0], [0, 0, 0], [0.6, 0, 0]])
    impact = np.array([[1.0, 0], [0, 1], [1, 1]])
    process = LinearProcess(("ar", "noise", "sum"), ("a", "b"), transition, impact)
    sized = process.sized({"a": 0.8, "b": 2})
    assert sized.deviations() == pytest.approx({"ar": 1, "noise": 2, "sum": 5**0.5})
    assert sized.variance_shares("sum") == pytest.approx({"a": 0.2, "b": 0.8})
    assert sized.correlation("ar", "sum") == pytest.approx(5**-0.5)
