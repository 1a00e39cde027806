"""Any matrix that a user may hold, seen as labelled cells, and given back in its own type."""

import sys
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from samkit.errors import InputError, listing, unknown
from samkit.sam import SAM, Floats

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Cell = tuple[Any, Any]
"""(receiver, payer): labels, or positions where the matrix has none."""


class Table:
    """A SAM, a pandas or polars DataFrame, a SciPy sparse matrix or an array."""

    def __init__(self, matrix: Any, *, square: bool = False, unknowns: bool = False) -> None:
        """With ``square`` the columns are put in the rows' order; ``unknowns`` allows NaN."""
        self._source = matrix
        self.numbers: Any = _numbers(matrix)
        self.rows: Sequence[Hashable] = range(self.numbers.shape[0])
        self.columns: Sequence[Hashable] = range(self.numbers.shape[1])
        if isinstance(matrix, SAM):
            self.rows = self.columns = matrix.codes
        elif is_instance(matrix, "pandas", "DataFrame"):
            self.rows, self.columns = _distinct(matrix.index), _distinct(matrix.columns)
        elif is_instance(matrix, "polars", "DataFrame"):
            self.columns = matrix.columns
            self.rows = self.columns if square and matrix.height == matrix.width else self.rows
        if square:
            self._align_columns()
        if unknowns or not np.isfinite(self.numbers.sum()):
            bad = np.isinf(self.values) if unknowns else ~np.isfinite(self.values)
            if bad.any():
                raise InputError(f"cells are not finite numbers: {self.names(bad)}")

    @cached_property
    def compressed(self) -> Any:
        """The cells that are not zero, as a CSR array."""
        if is_sparse(self.numbers):
            return self.numbers
        height, width = self.numbers.shape
        places = np.flatnonzero(self.numbers != 0)
        starts = np.searchsorted(places, np.arange(height + 1) * width)
        columns = places - np.repeat(np.arange(height) * width, np.diff(starts))
        return sparse.csr_array((self.numbers.take(places), columns, starts), (height, width))

    @property
    def values(self) -> Floats:
        """The cells that are not zero, row by row."""
        return np.asarray(self.compressed.data)

    @cached_property
    def row_of(self) -> Indices:
        return np.repeat(np.arange(len(self.rows)), np.diff(self.compressed.indptr))

    @property
    def column_of(self) -> Indices:
        return np.asarray(self.compressed.indices)

    def cell(self, index: int | np.intp) -> Cell:
        return self.rows[self.row_of[index]], self.columns[self.column_of[index]]

    def name(self, index: int | np.intp) -> str:
        return "{} <- {}".format(*self.cell(index))

    def names(self, chosen: Flags) -> str:
        """The first few of these cells, for a message."""
        return listing(map(self.name, np.flatnonzero(chosen)))

    def locate(self, cells: Collection[Cell]) -> Indices:
        """Where these cells are among ``values``; -1 for a cell that is zero."""
        rows, columns = self._starts, self._offsets
        try:
            wanted = np.array([rows[row] + columns[column] for row, column in cells], np.intp)
        except KeyError as error:
            known = map(str, dict.fromkeys([*rows, *columns]))
            raise InputError(unknown("account", str(error.args[0]), known)) from None
        found = np.searchsorted(self._places, wanted)
        return np.where(self._places[found] == wanted, found, -1)

    def positions(self, accounts: Iterable[Hashable]) -> list[int]:
        """Where these accounts are among the columns."""
        try:
            return [self._offsets[account] for account in accounts]
        except KeyError as error:
            known = map(str, self.columns)
            raise InputError(unknown("account", str(error.args[0]), known)) from None

    def holding(self, values: Floats) -> Any:
        """A matrix of the user's type with these values in place of ``values``."""
        pattern = self.compressed
        cells = (values, pattern.indices.copy(), pattern.indptr.copy())
        return self.like(sparse.csr_array(cells, shape=pattern.shape))

    def like(self, numbers: Any) -> Any:
        """A dense or sparse matrix, in the user's type and order."""
        source = self._source
        if isinstance(source, SAM):
            return SAM(source.codes, numbers)
        if is_sparse(source):
            return type(source)(numbers)
        dense = numbers.toarray() if is_sparse(numbers) else numbers
        if is_instance(source, "pandas", "DataFrame"):
            order = source.columns.get_indexer(list(self.columns)).argsort()
            return type(source)(dense[:, order], index=source.index, columns=source.columns)
        if is_instance(source, "polars", "DataFrame"):
            return type(source)(dense, schema=source.columns, orient="row")
        return np.asmatrix(dense) if isinstance(source, np.matrix) else dense

    @cached_property
    def _starts(self) -> dict[Hashable, int]:
        return {label: row * len(self.columns) for row, label in enumerate(self.rows)}

    @cached_property
    def _offsets(self) -> dict[Hashable, int]:
        return {label: column for column, label in enumerate(self.columns)}

    @cached_property
    def _places(self) -> Indices:
        end = len(self.rows) * len(self.columns)
        return np.append(self.row_of * len(self.columns) + self.column_of, end)

    def _align_columns(self) -> None:
        if len(self.rows) != len(self.columns):
            shape = f"{len(self.rows)} rows and {len(self.columns)} columns"
            raise InputError(f"a SAM is square, but this matrix has {shape}")
        if self.rows != self.columns:
            self.numbers = self.numbers[:, match(self.rows, self.columns, "the columns")]
            self.columns = self.rows


def is_sparse(matrix: object) -> bool:
    """``issparse``, without narrowing the type to a base class that has no methods."""
    return sparse.issparse(matrix)


def is_instance(value: object, library: str, name: str) -> bool:
    """``isinstance`` for a library that takes long to import and that the user may not use."""
    return library in sys.modules and isinstance(value, getattr(sys.modules[library], name))


def match(wanted: Sequence[Hashable], given: Sequence[Hashable], what: str) -> list[int]:
    """Where each wanted label is among the given ones, which must be the same set."""
    positions = {label: position for position, label in enumerate(_distinct(given))}
    missing = [label for label in wanted if label not in positions]
    known = set(wanted)
    extra = [label for label in given if label not in known]
    problems = [f"lack {listing(missing)}"] if missing else []
    problems += [f"have the unknown {listing(extra)}"] if extra else []
    if problems:
        raise InputError(f"{what} {' and '.join(problems)}")
    return [positions[label] for label in wanted]


def _distinct(labels: Collection[Hashable]) -> list[Hashable]:
    if repeated := [label for label, count in Counter(labels).items() if count > 1]:
        raise InputError(f"labels appear more than once: {listing(repeated)}")
    return list(labels)


def _numbers(matrix: Any) -> Any:
    if isinstance(matrix, SAM):
        return matrix.to_sparse()
    if np.ma.is_masked(matrix):
        matrix = matrix.astype(np.float64).filled(np.nan)
    try:
        if is_instance(matrix, "pandas", "DataFrame"):
            matrix = matrix.to_numpy(np.float64, na_value=np.nan)
        numbers = matrix if is_sparse(matrix) else np.asarray(matrix, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"the matrix must hold numbers only: {error}") from error
    if numbers.ndim != 2 or 0 in numbers.shape:
        raise InputError(f"a matrix needs rows and columns, but its shape is {numbers.shape}")
    if is_sparse(numbers):
        numbers = sparse.csr_array(numbers, dtype=np.float64, copy=True)
        numbers.sum_duplicates()
        numbers.eliminate_zeros()
    return numbers
