"""Sparse rows in plain arrays: SciPy's constructors cost more than a Jacobian's arithmetic."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from samkit.sam import Floats

Indices = NDArray[np.intp]
Entries = tuple[Indices, Indices, Floats]
"""Rows, columns and values. Entries in the same place add up."""

# With no more places than this for each entry, a dense sum is quicker than a sort.
_DENSE = 8


class Tape:
    """The rows of a matrix that only grows, in compressed form. It starts as the identity."""

    def __init__(self, width: int) -> None:
        self.width = self._height = self._filled = width
        self._starts, self._counts = np.arange(width), np.ones(width, np.intp)
        self._columns, self._values = np.arange(width), np.ones(width)

    def append(self, entries: Entries, height: int) -> Indices:
        """Add a matrix, its entries in order of row, and return the numbers of its rows."""
        rows, columns, values = entries
        counts = np.bincount(rows, minlength=height)
        self._starts = _put(self._starts, self._height, counts.cumsum() - counts + self._filled)
        self._counts = _put(self._counts, self._height, counts)
        self._columns = _put(self._columns, self._filled, columns)
        self._values = _put(self._values, self._filled, values)
        self._height += height
        self._filled += len(values)
        return np.arange(self._height - height, self._height)

    def pick(self, rows: Indices, weights: Floats) -> Entries:
        """The entries of the matrix whose row i is Σₖ ``weights[k, i]`` × row ``rows[k, i]``."""
        used = weights.nonzero()
        rows = rows[used]
        counts = self._counts[rows]
        owners = used[1].repeat(counts)
        places = (self._starts[rows] + counts - counts.cumsum()).repeat(counts)
        places += np.arange(len(owners))
        return owners, self._columns[places], self._values[places] * weights[used].repeat(counts)


def summed(entries: Entries, height: int, width: int) -> Entries:
    """One entry for each place, in order of row."""
    rows, columns, values = entries
    places = rows * width + columns
    if height * width <= _DENSE * len(places):
        sums = np.bincount(places, values)
        places = (sums != 0).nonzero()[0]
        return *np.divmod(places, width), sums[places].astype(float, copy=False)
    # The entries come in sorted runs, which a stable sort only has to merge.
    order = places.argsort(kind="stable")
    places = places[order]
    is_first = np.ones(len(places), bool)
    is_first[1:] = places[1:] != places[:-1]
    firsts = is_first.nonzero()[0]
    kept = order[firsts]
    return rows[kept], columns[kept], np.add.reduceat(values[order], firsts)


def product(matrix: Any, entries: Entries, width: int) -> Entries:
    """A dense or sparse matrix times these entries, in order of row."""
    rows, columns, values = entries
    inner = matrix.shape[1]
    if not isinstance(matrix, np.ndarray):
        factor = sparse.csr_array((values, (rows, columns)), (inner, width))
        found = (matrix @ factor).tocsr().tocoo()
        return found.row, found.col, found.data
    is_used = np.bincount(columns, minlength=width) > 0
    used = is_used.nonzero()[0]
    places = rows * len(used) + (is_used.cumsum() - 1)[columns]
    dense: Any = matrix @ np.bincount(places, values, inner * len(used)).reshape(inner, len(used))
    is_filled = dense != 0
    rows, columns = is_filled.nonzero()
    return rows, used[columns], dense[is_filled]


def _put(buffer: Any, start: int, values: Any) -> Any:
    """The buffer, or a longer copy of it, with these values from ``start`` on."""
    end = start + len(values)
    if end > len(buffer):
        buffer, old = np.empty(2 * end, buffer.dtype), buffer
        buffer[:start] = old[:start]
    buffer[start:end] = values
    return buffer
