"""Fixed-price multipliers, their decomposition, and the price model that is their dual."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from samkit.errors import InfeasibleError
from samkit.sam import Floats

_LARGEST_MULTIPLIER = 1e9


@dataclass(frozen=True)
class Decomposition:
    """M = M3 M2 M1 (Pyatt and Round 1979) = I + transfer + open loop + closed loop (Stone 1985)."""

    m1: Floats
    m2: Floats
    m3: Floats
    transfer: Floats
    open_loop: Floats
    closed_loop: Floats


def leontief_inverse(shares: Floats) -> Floats:
    """M = (I - A)⁻¹, where A holds each account's payments as shares of its total."""
    try:
        inverse = np.asarray(np.linalg.inv(np.eye(len(shares)) - shares))
    except np.linalg.LinAlgError:
        inverse = np.full_like(shares, np.inf)
    if not (np.abs(inverse) < _LARGEST_MULTIPLIER).all():
        raise InfeasibleError(
            "some endogenous accounts pay only each other, so nothing leaks and the multipliers "
            "are infinite; make one of them exogenous"
        )
    return inverse


def decompose(shares: Floats, blocks: NDArray[np.intp]) -> Decomposition:
    """Split the multipliers into flows within a block, to other blocks, and round all three.

    With Ã the part of A within blocks, M1 = (I - Ã)⁻¹ and A* = M1 (A - Ã). Then M2 = I + A* + A*²
    and M3 = (I - A*³)⁻¹.
    """
    identity = np.eye(len(shares))
    within = np.where(blocks[:, None] == blocks, shares, 0.0)
    m1 = leontief_inverse(within)
    between = m1 @ (shares - within)
    twice = between @ between
    m2 = identity + between + twice
    m3 = leontief_inverse(twice @ between)
    opened = m2 @ m1
    return Decomposition(m1, m2, m3, m1 - identity, opened - m1, (m3 - identity) @ opened)


def cost_push(shares: Floats, given: NDArray[np.bool_], changes: Floats) -> Floats:
    """Every account's price change, where those ``given`` change by ``changes``.

    Any other price is the cost of what its account pays for: p' = p' A, so Δp' = Δv' (I - A)⁻¹.
    """
    prices = np.where(given, changes, 0.0)
    pushed = prices @ shares[:, ~given]
    prices[~given] = pushed @ leontief_inverse(shares[np.ix_(~given, ~given)])
    return prices
