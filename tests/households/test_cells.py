import numpy as np
import polars as pl
import pytest
from scipy import sparse, stats

from samkit.errors import InputError
from samkit.formats.survey.cell_table import read_cell_table, write_cell_table
from samkit.households import incidence
from samkit.households.cells import form_cells
from samkit.households.groups import Grouping
from samkit.households.survey import Items, Survey

HALVES = Grouping(count=2)
TABLE = """id,household,sample,weight,persons,welfare,welfare_sd,spending:0111,income:wages
a,all_01,30,100,4,50,5,200,
b,all_01,31,120,3,60,6,180,170
"""


def survey(count=400):
    """Every other household lives on wages, and the rest on a pension."""
    random = np.random.default_rng(0)
    spending, earns = random.lognormal(5, 0.2, (count, 2)), np.arange(count) % 2
    income = spending.sum(axis=1, keepdims=True) * np.column_stack([1 - earns, earns])
    households = pl.DataFrame(
        {"id": np.arange(count).astype(str), "area": "all", "weight": random.uniform(5, 9, count)}
    ).with_columns(persons=4.0)
    items = {
        "spending": Items(("0111", "0112"), sparse.csr_array(spending)),
        "income": Items(("pension", "wages"), sparse.csr_array(income)),
    }
    return Survey.of("made up", households, items)


def test_cells_are_large_enough_keep_the_totals_and_part_unlike_households():
    whole = survey()
    found = form_cells(whole, HALVES)
    assert 30 <= found.cells["sample"].min() <= found.cells["sample"].max() < 60
    for measure, items in found.items.items():
        expected = whole.numbers("weight") @ whole.items[measure].values
        assert found.cells["weight"].to_numpy() @ items.values == pytest.approx(expected)
    assert found.items["income"].values.nnz == found.cells.height


def test_a_group_too_small_to_publish_is_refused():
    with pytest.raises(InputError, match=r"needs 30 sampled households.*all_01, all_02"):
        form_cells(survey(50), HALVES)


def test_the_table_reads_back_to_three_digits(tmp_path):
    written = form_cells(survey(), HALVES)
    write_cell_table(written, tmp_path / "cells.csv")
    read = read_cell_table(tmp_path / "cells.csv")
    assert read.cells["id", "household"].equals(written.cells["id", "household"])
    assert read.items["spending"].names == ("0111", "0112")
    found, expected = (each.items["income"].values.toarray() for each in (read, written))
    np.testing.assert_allclose(found, expected, rtol=5e-3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("weight,persons", "persons,weight", "line 1.*must start with"),
        ("income:wages", "wages", "MEASURE:ITEM"),
        ("income:wages", "incom:wages", "did you mean 'income'"),
        ("income:wages", "spending:0111", "two columns are headed"),
        ("31,120", "31,0", "line 3.*'weight' must be a positive number"),
        ("60,6", ",6", "line 3.*'welfare' must be a number"),
        ("180", "n/a", "line 3.*n/a"),
        ("b,all", "a,all", "line 3.*an id of its own"),
        ("b,all_01", "b,", "line 3.*and a household"),
    ],
)
def test_a_faulty_table_is_refused_with_its_place(tmp_path, old, new, message):
    (tmp_path / "cells.csv").write_text(TABLE.replace(old, new))
    with pytest.raises(InputError, match=f"cells.csv.*{message}"):
        read_cell_table(tmp_path / "cells.csv")


def test_a_cell_unfolds_into_the_lognormal_of_its_mean_and_spread():
    people = incidence.unfold(np.array([100.0]), np.array([20.0]), np.array([8.0]))
    law = stats.lognorm(np.sqrt(np.log(1.04)), scale=100 / np.sqrt(1.04))
    assert people.welfare @ people.weights == pytest.approx(800)
    assert people.welfare == pytest.approx(law.ppf((np.arange(16) + 0.5) / 16), rel=2e-3)


def test_growth_incidence_when_two_people_change_places():
    curve = incidence.growth_incidence(np.array([2.0, 1]), np.array([1.0, 4]), np.array([1.0, 3]))
    assert curve["base"] == pytest.approx([1] * 75 + [2] * 25)
    assert curve["value"] == pytest.approx([1] * 25 + [4] * 75)
    assert curve["same_people"] == pytest.approx([4] * 75 + [1] * 25)


def test_winners_and_losers_are_counted_in_people():
    found = incidence.spread(np.array([-2.0, 0, 3]), np.array([6.0, 2, 2]))
    expected = {"winners": 0.2, "losers": 0.6, "low_pct": -2, "median_pct": -2, "high_pct": 3}
    assert found == pytest.approx(expected)
