import json

import pytest

from samkit import Project
from samkit.pipeline.starting.init import bundled_projects
from tests.projects import append, edit

GAPS = """
SELECT count(*), max(abs(coalesce(cells.value, 0) - coalesce(added, 0)) / largest)
FROM sam.cells FULL JOIN (
    SELECT receiver, payer, sum(value) AS added, max(abs(value)) AS largest
    FROM sam.lineage GROUP BY ALL
) USING (receiver, payer)
"""
UNEXPLAINED = "FROM sam.cells ANTI JOIN sam.lineage USING (receiver, payer)"


def assert_steps_add_up(project):
    [(cells, worst)] = project.sql(GAPS).rows()
    assert cells > 30
    assert worst < 1e-12
    assert project.sql(UNEXPLAINED).is_empty()


@pytest.mark.parametrize("name", bundled_projects())
def test_the_steps_of_every_cell_add_up_to_it(once, name):
    assert_steps_add_up(Project(once(name, lambda folder: Project.init(folder, name).build())))


@pytest.mark.parametrize("method", ["ce", "gras", "ls", "support"])
def test_they_add_up_under_every_balancing_method(small, method):
    append(small / "assumptions.csv", "households,government,3,\n")
    append(small / "samkit.toml", f'[balance]\nmethod = "{method}"\n')
    Project(small).build()
    assert "balancing" in Project(small).explain("households", "government")["stage"]
    assert_steps_add_up(Project(small))


def test_a_cell_names_its_file_place_and_share(small):
    chain = Project(small).explain("c_farm", "households")
    assert chain.select("step", "source_value", "share", "value", "file", "place").rows() == [
        ("source", 30, 1, 30, "table.csv", "line 2, column D"),
        ("tax on final use", 12, 0.25, 3, "table.csv", "line 4, column D"),
    ]


def test_a_household_cell_shows_the_whole_chain(iran, run):
    steps = json.loads(run("explain", "c_industry", "rural_03", "-p", iran, "--format", "json").out)
    stages = list(dict.fromkeys(step["stage"] for step in steps))
    assert stages == ["source", "repair", "unit", "balancing", "split"]
    assert {"input_output_1395.csv", "deciles.csv"} < {step["file"] for step in steps}
    value = Project(iran).sam()["c_industry", "rural_03"]
    assert sum(step["value"] for step in steps) == pytest.approx(value, rel=1e-11)

    table = run("explain", "c_industry", "rural_03", "-p", iran).out
    assert "smaller figures of input_output_1395.csv" in table
    assert f"{value:,.0f}" in table.splitlines()[-1]


def test_every_figure_times_its_stated_factors_is_what_it_adds(iran):
    wrong = r"""
        FROM sam.lineage WHERE step = 'survey item' AND abs(value) * 1e-6 < abs(
            source_value * share * regexp_extract(detail, 'times (\S+)', 1)::DOUBLE - value)
    """
    assert Project(iran).sql(wrong).is_empty()


def test_the_table_names_causes_in_words_and_shows_no_rounding_error(iran, run):
    table = run("explain", "c_agriculture", "rural_01", "-p", iran).out
    assert "the limit on stock changes" in table
    assert " 0  c_agriculture <- households gives way" in table


def test_national_cells_and_empty_cells_are_explained(iran, run):
    assert "All wages go to households" in run("explain", "households", "labour", "-p", iran).out
    assert "is zero" in run("explain", "labour", "world", "-p", iran).out
    status, _, err = run("explain", "labor", "a_oil", "-p", iran)
    assert status == 2
    assert "did you mean 'labour'" in err


def test_diff_compares_by_cell_and_by_block(small, tmp_path, run):
    before = tmp_path / "before.csv"
    Project(small).export(before)
    assert run("diff", before, small).out == "No cell differs\n"

    edit(small / "assumptions.csv", "government,households,7", "government,households,9")
    Project(small).build()
    found = json.loads(run("diff", before, small, "--format", "json").out)
    assert {(c["receiver"], c["payer"]): c["change"] for c in found["cells"]} == pytest.approx(
        {
            ("government", "households"): 2,
            ("savings", "government"): 2,
            ("savings", "households"): -2,
        }
    )
    blocks = {(b["receiver"], b["payer"]): (b["first"], b["second"]) for b in found["blocks"]}
    assert blocks["capital", "household"] == pytest.approx((55, 53))
    assert len(blocks) == 3


def test_diff_lists_accounts_that_one_side_lacks(small, iran, run):
    status, out, err = run("diff", small, iran, "--by", "block", "--format", "csv")
    assert status == 0
    assert "a_farm, a_mill" in err
    assert "the units differ" in err
    assert out.startswith("receiver,payer,first,second")
