"""The changes that bring a SAM into the model's form. Each keeps it balanced and is recorded."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from samkit.accounts import Account, Accounts, Cell
from samkit.sam import SAM, Floats

_TRADE = ("domestic", "import", "export")
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Step:
    name: str
    reason: str
    cells: Mapping[Cell, float]
    """The new value of each cell that changes."""
    accounts: Sequence[Account] = ()
    """The accounts that it adds."""


@dataclass(frozen=True)
class Change:
    step: str
    receiver: str
    payer: str
    before: float
    after: float
    reason: str


@dataclass(frozen=True)
class Prepared:
    sam: SAM
    accounts: Accounts
    changes: tuple[Change, ...]


def prepare(sam: SAM, accounts: Accounts) -> Prepared:
    """Apply every rule. What no rule covers is left for calibration to name."""
    changes: list[Change] = []
    for rule in (
        _split_joint_accounts,
        _drop_self_payments,
        _net_lending_abroad,
        _turn_negative_margins,
        _split_margins,
        _export_transit_margins,
        _net_exports_from_stocks,
        _net_re_exports,
    ):
        if steps := list(rule(sam, accounts)):
            added = [account for step in steps for account in step.accounts]
            accounts = Accounts([*accounts, *added])
            sam = _apply(sam, accounts, steps, changes)
    return Prepared(sam, accounts, tuple(changes))


def _apply(sam: SAM, accounts: Accounts, steps: list[Step], changes: list[Change]) -> SAM:
    position = {code: index for index, code in enumerate(accounts.codes)}
    edits = [(step, cell, value) for step in steps for cell, value in step.cells.items()]
    size, old = len(accounts), sam.to_sparse().tocoo()
    moved = np.array([position[code] for code in sam.codes])
    places = moved[old.row] * size + moved[old.col]
    edited = np.array(
        [position[receiver] * size + position[payer] for _, (receiver, payer), _ in edits]
    )
    is_edited = np.isin(places, edited)
    before = dict(zip(places[is_edited].tolist(), old.data[is_edited].tolist(), strict=True))
    changes += [
        Change(step.name, receiver, payer, was, value, step.reason)
        for (step, (receiver, payer), value), place in zip(edits, edited.tolist(), strict=True)
        if (was := before.get(place, 0.0)) != value
    ]
    values = np.append(old.data[~is_edited], [value for *_, value in edits])
    rows, columns = np.divmod(np.append(places[~is_edited], edited), size)
    return SAM(accounts.codes, sparse.coo_array((values, (rows, columns)), (size, size)))


def _split_joint_accounts(sam: SAM, accounts: Accounts) -> Iterator[Step]:
    activities, commodities = accounts.of("activity"), accounts.of("commodity")
    pays_factors = sam.block(accounts.of("factor"), commodities).any(axis=0)
    unmade = ~sam.block(activities, commodities).any(axis=0) if pays_factors.any() else False
    joint = [commodities[i] for i in np.flatnonzero(pays_factors & unmade)]
    if not (joint := joint if commodities else list(activities)):
        return
    other = "activity" if commodities else "commodity"
    names = {other: {code: f"{code}.{other}" for code in joint}}
    as_activity, as_commodity = names.get("activity", {}), names.get("commodity", {})
    old = [cell for cell in sam.cells() if cell[0] in names[other] or cell[1] in names[other]]
    cells = {(receiver, payer): 0.0 for receiver, payer, _ in old}
    for receiver, payer, value in old:
        account = accounts[receiver]
        on_sales = account.kind in ("world", "margin") or account.role in ("sales", *_TRADE)
        buyer = (as_commodity if on_sales else as_activity).get(payer, payer)
        cells[as_commodity.get(receiver, receiver), buyer] = value
        if payer in names[other] and not on_sales:
            output = (buyer, as_commodity.get(payer, payer))
            cells[output] = cells.get(output, 0.0) + value
    added = [replace(accounts[code], code=new, kind=other) for code, new in names[other].items()]
    reason = "One account is both activity and commodity: costs go to the first, sales to the other"
    yield Step("split_joint_account", reason, cells, added)


def _drop_self_payments(sam: SAM, accounts: Accounts) -> Iterator[Step]:
    if codes := [sam.codes[i] for i in np.flatnonzero(sam.to_sparse().diagonal())]:
        cells = {(code, code): 0.0 for code in codes}
        yield Step("drop_self_payment", "An account's payment to itself moves nothing", cells)


def _net_lending_abroad(sam: SAM, accounts: Accounts) -> Iterator[Step]:
    for world in accounts.of("world"):
        for capital in accounts.of("capital"):
            if lent := sam[world, capital]:
                cells = {(world, capital): 0.0, (capital, world): sam[capital, world] - lent}
                yield Step("net_foreign_saving", "Lending abroad is negative foreign saving", cells)


def _turn_negative_margins(sam: SAM, accounts: Accounts) -> Iterator[Step]:
    margins, commodities = accounts.of("margin"), accounts.of("commodity")
    paid = sam.block(margins, commodities)
    for row, column in np.argwhere(paid < 0):
        margin, commodity = margins[row], commodities[column]
        sold = sam[commodity, margin] - float(paid[row, column])
        cells = {(margin, commodity): 0.0, (commodity, margin): sold}
        yield Step("turn_negative_margin", "A negative margin is a sale of margin services", cells)


def _split_margins(sam: SAM, accounts: Accounts) -> Iterator[Step]:
    """Charge one rate on domestic sales, imports and exports, all valued before the margin."""
    if not (margins := accounts.of("margin", role="all")):
        return
    commodities = accounts.of("commodity")
    output, imports, tariffs, exports = _trade(sam, accounts)
    imports = imports + tariffs
    paid, supply = sam.block(margins, commodities), output + imports
    rate = np.divide(paid.sum(axis=0), supply, out=np.zeros(len(supply)), where=supply > 0)
    exported = exports / (1 + rate)
    re_exported = np.clip(exported - output, 0, imports)
    bases = np.array([np.maximum(output - exported, 0), imports - re_exported, exported])
    bases[0, bases.sum(axis=0) == 0] = 1
    shares = bases / bases.sum(axis=0)
    for margin, charged in zip(margins, paid, strict=True):
        if not charged.any():
            continue
        bought = sam.block(commodities, [margin])[:, 0]
        added = [replace(accounts[margin], code=f"{margin}.{role}", role=role) for role in _TRADE]
        cells: dict[Cell, float] = {}
        for code, share in zip([margin, *(a.code for a in added)], [0.0, *shares], strict=True):
            part = charged * share
            inputs = bought * part.sum() / charged.sum()
            cells |= {(code, commodities[i]): float(part[i]) for i in np.flatnonzero(charged)}
            cells |= {(commodities[i], code): float(inputs[i]) for i in np.flatnonzero(bought)}
        reason = "One margin is split over domestic sales, imports and exports in proportion"
        yield Step("split_margin", reason, cells, added)


def _export_transit_margins(sam: SAM, accounts: Accounts) -> Iterator[Step]:
    """The model charges export margins on output, so those on a good with none need a new place."""
    margins, commodities = accounts.of("margin", role="export"), accounts.of("commodity")
    if not (margins and (worlds := accounts.of("world"))):
        return
    paid = sam.block([*margins, *accounts.of("activity")], commodities)
    added: dict[Cell, float] = defaultdict(float)
    for row, column in np.argwhere(paid[: len(margins)] * ~paid[len(margins) :].any(axis=0)):
        margin, code, amount = margins[row], commodities[column], float(paid[row, column])
        world = max(worlds, key=lambda world: sam[code, world])
        added[margin, code] -= amount
        added[code, world] -= amount
        services = sam.block(commodities, [margin])[:, 0]
        for i in np.flatnonzero(services):
            added[commodities[i], margin] -= (part := amount * float(services[i] / services.sum()))
            added[commodities[i], world] += part
    reason = "The export margin on a good that is not made at home is an export of services"
    yield from _adding(sam, "export_transit_margin", reason, added)


def _net_exports_from_stocks(sam: SAM, accounts: Accounts) -> Iterator[Step]:
    """Exports that neither output nor imports cover were made in an earlier year."""
    commodities, holders = accounts.of("commodity"), accounts.of("stocks", "capital")
    worlds, capitals = accounts.of("world"), accounts.of("capital")
    drawn = np.maximum(-sam.block(commodities, holders), 0)
    if not (drawn.any() and worlds and capitals):
        return
    output, imports, _, exports = _trade(sam, accounts)
    added: dict[Cell, float] = defaultdict(float)
    for i in np.flatnonzero((exports > output + imports) & drawn.any(axis=1)):
        code = commodities[i]
        world = max(worlds, key=lambda world: sam[code, world])
        amounts = drawn[i] * min(1, min(exports[i], sam[code, world]) / drawn[i].sum())
        for holder, amount in zip(holders, amounts.tolist(), strict=True):
            capital = holder if holder in capitals else capitals[0]
            added[code, world] -= amount
            for cell in {(code, holder), (holder, capital), (capital, world)} - {(holder, holder)}:
                added[cell] += amount
    reason = "Exports above output and imports are a sale of assets, and so foreign saving"
    yield from _adding(sam, "net_exports_from_stocks", reason, added)


def _net_re_exports(sam: SAM, accounts: Accounts) -> Iterator[Step]:
    commodities, worlds = accounts.of("commodity"), accounts.of("world")
    output, imports, _, exports = _trade(sam, accounts)
    excess = exports - output
    for i in np.flatnonzero((excess > _ROUNDING * output) & (excess <= imports)):
        code = commodities[i]
        cells: dict[Cell, float] = {}
        sold = sum(sam[code, world] for world in worlds)
        for world in worlds:
            netted = float(excess[i]) * (sam[code, world] / sold)
            cells |= {cell: sam[cell] - netted for cell in ((code, world), (world, code))}
        reason = "Exports above output, net of their margins and tax, are imports sold on"
        yield Step("net_re_exports", reason, cells)


def _adding(sam: SAM, name: str, reason: str, added: Mapping[Cell, float]) -> Iterator[Step]:
    """The step that adds these amounts, if any. What rounding leaves of a cell is cleared."""
    cells = {cell: sam[cell] + amount for cell, amount in added.items()}
    if cells:
        yield Step(
            name, reason, {c: x * (abs(x) > _ROUNDING * abs(added[c])) for c, x in cells.items()}
        )


def _trade(sam: SAM, accounts: Accounts) -> tuple[Floats, Floats, Floats, Floats]:
    """Each commodity's output, imports, tariffs, and exports net of export margins and tax."""
    commodities = accounts.of("commodity")
    receivers = accounts.of("activity", "world", "margin", "tax")
    paid = sam.block(receivers, commodities)
    kinds = [(accounts[code].kind, accounts[code].role) for code in receivers]

    def paid_to(*wanted: tuple[str, str | None]) -> Floats:
        return np.asarray(paid[[kind in wanted for kind in kinds]].sum(axis=0))

    exports = sam.block(commodities, accounts.of("world")).sum(axis=1)
    exports -= paid_to(("margin", "export"), ("tax", "export"))
    return (
        paid_to(("activity", None)),
        paid_to(("world", None)),
        paid_to(("tax", "import")),
        exports,
    )
