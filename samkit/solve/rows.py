"""Sparse rows in plain arrays: SciPy's constructors cost more than a Jacobian's arithmetic."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from samkit.sam import Floats

Indices = NDArray[np.intp]
Entries = tuple[Indices, Indices, Floats]
"""Rows, columns and values. Entries in the same place add up."""


class Rows(NamedTuple):
    """A matrix in compressed sparse row form."""

    starts: Indices
    counts: Indices
    columns: Indices
    values: Floats
    width: int

    @classmethod
    def identity(cls, size: int) -> "Rows":
        return cls(np.arange(size), np.ones(size, np.intp), np.arange(size), np.ones(size), size)

    @classmethod
    def of(cls, entries: Entries, height: int, width: int) -> "Rows":
        rows, columns, values = entries
        places = rows * width + columns
        # The entries come in sorted runs, which a stable sort only has to merge.
        order = places.argsort(kind="stable")
        places = places[order]
        is_first = np.ones(len(places), bool)
        is_first[1:] = places[1:] != places[:-1]
        firsts = is_first.nonzero()[0]
        sums = np.add.reduceat(values[order], firsts)
        kept = order[firsts]
        return cls._sorted((rows[kept], columns[kept], sums), height, width)

    @classmethod
    def product(cls, matrix: Any, entries: Entries, width: int) -> "Rows":
        """A dense or sparse matrix times these entries."""
        rows, columns, values = entries
        height, inner = matrix.shape
        if not isinstance(matrix, np.ndarray):
            found = (matrix @ sparse.csr_array((values, (rows, columns)), (inner, width))).tocoo()
            return cls.of((found.row.astype(np.intp), found.col, found.data), height, width)
        is_used = np.bincount(columns, minlength=width) > 0
        used = is_used.nonzero()[0]
        places = rows * len(used) + (is_used.cumsum() - 1)[columns]
        dense: Any = matrix @ np.bincount(places, values, inner * len(used)).reshape(
            inner, len(used)
        )
        rows, columns = dense.nonzero()
        return cls._sorted((rows, used[columns], dense[rows, columns]), height, width)

    @classmethod
    def _sorted(cls, entries: Entries, height: int, width: int) -> "Rows":
        counts = np.bincount(entries[0], minlength=height)
        return cls(counts.cumsum() - counts, counts, entries[1], entries[2], width)

    def pick(self, rows: Indices, weights: Floats) -> Entries:
        """The entries of the matrix whose row i is Σₖ ``weights[k, i]`` × row ``rows[k, i]``."""
        used = weights.nonzero()
        rows = rows[used]
        counts = self.counts[rows]
        owners = used[1].repeat(counts)
        places = (self.starts[rows] + counts - counts.cumsum()).repeat(counts)
        places += np.arange(len(owners))
        return owners, self.columns[places], self.values[places] * weights[used].repeat(counts)

    def to_scipy(self) -> "sparse.csr_array[np.float64]":
        pointers = np.append(self.starts, len(self.values))
        return sparse.csr_array(
            (self.values, self.columns, pointers), (len(self.counts), self.width)
        )


def join(entries: Sequence[Entries]) -> Entries:
    if len(entries) == 1:
        return entries[0]
    rows, columns, values = zip(*entries, strict=True)
    return np.concatenate(rows), np.concatenate(columns), np.concatenate(values)
