"""A SAM as a formatted .xlsx workbook."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, NamedStyle, PatternFill

from samkit.errors import SamkitError
from samkit.formats.context import Context
from samkit.formats.grid import column_name
from samkit.sam import SAM

_MOST_ACCOUNTS = 16_382
_MOST_ROWS = 1_048_575


def write_workbook(sam: SAM, path: Path, context: Context) -> None:
    """The matrix with its totals, then the accounts, the context's tables and a sheet about it."""
    if len(sam) > _MOST_ACCOUNTS:
        raise SamkitError(f"{len(sam):,} accounts are more than a sheet has columns; use Parquet")
    book = Workbook(write_only=True)
    add_styles(book, decimals_for(sam))
    _add_matrix(book.create_sheet("SAM"), sam)
    about = {
        "Title": context.title,
        "Unit": context.unit,
        "Note": context.note,
        "Layout": "Rows receive and columns pay. Totals are values, not formulas.",
    }
    tables = {
        "Accounts": _accounts(sam, context),
        **context.tables,
        "About": pl.DataFrame({"item": list(about), "text": list(about.values())}).drop_nulls(),
    }
    for name, table in tables.items():
        _add_table(book.create_sheet(name), table)
    book.save(path)


def decimals_for(sam: SAM) -> int:
    """Enough decimals to show three digits of a typical cell."""
    cells = np.abs(sam.to_sparse().data)
    if not len(cells) or (cells == cells.round()).all():
        return 0
    return min(8, max(0, 2 - math.floor(math.log10(np.median(cells)))))


def add_styles(book: Workbook, decimals: int) -> None:
    amount = "#,##0" + ("." + "0" * decimals if decimals else "")
    plain, bold = Font(name="Calibri", size=11), Font(name="Calibri", size=11, bold=True)
    shade = PatternFill("solid", fgColor="E8EDF2")
    for style in (
        NamedStyle("text", font=plain, alignment=Alignment(vertical="top")),
        NamedStyle("prose", font=plain, alignment=Alignment(vertical="top", wrap_text=True)),
        NamedStyle("code", font=bold, fill=shade),
        NamedStyle("heading", font=bold, fill=shade, alignment=Alignment(horizontal="right")),
        NamedStyle("amount", font=plain, number_format=amount),
        NamedStyle("sum", font=bold, fill=shade, number_format=amount),
        NamedStyle("share", font=plain, number_format="0.00%"),
    ):
        book.add_named_style(style)


def typed_cell(sheet: Any, value: object, style: str) -> Any:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return None
    # openpyxl would run text that starts with "=", and would round a number to 16 digits.
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", str(value)))
    cell.data_type = "n" if isinstance(value, int | float) and not isinstance(value, bool) else "s"
    cell.style = style
    if cell.data_type == "s" and str(value).startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True
    return cell


def set_widths(sheet: Any, widths: Iterable[int]) -> None:
    for column, width in enumerate(widths):
        sheet.column_dimensions[column_name(column)].width = min(max(width + 2, 8), 80)


def _add_matrix(sheet: Any, sam: SAM) -> None:
    receipts, payments = sam.receipts.tolist(), sam.payments.tolist()
    matrix = sam.to_sparse()
    digits = len(f"{abs(matrix).sum():,.{decimals_for(sam)}f}") + 1
    headings = [*sam.codes, "Total"]
    set_widths(sheet, [max(map(len, headings)) + 2, *(max(len(h), digits) for h in headings)])
    sheet.freeze_panes = "B2"
    sheet.append(
        [typed_cell(sheet, "account", "code"), *(typed_cell(sheet, h, "heading") for h in headings)]
    )
    for index, code in enumerate(sam.codes):
        values = matrix[[index]].toarray()[0].tolist()
        cells = [typed_cell(sheet, value or None, "amount") for value in values]
        sheet.append(
            [typed_cell(sheet, code, "code"), *cells, typed_cell(sheet, receipts[index], "sum")]
        )
    totals = (typed_cell(sheet, total, "sum") for total in (*payments, math.fsum(payments)))
    sheet.append([typed_cell(sheet, "Total", "code"), *totals])


def _accounts(sam: SAM, context: Context) -> pl.DataFrame:
    columns: dict[str, Sequence[object]] = {
        "code": sam.codes,
        "label": [context.labels.get(code) for code in sam.codes],
    }
    if accounts := context.accounts:
        for name in ("kind", "role", "area", "decile"):
            columns[name] = [getattr(accounts[code], name) for code in sam.codes]
    return pl.DataFrame(columns).with_columns(
        receipts=sam.receipts, payments=sam.payments, gap=sam.receipts - sam.payments
    )


def _add_table(sheet: Any, table: pl.DataFrame) -> None:
    if table.height > _MOST_ROWS:
        raise SamkitError(f"the table '{sheet.title}' has more rows than a sheet; use Parquet")
    widths = [
        16 if column.dtype.is_float() else max(map(len, map(str, column.drop_nulls())), default=0)
        for column in table
    ]
    styles = [_style(column, width) for column, width in zip(table, widths, strict=True)]
    set_widths(
        sheet, (max(width, len(name)) for width, name in zip(widths, table.columns, strict=True))
    )
    sheet.freeze_panes = "A2"
    sheet.append(
        [typed_cell(sheet, c.name, "heading" if c.dtype.is_numeric() else "code") for c in table]
    )
    for row in table.iter_rows():
        sheet.append(
            [typed_cell(sheet, value, style) for value, style in zip(row, styles, strict=True)]
        )


def _style(column: pl.Series, width: int) -> str:
    if column.dtype.is_float():
        return "share" if column.name.startswith("relative") else "amount"
    return "prose" if width > 78 else "text"
