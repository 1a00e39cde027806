"""The Social Accounting Matrix as an immutable value."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from samkit.accounts import Cell
from samkit.errors import InputError, listing, unknown

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

Floats = NDArray[np.float64]


class SAM:
    """A square table of payments between accounts: rows receive and columns pay."""

    def __init__(self, codes: Iterable[str], matrix: Any) -> None:
        """Take the account codes, and a dense or sparse matrix in their order."""
        self._codes = tuple(codes)
        self._positions = {code: position for position, code in enumerate(self._codes)}
        if repeated := [code for code, count in Counter(self._codes).items() if count > 1]:
            raise InputError(f"accounts appear more than once: {listing(repeated)}")
        self._matrix: sparse.csr_array[np.float64] = sparse.csr_array(
            matrix, dtype=np.float64, copy=True
        )
        if self._matrix.shape != (len(self), len(self)):
            raise InputError(f"{len(self)} accounts do not fit a {self._matrix.shape} matrix")
        self._matrix.sum_duplicates()
        self._matrix.eliminate_zeros()
        if not np.isfinite(self._matrix.data).all():
            cells = (f"{r} <- {p}" for r, p, value in self.cells() if not np.isfinite(value))
            raise InputError(f"cells are not finite numbers: {listing(cells)}")

    @classmethod
    def from_cells(
        cls, cells: Iterable[tuple[str, str, float]], codes: Iterable[str] | None = None
    ) -> "SAM":
        """Add up (receiver, payer, value) rows. Without codes, accounts keep their first order."""
        rows = list(cells)
        if codes is None:
            codes = dict.fromkeys([row[0] for row in rows] + [row[1] for row in rows])
        order = tuple(codes)
        empty = cls(order, sparse.csr_array((len(order), len(order))))
        receivers = empty._locate(row[0] for row in rows)
        payers = empty._locate(row[1] for row in rows)
        values = np.array([row[2] for row in rows], dtype=np.float64)
        shape = (len(order), len(order))
        return cls(order, sparse.coo_array((values, (receivers, payers)), shape=shape))

    @property
    def codes(self) -> tuple[str, ...]:
        """The accounts, in the order of the rows and of the columns."""
        return self._codes

    @property
    def receipts(self) -> Floats:
        """The row totals."""
        return np.asarray(self._matrix.sum(axis=1))

    @property
    def payments(self) -> Floats:
        """The column totals."""
        return np.asarray(self._matrix.sum(axis=0))

    def cells(self) -> Iterator[tuple[str, str, float]]:
        """The cells that are not zero, row by row, as (receiver, payer, value)."""
        entries = self._matrix.tocoo()
        for row, column, value in zip(entries.row, entries.col, entries.data, strict=True):
            yield self._codes[row], self._codes[column], float(value)

    def block(self, receivers: Sequence[str], payers: Sequence[str]) -> Floats:
        """What these payers pay these receivers, as a dense array in the order given."""
        return np.asarray(self._matrix[self._locate(receivers)][:, self._locate(payers)].toarray())

    def to_sparse(self) -> "sparse.csr_array[np.float64]":
        """The square matrix, in the order of ``codes``."""
        return self._matrix.copy()

    def to_pandas(self) -> "pd.DataFrame":
        """The square matrix, with receivers as the index and payers as the columns."""
        import pandas as pd

        return pd.DataFrame(self._matrix.toarray(), index=self._codes, columns=self._codes)

    def to_polars(self) -> "pl.DataFrame":
        """The cells that are not zero, in the columns receiver, payer and value."""
        import polars as pl

        schema = {"receiver": pl.String, "payer": pl.String, "value": pl.Float64}
        return pl.DataFrame(list(self.cells()), schema=schema, orient="row")

    def __getitem__(self, cell: Cell) -> float:
        row, column = self._locate(cell)
        return float(self._matrix[row, column])

    def __len__(self) -> int:
        return len(self._codes)

    def __repr__(self) -> str:
        return f"<SAM of {len(self)} accounts and {self._matrix.nnz} cells>"

    def _locate(self, codes: Iterable[str]) -> NDArray[np.intp]:
        try:
            return np.array([self._positions[code] for code in codes], dtype=np.intp)
        except KeyError as error:
            raise InputError(unknown("account", error.args[0], self._codes)) from None
