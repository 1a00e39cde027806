"""The cash transfer that holds households' welfare, and where the money for it comes from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from samkit.cge.closure import Closure
from samkit.cge.equations import evaluate
from samkit.cge.standard import Equilibrium, StandardModel
from samkit.errors import ConvergenceError, GateError, InfeasibleError
from samkit.sam import Floats
from samkit.solve import Values, Vector, exp, group_sum, log

_HELD = 1e-8
_TRANSFERS = "government_to_institution"


@dataclass(frozen=True)
class Plan:
    """Some transfers, numbered from 0. Each array has an entry a household; -1 is no transfer."""

    paid: NDArray[np.intp]
    """The transfer that its members get, each the same amount."""
    held: NDArray[np.intp]
    """The transfer that is set by its welfare: equivalent variations sum to zero for each."""
    persons: Floats


@dataclass(frozen=True)
class Compensated:
    without: Equilibrium
    result: Equilibrium
    cash: Floats
    """What each household gets in all, at base consumer prices."""


def compensate(model: StandardModel, closure: Closure, changes: Values, plan: Plan) -> Compensated:
    """Solve the model with one more unknown and one more equation for each transfer."""
    if (plan.held >= 0).all() and closure.investment != "saving_driven":
        raise InfeasibleError(
            f"no transfer can hold every household's welfare under investment={closure.investment}"
            ": total consumption is settled by that closure, so households would have to save "
            "whatever they were given. Hold the welfare of some households only, or use "
            "investment=saving_driven"
        )
    without = model.solve(closure, changes)
    cash = _solve_for_cash(model, closure, without, plan)
    # Solved anew as an ordinary run, it passes every check of one.
    result = model.solve(closure, with_cash(model, without.solution.values, cash), without)
    missed = _by_transfer(result.levels["EV"], plan) / _by_transfer(model.benchmark["EH"], plan)
    if not np.abs(missed).max() <= _HELD:
        raise GateError(f"the transfer misses welfare by {np.abs(missed).max():.2g} of consumption")
    return Compensated(without, result, cash)


def financing(base: Values, found: Compensated) -> dict[str, float]:
    """What pays for the transfer: each source's change from the run without it, at base prices.

    By the government's budget and the balance of saving and investment, they sum to its cost.
    """

    def sources(v: Values, cash: float) -> Floats:
        taxes = v["direct_tax"].sum()
        invested = v["PQ"] @ (v["QINV"] + v["qdst"])
        inflation = v["CPI"] / base["CPI"]
        public = [taxes, v["YG"] - taxes, cash * inflation - v["EG"]]
        return np.hstack([*public, v["saving"].sum(), v["FSAV"] * v["EXR"], -invested]) / inflation

    change = sources(found.result.levels, found.cash.sum()) - sources(found.without.levels, 0)
    names = "direct_taxes other_revenue other_spending private_saving foreign_saving investment"
    return dict(zip(names.split(), change.tolist(), strict=True))


def _solve_for_cash(
    model: StandardModel, closure: Closure, without: Equilibrium, plan: Plan
) -> Floats:
    m, base, ordinary = model.calibration, model.benchmark, model.system(closure)
    consumption = _by_transfer(base["EH"], plan)
    per_person = base["EH"].sum() / plan.persons.sum()

    def cash(values: Mapping[str, Vector]) -> Vector:
        return values["CASH"][plan.paid] * (per_person * plan.persons * (plan.paid >= 0))

    def equations(values: Mapping[str, Vector]) -> dict[str, Vector]:
        v, residuals = evaluate(m, with_cash(model, values, cash(values)))
        dearness = exp(m.beta.T @ log(v["consumer_prices"] / base["consumer_prices"]))
        EV = v["supernumerary"] / dearness - base["supernumerary"]
        return residuals | {"welfare": (_by_transfer(EV, plan) - values["loss"]) / consumption}

    # The path starts at the shocked economy, and takes its households' loss away.
    none = np.zeros(len(consumption))
    start = {"CASH": none, "loss": _by_transfer(without.levels["EV"], plan)}
    system = replace(
        ordinary,
        equations=equations,
        base={**without.solution.values, **start},
        free={**ordinary.free, "CASH": none == 0},
        describe=lambda name, i: (
            name if name in ("CASH", "welfare") else ordinary.describe(name, i)
        ),
        objection=lambda values: ordinary.objection(with_cash(model, values, cash(values))),
    )
    try:
        return np.asarray(cash(system.solve({"loss": none}).values))
    except (ConvergenceError, InfeasibleError) as error:
        reason = str(error).replace("of the shock", "of the loss", 1)
        raise type(error)(f"no transfer holds their welfare; there is {reason}") from error


def with_cash(
    model: StandardModel, values: Mapping[str, Vector], cash: Vector
) -> dict[str, Vector]:
    """The cash is one more transfer from the government, and so follows the CPI."""
    m = model.calibration
    paid = group_sum(cash, np.arange(m.households.stop), len(m.codes["institution"]))
    own = {name: values[name] for name in m.base}
    return own | {_TRANSFERS: values[_TRANSFERS] + paid / m.base["CPI"]}


def _by_transfer(amounts: Vector, plan: Plan) -> Vector:
    held = np.flatnonzero(plan.held >= 0)
    return group_sum(amounts[held], plan.held[held], int(plan.held.max()) + 1)
