import numpy as np
import pytest
from scipy import sparse

from samkit.households.engel import engel_curves, expenditure_elasticities, frisch


def test_summed_item_curves_are_the_regression_of_the_sum():
    random = np.random.default_rng(2)
    spending = random.lognormal(size=(300, 5)) * random.integers(0, 2, (300, 5))
    persons, weights = random.integers(1, 7, 300), random.uniform(1, 9, 300)
    concordance = np.array([1, 0.3, 0, 0.5, 0])
    shares, slopes = engel_curves(sparse.csr_array(spending), persons, weights)

    spends = spending.any(axis=1)
    assert not spends.all()
    total, w = spending[spends].sum(axis=1), weights[spends]
    share = spending[spends] @ concordance / total
    slope, _ = np.polyfit(np.log(total / persons[spends]), share, 1, w=np.sqrt(w))
    assert slopes @ concordance == pytest.approx(slope, rel=1e-10)
    assert shares @ concordance == pytest.approx(np.average(share, weights=w), rel=1e-10)


def test_one_group_gives_flat_curves():
    shares, slopes = engel_curves(sparse.csr_array([[1.0, 3]]), np.ones(1), np.ones(1))
    assert (shares.tolist(), slopes.tolist()) == ([0.25, 0.75], [0, 0])


def test_elasticities_meet_engel_aggregation():
    # A necessity, a luxury, an inferior good and one that the survey lacks.
    shares, slopes = np.array([0.5, 0.4, 0.1, 0]), np.array([-0.1, 0.3, -0.2, 0])
    budget = np.array([40.0, 20, 20, 20])
    found = expenditure_elasticities(shares, slopes, budget, least=0.1)
    assert found == pytest.approx(np.array([0.8, 1.75, 0.1, 1]) / 0.89)
    assert found @ budget == pytest.approx(100)


def test_frisch_nears_zero_as_income_rises():
    assert [frisch(100), frisch(1000)] == pytest.approx([-6.860, -2.994], abs=1e-3)
