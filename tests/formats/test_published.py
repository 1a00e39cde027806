"""Published files, against figures that were taken from them by other means."""

import json

import numpy as np
import pytest

from samkit import SamkitError, read_sam
from samkit.formats.har import read_har
from tests.formats.samples import cells_of

FACTS = {
    "nexus_kenya_2019.csv": (None, "C2:DF109", 108, 65_675, 1),
    "nexus_ethiopia_2022.csv": (None, "C2:DE108", 107, 45_966.716, 2),
    "south_africa_sam_2015.xlsx": ("Micro SAM 2015", "B8:GN202", 195, 33_874_866.908, 72),
}


@pytest.mark.parametrize("name", FACTS)
def test_a_published_sam_is_found_unaided(run, data, name):
    found = json.loads(run("inspect", data / "tables" / name, "--format", "json").out)
    keys = ("sheet", "range", "accounts", "total", "negative_cells")
    assert tuple(found[key] for key in keys) == pytest.approx(FACTS[name], abs=5e-4)
    assert not found["warnings"]


def test_a_workbook_with_two_level_labels_equals_its_gdx(data):
    workbook, gdx = (read_sam(data / "tables" / f"pep_sam.{each}") for each in ("xls", "gdx"))
    assert (len(workbook), workbook.receipts.sum()) == (33, 309_196)
    assert cells_of(workbook) == cells_of(gdx)


def test_a_macro_sam_with_headings_broken_over_two_rows(data):
    sam = read_sam(data / "tables/south_africa_sam_2015.xlsx", "Macro SAM 2015 + GDP")
    assert (len(sam), sam["Labour", "Activities"]) == (14, 1906.052)


@pytest.mark.parametrize("name", ["gtap_basedata.har", "oecd_belgium_2020.csv"])
def test_other_tables_are_not_taken_for_sams(data, name):
    with pytest.raises(SamkitError, match="holds no SAM"):
        read_sam(data / "tables" / name)


def test_gempack_s_own_file_meets_its_identities(data):
    headers = {header.name: header for header in read_har(data / "tables/gtap_basedata.har")}
    assert len(headers) == 37
    assert headers["MAKB"].sets == [["AGR", "MFG", "SER"], ["AGR", "MFG", "SER"], ["USA", "ROW"]]
    # The make matrix is stored sparse, and costs in full.
    costs = sum(headers[name].values.sum(axis=0) for name in ("VDFP", "VMFP", "EVFP"))
    np.testing.assert_allclose(headers["MAKS"].values.sum(axis=0), costs, rtol=1e-6)
