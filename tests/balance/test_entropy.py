import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, sparse

from samkit import SAM
from samkit.balance import ConflictError, Control, cross_entropy
from samkit.errors import InfeasibleError, InputError

PAIR = SAM("ab", [[0, 4], [9, 0]])
AB, BA = ("a", "b"), ("b", "a")
PRIOR = np.array([[0, 50, 8, 12], [40, 0, 15, -3], [9, 20, 0, 6], [14, 2, 11, 0.0]])


def circuits(n, rng, orders=5):
    """A SAM that balances, as a sum of circular payments."""
    matrix = np.zeros((n, n))
    for length in [n, *rng.integers(2, 6, 3 * n)]:
        accounts = rng.permutation(n)[:length]
        matrix[accounts, np.roll(accounts, 1)] += 10 ** rng.uniform(9 - orders, 9)
    return matrix


def largest_gap(matrix):
    return (abs(matrix.sum(0) - matrix.sum(1)) / abs(matrix).sum(0)).max()


def test_two_cells_meet_at_their_weighted_geometric_mean():
    assert cross_entropy(PAIR).matrix[AB] == pytest.approx(6)
    # The weights are a / σ²: 4 and 1.
    weighted = cross_entropy(PAIR, errors={AB: 1, BA: 3})
    assert weighted.matrix[AB] == pytest.approx(4**0.8 * 9**0.2)


def test_every_kind_of_constraint_at_once_agrees_with_a_general_optimiser():
    filled = PRIOR != 0
    prior = PRIOR[filled]

    def unfold(z):
        matrix = np.zeros((4, 4))
        matrix[filled] = prior * z
        return matrix

    def cost(z):
        x = unfold(z)
        ratio, total = x[0, 2] / (x[1, 2] + x[3, 2]), x[3, 0] + x[3, 1]
        soft = ((ratio - 0.6) / 0.03) ** 2 + ((total - 20) / 2) ** 2
        return (z * np.log(z) - z + 1).sum() / 0.2**2 + soft / 2

    def equal(z):
        x = unfold(z)
        return [*(x.sum(0) - x.sum(1))[1:], x[0].sum() - 75, x[2, 3] - 0.5 * x[2, 0]]

    def at_least(z):
        x = unfold(z)
        return [x[2, 1] - 0.5 * x[0, 1], x[1, 3] + 2.5]

    conditions = [{"type": "eq", "fun": equal}, {"type": "ineq", "fun": at_least}]
    expected = optimize.minimize(
        cost, np.ones(12), bounds=[(0.01, 9)] * 12, constraints=conditions, tol=1e-13
    )
    controls = [
        Control("soft ratio", {(0, 2): 1}, 0.6, per={(1, 2): 1, (3, 2): 1}, error=0.03),
        Control("soft sum", {(3, 0): 1, (3, 1): 1}, 20, error=2),
        Control("exact ratio", {(2, 3): 1}, 0.5, per={(2, 0): 1}),
        Control("floor", {(2, 1): 1}, per={(0, 1): 1}, at_least=0.5),
        Control("idle", {(2, 1): 1}, at_most=1000),
    ]
    result = cross_entropy(
        PRIOR, relative_error=0.2, controls=controls, totals={0: 75}, bounds={(1, 3): (-2.5, None)}
    )
    assert_allclose(result.matrix, unfold(expected.x), rtol=1e-5)
    assert result.controls[3].value == pytest.approx(0.5)
    assert result.controls[4].moved == 0
    sums = Counter()
    for receiver, payer, _, value in result.parts():
        sums[receiver, payer] += value
    assert_allclose([sums[cell] for cell in np.ndindex(4, 4)], (result.matrix - PRIOR).ravel())


def test_conflicting_soft_controls_give_way_by_their_variances():
    controls = [Control("sure", {AB: 1}, 10, error=1e-3), Control("less", {BA: 1}, 15, error=2e-3)]
    sure, less = cross_entropy(PAIR, controls=controls).controls
    assert (sure.prior, sure.value) == (4, pytest.approx(11))
    assert (sure.pull, less.pull) == pytest.approx((1000, -2000), rel=1e-5)


def test_a_change_is_owed_to_the_control_that_the_prior_missed():
    prior = SAM("abc", [[0, 4, 3], [4, 0, 0], [3, 0, 0]])
    controls = [Control("missed", {AB: 1}, 6), Control("met", {("a", "c"): 1}, 3)]
    result = cross_entropy(prior, controls=controls)
    large = [part for part in result.parts() if abs(part.value) > 1e-6]
    assert large == [(*cell, "missed", pytest.approx(2)) for cell in (AB, BA)]
    assert [control.moved for control in result.controls] == pytest.approx([4, 0], abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_rounded_totals_that_repeat_the_balances_are_met_to_their_rounding(seed):
    rng = np.random.default_rng(seed)
    truth = circuits(24, rng)
    prior = 3 * truth * rng.lognormal(0, 1, truth.shape)
    cells = list(zip(*truth.nonzero(), strict=True))
    errors = {cell: prior[cell] * 10 ** rng.uniform(-3, 1) for cell in cells}
    blocks = {str(b): [c for c in cells if (c[0] % 4, c[1] % 4) == b] for b in np.ndindex(4, 4)}
    controls = [
        Control(name, dict.fromkeys(block, 1), round(sum(truth[c] for c in block)), rounding=0.5)
        for name, block in blocks.items()
    ]
    result = cross_entropy(prior, errors=errors, controls=controls)
    assert largest_gap(result.matrix) < 1e-12
    assert max(abs(control.value - control.target) for control in result.controls) < 0.501


def test_rounding_is_used_only_as_far_as_needed_and_no_further_than_allowed():
    def rounded(second):
        controls = [
            Control("x", {AB: 1}, 10, rounding=1),
            Control("y", {BA: 1}, second, rounding=1),
        ]
        return cross_entropy(PAIR, controls=controls).matrix[AB]

    assert (rounded(10), rounded(11)) == pytest.approx((10, 10.5))
    with pytest.raises(ConflictError, match=r"control 'x', control 'y'.*the gap is 1$"):
        rounded(13)


def test_rounding_also_gives_way_to_a_bound():
    control = Control("x", {AB: 1}, 10, rounding=1)
    assert cross_entropy(PAIR, controls=[control], bounds={BA: (0, 9.5)}).matrix[AB] <= 9.5


def test_rounded_shares_need_not_add_up_to_one():
    row = {(0, payer): 1 for payer in (1, 2, 3)}
    shares = [Control(str(cell), {cell: 1}, 0.333, per=row, rounding=5e-4) for cell in row]
    found = cross_entropy(PRIOR, controls=shares).matrix[0, 1:]
    assert abs(found / found.sum() - 0.333).max() <= 5e-4 + 1e-12


def test_a_control_of_zero_removes_its_cells_and_those_that_lived_on_them():
    prior = SAM(["a", "b", "tax"], [[0, 4, 2], [9, 0, 0], [0, 1, 0]])
    result = cross_entropy(prior, controls=[Control("no tax", {("tax", "b"): 1}, 0)])
    assert list(result.matrix.cells()) == [(*AB, pytest.approx(6)), (*BA, pytest.approx(6))]


def test_fixed_cells_stay_exactly_as_they_are():
    rng = np.random.default_rng(1)
    truth = circuits(30, rng)
    free = rng.random(truth.shape) < 0.15
    prior = np.where(free, truth * rng.lognormal(0, 1, truth.shape), truth)
    found = cross_entropy(prior, errors=dict.fromkeys(zip(*(~free).nonzero(), strict=True), 0))
    assert_array_equal(found.matrix[~free], truth[~free])
    assert largest_gap(found.matrix) < 1e-12


def test_one_small_error_in_a_large_sam_is_balanced_in_a_few_steps():
    truth = circuits(238, np.random.default_rng(2))
    truth *= 40e6 / truth.sum()
    assert_array_equal(cross_entropy(truth).matrix, truth)
    truth[np.unravel_index(truth.argmax(), truth.shape)] += 50
    result = cross_entropy(truth)
    assert result.iterations <= 4
    assert largest_gap(result.matrix) < 1e-12


def test_a_sam_too_large_for_a_dense_factor_stays_sparse():
    rng = np.random.default_rng(3)
    n = 4200
    receivers = np.concatenate([np.roll(np.arange(n), 1), rng.integers(0, n, 9 * n)])
    cells = 10 ** rng.uniform(0, 3, 10 * n), (receivers, np.tile(np.arange(n), 10))
    found = cross_entropy(sparse.csc_array(cells)).matrix
    assert isinstance(found, sparse.csc_array)
    assert largest_gap(found) < 1e-12


def test_a_result_can_be_sent_to_another_process():
    result = cross_entropy(PAIR, controls=[Control("x", {AB: 1}, 10, error=1)])
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.controls, list(copy.parts())) == (result.controls, list(result.parts()))
    assert copy.largest_changes() == result.largest_changes()


def test_totals_that_clash_within_the_tolerance_are_accepted():
    prior = SAM("abcd", [[0, 4, 0, 0], [9, 0, 0, 0], [0, 0, 0, 1e9], [0, 0, 2e9, 0]])
    result = cross_entropy(prior, totals={"a": 5, "b": 5 + 1e-9, "c": 1e9, "d": 1e9 + 0.3})
    assert result.matrix.receipts == pytest.approx([5, 5, 1e9, 1e9], rel=1e-9)


def test_columns_are_matched_to_rows_by_label():
    frame = pd.DataFrame(PRIOR, list("abcd"), list("abcd"))
    shuffled = cross_entropy(frame[list("cabd")]).matrix
    pd.testing.assert_frame_equal(shuffled, cross_entropy(frame).matrix[list("cabd")])


def test_only_the_controls_in_conflict_are_named():
    controls = [
        Control("whole", {(0, 1): 1, (0, 2): 1, (0, 3): 1}, 70),
        Control("innocent", {(2, 1): 1}, 22),
        Control("soft", {(0, 2): 1}, 500, error=1),
        Control("part", {(0, 1): 1}, at_least=75),
    ]
    with pytest.raises(ConflictError) as refusal:
        cross_entropy(PRIOR, controls=controls)
    assert refusal.value.constraints == ("whole", "part")
    assert refusal.value.gap == pytest.approx(5)


def test_an_account_that_only_receives_is_refused_rather_than_emptied():
    prior = SAM(["a", "b", "sink"], [[0, 4, 0], [9, 0, 0], [2, 0, 0]])
    with pytest.raises(ConflictError, match=r"sink cannot balance.* 2 comes in \(sink <- a\)"):
        cross_entropy(prior)
    emptied = cross_entropy(prior, totals={"sink": 0})
    assert emptied.matrix["sink", "a"] == 0


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"relative_error": 0}, ConflictError, "fixed cells and signs are kept; the gap is 5"),
        ({"bounds": {AB: (0, 5), BA: (7, None)}}, ConflictError, "bounds.*the gap is 2"),
        ({"totals": {"a": 5, "b": 6}}, ConflictError, r"total of a \(5\), total of b \(6\)"),
        ({"bounds": {AB: (None, -1)}}, InfeasibleError, "change the sign of a <- b"),
        ({"bounds": {AB: (5, 6)}, "errors": {AB: 0}}, InfeasibleError, "outside their bounds"),
        ({"bounds": {("a", "a"): (1, 2)}}, InfeasibleError, "a <- a is zero"),
        ({"bounds": {AB: (2, 1)}}, InputError, "cross"),
        ({"errors": {AB: -1}}, InputError, "negative: a <- b"),
        ({"errors": {AB: np.nan}}, InputError, "not finite numbers: a <- b"),
        ({"totals": {"z": 1}}, InputError, "unknown account 'z'"),
        ({"controls": [Control("x", {("a", "z"): 1}, 1)]}, InputError, "'x': unknown account"),
        ({"controls": [Control("x", {AB: 1}, 1)] * 2}, InputError, "share a name: x"),
        ({"controls": [Control("x", {AB: 1}, 1, per={})]}, InputError, "denominator is zero"),
        ({"controls": [Control("x", {("a", "a"): 1}, 1)]}, ConflictError, "its cells are zero"),
    ],
)
def test_what_cannot_be_used_is_refused(options, error, message):
    with pytest.raises(error, match=message):
        cross_entropy(PAIR, **options)


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"value": np.nan},
        {"value": 1, "error": -1},
        {"at_least": 1, "error": 1},
        {"at_least": 2, "at_most": 1},
    ],
)
def test_a_control_that_makes_no_sense_is_refused(fields):
    with pytest.raises(InputError, match="control 'x'"):
        Control("x", {AB: 1}, **fields)
