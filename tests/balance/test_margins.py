import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from samkit import SAM
from samkit.balance import ConflictError, gras, ras, sut_ras
from samkit.errors import InputError, UsageError

ONES = np.ones((2, 2))
# Scaling a matrix of ones gives the outer product of the totals over their sum.
ROWS, COLUMNS, SCALED = [4, 6], [2, 8], [[0.8, 3.2], [1.2, 4.8]]


def random_problem(n, *, blocks=1, negative=0.0, density=0.2):
    rng = np.random.default_rng(n)
    block = np.arange(n) * blocks // n
    prior = ((rng.random((n, n)) < density) | np.eye(n, dtype=bool)) * 10 ** rng.uniform(
        0, 8, (n, n)
    )
    prior *= np.where(block == block[:, None], 1, 1e-4)
    prior *= np.where(rng.random((n, n)) < negative, -1, 1)
    factors = np.outer(*rng.lognormal(0, 0.5, (2, n)))
    return prior, prior * factors ** np.sign(prior)


@pytest.mark.parametrize(
    ("make", "dense"),
    [
        (np.array, np.asarray),
        (pd.DataFrame, pd.DataFrame.to_numpy),
        (pl.DataFrame, pl.DataFrame.to_numpy),
        (sparse.csr_array, sparse.csr_array.toarray),
        (sparse.coo_matrix, sparse.coo_matrix.toarray),
        (lambda matrix: SAM("ab", matrix), lambda sam: sam.to_pandas()),
    ],
)
def test_the_result_has_the_type_given_and_the_input_is_untouched(make, dense):
    given = make(ONES)
    result = gras(given, ROWS, COLUMNS)
    assert type(result.matrix) is type(given)
    assert_allclose(dense(result.matrix), SCALED)
    assert_array_equal(dense(given), ONES)


def test_totals_are_matched_by_label():
    frame = pd.DataFrame(ONES, ["a", "b"], ["x", "y"])
    result = ras(frame, pd.Series({"b": 6, "a": 4}), {"y": 8, "x": 2})
    assert_allclose(result.matrix, SCALED)
    assert result.largest_changes(1) == [("b", "y", 1, pytest.approx(4.8))]
    assert list(result.residuals) == ["row a", "row b", "column x", "column y"]
    with pytest.raises(InputError, match="row totals lack b and have the unknown c"):
        ras(frame, {"a": 4, "c": 6}, COLUMNS)


@pytest.mark.parametrize("make", [np.array, sparse.csr_array])
@pytest.mark.parametrize(
    "shape",
    [
        {"n": 40},
        {"n": 40, "blocks": 5, "negative": 0.2},
        {"n": 300, "blocks": 5},
        {"n": 300, "blocks": 5, "negative": 0.2},
        {"n": 300, "density": 0.01},
    ],
)
def test_a_known_scaling_is_recovered_in_few_steps(shape, make):
    prior, answer = random_problem(**shape)
    result = gras(make(prior), answer.sum(1), answer.sum(0), tolerance=1e-12)
    found = sparse.csr_array(result.matrix).toarray()
    assert_allclose(found, answer, rtol=1e-4)
    assert result.residual <= 1e-12
    assert result.iterations < 30


def test_a_matrix_that_fits_is_returned_unchanged():
    prior, _ = random_problem(20, negative=0.2)
    result = gras(prior, prior.sum(1) * (1 + 1e-12), prior.sum(0))
    assert_array_equal(result.matrix, prior)
    assert (result.iterations, result.largest_changes()) == (0, [])


def test_unequal_sums_are_refused_unless_rescaling_is_asked_for():
    with pytest.raises(ConflictError, match=r"add up to 100, but the column totals to 101"):
        gras(ONES, [40, 60], [50.5, 50.5])
    assert_allclose(gras(ONES, [40, 60], [50.5, 50.5], rescale=True).matrix, [[20, 20], [30, 30]])


def test_an_empty_row_can_only_have_a_total_of_zero():
    with pytest.raises(ConflictError, match=r"row 0 \(2\) cannot be met as all its cells are zero"):
        ras([[0, 0], [3, 4]], [2, 5], [3, 4])
    assert_allclose(ras([[0, 0], [3, 4]], [0, 5], [1, 4]).matrix, [[0, 0], [1, 4]])


def test_a_total_of_zero_empties_its_row():
    assert_allclose(ras([[1, 2], [1, 1]], [0, 4], [1, 3]).matrix, [[0, 0], [1, 3]])


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_a_row_too_large_for_its_columns_is_named_with_them(unit):
    with pytest.raises(ConflictError) as refusal:
        ras([[1, 0], [1, 1]], np.array([5, 1]) * unit, np.array([2, 4]) * unit)
    assert refusal.value.constraints == ("row 0", "column 0")
    assert refusal.value.gap == pytest.approx(3 * unit, abs=0, rel=1e-6)


def test_a_miss_that_makes_steps_tiny_is_not_taken_for_convergence():
    with pytest.raises(ConflictError, match="the gap is 1e-06"):
        ras([[1, 0], [1, 1]], [2 + 1e-6, 4], [2, 4 + 1e-6])


def test_a_small_conflict_is_found_in_a_large_matrix():
    prior, _ = random_problem(150)
    prior[[7, 9]] = 0
    prior[np.ix_([7, 9], [3, 5])] = 1
    prior[:, [3, 5]] = prior[:, [3, 5]] > 0
    rows, columns = prior.sum(1), prior.sum(0)
    extra = columns[[3, 5]].sum() - 4 + 0.5
    rows[[7, 9]] += extra / 2
    columns[0] += extra
    with pytest.raises(ConflictError) as refusal:
        ras(prior, rows, columns)
    assert refusal.value.constraints == ("row 7", "row 9", "column 3", "column 5")
    assert refusal.value.gap == pytest.approx(0.5)


def test_a_conflict_has_no_spare_member():
    # Either of the first two rows is too large for the first column by itself.
    with pytest.raises(ConflictError) as refusal:
        ras([[1, 0, 0, 0], [1, 0, 0, 0], [1, 1, 1, 1], [1, 1, 1, 1]], [9, 9, 2, 2], [1, 7, 7, 7])
    assert (refusal.value.constraints, refusal.value.gap) == (("row 0", "column 0"), 8)


def test_ras_refuses_negative_cells_and_points_to_gras():
    with pytest.raises(InputError, match=r"1 <- 0.*use GRAS"):
        ras([[1, 1], [-1, 3]], [2, 2], [0, 4])


def test_a_row_with_no_positive_cell_keeps_its_sign():
    assert_allclose(gras([[-1, 0], [1, 1]], [-3, 9], [2, 4]).matrix, [[-3, 0], [5, 4]])
    with pytest.raises(ConflictError, match=r"row 0 \(3\) cannot be met while zeros and signs"):
        gras([[-1, 0], [1, 1]], [3, 3], [2, 4])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, np.nan], [1, 1]], ROWS, COLUMNS), "not finite numbers: 0 <- 1"),
        (([[1, "n/a"], [1, 1]], ROWS, COLUMNS), "numbers only"),
        (([1, 2], ROWS, COLUMNS), "needs rows and columns"),
        ((ONES, [1, 2, 7], COLUMNS), "3 totals for 2 rows"),
        ((ONES, ROWS, [np.inf, 1]), "column totals are not finite"),
        ((pd.DataFrame(ONES, ["a", "a"]), ROWS, COLUMNS), "more than once: a"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        gras(*arguments)


def test_a_tolerance_must_be_positive():
    with pytest.raises(UsageError, match="tolerance"):
        gras(ONES, ROWS, COLUMNS, tolerance=0)


def test_sut_ras_matches_products_by_label_and_balances_each():
    supply = pd.DataFrame([[0, 9, 1], [8, 1, 2]], ["cloth", "corn"], ["farms", "mills", "imports"])
    use = pd.DataFrame([[1, 4, 6], [2, 1, 7]], ["corn", "cloth"], ["farms", "mills", "homes"])
    made, used = sut_ras(supply, use, [9, 12, 4], [4, 6, 15]).matrix
    assert list(made.index) == ["cloth", "corn"]
    assert_allclose(made.sum(axis=1) - used.sum(axis=1), 0, atol=1e-7)
    assert_allclose([made.sum(), used.sum()], [[9, 12, 4], [4, 6, 15]])
    with pytest.raises(ConflictError, match="supply totals add up to 25, but the use totals to 26"):
        sut_ras(supply, use, [9, 12, 4], [4, 6, 16])


@pytest.mark.parametrize("make", [np.array, sparse.csr_array])
@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize(
    ("prior", "rows", "columns", "named"),
    [
        ([[1, 2], [3, 4]], [4, 6], [-1, 11], ("column 0", "row 0")),
        ([[0, 0], [3, 4]], [1e-12, 7], [2, 5], ("row 0", "column 0")),
        ([[-1, -1], [3, 4]], [1e-12, 7], [2, 5], ("row 0", "column 0")),
    ],
)
def test_a_total_that_its_cells_signs_rule_out_is_refused(
    prior, rows, columns, named, transposed, make
):
    problem = (np.transpose(prior), columns, rows) if transposed else (prior, rows, columns)
    with pytest.raises(ConflictError) as refusal:
        gras(make(problem[0]), *problem[1:])
    assert refusal.value.constraints == (named[transposed],)


def test_a_total_of_zero_empties_a_small_row_of_negative_cells():
    result = gras([[-1e-12, -1e-12], [3, 4]], [0, 7], [2, 5])
    assert_allclose(result.matrix, [[0, 0], [2, 5]])


def test_totals_in_a_frame_of_one_column_or_row_are_matched_by_label():
    frame = pd.DataFrame(ONES, ["a", "b"], ["x", "y"])
    rows, columns = pd.DataFrame({"total": {"b": 6, "a": 4}}), pd.DataFrame([{"y": 8, "x": 2}])
    assert_allclose(gras(frame, rows, columns).matrix, SCALED)


def test_a_missing_value_of_pandas_is_named_as_a_nan_is():
    frame = pd.DataFrame({"x": [1, None], "y": [2, 3]}, ["a", "b"], dtype="Int64")
    with pytest.raises(InputError, match="not finite numbers: b <- x"):
        gras(frame, ROWS, COLUMNS)
