import numpy as np
import pytest
from numpy.testing import assert_allclose

from samkit.balance import Control, least_squares
from samkit.errors import InputError

PRIOR = np.array([[0, 50, 8, 12], [40, 0, 15, -3], [np.nan, 20, 0, 6], [14, 2, 11, 0]])


def test_two_measures_of_one_flow_combine_by_their_precision():
    result = least_squares([[0, 10], [20, 0]], errors={(0, 1): 3, (1, 0): 4})
    assert_allclose(result.matrix, [[0, 13.6], [13.6, 0]])
    assert_allclose(result.standard_errors, [[0, 2.4], [2.4, 0]])


def test_an_unknown_cell_takes_the_value_and_error_of_its_counterpart():
    result = least_squares([[0, 10], [np.nan, 0]], errors={(0, 1): 3})
    assert_allclose(result.matrix, [[0, 10], [10, 0]])
    assert_allclose(result.standard_errors, [[0, 3], [3, 0]])


def test_standard_errors_are_the_inputs_errors_carried_through():
    cells = list(zip(*np.nonzero(np.nan_to_num(PRIOR)), strict=True))
    errors = {cell: 0.1 * abs(PRIOR[cell]) for cell in cells}

    def balanced(prior, target=70):
        control = Control("sum", {(0, 1): 1, (2, 0): 1}, target, error=2)
        return least_squares(prior, errors=errors, controls=[control], totals={3: 25})

    base = balanced(PRIOR)
    variance = (balanced(PRIOR, 72).matrix - base.matrix) ** 2
    for cell, error in errors.items():
        moved = PRIOR.copy()
        moved[cell] += error
        variance += (balanced(moved).matrix - base.matrix) ** 2
    assert_allclose(base.standard_errors, np.sqrt(variance), rtol=1e-6)


def test_a_sign_may_change_unless_a_bound_holds_it():
    options = {"errors": {(0, 1): 100, (0, 0): 1}, "totals": {0: 5}}
    assert least_squares([[10, 1], [1, 0]], **options).matrix[0, 1] < 0
    held = least_squares([[10, 1], [1, 0]], bounds={(0, 1): (0, None)}, **options)
    assert_allclose(held.matrix, [[5, 0], [0, 0]])
    assert held.standard_errors[0, 1] == 0


def test_unknown_cells_that_nothing_determines_are_named():
    with pytest.raises(InputError, match="unknown cells 0 <- 1, 1 <- 0;"):
        least_squares([[0, np.nan, 5], [np.nan, 0, 0], [np.nan, 0, 0]])
