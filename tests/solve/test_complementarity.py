import numpy as np
import pytest
from numpy.testing import assert_allclose

from samkit.errors import ConvergenceError
from samkit.solve import Dual, concatenate
from samkit.solve.complementarity import Complementarity, fischer_burmeister


def solved(conditions, start, bounded=True):
    size = len(start)
    problem = Complementarity(
        lambda values: {"x": conditions(values["x"])},
        {"x": np.array(start, float)},
        {"x": np.ones(size, bool)},
        {"x": np.ones(size, bool) & bounded},
        {},
        lambda name, position: f"{name}{position}",
    )
    return problem.solve({}).values["x"]


def kojima_shindo(x):
    a, b, c, d = (x[[i]] for i in range(4))
    return concatenate(
        [
            3 * a * a + 2 * a * b + 2 * b * b + c + 3 * d - 6,
            2 * a * a + a + b * b + 10 * c + 2 * d - 2,
            3 * a * a + a * b + 2 * b * b + 2 * c + 9 * d - 9,
            a * a + 3 * b * b + 2 * c + 3 * d - 3,
        ]
    )


@pytest.mark.parametrize("start", [(0, 0, 0, 0), (1, 1, 1, 1), (5, 0, 2, 9), (0, 3, 0, 0)])
def test_it_finds_one_of_the_two_solutions_of_kojima_and_shindo(start):
    found = solved(kojima_shindo, start)
    known = np.array([[1, 0, 3, 0], [np.sqrt(6) / 2, 0, 0, 0.5]])
    assert np.abs(known - found).max(axis=1).min() < 1e-8


def test_a_bound_holds_exactly_and_a_free_variable_passes_it():
    assert solved(lambda x: x + 2, [1, 1], np.array([True, False])).tolist() == [
        0,
        pytest.approx(-2),
    ]


def test_a_problem_with_no_solution_is_refused():
    with pytest.raises(ConvergenceError, match="Worst equations: x0"):
        solved(lambda x: -1 - x, [1])


@pytest.mark.parametrize("smoothing", [0.0, 0.3])
def test_the_slopes_are_those_of_the_function(smoothing):
    def plain(x):
        return x + (x * x - 1) - np.sqrt(x * x + (x * x - 1) ** 2 + smoothing**2)

    at = np.array([-0.7, 0.0, 0.4, 1.0, 3.0])
    x = Dual.seed(at)
    found = fischer_burmeister(x, x * x - 1, np.ones(5, bool), smoothing)
    assert_allclose(found.value, plain(at), atol=1e-14)
    assert_allclose(found.jacobian.diagonal(), plain(at + 1e-30j).imag * 1e30, atol=1e-14)
