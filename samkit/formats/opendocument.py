"""OpenDocument spreadsheets. Read here, because libraries give a blank or 0 for an error cell."""

import math
from pathlib import Path
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from samkit.formats import limits
from samkit.formats.grid import UNCALCULATED, Area, Grid, Unreadable, Value, text_value

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


class Ods:
    def __init__(self, path: Path, archive: ZipFile) -> None:
        self._grids: dict[str, Grid] = {}
        sheet = _Sheet(path)
        with archive.open("content.xml") as content:
            for _, element in iterparse(content):
                if element.tag == f"{_TABLE}table-row":
                    sheet.add(element)
                    element.clear()
                elif element.tag == f"{_TABLE}table":
                    name = element.get(f"{_TABLE}name", "")
                    self._grids[name] = Grid(path, name, sheet.rows, sheet.merged)
                    sheet = _Sheet(path, sheet.cells)
        self.names = list(self._grids)

    def grid(self, name: str) -> Grid:
        return self._grids[name]


class _Sheet:
    """Rows as they arrive. Runs of blanks are only counted until something follows them."""

    def __init__(self, path: Path, cells: int = 0) -> None:
        self.path, self.cells = path, cells
        self.rows: list[list[Value]] = []
        self.merged: list[Area] = []
        self._next_row = 0

    def add(self, element: Element) -> None:
        repeats = _count(element, "rows-repeated")
        if row := self._read_row(element):
            self.cells += self._next_row - len(self.rows) + repeats * len(row)
            limits.check_limit(self.path, None, self.cells, limits.CELLS, "cells")
            self.rows += [[]] * (self._next_row - len(self.rows)) + [row] * repeats
        self._next_row += repeats

    def _read_row(self, element: Element) -> list[Value]:
        row: list[Value] = []
        column = 0
        for cell in element:
            repeats = _count(cell, "columns-repeated")
            if (value := _value(cell)) is not None:
                limits.check_limit(self.path, None, column + repeats, limits.CELLS, "cells")
                row += [None] * (column - len(row)) + [value] * repeats
                down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if down * across > 1:
                    rows = range(self._next_row, self._next_row + down)
                    self.merged.append(Area(rows, range(column, column + across)))
            column += repeats
        return row


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _value(cell: Element) -> Value:
    kind = cell.get(f"{_OFFICE}value-type")
    text = " ".join(_words(paragraph) for paragraph in cell.iterfind(f"{_TEXT}p"))
    formula = f"{_TABLE}formula" in cell.attrib
    if cell.get(f"{_CALC}value-type") == "error" or (formula and text.startswith(("#", "Err:"))):
        return Unreadable(f"the error {text}")
    if kind in ("float", "percentage", "currency"):
        if (stored := cell.get(f"{_OFFICE}value")) is None:
            return UNCALCULATED
        return float(stored) if math.isfinite(float(stored)) else Unreadable(stored)
    if kind in ("date", "time"):
        return Unreadable(f"the date or time {text}")
    if formula and kind is None and not len(cell):
        return UNCALCULATED
    return text_value(text or cell.get(f"{_OFFICE}string-value", ""))


def _words(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_words(child) + (child.tail or "") for child in element)
