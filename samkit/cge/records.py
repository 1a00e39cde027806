"""A SAM with an account for each surveyed household, or cell, in place of each group's.

Every group's cells are divided among its records, so the SAM sums back to the one it came from.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from samkit.accounts import Account, Accounts
from samkit.balance import gras
from samkit.sam import SAM, Floats

# Every record has this much of its group's mix of incomes, so that a fit always exists.
_COMMON_PART = 1e-3


@dataclass(frozen=True)
class Records:
    """What is known of each record. Amounts are weighted totals, and only their shares count."""

    groups: NDArray[np.str_]
    """The household account that it belongs to."""
    persons: Floats
    consumption: Floats
    """Positive. It divides whatever has no evidence of its own."""
    receipts: Mapping[str, Floats]
    """By the account that pays."""
    outlays: Mapping[str, Floats]
    """By the account that receives."""


def record_code(group: str, position: int) -> str:
    return f"{group}#{position + 1}"


def with_records(sam: SAM, accounts: Accounts, records: Records) -> tuple[SAM, Accounts]:
    """The other accounts come first, and then the records in their order."""
    groups = np.unique(records.groups).tolist()
    others = [code for code in sam.codes if code not in groups]
    receipts, outlays = np.zeros((2, len(records.groups), len(others)))
    is_kind = {
        kind: np.array([accounts[code].kind == kind for code in others])
        for kind in ("capital", "tax")
    }
    outlay_evidence = _at_own_rates(records, accounts)
    for group in groups:
        rows = np.flatnonzero(records.groups == group)
        paid, received = sam.block(others, [group])[:, 0], sam.block([group], others)[0]
        spent = paid * _shares(outlay_evidence, others, rows, records.consumption[rows])
        # A survey's saving is mostly its errors, so all of a group save at the group's rate.
        after_tax = spent[:, ~is_kind["capital"] & ~is_kind["tax"]].sum(axis=1)
        spent[:, is_kind["capital"]] = np.outer(
            after_tax / after_tax.sum(), paid[is_kind["capital"]]
        )
        observed = received * _shares(records.receipts, others, rows, records.consumption[rows])
        outlays[rows], receipts[rows] = spent, _fit_incomes(observed, spent.sum(axis=1))

    upper = sparse.csr_array(np.hstack([sam.block(others, others), outlays.T]))
    among_records = sparse.csr_array((len(receipts), len(receipts)))
    lower = sparse.hstack([sparse.csr_array(receipts), among_records], format="csr")
    members = [Account(record_code(g, i), "household") for i, g in enumerate(records.groups)]
    divided = Accounts([*(accounts[code] for code in others), *members])
    return SAM(divided.codes, sparse.vstack([upper, lower])), divided


def _at_own_rates(records: Records, accounts: Accounts) -> dict[str, Floats]:
    """A record's income is to be scaled to its outlays, so its taxes and dues are scaled too."""
    income = sum((np.maximum(seen, 0) for seen in records.receipts.values()), np.zeros(1))
    return {
        code: seen
        if accounts[code].kind in ("commodity", "activity")
        else seen * records.consumption / np.maximum(records.consumption, income + seen)
        for code, seen in records.outlays.items()
        if code in accounts
    }


def _shares(
    evidence: Mapping[str, Floats], codes: Sequence[str], rows: NDArray[np.intp], default: Floats
) -> Floats:
    """Each record's share in its group's dealings with each account. A loss gets no share."""
    columns = []
    for code in codes:
        seen = np.maximum(evidence[code][rows], 0) if code in evidence else default
        columns.append(seen / seen.sum() if seen.any() else default / default.sum())
    return np.column_stack(columns)


def _fit_incomes(observed: Floats, outlays: Floats) -> Floats:
    """RAS scales each record's mix of incomes to its outlays, keeping the group's totals."""
    totals = observed.sum(axis=0)
    used, fitted = np.flatnonzero(totals), np.zeros_like(observed)
    prior = observed + _COMMON_PART * np.outer(outlays / outlays.sum(), totals)
    # The group's account balances only to rounding.
    outlays = outlays * totals.sum() / outlays.sum()
    fitted[:, used] = gras(prior[:, used], outlays, totals[used], tolerance=1e-12).matrix
    return fitted
