from functools import partial

import numpy as np
import pytest
from scipy import stats

from samkit.errors import InputError
from samkit.households import inequality as measure

SIGMA = 0.7
LOGNORMAL = stats.lognorm(SIGMA).ppf((np.arange(200_000) + 0.5) / 200_000)


def lognormal_lorenz(share):
    return stats.norm.cdf(stats.norm.ppf(share) - SIGMA)


@pytest.mark.parametrize(
    ("function", "closed_form"),
    [
        (measure.gini, 2 * stats.norm.cdf(SIGMA / 2**0.5) - 1),
        (measure.theil, SIGMA**2 / 2),
        (partial(measure.atkinson, aversion=0.5), 1 - np.exp(-(SIGMA**2) / 4)),
        (measure.atkinson, 1 - np.exp(-(SIGMA**2) / 2)),
        (partial(measure.atkinson, aversion=2), 1 - np.exp(-(SIGMA**2))),
        (measure.palma, (1 - lognormal_lorenz(0.9)) / lognormal_lorenz(0.4)),
        (measure.quantile_shares, np.diff(lognormal_lorenz(np.linspace(0, 1, 11)))),
    ],
)
def test_the_lognormal_has_its_closed_forms(function, closed_form):
    assert function(LOGNORMAL) == pytest.approx(closed_form, rel=2e-4)


def test_gini_is_half_the_relative_mean_difference():
    random = np.random.default_rng(1)
    y, w = random.normal(5, 4, 60), random.uniform(0, 3, 60)
    difference = np.average(np.abs(y[:, None] - y), weights=np.outer(w, w))
    assert measure.gini(y, w) == pytest.approx(difference / 2 / np.average(y, weights=w))


def test_the_grouped_gini_ignores_inequality_within_deciles():
    top_twentieth_has_all = [0] * 19 + [1]
    assert measure.gini(top_twentieth_has_all) == pytest.approx(0.95)
    assert measure.grouped_gini(top_twentieth_has_all) == pytest.approx(0.9)


@pytest.mark.parametrize(
    "function",
    [
        measure.gini,
        measure.grouped_gini,
        measure.theil,
        measure.atkinson,
        measure.palma,
        partial(measure.poverty, line=4, power=2),
    ],
)
def test_a_weight_is_a_repeated_record(function):
    y, w = [7, 1, 3, 20], [2, 5, 1, 3]
    assert function(y, w) == pytest.approx(function(np.repeat(y, w), None))


def test_theil_parts_follow_the_textbook_formula():
    y, w, group = np.array([1, 2, 4, 8, 9]), np.array([1, 2, 1, 3, 1]), np.array(list("aabbb"))
    within = sum(
        (y * w)[group == g].sum() / (y * w).sum() * measure.theil(y[group == g], w[group == g])
        for g in "ab"
    )
    parts = measure.theil_parts(y, w, group)
    assert parts.within == pytest.approx(within)
    assert sum(parts) == pytest.approx(measure.theil(y, w))


def test_poverty_by_hand():
    # Two of four are below the line of 125, by 20% and 12%. One is on it, and so is not poor.
    found = [measure.poverty([100, 110, 125, 160], None, 125, power) for power in range(3)]
    assert found == pytest.approx([0.5, 0.08, 0.0136])


@pytest.mark.parametrize(
    ("function", "values", "weights", "problem"),
    [
        (measure.gini, [1, np.nan], None, "finite"),
        (measure.gini, [1, 2], [1], "one weight a value"),
        (measure.gini, [1, 2], [1, -1], "negative"),
        (measure.gini, [], None, "at least one"),
        (measure.gini, [0, 0], None, "mean is positive"),
        (measure.theil, [0, 2], None, "1 are not"),
        (measure.atkinson, [-1, 2], None, "1 are not"),
        (measure.palma, [0, 2], None, "poorest four tenths"),
    ],
)
def test_what_has_no_measure_is_refused(function, values, weights, problem):
    with pytest.raises(InputError, match=problem):
        function(values, weights)
