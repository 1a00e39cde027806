"""Splitting a SAM's household account into groups that add up to it.

1. Consumption. RAS fits the groups' purchases to each commodity's national cell, and their totals
   to the observed distribution of consumption.
2. Saving. Survey saving rates are unusable, so each group's is a given profile times one factor,
   which is set so that the groups save what the nation's households do.
3. Incomes and other outlays. Cross-entropy moves them from their observed shares until every
   group's account balances. A flow with a large error, such as capital income, takes most of it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from samkit.accounts import Accounts, Cell
from samkit.balance import Control, cross_entropy, gras
from samkit.errors import InfeasibleError
from samkit.sam import SAM, Floats

_TOLERANCE = 1e-12


@dataclass(frozen=True)
class Evidence:
    """What is known of the groups. Each array has one entry a group."""

    groups: Sequence[str]
    shares: Mapping[Cell, Floats]
    """Of each national household cell other than saving."""
    errors: Mapping[Cell, float]
    """The relative standard error of the shares of each income and outlay."""
    consumption: Floats
    """Total consumption, in any unit."""
    saving_profile: Floats


@dataclass(frozen=True)
class Part:
    """One group's part of a national cell."""

    national: Cell
    cell: Cell
    share: float
    value: float


def split_household(national: SAM, accounts: Accounts, account: str, known: Evidence) -> list[Part]:
    """Every group's part of every cell of the account."""
    cells = {(r, p): value for r, p, value in national.cells() if account in (r, p)}
    bought = [cell for cell in cells if accounts[cell[0]].kind in ("commodity", "activity")]
    saved = [cell for cell in cells if accounts[cell[0]].kind == "capital"]

    purchases = _purchases(np.array([cells[c] * known.shares[c] for c in bought]), known)
    saving = _saving_shares(sum(cells[c] for c in saved), purchases.sum(axis=0), known)
    shares = {**known.shares, **dict.fromkeys(saved, saving)}
    start = {cell: value * shares[cell] for cell, value in cells.items()}
    start.update(zip(bought, purchases, strict=True))

    parts = {cell: [_for_group(cell, account, group) for group in known.groups] for cell in cells}
    balanced = _balance(national, account, parts, start, known.errors)
    return [
        Part(cell, part, float(share), balanced.get(part, 0.0))
        for cell in cells
        for part, share in zip(parts[cell], shares[cell], strict=True)
        if share
    ]


def _purchases(observed: Floats, known: Evidence) -> Floats:
    totals = known.consumption / known.consumption.sum() * observed.sum()
    return np.asarray(gras(observed, observed.sum(axis=1), totals, tolerance=_TOLERANCE).matrix)


def _saving_shares(total: float, consumption: Floats, known: Evidence) -> Floats:
    """Shares of saving such that S / (S + C) is proportional to the profile."""
    profile = known.saving_profile / known.saving_profile.max()

    def saving(top_rate: float) -> Floats:
        return np.asarray(consumption * top_rate * profile / (1 - top_rate * profile))

    if total <= 0:
        return np.asarray(consumption * profile / (consumption @ profile))
    top_rate = brentq(lambda rate: saving(rate).sum() - total, 0, 1 - 1e-12, xtol=1e-15)
    return np.asarray(saving(top_rate) / saving(top_rate).sum())


def _for_group(cell: Cell, account: str, group: str) -> Cell:
    receiver, payer = cell
    return group if receiver == account else receiver, group if payer == account else payer


def _balance(
    national: SAM,
    account: str,
    parts: Mapping[Cell, list[Cell]],
    start: Mapping[Cell, Floats],
    errors: Mapping[Cell, float],
) -> dict[Cell, float]:
    """Move only the flows that have an error, keeping each one's national total."""
    cells = [(r, p, value) for r, p, value in national.cells() if account not in (r, p)]
    deviations = dict.fromkeys(((r, p) for r, p, _ in cells), 0.0)
    controls = []
    for cell, values in start.items():
        error = errors.get(cell, 0.0)
        for part, value in zip(parts[cell], values, strict=True):
            cells.append((*part, value))
            deviations[part] = error * abs(value)
        if error:
            name = f"national {cell[0]} <- {cell[1]}"
            controls.append(Control(name, dict.fromkeys(parts[cell], 1.0), national[cell]))
    try:
        result = cross_entropy(SAM.from_cells(cells), errors=deviations, controls=controls)
    except InfeasibleError as error:
        raise InfeasibleError(f"the household groups cannot be balanced: {error}") from error
    return {(receiver, payer): value for receiver, payer, value in result.matrix.cells()}
