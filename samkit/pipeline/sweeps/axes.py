"""What a sweep varies, from the project file's words to positions in the model's arrays."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from samkit.cge.calibration import Calibration
from samkit.cge.draws import SAVING_GRADIENT, Axis
from samkit.cge.parameters import INDICES
from samkit.errors import InputError, unknown
from samkit.formats.labels import clean_label
from samkit.sam import Floats
from samkit.settings.sweeps import VarySettings

_NUMBER = r"(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?"


def read_axis(vary: VarySettings, m: Calibration) -> Axis:
    if vary.parameter not in (known := [*INDICES, SAVING_GRADIENT]):
        raise InputError(unknown("parameter", vary.parameter, known))
    amounts, relative = _amounts(vary.values or [str(vary.low), str(vary.high)])
    distribution = "grid" if vary.values else vary.distribution
    axis = Axis(vary.parameter, distribution, amounts, relative, _reach(vary, m), vary.independent)
    if problem := _problem(axis):
        raise InputError(problem)
    return axis


def why_idle(axis: Axis, central: Mapping[str, Floats], profile: Floats | None) -> str | None:
    """Why varying this would change nothing in this project, if so."""
    if axis.parameter == SAVING_GRADIENT:
        is_flat = profile is None or not np.ptp(profile)
        return "the project has no saving_profile that differs by decile" if is_flat else None
    values = central[axis.parameter]
    if axis.relative and not values[[*axis.accounts.values()]].any():
        return "a percentage of 0 is 0; give levels"
    is_common = not axis.independent and len(axis.accounts) == len(values)
    if axis.parameter == "expenditure" and axis.relative and is_common:
        return "a factor common to all commodities cancels; name accounts, or set independent"
    return None


def _amounts(texts: Sequence[str]) -> tuple[tuple[float, ...], bool]:
    """Levels, or the factors that changes stand for, and whether they are the latter."""
    texts = [text.replace(" ", "") for text in texts]
    if all(re.fullmatch(f"-?{_NUMBER}", text) for text in texts):
        return tuple(map(float, texts)), False
    if all(re.fullmatch(f"([+-]{_NUMBER}|0)%", text) for text in texts):
        return tuple(1 + float(text[:-1]) / 100 for text in texts), True
    raise InputError(
        f'cannot read {", ".join(texts)}: write them all as changes, such as "-50%" and "+100%", '
        "or all as levels, such as 0.8"
    )


def _reach(vary: VarySettings, m: Calibration) -> dict[str, int]:
    if vary.parameter == SAVING_GRADIENT:
        if vary.accounts or vary.independent:
            raise InputError(f"{SAVING_GRADIENT} is one number for all households")
        return {}
    kind = INDICES[vary.parameter][0]
    codes = map(clean_label, vary.accounts) if vary.accounts else m.codes[kind]
    return {m.codes[kind][i]: i for i in sorted({m.positions[kind][code] for code in codes})}


def _problem(axis: Axis) -> str | None:
    least, most = min(axis.amounts), max(axis.amounts)
    if axis.is_grid and len(set(axis.amounts)) < len(axis.amounts):
        return "a value is given twice"
    if not axis.is_grid and axis.amounts[0] >= axis.amounts[1]:
        return "low must be below high"
    if axis.parameter == "frisch" and (least <= 0 if axis.relative else most >= 0):
        return "the Frisch parameter must stay negative"
    if axis.parameter != "frisch" and least < 0:
        return f"{axis.parameter} cannot be negative"
    if axis.distribution == "log_uniform" and least == 0:
        return "a log_uniform range cannot reach 0"
    return None
