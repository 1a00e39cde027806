"""A closure: the choice of which variables are fixed."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from samkit.cge.calibration import Calibration
from samkit.cge.symbols import existing
from samkit.errors import InputError, unknown

ANCHORS = {"cpi": "CPI", "dpi": "DPI", "wage": "WAGE", "exchange_rate": "EXR"}

_FREED: dict[str, dict[str, tuple[str, ...]]] = {
    "external": {"flexible_rate": ("EXR",), "fixed_rate": ("FSAV",)},
    "government": {
        "flexible_saving": ("GSAV",),
        "tax_points": ("DTINS",),
        "tax_scaled": ("TINSADJ",),
    },
    "investment": {
        "saving_points": ("DMPS", "INVSHR", "GOVSHR"),
        "saving_scaled": ("MPSADJ", "INVSHR", "GOVSHR"),
        "saving_driven": ("IADJ", "INVSHR", "GOVSHR"),
        "shares_points": ("DMPS", "IADJ", "GADJ"),
        "shares_scaled": ("MPSADJ", "IADJ", "GADJ"),
    },
}
_FREED_IN_FACTOR_MARKET = {
    "specific": ("QFS", "WFDIST"),
    "mobile": ("WF", "QF"),
    "full_employment": ("WF", "QF"),
    "fixed_wage": ("QFS", "QF"),
}
_ALWAYS_FREE = ("PQ", "PDS", "PXAC", "QA", "QX", "QQ", "YF", "YHUB", "CPI", "DPI", "WAGE")

CHOICES: dict[str, tuple[str, ...]] = {
    "anchor": tuple(ANCHORS),
    **{key: tuple(choices) for key, choices in _FREED.items()},
    "capital": ("specific", "mobile"),
    "labour": ("full_employment", "fixed_wage"),
}


@dataclass(frozen=True)
class Closure:
    """The defaults are those of the IFPRI model's own base run."""

    anchor: str = "cpi"
    external: str = "flexible_rate"
    government: str = "flexible_saving"
    investment: str = "saving_points"
    capital: str = "specific"
    """For land too."""
    labour: str = "full_employment"
    factors: tuple[tuple[str, str], ...] = ()
    """(code, rule) for each factor that departs from the rule of its role."""

    def __post_init__(self) -> None:
        check_choices(self, CHOICES)
        for _, rule in self.factors:
            if rule not in _FREED_IN_FACTOR_MARKET:
                raise InputError(unknown("factor closure", rule, _FREED_IN_FACTOR_MARKET))

    def changed(self, keys: Mapping[str, str]) -> Self:
        """This closure with other values; the key of one factor is ``factor.CODE``."""
        return replace(self, **closure_fields(keys, CHOICES, self.factors))

    def __str__(self) -> str:
        keys = [f"{key}={getattr(self, key)}" for key in CHOICES]
        keys += [f"factor.{code}={rule}" for code, rule in self.factors]
        return f"numeraire {self.numeraire}; {', '.join(keys)}"

    @property
    def numeraire(self) -> str:
        return ANCHORS[self.anchor]


def check_choices(closure: object, allowed: Mapping[str, tuple[str, ...]]) -> None:
    """Refuse a closure, of any model, whose value for a key is not among its choices."""
    for key, choices in allowed.items():
        if getattr(closure, key) not in choices:
            raise InputError(unknown(f"{key} closure", getattr(closure, key), choices))


def closure_fields(
    keys: Mapping[str, str], known: Collection[str], factors: Iterable[tuple[str, str]]
) -> dict[str, Any]:
    """Keys as typed, with those of single factors added to the field ``factors``."""
    plain, rules = {}, dict(factors)
    for key, value in keys.items():
        prefix, _, code = key.partition(".")
        if code and prefix in ("factor", "labour", "capital"):
            rules[code] = value
        elif key in known:
            plain[key] = value
        else:
            raise InputError(unknown("closure key", key, [*known, "factor.CODE"]))
    return {**plain, "factors": tuple(sorted(rules.items()))}


def free_variables(m: Calibration, closure: Closure) -> dict[str, NDArray[np.bool_]]:
    """The elements of each variable that the solver moves. All others are fixed."""
    names = [*_ALWAYS_FREE, *(n for key in _FREED for n in _FREED[key][getattr(closure, key)])]
    if "GADJ" in names and not m.base["qg"].any():
        names[names.index("GADJ")] = "GOVSHR"
    free = {name: existing(m, name) for name in names}

    rules = [closure.labour if role == "labour" else closure.capital for role in m.roles]
    for code, rule in closure.factors:
        rules[m.positions["factor"][code]] = rule
    for name in ("WF", "QFS", "QF", "WFDIST"):
        freed = np.array([name in _FREED_IN_FACTOR_MARKET[rule] for rule in rules])
        free[name] = existing(m, name) & (freed if name in ("WF", "QFS") else freed[m.factor])

    _check_anchor(m, closure, free)
    free[closure.numeraire] = np.zeros(1, bool)
    return free


def _check_anchor(m: Calibration, closure: Closure, free: dict[str, NDArray[np.bool_]]) -> None:
    if not existing(m, closure.numeraire).any():
        raise InputError(f"anchor={closure.anchor} needs a price that this SAM does not have")
    if closure.anchor == "exchange_rate" and closure.external == "fixed_rate":
        raise InputError(
            "with anchor=exchange_rate the rate is the only fixed price, so a devaluation is pure "
            "inflation and nothing determines foreign saving; for a real devaluation use "
            "anchor=cpi, dpi or wage, and to keep this anchor use external=flexible_rate"
        )
    wage_adjusts = free["WF"][m.factor] | free["WFDIST"]
    if closure.anchor == "wage" and not wage_adjusts[m.wwts > 0].any():
        raise InputError(
            "anchor=wage with every wage fixed pins the same price twice and leaves employment "
            "undetermined; use anchor=cpi or dpi, or labour=full_employment"
        )
