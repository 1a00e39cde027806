"""The bundled study: channels, cells, two rates and compensation, from command to report."""

import shutil

import polars as pl
import pytest

from samkit import Project, SamkitError
from samkit.cli.simulate import print_headline
from tests.report.reader import Document, section

SCENARIOS = [
    "devaluation_10",
    "integrated",
    "premium",
    "unification",
    "compensation_universal",
    "compensation_each",
    "compensation_poorest",
]
RUN = "model, scenario, closure"


@pytest.fixture(scope="module")
def project(once, iran):
    def prepare(folder):
        Project(shutil.copytree(iran, folder)).simulate(*SCENARIOS)

    return Project(once("policies", prepare))


def edit(folder, old, new, name="samkit.toml"):
    text = (folder / name).read_text(encoding="utf-8")
    assert old in text
    (folder / name).write_text(text.replace(old, new, 1), encoding="utf-8")


def test_the_stored_channels_add_up_in_every_run(project):
    gaps = project.sql(f"""
        SELECT sum(c.ev_pct) - min(h.ev_pct) AS gap
        FROM results.channels AS c JOIN results.households AS h USING ({RUN}, household)
        GROUP BY {RUN}, household""")["gap"]
    assert len(gaps) == 18 * 20
    assert gaps.abs().max() < 1e-9


def test_the_cells_show_the_inequality_that_group_means_hide(project):
    [(within, between)] = project.sql(f"""
        SELECT DISTINCT round(d.base, 9), round(i.base, 9) FROM results.distribution AS d
        JOIN results.inequality AS i USING ({RUN}, area, measure)
        WHERE area = 'all' AND measure = 'gini'""").rows()
    assert within > between
    winners = project.sql("FROM results.winners").filter(scenario="devaluation_10")
    assert (winners["low_pct"] < winners["high_pct"]).all()
    assert winners.filter(closure="saving_driven")["winners"].is_between(0.05, 0.95).all()


def test_the_integrated_model_stays_near_the_layered_link(project):
    both = project.sql("""
        SELECT max(ev_pct) - min(ev_pct) AS gap FROM results.records
        WHERE scenario IN ('devaluation_10', 'integrated') GROUP BY closure, id""")["gap"]
    assert 1e-4 < both.max() < 0.2
    links = project.sql("SELECT DISTINCT scenario, link FROM results.distribution").rows()
    assert [scenario for scenario, link in links if link == "integrated"] == ["integrated"]


def test_with_its_twenty_groups_as_households_the_integrated_model_is_the_ordinary(iran_copy):
    cells = pl.read_csv(iran_copy / "survey_cells.csv", infer_schema_length=None)
    means = (pl.exclude("id", "household", "weight") * pl.col.weight).sum() / pl.col.weight.sum()
    groups = cells.group_by("household").agg(means, pl.col.weight.sum())
    groups.with_columns(id="household").select(cells.columns).write_csv(
        iran_copy / "survey_cells.csv"
    )
    Project(iran_copy).build()
    levels = Project(iran_copy).simulate("devaluation_10", "integrated")
    ordinary, integrated = levels.partition_by("scenario")
    assert Project(iran_copy).sql("FROM core.records").height == 20
    assert integrated.drop("scenario", "value").equals(ordinary.drop("scenario", "value"))
    real = ordinary["variable"] != "WALRAS"
    expected = ordinary["value"].filter(real).to_numpy()
    assert integrated["value"].filter(real).to_numpy() == pytest.approx(expected, rel=1e-7)


def test_two_rates_leave_the_base_and_move_the_rent(project):
    bases = project.sql("""
        SELECT max(base) / min(base) - 1 AS gap FROM results.levels
        WHERE variable IN ('YI', 'YG', 'GDP', 'FSAV', 'GSAV', 'QM', 'QE', 'PM') AND base != 0
        GROUP BY variable, index1""")
    assert bases["gap"].abs().max() < 1e-12
    rent = project.sql("FROM results.two_rates").filter(item="rent", account="enterprises")
    assert (rent.filter(scenario="unification")["value"] == 0).all()
    assert rent.filter(scenario="premium").select((pl.col.value > pl.col.base).all()).item()


def test_every_transfer_holds_welfare_and_is_paid_for(project):
    found = project.sql(f"""
        SELECT scenario, sum(held::INTEGER * l.value) / sum(cost) AS missed, sum(cost) AS cost,
            count(*) FILTER (cost != 0) AS paid, min(financed) AS financed
        FROM results.compensation JOIN results.levels AS l USING ({RUN})
        JOIN (SELECT {RUN}, sum(value) AS financed FROM results.financing GROUP BY ALL)
            USING ({RUN})
        WHERE variable = 'EV' AND index1 = household GROUP BY {RUN} ORDER BY scenario""")
    assert found["paid"].to_list() == [20, 8, 8, 8, 8, 20]
    assert found["missed"].abs().max() < 1e-7
    assert found["cost"].to_numpy() == pytest.approx(found["financed"].to_numpy(), rel=1e-6)
    each = project.sql("FROM results.households WHERE scenario = 'compensation_each'")
    assert each["ev_pct"].abs().max() < 1e-7


def test_the_command_prints_the_cost(project, capsys):
    print_headline(project.folder, runs=[("compensation_poorest", "paper"), ("premium", "paper")])
    [(cost,)] = project.sql("""SELECT sum(cost) FROM results.compensation
        WHERE scenario = 'compensation_poorest' AND closure = 'paper'""").rows()
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert {f"Net cost {cost:,.0f}", "Premium, %, before 27.81"} <= set(lines)


def test_an_ad_hoc_case_keeps_its_scenario_s_policy(iran_copy):
    project = Project(iran_copy)
    project.simulate("compensation_poorest", shocks={"exchange_rate": "+0%", "premium": 0})
    [(shocks,)] = project.sql("SELECT shocks FROM results.runs").rows()
    assert shocks == "exchange_rate=+0%, premium=0, compensation=targeted"
    assert project.sql("FROM results.compensation WHERE cost > 0").height == 8
    assert not project.sql("FROM results.two_rates").is_empty()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("compensation = { to = [11] }", "no household account is of the decile 11"),
        ('compensation = { to = ["rurall"] }', "did you mean 'rural'"),
        ('compensation = { to = [1], hold = ["rural"] }', "must be among those who are paid"),
        ("compensation = { each = true, hold = [1] }", "leave 'hold' out"),
        ("compensation = {}", "use investment=saving_driven"),
    ],
)
def test_a_transfer_that_makes_no_sense_is_refused(iran_copy, keys, message):
    with (iran_copy / "samkit.toml").open("a") as file:
        file.write(f'\n[models.standard.scenarios.mine]\nshocks.exchange_rate = "+5%"\n{keys}\n')
    with pytest.raises(SamkitError, match=f"mine.*{message}"):
        Project(iran_copy).simulate()


@pytest.mark.parametrize(
    ("scenario", "message"),
    [("unification", "two_rates: two exchange rates need"), ("integrated", "microdata .* 'cells'")],
)
def test_a_project_is_told_what_a_bundled_scenario_needs(small, scenario, message):
    with pytest.raises(SamkitError, match=message):
        Project(small).simulate(scenario)


def test_cells_of_another_grouping_are_left_out_with_a_note(iran_copy):
    edit(iran_copy, "urban_01.1,urban_01", "urban_01.1,urban_02", "survey_cells.csv")
    notes = []
    Project(iran_copy).build(progress=notes.append)
    assert any("is not used" in note and "urban_01, urban_02" in note for note in notes)
    assert Project(iran_copy).sql("FROM core.records").is_empty()


def test_the_report_says_what_is_stored(project):
    def stored(query):
        return project.sql(f"{query} AND closure = 'paper'").item()

    total = stored("""
        SELECT 100 * sum(value) FILTER (variable = 'EV') / sum(base) FILTER (variable = 'EH')
        FROM results.levels WHERE scenario = 'devaluation_10'""")
    texts, _ = section(project.folder, "channels")
    assert f"by −{-total:.2f}% for households as a whole, chiefly through forced saving" in texts[1]

    poor = stored("""SELECT 100 * value FROM results.distribution
        WHERE (scenario, area, measure) = ('devaluation_10', 'all', 'poverty_rate')""")
    assert f"to {poor:.1f}%" in section(project.folder, "within")[0][1]

    texts, _ = section(project.folder, "two_rates")
    assert "27.8% above" in texts[0]
    assert "The rest is assumed" in texts[-1]

    cash = stored("SELECT 1e6 * max(per_person) FROM results.compensation WHERE decile = 1")
    text = " ".join(section(project.folder, "compensation")[0])
    assert f"The transfer is {cash:,.0f} rials a person" in text
    assert "deciles 1, 2, 3 and 4" in text


def test_the_persian_report_has_every_section_and_names_the_policies(project, tmp_path):
    report = Document(project.report(language="fa", output=tmp_path / "fa.html"))
    assert {"channels", "within", "two_rates", "compensation"} <= set(report.sections)
    assert "یکسان‌سازی نرخ ارز" in report.text
    assert "The rest is assumed" not in report.text
