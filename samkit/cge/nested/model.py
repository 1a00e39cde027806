"""The nested model on one SAM."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from samkit.accounts import Accounts
from samkit.cge.ledger import Ledger
from samkit.cge.nested.blocks import Name, spelled
from samkit.cge.nested.closure import Closure
from samkit.cge.nested.economy import Economy
from samkit.cge.nested.frame import Frame
from samkit.cge.nested.groups import Groups
from samkit.cge.nested.indicators import Indicators, Levels
from samkit.cge.nested.institutions import constraints, consumers
from samkit.cge.nested.production import sectors
from samkit.cge.nested.shocks import ELASTICITY, shocked
from samkit.cge.nested.trees import DEFAULT, Node, Trees
from samkit.cge.shocks import Shock
from samkit.cge.steps import prepare
from samkit.errors import InfeasibleError, InputError, listing, unknown
from samkit.sam import SAM


@dataclass(frozen=True)
class Equilibrium:
    closure: Closure
    base: Levels
    levels: Levels
    pairs: Sequence[tuple[Name, str, float, float]]
    """Each variable of the problem with its condition, its value and the residual."""
    iterations: int
    benchmark_residual: float
    walras_residual: float
    sam_gap: float
    notes: Sequence[str]


def model_ledger(sam: SAM, accounts: Accounts) -> tuple[Ledger, Accounts]:
    """A SAM's blocks and accounts after the steps that every model takes."""
    prepared = prepare(sam, accounts)
    try:
        return Ledger(prepared.sam, prepared.accounts), prepared.accounts
    except InputError as error:
        raise InputError(str(error).replace("standard model", "nested model")) from None


class NestedModel:
    def __init__(self, ledger: Ledger, groups: Groups, nodes: Mapping[str, Node]) -> None:
        self.ledger, self.groups, self._nodes = ledger, groups, nodes
        self.trees = Trees(nodes, groups)

    def run(self, closure: Closure, shocks: Sequence[Shock] = ()) -> Equilibrium:
        if closure.anchor == "exchange_rate" and not self.ledger.members["world"]:
            closure = replace(closure, anchor="cpi")
        closure.check(self.ledger.members["factor"])
        frame = Frame(self.ledger, self.groups, self._trees(shocks), closure)
        if not (numeraire := frame.baskets[closure.anchor]):
            raise InputError(f"this SAM has nothing to make the anchor '{closure.anchor}' of")
        if closure.external == "fixed_rate" and not self.ledger.members["world"]:
            raise InputError("this SAM has no rest of the world, and so no exchange rate to fix")
        economy = Economy(sectors(frame), consumers(frame), [*constraints(frame)], numeraire)
        solution = economy.solve(shocked(frame, economy, shocks))
        before, after = economy.evaluate(economy.base), economy.evaluate(solution.values)
        indicators = Indicators(frame, economy)
        levels, pairs = indicators.levels(after), list(economy.pairs(after))
        spending = {name: x for name, x in levels.items() if name[0] in ("W", "RGOV")}
        if ruined := [spelled(name) for name, x in spending.items() if x < 0]:
            raise InfeasibleError(f"no solution: {listing(ruined)} would be negative")
        return Equilibrium(
            closure,
            indicators.levels(before),
            levels,
            pairs,
            solution.iterations,
            float(np.abs(np.concatenate([*before.conditions.values()])).max()),
            economy.walras_residual(after),
            economy.largest_gap(after),
            list(_notes(closure, shocks, pairs)),
        )

    def _trees(self, shocks: Sequence[Shock]) -> Trees:
        nodes = {}
        for shock in shocks:
            if shock.name == ELASTICITY:
                if (name := shock.account or "") not in self.trees.used:
                    raise InputError(unknown("nest", name, sorted(self.trees.used)))
                nodes[name] = self._nodes[name]._replace(elasticity={DEFAULT: shock.amount})
        return Trees({**self._nodes, **nodes}, self.groups) if nodes else self.trees


def _notes(
    closure: Closure, shocks: Sequence[Shock], pairs: Sequence[tuple[Name, str, float, float]]
) -> Iterator[str]:
    if closure.anchor == "exchange_rate" and any(s.name == "exchange_rate" for s in shocks):
        yield (
            "With the exchange rate as the only anchor, a devaluation is pure inflation and "
            "changes nothing real; use the closure fixed_rate."
        )
    for condition, words in (("zero_profit", "Shut down"), ("market_clearance", "Free")):
        if zero := [spelled(name) for name, paired, x, _ in pairs if paired == condition and not x]:
            yield f"{words}: {listing(zero)}."
