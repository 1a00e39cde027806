"""Derives iran-1390's series.csv and series_sources.csv from the publishers' files.

    python -m tests.derive.iran_series DATA/iran/macro raw/iran-1390

A series is a list of pieces, each with its basis and source. A piece fills only the years that the
pieces before it left empty, so the sources that are written down are the ones that were used.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from tests.derive.iran_sources import Sources

YEARS = pd.RangeIndex(1358, 1404, name="year")
CURRENT, CONSTANT = "billion rials", "billion rials of 1400"
WDI, PWT = "World Bank, World Development Indicators", "Penn World Table 10.01"
CBI, ICTD = "Central Bank of Iran", "ICTD Government Revenue Dataset"
CALENDAR = "the calendar year that starts 80 days earlier"


def published(values, source):
    return values, "published", source


def derived(values, source):
    return values, "derived", source


def proxy(values, source):
    return values, "proxy", source


def spliced(values, onto, year, source):
    """Another source's movements, scaled to meet the series in this year."""
    return values * onto[year] / values[year], "spliced", f"{source}, scaled to meet in {year}"


def interpolated(values):
    logs = np.log(values.reindex(YEARS)).interpolate(limit_area="inside")
    return np.exp(logs), "interpolated", "Constant growth between the years on either side"


def national_accounts(s):
    for name, code in {
        "gdp": "NY.GDP.MKTP",
        "consumption": "NE.CON.PRVT",
        "government": "NE.CON.GOVT",
        "investment": "NE.GDI.FTOT",
        "exports": "NE.EXP.GNFS",
        "imports": "NE.IMP.GNFS",
    }.items():
        for suffix, unit, prices in (("", CONSTANT, "KN"), ("_nominal", CURRENT, "CN")):
            values = s.wdi(f"{code}.{prices}") / 1e9
            yield name + suffix, unit, [published(values, f"{WDI}, {code}.{prices}")]
    sectors = ("NV.AGR.TOTL.KN", "NV.IND.MANF.KN", "NV.SRV.TOTL.KN")
    source = f"Value added in agriculture, manufacturing and services: {WDI}, {', '.join(sectors)}"
    yield "non_oil_gdp", CONSTANT, [proxy(sum(map(s.wdi, sectors)) / 1e9, source)]
    code = "NY.GDP.MKTP.KD"
    source = f"GDP of the United States in {CALENDAR}: {WDI}, {code}"
    yield "foreign_gdp", "billion dollars of 2015", [proxy(s.wdi(code, "USA") / 1e9, source)]


def prices(s):
    bank, centre = s.central_bank_cpi(), s.urban_cpi()
    base = centre[1400] / centre[1393] * bank[1393] / 100
    bank = bank / base
    centre_piece = spliced(centre, bank, 1393, "Statistical Centre of Iran, urban index")
    last = centre.index.max()
    pieces = [
        derived(bank, f"{CBI}, yearly inflation chained, from the Iran Data Portal"),
        centre_piece,
        spliced(s.wdi("FP.CPI.TOTL"), centre_piece[0], last, f"{WDI}, FP.CPI.TOTL"),
    ]
    yield "cpi", "1400 = 100", pieces
    for name, code in {
        "domestic_prices": "NY.GDP.MKTP",
        "export_prices": "NE.EXP.GNFS",
        "import_prices": "NE.IMP.GNFS",
    }.items():
        deflator = 100 * s.wdi(f"{code}.CN") / s.wdi(f"{code}.KN")
        source = f"The deflator in rials: {WDI}, {code}.CN over {code}.KN"
        yield name, "1400 = 100", [proxy(deflator, source)]
    abroad = s.wdi("FP.CPI.TOTL", "USA")
    source = f"Consumer prices of the United States in {CALENDAR}: {WDI}, FP.CPI.TOTL"
    yield "foreign_cpi", "1400 = 100", [proxy(100 * abroad / abroad[1400], source)]


def exchange_rates(s):
    unified = (
        f"{WDI}, PA.NUS.ATLS: the rates were unified as the year began, and the calendar year's "
        "average would mix in the old rate"
    )
    official = [
        proxy(s.wdi("PA.NUS.ATLS")[[1372, 1381]], unified),
        published(s.wdi("PA.NUS.FCRF"), f"{WDI}, PA.NUS.FCRF, for {CALENDAR}"),
    ]
    yield "official_rate", "rials a dollar", official
    monthly = "Mean of April to March (1382: to December): Bahmani-Oskooee (2005), Table 4"
    yearly = f"{CBI}, as compiled in RohamHosseini1/iran-in-data; some are calendar years"
    market = [
        derived(s.monthly_market_rate(), monthly),
        published(s.yearly_market_rate(), yearly),
        derived(s.daily_market_rate(), "TGJU, mean of the months' mean closing prices"),
    ]
    yield "market_rate", "rials a dollar", market


def budget(s):
    rents = s.wdi("NY.GDP.PETR.RT.ZS") / 100
    for name, unit, code in (
        ("oil_revenue", CURRENT, "NY.GDP.MKTP.CN"),
        ("oil_dollars", "billion dollars", "NY.GDP.MKTP.CD"),
    ):
        oil = rents * s.wdi(code) / 1e9
        source = f"Oil rents, home use included: {WDI}, NY.GDP.PETR.RT.ZS times {code}"
        yield name, unit, [proxy(oil, source), interpolated(oil)]
    gdp = s.wdi("NY.GDP.MKTP.CN") / 1e9
    direct, total, goods = (s.wdi(f"GC.TAX.{c}.CN") / 1e9 for c in ("YPKG", "TOTL", "GSRV"))
    pieces = [
        published(direct, f"{WDI}, GC.TAX.YPKG.CN"),
        derived(s.ictd("income, profits") * gdp, f"{ICTD}: taxes on income over GDP, times GDP"),
    ]
    yield "direct_tax", CURRENT, pieces
    rest = ((total - direct - goods) / gdp)[1388]
    source = f"{ICTD}: taxes on goods and services, plus trade and other taxes at 1388's GDP share"
    pieces = [
        derived(total - direct, f"{WDI}, GC.TAX.TOTL.CN less GC.TAX.YPKG.CN"),
        proxy((s.ictd("goods and services") + rest) * gdp, source),
    ]
    yield "indirect_tax", CURRENT, pieces
    revenue = s.wdi("GC.REV.XGRT.CN") / 1e9
    yield "government_revenue", CURRENT, [published(revenue, f"{WDI}, GC.REV.XGRT.CN")]


def money(s):
    liquidity, base = s.liquidity(), s.money_base()
    earlier = spliced(s.wdi("FM.LBL.BMNY.CN"), liquidity, 1379, f"{WDI}, FM.LBL.BMNY.CN")
    pieces = [published(liquidity, f"{CBI}, annual reviews"), earlier, interpolated(earlier[0])]
    yield "m2", CURRENT, pieces
    m2 = join(pieces)["value"]
    first, last = base.index.min(), base.index.max()
    pieces = [
        derived(base, f"{CBI}, annual reviews: the level, or else its growth from the next to it"),
        spliced(m2.loc[:first], base, first, "A fixed share of m2"),
        spliced(m2, base, last, "A fixed share of m2"),
    ]
    yield "money_base", CURRENT, pieces
    credit = s.wdi("FS.AST.PRVT.GD.ZS") / 100 * s.wdi("NY.GDP.MKTP.CN") / 1e9
    yield "private_credit", CURRENT, [derived(credit, f"{WDI}, FS.AST.PRVT.GD.ZS times GDP")]


def factors(s):
    capital = s.pwt("rnna") * (s.wdi("NY.GDP.MKTP.KN") / 1e9 / s.pwt("rgdpna"))[1396]
    source = f"{PWT}, rnna, put in rials by the ratio of gdp to rgdpna in 1396"
    yield "capital", CONSTANT, [derived(capital, source)]
    yield "depreciation", "share of capital", [published(s.pwt("delta"), f"{PWT}, delta")]
    national, modelled = s.wdi("SL.UEM.TOTL.NE.ZS"), s.wdi("SL.UEM.TOTL.ZS")
    pieces = [
        published(national, f"{WDI}, SL.UEM.TOTL.NE.ZS"),
        proxy(modelled, f"The ILO's modelled estimate: {WDI}, SL.UEM.TOTL.ZS"),
        interpolated(national),
    ]
    yield "unemployment", "percent", pieces
    at_work = s.wdi("SL.TLF.TOTL.IN") * (100 - modelled)
    source = f"The labour force less the unemployed: {WDI}, SL.TLF.TOTL.IN"
    pieces = [published(s.pwt("emp"), f"{PWT}, emp"), spliced(at_work, s.pwt("emp"), 1398, source)]
    yield "employment", "million persons", pieces
    people = s.wdi("SP.POP.TOTL")
    yield "population", "million persons", [published(people / 1e6, f"{WDI}, SP.POP.TOTL")]
    young = sum(
        s.wdi(f"SP.POP.{ages}.{sex}.5Y") / 100 * s.wdi(f"SP.POP.TOTL.{sex}.IN")
        for ages in ("1519", "2024")
        for sex in ("FE", "MA")
    )
    source = f"Persons aged 15 to 24: {WDI}, SP.POP.1519 and SP.POP.2024"
    yield "youth_share", "share of population", [derived(young / people, source)]


def join(pieces):
    """Each year's value, basis and source, from the first piece that has that year."""
    frames = [
        pd.DataFrame({"value": values.reindex(YEARS), "basis": basis, "source": source}).dropna()
        for values, basis, source in pieces
    ]
    return pd.concat(frames).groupby("year").first()


def spans(name, unit, years):
    """One line for each run of years with the same source."""
    for _, run in years.groupby((years.source != years.source.shift()).cumsum()):
        yield name, run.index[0], run.index[-1], unit, *run.iloc[0][["basis", "source"]]


def write(data, project):
    sources, values, lines = Sources(data), {}, []
    for group in (national_accounts, prices, exchange_rates, budget, money, factors):
        for name, unit, pieces in group(sources):
            years = join(pieces)
            values[name] = years["value"]
            lines += spans(name, unit, years)
    rounded = pd.DataFrame(values).map(lambda x: float(f"{x:.6g}"))
    rounded.to_csv(project / "series.csv", float_format="%.12g", lineterminator="\n")
    columns = ["series", "first_year", "last_year", "unit", "basis", "source"]
    notes = pd.DataFrame(lines, columns=columns)
    notes.to_csv(project / "series_sources.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    write(Path(sys.argv[1]), Path(sys.argv[2]))
