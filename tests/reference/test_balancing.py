"""Every balancing method against results that were published, or computed by other programs."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from samkit import balance
from samkit.balance import Control


@pytest.fixture
def case(data):
    return lambda name: json.loads((data / "reference" / name / "case.json").read_text())


def close(found, expected, tolerance):
    assert_allclose(found, expected, rtol=0, atol=tolerance)


def test_ras_of_miller_and_blair(case):
    given = case("ras_miller_blair")
    result = balance.ras(given["prior_flows"], given["row_totals"], given["col_totals"])
    close(result.matrix, given["expected_flows"], given["tolerance"])
    close(result.matrix / given["output"], given["expected_coefficients"], given["tolerance"])


def test_gras_of_junius_and_oosterhaven_has_the_2007_objective(case):
    given = case("gras_junius_oosterhaven")
    result = balance.gras(given["prior"], given["row_totals"], given["col_totals"])
    close(result.matrix, given["expected_lenzen_2007_objective"], given["tolerance"])


def test_gras_of_temurshoev_with_a_column_that_has_no_positive_cell(case):
    given = case("gras_temurshoev_2013")
    result = balance.gras(given["prior"], given["row_totals"], given["col_totals"])
    close(result.matrix, given["expected_published"], given["tolerance"])
    close(result.matrix, given["expected_riot_test"], given["tolerance_riot"])


@pytest.mark.parametrize("allowance", [{"rescale": True}, {"tolerance": 1e-7}])
def test_gras_of_austria_whose_totals_differ_by_their_rounding(case, allowance):
    given = case("gras_un_handbook_austria")
    problem = given["prior"], given["row_totals"], given["col_totals"]
    with pytest.raises(balance.ConflictError, match=r"866,987\.032.*866,987"):
        balance.gras(*problem)
    result = balance.gras(*problem, **allowance)
    close(result.matrix, given["converged_quadrium"], given["tolerance_converged"])


def test_sut_ras_of_austria(case):
    given = case("sutras_un_handbook_austria")
    supply = np.zeros((9, 4))
    supply[:4, :3] = np.transpose(given["make"])
    supply[4:, 3] = given["base_imports_and_taxes"]
    result = balance.sut_ras(
        supply,
        np.vstack([given["use_domestic"], given["use_imports_and_taxes"]]),
        [*given["target_industry_output"], given["target_imports_plus_taxes"]],
        given["target_use_column_totals"],
    )
    printed, tolerance = given["expected_published"], given["tolerance"]
    close(result.matrix.use[:4], printed["use_domestic"], tolerance)
    close(result.matrix.use[4:], printed["use_imports_and_taxes"], tolerance)
    close(result.matrix.supply[:4, :3].T, printed["make"], tolerance)


def test_least_squares_of_zenios_with_unknown_cells(case):
    given = case("ls_sambal_zenios")
    codes = given["accounts"]
    totals = [
        Control(code, {(code, payer): 1 for payer in codes}, total, error=total**0.5)
        for code, total in zip(codes, given["prior_totals"], strict=True)
        if total
    ]
    prior = pd.DataFrame(given["prior"], codes, codes, dtype=float)
    result = balance.least_squares(prior, controls=totals)
    close(result.matrix, given["expected"], 1e-6)
    close(result.matrix.sum(), given["expected_totals"], 1e-6)


def test_error_support_entropy_of_mozambique(data):
    folder = data / "reference" / "ce_cesam2_mozambique"
    spec = json.loads((folder / "spec.json").read_text())
    prior, expected = (pd.read_csv(folder / f, index_col=0) for f in ("prior.csv", "expected.csv"))
    at_factor_cost = {("FAC", "ACT"): 1}
    at_market_prices = at_factor_cost | {("GOV", "ACT"): 1, ("ACT", "GOV"): -1, ("GOV", "COM"): 1}
    controls = []
    for name, cells in {"gdpfc": at_factor_cost, "gdp": at_market_prices}.items():
        value = sum(sign * prior.loc[cell] for cell, sign in cells.items())
        controls.append(Control(name, cells, value, error=0.05 * value))
    result = balance.support_entropy(
        prior, coefficient_columns=spec["coefficient_columns"], controls=controls
    )
    close(result.matrix, expected, 1e-5)
    close(result.objective, spec["objective_ipopt"], 1e-5)
