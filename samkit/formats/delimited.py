"""CSV and its relatives, in whatever encoding and with whatever delimiter they were saved."""

import codecs
import csv
import io
import re
from itertools import islice
from pathlib import Path

from samkit.errors import InputError
from samkit.formats import limits
from samkit.formats.grid import Grid, Value, text_value
from samkit.formats.numbers import is_number

_DELIMITERS = "\t;,|؛"
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
FORMULA_LIKE = re.compile(r"'*[=+@-]")
"""Text that a spreadsheet would run. It is written after an apostrophe, which reading removes."""


def read_delimited(path: Path) -> Grid:
    text = decode(path).rstrip("\x1a")
    declared = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', text)
    delimiter = declared[1] if declared else _find_delimiter(text)
    cells = text.count(delimiter) + max(text.count("\n"), text.count("\r"))
    limits.check_limit(path, None, cells, limits.CELLS, "cells")
    rows, lines = _split(path, text, delimiter)
    if declared:
        rows[0] = []
    while rows and not any(rows[-1]):
        rows.pop()
    # Where the comma is the decimal mark, programs part fields with something else.
    return Grid(path, None, rows, lines=lines, usual_mark="." if delimiter == "," else None)


def decode(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32, Windows-1252 or Windows-1256."""
    raw = path.read_bytes()
    encoding = _find_encoding(raw)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        problem = f"is not valid {encoding} text; save it as UTF-8"
        raise InputError.at(path, f"line {line}", problem) from None
    if "\0" in text:
        raise InputError.at(path, None, "is neither text nor a workbook that samkit reads")
    return text


def _find_encoding(raw: bytes) -> str:
    for start, encoding in _BYTE_ORDER_MARKS.items():
        if raw.startswith(start):
            return encoding
    even, odd = raw[:4000:2].count(0), raw[1:4000:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + 2:
        return "utf-16-be" if even > odd else "utf-16-le"
    lenient = raw.decode("utf-8", "replace")
    faults = lenient.count("\ufffd")
    if not faults or len(lenient) - len(lenient.encode("ascii", "ignore")) > 2 * faults:
        return "utf-8"
    # Persian letters come in whole words; accented Latin ones stand among plain letters.
    persian = len(re.findall(rb"[\xc1-\xed]{2}", raw))
    latin = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", raw))
    return "cp1256" if persian > latin else "cp1252"


def _find_delimiter(text: str) -> str:
    """The delimiter that leaves the most fields with no other delimiter caught inside."""
    sample = text[:60_000]

    def score(delimiter: str) -> int:
        caught = re.compile(f"[{_DELIMITERS.replace(delimiter, '')}](?! [^0-9-])")
        reader = csv.reader(io.StringIO(sample, None), delimiter=delimiter, skipinitialspace=True)
        return sum(
            -1 if caught.search(field.strip()) and not is_number(field) else 1
            for row in islice(reader, 200)
            if len(row) > 1
            for field in row
        )

    present = [delimiter for delimiter in _DELIMITERS if delimiter in sample] or [","]
    return max(present, key=score) if len(present) > 1 else present[0]


def _split(path: Path, text: str, delimiter: str) -> tuple[list[list[Value]], list[int]]:
    # A quote that never closes swallows this last line, and so gives itself away.
    stream = io.StringIO(text + "\n\0", newline=None)
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
    rows: list[list[Value]] = []
    lines = [1]
    try:
        for fields in reader:
            rows.append([_value(field) if field else None for field in fields])
            lines.append(reader.line_num + 1)
    except csv.Error:
        problem = "a field is too long; is a quote left open?"
        raise InputError.at(path, f"line {lines[-1]}", problem) from None
    if rows.pop() != ["\0"]:
        raise InputError.at(path, f"line {lines[-2]}", "a quote is opened and never closed")
    return rows, lines[:-2]


def _value(field: str) -> str | None:
    if field[0] == "'" and FORMULA_LIKE.match(field):
        field = field[1:]
    elif field.startswith('="') and field.endswith('"'):
        field = field[2:-1]  # How people keep a spreadsheet from dropping leading zeros.
    return text_value(field)
