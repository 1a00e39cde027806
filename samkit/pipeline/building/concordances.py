"""Reading the files that give a source's rows and columns their roles and accounts."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from samkit.accounts import Accounts
from samkit.errors import InputError, listing, located, unknown
from samkit.formats.tables import read_records

Entry = dict[str, Any]
"""A row of ``core.concordance``."""

LABELS = {"label": str, "label_fa": str}

_Roles = dict[str, dict[str, tuple[str, ...]]]
_SIDES = {"row": "commodity", "column": "activity"}
_CHECKS = ("total", "sector_total")
_NOT_FLOWS = dict.fromkeys((*_CHECKS, "memo"), ())
_USE: _Roles = {
    "row": {
        "value_added": ("factor", "tax"),
        "product_tax": (),
        "imports": ("world", "commodity"),
        "cif_fob": (),
        **_NOT_FLOWS,
    },
    "column": {
        "final_demand": ("household", "government", "capital", "stocks", "world"),
        "imports": ("world",),
        "negative_imports": ("world",),
        **_NOT_FLOWS,
    },
}
_SUPPLY: _Roles = {
    "row": {"imports": (), "cif_fob": (), **_NOT_FLOWS},
    "column": {
        "imports": ("world",),
        "cif_fob": ("world",),
        "margin": ("margin",),
        "product_tax": ("tax",),
        **_NOT_FLOWS,
    },
}
_ROLES = {"input_output": _USE, "use": _USE, "supply": _SUPPLY}
"""What a row or column other than a sector may be, and the kinds of account that it goes to."""


def account_entries(concordance: Path | None, declared: Path, accounts: Accounts) -> list[Entry]:
    """The accounts of a SAM. Without a concordance each keeps its code."""
    file = concordance or declared
    if concordance:
        lines = read_records(file, {"code": str, "account": str}, {"share": float, "axis": str})
    else:
        lines = read_records(file, {"code": str}).with_columns(account="code", axis=None)
    entries = []
    for line in lines.iter_rows(named=True):
        with located(file, line["place"]):
            account = accounts[line["account"]].code
            if line["axis"] not in (None, *_SIDES):
                raise InputError(unknown("axis", line["axis"], _SIDES))
            for axis in [line["axis"]] if line["axis"] else _SIDES:
                entries.append(_entry(file, line, axis, "account", account))
    return entries


def sector_entries(file: Path, accounts: Accounts) -> list[Entry]:
    """The sectors of a symmetric table: each is a commodity's row and an activity's column."""
    required = {"code": str, "activity": str, "commodity": str}
    entries = []
    for line in read_records(file, required, {"column": str, "share": float, **LABELS}).to_dicts():
        entries.append(_sector(file, line, "row", accounts))
        entries.append(
            _sector(file, line | {"code": line["column"] or line["code"]}, "column", accounts)
        )
    return entries


def side_entries(file: Path, axis: str, accounts: Accounts) -> list[Entry]:
    """The products, or the industries, of supply and use tables."""
    lines = read_records(file, {"code": str, _SIDES[axis]: str}, {"share": float, **LABELS})
    return [_sector(file, line, axis, accounts) for line in lines.to_dicts()]


def heading_entries(
    file: Path, accounts: Accounts, tables: Mapping[str, pl.DataFrame], sectors: Sequence[Entry]
) -> list[Entry]:
    """The rows and columns that are not sectors."""
    required = {"axis": str, "code": str} | ({"table": str} if len(tables) > 1 else {})
    optional = {"role": str, "account": str, "share": float, "sign": int, **LABELS}
    lines: list[Entry] = [
        {"table": next(iter(tables))} | line
        for line in read_records(file, required, optional).to_dicts()
    ]
    codes = {(n, axis): set(cells[axis]) for n, cells in tables.items() for axis in _SIDES}
    _refuse_swapped(file, lines, codes)
    taken = {(sector["axis"], sector["code"]) for sector in sectors}
    roles: dict[tuple[str, ...], tuple[str, int]] = {}
    entries = []
    for line in lines:
        with located(file, line["place"]):
            if line["table"] not in tables:
                raise InputError(unknown("table", line["table"], tables))
            _check_role(line, accounts)
            _check_code(line, codes[line["table"], line["axis"]], taken)
            role = (line["role"], line["sign"] or 1)
            if roles.setdefault((line["table"], line["axis"], line["code"]), role) != role:
                raise InputError(f"'{line['code']}' has another role or sign on an earlier line")
            entry = _entry(file, line, line["axis"], line["role"], line["account"])
        entries.append(entry | {"source": line["table"], "sign": role[1]})
    return entries


def _refuse_swapped(
    file: Path, lines: Sequence[Entry], codes: Mapping[tuple[str, str], set[str]]
) -> None:
    def fits(names: Mapping[str, str]) -> int:
        return sum(
            line["code"] in codes.get((names[line["table"]], line["axis"]), ())
            for line in lines
            if line["table"] in names
        )

    if fits({"supply": "use", "use": "supply"}) > fits({"supply": "supply", "use": "use"}):
        problem = "the supply table has the use table's headings: the two seem to be swapped"
        raise InputError.at(file, None, problem)


def _check_role(line: Entry, accounts: Accounts) -> None:
    axis, role, choices = line["axis"], line["role"], _ROLES[line["table"]]
    if axis not in choices:
        raise InputError(unknown("axis", axis, choices))
    if role is None:
        raise InputError(f"give '{line['code']}' a role from {listing(choices[axis], most=12)}")
    if role not in choices[axis]:
        raise InputError(unknown(f"role of a {axis}", role, choices[axis]))
    if line["sign"] not in (None, 1, -1):
        raise InputError("a sign is 1 or -1")
    if kinds := choices[axis][role]:
        _require_kind(accounts, line["account"], kinds)
    elif line["account"]:
        raise InputError(f"a {role} {axis} takes no account")
    if (axis, role) == ("row", "imports") and not accounts.of("world"):
        raise InputError("imports need an account of the kind world")
    if (axis, role) == ("row", "product_tax"):
        for tax in ("activity", "sales", "export"):
            if not accounts.of("tax", role=tax):
                raise InputError(f"taxes on products need a tax account with the role '{tax}'")


def _check_code(line: Entry, present: set[str], sectors: set[tuple[str, str]]) -> None:
    axis, code = line["axis"], line["code"]
    if (axis, code) in sectors:
        second = f"; the second {axis} of that code is '{code} (2)'" * (f"{code} (2)" in present)
        raise InputError(f"'{code}' is also a sector's code{second}")
    # A misspelt total would leave the table unchecked.
    if line["role"] in _CHECKS and code not in present:
        raise InputError(unknown(f"{axis} of the table", code, sorted(present)))


def _sector(file: Path, line: Entry, axis: str, accounts: Accounts) -> Entry:
    kind = _SIDES[axis]
    with located(file, line["place"]):
        _require_kind(accounts, line[kind], [kind])
        return _entry(file, line, axis, "sector", line[kind])


def _require_kind(accounts: Accounts, code: str | None, kinds: Sequence[str]) -> None:
    wanted = f"an account of the kind {' or '.join(kinds)}"
    if code is None:
        raise InputError(f"name {wanted}")
    if accounts[code].kind not in kinds:
        raise InputError(f"'{code}' is of the kind {accounts[code].kind}; this needs {wanted}")


def _entry(file: Path, line: Entry, axis: str, role: str, account: str | None) -> Entry:
    share = 1.0 if line.get("share") is None else line["share"]
    if share < 0:
        raise InputError("a share cannot be negative")
    kept = {key: line.get(key) for key in ("code", "place", *LABELS)}
    mapped = {"axis": axis, "role": role, "account": account, "share": share, "sign": 1}
    return {"source": None, "file": file, **kept, **mapped}
