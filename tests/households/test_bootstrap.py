import numpy as np
import pytest

from samkit.households.groups import Grouping
from samkit.households.summary import measures
from samkit.households.table import tabulate
from tests.households.made_up import survey_of

SPENDING = np.random.default_rng(3).uniform(10, 20, 1000)


def error_of_the_mean(survey):
    return tabulate(survey, Grouping(count=1), replicates=500).groups["spending_error"].item()


def test_the_error_of_a_mean_is_the_textbook_one():
    expected = SPENDING.std() / 1000**0.5
    assert error_of_the_mean(survey_of(SPENDING)) == pytest.approx(expected, rel=0.1)


def test_copies_within_a_cluster_add_no_precision():
    survey = survey_of(np.repeat(SPENDING, 4), cluster=np.repeat(range(1000), 4))
    assert error_of_the_mean(survey) == pytest.approx(SPENDING.std() / 1000**0.5, rel=0.1)


def test_group_errors_count_the_moving_boundary():
    # The lower half's mean, of a uniform of width 10, has variance 100 × 5/48 / n. With the
    # boundary held at the median it would be 100 × 2/48 / n.
    groups = tabulate(survey_of(SPENDING), Grouping(count=2), replicates=500).groups
    assert groups["spending_error"][0] == pytest.approx((100 * 5 / 48 / 1000) ** 0.5, rel=0.15)


def test_the_error_of_a_poverty_rate_is_binomial():
    found = measures(survey_of(SPENDING), Grouping(), poverty_line=13, replicates=500)
    rate = found.filter(measure="poverty_rate").row(0, named=True)
    share = np.mean(SPENDING < 13)
    assert rate["value"] == pytest.approx(share)
    assert rate["standard_error"] == pytest.approx((share * (1 - share) / 1000) ** 0.5, rel=0.1)


def test_logarithmic_measures_say_whom_they_leave_out():
    found = measures(survey_of([0, 1, 2, 3]), Grouping())
    samples = dict(found.select("measure", "sample").rows())
    assert (samples["gini"], samples["theil"], samples["atkinson_2"]) == (4, 3, 3)
