"""The publishers' files behind iran-1390's series, each read into figures by Iranian year."""

import pandas as pd

# The Iranian year 1390 begins in March 2011.
OFFSET = 621


def _by_iranian_year(values):
    return values.dropna().rename(lambda year: year - OFFSET).sort_index()


class Sources:
    def __init__(self, folder):
        self._folder = folder
        indicators = self._read("wdi_irn_usa").set_index(["iso3", "code", "year"])
        self._wdi = indicators["value"].sort_index()
        self._money = self._read("cbi_monetary_banking_aggregates_1379_1401").set_index(
            "fiscal_year_ah"
        )
        self._parallel = self._read("usd_irr_parallel_rate_1979_2011")

    def _read(self, name):
        return pd.read_csv(self._folder / f"{name}.csv")

    def wdi(self, code, country="IRN"):
        return _by_iranian_year(self._wdi[country, code])

    def pwt(self, column):
        table = self._read("pwt1001_irn_usa").query("isocode == 'IRN'")
        return _by_iranian_year(table.set_index("year")[column])

    def ictd(self, tax):
        """A tax as a share of GDP."""
        table = self._read("ictd_grd2018_irn_usa").query("Entity == 'Iran'").set_index("Year")
        return _by_iranian_year(table.filter(like=tax).squeeze()) / 100

    def central_bank_cpi(self):
        inflation = self._read("inflation_rate_1937_2014").set_index("year_iranian")
        return (1 + inflation["inflation_rate_pct"] / 100).cumprod()

    def urban_cpi(self):
        table = self._read("cpi_by_group_urban_rural").query("region == 'Urban'")
        return table.set_index("Year")["CPI"].astype(float)

    def liquidity(self):
        return self._money["liquidity_m2_billion_rials"]

    def money_base(self):
        """The printed levels, and the years that a printed growth rate ties to one of them."""
        level = self._money["monetary_base_billion_rials"]
        growth = 1 + self._money["monetary_base_growth_pct"] / 100
        return level.fillna(level.shift() * growth).fillna((level / growth).shift(-1)).dropna()

    def monthly_market_rate(self):
        rows = self._parallel.query("frequency == 'monthly'")
        rate = rows.groupby("date_if_more_precise")["rial_per_usd_parallel"].first()
        months = pd.to_datetime(rate.index)
        return rate.groupby(months.year - OFFSET - (months.month < 4)).mean()

    def yearly_market_rate(self):
        rows = self._parallel.query("frequency == 'annual'")
        return _by_iranian_year(rows.set_index("year")["rial_per_usd_parallel"])

    def daily_market_rate(self):
        # The Persian column has some Gregorian dates, so the Gregorian column dates every row.
        table = self._read("tgju_usd_irr_daily_2011_2026")
        since_new_year = pd.to_datetime(table["Gregorian Date"]) - pd.DateOffset(days=20)
        months = since_new_year.dt.to_period("M") - 2
        monthly = table["Close Price"].groupby(months).mean()
        return monthly.groupby(monthly.index.year - OFFSET).mean()
