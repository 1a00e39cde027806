"""A SAM's activities, trade, margins and investment as sectors.

activity ─ output ─ makers ─ transformation ┬ exports
                                            └ home sales ┬ armington ─ users
                                                 imports ┘
"""

from collections.abc import Iterator

import numpy as np

from samkit.cge.nested.blocks import Flow, Lever, Name, Nest, Sector, Tax
from samkit.cge.nested.frame import CAPITAL, EXR, GOVERNMENT, PINV, YIELD, Frame, nonzeros
from samkit.cge.nested.groups import IDENTICAL, NON_TRADABLE
from samkit.errors import InputError


def sectors(frame: Frame) -> list[Sector]:
    return [*_activities(frame), *_Commodities(frame), *_services(frame)]


def _activities(frame: Frame) -> Iterator[Sector]:
    ledger = frame.ledger
    used, hired = ledger["commodity", "activity"], ledger["factor", "activity"]
    on_value_added, on_output = (
        ledger[f"{tax}_tax", "activity"] for tax in ("value_added", "activity")
    )
    outputs = used.sum(axis=0) + hired.sum(axis=0) + on_value_added + on_output
    for a, code in enumerate(ledger.codes("activity")):
        cells = frame.cells("commodity", used[:, a])
        for factor, amount in nonzeros(ledger.codes("factor"), hired[:, a]):
            rate = on_value_added[a] / hired[:, a].sum()
            tax = Tax(GOVERNMENT, rate, ("value_added_tax", code))
            wage = frame.wage(factor, code)
            cells[factor] = Flow(wage, amount, 1 + rate, [tax], ("productivity", code))
        if not (inputs := frame.trees.fill("production", code, cells)):
            raise InputError(f"the activity '{code}' has no inputs")
        output = _sold(("PA", code), outputs[a], on_output[a], ("activity_tax", code))
        yield Sector(("QA", code), inputs, output)


class _Commodities:
    """The way from an activity's output to exports, and with imports to the users at home."""

    def __init__(self, frame: Frame) -> None:
        self._frame, ledger = frame, frame.ledger
        self._activities, self._codes = ledger.codes("activity"), ledger.codes("commodity")
        self._made = ledger["activity", "commodity"]
        self._exports, self._imports = ledger["commodity", "world"], ledger["world", "commodity"]
        self._taxes = {t: ledger[f"{t}_tax", "commodity"] for t in ("sales", "import", "export")}
        self._margins = {role: frame.margins(role) for role in ("domestic", "import", "export")}
        self._identical = set(frame.groups[IDENTICAL])
        self._closed = set(frame.groups[NON_TRADABLE])
        self._is_split = [
            len(products := row.nonzero()[0]) > 1
            or any(self._codes[c] in self._identical for c in products)
            for row in self._made
        ]

    def __iter__(self) -> Iterator[Sector]:
        for a in np.flatnonzero(self._is_split):
            yield self._products(int(a))
        for c in range(len(self._codes)):
            yield from self._commodity(c)

    def _products(self, a: int) -> Sector:
        code, made = self._activities[a], self._made[a]
        cells = {self._codes[c]: Flow(self._product(a, c), made[c]) for c in made.nonzero()[0]}
        outputs = self._frame.trees.fill("output", code, cells)
        assert outputs
        return Sector(("QAC", code), _only(("PA", code), made.sum()), outputs)

    def _product(self, a: int, c: int) -> Name:
        if self._codes[c] in self._identical:
            return ("PX", self._codes[c])
        if self._is_split[a]:
            return ("PXAC", self._activities[a], self._codes[c])
        return ("PA", self._activities[a])

    def _commodity(self, c: int) -> Iterator[Sector]:
        code, output = self._codes[c], self._made[:, c].sum()
        exported = self._exports[c] - self._taxes["export"][c] - self._margins["export"][:, c].sum()
        imported = self._imports[c] + self._taxes["import"][c] + self._margins["import"][:, c].sum()
        if (home := self._frame.home_sales[c]) < 0:
            raise InputError(f"the exports of '{code}' exceed its output and imports together")
        # Trade in a good that is not tradable is a fixed quantity of the home good itself.
        holder = CAPITAL if code in self._closed and home else None
        home_good = ("PDS", code)
        for_export, from_abroad = (home_good if holder else (p, code) for p in ("PE", "PM"))
        if output:
            yield self._transformation(c, _flows((home_good, home), (for_export, exported)))
        if exported:
            tax = self._taxes["export"][c]
            earned = _sold(EXR, self._exports[c], tax, ("export_tax", code))
            earned = Nest(0, [earned.flows[0]._replace(name=("world_export_price", code))])
            inputs = self._delivered(Flow(for_export, exported), "export", c)
            yield Sector(("QE", code), inputs, earned, holder)
        if imported:
            inputs = self._delivered(self._bought_abroad(c), "import", c)
            yield Sector(("QM", code), inputs, _only(from_abroad, imported), holder)
        if holder:
            home, imported = home + imported, 0.0
        yield from self._armington(c, home, imported)

    def _transformation(self, c: int, sales: list[Flow]) -> Sector:
        code, made, trees = self._codes[c], self._made[:, c], self._frame.trees
        sources = [Flow(self._product(a, c), made[a]) for a in np.flatnonzero(made).tolist()]
        return Sector(
            ("QX", code),
            Nest(0 if code in self._identical else trees.elasticity("makers", code), sources),
            Nest(trees.elasticity("transformation", code), sales),
        )

    def _bought_abroad(self, c: int) -> Flow:
        code, amount = self._codes[c], self._imports[c]
        if not amount:
            raise InputError(f"'{code}' pays a duty or a margin on imports, but has no imports")
        rate = self._taxes["import"][c] / amount
        tariff = Tax(GOVERNMENT, rate, ("tariff", code))
        return Flow(EXR, amount, 1 + rate, [tariff], ("world_import_price", code))

    def _armington(self, c: int, home: float, imported: float) -> Iterator[Sector]:
        code, tax = self._codes[c], self._taxes["sales"][c]
        margins = self._margins["domestic"][:, c].sum()
        if not (cost := home + margins + imported):
            if tax:
                raise InputError(f"'{code}' pays a sales tax, but has no sales at home")
            return
        elasticity = self._frame.trees.elasticity("armington", code)
        inputs = Nest(elasticity, _flows((("PDS", code), home), (("PM", code), imported)))
        if margins:
            delivered = self._delivered(Flow(("PDS", code), home), "domestic", c)
            inputs = Nest(elasticity, _flows((("PM", code), imported)), [delivered])
        lever = Lever(YIELD, 1.0) if self._frame.closure.government == "sales_tax" else None
        output = _sold(("PQ", code), cost + tax, tax, ("sales_tax", code), lever)
        yield Sector(("QQ", code), inputs, output)

    def _delivered(self, good: Flow, role: str, c: int) -> Nest:
        margins = self._margins[role][:, c]
        services = self._frame.cells("margin", margins).values() if margins.any() else ()
        return Nest(0, [good, *services] if good.quantity else [*services])


def _services(frame: Frame) -> Iterator[Sector]:
    """Margins and the investment good, each a bundle of commodities."""
    ledger = frame.ledger
    bought = ledger["commodity", "margin"]
    for code, amounts in zip(ledger.codes("margin"), bought.T, strict=True):
        if inputs := frame.trees.fill("margin", code, frame.cells("commodity", amounts)):
            yield Sector(("QT", code), inputs, _only(("PT", code), amounts.sum()))
    amounts = ledger["commodity", "capital"]
    cells = frame.cells("commodity", amounts)
    if inputs := frame.trees.fill("investment", frame.code("capital"), cells):
        yield Sector(("QINV",), inputs, _only(PINV, amounts.sum()))


def _sold(good: Name, amount: float, tax: float, name: Name, lever: Lever | None = None) -> Nest:
    rate = tax / amount
    return Nest(0, [Flow(good, amount, 1 - rate, [Tax(GOVERNMENT, rate, name, lever)])])


def _only(good: Name, amount: float) -> Nest:
    return Nest(0, [Flow(good, amount)])


def _flows(*amounts: tuple[Name, float]) -> list[Flow]:
    return [Flow(good, amount) for good, amount in amounts if amount]
