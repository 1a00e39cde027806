"""The SAM that a solution implies, and how well it balances and replicates."""

from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy import sparse

from samkit.cge.calibration import Calibration
from samkit.cge.ces import nonzero
from samkit.cge.ledger import SETS, SINGLES, TAXES, Block
from samkit.solve import Values, group_sum

Flows = dict[Block, Any]
"""The blocks of a SAM, each a matrix of receivers by payers."""

_TRANSFERS = ("institution", "institution")
# Saving can net to nothing, so no economy-wide account counts as less than this of absorption.
_LEAST_SIZE = 0.01


def flows(m: Calibration, levels: Values) -> Flows:
    """Every payment, as price times quantity."""
    v, size = SimpleNamespace(**levels), m.ledger.size
    made = np.zeros((size("activity"), size("commodity")))
    made[m.maker, m.product] = v.PXAC * v.QXAC
    employed = np.zeros((size("factor"), size("activity")))
    employed[m.factor, m.employer] = v.WFA * v.QF
    bought = np.zeros((size("commodity"), size("institution")))
    bought[:, m.households] = v.PQ[:, None] * v.QH
    at_home = np.zeros((size("activity"), size("institution")))
    np.add.at(at_home[:, m.households], m.maker[m.home], v.PXAC[m.home, None] * v.QHA)
    margins = m.icd.T * v.QD + m.icm.T * v.QM + m.ice.T * v.QE
    private = v.TRII[: len(m.donor)], (m.recipient, m.donor)
    blocks = {
        ("activity", "commodity"): made,
        ("activity", "institution"): at_home,
        ("commodity", "activity"): v.PQ[:, None] * v.QINT,
        ("commodity", "margin"): v.PQ[:, None] * m.margin_inputs * v.margins,
        ("commodity", "institution"): bought,
        ("commodity", "government"): v.PQ * v.QG,
        ("commodity", "capital"): v.PQ * v.QINV,
        ("commodity", "stocks"): v.PQ * v.qdst,
        ("commodity", "world"): v.pwe * v.QE * v.EXRE,
        ("margin", "commodity"): v.PT[:, None] * margins,
        ("factor", "activity"): employed,
        ("factor", "world"): v.world_to_factor * v.EXR,
        ("institution", "factor"): v.YIF[:-1],
        ("institution", "government"): v.government_to_institution * v.CPI,
        ("institution", "world"): v.world_to_institution * v.EXR + v.private_rent,
        ("government", "factor"): v.YIF[-1],
        ("government", "institution"): v.TRII[len(m.donor) :],
        ("government", "world"): v.world_to_government * v.EXR + v.public_rent,
        ("capital", "institution"): v.saving,
        ("capital", "government"): v.GSAV,
        ("capital", "world"): v.FSAV * v.EXR,
        ("stocks", "capital"): v.PQ @ v.qdst,
        ("world", "commodity"): v.pwm * v.QM * v.EXRM,
        ("world", "factor"): v.factor_outflow * v.EXR,
        ("world", "institution"): v.institution_to_world * v.EXR,
        ("world", "government"): v.government_to_world * v.EXR,
    }
    payers = ("institution", "factor", "activity", "activity", *["commodity"] * 3)
    for tax, payer in zip(TAXES, payers, strict=True):
        blocks[tax, payer], blocks["government", tax] = levels[tax], levels[tax].sum()
    shaped = {(r, p): block.reshape(size(r), size(p)) for (r, p), block in blocks.items()}
    return {**shaped, _TRANSFERS: sparse.coo_array(private, (size("institution"),) * 2)}


def largest_gap(m: Calibration, blocks: Flows) -> tuple[float, str]:
    """The largest difference of receipts and payments, as a share of its account, and where."""
    gaps, sizes = _totals(m, blocks)
    return _largest(m, sizes, gaps.items())


def largest_departure(m: Calibration, blocks: Flows) -> tuple[float, str]:
    """How far any row's cells are from the SAM's, or any account from balance, and where."""
    gaps, sizes = _totals(m, blocks)
    found = list(gaps.items())
    for key, block in blocks.items():
        # The model pools taxes by their payers, which may not be how the SAM's accounts do.
        if key[1] not in TAXES:
            given = m.ledger.transfers() if key == _TRANSFERS else m.ledger[key]
            found.append((key[0], abs(block - given.reshape(block.shape)).sum(axis=1)))
    return _largest(m, sizes, found)


def _sums(block: Any) -> tuple[Any, Any]:
    if isinstance(block, np.ndarray):
        return block.sum(axis=1), block.sum(axis=0)
    size = block.shape[0]
    return group_sum(block.data, block.row, size), group_sum(block.data, block.col, size)


def _totals(m: Calibration, blocks: Flows) -> tuple[dict[str, Any], dict[str, Any]]:
    """By group: each account's receipts less its payments, and its size."""
    gaps: dict[str, Any] = dict.fromkeys((*SETS, *SINGLES), 0.0)
    sizes: dict[str, Any] = gaps | dict.fromkeys(SINGLES, _LEAST_SIZE * m.absorption)
    for (receiver, payer), block in blocks.items():
        received, paid = _sums(block)
        gaps[receiver] = gaps[receiver] + received
        gaps[payer] = gaps[payer] - paid
        sizes[receiver] = sizes[receiver] + np.abs(received)
    return gaps, {group: nonzero(size) for group, size in sizes.items()}


def _largest(
    m: Calibration, sizes: dict[str, Any], errors: Iterable[tuple[str, Any]]
) -> tuple[float, str]:
    """Of errors by group, the one that is the largest share of its account, and that account."""
    groups, parts = zip(*((group, error / sizes[group]) for group, error in errors), strict=True)
    shares = np.abs(np.concatenate(parts))
    worst = int(shares.argmax())
    ends = np.cumsum([len(part) for part in parts])
    part = int(ends.searchsorted(worst, "right"))
    members = m.ledger.members[groups[part]]
    account = members[worst - ends[part] + len(parts[part])].code if members else groups[part]
    return np.inf if np.isnan(shares[worst]) else float(shares[worst]), account
