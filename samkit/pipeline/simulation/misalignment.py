"""A scenario's devaluation, taken from the misalignment that the DSGE model has stored."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from samkit.cge.shocks import Shock
from samkit.errors import InputError, unknown
from samkit.settings.dsge import DsgeSettings
from samkit.settings.model import load_model
from samkit.warehouse.series import outdated_scenarios
from samkit.warehouse.store import reading

_LINK = re.compile(r"misalignment:(\d{1,4})(?::(\w+))?( .+)?")
_COMMAND = "run 'samkit simulate --model dsge'"
_REAL_RATES = """
SELECT actual.index1, period, actual.value, equilibrium.value
FROM results.levels AS actual JOIN results.levels AS equilibrium USING (model, scenario, period)
WHERE model = 'dsge' AND scenario = ?
    AND actual.variable = 'real_rate' AND equilibrium.variable = 'equilibrium_rate'
"""


def read_shock(folder: Path, target: str, text: str, parse: Callable[[str, str], Shock]) -> Shock:
    """A shock as typed, where ``exchange_rate`` may also be ``misalignment:YEAR[:RATE]``.

    Words after it, such as the recursive model's timing, are left for the model to read.
    """
    if not text.lower().startswith("misalignment"):
        return parse(target, text)
    link = _LINK.fullmatch(re.sub(r" ?: ?", ":", text.lower()))
    if target != "exchange_rate" or not link:
        advice = "write exchange_rate=misalignment:YEAR, or misalignment:YEAR:official"
        raise InputError(f"cannot read the shock {target}={text}: {advice}")
    model = load_model(folder, "dsge", DsgeSettings)
    scenario, year, rate = model.scenario_names()[0], int(link[1]), link[2] or model.settings.rate
    actual, equilibrium = _real_rates(folder, scenario, year, rate)
    # Both are prices of foreign currency, as the shock is. The currency itself loses less.
    rise = equilibrium / actual - 1
    origin = (
        f"The exchange rate moves by {rise:+.1%}, which closes the misalignment of {year} at the "
        f"{rate} rate (dsge scenario {scenario})."
    )
    return replace(parse(target, f"{100 * rise:+.10f}%{link[3] or ''}"), origin=origin)


def _real_rates(folder: Path, scenario: str, year: int, rate: str) -> tuple[float, float]:
    with reading(folder) as warehouse:
        rows = warehouse.rows(_REAL_RATES, scenario)
        if not rows:
            raise InputError(f"no misalignment is stored for the scenario {scenario}; {_COMMAND}")
        if scenario in outdated_scenarios(warehouse, "dsge"):
            raise InputError(
                f"the series have changed since the misalignment was stored; {_COMMAND}"
            )
    years = {period: (actual, level) for name, period, actual, level in rows if name == rate}
    if not years:
        raise InputError(unknown("exchange rate", rate, sorted({row[0] for row in rows})))
    if year not in years:
        span = f"it runs from {min(years)} to {max(years)}"
        raise InputError(f"there is no misalignment of {year} at the {rate} rate; {span}")
    return years[year]
