"""What each account of a SAM is, and how users name sets of accounts and of cells."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product

from samkit.errors import InputError, listing, unknown

Cell = tuple[str, str]
"""A SAM cell as (receiver, payer)."""

ROLES: dict[str, tuple[str, ...]] = {
    "activity": (),
    "commodity": (),
    "margin": ("domestic", "import", "export", "all"),
    "factor": ("labour", "capital", "land"),
    "household": (),
    "enterprise": (),
    "government": (),
    "tax": ("direct", "factor", "activity", "value_added", "sales", "import", "export"),
    "capital": (),
    "stocks": (),
    "world": (),
}
"""The account kinds, in the order of a printed SAM, each with the roles that it chooses from."""

AREAS = ("urban", "rural")


@dataclass(frozen=True)
class Account:
    """One row and column of a SAM."""

    code: str
    kind: str
    role: str | None = None
    label: str | None = None
    area: str | None = None
    decile: int | None = None

    def __post_init__(self) -> None:
        if self.kind not in ROLES:
            raise InputError(f"account '{self.code}' has the {unknown('kind', self.kind, ROLES)}")
        roles = ROLES[self.kind]
        if roles and self.role not in roles:
            raise InputError(f"{self.kind} '{self.code}' needs a role from: {', '.join(roles)}")
        if self.role and not roles:
            raise InputError(f"{self.kind} '{self.code}' takes no role, but has '{self.role}'")
        if self.area is not None and self.area not in AREAS:
            raise InputError(f"account '{self.code}' has the {unknown('area', self.area, AREAS)}")


class Accounts:
    """An ordered set of accounts, looked up by code."""

    def __init__(self, accounts: Iterable[Account]) -> None:
        ordered = list(accounts)
        counts = Counter(account.code for account in ordered)
        if repeated := [code for code, count in counts.items() if count > 1]:
            raise InputError(f"accounts declared more than once: {listing(repeated)}")
        self._by_code = {account.code: account for account in ordered}

    def __iter__(self) -> Iterator[Account]:
        return iter(self._by_code.values())

    def __len__(self) -> int:
        return len(self._by_code)

    def __contains__(self, code: object) -> bool:
        return code in self._by_code

    def __getitem__(self, code: str) -> Account:
        if code not in self._by_code:
            raise InputError(unknown("account", code, self._by_code))
        return self._by_code[code]

    @property
    def codes(self) -> tuple[str, ...]:
        return tuple(self._by_code)

    def of(self, *kinds: str, role: str | None = None) -> tuple[str, ...]:
        """The codes of the accounts of these kinds, in order."""
        return tuple(a.code for a in self if a.kind in kinds and role in (None, a.role))

    def select(self, selector: str) -> tuple[str, ...]:
        """The codes that a selector names: a code, ``kind:tax``, ``kind:tax.direct`` or ``*``."""
        if selector == "*":
            return self.codes
        if selector in self or not selector.startswith("kind:"):
            return (self[selector].code,)
        kind, _, role = selector.removeprefix("kind:").partition(".")
        if kind not in ROLES:
            raise InputError(unknown("kind", kind, ROLES))
        if role and role not in ROLES[kind]:
            raise InputError(unknown(f"role of a {kind}", role, ROLES[kind]))
        return self.of(kind, role=role or None)

    def cells(self, expression: str) -> dict[Cell, float]:
        """The cells of a sum such as ``a <- b, c - d <- kind:world``, each with its sign.

        A term is ``receivers <- payers``, each side a comma-separated list of selectors. Terms are
        joined by ``+`` or ``-`` between spaces, so that a code may hold a hyphen.
        """
        signs: dict[Cell, float] = {}
        pieces = ["+", *re.split(r"\s+([+-])\s+", expression.strip())]
        for operator, term in zip(pieces[::2], pieces[1::2], strict=True):
            sides = term.split("<-")
            if len(sides) != 2:
                raise InputError(f"write '{term}' as 'receivers <- payers'")
            for cell in product(self._select_all(sides[0]), self._select_all(sides[1])):
                signs[cell] = signs.get(cell, 0.0) + (1.0 if operator == "+" else -1.0)
        return {cell: sign for cell, sign in signs.items() if sign}

    def _select_all(self, selectors: str) -> list[str]:
        names = [selectors] if selectors.strip() in self else selectors.split(",")
        return list(dict.fromkeys(code for name in names for code in self.select(name.strip())))
