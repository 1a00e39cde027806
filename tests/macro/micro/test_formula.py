import numpy as np
import pytest

from samkit.errors import InputError
from samkit.macro.micro.formula import Formula
from tests.macro.micro.made_up import annual, formulas

nan = np.nan
DATA = annual(2000, X=[1, 2, 4, 8], Z=[3, 0, -3, nan], year=[2000, 2001, 2002, 2003])


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("X(-1)", [nan, 1, 2, 4]),
        ("X(-9)", [nan] * 4),
        ("D(X)", [nan, 1, 2, 4]),
        ("D(X(-1))", [nan, nan, 1, 2]),
        ("D(D(X))", [nan, nan, 1, 2]),
        ("D(log(X)) / log(2)", [nan, 1, 1, 1]),
        ("-X ** 2 + 2 * Z", [5, -4, -22, nan]),
        ("log(Z) * 0 + 1 / Z", [1 / 3, nan, nan, nan]),
        ("X / base(X)", [0.5, 1, 2, 4]),
        ("year >= 2002", [0, 0, 1, 1]),
        ("D(year == 2001)", [0, 1, -1, 0]),
    ],
)
def test_values(text, values):
    assert DATA.with_base(2001).evaluate(Formula(text)) == pytest.approx(values, nan_ok=True)


@pytest.mark.parametrize(
    "text", ["", "X +", "X(1)", "X(-1.5)", "X ^ 2", "X.real", "abs(X)", "log(X, 2)", "'a'", "X > 1"]
)
def test_anything_else_is_refused(text):
    with pytest.raises(InputError, match="cannot read"):
        Formula(text)


def test_a_series_is_carried_past_its_end_but_not_over_a_gap():
    data = annual(1, TAX=[1, nan, 2, nan, nan], GDP=[10, 10, 10, 20, 30])
    carried = data.carried(formulas(TAX="TAX(-1) * GDP / GDP(-1)"))
    assert carried.values["TAX"] == pytest.approx([1, nan, 2, 4, 6], nan_ok=True)
    assert np.isnan(data.values["TAX"][-1])


def test_a_trend_keeps_the_mean_growth_of_recent_years():
    data = annual(1, X=[50, 1, 7, 4], Z=[1, 1, 1, -1])
    future = data.until(6).carried({"X": data.growth_rule("X", 2)})
    assert future.during("X", [5, 6]) == pytest.approx([8, 16])
    with pytest.raises(InputError, match=r"Z has no rate of growth.*trend rule"):
        data.growth_rule("Z", 2)
    with pytest.raises(InputError, match="no X for 0"):
        data.growth_rule("X", 4)
