"""Finding the published totals that a table can be checked against, and its rounding."""

from math import ceil, floor, log10, sqrt
from typing import NamedTuple

import numpy as np

from samkit.formats.published.roles import Heading, Reading, Side, across
from samkit.sam import Floats

_MOSTLY = 0.8


class Checks(NamedTuple):
    roles: dict[Heading, str]
    """The lines that are a ``total`` or a ``sector_total``."""
    rounding: float
    outdone: list[Heading]
    """Lines that are a total for most sectors, where another line is one for more."""


def find_checks(reading: Reading) -> Checks:
    """A total that a few sectors miss is kept, so that the build names those sectors."""
    roles: dict[Heading, str] = {}
    near: list[Heading] = []
    rounding = 0.0
    for side in reading.sides:
        noise = 1e-9 * float(np.abs(side.block).max())
        rounding = max(rounding, noise, side.half_unit * sqrt(max(side.block.shape)))
        for axis in ("row", "column"):
            for role in ("sector_total", "total"):
                fits = _totals(reading, side, axis, role)
                near += fits
                for heading, (share, gap) in fits.items():
                    if share == max(fits.values())[0]:
                        roles[heading], rounding = role, max(rounding, gap)
    outdone = [heading for heading in dict.fromkeys(near) if heading not in roles]
    return Checks(roles, _rounded_up(rounding), outdone)


def _totals(
    reading: Reading, side: Side, axis: str, role: str
) -> dict[Heading, tuple[float, float]]:
    """The lines that mostly fit this role: the share that does, and its largest gap."""
    values = side.values(axis)
    weights, crossing = _weights(reading, side, axis, role), _weights(reading, side, across(axis))
    added = weights @ values
    slack = side.half_unit * (np.count_nonzero(weights) + 1) + 1e-7 * (abs(weights) @ abs(values))
    slack += 1e-9 * np.abs(values).max()
    is_sector = np.isin(np.arange(len(added)), side.sectors(across(axis)))
    fits = {}
    for heading in reading.headings:
        if (heading.table, heading.axis, heading.meaning) == (side.name, axis, "total"):
            printed = (values[heading.index] != 0) & (crossing != 0)
            gaps = np.abs(values[heading.index] - added)
            met = printed & (gaps <= slack)
            if met[is_sector].any() and (met == printed)[~is_sector].all():
                fits[heading] = met.sum() / printed.sum(), float(gaps[met].max())
    return {heading: fit for heading, fit in fits.items() if fit[0] >= _MOSTLY}


def _weights(reading: Reading, side: Side, axis: str, role: str = "total") -> Floats:
    weights = np.zeros(len(side.lines(axis)))
    weights[side.sectors(axis)] = 1
    for heading in reading.headings if role == "total" else ():
        if (heading.table, heading.axis) == (side.name, axis) and heading.counts:
            weights[heading.index] = heading.sign
    return weights


def _rounded_up(number: float) -> float:
    """To one significant digit."""
    if number <= 0:
        return 0.0
    power = floor(log10(number))
    return float(f"{ceil(number / 10.0**power)}e{power}")
