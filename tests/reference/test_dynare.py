"""The blocks that the oil economy is built from, closed as the baseline model, against Dynare."""

from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from samkit.macro.dsge import baseline
from samkit.solve import exp
from samkit.solve.perturbation import BlanchardKahnError, first_order

SHOCKS = ("epsd", "epsphi", "epsmu_I", "epsA", "epsm")
OUR_NAMES = {
    "lambda": "lam", "PI": "Pi", "wstar": "w_reset", "PIstarw": "wage_reset", "yd": "y",
    "PIstar": "reset_home", "g1": "g1_home", "g2": "g2_home", "vp": "v_home", "l": "hours",
    "F": "profit", "betta": "beta", "gammma": "gamma", "gammma1": "gamma_1", "gammma2": "gamma_2",
    "eta": "eta_w", "varpsi": "psi", "chiw": "chi_w", "thetaw": "theta_w", "alppha": "alpha",
    "Lambdax": "growth",
}  # fmt: skip
# Round numbers, so that the steady state is ours to find.
ONES = "d phi mu_z mu_I mu_A u q w w_reset wage_reset reset_home v_home vw"
GUESS = dict.fromkeys(ONES.split(), 1.0) | {
    "R": 1.02, "Pi": 1.01, "Pi_home": 1.01, "r": 0.035, "c": 0.4, "x": 0.1, "y": 0.5, "k": 3.0,
    "lam": 2.5, "f": 2.5, "ld": 0.3, "hours": 0.3, "g1_home": 8.0, "g2_home": 9.0, "mc": 0.9,
    "profit": 0.05,
}  # fmt: skip


def closed_economy(p, past, now, ahead, shock):
    home = baseline.Sellers("home", p.thetap, p.chi)
    growth = now.mu_z * now.y / (past.y * np.exp(p.LambdaYd))
    target = (now.Pi / p.PIbar) ** p.gammmaPI * growth**p.gammmay
    rule = (past.R / p.Rbar) ** p.gammmaR * target ** (1 - p.gammmaR) * exp(shock.epsm)
    upkeep = baseline.utilisation_cost(p, now.u) * baseline.inherited_capital(past, now)
    return {
        **baseline.consumption(p, past, now, ahead),
        **baseline.capital(p, past, now, ahead),
        **baseline.wages(p, past, now, ahead),
        **baseline.prices(p, home, (past, now, ahead), now.mc, now.lam * now.y),
        **baseline.firms(p, past, now),
        "one good": now.Pi_home - now.Pi,
        "taylor rule": now.R / p.Rbar - rule,
        "goods": now.y - (now.c + now.x + upkeep),
        "profit": now.profit - (now.y - now.w * now.ld / (1 - p.alpha)),
        "reset wage": now.wage_reset - now.w_reset / now.w,
        "d": baseline.autoregression(past.d, now.d, p.rhod, shock.epsd),
        "phi": baseline.autoregression(past.phi, now.phi, p.rhophi, shock.epsphi),
        "mu_I": now.mu_I - exp(p.Lambdamu + shock.epsmu_I),
        "mu_A": now.mu_A - exp(p.LambdaA + shock.epsA),
        "mu_z": now.mu_z ** (1 - p.alpha) - now.mu_A * now.mu_I**p.alpha,
    }


@pytest.fixture(scope="module")
def dynare(data):
    def read(name):
        table = pd.read_csv(data / "reference/dsge_fv_rr_baseline" / f"{name}.csv", index_col=0)
        return table.rename(index=OUR_NAMES).squeeze("columns")

    return read


def solved(dynare, **changes):
    p = SimpleNamespace(**dynare("parameters").to_dict() | changes)
    return first_order(partial(closed_economy, p), GUESS, SHOCKS)


@pytest.fixture(scope="module")
def policy(dynare):
    return solved(dynare)


@pytest.fixture(scope="module")
def process(dynare, policy):
    return policy.process.sized(dynare("shock_std").to_dict())


def test_steady_state(dynare, policy):
    theirs = dynare("steady_state").to_dict()
    assert {name: policy.steady_state[name] for name in theirs} == pytest.approx(theirs, abs=1e-7)


def test_policy_matrix(dynare, policy):
    model = policy.process
    ours = pd.DataFrame(
        np.hstack([model.transition, model.impact]), model.variables, model.variables + SHOCKS
    )
    # We carry inflation twice, so its two columns are one of Dynare's.
    ours["Pi"] += ours.pop("Pi_home")
    theirs = dynare("policy").rename(columns=lambda name: name.removesuffix("(-1)"))
    theirs = theirs.rename(columns=OUR_NAMES).reindex(columns=ours.columns, fill_value=0.0)
    np.testing.assert_allclose(ours.loc[theirs.index], theirs, rtol=0, atol=1e-7)


def test_impulse_responses(dynare, process):
    theirs, paths = dynare("irf"), {shock: process.responses(shock, 20) for shock in SHOCKS}
    ours = [paths[s][OUR_NAMES.get(name, name)][t - 1] for s, name, t, _ in theirs.itertuples()]
    assert len(ours) > 2000
    np.testing.assert_allclose(ours, theirs["deviation"], rtol=0, atol=1e-7)


def test_standard_deviations(dynare, process):
    theirs, ours = dynare("theoretical_std").to_dict(), process.deviations()
    assert {name: ours[name] for name in theirs} == pytest.approx(theirs, abs=1e-7)


def test_roots(dynare, policy):
    def finite(roots):
        return roots[(roots > 1e-6) & (roots < 1e6)]

    theirs = dynare("eigenvalue_moduli").index.to_numpy(float)
    np.testing.assert_allclose(finite(policy.roots), finite(theirs), rtol=0, atol=1e-7)


def test_a_passive_taylor_rule_leaves_inflation_undetermined(dynare):
    with pytest.raises(BlanchardKahnError, match="1 explosive root is missing"):
        solved(dynare, gammmaPI=0.5)
