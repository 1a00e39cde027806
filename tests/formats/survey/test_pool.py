import polars as pl
import pytest

from samkit.errors import InputError
from samkit.formats.survey.pool import read_heis_year, read_pooled_file, usable
from samkit.formats.survey.pool_summary import CELLS, ESTIMATES, read_summary, write_summary
from samkit.households.pooled import cells
from samkit.macro.micro.link import pool_of
from tests.macro.micro.made_up import EQUATION, households, link_series

POOLED = """\
year,address,region,weight,size,exp_gross,head_sex,head_age,head_literate,head_studying,head_activity,head_marital
1398,11,urban,10.5,4,800,1,40,1,1,1,1
1399,11,Rural,20,2,500,2,70,2,,3,2
"""


def read(tmp_path, text, **headings):
    (tmp_path / "pooled.csv").write_text(text)
    return read_pooled_file(tmp_path / "pooled.csv", headings)


def test_codes_become_traits(tmp_path):
    assert read(tmp_path, POOLED.replace("size", "members"), size="members").rows() == [
        (1398, "urban", 10.5, 4, 200, 1, 40, 1, 1, 1, 0, 1),
        (1399, "rural", 20, 2, 250, 0, 70, 0, 0, 0, 1, 0),
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("500,2,70", "500,0,70", r"3: 'head_sex' is not 1 to 2"),
        ("Rural,20", "Rural,", "'weight' is not positive"),
        ("20,2,500", "20,0,500", "'size' is not positive"),
        ("2,70", "2,999", "'head_age' is not an age"),
        ("Rural", "2", "'region' is not urban or rural"),
        ("1399", "1398", "listed again"),
        ("1399", "1398.5", "'year' is not a year"),
        ("500", "many", "'many' is not a number"),
        ("exp_gross", "exp_net", "unknown column 'exp_gross'"),
    ],
)
def test_faults_in_a_pooled_file(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"pooled.csv.*{message}"):
        read(tmp_path, POOLED.replace(old, new))


def test_a_few_incomplete_households_are_left_out_and_many_refused(tmp_path):
    sample = households(link_series(years=2), each_year=200).with_row_index()

    def without_age(count):
        return sample.with_columns(AGE=pl.when(pl.col.index >= count).then("AGE"))

    assert usable(without_age(2), tmp_path).height == 398
    with pytest.raises(InputError, match="in 1, over 1%"):
        usable(without_age(3), tmp_path)


def test_a_raw_year_gives_the_households_of_the_pooled_file(data):
    pooled = read_pooled_file(data / "heis" / "households_1389_1399.parquet", {})
    raw, theirs = read_heis_year(data / "heis" / "1398", 1398, None), pooled.filter(year=1398)
    assert (raw.schema, raw.height) == (theirs.schema, theirs.height)
    assert raw.drop("area").mean().row(0) == pytest.approx(theirs.drop("area").mean().row(0))


@pytest.fixture(scope="module")
def pool():
    whole = pool_of(EQUATION, households(link_series()), link_series())
    return whole._replace(households=cells(whole.households, EQUATION.linked_traits))


def test_a_summary_reads_back(pool, tmp_path):
    write_summary(tmp_path, EQUATION, pool, [])
    found = read_summary(tmp_path / ESTIMATES, tmp_path / CELLS, EQUATION)
    assert found.fit.households == pool.fit.households
    assert found.fit.without == pytest.approx(pool.fit.without)
    assert found.fit.links["U"] == pytest.approx(pool.fit.links["U"])
    assert found.backtest.predicted == pytest.approx(pool.backtest.predicted)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (ESTIMATES, "coefficient,,GEN", "coefficient,,LIT", r"other terms.*\(GEN, LIT\)"),
        (ESTIMATES, "link,3,U", "link,3,V", "no 'link' for U in 3"),
        (ESTIMATES, "link,3,U", "link,3,Y", "given twice"),
        (ESTIMATES, "households,8,,400", "households,8,,431", "hold 400 .* count 431"),
        (CELLS, "\n8,rural", "\n7,rural", "must be of that year"),
        (CELLS, "rural", "village", "the area must be"),
    ],
)
def test_faults_in_a_summary(pool, tmp_path, name, old, new, message):
    write_summary(tmp_path, EQUATION, pool, [])
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=message):
        read_summary(tmp_path / ESTIMATES, tmp_path / CELLS, EQUATION)
