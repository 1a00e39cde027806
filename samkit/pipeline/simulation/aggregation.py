"""A model's ``aggregation``: a table that says which of the SAM's accounts it takes as one."""

from pathlib import Path

from samkit.accounts import Account, Accounts
from samkit.errors import InputError, listing, located
from samkit.formats.tables import read_records

_MERGEABLE = ("activity", "commodity", "factor")


def read_aggregation(file: Path, accounts: Accounts) -> dict[str, Account]:
    """The account that each listed one is merged into. A kind is listed whole or not at all."""
    table = read_records(file, {"account": str, "group": str}, {"label": str})
    into: dict[str, Account] = {}
    groups: dict[str, Account] = {}
    for code, name, label, place in table.iter_rows():
        with located(file, place):
            account = accounts[code]
            if account.kind not in _MERGEABLE:
                raise InputError(f"'{code}' is no activity, commodity or factor")
            if code in into:
                raise InputError(f"'{code}' is listed twice")
            group = groups.setdefault(name, Account(name, account.kind, account.role, label))
            namesakes = [accounts[name]] if name in accounts else []
            if len({(a.kind, a.role) for a in (account, group, *namesakes)}) > 1:
                raise InputError(f"'{name}' would hold accounts of different kinds or roles")
        into[code] = group
    kinds = {group.kind for group in groups.values()}
    if missing := [code for code in accounts.of(*kinds) if code not in into]:
        raise InputError.at(file, None, f"give a group to {listing(missing)} too")
    return into
