"""The blocks of the New Keynesian model of Fernández-Villaverde and Rubio-Ramírez (2006).

Quantities are detrended by technology, which grows by mu_z a period (and by mu_I more for capital).
Prices are relative to consumer prices, and k is the stock at the period's end. ``p`` holds the
parameters. The arguments that default to 1 are what an open economy adds.
"""

from types import SimpleNamespace
from typing import NamedTuple

from samkit.solve import Vector, exp
from samkit.solve.perturbation import Period, Residuals

Parameters = SimpleNamespace


class Sellers(NamedTuple):
    """Firms that set prices à la Calvo."""

    name: str
    """The ending of their variables: Pi_NAME, reset_NAME, g1_NAME, g2_NAME and v_NAME."""
    theta: float
    """The share that cannot reset their price in a period."""
    chi: float
    """How far those index it to past inflation."""

    def among(self, period: Period) -> Period:
        symbols = ("Pi", "reset", "g1", "g2", "v")
        return Period(**{symbol: getattr(period, f"{symbol}_{self.name}") for symbol in symbols})


def consumption(p: Parameters, past: Period, now: Period, ahead: Period) -> Residuals:
    today = now.d / (now.c - p.h * past.c / now.mu_z)
    habit = p.h * p.beta * ahead.d / (ahead.mu_z * ahead.c - p.h * now.c)
    return {
        "marginal utility": now.lam - (today - habit),
        "bonds": 1 - _discount(p, now, ahead) * now.R / ahead.Pi,
    }


def capital(
    p: Parameters,
    past: Period,
    now: Period,
    ahead: Period,
    price: Vector = 1,
    efficiency: Vector = 1,
    efficiency_ahead: Vector = 1,
) -> Residuals:
    m = _discount(p, now, ahead)
    growth, growth_ahead = now.mu_z * now.x / past.x, ahead.mu_z * ahead.x / now.x
    lost = p.kappa / 2 * (growth - p.growth) ** 2
    installed = efficiency * (1 - lost - p.kappa * (growth - p.growth) * growth)
    eased = efficiency_ahead * p.kappa * (growth_ahead - p.growth) * growth_ahead**2
    payoff = (1 - p.delta) * ahead.q + ahead.r * ahead.u - utilisation_cost(p, ahead.u)
    left = (1 - p.delta) * inherited_capital(past, now)
    return {
        "utilisation": now.r - (p.gamma_1 + p.gamma_2 * (now.u - 1)),
        "value of capital": now.q - m / ahead.mu_I * payoff,
        "investment": price - (now.q * installed + m * ahead.q * eased),
        "capital stock": now.k - (left + efficiency * (1 - lost) * now.x),
    }


def wages(p: Parameters, past: Period, now: Period, ahead: Period) -> Residuals:
    eta, theta, curvature = p.eta_w, p.theta_w, p.eta_w * (1 + p.gamma)
    reset = now.w_reset / now.w
    # The wage of those who cannot reset it: against the average, and against the next reset.
    kept = past.Pi**p.chi_w / now.Pi * past.w / (now.w * now.mu_z)
    outrun = now.Pi**p.chi_w / ahead.Pi * now.w_reset / (ahead.w_reset * ahead.mu_z)
    earnings = (1 - 1 / eta) * reset ** (1 - eta) * now.lam * now.w * now.ld
    effort = p.psi * now.d * now.phi * reset**-curvature * now.ld ** (1 + p.gamma)
    return {
        "gain from work": now.f - (earnings + p.beta * theta * outrun ** (1 - eta) * ahead.f),
        "cost of work": now.f - (effort + p.beta * theta * outrun**-curvature * ahead.f),
        "wage index": 1 - (theta * kept ** (1 - eta) + (1 - theta) * reset ** (1 - eta)),
        "wage dispersion": now.vw - (theta * kept**-eta * past.vw + (1 - theta) * reset**-eta),
        "labour market": now.hours - now.vw * now.ld,
    }


def prices(
    p: Parameters,
    sellers: Sellers,
    periods: tuple[Period, Period, Period],
    cost: Vector,
    sales: Vector,
) -> Residuals:
    """``cost`` is marginal cost over the sellers' own price, and ``sales`` are in utility."""
    (past, now, ahead), (name, theta, chi), eps = map(sellers.among, periods), sellers, p.epsilon
    kept, kept_ahead = past.Pi**chi / now.Pi, now.Pi**chi / ahead.Pi
    later_costs = p.beta * theta * kept_ahead**-eps * ahead.g1
    later_revenue = p.beta * theta * kept_ahead ** (1 - eps) * now.reset / ahead.reset * ahead.g2
    return {
        f"{name} costs": now.g1 - (cost * sales + later_costs),
        f"{name} revenue": now.g2 - (now.reset * sales + later_revenue),
        f"{name} price setting": eps * now.g1 - (eps - 1) * now.g2,
        f"{name} price index": 1 - theta * kept ** (1 - eps) - (1 - theta) * now.reset ** (1 - eps),
        f"{name} dispersion": now.v - (theta * kept**-eps * past.v + (1 - theta) * now.reset**-eps),
    }


def firms(
    p: Parameters, past: Period, now: Period, productivity: Vector = 1, wedge: float = 1
) -> Residuals:
    """``wedge`` is what a firm pays for capital over what its owner gets."""
    alpha, used, rent = p.alpha, now.u * inherited_capital(past, now), wedge * now.r
    unit_cost = (now.w / (1 - alpha)) ** (1 - alpha) * (rent / alpha) ** alpha
    return {
        "input ratio": (1 - alpha) * rent * used - alpha * now.w * now.ld,
        "marginal cost": now.mc - unit_cost / productivity,
        "production": now.v_home * now.y - productivity * used**alpha * now.ld ** (1 - alpha),
    }


def autoregression(past: Vector, now: Vector, rho: float, shock: Vector) -> Vector:
    """An AR(1) in logs, around 1."""
    return now - past**rho * exp(shock)


def inherited_capital(past: Period, now: Period) -> Vector:
    return past.k / (now.mu_z * now.mu_I)


def utilisation_cost(p: Parameters, u: Vector) -> Vector:
    return p.gamma_1 * (u - 1) + p.gamma_2 / 2 * (u - 1) ** 2


def _discount(p: Parameters, now: Period, ahead: Period) -> Vector:
    return p.beta * ahead.lam / (now.lam * ahead.mu_z)
