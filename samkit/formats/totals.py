"""Printed totals: telling them from accounts, and checking the cells against them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from samkit.errors import listing
from samkit.sam import Floats

_FEWEST_FOR_A_ROUGH_SUM = 5


def rounding_of(values: Floats) -> float:
    """Half of the last decimal place that these numbers are printed to."""
    finite = values[np.isfinite(values)]
    for decimals in range(7):
        if np.allclose(finite, finite.round(decimals), rtol=1e-14, atol=0):
            return 0.5 / 10.0**decimals
    return 0.0


def misses(total: Floats, parts: Floats) -> NDArray[np.bool_]:
    """Where a total is further from the sum of its parts, which are rows, than rounding explains.

    A blank is NaN.
    """
    slack = rounding_of(parts) * np.isfinite(parts).sum(axis=0) + rounding_of(total)
    slack += 1e-6 * np.nansum(np.abs(parts), axis=0)
    return np.asarray(np.abs(np.nan_to_num(total) - np.nansum(parts, axis=0)) > slack)


def adds_up(total: Floats, parts: Floats) -> bool:
    """Whether a line is the sum of these lines, by more than the luck of small numbers."""
    if not len(parts) or np.isinf(total).any() or np.isinf(parts).any():
        return False
    gap = np.abs(np.nan_to_num(total) - np.nansum(parts, axis=0)).sum()
    return bool(gap < 0.01 * np.nansum(np.abs(total))) and not misses(total, parts).any()


def roughly_adds_up(total: Floats, parts: Floats) -> bool:
    """Whether a line is so near the sum of many others that it can only be their total.

    An account like that would take half of every other account's payments.
    """
    if len(total) < _FEWEST_FOR_A_ROUGH_SUM or np.isinf(total).any() or np.isinf(parts).any():
        return False
    gaps, sizes = np.abs(np.nan_to_num(total) - np.nansum(parts, axis=0)), np.abs(total)
    return bool(gaps.sum() < 0.1 * np.nansum(sizes))


def balances(values: Floats) -> bool:
    """Whether each row of a square matrix is within 1% of its column."""
    gaps = np.abs(values.sum(axis=1) - values.sum(axis=0))
    return bool((gaps <= 0.01 * np.abs(values).sum(axis=1)).all())


def check_totals(
    total: Floats, parts: Floats, codes: Sequence[str], places: Sequence[str]
) -> list[str]:
    """A warning if printed totals and cells disagree. A blank or unreadable total is no check."""
    printed = np.isfinite(total)
    wrong = np.flatnonzero(misses(np.where(printed, total, np.nan), parts) & printed)
    if not len(wrong):
        return []
    sums = np.nansum(parts, axis=0)
    worst = int(wrong[np.argmax(np.abs(total - sums)[wrong])])
    names = listing(codes[index] for index in wrong.tolist())
    return [
        f"the printed totals of {names} differ from their "
        f"cells: {places[worst]} says {total[worst]:,.10g}, but the cells of '{codes[worst]}' "
        f"add up to {sums[worst]:,.10g}"
    ]
