import polars as pl
import pytest

from samkit.errors import InputError, UsageError
from samkit.formats.survey.heis import read_heis
from tests.formats.survey.made_up_heis import GROSS, INCOME, made_up_tables, write_tables


def amounts(survey, measure, row=0):
    items = survey.items[measure]
    return {n: v for n, v in zip(items.names, items.values.toarray()[row], strict=True) if v}


@pytest.mark.parametrize("suffix", [".parquet", ".csv"])
@pytest.mark.parametrize("year", [1384, 1387, 1388, 1390, 1392, 1396, 1402])
def test_every_layout_gives_the_sums_made_by_hand(tmp_path, year, suffix):
    survey = read_heis(write_tables(made_up_tables(year), tmp_path, suffix), year)
    spending = {"0111": 1800, "0114": 240, "0421": 3600, "0711": 1000, "1211": 84}
    for row in (0, 2):
        assert amounts(survey, "spending", row) == spending
        subsidy = {"cash_subsidy": 450} if year >= 1390 else {}
        assert amounts(survey, "income", row) == INCOME | subsidy
        assert amounts(survey, "tax", row) == {"business_tax": 11, "wage_deductions": 500}
    households = survey.households
    assert households["net_expenditure"].to_list() == [GROSS - 400, 12] * 2
    assert households["weight"].to_list() == [10, 30] * 2
    assert households["province"].to_list() == ["07"] * 4
    assert households["area"][0] == ("rural" if year < 1387 else "urban")
    [note] = survey.notes
    assert note.startswith(f"tables with no amounts: U{year % 100:02}P3S02{suffix}")


def test_the_head_is_found_among_the_members(tmp_path):
    households = read_heis(write_tables(made_up_tables(1390), tmp_path), 1390).households
    assert households.select("persons", "children", "^head_.*$").rows()[:2] == [
        (2, 1, False, 61, False, False, "income_without_work", False),
        (1, 0, True, 30, True, True, "employed", True),
    ]


def test_case_types_and_long_years_do_not_matter(tmp_path):
    tables = {
        name.lower().replace("85", "1385").replace("p4s0", "p4s"): table.cast(
            pl.Float64, strict=False
        ).rename(str.lower)
        for name, table in made_up_tables(1385).items()
    }
    survey = read_heis(write_tables(tables, tmp_path), 1385, digits=6)
    assert survey.households["id"][0] == "007000001"
    assert amounts(survey, "spending")["011111"] == 1800


def change(name, **columns):
    def apply(tables):
        tables[name] = tables[name].with_columns(**{k: pl.lit(v) for k, v in columns.items()})

    return apply


def read_changed(folder, edit, year=1390, **options):
    tables = made_up_tables(year)
    edit(tables)
    return read_heis(write_tables(tables, folder), year, **options)


@pytest.mark.parametrize(
    ("typed", "value"),
    [("000\r\n25", 25), ("25+", 25), ("25-", -25), ("۲۵", 25), ("@", 0), ("\n", 0), ("NA", 0)],
)
def test_the_centres_typing_is_read(tmp_path, typed, value):
    survey = read_changed(tmp_path, change("U90P4S02", DYCOL15=typed))
    assert amounts(survey, "income").get("farm_self_employment", 0) == value


def test_odd_rows_are_counted(tmp_path):
    def edit(tables):
        change("U90P4S03", Address="1999999999")(tables)
        change("U90P3S12", DYCOL01=None)(tables)
        change("U90P3S13", DYCOL01="09511A")(tables)

    survey = read_changed(tmp_path, edit)
    assert amounts(survey, "spending").items() >= {"unclassified": 84, "0951": 1000}.items()
    assert set(survey.notes[:-1]) == {
        "rows left out, as their address has no members: 1",
        "rows with no item code, counted as 'unclassified': 1",
    }


def replace(name, function):
    return lambda tables: tables.update({name: function(tables)})


@pytest.mark.parametrize(
    ("edit", "problem"),
    [
        (lambda t: t.pop("R90P3S07"), "1 table is missing: R90P3S07"),
        (lambda t: t.pop("HHWeights90"), "there are no weights"),
        (replace("HHWeights90", lambda t: t["HHWeights90"][2:]), "2 .* no weight: 1070000001, 107"),
        (
            replace("HHWeights90", lambda t: t["HHWeights90"][[0, 0, 1, 2, 3]]),
            "1 .* listed more than once: 1070000001",
        ),
        (change("HHWeights90", Weight=0), "4 households have a weight that is not positive"),
        (change("HHWeights90", Year=89), "no row has the year 1390"),
        (
            replace("U90P1", lambda t: pl.concat([t["U90P1"]] * 2)),
            "U90P1.parquet, row 5: a household is listed again in 2 rows: 1070000001",
        ),
        (replace("R90P1", lambda t: t["U90P1"]), "2 households are both urban and rural"),
        (replace("U90P1", lambda t: t["U90P1"][2:]), "U90P3S01.* no household .* in 3 rows"),
        (replace("R90P3S01", lambda t: t["U90P3S01"]), "R90P3S01.* no household .* in 4 rows"),
        (lambda t: t.update(U90P1=t["R90P1"], R90P1=t["U90P1"]), "tables are swapped"),
        (replace("U90P1", lambda t: t["U90P1"][[0, 0, 0, 0, 1, 2]]), "member is listed again in 3"),
        (replace("U90P3S13", lambda t: t["U90P3S13"].drop("DYCOL06")), "U90P3S13.*unknown layout"),
        (change("U90P3S01", DYCOL01="11111111"), "unknown layout: 4 rows have no six-digit"),
        (
            lambda t: t.update({name: t[name].clear() for name in t if "P3" in name}),
            "4 households have no spending",
        ),
        (change("R90P4S01", DYCOL16=1), "R90P4S01.*unknown layout"),
        (replace("U90P3S15", lambda t: t["U90P3S12"]), "unknown layout.*U90P3S15"),
        (replace("U1390P1", lambda t: t["U90P1"]), "here twice"),
        (change("U90P3S12", DYCOL03="12x"), "row 1, column DYCOL03: '12x' is not a number"),
        (change("U90P3S12", DYCOL03="inf"), "'inf' is not a number"),
    ],
)
def test_faults_are_named(tmp_path, edit, problem):
    with pytest.raises(InputError, match=problem):
        read_changed(tmp_path, edit)


def test_the_wrong_year_is_named(tmp_path):
    write_tables(made_up_tables(1390), tmp_path)
    with pytest.raises(InputError, match=r"no HEIS tables of 1391.*of year 90"):
        read_heis(tmp_path, 1391)
    with pytest.raises(UsageError, match="no HEIS layout is known for the year 1383"):
        read_heis(tmp_path, 1383)


def test_a_weights_file_of_many_years_gives_this_years(tmp_path):
    listed = made_up_tables(1390)["HHWeights90"]
    pooled = pl.concat(listed.with_columns(Year=y, Weight=float(y)) for y in (89, 90, 91))
    pooled.write_csv(tmp_path / "all.csv")
    survey = read_changed(tmp_path / "heis", lambda tables: None, weights=tmp_path / "all.csv")
    assert survey.households["weight"].to_list() == [90] * 4


def test_the_province_does_not_depend_on_the_years_usual_length_of_address(tmp_path):
    tables = {name.replace("90", "93"): table for name, table in made_up_tables(1390).items()}
    households = read_heis(write_tables(tables, tmp_path), 1393).households
    assert households.select("id", "province").row(0) == ("1070000001", "07")


def test_a_table_that_everyone_should_be_in_is_noted_when_cut_short(data, tmp_path):
    for file in (data / "heis" / "sample_1390" / "csv").iterdir():
        table = pl.read_csv(file, infer_schema=False)
        if file.stem == "R90P3S04":
            table = table.filter(pl.col("Address").rank("dense") > 20)
        table.write_csv(tmp_path / file.name)
    notes = read_heis(tmp_path, 1390).notes
    assert notes == ("households missing from R90P3S04.csv, which may be cut short: 20",)
