"""A report's tables as Excel and LaTeX, and its figures as SVG, numbered as on the page."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar

from openpyxl import Workbook

from samkit.formats.atomic import replacing
from samkit.formats.writers import latex, workbook
from samkit.report.blocks import Column, Figure, Report, Table, Value
from samkit.report.html import numeric_columns, spans
from samkit.report.language import Language

_DIRECTION_MARKS = re.compile("[\u200e\u2066-\u2069]")
_OUR_FIGURE = re.compile(r"figure-\d\d+-\w+\.svg")
B = TypeVar("B", Table, Figure)


def write_files(report: Report, language: Language, folder: Path, sources: list[Path]) -> None:
    tables = [table for _, table in _of_kind(report, Table)]
    with replacing(folder / "tables.xlsx", sources) as draft:
        _workbook(tables, language).save(draft)
    texts = {"tables.tex": _latex(tables, language)}
    for number, (section, figure) in enumerate(_of_kind(report, Figure), 1):
        texts[f"figure-{number:02}-{section}.svg"] = figure.svg
    for name, text in texts.items():
        with replacing(folder / name, sources) as draft:
            draft.write_text(text, encoding="utf-8")
    # A figure of an earlier report would pass for one of this report.
    for file in folder.iterdir():
        if _OUR_FIGURE.fullmatch(file.name) and file.name not in texts:
            file.unlink()


def _of_kind(report: Report, kind: type[B]) -> Iterator[tuple[str, B]]:
    for section in report.sections:
        yield from ((section.name, block) for block in section.blocks if isinstance(block, kind))


def _workbook(tables: list[Table], language: Language) -> Workbook:
    book = Workbook(write_only=True)
    workbook.add_styles(book, decimals=2)
    for number, table in enumerate(tables, 1):
        sheet = book.create_sheet(language.say("table", number=number))
        sheet.sheet_view.rightToLeft = language.right_to_left
        headings = [", ".join(filter(None, [c.group, c.heading])) for c in table.columns]
        workbook.set_widths(
            sheet,
            (
                max(len(v) if isinstance(v, str) else 14 for v in values)
                for values in zip(headings, *table.rows, strict=True)
            ),
        )
        sheet.append([workbook.typed_cell(sheet, _plain(table.caption), "text")])
        sheet.append([workbook.typed_cell(sheet, _plain(heading), "code") for heading in headings])
        for row in table.rows:
            sheet.append(
                [workbook.typed_cell(sheet, _plain(value), _style(value)) for value in row]
            )
        sheet.append([workbook.typed_cell(sheet, _plain(table.note), "text")])
    return book


def _style(value: Value) -> str:
    return "amount" if isinstance(value, float) and abs(value) >= 0.01 else "text"


def _plain(value: Value) -> Value:
    return (_DIRECTION_MARKS.sub("", value) or None) if isinstance(value, str) else value


def _latex(tables: list[Table], language: Language) -> str:
    lines = [latex.PREAMBLE]
    for table in tables:
        lines += _latex_table(table)
    return "\n".join([*lines, r"\end{document}", ""])


def _latex_table(table: Table) -> list[str]:
    def line(cells: list[str]) -> str:
        return " & ".join(cells) + r" \\"

    head = [line([_latex_cell(column.heading, column) for column in table.columns])]
    if groups := spans(table):
        head.insert(0, line([rf"\multicolumn{{{n}}}{{c}}{{{_text(g)}}}" for g, n in groups]))
    return [
        rf"\begin{{longtable}}{{{_alignment(table)}}}",
        rf"\caption{{{_text(table.caption)}}} \\ \hline",
        *head,
        r"\hline \endfirsthead \hline",
        *head,
        r"\hline \endhead",
        *(line([*map(_latex_cell, row, table.columns)]) for row in table.rows),
        r"\hline \end{longtable}",
        _text(table.note),
        "",
    ]


def _alignment(table: Table) -> str:
    """Columns of long text wrap, and share most of the line."""
    long = [
        any(len(str(row[index])) > 40 for row in table.rows) for index in range(len(table.columns))
    ]
    wrapped = rf"p{{{0.4 / max(1, sum(long)) ** 0.5:.2f}\linewidth}}"
    return "".join(
        "r" if is_numeric else wrapped if is_long else "l"
        for is_numeric, is_long in zip(numeric_columns(table), long, strict=True)
    )


def _latex_cell(value: Value, column: Column) -> str:
    if value is None or isinstance(value, str):
        return _text(value or "")
    return Language().number(value, column.format).replace("−", "$-$").replace("%", r"\%")


def _text(text: str) -> str:
    return latex.escape(_DIRECTION_MARKS.sub("", text).replace("−", "-"), "?")
