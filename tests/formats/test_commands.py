import hashlib
import json

import openpyxl
import pytest

from samkit import Project, read_sam
from tests.formats.samples import cells_of, save, square, with_totals
from tests.supply_use import SUPPLY, USE, rows_of, write_csv


@pytest.fixture
def file(tmp_path):
    table = square()
    table[3][1] += 5
    return save(tmp_path / "sam.xlsx", with_totals(table))


def test_inspect_gives_the_facts_as_json(run, file):
    assert json.loads(run("inspect", file, "--format", "json").out) == {
        "layout": "square",
        "sheet": "Data",
        "range": "B2:G7",
        "accounts": 6,
        "cells": 11,
        "negative_cells": 1,
        "total": 8497.5,
        "largest_gap": 5,
        "largest_gap_in": "act",
        "left_out": ["row 8 (Total): totals", "column H (Total): totals"],
        "warnings": [],
    }


def test_inspect_says_what_it_took_and_left_out(run, file):
    outcome = run("inspect", file, "--sheet", "Data", "--range", "B2:D4")
    assert "range               B2:D4\naccounts            3\n" in outcome.out
    assert "left out: rows 5, 6, 7, 8" in outcome.err


def test_inspect_lists_the_accounts(run, file):
    lines = run("inspect", file, "--accounts", "--format", "csv").out.splitlines()
    assert lines[:2] == ["code,label,receipts,payments,gap", "act,,2500.5,2505.5,-5.0"]


def test_inspect_names_a_missing_file(run, tmp_path):
    outcome = run("inspect", tmp_path / "none.csv")
    assert (outcome.status, "none.csv: there is no such file" in outcome.err) == (1, True)


def test_an_exported_workbook_has_the_sam_its_adjustments_and_sources(run, iran, tmp_path):
    assert run("export", tmp_path / "sam.xlsx", "-p", iran).status == 0
    assert cells_of(read_sam(tmp_path / "sam.xlsx")) == cells_of(Project(iran).sam())
    book = openpyxl.load_workbook(tmp_path / "sam.xlsx")
    assert book.sheetnames == ["SAM", "Accounts", "Adjustments", "Sources", "About"]
    largest = Project(iran).sql("SELECT max(abs(value - prior)) FROM sam.adjustments").item()
    assert abs(book["Adjustments"]["E2"].value) == largest
    digest = hashlib.sha256((iran / "accounts.csv").read_bytes()).hexdigest()
    assert ("accounts.csv", digest) in book["Sources"].values


def test_export_says_that_har_is_single_precision(run, iran, tmp_path):
    assert "single precision" in run("export", tmp_path / "sam.har", "-p", iran).err


@pytest.mark.parametrize("arguments", [["sam.doc"], ["sam.xlsx", "--long"]])
def test_export_refuses_a_format_that_it_lacks(run, iran, tmp_path, arguments):
    outcome = run("export", tmp_path / arguments[0], *arguments[1:], "-p", iran)
    assert (outcome.status, ".parquet" in outcome.err, list(tmp_path.iterdir())) == (2, True, [])


def test_export_never_overwrites_a_source(run, iran_copy):
    before = (iran_copy / "accounts.csv").read_bytes()
    outcome = run("export", iran_copy / "accounts.csv", "-p", iran_copy)
    assert (outcome.status, "this is a source" in outcome.err) == (2, True)
    assert (iran_copy / "accounts.csv").read_bytes() == before


def test_exported_parameters_rebuild_the_sam_s_flows(run, iran, tmp_path):
    assert run("export", tmp_path / "model.json", "-p", iran).status == 0
    model = json.loads((tmp_path / "model.json").read_text(encoding="utf-8"))
    p = {name: each["values"] for name, each in model["parameters"].items()}
    base, sam, c, a = model["benchmark"], Project(iran).sam(), "c_industry", "a_industry"
    assert model["parameters"]["ica"]["index"] == ["commodity", "activity"]
    assert base["PQ"][c] * p["ica"][c][a] * base["QINTA"][a] == pytest.approx(sam[c, a])
    imports = p["import_share"][c] * base["PQ"][c] * base["QQ"][c] * (1 - p["tq"][c])
    assert imports == pytest.approx(base["PM"][c] * base["QM"][c])
    paid = {factor: sam[factor, a] for factor in model["sets"]["factor"] if sam[factor, a]}
    for factor, payment in paid.items():
        assert p["factor_share"][factor][a] == pytest.approx(payment / sum(paid.values()))
    for household in model["sets"]["household"]:
        floor = {good: base["PQ"][good] * by[household] for good, by in p["gammam"].items()}
        above = base["EH"][household] - sum(floor.values())
        assert floor[c] + p["betam"][c][household] * above == pytest.approx(sam[c, household])
        assert -base["EH"][household] / above == pytest.approx(p["frisch"][household])


@pytest.mark.parametrize("table", [SUPPLY, USE])
def test_inspect_says_that_a_supply_or_use_table_is_not_a_sam(tmp_path, run, table):
    outcome = run("inspect", write_csv(tmp_path / "table.csv", rows_of(table)))
    assert outcome.status == 1
    assert "looks like a supply, use or input-output table" in outcome.err
