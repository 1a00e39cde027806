"""A SAM as the blocks that the standard model has a place for."""

from typing import Any

import numpy as np
from scipy import sparse

from samkit.accounts import ROLES, Account, Accounts
from samkit.errors import InputError, listing
from samkit.sam import SAM, Floats

Block = tuple[str, str]
"""A group of receivers and a group of payers."""

TAXES = tuple(f"{role}_tax" for role in ROLES["tax"])
SETS = ("activity", "commodity", "margin", "factor", "institution")
"""Groups with one element for each account. Institutions are households, then enterprises."""
SINGLES = ("government", "capital", "stocks", "world", *TAXES)
"""Groups whose accounts are summed into one."""

_PAYERS = {
    "activity": ("commodity", "household"),
    "commodity": ("activity", "margin", "household", "government", "capital", "stocks", "world"),
    "margin": ("commodity",),
    "factor": ("activity", "world"),
    "institution": ("factor", "institution", "government", "world"),
    "government": ("factor", "institution", "world", *TAXES),
    "capital": ("institution", "government", "world"),
    "stocks": ("capital",),
    "world": ("commodity", "factor", "institution", "government"),
    "direct_tax": ("institution", "factor"),
    "factor_tax": ("factor",),
    "activity_tax": ("activity",),
    "value_added_tax": ("activity",),
    "sales_tax": ("commodity",),
    "import_tax": ("commodity",),
    "export_tax": ("commodity",),
}
_NEVER_NEGATIVE = {
    ("activity", "commodity"),
    ("activity", "institution"),
    ("commodity", "institution"),
    ("commodity", "world"),
    ("factor", "activity"),
    ("world", "commodity"),
}
_GROUPS = (*SETS, *SINGLES)


class Ledger:
    """The blocks of a SAM's accounts that are not empty. A cell in no block is an error."""

    def __init__(self, sam: SAM, accounts: Accounts) -> None:
        cells = sam.to_sparse().tocoo()
        used = np.bincount(np.concatenate([cells.row, cells.col]), minlength=len(sam)) > 0
        listed = [accounts[code] for code in sam.codes]
        self.members: dict[str, list[Account]] = {group: [] for group in _GROUPS}
        groups, places = np.zeros((2, len(sam)), np.intp)
        for index in sorted(np.flatnonzero(used), key=lambda i: listed[i].kind == "enterprise"):
            group = _group(listed[index])
            groups[index] = _GROUPS.index(group)
            places[index] = len(self.members[group]) if group in SETS else 0
            self.members[group].append(listed[index])
        self.households = [a for a in self.members["institution"] if a.kind == "household"]

        self._cells: dict[Block, tuple[Any, Any, Floats]] = {}
        keys = (groups[cells.row] * len(_GROUPS) + groups[cells.col]).astype(np.int16)
        is_household = np.array([account.kind == "household" for account in listed])
        problems: list[str] = []
        for key in np.flatnonzero(np.bincount(keys)):
            block = (_GROUPS[key // len(_GROUPS)], _GROUPS[key % len(_GROUPS)])
            inside = np.flatnonzero(keys == key)
            rows, columns, values = cells.row[inside], cells.col[inside], cells.data[inside]
            wrong = ~_has_place(block, is_household[columns])
            wrong |= (values < 0) & (block in _NEVER_NEGATIVE)
            problems += [
                _describe(listed[rows[i]], listed[columns[i]], values[i])
                for i in np.flatnonzero(wrong)
            ]
            self._cells[block] = (places[rows], places[columns], values)
        if problems:
            raise InputError(
                f"the standard model has no place for {listing(problems)}; "
                "correct the accounts' kinds and roles, or move the payment in the SAM"
            )

    def codes(self, group: str) -> tuple[str, ...]:
        return tuple(account.code for account in self.members[group])

    def size(self, group: str) -> int:
        return len(self.members[group]) if group in SETS else 1

    def __getitem__(self, block: Block) -> Floats:
        """A dense block: a matrix between two sets, else a vector."""
        dense = np.zeros((self.size(block[0]), self.size(block[1])))
        for rows, columns, values in self._parts(block):
            np.add.at(dense.ravel(), rows * dense.shape[1] + columns, values)
        return dense if block[0] in SETS and block[1] in SETS else dense.ravel()

    def transfers(self) -> "sparse.coo_array[np.float64]":
        """The block among institutions, which is too large to be dense with many households."""
        size = self.size("institution")
        for rows, columns, values in self._parts(("institution", "institution")):
            return sparse.coo_array((values, (rows, columns)), shape=(size, size))
        return sparse.coo_array((size, size))

    def _parts(self, block: Block) -> list[tuple[Any, Any, Floats]]:
        # A direct tax that a factor pays is a factor tax.
        blocks = [block, ("direct_tax", "factor")] if block == ("factor_tax", "factor") else [block]
        return [self._cells[part] for part in blocks if part in self._cells]


def _group(account: Account) -> str:
    if account.kind == "tax":
        return f"{account.role}_tax"
    return "institution" if account.kind in ("household", "enterprise") else account.kind


def _has_place(block: Block, paid_by_household: Any) -> Any:
    receiver, payer = block
    if payer in _PAYERS[receiver] or (receiver == payer and payer in SINGLES):
        return np.ones_like(paid_by_household)
    return paid_by_household & ("household" in _PAYERS[receiver])


def _describe(receiver: Account, payer: Account, value: float) -> str:
    kinds = " <- ".join(f"{a.role or ''} {a.kind}".strip() for a in (receiver, payer))
    sign = "negative " if value < 0 else ""
    return f"the {sign}cell {receiver.code} <- {payer.code} ({kinds}, {value:,.6g})"
