"""What a period reports: the standard model's variables on their trend, and its own."""

from collections.abc import Iterator

from samkit.cge.indicators import all_levels
from samkit.cge.recursive.model import Period, RecursiveModel
from samkit.cge.symbols import REPORTED, Level
from samkit.sam import Floats
from samkit.solve import Values

_SCALARS = (
    *("PINV", "IR", "FSCALE", "OIL"),
    *("NDF", "NDFDEBT", "NDFDEP", "NDFLOAN", "NDFREP", "NDFINT", "NDFOUT"),
)
_BY_STOCK = ("KD", "IND", "RK")
_PRICES_AND_RATES = (
    "EXR REXR CPI DPI WAGE IADJ GADJ MPSADJ DMPS TINSADJ DTINS INVSHR GOVSHR PA PVA PINTA PQ PDD "
    "PDS PX PM PE PWM PWE WF TINS MPS PXAC WFDIST WFA PINV IR FSCALE RK"
)
GROWING = frozenset({*REPORTED, *_SCALARS, *_BY_STOCK} - {*_PRICES_AND_RATES.split()})
"""The quantities and values, which grow with the economy."""


def on_trend(period: Period) -> dict[str, Floats]:
    """A period's reported levels, for its own labour force."""
    names = [name for name in (*REPORTED, *_SCALARS, *_BY_STOCK) if name in period.levels]
    return {name: period.levels[name] * (period.trend if name in GROWING else 1) for name in names}


def compared(model: RecursiveModel, base: Period, period: Period) -> tuple[Values, Values]:
    """The baseline's levels and the scenario's, with CV measured from that baseline period."""
    before, after = on_trend(base), on_trend(period)
    values, reference = period.equilibrium.solution.values, base.equilibrium.levels
    variation = all_levels(model.standard.calibration, values, reference)["CV"]
    return before | {"CV": 0 * variation}, after | {"CV": period.trend * variation}


def own_rows(model: RecursiveModel, base: Values, levels: Values) -> Iterator[Level]:
    """The variables that the standard model does not have."""
    m, places = model.standard.calibration, model.capital.places
    for name in _SCALARS:
        if name in levels:
            yield name, None, None, None, float(base[name][0]), float(levels[name][0])
    factors = [m.codes["factor"][i] for i in m.factor[places]]
    activities = [m.codes["activity"][i] for i in m.employer[places]]
    for name in _BY_STOCK:
        rows = zip(factors, activities, base[name].tolist(), levels[name].tolist(), strict=True)
        yield from ((name, factor, by, None, was, value) for factor, by, was, value in rows)
