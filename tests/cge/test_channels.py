import numpy as np
import pytest

from samkit.cge.channels import CHANNELS, channels
from samkit.cge.closure import Closure
from samkit.cge.indicators import all_levels
from samkit.cge.parameters import Elasticity
from samkit.cge.shocks import Shock
from tests.cge.closures import CLOSURES, shocks_for
from tests.cge.economies import made_up, model_of, with_circles, with_everything

HOUSEHOLDS = np.array([1, 1, 1, 0])


@pytest.fixture(scope="module")
def model():
    return model_of(with_everything(), Elasticity("expenditure", 0.4, "c1"))


def parts(model, levels):
    return channels(model.calibration, model.benchmark, levels)


@pytest.mark.parametrize("closure", CLOSURES, ids=str)
def test_the_parts_add_up_to_the_equivalent_variation(model, closure):
    levels = model.run(closure, shocks_for(closure)).levels
    found = dict(zip(CHANNELS, parts(model, levels), strict=True))
    np.testing.assert_allclose(sum(found.values()), levels["EV"], atol=1e-9)
    assert found["saving"].any() == (closure.investment != "saving_driven")


def test_the_parts_do_not_depend_on_the_price_level(model):
    cut = [Shock("tariff", -0.5)]
    plain, inflated = (model.run(Closure(), cut + more) for more in ([], [Shock("price_level", 1)]))
    np.testing.assert_allclose(parts(model, inflated.levels), parts(model, plain.levels), atol=1e-8)


@pytest.mark.parametrize(
    ("channel", "symbol", "change"),
    [
        ("prices", "PQ", [0, 0.1, 0, 0]),
        ("wages", "YF", [3, 0, 0]),
        ("capital", "YHUB", 3),
        ("transfers", "government_to_institution", 1),
        ("remittances", "world_to_institution", 1),
        ("remittances", "institution_to_world", HOUSEHOLDS),
        ("taxes", "tins", 0.01 * HOUSEHOLDS),
        ("saving", "mps", 0.01 * HOUSEHOLDS),
    ],
)
def test_one_cause_alone_falls_in_its_own_channel(channel, symbol, change):
    model = model_of(with_circles(made_up(), {"row hhd-0": 2}))
    m = model.calibration
    levels = all_levels(m, m.base | {symbol: m.base[symbol] + change}, model.benchmark)
    assert np.abs(levels["EV"]).min() > 0.01
    expected = np.outer([name == channel for name in CHANNELS], levels["EV"])
    np.testing.assert_allclose(parts(model, levels), expected, atol=1e-10)
