import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from samkit.errors import InputError
from samkit.households.groups import Grouping, Ranking, assign_groups, welfare
from tests.households.made_up import survey_of


def codes(survey, **grouping):
    members = assign_groups(survey, Grouping(**grouping))
    return [members.groups[position].code for position in members.position]


def test_there_is_never_an_eleventh_decile():
    weights = np.array([0.1] * 30 + [1e-30])
    assert np.cumsum(weights)[-1] / 3 > 1
    assert Ranking(np.arange(31.0)).cut(weights, 10).tolist() == [*np.repeat(range(10), 3), 9]


def test_a_tie_goes_whole_to_the_group_of_its_midpoint():
    assert Ranking(np.array([1.0, 2, 2, 2, 3, 4])).cut(np.ones(6), 2).tolist() == [0, 0, 0, 0, 1, 1]


def test_sums_taken_in_another_order_tie():
    assert Ranking(np.array([0.1 + 0.2 + 0.3, 0.3 + 0.2 + 0.1])).cut(np.ones(2), 2).tolist() == [
        1,
        1,
    ]


@given(st.lists(st.tuples(st.integers(-2, 6), st.floats(0.01, 9)), min_size=1), st.randoms())
def test_row_order_changes_no_group(records, random):
    values, weights = np.array(records).T
    order = random.sample(range(len(records)), len(records))
    groups = Ranking(values).cut(weights, 10)
    assert (Ranking(values[order]).cut(weights[order], 10) == groups[order]).all()
    assert (np.diff(groups[np.argsort(values)]) >= 0).all()


@pytest.mark.parametrize(
    ("scale", "size"), [("none", 1), ("per_person", 4), ("square_root", 2), ("oecd", 2.1)]
)
def test_scales_for_two_adults_and_two_children(scale, size):
    survey = survey_of([84], persons=[4], children=[2])
    assert welfare(survey, Grouping(scale=scale)) == pytest.approx([84 / size])


def test_groups_hold_equally_many_households_or_persons():
    survey = survey_of([1, 2, 3, 4], persons=[3, 1, 1, 1])
    assert codes(survey, count=2) == ["all_01", "all_01", "all_02", "all_02"]
    assert codes(survey, count=2, equal="persons") == ["all_01", "all_02", "all_02", "all_02"]


def test_groups_are_within_areas_or_national():
    survey = survey_of([1, 2, 3, 4], area=["rural", "rural", "urban", "urban"])
    assert codes(survey, count=2) == ["rural_01", "rural_02", "urban_01", "urban_02"]
    assert codes(survey, count=2, within_area=False) == ["all_01", "all_01", "all_02", "all_02"]


def test_any_column_can_be_the_groups():
    survey = survey_of([1, 2, 3], area=["urban", "rural", "urban"], zone=["Far North", "B", "B"])
    assert codes(survey, by="zone") == ["urban_zone_far_north", "rural_zone_b", "urban_zone_b"]
    assert codes(survey, by="zone", within_area=False) == ["zone_far_north", "zone_b", "zone_b"]


@pytest.mark.parametrize(
    ("grouping", "problem"),
    [
        ({"count": 5}, "no household falls in all_02, all_04"),
        ({"rank_by": "incme"}, "did you mean 'income'"),
        ({"rank_by": "income"}, "3 households have no income: h00000"),
        ({"rank_by": "zone"}, "does not hold numbers"),
        ({"by": "zone"}, "would share an account: zone_a_b"),
    ],
)
def test_impossible_groups_are_refused(grouping, problem):
    with pytest.raises(InputError, match=problem):
        codes(survey_of([1, 2, 3], zone=["a b", "A-B", "c"]), **grouping)
