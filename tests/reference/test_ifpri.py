"""The standard model against GAMS, and against 28 further runs of a port that equals GAMS."""

import io
import shutil
from pathlib import Path

import polars as pl
import pytest

from samkit import Project, SamkitError, read_sam
from samkit.cge.closure import Closure
from samkit.cge.shocks import Shock
from samkit.cge.standard import StandardModel
from samkit.cge.symbols import level_rows
from samkit.pipeline.simulation.parameters import model_parameters
from samkit.pipeline.starting.proposal import propose_accounts
from samkit.settings.model import load_model
from samkit.settings.standard import StandardSettings
from samkit.warehouse.store import reading

SOURCE = Path(__file__).parent / "ifpri"
KEY = ["variable", "index1", "index2", "index3"]
SHOCKS = {
    "exr+10": ("exchange_rate", "+10%"),
    "pwe+30": ("world_export_price", "+30%"),
    "pweCAGR3+30": ("world_export_price.CAGR3-EX", "+30%"),
    "tariff-50": ("tariff", "-50%"),
}
KEYS = {
    "CPI": {"anchor": "cpi"},
    "DPI": {"anchor": "dpi"},
    "EXRfixed": {"external": "fixed_rate"},
    "FSAVfixed": {"external": "flexible_rate"},
    "SI1": {"investment": "saving_points"},
    "SI2": {"investment": "saving_scaled"},
    "SI3": {"investment": "saving_driven"},
    "SI4": {"investment": "shares_points"},
    "SI5": {"investment": "shares_scaled"},
    "GOV1": {"government": "flexible_saving"},
    "GOV2": {"government": "tax_points"},
    "GOV3": {"government": "tax_scaled"},
    "capspecific": {"capital": "specific"},
    "labunemployed": {"labour": "fixed_wage"},
}


@pytest.fixture(scope="module")
def folder(data, tmp_path_factory):
    copy = shutil.copytree(SOURCE, tmp_path_factory.mktemp("ifpri") / "project")
    Project(copy).build()
    return copy


@pytest.fixture(scope="module")
def model(folder):
    with reading(folder) as warehouse:
        parameters = model_parameters(warehouse, load_model(folder, "standard", StandardSettings))
        return StandardModel(warehouse.sam(), warehouse.accounts(), parameters)


def reference(data, name):
    table = pl.read_csv(data / "reference/ifpri" / name, infer_schema_length=None)
    return table.rename({"symbol": "variable"}).filter(
        pl.col.variable != "GDPTAB1",
        # The reference prices at 1 an import that does not exist.
        (pl.col.variable != "PM") | (pl.col.index1 != "CAGR3-EX"),
    )


def assert_equal(rows, expected):
    ours = {tuple(row[:4]): row[-1] for row in rows}
    theirs = {row[:4]: row[4] for row in expected.select(*KEY, "value").rows()}
    assert len(theirs) > 200
    assert {key: ours.get(key, 0.0) for key in theirs} == pytest.approx(theirs, rel=0, abs=1e-6)


def test_the_five_gams_scenarios(data, folder):
    levels = Project(folder).simulate()
    expected = reference(data, "gams_levels.csv").partition_by("scenario", as_dict=True)
    assert len(expected) == 5
    for (scenario,), theirs in expected.items():
        assert_equal(levels.filter(scenario=scenario).select(*KEY, "value").rows(), theirs)


def test_real_gdp_both_ways_equals_the_gams_report(data, model):
    report = pl.read_csv(data / "reference/ifpri/gams_levels.csv", infer_schema_length=None)
    real = dict(report.filter(scenario="DEVAL", index1="REAL").select("index2", "value").rows())
    levels = model.run(Closure("dpi", "fixed_rate"), [Shock("exchange_rate", 0.1)]).levels
    expected = {"RGDP": real["GDPMP"], "RGDPPROD": real["GDPFC2"] + real["NETITAX"]}
    expected |= {"RGDPFC": real["GDPFC2"], "RINV": real["FIXINV"], "RCONS": real["PRVCON"]}
    assert {name: levels[name].sum() for name in expected} == pytest.approx(expected, abs=1e-6)


def test_the_28_further_closures(data, model):
    expected = reference(data, "closure_levels.csv").partition_by("scenario", as_dict=True)
    assert len(expected) == 28
    for (scenario,), theirs in expected.items():
        shock, *choices = scenario.split("_")
        closure = Closure(**{k: v for choice in choices for k, v in KEYS[choice].items()})
        levels = model.run(closure, [Shock.parse(*SHOCKS[shock])]).levels
        assert_equal(level_rows(model.calibration, model.benchmark, levels), theirs)


def test_an_ad_hoc_run_prints_its_levels(data, folder, run):
    options = "--shock exchange_rate=+10% --closure anchor=dpi --closure external=fixed_rate"
    outcome = run("simulate", "-p", folder, *options.split(), "--format", "csv")
    printed = pl.read_csv(io.StringIO(outcome.out), infer_schema_length=None)
    expected = reference(data, "gams_levels.csv").filter(scenario="DEVAL")
    assert_equal(printed.select(*KEY, "value").rows(), expected)
    assert "numeraire DPI" in outcome.err


def test_a_devaluation_with_every_factor_mobile_has_no_solution(model):
    closure = Closure(anchor="dpi", external="fixed_rate", capital="mobile")
    message = r"beyond \d+% of the shock. Worst equations: .* Running away.*QA\(AAGR3-EX\)"
    with pytest.raises(SamkitError, match=message):
        model.run(closure, [Shock("exchange_rate", 0.1)])


def test_the_proposed_accounts_are_the_declared_ones(data):
    proposed = propose_accounts(read_sam(data / "reference/ifpri/sam.csv"), {})
    declared = pl.read_csv(SOURCE / "accounts.csv").rows()
    assert {(p.code, p.kind, p.role, p.area) for p in proposed} == set(declared)
