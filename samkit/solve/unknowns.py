"""The free elements of named variables, as the one scaled vector that a root finder moves."""

from collections.abc import Collection, Mapping

import numpy as np
from numpy.typing import NDArray

from samkit.sam import Floats
from samkit.solve.dual import Dual, Vector, value_of


class Unknowns:
    """Each is 0 at the base: the log of its change if positive, or else its change over a size."""

    def __init__(
        self,
        base: Mapping[str, Floats],
        free: Mapping[str, NDArray[np.bool_]],
        positive: Collection[str],
        sizes: Mapping[str, Floats | float],
    ) -> None:
        self._free = {name: mask for name, mask in free.items() if mask.any()}
        self._places: dict[str, slice | NDArray[np.intp]] = {}
        scales, logged, end = [], [], 0
        for name, mask in self._free.items():
            start, end = end, end + int(np.count_nonzero(mask))
            # A fixed element points at a neighbour's place, and is overwritten after.
            self._places[name] = (
                slice(start, end)
                if end - start == len(mask)
                else start + np.maximum(mask.cumsum() - 1, 0)
            )
            size = sizes.get(name, np.maximum(np.abs(base[name]), 1.0))
            scales.append((size * np.ones(len(mask)))[mask])
            logged.append(np.full(end - start, name in positive))
        self._base = self._gather(base)
        self._sizes, self._logged = np.concatenate(scales), np.concatenate(logged)

    def __len__(self) -> int:
        return len(self._base)

    def names(self) -> list[tuple[str, int]]:
        """The variable and element of each unknown."""
        return [(name, int(i)) for name, mask in self._free.items() for i in np.flatnonzero(mask)]

    def pack(self, values: Mapping[str, Floats]) -> Floats:
        found, logged = self._gather(values), self._logged
        x = (found - self._base) / np.where(logged, 1, self._sizes)
        x[logged] = np.log(found[logged] / self._base[logged])
        return x

    def unpack(self, fixed: Mapping[str, Floats], x: Vector) -> dict[str, Vector]:
        """The ``fixed`` values, with the unknowns at x in their places."""
        grown = self._base * np.exp(value_of(x) * self._logged)
        moved = np.where(self._logged, grown, self._base + self._sizes * value_of(x))
        if isinstance(x, Dual):
            moved = x.chain(moved, np.where(self._logged, grown, self._sizes))
        values: dict[str, Vector] = dict(fixed)
        for name, places in self._places.items():
            part: Vector = moved[places]
            if not isinstance(places, slice):
                free = self._free[name]
                mixed = np.where(free, value_of(part), fixed[name])
                part = part.chain(mixed, free.astype(float)) if isinstance(part, Dual) else mixed
            values[name] = part
        return values

    def _gather(self, values: Mapping[str, Floats]) -> Floats:
        return np.concatenate([values[name][mask] for name, mask in self._free.items()])
