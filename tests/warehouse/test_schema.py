"""The warehouse as the manual describes it."""

import re
import shutil

import pytest

from samkit import Project
from tests.warehouse.schema_page import PAGE, schema_page

CONTRACT = {
    "sam.accounts": "code, kind, role, label, area, decile",
    "sam.cells": "receiver, payer, value",
    "sam.adjustments": "receiver, payer, prior, value",
    "quality.checks": "gate, expectation, success",
    "results.levels": "model, scenario, closure, period, variable, index1, index2, index3, "
    "base, value",
    "results.households": "model, scenario, closure, period, household, area, decile, "
    "real_consumption_pct, ev_pct",
    "results.inequality": "model, scenario, closure, period, area, measure, base, value",
}
QUERIES = dict(
    re.findall(
        r"^## (.*?)\n.*?```sql\n(.*?)```",
        PAGE.with_name("queries.md").read_text(encoding="utf-8"),
        re.DOTALL | re.MULTILINE,
    )
)


@pytest.fixture(scope="module")
def studied(iran, tmp_path_factory):
    project = Project(shutil.copytree(iran, tmp_path_factory.mktemp("schema") / "iran"))
    project.simulate("devaluation_10")
    return project


def test_the_schema_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == schema_page(), (
        "python -m tests.warehouse.schema_page"
    )


def test_every_table_and_column_has_a_comment(studied):
    bare = """
        SELECT table_name, NULL AS column_name FROM duckdb_tables() WHERE coalesce(comment, '') = ''
        UNION ALL SELECT table_name, column_name FROM duckdb_columns()
        WHERE NOT internal AND coalesce(comment, '') = ''
    """
    assert studied.sql(bare).rows() == []


@pytest.mark.parametrize("table", CONTRACT)
def test_the_promised_tables_are_filled(studied, table):
    assert not studied.sql(f"SELECT {CONTRACT[table]} FROM {table}").is_empty()


@pytest.mark.parametrize("question", QUERIES)
def test_a_query_of_the_manual_has_an_answer(studied, question):
    answer = studied.sql(QUERIES[question])
    assert len(answer) > 0
    if "share" in answer.columns:
        wholes = 20 if "decile" in answer.columns else 1
        assert answer["share"].sum() == pytest.approx(wholes)


def test_the_manual_queries_agree_with_the_published_macro_sam(studied):
    assert len(QUERIES) >= 12
    gdp = 6_209_271_377 + 129_223_564
    assert studied.sql(QUERIES["GDP three ways"]).row(0) == pytest.approx([gdp] * 3, abs=5)
    assert studied.sql(QUERIES["Who saves"])["saving"].sum() == pytest.approx(2_699_734_860, abs=2)
    exports = studied.sql(QUERIES["What the country exports"])
    assert exports["exports"].sum() == pytest.approx(1_906_823_247, abs=2)
    assert studied.sql(QUERIES["Import dependence"])["commodity"][0] == "c_industry"
