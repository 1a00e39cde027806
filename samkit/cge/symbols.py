"""The standard model's symbols: what each is indexed by, and where it exists."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from samkit.cge.calibration import Calibration
from samkit.sam import Floats

_BY_INDEX = {
    (): "EXR REXR CPI DPI WAGE FSAV GSAV YG EG TABS IADJ GADJ MPSADJ DMPS TINSADJ DTINS INVSHR "
    "GOVSHR WALRAS GDP GDPINC RGDP RGDPPROD RGDPFC RGOV RINV REXP RIMP TBAL",
    ("activity",): "PA PVA PINTA QA QVA QINTA",
    ("commodity",): "PQ PDD PDS PX PM PE PWM PWE QQ QD QX QM QE QG QINV QT",
    ("factor",): "WF QFS YF",
    ("institution",): "YI TINS MPS",
    ("household",): "EH RCONS EV CV",
    ("output",): "PXAC QXAC",
    ("employment",): "QF WFDIST WFA",
    ("commodity", "activity"): "QINT",
    ("commodity", "household"): "QH",
    ("home", "household"): "QHA",
    ("owner", "factor"): "YIF",
    ("transfer",): "TRII",
}
REPORTED = {name: index for index, names in _BY_INDEX.items() for name in names.split()}
"""The variables of the results, each with the sets that its axes run over."""

_INDEX = {**REPORTED, "YHUB": ("hub",)}

Level = tuple[str, str | None, str | None, str | None, float, float]
"""A variable, its three indices, its base and its value."""


def existing(m: Calibration, name: str) -> NDArray[np.bool_]:
    """The elements of a variable that have a flow behind them."""
    match name:
        case "PQ" | "QQ":
            return m.base["QQ"] > 0
        case "PX" | "QX":
            return m.base["QX"] > 0
        case "PDS" | "PDD":
            return m.sold_at_home
        case "PM" | "PWM":
            return m.imported
        case "PE" | "PWE":
            return m.exported
        case "PINTA":
            return np.asarray(m.ica.any(axis=0))
        case "WF" | "QFS":
            return m.base["QFS"] > 0
        case "EXR" | "REXR" | "FSAV":
            return np.array([bool(m.ledger.members["world"])])
        case "WAGE":
            return np.array([m.wwts.any()])
        case "DPI":
            return np.array([m.dwts.any()])
    return np.ones(len(m.base[name]) if name in m.base else 1, bool)


def effective(m: Calibration) -> dict[str, NDArray[np.bool_]]:
    """For each elasticity, the elements that have something to act on."""
    commodities, activities = len(m.codes["commodity"]), len(m.codes["activity"])
    bought = (m.gamma != 0) | (m.beta != 0)
    at_home = np.zeros_like(bought[:commodities])
    np.logical_or.at(at_home, m.product[m.home], bought[commodities:])
    factors = np.bincount(m.employer, minlength=activities)
    return {
        "armington": m.sold_at_home & m.imported,
        "cet": m.sold_at_home & m.exported,
        "value_added": factors > 1,
        "top": (factors > 0) & existing(m, "PINTA"),
        "output": np.bincount(m.product, minlength=commodities) > 1,
        "expenditure": bought[:commodities],
        "home_expenditure": at_home,
        "frisch": bought.any(axis=0),
    }


def label(m: Calibration, name: str, position: int) -> str:
    """The accounts of one element of a vector, as ``(LAB, farming)``; empty for a scalar."""
    return "".join(f"({', '.join(_labels(m, axis)[position])})" for axis in _INDEX[name])


def level_rows(
    m: Calibration, base: Mapping[str, Floats], levels: Mapping[str, Floats]
) -> Iterator[Level]:
    """The reported variables, without the prices of absent flows and the zeros of matrices."""
    for name, axes in REPORTED.items():
        labels = [_labels(m, axis) for axis in axes]
        before, after = base[name], levels[name]
        shown = np.ones(before.shape, bool)
        if len(axes) > 1 or name == "TRII":
            shown = (before != 0) | (after != 0)
        elif not name.startswith("Q"):
            shown &= existing(m, name)
        found = np.argwhere(shown).tolist(), before[shown].tolist(), after[shown].tolist()
        for place, was, value in zip(*found, strict=True):
            codes = [code for axis, i in zip(labels, place, strict=False) for code in axis[i]]
            first, second, third = [*codes, None, None, None][:3]
            yield name, first, second, third, was, value


def _labels(m: Calibration, axis: str) -> list[tuple[str, ...]]:
    def pick(*columns: tuple[str, NDArray[np.intp]]) -> list[tuple[str, ...]]:
        return list(zip(*([m.codes[kind][i] for i in at] for kind, at in columns), strict=True))

    government = "+".join(m.ledger.codes("government"))
    match axis:
        case "output":
            return pick(("activity", m.maker), ("commodity", m.product))
        case "home":
            return pick(("activity", m.maker[m.home]), ("commodity", m.product[m.home]))
        case "employment":
            return pick(("factor", m.factor), ("activity", m.employer))
        case "hub":
            return pick(("institution", m.hubs))
        case "owner":
            return [(code,) for code in (*m.codes["institution"], government)]
        case "transfer":
            public = [(government, code) for code in m.codes["institution"]]
            return pick(("institution", m.recipient), ("institution", m.donor)) + public
    return [(code,) for code in m.codes[axis]]
