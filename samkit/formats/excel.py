"""Excel workbooks, old and new, with errors and uncalculated formulas told from blanks."""

import io
import math
import posixpath
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

from samkit.errors import InputError
from samkit.formats import limits
from samkit.formats.grid import (
    UNCALCULATED,
    Area,
    Grid,
    Position,
    Unreadable,
    Value,
    column_index,
    text_value,
)

_FILLED_CELL = re.compile(
    rb"<(?:\w+:)?c\b([^<>]*+)(?<!/)>\s*+((?:<(?!/?(?:\w+:)?c\b)[^<]*+)++)</(?:\w+:)?c>"
)
_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})(\d+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b")
_RESULT = re.compile(rb"<(?:\w+:)?v\b[^<>]*>([^<]+)")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")


class Xlsx:
    """Calamine reads the values quickly, but gives a blank for an error: a scan finds those."""

    def __init__(self, path: Path, archive: ZipFile) -> None:
        from python_calamine import CalamineWorkbook

        self._path, self._archive = path, archive
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes()))
        index = archive.read("xl/workbook.xml")
        self._awaits_calculation = bool(re.search(rb'fullCalcOnLoad="(1|true)"', index))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.attrib["Target"] for link in links}
        self._parts = {
            sheet.attrib["name"]: posixpath.join("xl", targets[link]).lstrip("/")
            for sheet in ElementTree.fromstring(index).iterfind("{*}sheets/{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id") and link in targets and "chartsheet" not in targets[link]
        }
        self.names = list(self._parts)

    def grid(self, name: str) -> Grid:
        faults = self._scan(name)
        sheet = self._book.get_sheet_by_name(name)
        found = sheet.to_python(skip_empty_area=False)
        rows = [
            [None if cell == "" else _value(cell) for cell in row]
            if row.count("") < len(row)
            else []
            for row in found
        ]
        for (row, column), fault in faults.items():
            rows.extend([] for _ in range(len(rows), row + 1))
            rows[row].extend([None] * (column + 1 - len(rows[row])))
            rows[row][column] = fault
        merged = [
            Area(range(top, bottom + 1), range(left, right + 1))
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
        ]
        return Grid(self._path, name, rows, merged)

    def _scan(self, name: str) -> dict[Position, Unreadable]:
        """Find the unreadable cells, and refuse a sheet too wide and tall to be held."""
        xml = self._archive.read(self._parts[name])
        faults: dict[bytes, Unreadable] = {}
        results: dict[bytes, bytes] = {}
        last_row, columns = 0, set()
        for attributes, content in (cell.groups() for cell in _FILLED_CELL.finditer(xml)):
            if address := _ADDRESS.search(attributes):
                last_row = max(last_row, int(address[2]))
                columns.add(address[1])
            kind = found[1] if (found := _TYPE.search(attributes)) else b"n"
            if kind == b"e" or _FORMULA.search(content):
                result = found[1] if (found := _RESULT.search(content)) else b""
                if kind == b"e":
                    faults[attributes] = Unreadable(f"the error {result.decode()}")
                elif result:
                    results[attributes] = result
                elif kind != b"str":
                    faults[attributes] = UNCALCULATED
        width = max((column_index(column.decode()) + 1 for column in columns), default=0)
        limits.check_limit(self._path, name, last_row * width, limits.CELLS, "cells")
        # Some programs store 0 for every formula, and ask the spreadsheet to calculate on opening.
        if self._awaits_calculation and set(results.values()) == {b"0"}:
            faults |= dict.fromkeys(results, UNCALCULATED)
        return dict(self._locate(name, faults))

    def _locate(
        self, name: str, faults: dict[bytes, Unreadable]
    ) -> Iterator[tuple[Position, Unreadable]]:
        for attributes, fault in faults.items():
            if not (address := _ADDRESS.search(attributes)):
                raise InputError.at(self._path, name, f"a cell holds {fault.what}")
            yield (int(address[2]) - 1, column_index(address[1].decode())), fault


class Xls:
    """A workbook of Excel 2003 or earlier."""

    def __init__(self, path: Path) -> None:
        import xlrd

        self._path = path
        self._book = xlrd.open_workbook(
            file_contents=path.read_bytes(),
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        self.names = self._book.sheet_names()

    def grid(self, name: str) -> Grid:
        import xlrd

        def value(kind: int, content: str | float) -> Value:
            if kind == xlrd.XL_CELL_ERROR:
                return Unreadable(f"the error {xlrd.error_text_from_code[int(content)]}")
            if kind == xlrd.XL_CELL_DATE:
                return Unreadable("a date")
            return _value(bool(content) if kind == xlrd.XL_CELL_BOOLEAN else content)

        sheet = self._book.sheet_by_name(name)
        rows = [[value(c.ctype, c.value) for c in sheet.row(row)] for row in range(sheet.nrows)]
        merged = [Area(range(*ends[:2]), range(*ends[2:])) for ends in sheet.merged_cells]
        return Grid(self._path, name, rows, merged)


def _value(cell: object) -> Value:
    if isinstance(cell, str):
        return text_value(cell)
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return float(cell) if math.isfinite(cell) else Unreadable(str(cell))
    return Unreadable(f"the date or time {cell}")
