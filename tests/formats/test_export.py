import re
import sys

import numpy as np
import openpyxl
import pytest

from samkit import SAM, SamkitError, read_sam
from samkit.accounts import Account, Accounts
from samkit.formats.atomic import replacing
from samkit.formats.context import Context
from samkit.formats.export import write_sam
from samkit.formats.gdx import _opened
from samkit.formats.sam_file import read_sam_file
from tests.formats.samples import CODES, RECEIPTS, VALUES, cells_of

PLAIN = SAM(CODES, VALUES)
AWKWARD_CODES = [
    "=1+1",
    "'=2",
    "@a;b",
    'it\'s "x", 5%',
    "کشاورزی و جنگلداری و ماهیگیری و دامداری و شکار",
    "کشاورزی و جنگلداری و ماهیگیری و دامداری و باغداری",
    "s-i",
    "S-I",
    "s_i",
    "0111",
    r"a&b_{c}\d",
    "empty",
]


def awkward():
    values = np.random.default_rng(1).lognormal(0, 9, (12, 12)) * np.resize(
        [1, 0, -1, 1, 0], (12, 12)
    )
    values[-1] = values[:, -1] = 0
    return SAM(AWKWARD_CODES, values)


@pytest.mark.parametrize("sam", [PLAIN, awkward()], ids=["plain", "awkward"])
@pytest.mark.parametrize(
    ("extension", "long"),
    [(each, False) for each in (".csv", ".tsv", ".xlsx", ".parquet", ".gdx", ".har")]
    + [(".csv", True), (".tsv", True)],
)
def test_what_is_written_is_read_back(tmp_path, sam, extension, long):
    write_sam(sam, tmp_path / f"sam{extension}", long=long)
    found = read_sam_file(tmp_path / f"sam{extension}")
    assert (found.sam.codes, found.warnings) == (sam.codes, ())
    precision = 2.0**-23 if extension == ".har" else 0
    assert cells_of(found.sam) == pytest.approx(cells_of(sam), rel=precision, abs=0)
    assert [file.name for file in tmp_path.iterdir()] == [f"sam{extension}"]


def test_a_workbook_has_totals_and_no_formula(tmp_path):
    context = Context("=title", labels={"act": "=1+1"})
    write_sam(PLAIN, tmp_path / "sam.xlsx", context)
    book = openpyxl.load_workbook(tmp_path / "sam.xlsx")
    assert [cell.value for cell in book["SAM"][8]] == ["Total", *RECEIPTS, sum(RECEIPTS)]
    assert [cell.value for cell in book["SAM"]["H"]][1:-1] == RECEIPTS
    assert book["Accounts"]["B2"].value == "=1+1"
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


def test_a_csv_label_cannot_run_as_a_formula(tmp_path):
    write_sam(SAM(["=1+1", "b"], [[0, -1], [2, 0]]), tmp_path / "sam.csv")
    assert (tmp_path / "sam.csv").read_text() == "account,'=1+1,b\n'=1+1,0,-1\nb,2,0\n"


def test_a_gams_file_has_sets_by_kind_and_the_cells(tmp_path):
    accounts = Accounts([Account("lab", "factor", "labour"), Account("s-i", "capital")])
    context = Context("Toy", "rials", accounts=accounts, labels={"lab": 'Labour, "all"'})
    write_sam(SAM(accounts.codes, [[0, 0.1], [-2, 0]]), tmp_path / "sam.gms", context)
    text = (tmp_path / "sam.gms").read_text()
    assert "Set ac \"Accounts\" /\n  'lab' \"Labour,  all\"\n  's-i'\n/;" in text
    assert "Set ac_factor_labour(ac) \"Accounts: factor, labour\" /\n  'lab'\n/;" in text
    assert text.endswith(
        "SAM(ac,ac) \"Toy (rials)\" /\n  'lab'.'s-i' 0.1\n  's-i'.'lab' -2.0\n/;\n"
    )


def test_no_label_breaks_a_gams_file(tmp_path):
    context = Context('a "b"\n$abort', labels=dict.fromkeys(AWKWARD_CODES, '"%x%"\n' + "ی" * 200))
    write_sam(awkward(), tmp_path / "sam.gms", context)
    label, text = "'[^'\"%$]+'", '"[^"%$]*"'
    statement = rf"\*.*|\$offDigit||/;|(Set ac|Parameter SAM\(ac,ac\)) {text} /"
    lines = (tmp_path / "sam.gms").read_text(encoding="utf-8").splitlines()
    members = [found for line in lines if (found := re.fullmatch(f"  ({label}) ({text})", line))]
    entries = [line for line in lines if re.fullmatch(rf"  {label}\.{label} [-+.e\d]+", line)]
    assert sum(not re.fullmatch(statement, line) for line in lines) == len(members) + len(entries)
    assert len({member[1].casefold() for member in members}) == len(AWKWARD_CODES)
    assert all(len(m[1].encode()) <= 63 + 2 and len(m[2].encode()) <= 255 + 2 for m in members)
    assert len(entries) == len(cells_of(awkward()))


def test_latex_escapes_its_signs_and_guards_other_scripts(tmp_path):
    sam = SAM([r"a&b_{c}\d", "نفت", "[1]%"], [[0, 1200, 0], [0, 0, -3], [4, 0, 0]])
    write_sam(sam, tmp_path / "sam.tex")
    text = (tmp_path / "sam.tex").read_text(encoding="utf-8")
    assert r"a\&b\_\{c\}\textbackslash{}d &  & 1,200 &  & 1,200 \\" in text
    assert r"\samtext{نفت}{Account 2} &  &  & $-$3 & $-$3 \\" in text
    assert r"{[}1{]}\% & 4 &" in text


def test_a_wide_sam_is_several_latex_tables_with_every_cell(tmp_path):
    values = np.arange(100, 1000).reshape(30, 30)
    write_sam(SAM([f"a{n}" for n in range(30)], values), tmp_path / "sam.tex")
    text = (tmp_path / "sam.tex").read_text()
    assert text.count(r"\begin{longtable}") > 1
    assert sorted(map(int, re.findall(r"& (\d{3})(?= )", text))) == list(range(100, 1000))


def write_parameters(path, **parameters):
    with _opened(path, to_write=True) as file:
        for name, records in parameters.items():
            file.add(name, "", file.api.GMS_DT_PAR, ["*"] * len(records[0][0]), records)
    return path


def test_gdx_special_values_and_rival_symbols(tmp_path):
    eps, not_available = 5e300, 2e300
    cells = [(["a", "b"], 1.0), (["b", "a"], 1.0)]
    file = write_parameters(
        tmp_path / "a.gdx",
        good=[*cells, (["a", "a"], eps)],
        bad=[*cells, (["a", "a"], not_available)],
        prices=[(["a"], 1.0)],
    )
    with pytest.raises(SamkitError, match=r"'good' \(2 accounts\), 'bad'"):
        read_sam(file)
    assert cells_of(read_sam(file, "GOOD")) == {("a", "b"): 1, ("b", "a"): 1}
    with pytest.raises(SamkitError, match=r"bad\(a, a\): .* is not a number"):
        read_sam(file, "bad")


def test_gdx_names_the_extra_that_it_needs(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "gams_gdxgmd", None)
    with pytest.raises(SamkitError, match=r"samkit\[formats\]"):
        write_sam(PLAIN, tmp_path / "sam.gdx")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    def write_half():
        with replacing(tmp_path / "sam.csv") as draft:
            draft.write_text("half")
            raise OSError(28, "No space left on device")

    (tmp_path / "sam.csv").write_text("old")
    with pytest.raises(SamkitError, match=r"sam\.csv: cannot be written \(No space"):
        write_half()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_source_is_safe_under_any_name(tmp_path):
    source, link = tmp_path / "source.csv", tmp_path / "link.csv"
    source.write_text("source")
    link.symlink_to(source)
    with pytest.raises(SamkitError, match="this is a source"):
        write_sam(PLAIN, link, sources=[source])
    assert source.read_text() == "source"
