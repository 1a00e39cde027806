import numpy as np
import pytest

from samkit.cge.closure import Closure
from samkit.cge.shocks import OF_TWO_RATES, TARGETS, Shock, shocked
from samkit.errors import InputError
from tests.cge.economies import model_of, with_everything

# For each shock of +5%: the closure that it needs, and a variable that it must raise or lower.
EFFECTS = {
    "exchange_rate": ({"external": "fixed_rate"}, "TBAL", 1),
    "foreign_saving": ({}, "FSAV", 1),
    "world_import_price": ({}, "QM", -1),
    "world_export_price": ({}, "RCONS", 1),
    "remittances": ({}, "EXR", -1),
    "tariff": ({}, "QM", -1),
    "export_tax": ({}, "GSAV", 1),
    "sales_tax": ({}, "GSAV", 1),
    "activity_tax": ({}, "GSAV", -1),
    "value_added_tax": ({}, "GSAV", 1),
    "factor_tax": ({}, "GSAV", 1),
    "direct_tax": ({}, "GSAV", 1),
    "government_transfers": ({}, "GSAV", -1),
    "government_consumption": ({}, "RCONS", -1),
    "government_saving": ({"government": "tax_points"}, "GSAV", 1),
    "investment": ({}, "MPS", 1),
    "productivity": ({}, "RGDP", 1),
    "factor_supply": ({}, "RGDP", 1),
    "wage": ({"labour": "fixed_wage"}, "QFS", -1),
    "price_level": ({}, "EXR", 1),
}


@pytest.fixture(scope="module")
def model():
    return model_of(with_everything())


@pytest.mark.parametrize("name", [name for name in TARGETS if name not in OF_TWO_RATES])
def test_every_shock_has_its_effect(model, name):
    keys, variable, sign = EFFECTS[name]
    levels = model.run(Closure(**keys), [Shock.parse(name, "+5%")]).levels
    assert sign * np.sum(levels[variable] - model.benchmark[variable]) > 1e-6


def test_an_account_overrides_the_shock_to_all_and_a_number_is_a_level(model):
    shocks = [Shock.parse("tariff.c1", "0.25"), Shock.parse("tariff", "-50%")]
    expected = model.benchmark["tm"] / 2
    expected[1] = 0.25
    assert shocked(model.calibration, Closure(), shocks)["tm"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("shock", "keys", "message"),
    [
        ("exchange_rate=+10%", {}, "use the closure external=fixed_rate"),
        ("foreign_saving=+10%", {"external": "fixed_rate"}, "use the closure external=flexible"),
        ("government_saving=+10%", {}, "use the closure government=tax_points"),
        ("investment=+10%", {"investment": "saving_driven"}, "IADJ adjusts"),
        ("wage=+10%", {}, "labour=fixed_wage"),
        ("factor_supply.flab-n=+10%", {"labour": "fixed_wage"}, "labour=full_employment"),
        ("world_import_price.cpublic=+10%", {}, "no such flow"),
        ("tariff.cimported=+10%", {}, "the base is 0"),
        ("productivity=-100%", {}, "must be above 0"),
        ("sales_tax=1", {}, "must be below 1"),
        ("tariff=10%", {}, "cannot read"),
        ("exchange_rate=+0.1", {}, "cannot read"),
        ("productivity=nan", {}, "cannot read"),
        ("tarif=0", {}, "did you mean 'tariff'"),
        ("tariff.cimportd=0", {}, "did you mean 'cimported'"),
        ("exchange_rate.c1=+1%", {}, "takes no account"),
        ("tariff=0", {"anchor": "wage", "labour": "fixed_wage"}, "same price twice"),
        ("tariff=0", {"capital": "mobil"}, "did you mean 'mobile'"),
        ("tariff=0", {"labor": "fixed_wage"}, "did you mean 'labour'"),
        ("tariff=0", {"factor.fcapp": "mobile"}, "did you mean 'fcap'"),
    ],
)
def test_a_case_that_makes_no_sense_is_refused(model, shock, keys, message):
    with pytest.raises(InputError, match=message):
        model.run(Closure().changed(keys), [Shock.parse(*shock.split("="))])
