"""An economy and households drawn from known coefficients."""

import numpy as np
import polars as pl

from samkit.macro.micro.annual import Annual
from samkit.macro.micro.economy import Economy
from samkit.macro.micro.formula import Formula
from samkit.macro.micro.specification import Equation, Specification
from samkit.macro.micro.spending import SpendingEquation

CONSUMPTION = (20.0, 0.6, 0.2)
"""C = 20 + 0.6 Y + 0.2 C(-1), where Y = C + G + X."""

SPENDING = {"GEN": 0.1, "AGE": 0.01, "EMP * Y": 0.002, "AGE * U": -0.001, "Y": 0.003}
EQUATION = SpendingEquation([*map(Formula, SPENDING)])
CONSTANT = 5.0


def annual(first_year, **columns):
    years = first_year + np.arange(len(next(iter(columns.values()))))
    return Annual(years, {name: np.array(values, float) for name, values in columns.items()})


def formulas(**texts):
    return {name: Formula(text) for name, text in texts.items()}


def keynesian_series(years=40, noise=5.0, seed=0):
    rng = np.random.default_rng(seed)
    g, x = 50 + 8 * rng.normal(size=(2, years))
    constant, slope, habit = CONSUMPTION
    c = [400.0]
    for spent, error in zip((g + x)[1:], noise * rng.normal(size=years), strict=False):
        c.append((constant + slope * spent + habit * c[-1] + error) / (1 - slope))
    return annual(1, c=c, g=g, x=x, y=c + g + x)


def keynesian_model(terms=("Y", "C(-1)"), instruments=("G", "X"), **rules):
    equation = Equation([*map(Formula, terms)], ["+"] * len(terms), [*map(Formula, instruments)])
    return Specification(
        formulas(C="c", G="g", X="x", Y="y"), {"C": equation}, formulas(Y="C + G + X"), **rules
    )


def economy(model=None, series=None):
    model = model or keynesian_model()
    observed = model.observed(series or keynesian_series())
    return Economy(model, observed, observed, first_year=1)


def link_series(years=8, seed=0):
    rng = np.random.default_rng(seed)
    return annual(1, Y=200 + 40 * rng.normal(size=years), U=10 + 2 * rng.normal(size=years))


def households(macro, each_year=400, noise=0.5, year_noise=0.0, seed=0):
    rng = np.random.default_rng(seed)
    year = np.repeat(macro.years, each_year)
    y, u = (macro.values[name][year - macro.years[0]] for name in "YU")
    male, literate, studying, employed, married = 1.0 * (rng.random((5, len(year))) < 0.6)
    age = rng.integers(20, 80, len(year)).astype(float)
    terms = np.array([male, age, employed * y, age * u, y])
    errors = noise * rng.normal(size=len(year))
    errors += np.repeat(year_noise * rng.normal(size=len(macro.years)), each_year)
    return pl.DataFrame(
        {
            "year": year,
            "area": np.where(rng.random(len(year)) < 0.5, "urban", "rural"),
            "weight": rng.uniform(1, 9, len(year)),
            "persons": rng.integers(1, 7, len(year)).astype(float),
            "spending": np.exp(CONSTANT + np.array([*SPENDING.values()]) @ terms + errors),
            "GEN": male,
            "AGE": age,
            "LIT": literate,
            "ACQ": studying,
            "EMP": employed,
            "KIN": 1 - employed,
            "MAR": married,
        }
    )
