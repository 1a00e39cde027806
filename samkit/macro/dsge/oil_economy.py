"""The open oil economy of Mozayani and Ghorbani (2018), with their equations' numbers.

The model is quarterly. GDP is 1 in the steady state, as are relative prices, the real exchange rate
and every exogenous variable. docs/dsge.md gives the reason for each choice that closes it.
"""

import numpy as np

from samkit.cge.ces import Ces
from samkit.macro.dsge import baseline
from samkit.macro.dsge.baseline import Parameters, Sellers
from samkit.solve import concatenate, exp
from samkit.solve.perturbation import Period, Residuals

EXOGENOUS = {
    "productivity": "A",
    "labour_supply": "phi",
    "preference": "d",
    "investment": "efficiency",
    "government": "g",
    "oil": "oil",
    "foreign_demand": "y_world",
    "tariff": "tariff",
    "consumer_markup": "markup_mc",
    "capital_markup": "markup_mx",
    "foreign_inflation": "Pi_world",
}
"""The shocks that drive an AR(1), and its variable (eq. 2, 16, 22, 28)."""
SHOCKS = (*EXOGENOUS, "money", "devaluation")
NOMINAL_SHOCKS = ("foreign_inflation", "money", "devaluation")


def equations(p: Parameters, past: Period, now: Period, ahead: Period, shock: Period) -> Residuals:
    return {
        **baseline.consumption(p, past, now, ahead),
        **baseline.capital(p, past, now, ahead, now.p_x, now.efficiency, ahead.efficiency),
        **baseline.wages(p, past, now, ahead),
        **baseline.firms(p, past, now, p.productivity * now.A, p.wedge),
        **_price_setting(p, past, now, ahead),
        **_goods(p, past, now),
        **_foreign_exchange(p, past, now, shock),
        **_money(p, past, now, shock),
        **_exogenous(p, past, now, shock),
    }


def sellers(p: Parameters) -> tuple[Sellers, Sellers, Sellers]:
    """Home firms, importers of consumer goods, and importers of capital and intermediate goods."""
    importers = p.theta_m, p.chi_m
    return Sellers("home", p.theta_p, p.chi_p), Sellers("mc", *importers), Sellers("mx", *importers)


def _price_setting(p: Parameters, past: Period, now: Period, ahead: Period) -> Residuals:
    """Eq. 15 and 21-27."""
    landed = p.world_price * now.rer * now.tariff
    costs = now.mc, landed * now.markup_mc, landed * now.markup_mx
    residuals: Residuals = {}
    for who, cost, sold in zip(sellers(p), costs, (now.y, now.m_c, now.m_x), strict=True):
        price, last_price = (getattr(period, f"p_{who.name}") for period in (now, past))
        sales = now.lam * price * sold
        residuals |= baseline.prices(p, who, (past, now, ahead), cost / price, sales)
        residuals[f"{who.name} inflation"] = who.among(now).Pi - now.Pi * price / last_price
    return residuals


def _goods(p: Parameters, past: Period, now: Period) -> Residuals:
    """Consumption and investment are each a CES of the home good and an import."""
    ones, share = np.ones(2), p.import_content
    baskets = Ces.stacked([ones, ones], [(1 - share) * ones, share * ones], ones, p.eta_c * ones)
    paid = concatenate([now.p_home, now.p_home, now.p_mc, now.p_mx])
    upkeep = baseline.utilisation_cost(p, now.u) * baseline.inherited_capital(past, now)
    price = baskets.price(paid)
    bought = baskets.demand(paid, price, concatenate([now.c + upkeep, now.x]))
    return {
        "consumer prices": 1 - price[:1],
        "investment prices": now.p_x - price[1:],
        "consumer imports": now.m_c - bought[2:3],
        "capital imports": now.m_x - bought[3:],
        "export demand": now.exports
        - (now.p_home / now.rer) ** -p.eta_x * now.y_world,  # eq. 32-33
        "home goods": now.y
        - (bought[:1] + bought[1:2] + p.government * now.g + p.exports * now.exports),
    }


def _foreign_exchange(p: Parameters, past: Period, now: Period, shock: Period) -> Residuals:
    """The central bank sets the rate, and its reserves take up the balance of payments."""
    earned = p.oil * now.oil + p.exports * now.exports * now.p_home / now.rer
    spent = p.world_price * (now.v_mc * now.m_c + now.v_mx * now.m_x) + p.outflow
    correction = past.rer**-p.crawl * exp(-p.defence * past.reserves)
    return {
        "real exchange rate": now.rer
        - past.rer * now.devaluation * now.Pi_world / now.Pi,  # eq. 30
        "balance of payments": now.reserves - (past.reserves + earned - spent),
        "exchange-rate rule": now.devaluation - p.inflation * correction * exp(shock.devaluation),
    }


def _money(p: Parameters, past: Period, now: Period, shock: Period) -> Residuals:
    usual, news = p.inflation * p.growth, p.omega_oil * shock.oil + shock.money
    return {
        "money demand": now.money * now.lam * (1 - 1 / now.R) - p.nu * now.d,  # from eq. 1
        "money stock": now.money - past.money * now.money_growth / (now.Pi * now.mu_z),  # eq. 18
        "money rule": baseline.autoregression(  # eq. 19
            past.money_growth / usual, now.money_growth / usual, p.rho["money"], news
        ),
    }


def _exogenous(p: Parameters, past: Period, now: Period, shock: Period) -> Residuals:
    trends = {"trend": now.mu_z - p.growth, "trend of capital": now.mu_I - 1}
    return trends | {
        f"{name} shock": baseline.autoregression(
            getattr(past, symbol), getattr(now, symbol), p.rho[name], getattr(shock, name)
        )
        for name, symbol in EXOGENOUS.items()
    }
