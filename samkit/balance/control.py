"""What is known about a sum of cells, or about a ratio of two sums."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from samkit.balance.table import Cell
from samkit.errors import InputError


@dataclass(frozen=True)
class Control:
    """``sum(weight * cell)`` over ``cells``, divided by the same sum over ``per`` if it is given.

    A control has a ``value``, limits (``at_least``, ``at_most``), or both. ``error`` is the value's
    standard error, in the value's own unit; with 0 the value is exact, except that it may be missed
    by ``rounding`` if the other constraints require it. Limits are always exact.
    """

    name: str
    cells: Mapping[Cell, float]
    value: float | None = None
    per: Mapping[Cell, float] | None = None
    error: float = 0.0
    rounding: float = 0.0
    at_least: float | None = None
    at_most: float | None = None

    def __post_init__(self) -> None:
        if problem := self._problem():
            raise InputError(f"control '{self.name}' {problem}")

    def _problem(self) -> str | None:
        stated = [x for x in (self.value, self.at_least, self.at_most) if x is not None]
        if not stated:
            return "needs a value, at_least or at_most"
        if not all(map(math.isfinite, [*stated, self.error, self.rounding])):
            return "holds a number that is not finite"
        if self.error < 0 or self.rounding < 0:
            return "has a negative error or rounding"
        if self.value is None and (self.error or self.rounding):
            return "has an error or a rounding but no value; limits are exact"
        if self.at_least is not None and self.at_most is not None and self.at_least > self.at_most:
            return f"has at_least {self.at_least:g} above at_most {self.at_most:g}"
        return None
