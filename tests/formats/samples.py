"""A small made-up SAM, and ways to save tables as people do."""

import csv
import io
from xml.sax.saxutils import escape
from zipfile import ZipFile

import openpyxl
import xlwt

CODES = ["act", "com", "lab", "hhd", "gov", "row"]
NAMES = ["Activities", "Commodities", "Labour", "Households", "Government", "Rest of the world"]
VALUES = [
    [0, 2500.5, 0, 0, 0, 0],
    [1200, 0, 0, 1100.25, 150, 350.25],
    [1320.5, 0, 0, 0, 0, 0],
    [0, 0, 1320.5, 0, 0, 0],
    [-20, 0, 0, 220.25, 0, 0],
    [0, 300, 0, 0, 50.25, 0],
]
RECEIPTS = [sum(row) for row in VALUES]


def cells(codes=CODES):
    return {
        (receiver, payer): value
        for receiver, row in zip(codes, VALUES, strict=True)
        for payer, value in zip(codes, row, strict=True)
        if value
    }


def cells_of(sam):
    return {(receiver, payer): value for receiver, payer, value in sam.cells()}


def square(rows=CODES, columns=None, corner=""):
    body = [[code, *values] for code, values in zip(rows, VALUES, strict=True)]
    return [[corner, *(columns or rows)], *body]


def with_totals(table, label="Total"):
    body = [[*row, sum(row[1:])] for row in table[1:]]
    sums = [sum(column) for column in list(zip(*body, strict=True))[1:]]
    return [[*table[0], label], *body, [label, *sums]]


def long(headings=("receiver", "payer", "value")):
    return [list(headings), *([*cell, value] for cell, value in cells().items())]


def as_text(table, delimiter=",", number=str, end="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=end).writerows(
        [number(cell) if isinstance(cell, int | float) else cell for cell in row] for row in table
    )
    return text.getvalue()


def save(path, table, **other_sheets):
    """Save a table in the format of the path's extension; a workbook's first sheet is 'Data'."""
    sheets = {"Data": table, **other_sheets}
    if path.suffix == ".csv":
        path.write_text(as_text(table), encoding="utf-8")
    else:
        {".xlsx": _save_xlsx, ".xls": _save_xls, ".ods": _save_ods}[path.suffix](path, sheets)
    return path


def _save_xlsx(path, sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(path)


def _save_xls(path, sheets):
    book = xlwt.Workbook()
    for name, table in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(table):
            for c, cell in enumerate(row):
                if cell == "#REF!":
                    sheet.row(r).set_cell_error(c, cell)
                else:
                    sheet.write(r, c, cell)
    book.save(path)


def _save_ods(path, sheets):
    def cell(value):
        if isinstance(value, int | float):
            return f'<t:table-cell o:value-type="float" o:value="{value}"/>'
        if value == "#REF!":
            error = 't:formula="of:=#REF!" o:value-type="float" o:value="0"'
            return f"<t:table-cell {error}><x:p>#REF!</x:p></t:table-cell>"
        return (
            f'<t:table-cell o:value-type="string"><x:p>{escape(value or "")}</x:p></t:table-cell>'
        )

    write_ods(
        path,
        {
            name: "".join(f"<t:table-row>{''.join(map(cell, row))}</t:table-row>" for row in table)
            for name, table in sheets.items()
        },
    )


def write_ods(path, rows_by_sheet):
    spaces = " ".join(
        f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for short, name in {"o": "office", "t": "table", "x": "text"}.items()
    )
    tables = "".join(f'<t:table t:name="{n}">{rows}</t:table>' for n, rows in rows_by_sheet.items())
    body = f"<o:body><o:spreadsheet>{tables}</o:spreadsheet></o:body>"
    with ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", f"<o:document-content {spaces}>{body}</o:document-content>")
    return path
