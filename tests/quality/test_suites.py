"""Every expectation of every gate passes on a good warehouse and fails on a broken one."""

import json
import shutil

import duckdb
import pandas as pd
import pytest

from samkit import Project
from samkit.bundled import bundled
from samkit.errors import GateError, InputError
from samkit.quality.gates import run_gates
from samkit.quality.suites import failing_rows, read_suite
from samkit.warehouse.database import Warehouse

# For each gate, one change for each of its expectations, in order, and a word of the message.
BREAKAGES = {
    "mapping": [
        ("UPDATE quality.source_codes SET mapped = false WHERE code = '05'", "code 05"),
        ("UPDATE quality.source_codes SET shares = 0.99 WHERE code = '05'", "shares 0.99"),
        ("UPDATE quality.source_cells SET mapped = 0 WHERE row_code = 'wages'", "wages"),
    ],
    "source": [
        ("INSERT INTO quality.source_units VALUES ('use', 5, 5000, 1000, 'f')", "declared 5"),
        ("UPDATE quality.source_totals SET added = published + 12 WHERE code = '05'", "code 05"),
        ("INSERT INTO quality.source_sectors VALUES ('c_oil', 100, 103, 2)", "c_oil"),
    ],
    "feasibility": [
        ("UPDATE quality.prior_accounts SET two_sided = account <> 'stocks'", "stocks"),
    ],
    "balance": [
        ("UPDATE sam.national SET value = value + 10 WHERE receiver = 'a_oil'", "a_oil"),
        ("UPDATE sam.controls SET value = target + 5 WHERE name = 'Exports'", "Exports"),
    ],
    "survey": [
        ("UPDATE quality.survey_items SET mapped = false WHERE item = '0111'", "0111"),
        ("UPDATE quality.survey_items SET shares = 1.01 WHERE item = '0111'", "0111"),
        ("UPDATE sam.coverage SET observed = 0 WHERE payer = 'labour'", "labour"),
    ],
    "split": [
        ("UPDATE quality.split_totals SET added = added + 10 WHERE payer = 'labour'", "labour"),
        ("UPDATE sam.cells SET value = 'NaN' WHERE payer = 'urban_02'", "account"),
        ("UPDATE sam.saving_rates SET saving_rate = -0.01 WHERE decile = 1", "urban_01"),
        ("UPDATE sam.saving_rates SET saving_rate = 0 WHERE household = 'rural_07'", "rural_07"),
    ],
    "series": [
        ("UPDATE quality.series_years SET value = NULL WHERE year = 1375", "year 1375"),
        ("UPDATE quality.series_years SET value = 0 WHERE series = 'cpi'", "cpi"),
        ("UPDATE quality.series_years SET ratio = 1000 WHERE series = 'm2'", "m2"),
    ],
    "model": [
        ("UPDATE results.runs SET benchmark_residual = 1e-6", "devaluation_10"),
        ("UPDATE results.runs SET walras_residual = NULL", "devaluation_10"),
        ("UPDATE results.runs SET sam_gap = 1e-6", "devaluation_10"),
    ],
}


@pytest.fixture(scope="module")
def connection(iran, tmp_path_factory):
    folder = shutil.copytree(iran, tmp_path_factory.mktemp("gates") / "iran")
    Project(folder).simulate("devaluation_10")
    with duckdb.connect(folder / "warehouse.duckdb") as opened:
        yield opened


@pytest.fixture
def warehouse(connection):
    connection.begin()
    yield Warehouse(connection)
    connection.rollback()


def test_every_expectation_has_a_breakage():
    suites = {file.stem: len(read_suite(file)) for file in bundled("expectations").glob("*.json")}
    assert suites == {gate: len(changes) for gate, changes in BREAKAGES.items()}


@pytest.mark.parametrize(
    ("gate", "position"),
    [(gate, n) for gate, changes in BREAKAGES.items() for n in range(1, len(changes) + 1)],
)
def test_an_expectation_fails_and_keeps_its_rows(warehouse, gate, position):
    failed = "SELECT position FROM quality.checks WHERE NOT success"
    assert warehouse.rows(failed) == []
    change, word = BREAKAGES[gate][position - 1]
    warehouse.execute(change)
    with pytest.raises(GateError, match=f"the {gate} gate failed .*{word}"):
        run_gates(warehouse, gate)
    assert warehouse.rows(failed) == [(position,)]
    assert warehouse.rows("SELECT DISTINCT gate, position FROM quality.failures") == [
        (gate, position)
    ]


def check(tmp_path, kind, **kwargs):
    entry = {"type": kind, "kwargs": kwargs, "meta": {"table": "t"}}
    (tmp_path / "suite.json").write_text(json.dumps({"expectations": [entry]}))
    return read_suite(tmp_path / "suite.json")[0]


@pytest.mark.parametrize("values", [[], [float("nan")], [1.0, float("nan")]])
def test_between_does_not_pass_on_nothing(tmp_path, values):
    between = check(tmp_path, "expect_column_values_to_be_between", column="x", min_value=0)
    assert len(failing_rows(between, pd.DataFrame({"x": values}, dtype=float))) == 1


def test_a_missing_column_fails_with_the_reason(tmp_path):
    for expectation in (
        check(tmp_path, "expect_column_values_to_be_between", column="absent", min_value=0),
        check(tmp_path, "expect_columns_to_agree", first="x", second="absent"),
    ):
        [row] = failing_rows(expectation, pd.DataFrame({"x": [1.0]}))
        assert "absent" in row["problem"]


def test_an_expectation_on_a_whole_column_reports_what_it_saw(tmp_path):
    total = check(tmp_path, "expect_column_sum_to_be_between", column="x", max_value=2)
    assert failing_rows(total, pd.DataFrame({"x": [1.0, 2.0]})) == [{"observed": 3.0}]
    assert failing_rows(total, pd.DataFrame({"x": [1.0, 0.5]})) == []


def test_balance_is_relative_to_each_account(tmp_path):
    balance = check(tmp_path, "expect_accounts_to_balance")
    rows = [("a", "b", 1e15), ("b", "a", 1e15 + 1), ("c", "d", 1e-9), ("d", "c", 2e-9)]
    failing = failing_rows(balance, pd.DataFrame(rows, columns=["receiver", "payer", "value"]))
    assert [row["account"] for row in failing] == ["c", "d"]


def test_a_faulty_suite_is_refused_rather_than_dropped(tmp_path):
    with pytest.raises(InputError, match=r"expectation 1: .*mean 'expect_accounts_to_balance'"):
        check(tmp_path, "expect_acounts_to_balance")
    with pytest.raises(InputError, match=r"expectation 1: .*colum"):
        check(tmp_path, "expect_column_values_to_be_between", colum="x", min_value=0)
