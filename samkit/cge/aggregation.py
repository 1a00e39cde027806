"""A SAM with some of its accounts merged."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from samkit.accounts import Account, Accounts
from samkit.sam import SAM


def merged(sam: SAM, accounts: Accounts, into: Mapping[str, Account]) -> tuple[SAM, Accounts]:
    """The SAM with these accounts summed into others, in rows and columns alike."""
    targets = [into.get(code, accounts[code]) for code in sam.codes]
    new = Accounts(dict.fromkeys(targets))
    place = {code: i for i, code in enumerate(new.codes)}
    cells = [place[target.code] for target in targets], np.arange(len(sam))
    summing = sparse.csr_array((np.ones(len(sam)), cells), shape=(len(new), len(sam)))
    return SAM(new.codes, summing @ sam.to_sparse() @ summing.T), new
