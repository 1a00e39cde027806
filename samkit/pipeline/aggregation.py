"""A model's ``aggregation``: a table that says which of the SAM's accounts it takes as one."""

from pathlib import Path

from samkit.accounts import Account, Accounts
from samkit.errors import InputError, located
from samkit.formats.tables import read_records


def read_aggregation(file: Path | None, accounts: Accounts) -> dict[str, Account]:
    """The account that each listed one becomes, from the columns ``account`` and ``into``.

    An account that is not listed stays as it is, and ``into`` may name it.
    """
    if file is None:
        return {}
    rows = read_records(file, {"account": str, "into": str}).rows()
    listed = {code for code, *_ in rows}
    groups: dict[str, list[Account]] = {}
    places: dict[str, str] = {}
    for code, into, place in rows:
        with located(file, place):
            if (first := places.setdefault(code, place)) != place:
                raise InputError(f"'{code}' is also on {first}")
            stays = into in accounts and into not in listed
            members = groups.setdefault(into, [accounts[into]] if stays else [])
            members.append(accounts[code])
            if len({(member.kind, member.role) for member in members}) > 1:
                raise InputError(f"'{code}' and '{members[0].code}' differ in kind or role")
    return {
        member.code: _joined(into, members)
        for into, members in groups.items()
        for member in members
    }


def _joined(code: str, members: list[Account]) -> Account:
    first = members[0]
    area = first.area if all(member.area == first.area for member in members) else None
    decile = first.decile if all(member.decile == first.decile for member in members) else None
    return Account(code, first.kind, first.role, None, area, decile)
