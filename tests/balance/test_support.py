import numpy as np
import pytest
from numpy.testing import assert_allclose

from samkit.balance import ConflictError, Control, support_entropy

PRIOR = np.array([[0, 50, 8, 12], [45, 0, 15, -3], [9, 16, 0, 6], [14, 2, 6, 0.0]])


@pytest.mark.parametrize("columns", [[], [0, 1]])
def test_constraints_are_met_and_the_parts_add_up(columns):
    result = support_entropy(
        PRIOR,
        errors={(3, 0): 0},
        coefficient_columns=columns,
        controls=[Control("ratio", {(2, 0): 1}, 0.25, per={(1, 0): 1})],
        totals={0: 72},
        bounds={(2, 1): (17, None)},
    )
    found = result.matrix
    assert_allclose(found.sum(0), found.sum(1), rtol=1e-12)
    assert_allclose([found[0].sum(), found[2, 0] / found[1, 0], found[3, 0]], [72, 0.25, 14])
    assert found[2, 1] >= 17 - 1e-9
    for receiver, payer, _, value in result.parts():
        found[receiver, payer] -= value
    assert_allclose(found, PRIOR)


def test_an_error_cannot_leave_its_support():
    # Each cell may move by 3 × 5%, so 11.5 and 17 are as near as they come.
    with pytest.raises(ConflictError, match="within 3 standard errors") as refusal:
        support_entropy([[0, 10], [20, 0]], relative_error=0.05, total_error=1)
    assert refusal.value.gap == pytest.approx(5.5)


def test_a_wide_error_does_not_change_a_sign():
    errors = {(0, 1): 100, (1, 0): 100, (0, 0): 2}
    found = support_entropy([[10, 1], [1, 0]], errors=errors, totals={0: 6}, total_error=9).matrix
    assert found[0, 1] > 0
    assert found[0].sum() == pytest.approx(6)
