import numpy as np
import pytest
from scipy import sparse

from samkit.solve import Dual, concatenate, exp, expm1, group_sum, log, log1p, total

X = np.array([0.7, 1.3, 2.1, 0.4])
MATRIX = np.array([[1.0, 0, -2, 0], [0, 0, 0, 0], [3, 4, 0, 5]])

FUNCTIONS = {
    "arithmetic": lambda x: (2 - x) * x / (x + X) - 3 / x + (-x) / 2,
    "arrays on the left": lambda x: X * x + (X - x) + X / x + X**x,
    "powers": lambda x: x**2.5 + x ** np.array([0, 1, -1, 2]) + x ** x[::-1],
    "functions": lambda x: log(x) * exp(x) + log1p(x) / expm1(x),
    "repeated and masked elements": lambda x: x[[0, 0, 3]] * x[X > 0.5],
    "a scalar broadcasts": lambda x: x[:1] * X + x / total(x * x) - x[1:2],
    "dense product": lambda x: MATRIX @ (x * x[::-1]),
    "sparse product": lambda x: sparse.csr_array(MATRIX) @ log(x),
    "inner product": lambda x: (X @ x**2) * x,
    "groups, one empty": lambda x: group_sum(x**3, np.array([2, 0, 2, 0]), 4) * x,
    "concatenation": lambda x: concatenate([x[2:] ** 2, X, x[:0], total(x)]) ** 2,
}


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_derivatives_equal_the_complex_step(function):
    expected = np.column_stack([function(X + 1e-30j * unit).imag / 1e-30 for unit in np.eye(4)])
    result = function(Dual.seed(X))
    np.testing.assert_allclose(result.value, function(X), rtol=1e-14)
    np.testing.assert_allclose(result.jacobian.toarray(), expected, rtol=1e-12, atol=1e-14)


def test_an_integer_index_gives_a_vector_of_one():
    assert Dual.seed(X)[2].jacobian.toarray().tolist() == [[0, 0, 1, 0]]


def test_a_long_chain_stays_sparse():
    x = y = Dual.seed(np.ones(50_000))
    for _ in range(60):
        y = (y * y) ** 0.5 + 0 * x
    assert y.jacobian.nnz == 50_000
    np.testing.assert_allclose(y.jacobian.diagonal(), 1)
