"""JSON-stat 2.0, in which Eurostat serves its tables."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import isfinite, prod
from pathlib import Path
from typing import Any

import numpy as np

from samkit.errors import InputError, listing, located, unknown
from samkit.formats import limits
from samkit.formats.delimited import decode
from samkit.formats.labels import clean_label
from samkit.formats.published.table import Line, Table
from samkit.formats.sheets import refusing_damage
from samkit.sam import Floats
from samkit.settings.tables import TableSettings


@dataclass(frozen=True)
class Cube:
    dimensions: dict[str, list[Line]]
    values: Floats
    """One axis a dimension. A blank is NaN."""


def is_json(path: Path) -> bool:
    limits.check_file(path)
    if path.suffix.lower() == ".json":
        return True
    with path.open("rb") as file:
        return file.read(256).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")


def read_json_stat(described: TableSettings) -> Table:
    if described.sheet or described.range or described.block or described.names:
        problem = "is JSON-stat: it takes row_codes, column_codes and select, and no sheet or range"
        raise InputError.at(described.file, None, problem)
    return slice_cube(read_cube(described.file), described)


def read_cube(path: Path) -> Cube:
    with refusing_damage(path, "a JSON-stat dataset"):
        dataset = json.loads(decode(path))
        dimensions = {name: _lines(dataset["dimension"][name]) for name in dataset["id"]}
        shape = [len(lines) for lines in dimensions.values()]
        limits.check_limit(path, None, prod(shape), limits.CELLS, "cells")
        figures = dataset["value"]
        listed = isinstance(figures, list)
        if shape != dataset["size"] or (listed and len(figures) != prod(shape)):
            raise InputError.at(path, "size", "does not fit the dimensions and the values")
        values = np.full(prod(shape), np.nan)
        for index, figure in enumerate(figures) if listed else figures.items():
            if not 0 <= int(index) < len(values):
                raise InputError.at(path, f"value {index}", "lies outside the dimensions")
            if figure is not None and not (type(figure) in (int, float) and isfinite(figure)):
                raise InputError.at(path, f"value {index}", f"{figure!r} is not a number")
            values[int(index)] = figure
        return Cube(dimensions, values.reshape(shape))


def slice_cube(cube: Cube, described: TableSettings) -> Table:
    """The table whose rows and columns are the named dimensions, at one value of every other."""
    across = [*described.row_codes, *described.column_codes]
    names = list(cube.dimensions)
    with located(described.file, None):
        if not (described.row_codes and described.column_codes):
            raise InputError(f"name row_codes and column_codes from {listing(names, most=12)}")
        named = [*across, *described.select]
        if wrong := [name for name in named if name not in names]:
            raise InputError(unknown("dimension", wrong[0], names))
        if len(set(named)) < len(named):
            raise InputError("a dimension is named twice")
        rest = [name for name in names if name not in across]
        chosen = tuple(_chosen(cube, name, described.select.get(name)) for name in rest)
    rows, columns = _crossed(cube, described.row_codes), _crossed(cube, described.column_codes)
    values = cube.values.transpose([names.index(name) for name in (*rest, *across)])[chosen]
    values = values.reshape(len(rows), len(columns))
    used_rows, used_columns = (np.flatnonzero(~np.isnan(values).all(axis=axis)) for axis in (1, 0))
    rows, columns = [rows[i] for i in used_rows], [columns[i] for i in used_columns]
    return Table(
        rows,
        columns,
        values[np.ix_(used_rows, used_columns)],
        lambda row, column: f"{rows[row].code} @ {columns[column].code}",
    )


def _lines(dimension: dict[str, Any]) -> list[Line]:
    labels = dimension["category"].get("label", {})
    index = dimension["category"].get("index", list(labels))
    codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
    return [Line(clean_label(code), clean_label(labels.get(code, code))) for code in codes]


def _chosen(cube: Cube, name: str, code: str | None) -> int:
    codes = [line.code for line in cube.dimensions[name]]
    if code is None and len(codes) > 1:
        example = f'select = {{ {name} = "{codes[-1]}" }}'
        raise InputError(f"holds {name} {listing(codes)}; choose one, as in {example}")
    if code is not None and code not in codes:
        raise InputError(unknown(name, code, codes))
    return 0 if code is None else codes.index(code)


def _crossed(cube: Cube, names: Sequence[str]) -> list[Line]:
    return [
        Line(" ".join(line.code for line in lines), ", ".join(line.label for line in lines))
        for lines in product(*(cube.dimensions[name] for name in names))
    ]
