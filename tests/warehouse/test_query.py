import json
import subprocess
import sys

import pytest

from samkit import Project, SamkitError
from tests.projects import digest


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM sam.cells",
        "COPY (PIVOT sam.cells ON payer USING sum(value)) TO '{folder}/out.csv'",
        "CREATE TABLE t AS PIVOT sam.cells ON payer USING sum(value)",
        "SELECT 1; DROP TABLE sam.cells",
        "COPY sam.cells TO '{folder}/out.csv'",
        "EXPORT DATABASE '{folder}/out'",
        "ATTACH '{folder}/out.duckdb'",
        "FROM read_csv('{folder}/table.csv')",
        "FROM '{folder}/table.csv'",
        "FROM read_text('{folder}/samkit.toml')",
        "FROM glob('{folder}/*')",
        "LOAD '{folder}/table.csv'",
        "SET enable_external_access = true",
        "FROM enable_logging(storage = 'file', storage_path = '{folder}/out')",
    ],
)
def test_a_query_cannot_write_or_reach_another_file(small, run, query):
    def files():
        return {path: path.is_file() and digest(path) for path in small.rglob("*")}

    before = files()
    status, out, err = run("sql", query.format(folder=small), "-p", small)
    assert (status > 0, out) == (True, "")
    assert err.startswith("error: ")
    assert files() == before


def test_extensions_are_neither_installed_nor_loaded_on_demand(small, run):
    query = "SELECT DISTINCT value FROM duckdb_settings() WHERE name LIKE 'auto%known_extensions'"
    assert run("sql", query, "-p", small, "--format", "csv").out == "value\nfalse\n"


def test_formats_keep_every_digit(small, run):
    query = "SELECT 1 / 3 AS third, 'a,\"b' AS text, NULL AS nothing"
    [row] = json.loads(run("sql", query, "-p", small, "--format", "json").out)
    assert row == {"third": 1 / 3, "text": 'a,"b', "nothing": None}
    assert run("sql", query, "-p", small, "--format", "csv").out.endswith(f'{1 / 3},"a,""b",\n')


def test_a_pivot_is_a_query(small, run):
    query = "PIVOT sam.cells ON payer USING sum(value) ORDER BY receiver"
    assert run("sql", query, "-p", small, "--format", "csv").out.startswith("receiver,a_farm,")


def test_with_no_query_it_lists_the_tables_and_imports_nothing_heavy(small):
    command = [sys.executable, "-X", "importtime", "-m", "samkit", "sql"]
    done = subprocess.run(command, cwd=small, check=True, capture_output=True, text=True)
    assert "sam.cells" in done.stdout
    heavy = ("great_expectations", "pandas", "scipy", "polars")
    assert [name for name in heavy if f" {name}" in done.stderr] == []


def test_a_wrong_query_and_a_missing_warehouse_get_messages(small, tmp_path, run):
    assert "Did you mean" in run("sql", "FROM sam.cell", "-p", small).err
    assert "run 'samkit build'" in run("sql", "-p", tmp_path).err


def test_columns_of_one_name_are_all_kept(small, run):
    query = "SELECT 1 AS value, 2 AS value"
    printed = json.loads(run("sql", query, "-p", small, "--format", "json").out)
    assert printed == Project(small).sql(query).to_dicts() == [{"value": 1, "value_1": 2}]


def test_a_type_that_polars_lacks_gets_a_message(small):
    with pytest.raises(SamkitError, match="cast it"):
        Project(small).sql("SELECT INTERVAL 1 DAY")


def test_show_tables_lists_every_schema(small, run):
    assert "sam.cells" in run("sql", "SHOW TABLES;", "-p", small).out
