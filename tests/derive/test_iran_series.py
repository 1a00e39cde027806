import pandas as pd
import pytest

from samkit.bundled import bundled
from tests.derive.iran_series import write

PROJECT = bundled("raw") / "iran-1390"


def test_the_bundled_series_are_what_the_script_derives(data, tmp_path):
    write(data / "iran/macro", tmp_path)
    for name in ("series.csv", "series_sources.csv"):
        assert (tmp_path / name).read_text("utf-8") == (PROJECT / name).read_text("utf-8")


def test_the_years_line_up_with_figures_from_other_sources(data):
    series = pd.read_csv(PROJECT / "series.csv", index_col="year")
    accounts = pd.read_csv(data / "iran/accounts/un_ama_current_ncu_irn_usa.csv")
    gdp = accounts.query("CountryID == 364 and IndicatorName.str.contains('GDP')")["2011"].item()
    assert series.loc[1390, "gdp_nominal"] == pytest.approx(gdp / 1e9, rel=1e-3)
    rates = series.loc[1390, ["official_rate", "market_rate"]].to_list()
    assert rates == pytest.approx([10_616, 13_568], abs=1)
    # The rates were unified from 1381 to 1389, and they come from different publishers.
    premium = (series["market_rate"] / series["official_rate"]).loc[1381:1389]
    assert premium.between(0.99, 1.02).all()
