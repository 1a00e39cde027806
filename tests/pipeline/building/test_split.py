"""Edits to the files of a household split that must not pass unnoticed."""

import re

import pytest

from samkit import Project
from tests.projects import append, edit


@pytest.mark.parametrize(
    ("file", "old", "new", "phrase"),
    [
        ("samkit.toml", "unit = 1e-6", "unit = 1e-9", "households.survey_unit"),
        ("household_flows.csv", "private_wages,0.35", "private_wages,35", "line 3: a line above"),
        ("spending.csv", r"^(\d+),0", r"\1,", "dropped the zero of '01'"),
        ("spending.csv", "^0", "", "dropped the leading zeros there"),
        ("deciles.csv", r",0(\d{3}),", r",\1,", "dropped its leading zero"),
    ],
)
def test_a_mistake_is_named(iran_copy, run, file, old, new, phrase):
    path = iran_copy / file
    path.write_text(re.sub(old, new, path.read_text("utf-8"), flags=re.MULTILINE), "utf-8")
    status, _, err = run("build", "-p", iran_copy)
    assert status == 1
    assert phrase in err


def test_unused_evidence_is_told_and_a_blank_error_is_that_of_its_cell(iran, iran_copy, run):
    flows = iran_copy / "household_flows.csv"
    edit(flows, "pension,0.05", "pension,")
    append(flows, "enterprises,households,spending,13,,\n")
    err = run("build", "-p", iran_copy).err
    assert "is not used: the SAM has no enterprises <- households" in err
    assert "as too little is observed: c_" in err
    assert Project(iran_copy).sql("FROM sam.cells").equals(Project(iran).sql("FROM sam.cells"))


def test_a_cell_with_no_items_fails_its_gate_in_plain_words(iran_copy, run):
    edit(iran_copy / "household_flows.csv", "households,world,", "households,government,")
    edit(iran_copy / "household_flows.csv", "household_transfers,0.1", "household_transfers,")
    err = run("build", "-p", iran_copy).err
    assert "receiver households, payer world" in err
    assert "nan" not in err.splitlines()[-1]
