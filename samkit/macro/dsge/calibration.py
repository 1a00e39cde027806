"""The steady state that has given ratios to GDP, and the model's solution around it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, astuple, dataclass
from functools import partial
from typing import Self

from samkit.accounts import Accounts
from samkit.errors import InfeasibleError
from samkit.macro.dsge import oil_economy
from samkit.macro.dsge.baseline import Parameters, Sellers
from samkit.sam import SAM
from samkit.solve.perturbation import Policy, first_order

Levels = dict[str, float]


@dataclass(frozen=True)
class Ratios:
    """The uses of GDP, in any one unit. ``exports`` leaves out ``oil``."""

    consumption: float
    investment: float
    government: float
    imports: float
    exports: float
    oil: float

    @classmethod
    def of_sam(cls, sam: SAM, accounts: Accounts, oil: Sequence[str]) -> Self:
        """``oil`` names the accounts whose sales abroad are oil."""
        sold, world = accounts.of("commodity", "activity"), accounts.of("world")

        def bought_by(*kinds: str) -> float:
            return float(sam.block(sold, accounts.of(*kinds)).sum())

        oil_exports = float(sam.block(oil, world).sum())
        return cls(
            consumption=bought_by("household"),
            investment=bought_by("capital", "stocks"),
            government=bought_by("government"),
            imports=float(sam.block(world, sold).sum()),
            exports=bought_by("world") - oil_exports,
            oil=oil_exports,
        )

    def of_gdp(self) -> "Ratios":
        """The same proportions, with a GDP of 1."""
        for name in ("consumption", "investment", "imports"):
            if getattr(self, name) <= 0:
                raise InfeasibleError(f"the model needs an economy with {name}")
        if self.imports >= self.consumption + self.investment:
            raise InfeasibleError("imports exceed the consumption and investment that use them")
        gdp = sum(astuple(self)) - 2 * self.imports
        return Ratios(*(amount / gdp for amount in astuple(self)))


def solve(values: Mapping[str, float], rho: Mapping[str, float], ratios: Ratios) -> Policy:
    """``values`` has the parameters, with gross quarterly ``growth`` and ``inflation``."""
    p = Parameters(**values, **asdict(ratios.of_gdp()), rho=rho)
    levels = _steady_state(p)
    return first_order(partial(oil_economy.equations, p), levels, oil_economy.SHOCKS)


def _steady_state(p: Parameters) -> Levels:
    """The steady state in closed form. It adds to ``p`` the constants that make the ratios hold."""
    home, consumer_importers, capital_importers = oil_economy.sellers(p)
    c, x = p.consumption, p.investment
    lam = (1 - p.h * p.beta / p.growth) / (c * (1 - p.h / p.growth))
    interest = p.inflation * p.growth / p.beta
    if interest <= 1 or p.growth <= max(p.h, p.beta * (1 - p.delta), 1 - p.delta):
        raise InfeasibleError("output or prices fall too fast for this beta, h and delta")

    p.world_price, unit = _pricing(p, consumer_importers, 1, "theta_m")
    p.import_content = p.imports / (p.world_price * unit["v_mc"] * (c + x))
    if p.import_content >= 1:
        raise InfeasibleError("imports with their mark-up exceed consumption and investment")
    p.outflow = p.oil + p.exports - p.imports
    m_c, m_x = p.import_content * c, p.import_content * x
    y = c + x - m_c - m_x + p.government + p.exports
    mc, levels = _pricing(p, home, lam * y, "theta_p")
    levels |= _pricing(p, consumer_importers, lam * m_c, "theta_m")[1]
    levels |= _pricing(p, capital_importers, lam * m_x, "theta_m")[1]

    costs = mc * levels["v_home"] * y
    levels |= _labour(p, lam, (1 - p.alpha) * costs)
    p.gamma_1 = p.growth / p.beta - 1 + p.delta
    used = x / (p.growth - 1 + p.delta)
    p.wedge = p.alpha * costs / (p.gamma_1 * used)
    p.productivity = levels["v_home"] * y / (used**p.alpha * levels["ld"] ** (1 - p.alpha))

    levels |= {"c": c, "x": x, "y": y, "m_c": m_c, "m_x": m_x, "k": used * p.growth}
    levels |= {"lam": lam, "mc": mc, "r": p.gamma_1, "R": interest, "mu_z": p.growth}
    levels |= {"Pi": p.inflation, "devaluation": p.inflation, "reserves": 0}
    levels |= {"money": p.nu / (lam * (1 - 1 / interest)), "money_growth": p.inflation * p.growth}
    ones = ("u", "q", "mu_I", "p_home", "p_mc", "p_mx", "p_x", "rer", "exports")
    return levels | dict.fromkeys([*ones, *oil_economy.EXOGENOUS.values()], 1.0)


def _pricing(p: Parameters, who: Sellers, sales: float, key: str) -> tuple[float, Levels]:
    """Marginal cost over price, and the sellers' variables."""
    kept, eps, theta = p.inflation ** (who.chi - 1), p.epsilon, who.theta
    if theta * max(kept**-eps, kept ** (1 - eps)) >= 1:
        raise InfeasibleError(_too_sticky(p, key))
    reset = ((1 - theta * kept ** (1 - eps)) / (1 - theta)) ** (1 / (1 - eps))
    g2 = reset * sales / (1 - p.beta * theta * kept ** (1 - eps))
    g1 = (1 - 1 / eps) * g2
    v = (1 - theta) * reset**-eps / (1 - theta * kept**-eps)
    levels = {"Pi": p.inflation, "reset": reset, "g1": g1, "g2": g2, "v": v}
    cost = g1 * (1 - p.beta * theta * kept**-eps) / sales
    return cost, {f"{symbol}_{who.name}": level for symbol, level in levels.items()}


def _labour(p: Parameters, lam: float, wage_bill: float) -> Levels:
    eta, theta, curvature = p.eta_w, p.theta_w, p.eta_w * (1 + p.gamma)
    kept = p.inflation ** (p.chi_w - 1) / p.growth
    if theta * max(kept**-curvature, kept ** (1 - eta)) >= 1:
        raise InfeasibleError(_too_sticky(p, "theta_w"))
    reset = ((1 - theta * kept ** (1 - eta)) / (1 - theta)) ** (1 / (1 - eta))
    earnings = (1 - 1 / eta) * reset ** (1 - eta) * lam * wage_bill
    f = earnings / (1 - p.beta * theta * kept ** (1 - eta))
    effort = f * (1 - p.beta * theta * kept**-curvature)
    ld = (effort * reset**curvature / p.psi) ** (1 / (1 + p.gamma))
    vw = (1 - theta) * reset**-eta / (1 - theta * kept**-eta)
    w = wage_bill / ld
    return {"w": w, "w_reset": reset * w, "f": f, "ld": ld, "vw": vw, "hours": vw * ld}


def _too_sticky(p: Parameters, key: str) -> str:
    return (
        f"{key} = {getattr(p, key):g} leaves no steady state at inflation of "
        f"{p.inflation**4 - 1:.0%} a year: lower it, or raise its indexation"
    )
