"""The IFPRI standard model: calibrate once, then solve and check any number of cases."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from samkit.accounts import Accounts
from samkit.cge.accounting import flows, largest_departure, largest_gap
from samkit.cge.calibration import Calibration
from samkit.cge.closure import Closure, free_variables
from samkit.cge.equations import PAIRED_WITH, evaluate
from samkit.cge.indicators import with_indicators
from samkit.cge.parameters import Parameters
from samkit.cge.shocks import Shock, shocked
from samkit.cge.steps import prepare
from samkit.cge.symbols import existing, label
from samkit.errors import GateError, listing
from samkit.sam import SAM, Floats
from samkit.solve import LastCall, Solution, System, Values

TOLERANCE = 1e-8
"""For the benchmark, Walras' law and the new SAM, each as a share of the flow concerned."""

_POSITIVE = frozenset(
    ["PQ", "PDS", "PXAC", "QA", "QX", "QQ", "QF", "QFS", "WF", "WFDIST", "YF", "YHUB"]
) | {"EXR", "CPI", "DPI", "WAGE"}
_RIGID_MARKET = (
    "That happens where neither supply nor demand answers to price: a good sold only to other "
    "sectors is a by-product, or is made with specific capital alone. Merge it with another, or "
    "for the latter use capital=mobile."
)


@dataclass(frozen=True)
class Equilibrium:
    levels: Values
    """Every variable and parameter; ``symbols.REPORTED`` gives the axes of those reported."""
    solution: Solution
    walras_residual: float
    sam_gap: float
    notes: tuple[str, ...]
    """What a reader must know before using the result."""


class StandardModel:
    def __init__(self, sam: SAM, accounts: Accounts, parameters: Parameters) -> None:
        """Calibrate to a balanced SAM, and check that the model replicates it."""
        _check_balance(sam)
        prepared = prepare(sam, accounts)
        self.calibration = Calibration(prepared.sam, prepared.accounts, parameters)
        # The solver, its objections and the checks ask about the same values in turn.
        self._evaluate = LastCall(partial(evaluate, self.calibration))
        self.benchmark = self._report(self.calibration.base, None)
        self._levels = LastCall[Values, Values](partial(self._report, base=self.benchmark))
        self._systems: dict[Closure, System] = {}
        self.benchmark_residual = self._check_benchmark()

    def run(self, closure: Closure, shocks: Iterable[Shock] = ()) -> Equilibrium:
        """The equilibrium after these shocks."""
        return self.solve(closure, shocked(self.calibration, closure, shocks))

    def solve(
        self, closure: Closure, changes: Values, start: Equilibrium | None = None
    ) -> Equilibrium:
        """The equilibrium with these values in place of those in ``calibration.base``.

        ``start`` is a nearby equilibrium under the same closure, such as the last period's.
        """
        solution = self.system(closure).solve(changes, start.solution if start else None)
        return self.checked(closure, solution)

    def checked(self, closure: Closure, solution: Solution) -> Equilibrium:
        """A root of a closure's system, or of one that extends it, once its accounts add up."""
        m = self.calibration
        levels = self._levels(solution.values)
        walras = abs(float(levels["WALRAS"][0] / levels["TABS"][0]))
        if not walras <= TOLERANCE:
            raise GateError(f"Walras' law fails: saving is off investment by {walras:.2g} of TABS")
        gap, account = largest_gap(m, flows(m, levels))
        if not gap <= TOLERANCE:
            raise GateError(
                f"the new SAM does not balance: {account} is off by {gap:.2g} of itself"
            )
        return Equilibrium(levels, solution, walras, gap, tuple(self._notes(closure, levels)))

    def system(self, closure: Closure) -> System:
        """The square system of a closure. It is kept, with its factorised Jacobian."""
        if closure not in self._systems:
            m = self.calibration
            self._systems[closure] = System(
                equations=lambda values: self._evaluate(values)[1],
                base=m.base,
                free=free_variables(m, closure),
                positive=_POSITIVE,
                sizes={"FSAV": m.absorption, "GSAV": m.absorption},
                active={name: existing(m, paired) for name, paired in PAIRED_WITH.items()},
                describe=lambda name, i: name + label(m, PAIRED_WITH.get(name, name), i),
                objection=self._objection,
                advice=_RIGID_MARKET,
            )
        return self._systems[closure]

    def _report(self, values: Values, base: Values | None) -> Values:
        with np.errstate(all="ignore"):
            return with_indicators(self.calibration, self._evaluate(values)[0], base)

    def _check_benchmark(self) -> float:
        m, system = self.calibration, self.system(Closure())
        residuals = system.residuals(m.base)
        worst = float(np.abs(residuals).max())
        if not worst <= TOLERANCE:
            raise GateError(
                f"the model does not replicate the SAM. Worst equations: {system.worst(residuals)}"
            )
        blocks = flows(m, self.benchmark)
        departure, account = largest_departure(m, blocks)
        if not departure <= TOLERANCE:
            raise GateError(
                "the model does not replicate the SAM. "
                f"The account {account} is off by {departure:.2g} of itself"
            )
        return max(worst, departure)

    def _objection(self, values: Values) -> str | None:
        m = self.calibration
        levels = self._levels(values)
        consumption, buyers = self._consumption(levels)
        if len(negative := np.argwhere(consumption < 0)):
            goods = [*m.codes["commodity"], *(m.codes["commodity"][c] for c in m.product[m.home])]
            cases = listing(f"{goods[g]} by {buyers[h]}" for g, h in negative)
            return f"consumption turns negative for {cases}"
        for name, what in (("IADJ", "investment"), ("GADJ", "government consumption")):
            if levels[name][0] < 0:
                return f"{what} turns negative"
        return None

    def _consumption(self, levels: Values) -> tuple[Floats, tuple[str, ...]]:
        """The purchases that must not be negative, by good and buyer, and the buyers' codes."""
        return levels["consumption"], self.calibration.codes["household"]

    def _notes(self, closure: Closure, levels: Values) -> Iterator[str]:
        codes, base = self.calibration.codes, self.benchmark
        if closure.anchor == "exchange_rate" and levels["EXR"] != base["EXR"]:
            yield (
                "The exchange rate is the only anchor, so its change is pure inflation: it moves "
                "every price alike and nothing real. For a real devaluation use anchor=cpi and "
                "external=fixed_rate."
            )
        if len(over := np.flatnonzero((levels["MPS"] > 1) & (base["MPS"] <= 1))):
            rates = listing(f"{codes['institution'][i]} {levels['MPS'][i]:.0%}" for i in over)
            yield (
                f"A saving rate passes 100% ({rates}), so dividends turn into calls on the owners. "
                "Leave the account out of 'savers', or let rates move by points."
            )
        if len(poor := np.flatnonzero(levels["supernumerary"] < 0)):
            yield (
                f"Spending falls below the subsistence level of the demand system for "
                f"{listing(codes['household'][i] for i in poor)}; their welfare is extrapolated."
            )


def _check_balance(sam: SAM) -> None:
    cells = sam.to_sparse().tocoo()
    ends, count = np.concatenate([cells.row, cells.col]), len(sam)
    gaps = np.bincount(ends, np.concatenate([cells.data, -cells.data]), count)
    # Gross flows on both sides, since those of one side may cancel or be absent.
    sizes = np.bincount(ends, np.tile(np.abs(cells.data), 2), count) / 2
    if len(off := np.flatnonzero(np.abs(gaps) > TOLERANCE * sizes)):
        codes = listing(sam.codes[i] for i in off)
        raise GateError(f"a model needs a balanced SAM, and these accounts are not: {codes}")
