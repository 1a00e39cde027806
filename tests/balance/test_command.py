import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from samkit import read_sam

METHODS = ["ce", "ras", "gras", "ls", "support"]


@pytest.fixture
def prior(tmp_path):
    file = tmp_path / "prior.csv"
    file.write_text(",firms,homes,state\nfirms,0,50,12\nhomes,55,0,6\nstate,9,7,0\n")
    return file


def write_totals(prior, rows):
    file = prior.with_name("totals.csv")
    file.write_text(f"account,total\n{rows}")
    return file


@pytest.mark.parametrize("method", METHODS)
def test_every_method_meets_totals_given_in_any_order(run, prior, method):
    out, totals = prior.with_name("out.xlsx"), write_totals(prior, "state,18\nfirms,64\nhomes,60\n")
    outcome = run("balance", prior, "-o", out, "--method", method, "--totals", totals)
    assert outcome.status == 0, outcome.err
    sam = read_sam(out)
    assert_allclose([sam.receipts, sam.payments], [[64, 60, 18]] * 2, rtol=1e-11)


def test_a_scaling_takes_the_mean_where_no_total_is_known(run, prior):
    out = prior.with_name("out.csv")
    outcome = run("balance", prior, "-o", out, "--method", "ras", "--format", "json")
    assert "mean of their row and column" in outcome.err
    sam = read_sam(out)
    assert_allclose(sam.receipts, [63, 59, 17])
    largest = json.loads(outcome.out)[0]
    assert largest["value"] == sam[largest["receiver"], largest["payer"]]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("firm,64\n", "totals.csv, line 2: unknown account 'firm'; did you mean 'firms'?"),
        ("firms,64\nfirms,65\n", "line 3: 'firms' has a total already"),
        ("firms,100\nhomes,60\nstate,18\n", "total of firms (100)"),
    ],
)
def test_bad_totals_are_refused_and_nothing_is_written(run, prior, rows, message):
    out = prior.with_name("out.csv")
    outcome = run("balance", prior, "-o", out, "--totals", write_totals(prior, rows))
    assert (outcome.status, out.exists()) == (1, False)
    assert message in outcome.err


def test_the_source_is_never_overwritten(run, prior):
    before = prior.read_text()
    assert run("balance", prior, "-o", prior).status != 0
    assert prior.read_text() == before


def test_a_cell_that_is_lost_is_reported(run, prior):
    totals = write_totals(prior, "state,0\n")
    outcome = run("balance", prior, "-o", prior.with_name("out.csv"), "--totals", totals)
    assert "became zero or changed sign: firms <- state" in outcome.err


@pytest.mark.parametrize("method", ["ce", "gras", "ls", "support"])
def test_a_published_sam_that_is_off_by_its_rounding(run, data, tmp_path, method):
    source, out = data / "tables" / "nexus_kenya_2019.csv", tmp_path / "out.csv"
    assert run("balance", source, "-o", out, "--method", method).status == 0
    sam = read_sam(out)
    assert_allclose(sam.receipts, sam.payments, rtol=1e-11)
    before = read_sam(source).to_pandas()
    assert np.abs(sam.to_pandas() - before).max(axis=None) < 5


def test_standard_errors_are_those_of_a_mean_of_two_estimates(run, prior):
    prior.write_text(",a,b\na,0,30\nb,40,0\n")
    out, errors = prior.with_name("out.csv"), prior.with_name("errors.csv")
    options = ["--method", "ls", "--error", 0.1, "--standard-errors", errors]
    assert run("balance", prior, "-o", out, *options).status == 0
    assert read_sam(out)["a", "b"] == pytest.approx((30 * 16 + 40 * 9) / 25)
    assert read_sam(errors)["a", "b"] == pytest.approx(3 * 4 / 5)


def test_an_unknown_cell_takes_what_the_balances_need(run, prior):
    prior.write_text(",a,b,c\na,0,0,7\nb,7,0,0\nc,0,0,0\n")
    out = prior.with_name("out.csv")
    options = ["--method", "ls", "--unknown", "c <- b", "--format", "json"]
    [change] = json.loads(run("balance", prior, "-o", out, *options).out)[:1]
    assert (change["prior"], change["value"]) == (0, pytest.approx(7))
    assert [value for *_, value in read_sam(out).cells()] == pytest.approx([7, 7, 7])


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--method", "gras", "--error", 0.1], 2, "totals alone"),
        (["--unknown", "firms <- homes"], 2, "needs --method ls"),
        (["--method", "ls", "--unknown", "firms"], 2, "RECEIVER <- PAYER"),
        (["--method", "ls", "--unknown", "firm <- homes"], 1, "did you mean 'firms'"),
        (["--method", "ls", "--standard-errors", "errors.csv"], 2, "the prior's --error"),
    ],
)
def test_options_that_would_have_no_effect_are_refused(run, prior, options, status, message):
    outcome = run("balance", prior, "-o", prior.with_name("out.csv"), *options)
    assert outcome.status == status
    assert message in outcome.err
