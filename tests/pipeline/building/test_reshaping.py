"""Aggregating, splitting and updating a SAM that exists."""

import pytest

from samkit import Project
from samkit.errors import GateError
from tests.projects import write_project

SAM = """
,farm,mill,labour,homes
farm,10,20,,30
mill,5,15,,40
labour,45,25,,
homes,,,70,
"""


def build(folder, accounts, concordance=None, settings=""):
    kinds = {"labour": "factor,labour", "homes": "household,", "poor": "household,"}
    lines = [f"{code},{kinds.get(code, 'commodity,')}" for code in accounts.split()]
    files = {"sam.csv": SAM, "accounts.csv": "\n".join(["code,kind,role", *lines])}
    if concordance:
        files["map.csv"] = f"code,account,share,axis\nlabour,labour,,\n{concordance}"
        settings = 'concordance = "map.csv"\n' + settings
    files["samkit.toml"] = f'accounts = "accounts.csv"\n[sam]\nfile = "sam.csv"\n{settings}'
    return Project(write_project(folder, files)).build()


def test_one_concordance_aggregates_and_splits_on_both_axes(tmp_path):
    lines = "farm,goods,,\nmill,goods,,\nhomes,homes,0.8,\nhomes,poor,0.2,"
    sam = build(tmp_path, "goods labour homes poor", lines)
    assert sam.codes == ("goods", "labour", "homes", "poor")
    expected = [50, 0, 56, 14, 70, 0, 0, 0, 0, 56, 0, 0, 0, 14, 0, 0]
    assert sam.to_pandas().to_numpy().ravel() == pytest.approx(expected)


def test_controls_give_the_parts_of_a_split_their_own_structure(tmp_path):
    lines = "farm,farm,,\nmill,mill,,\nhomes,homes,0.8,\nhomes,poor,0.2,"
    controls = [("farm <- poor", 10), ("* <- poor", 14), ("farm <- kind:household", 30)]
    settings = "".join(
        f'[[balance.controls]]\nname = "{cells}"\ncells = "{cells}"\nvalue = {value}\n'
        for cells, value in controls
    )
    sam = build(tmp_path, "farm mill labour homes poor", lines, settings)
    assert (sam["mill", "poor"], sam["farm", "homes"]) == pytest.approx((4, 20))


def test_shares_must_sum_to_one_on_each_axis(tmp_path):
    lines = "farm,farm,,\nmill,mill,,\nhomes,homes,1,row\nhomes,homes,0.8,column"
    with pytest.raises(GateError, match=r"sum to one.*column.*homes.*70"):
        build(tmp_path, "farm mill labour homes", lines)


UPDATE = """scale_to = "GDP"
[[balance.controls]]
name = "GDP"
cells = "labour <- *"
value = 140
"""


def test_an_update_to_gdp_alone_scales_every_cell(tmp_path):
    sam = build(tmp_path, "farm mill labour homes", settings=UPDATE)
    assert (sam["farm", "mill"], sam["mill", "homes"]) == pytest.approx((40, 80), rel=1e-12)


def test_an_update_meets_the_new_years_controls(tmp_path):
    farm = '[[balance.controls]]\nname = "Farm"\ncells = "labour <- farm"\nvalue = 80\n'
    sam = build(tmp_path, "farm mill labour homes", settings=UPDATE + farm)
    assert (sam["labour", "farm"], sam["labour", "mill"]) == pytest.approx((80, 60))
    assert sam["farm", "homes"] < 60
    assert sam.receipts == pytest.approx(sam.payments)
