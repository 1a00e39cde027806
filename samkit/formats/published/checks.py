"""Finding the published totals that a table can be checked against, and its rounding."""

from math import ceil, floor, log10, sqrt

import numpy as np

from samkit.formats.published.roles import Heading, Reading, Side, across
from samkit.sam import Floats

_MOSTLY = 0.8


def find_checks(reading: Reading) -> tuple[dict[Heading, str], float]:
    """The lines that are a ``total`` or a ``sector_total``, and a rounding that explains them.

    A total that a few sectors miss is kept, so that the build names those sectors.
    """
    roles: dict[Heading, str] = {}
    rounding = 0.0
    for side in reading.sides:
        noise = 1e-9 * float(np.abs(side.block).max())
        rounding = max(rounding, noise, side.half_unit * sqrt(max(side.block.shape)))
        for axis in ("row", "column"):
            for role in ("sector_total", "total"):
                for heading, gap in _totals(reading, side, axis, role).items():
                    roles[heading], rounding = role, max(rounding, gap)
    return roles, _rounded_up(rounding)


def _totals(reading: Reading, side: Side, axis: str, role: str) -> dict[Heading, float]:
    """The lines that fit this role best, each with the largest gap that rounding explains."""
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
    best = max([_MOSTLY, *(share for share, _ in fits.values())])
    return {heading: gap for heading, (share, gap) in fits.items() if share >= best}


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
