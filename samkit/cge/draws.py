"""What each draw of a sweep assumes. A draw depends only on the seed and its own number."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from samkit.sam import Floats

SAVING_GRADIENT = "saving_gradient"
"""The power of the project's saving profile: 0 gives all groups one rate, and 1 is the profile."""


@dataclass(frozen=True)
class Axis:
    """One thing that varies: over a grid, or at random between two ends."""

    parameter: str
    distribution: str
    """``grid``, ``uniform``, ``log_uniform`` or ``triangular``."""
    amounts: tuple[float, ...]
    """The grid's values, or the two ends."""
    relative: bool
    """Whether an amount multiplies the project's value, or replaces it."""
    accounts: Mapping[str, int]
    """Those that it reaches, with their positions; empty for an economy-wide parameter."""
    independent: bool = False
    """Whether each account has a draw of its own."""

    @property
    def is_grid(self) -> bool:
        return self.distribution == "grid"

    def sample(self, random: np.random.Generator) -> Floats:
        low, high = self.amounts
        count = len(self.accounts) if self.independent else 1
        if self.distribution == "log_uniform":
            return np.asarray(low * (high / low) ** random.random(count))
        if self.distribution == "triangular":
            return random.triangular(low, (low + high) / 2, high, count)
        return random.uniform(low, high, count)


class Setting(NamedTuple):
    position: int
    """Of the axis, from 1."""
    account: str | None
    amount: float


@dataclass(frozen=True)
class Design:
    """Draws are numbered from 1: every repeat at the grid's first point, then at the next."""

    axes: Sequence[Axis]
    repeats: int
    seed: int

    @property
    def size(self) -> int:
        return math.prod(len(axis.amounts) for axis in self.axes if axis.is_grid) * self.repeats

    def random(self, draw: int, stream: int = 0) -> np.random.Generator:
        """Stream 0 is the SAM's, and each axis has its own. Grid points share their noise, so
        that what differs between them is the grid's doing."""
        return np.random.default_rng([(draw - 1) % self.repeats, stream, self.seed])

    def amounts(self, draw: int) -> list[Floats]:
        """For each axis, one amount, or one for each of its accounts."""
        point, found = (draw - 1) // self.repeats, []
        for position, axis in reversed(list(enumerate(self.axes, start=1))):
            if axis.is_grid:
                point, step = divmod(point, len(axis.amounts))
                found.append(np.array([axis.amounts[step]]))
            else:
                found.append(axis.sample(self.random(draw, position)))
        return found[::-1]

    def settings(self, draw: int) -> Iterator[Setting]:
        for position, (axis, amounts) in enumerate(self._paired(draw), start=1):
            accounts = axis.accounts if axis.independent else [None]
            for account, amount in zip(accounts, amounts.tolist(), strict=True):
                yield Setting(position, account, amount)

    def applied(self, draw: int, central: Mapping[str, Floats]) -> dict[str, Floats]:
        """The parameters of a draw. A later axis acts on what an earlier one has left."""
        values = {name: array.copy() for name, array in central.items()}
        for axis, amounts in self._paired(draw):
            # Transposed, an elasticity by commodity and household has its commodities last.
            target, at = values[axis.parameter].T, [*axis.accounts.values()] or [0]
            target[..., at] = target[..., at] * amounts if axis.relative else amounts
        return values

    def _paired(self, draw: int) -> Iterator[tuple[Axis, Floats]]:
        return zip(self.axes, self.amounts(draw), strict=True)
