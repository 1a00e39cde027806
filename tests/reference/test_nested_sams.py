"""The nested model, from a SAM: against GAMS's solution of Hosoe's model, and on published SAMs."""

import csv

import pytest

from samkit import read_sam
from samkit.accounts import Account, Accounts
from samkit.balance import cross_entropy
from samkit.pipeline.starting.proposal import propose_accounts
from tests.cge.nested.models import model_of, run

HOSOE = {
    "BRD": "activity",
    "MLK": "activity",
    "CAP": "factor capital",
    "LAB": "factor labour",
    "IDT": "tax activity",
    "TRF": "tax import",
    "HOH": "household",
    "GOV": "government",
    "INV": "capital",
    "EXT": "world",
}


def test_with_hosoes_nests_it_is_his_standard_model(data):
    folder = data / "reference/hosoe_stdcge"
    accounts = Accounts(Account(code, *kind.split()) for code, kind in HOSOE.items())
    nests = {
        "production": {"elasticity": 0, "of": ["value_added", "kind:commodity"]},
        "government": {"elasticity": 1, "of": ["kind:commodity", "kind:capital"]},
        "transformation": {"elasticity": 2},
    }
    model = model_of((read_sam(folder / "sam.csv"), accounts), nests=nests, groups={"specific": []})
    result = run(model, "tariff=0", anchor="wage")
    with (folder / "expected_zero_tariff.csv").open() as file:
        expected = {tuple(filter(None, row[:3])): row[3] for row in csv.reader(file)}
    pairs = {("EXR",): ("epsilon",), ("WF", "CAP"): ("pf", "CAP")}
    for good in ("BRD", "MLK"):
        symbols = {"QE": "E", "QQ": "Q", "PQ": "pq", "PDS": "pd"}
        pairs |= {(ours, f"{good}.commodity"): (theirs, good) for ours, theirs in symbols.items()}
        pairs |= {("QF", factor, good): ("F", factor, good) for factor in ("CAP", "LAB")}
    for ours, theirs in pairs.items():
        assert result.levels[ours] == pytest.approx(float(expected[theirs]), rel=1e-7), ours


@pytest.mark.parametrize(
    "name", ["nexus_kenya_2019.csv", "nexus_ethiopia_2022.csv", "south_africa_sam_2015.xlsx"]
)
def test_the_defaults_give_a_published_sam_the_dutch_disease(data, name):
    sam = read_sam(data / "tables" / name)
    accounts = Accounts(Account(*proposal[:3]) for proposal in propose_accounts(sam, {}))
    model = model_of((cross_entropy(sam).matrix, accounts))
    assert run(model).iterations == 0
    result = run(model, "world_export_price.booming=+30%")
    assert result.sam_gap < 1e-9
    assert result.levels["REXR",] < 1
    assert result.levels["RIMP",] > result.base["RIMP",]
