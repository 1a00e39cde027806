"""What calibration needs beside the SAM, as plain rows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from samkit.accounts import Accounts
from samkit.cge.two_rates import TwoRates
from samkit.errors import InputError, unknown
from samkit.sam import Floats

INDICES: dict[str, tuple[str, ...]] = {
    "armington": ("commodity",),
    "cet": ("commodity",),
    "output": ("commodity",),
    "top": ("activity",),
    "value_added": ("activity",),
    "expenditure": ("commodity", "household"),
    "home_expenditure": ("commodity", "household"),
    "frisch": ("household",),
}
"""The elasticities, each with the kinds of account that it may differ by."""


@dataclass(frozen=True)
class Elasticity:
    """One value, for the accounts named or else for all. A later row overrides an earlier one."""

    parameter: str
    value: float | Floats
    """A number, or an array over the model's accounts."""
    account: str | None = None
    household: str | None = None
    source: str = "elasticities"
    """The file and place, for messages."""


@dataclass(frozen=True)
class HomeShare:
    """A commodity's share in what a household consumes directly from an activity."""

    activity: str
    commodity: str
    household: str
    share: float


@dataclass(frozen=True)
class Parameters:
    elasticities: Sequence[Elasticity]
    home_shares: Sequence[HomeShare] = ()
    savers: Sequence[str] = ("*",)
    """Selectors of the institutions whose saving rates a closure may move."""
    taxpayers: Sequence[str] = ("*",)
    """Selectors of the institutions whose direct tax rates a closure may move."""
    source: str = "parameters"
    """Where the three above were given, for messages."""
    two_rates: TwoRates | None = None


class Positions:
    """Finds an account of one kind by its code, or by its code before a joint account's split."""

    def __init__(self, kind: str, codes: Sequence[str]) -> None:
        self._kind = kind
        self._positions = {code.removesuffix(f".{kind}"): i for i, code in enumerate(codes)}
        self._positions |= {code: i for i, code in enumerate(codes)}

    def __len__(self) -> int:
        return len(set(self._positions.values()))

    def __contains__(self, code: str) -> bool:
        return code in self._positions

    def __getitem__(self, code: str) -> int:
        if code not in self._positions:
            raise InputError(unknown(self._kind, code, self._positions))
        return self._positions[code]


def elasticity_arrays(
    rows: Iterable[Elasticity], positions: dict[str, Positions], accounts: Accounts
) -> dict[str, Floats]:
    """Each elasticity as an array over the model's accounts."""
    arrays = {
        name: np.full([len(positions[kind]) for kind in kinds], np.nan)
        for name, kinds in INDICES.items()
    }
    for row in rows:
        try:
            _assign(row, arrays, positions, accounts)
        except InputError as error:
            raise InputError(f"{row.source}: {error}") from None
    for name, array in arrays.items():
        if np.isnan(array).any():
            raise InputError(f"the elasticity '{name}' needs a value for every {INDICES[name][0]}")
    return arrays


def _assign(
    row: Elasticity, arrays: dict[str, Floats], positions: dict[str, Positions], accounts: Accounts
) -> None:
    if row.parameter not in INDICES:
        raise InputError(unknown("elasticity", row.parameter, INDICES))
    kinds = INDICES[row.parameter]
    if row.parameter == "frisch" and np.max(row.value) >= 0:
        raise InputError("the Frisch parameter must be negative")
    if row.parameter != "frisch" and np.min(row.value) < 0:
        raise InputError(f"the elasticity '{row.parameter}' cannot be negative")
    if row.household and "household" not in kinds:
        raise InputError(f"the elasticity '{row.parameter}' does not differ by household")
    codes = [row.account or row.household] if len(kinds) == 1 else [row.account, row.household]
    index: list[int | slice] = []
    for kind, code in zip(kinds, codes, strict=True):
        if code and code not in positions[kind] and code in accounts.of(kind):
            return  # The account is empty, so it is not in the model.
        index.append(positions[kind][code] if code else slice(None))
    arrays[row.parameter][tuple(index)] = row.value
