"""Proposing each account's kind for a SAM that comes without them. The user confirms them."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from samkit.sam import SAM

Kind = tuple[str, str | None]
"""A kind and its role."""

# The usual codes: IFPRI's Nexus and test data, Hosoe, Gasawa and Hashimoto's, and plain English.
_NAMES: dict[str, Kind] = {
    r"row|ext|world|rest_of_(the_)?world": ("world", None),
    r"gov|govt|gvt|government": ("government", None),
    r"s_i|si|inv|invest(ment)?|savings?(_investment)?|capital_account": ("capital", None),
    r"dstk|vstk|stocks?|inventories|changes?_in_(stocks|inventories)": ("stocks", None),
    r"(trc|trnsc)_?d": ("margin", "domestic"),
    r"(trc|trnsc)_?m": ("margin", "import"),
    r"(trc|trnsc)_?e": ("margin", "export"),
    r"trc|trnsc|margins?|transaction_costs": ("margin", "all"),
    r"flab.*|(f_)?lab(ou?r)?([_\d].*)?": ("factor", "labour"),
    r"flnd.*|(f_)?(lnd|land)([_\d].*)?": ("factor", "land"),
    r"fcap.*|fliv|(f_)?cap(ital)?([_\d].*)?": ("factor", "capital"),
    r"(ent|enterprises?|firms?)([_\d].*)?": ("enterprise", None),
    r"hh.*|hoh|hurb|hrur|households?([_\d].*)?|(urban|rural)_?\d*": ("household", None),
    r"dtax|ytax|tax_direct|direct_tax(es)?": ("tax", "direct"),
    r"ftax|tax_factor|factor_tax(es)?": ("tax", "factor"),
    r"atax|tax_activity|activity_tax(es)?": ("tax", "activity"),
    r"vtax|vatax|vattax|tax_value_added": ("tax", "value_added"),
    r"stax|tax_sales|sales_tax(es)?": ("tax", "sales"),
    r"mtax|tar|trf|tariffs?|tax_import|import_tax(es)?": ("tax", "import"),
    r"etax|tax_export|export_tax(es)?": ("tax", "export"),
}
_TAX_ROLES = {
    "activity": "activity",
    "commodity": "sales",
    "factor": "factor",
    "household": "direct",
    "enterprise": "direct",
}
_AREAS = {"urban": r"urban|hurb|^hhd?_?u\d*$", "rural": r"rural|hrur|^hhd?_?r\d*$"}


class Proposal(NamedTuple):
    code: str
    kind: str | None
    role: str | None
    label: str | None
    area: str | None
    decile: int | None
    basis: str


def propose_accounts(sam: SAM, labels: Mapping[str, str]) -> list[Proposal]:
    """A kind from the account's name, else from whom it pays and is paid by, else none."""
    named = {code: known for code in sam.codes if (known := _by_name(code, labels.get(code, "")))}
    kinds = _by_payments(sam, named)
    households = [code for code, (kind, _) in kinds.items() if kind == "household"]
    areas = {code: _area(code, labels.get(code, "")) for code in households}
    deciles = _deciles(areas)
    proposals = []
    for code in sam.codes:
        kind, role = kinds.get(code, (None, None))
        basis = "its name" if code in named else "its payments" if kind else "none: fill it in"
        label, area, decile = labels.get(code), areas.get(code), deciles.get(code)
        proposals.append(Proposal(code, kind, role, label, area, decile, basis))
    return proposals


def _by_name(code: str, label: str) -> Kind | None:
    if section := re.match(r"(activit|commodit)(y|ies)_", _plain(label)):
        return f"{section[1]}y", None
    for name in (_plain(code), _plain(label)):
        for pattern, kind in _NAMES.items():
            if re.fullmatch(pattern, name):
                return kind
    return None


def _by_payments(sam: SAM, named: Mapping[str, Kind]) -> dict[str, Kind]:
    payees: dict[str, set[str]] = {code: set() for code in sam.codes}
    payers: dict[str, set[str]] = {code: set() for code in sam.codes}
    for receiver, payer, _ in sam.cells():
        if receiver != payer:
            payees[payer].add(receiver)
            payers[receiver].add(payer)
    kinds = dict(named)

    def kinds_of(codes: set[str]) -> set[str]:
        return {kinds[code][0] if code in kinds else "unknown" for code in codes}

    # Each kind that is found is evidence for its neighbours' in the next round.
    while found := {
        code: kind
        for code in sam.codes
        if code not in kinds and (kind := _infer(kinds_of(payees[code]), kinds_of(payers[code])))
    }:
        kinds |= found
    # An empty account has no payments to go by, only the initial of a Nexus code.
    for code in sam.codes:
        if code not in kinds and not payees[code] and code[:1] in ("a", "c"):
            kinds[code] = ("activity" if code[0] == "a" else "commodity", None)
    return kinds


def _infer(pays: set[str], paid_by: set[str]) -> Kind | None:
    if "factor" in pays:
        return "activity", None
    if pays == {"government"} and len(roles := {_TAX_ROLES.get(kind) for kind in paid_by}) == 1:
        return ("tax", role) if (role := roles.pop()) else None
    if paid_by & {"factor", "enterprise"}:
        if pays & {"commodity", "activity"}:
            return "household", None
        return ("enterprise", None) if "household" in pays or "unknown" not in pays else None
    if pays & {"activity", "world"} and not pays & {"household", "enterprise", "capital"}:
        return "commodity", None
    return None


def _area(code: str, label: str) -> str | None:
    names = (_plain(code), _plain(label))
    found = [area for area, sign in _AREAS.items() if any(re.search(sign, n) for n in names)]
    return found[0] if len(found) == 1 else None


def _deciles(areas: Mapping[str, str | None]) -> dict[str, int]:
    """The numbers that end the codes, if they run from 1 to 10 in every area."""
    numbers = {code: int(end[0]) for code in areas if (end := re.search(r"\d+$", code))}
    found = Counter((area, numbers.get(code)) for code, area in areas.items())
    whole = Counter((area, decile) for area in set(areas.values()) for decile in range(1, 11))
    return numbers if found == whole else {}


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "_", name.lower()).strip("_")
