"""Options that commands share, and printing: results to standard output, the rest to error."""

import csv
import json
import math
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


FormatOption = Annotated[Format, typer.Option("--format", help="How to print the result.")]
ProjectOption = Annotated[
    Path, typer.Option("--project", "-p", metavar="DIR", help="The project's folder.")
]


def note(message: str) -> None:
    """Tell the user of progress or of a problem."""
    sys.stdout.flush()
    print(message, file=sys.stderr, flush=True)


def print_json(value: object) -> None:
    print(json.dumps(_plain(value), indent=2, ensure_ascii=False))


def print_table(
    columns: Sequence[str],
    rows: Iterable[Sequence[object]],
    form: Format = Format.TABLE,
    *,
    decimals: int | None = None,
) -> None:
    """Print rows. CSV and JSON keep every digit; ``decimals`` rounds the table for reading."""
    if form is Format.JSON:
        print_json([dict(zip(columns, row, strict=True)) for row in rows])
    elif form is Format.CSV:
        csv.writer(sys.stdout, lineterminator="\n").writerows([columns, *rows])
    else:
        _print_aligned(columns, list(rows), decimals)


def _print_aligned(
    columns: Sequence[str], rows: list[Sequence[object]], decimals: int | None
) -> None:
    # Nothing is wrapped or cut to the terminal's width: a shortened number would be misread.
    aligned = []
    for index, heading in enumerate(columns):
        values = [row[index] for row in rows]
        texts = [_text(value, decimals) for value in values]
        width = max(map(len, [heading, *texts]))
        pad = str.rjust if any(map(_is_number, values)) else str.ljust
        aligned.append([pad(text, width) for text in (heading, "-" * width, *texts)])
    for line in zip(*aligned, strict=True):
        print("  ".join(line).rstrip())


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _text(value: object, decimals: int | None) -> str:
    if value is None:
        return ""
    if not isinstance(value, float):
        return "".join(letter if letter >= " " else " " for letter in str(value))
    if decimals is not None:
        return f"{value:z,.{decimals}f}"
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:z,.6g}"


def _plain(value: object) -> object:
    """The value in JSON's own types; JSON has no NaN or infinity."""
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else str(value)
