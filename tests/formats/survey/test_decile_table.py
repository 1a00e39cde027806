import numpy as np
import pytest
from polars.testing import assert_frame_equal

from samkit.bundled import bundled
from samkit.errors import InputError
from samkit.formats.survey.decile_table import read_decile_table, write_decile_table
from samkit.households.groups import Grouping
from samkit.households.table import tabulate
from tests.households.made_up import survey_of

PUBLISHED = """\
area,decile,measure,item,value
urban,2,households,,100
urban,2,persons,,200
urban,2,spending,food,80
urban,2,spending,other,120
Urban,01,households,,100
urban,1,persons,,400
urban,1,spending,food,60
urban,1,spending,other,40
urban,1,income,wages,90
"""


def read_text(folder, text):
    (folder / "deciles.csv").write_text(text)
    return read_decile_table(folder / "deciles.csv")


def test_a_published_table_needs_only_sizes_and_means(tmp_path):
    table = read_text(tmp_path, PUBLISHED)
    assert table.groups.select("household", "label", "sample").rows() == [
        ("urban_01", "Urban group 1", None),
        ("urban_02", "Urban group 2", None),
    ]
    assert table.items.row(-1) == ("urban_01", "income", "wages", 9000, "line 10")
    # Spending per person goes from 25 to 100, and food's share from 0.6 to 0.4.
    food = table.curves.filter(item="food").select("share", "slope", "basis").row(0)
    assert food == (pytest.approx(0.5), pytest.approx(-0.2 / np.log(4)), "group means")
    assert table.ranking == "not stated"


@pytest.mark.parametrize(
    "grouping", [Grouping(), Grouping(count=5, within_area=False), Grouping(by="zone")]
)
def test_a_written_table_reads_back(tmp_path, grouping):
    random = np.random.default_rng(4)
    survey = survey_of(
        random.lognormal(size=(200, 3)),
        names=["0111", "0112", "rent, imputed"],
        area=["urban", "rural"] * 100,
        weight=random.uniform(1, 5, 200),
        zone=random.choice(["a", "b c"], 200),
    )
    written = tabulate(survey, grouping, replicates=5)
    write_decile_table(written, tmp_path / "deciles.csv")
    read = read_decile_table(tmp_path / "deciles.csv")
    assert (read.source, read.ranking) == (written.source, written.ranking)
    loosely = {"check_dtypes": False, "check_column_order": False, "rel_tol": 1e-9}
    assert_frame_equal(read.groups.drop("income_error"), written.groups, **loosely)
    assert_frame_equal(read.items.drop("place"), written.items.drop("place"), **loosely)
    assert_frame_equal(read.curves, written.curves, **loosely)


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("urban,2,persons", "town,2,persons", "line 3: unknown area 'town'"),
        ("income,", "incme,", "line 10: .*did you mean 'income'"),
        ("food,80", "food,", "line 4: a row of 'spending' needs 'value'"),
        ("food,80", "food,n/a", "line 4.*not a number"),
        ("2,households,,", "2,households,x,", "line 2: .* takes no 'item'"),
        ("other,40", "food,40", "line 9: an earlier row also gives urban, 1, spending, food"),
        (",,200", ",,0", "line 3: 'persons' must be positive"),
        (",,200", ",,2", "below 'households' for urban_02"),
        ("urban,2,persons,,200\n", "", "no 'persons' row for urban_02"),
        ("urban,2,", "urban,3,", "a decile is missing below urban_03"),
        ("urban,2,spending", "urban,2,income", "no 'spending' for urban_02"),
        ("urban,2,", "all,1,", "count urban and rural households twice"),
        ("urban,1,income,wages,90", "urban,,engel_slope,food,0.1", "need rows .*: food, other"),
    ],
)
def test_faults_are_named(tmp_path, old, new, problem):
    with pytest.raises(InputError, match=problem):
        read_text(tmp_path, PUBLISHED.replace(old, new))


@pytest.mark.parametrize("project", ["iran-1390", "iran-1395"])
def test_bundled_tables_hold_only_large_groups(project):
    groups = read_decile_table(bundled("raw") / project / "deciles.csv").groups
    assert groups.height == 20
    assert (groups["sample"] >= 30).all()
