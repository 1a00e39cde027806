"""What every method returns."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from scipy import sparse

from samkit.balance.table import Table

MatrixT = TypeVar("MatrixT")


class Change(NamedTuple):
    receiver: Any
    payer: Any
    prior: float
    value: float


class Part(NamedTuple):
    """The part of a cell's change that one cause accounts for."""

    receiver: Any
    payer: Any
    cause: str
    value: float


@dataclass(frozen=True)
class ControlResult:
    name: str
    target: float | None
    prior: float
    value: float
    error: float
    pull: float | None
    """``(value − target) / error``: how far a soft control gave way. None for an exact one."""
    moved: float
    """The cell changes owed to this control, summed without their signs."""


@dataclass(frozen=True, kw_only=True)
class Balanced(Generic[MatrixT]):
    """A balanced matrix, of the type that was given, and how it was reached."""

    matrix: MatrixT
    iterations: int
    residual: float
    """The largest of ``residuals``."""
    controls: tuple[ControlResult, ...] = ()
    standard_errors: MatrixT | None = None
    """Of each cell after balancing; from least squares only."""
    objective: float | None = None
    """The cross-entropy of the error weights; from error-support cross-entropy only."""
    _prior: Table = field(repr=False)
    _numbers: Callable[[], Any] = field(repr=False)
    _residuals: Callable[[], Mapping[str, float]] = field(repr=False)
    _parts: Callable[[], Iterator[Part]] = field(repr=False)

    @cached_property
    def residuals(self) -> dict[str, float]:
        """By how much each constraint is missed, as a share of its gross flows."""
        return dict(self._residuals())

    def largest_changes(self, count: int = 10) -> list[Change]:
        """The cells that moved most, in the matrix's unit, largest first."""
        before, after = self._prior.compressed, sparse.csr_array(self._numbers())
        moves = (after - before).tocoo()
        order = np.argsort(-abs(moves.data), kind="stable")[:count]
        rows, columns = self._prior.rows, self._prior.columns
        return [
            Change(rows[i], columns[j], float(before[i, j]), float(after[i, j]))
            for i, j in zip(moves.row[order], moves.col[order], strict=True)
        ]

    def parts(self) -> Iterator[Part]:
        """Each cell's change, divided among the constraints in proportion to their force on it."""
        return self._parts()
