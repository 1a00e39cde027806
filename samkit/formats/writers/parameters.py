"""The standard model's calibrated parameters as JSON, keyed by account code."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from samkit.cge.ces import nonzero
from samkit.cge.standard import StandardModel
from samkit.cge.symbols import level_rows
from samkit.formats.context import Context
from samkit.sam import Floats

_Entry = tuple[str, str, str, Floats]
"""A parameter's name, its axes, its meaning and its values."""

_ELASTICITIES = {
    "armington": ("commodity", "Elasticity of substitution between imports and home goods"),
    "cet": ("commodity", "Elasticity of transformation between exports and home sales"),
    "output": ("commodity", "Elasticity of substitution among the activities that make it"),
    "top": ("activity", "Elasticity of substitution between value added and intermediates"),
    "value_added": ("activity", "Elasticity of substitution among factors"),
    "frisch": ("household", "Frisch parameter"),
}
_RATES = {
    "tm": ("commodity", "Tariff rate"),
    "te": ("commodity", "Export tax rate"),
    "tq": ("commodity", "Sales tax, as a share of the price with it"),
    "ta": ("activity", "Activity tax, as a share of revenue"),
    "tva": ("activity", "Value-added tax, as a share of value added with it"),
    "tf": ("factor", "Tax rate on factor income"),
    "tins": ("institution", "Direct tax rate"),
    "mps": ("institution", "Saving rate, out of income after tax"),
    "tins01": ("institution", "1 if a closure may move its direct tax rate"),
    "mps01": ("institution", "1 if a closure may move its saving rate"),
    "pwm": ("commodity", "World import price"),
    "pwe": ("commodity", "World export price"),
    "qg": ("commodity", "Government demand"),
    "qinv": ("commodity", "Fixed investment demand"),
    "qdst": ("commodity", "Change in stocks"),
    "world_to_factor": ("factor", "Income from abroad, in foreign currency"),
    "factor_to_world": ("factor", "Income paid abroad, in foreign currency"),
    "world_to_institution": ("institution", "Transfers from abroad, in foreign currency"),
    "institution_to_world": ("institution", "Transfers abroad, in foreign currency"),
    "government_to_institution": ("institution", "Government transfers, over the CPI"),
    "world_to_government": ("", "Transfers to government from abroad, in foreign currency"),
    "government_to_world": ("", "Government transfers abroad, in foreign currency"),
}
_COEFFICIENTS = {
    "ica": ("commodity activity", "Input per unit of aggregate intermediate input"),
    "icd": ("commodity margin", "Margin service per unit of domestic sales"),
    "icm": ("commodity margin", "Margin service per unit of imports"),
    "ice": ("commodity margin", "Margin service per unit of exports"),
    "margin_inputs": ("commodity margin", "Input per unit of margin service"),
    "theta": ("output", "Yield per unit of activity"),
    "shif": ("institution factor", "Share in the factor's income that stays at home"),
    "shgf": ("factor", "Government's share in the factor's income that stays at home"),
    "shii": ("transfer", "The first's share in the second's income after tax and saving"),
    "shgi": ("institution", "Government's share in its income after tax and saving"),
    "cwts": ("commodity", "Weight in the consumer price index"),
    "dwts": ("commodity", "Weight in the domestic producer price index"),
}


def write_parameters(
    model: StandardModel, elasticities: dict[str, Floats], path: Path, context: Context
) -> None:
    m = model.calibration
    sets = {**m.codes, "margin": m.ledger.codes("margin")}
    axes: dict[str, list[tuple[str, Any]]] = {kind: [(kind, slice(None))] for kind in sets}
    axes["output"] = [("activity", m.maker), ("commodity", m.product)]
    axes["home"] = [("activity", m.maker[m.home]), ("commodity", m.product[m.home])]
    axes["employment"] = [("factor", m.factor), ("activity", m.employer)]
    axes["transfer"] = [("institution", m.recipient), ("institution", m.donor)]
    keys = {
        axis: list(zip(*(np.array(sets[kind], object)[at] for kind, at in parts), strict=True))
        for axis, parts in axes.items()
    }
    parameters = {
        name: {
            "meaning": meaning,
            "index": [kind for axis in index.split() for kind, _ in axes[axis]],
            "values": _by_code(values, [keys[axis] for axis in index.split()]),
        }
        for name, index, meaning, values in _entries(model, elasticities)
    }
    benchmark: dict[str, Any] = {}
    for name, *codes, base, _ in level_rows(m, model.benchmark, model.benchmark):
        _put(benchmark, [name, *(code for code in codes if code is not None)], base)
    about = {"format": 1, "model": "standard", "title": context.title, "unit": context.unit}
    document = about | {"sets": sets, "parameters": parameters, "benchmark": benchmark}
    text = json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False)
    path.write_text(text + "\n", encoding="utf-8")


def _entries(model: StandardModel, elasticities: dict[str, Floats]) -> Iterator[_Entry]:
    m, goods = model.calibration, len(model.calibration.codes["commodity"])
    for name, (index, meaning) in _ELASTICITIES.items():
        yield name, index, meaning, elasticities[name]
    yield from _value_shares(model)
    for name, meaning, values in (
        ("beta", "Marginal budget share", m.beta),
        ("gamma", "Subsistence quantity", m.gamma),
    ):
        yield f"{name}m", "commodity household", meaning, values[:goods]
        yield f"{name}h", "home household", f"{meaning} of home-consumed output", values[goods:]
    for name, (index, meaning) in _COEFFICIENTS.items():
        yield name, index, meaning, getattr(m, name)
    for name, (index, meaning) in _RATES.items():
        yield name, index, meaning, m.base[name]


def _value_shares(model: StandardModel) -> Iterator[_Entry]:
    """What defines each CES and CET function, with its elasticity and the benchmark."""
    m, base = model.calibration, model.benchmark

    def of_two(first: str, second: str) -> Floats:
        one, other = (base[p] * base[q] for p, q in (first.split(), second.split()))
        return one / nonzero(one + other)

    def of_many(values: Floats, nests: Any) -> Floats:
        return np.asarray(values / nonzero(np.bincount(nests, values).astype(float))[nests])

    for name, index, meaning, shares in (
        ("import", "commodity", "imports in supply", of_two("PM QM", "PDD QD")),
        ("export", "commodity", "exports in sales", of_two("PE QE", "PDS QD")),
        ("value_added", "activity", "value added in cost", of_two("PVA QVA", "PINTA QINTA")),
        ("factor", "employment", "the factor in value added", of_many(base["QF"], m.employer)),
        ("output", "output", "the activity in the commodity", of_many(base["QXAC"], m.product)),
    ):
        yield f"{name}_share", index, f"Benchmark value share of {meaning}", shares


def _by_code(values: Floats, axes: Sequence[Sequence[tuple[str, ...]]]) -> Any:
    """Objects nested by account code. A matrix leaves out its zeros."""
    if not axes:
        return values.item()
    nested: dict[str, Any] = {}
    for place in np.argwhere((values != 0) | (len(axes) == 1)):
        codes = [code for axis, at in zip(axes, place, strict=True) for code in axis[at]]
        _put(nested, codes, float(values[tuple(place)]))
    return nested


def _put(nested: dict[str, Any], keys: Sequence[Any], value: object) -> None:
    for key in keys[:-1]:
        nested = nested.setdefault(key, {})
    nested[keys[-1]] = value
