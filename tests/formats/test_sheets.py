"""Files as programs save them: encodings, delimiters, damage and limits."""

import re
from datetime import date
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from samkit import SamkitError, read_sam
from samkit.formats import limits
from samkit.formats.sheets import read_grid
from tests.formats.samples import as_text, cells, cells_of, long, save, square, write_ods

FRENCH = ["Activités", "Biens, services", "Travail", "Ménages", "État", "Extérieur"]
PERSIAN = ["فعالیت", "کالا", "نیروی کار", "خانوار", "دولت", "دنیای خارج"]


def accountants(marks):
    def spell(number):
        text = f"{abs(number):,.2f}".translate(str.maketrans(",.", marks))
        return "-" if not number else f"({text})" if number < 0 else text

    return spell


def persian(mark):
    return lambda number: str(number).translate(str.maketrans("0123456789.", f"۰۱۲۳۴۵۶۷۸۹{mark}"))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end(tmp_path, encoding, end):
    (tmp_path / "sam.csv").write_bytes(as_text(square(FRENCH), end=end).encode(encoding))
    assert cells_of(read_sam(tmp_path / "sam.csv")) == cells(FRENCH)


def test_windows_1256_with_its_arabic_letters(tmp_path):
    text = as_text(square(PERSIAN), number=lambda n: str(n).replace(".", "/"))
    (tmp_path / "sam.csv").write_bytes(text.replace("ی", "ي").encode("cp1256"))
    assert cells_of(read_sam(tmp_path / "sam.csv")) == cells(PERSIAN)


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|"])
@pytest.mark.parametrize(
    "number",
    [str, accountants(",."), accountants(".,"), accountants(" ,"), persian("٫"), persian("/")],
)
@pytest.mark.parametrize("table", [square(), long()], ids=["square", "long"])
def test_any_delimiter_and_number_style(tmp_path, table, delimiter, number):
    text = "A title, with commas; and more\n" + as_text(table, delimiter, number)
    (tmp_path / "sam.txt").write_text(text, encoding="utf-8")
    assert cells_of(read_sam(tmp_path / "sam.txt")) == cells()


def test_excel_declares_its_delimiter_and_guards_zeros(tmp_path):
    (tmp_path / "a.csv").write_text('sep=;\na,b;="011"\n')
    assert read_grid(tmp_path / "a.csv").rows == [[], ["a,b", "011"]]


def test_a_place_counts_the_lines_inside_quotes(tmp_path):
    (tmp_path / "a.csv").write_text('"two\nlines",1\nb,2\n')
    assert read_grid(tmp_path / "a.csv").place(1, 1) == "line 3, column B"


def test_a_workbook_is_known_by_its_content(tmp_path):
    file = save(tmp_path / "sam.xlsx", square()).rename(tmp_path / "sam.xls")
    assert cells_of(read_sam(file)) == cells()


def test_a_number_that_a_spreadsheet_made_a_date_is_refused(tmp_path):
    grid = read_grid(save(tmp_path / "a.xlsx", [[date(2020, 5, 1)]]))
    with pytest.raises(SamkitError, match="Data!A1: holds the date"):
        grid.numbers([(0, 0)])


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", b"", "the file is empty"),
        ("a.csv", b'a,b\nc,"d\ne,f\n', "line 2: a quote is opened and never closed"),
        ("a.csv", b";a;b\na;0;1.234\nb;5;0\n", "line 2, column C: '1.234' could be 1.234 or 1234"),
        ("a.csv", "éè,àù\nçé,".encode() + b"\xff", "line 2: is not valid utf-8"),
        ("a.csv", b"\x89PNG\0\0\0\0\r\n", "neither text nor a workbook"),
        ("a.xls", b"<html><table>", "is a web page"),
        ("a.xls", b"\xd0\xcf\x11\xe0" + bytes(600), "damaged or have a password"),
        ("a.xlsx", b"PK\x03\x04 cut short", "damaged or have a password"),
        ("a.parquet", b"PAR1 cut short", "cannot be read as Parquet"),
        ("a.gdx", b"receiver,payer,value", "cannot be used as a GDX file"),
        ("a.har", b"receiver,payer,value", "cannot be read as a HAR file"),
    ],
)
def test_a_bad_file_gets_a_message_with_its_name(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(SamkitError, match=f"{name}.*{message}"):
        read_sam(tmp_path / name)


def edited(file, edit):
    """The workbook with its sheet's XML changed."""
    with ZipFile(file) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in parts.items():
            archive.writestr(name, edit(text) if name.endswith("sheet1.xml") else text)
    return file


@pytest.mark.parametrize("stored", [0, 2])
def test_a_stored_result_counts_unless_it_is_a_placeholder(tmp_path, stored):
    file = save(tmp_path / "a.xlsx", [["=1+1"]])
    grid = read_grid(edited(file, lambda xml: re.sub("<v ?/>|<v></v>", f"<v>{stored}</v>", xml)))
    if stored:
        assert grid.numbers([(0, 0)]) == [2]
    else:
        with pytest.raises(SamkitError, match="never calculated"):
            grid.numbers([(0, 0)])


def test_a_million_empty_rows_are_not_held(tmp_path):
    rows = (*range(8, 5000), 1_048_576)
    empty = "".join(f'<row r="{n}"><c r="A{n}" s="0"/><c r="XFD{n}" s="0"></c></row>' for n in rows)
    file = save(tmp_path / "sam.xlsx", square())
    edited(file, lambda xml: xml.replace("</sheetData>", f"{empty}</sheetData>"))
    assert (read_grid(file).height, read_grid(file).width) == (7, 7)
    assert cells_of(read_sam(file)) == cells()


def ods_rows(content):
    cell = f'<t:table-cell t:number-columns-repeated="16384" {content}/>'
    first = '<t:table-row><t:table-cell o:value-type="float" o:value="1"/></t:table-row>'
    return {"Data": f'{first}<t:table-row t:number-rows-repeated="1048575">{cell}</t:table-row>'}


def test_repeats_in_opendocument_are_counted_before_they_are_made(tmp_path):
    assert read_grid(write_ods(tmp_path / "a.ods", ods_rows(""))).rows == [[1]]
    with pytest.raises(SamkitError, match="cells, and the limit is 30,000,000"):
        read_grid(write_ods(tmp_path / "a.ods", ods_rows('o:value-type="float" o:value="1"')))


def test_a_cell_in_the_far_corner_is_refused_before_the_sheet_is_laid_out(tmp_path):
    far = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    file = edited(save(tmp_path / "a.xlsx", square()), lambda xml: xml.replace("</sheetData>", far))
    with pytest.raises(SamkitError, match="Data: has 17,179,869,184 cells"):
        read_sam(file)


@pytest.mark.parametrize(
    ("limit", "name", "message"),
    [
        ("FILE_BYTES", "sam.csv", "bytes"),
        ("UNPACKED_BYTES", "sam.xlsx", "bytes when unpacked"),
        ("CELLS", "sam.csv", "cells"),
        ("CELLS", "sam.xlsx", "cells"),
        ("ACCOUNTS", "sam.csv", "accounts"),
    ],
)
def test_each_limit_is_held(tmp_path, monkeypatch, limit, name, message):
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(SamkitError, match=f"{message}, and the limit is 5"):
        read_sam(save(tmp_path / name, square()))
