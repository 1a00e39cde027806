"""What every method returns."""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from samkit.balance.table import Table
from samkit.sam import Floats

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
    objective: float | None = None
    """The cross-entropy of the errors' weights; from ``support_entropy`` only."""
    # What follows is worked out only when it is asked for.
    _cells: Callable[[], tuple[Table, Floats]] = field(repr=False)
    _residuals: Callable[[], dict[str, float]] = field(repr=False)
    _parts: Callable[[], Iterable[Part]] = field(repr=False)
    _controls: Callable[[], Iterable[ControlResult]] = field(repr=False, default=tuple)
    _errors: Callable[[], MatrixT | None] = field(repr=False, default=lambda: None)

    @cached_property
    def residuals(self) -> dict[str, float]:
        """By how much each constraint is missed, as a share of its gross flows."""
        return self._residuals()

    @property
    def residual(self) -> float:
        """The largest of ``residuals``."""
        return max(self.residuals.values())

    @cached_property
    def controls(self) -> tuple[ControlResult, ...]:
        """How each control fared, in the order given."""
        return tuple(self._controls())

    @cached_property
    def standard_errors(self) -> MatrixT | None:
        """Of each balanced cell; from ``least_squares`` only."""
        return self._errors()

    def largest_changes(self, count: int = 10) -> list[Change]:
        """The cells that moved most, in the matrix's unit, largest first."""
        table, values = self._cells()
        moves = abs(values - np.nan_to_num(table.values))
        return [
            Change(*table.cell(cell), float(table.values[cell]), float(values[cell]))
            for cell in np.argsort(-moves, kind="stable")[:count]
            if moves[cell]
        ]

    def parts(self) -> Iterator[Part]:
        """Each cell's change, divided among the things that the prior missed."""
        return iter(self._parts())

    def __getstate__(self) -> dict[str, Any]:
        """Work everything out, so that a result can be stored or sent to another process."""
        found = {
            "_cells": self._cells(),
            "_residuals": self.residuals,
            "_parts": list(self.parts()),
            "_controls": self.controls,
            "_errors": self.standard_errors,
        }
        return vars(self) | {name: partial(copy, value) for name, value in found.items()}
