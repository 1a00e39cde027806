"""Named sets of accounts."""

from collections.abc import Mapping, Sequence

import numpy as np

from samkit.accounts import Accounts
from samkit.cge.ces import nonzero
from samkit.cge.ledger import Ledger
from samkit.errors import InputError, unknown

NON_TRADABLE, SPECIFIC, IDENTICAL = "non_tradable", "specific", "identical"
"""The groups that the model itself reads."""

_UNTRADED_SHARE = 0.01


class Groups:
    """A group lists selectors, rules and other groups. One that starts with ``-`` is taken out."""

    def __init__(
        self, definitions: Mapping[str, Sequence[str]], accounts: Accounts, ledger: Ledger
    ) -> None:
        self._definitions, self._accounts = definitions, accounts
        commodities, activities = ledger.codes("commodity"), ledger.codes("activity")
        made, exports = ledger["activity", "commodity"], ledger["commodity", "world"]
        output = made.sum(axis=0)
        openness = (exports + ledger["world", "commodity"]) / nonzero(output)
        is_closed = (openness < _UNTRADED_SHARE) & (output > 0)
        self._rules = {
            "rule:largest_export": [commodities[exports.argmax()]] if exports.any() else [],
            "rule:untraded": [commodities[i] for i in np.flatnonzero(is_closed)],
        }
        self.makers = {commodities[c]: activities[made[:, c].argmax()] for c in output.nonzero()[0]}
        """The activity that makes most of each commodity."""
        self._members: dict[str, list[str]] = {}
        for name in definitions:
            self._group(name, ())

    def __contains__(self, name: str) -> bool:
        return name in self._definitions

    def __getitem__(self, entry: str) -> list[str]:
        """The codes that a group, a rule or a selector names."""
        return self._entry(entry, ())

    def with_makers(self, entry: str) -> set[str]:
        """The accounts named, and the main maker of each commodity among them."""
        codes = self[entry]
        return {*codes, *(self.makers[code] for code in codes if code in self.makers)}

    def _entry(self, entry: str, path: tuple[str, ...]) -> list[str]:
        if entry in self._definitions and entry not in path[-1:]:
            return self._group(entry, path)
        if entry in self._rules:
            return self._rules[entry]
        if entry not in self._accounts and entry != "*" and not entry.startswith("kind:"):
            known = [*self._definitions, *self._rules, *self._accounts.codes]
            raise InputError(unknown("account or group", entry, known))
        # A joint account has been split in two, and its code names both.
        halves = [f"{entry}.{kind}" for kind in ("activity", "commodity")]
        return [*self._accounts.select(entry), *(code for code in halves if code in self._accounts)]

    def _group(self, name: str, path: tuple[str, ...]) -> list[str]:
        if name in path:
            raise InputError(f"the group '{name}' contains itself")
        if name not in self._members:
            members: dict[str, None] = {}
            for entry in self._definitions[name]:
                if entry.startswith("-") and entry not in self._accounts:
                    removed = set(self._entry(entry[1:], (*path, name)))
                    members = {code: None for code in members if code not in removed}
                else:
                    members |= dict.fromkeys(self._entry(entry, (*path, name)))
            self._members[name] = list(members)
        return self._members[name]
