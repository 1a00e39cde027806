"""What is reported beyond the equations' own variables: detail, welfare and national accounts."""

from types import SimpleNamespace

import numpy as np

from samkit.cge.calibration import Calibration
from samkit.cge.equations import evaluate
from samkit.sam import Floats
from samkit.solve import Values


def all_levels(m: Calibration, values: Values, base: Values | None = None) -> dict[str, Floats]:
    """Every variable at these values. Real figures and welfare are at the prices of ``base``."""
    with np.errstate(all="ignore"):
        return with_indicators(m, evaluate(m, values)[0], base)


def with_indicators(m: Calibration, variables: Values, base: Values | None) -> dict[str, Floats]:
    """The same, from the variables that ``evaluate`` has given."""
    v = SimpleNamespace(**variables)
    b = SimpleNamespace(**base) if base else v
    _detail(m, v)
    _welfare(m, v, b)
    _national_accounts(m, v, b)
    return {name: np.atleast_1d(value) for name, value in vars(v).items()}


def _detail(m: Calibration, v: SimpleNamespace) -> None:
    v.PWM, v.PWE = v.pwm, v.pwe
    v.QINT = m.ica * v.QINTA
    v.consumption = m.gamma + m.beta * v.supernumerary / v.consumer_prices[:, None]
    v.QH, v.QHA = np.split(v.consumption, [len(v.PQ)])
    v.YIF = np.vstack([m.shif, m.shgf]) * v.distributed
    v.TRII = np.concatenate([v.TRII, m.shgi * v.net_income])


def _welfare(m: Calibration, v: SimpleNamespace, b: SimpleNamespace) -> None:
    """Under the LES, utility is supernumerary income over the price index Π P^β."""
    dearness = np.exp(np.log(v.consumer_prices / b.consumer_prices) @ m.beta)
    v.EV = v.supernumerary / dearness - b.supernumerary
    v.CV = v.supernumerary - b.supernumerary * dearness
    v.RCONS = b.consumer_prices @ v.consumption


def _national_accounts(m: Calibration, v: SimpleNamespace, b: SimpleNamespace) -> None:
    v.TBAL = v.pwe @ v.QE - v.pwm @ v.QM
    v.GDP = v.TABS + (v.pwe * v.EXRE) @ v.QE - (v.pwm * v.EXRM) @ v.QM
    product_taxes = (v.sales_tax + v.import_tax + v.export_tax).sum()
    v.GDPINC = v.PVA @ v.QVA + v.activity_tax.sum() + product_taxes

    v.RGOV, v.RINV = b.PQ @ v.QG, b.PQ @ v.QINV
    exports, imports = b.pwe * b.EXRE * v.QE, b.pwm * b.EXRM * v.QM
    v.REXP, v.RIMP = exports.sum(), imports.sum()
    v.RGDP = v.RCONS.sum() + v.RGOV + v.RINV + b.PQ @ v.qdst + v.REXP - v.RIMP
    real_taxes = (b.tq * b.PQ) @ v.QQ + b.tm @ imports + b.te @ exports
    v.RGDPPROD = b.PA @ v.QA - b.PINTA @ v.QINTA + real_taxes
    v.RGDPFC = (b.PVA * (1 - b.tva)) @ v.QVA

    world_prices = (v.pwe @ b.QE + v.pwm @ b.QM) / (b.pwe @ b.QE + b.pwm @ b.QM)
    v.REXR = v.EXR * world_prices / v.DPI
