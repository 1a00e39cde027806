"""HEIS 1390 from Parquet to a decile table, beside plain pandas, and at ten times the rows.

Needs SAMKIT_DATA, and pyarrow for pandas to read Parquet.
"""

import os
import re
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl

from samkit.formats.survey import heis_layout as layout
from samkit.formats.survey.heis import read_heis
from samkit.households.groups import Grouping
from samkit.households.table import tabulate
from tests.benchmarks.measure import best_time, in_fresh_process, print_markdown

YEAR = 1390


def with_samkit(folder):
    items = tabulate(read_heis(folder, YEAR), Grouping()).items
    sums = items.group_by("household", "measure").agg(pl.col("value").sum())
    return {(household, measure): value for household, measure, value in sums.rows()}


def with_pandas(folder):
    """The same sums as an analyst would write them: read, convert, concatenate, merge, group."""
    import pandas as pd

    def read(part, **columns):
        names = {layout.column(number): name for name, number in columns.items()}
        tables = [pd.read_parquet(folder / f"{letter}90{part}.parquet") for letter in "UR"]
        table = pd.concat(each.rename(columns=str.upper) for each in tables)
        table = table[["ADDRESS", *names]].rename(columns=names).reset_index(drop=True)
        for name in columns:
            numbers = pd.to_numeric(table[name], errors="coerce")
            odd = numbers.isna() & table[name].notna()
            mended = table[name][odd].astype(str).str.replace(r"[\s+]", "", regex=True)
            table[name] = numbers.fillna(pd.to_numeric(mended, errors="coerce")).fillna(0)
        return table

    def amounts(table, measure, item, value):
        return pd.DataFrame(
            {"ADDRESS": table.ADDRESS, "measure": measure, "item": item, "value": value}
        )

    parts = []
    for part, at in layout.spending_parts(YEAR).items():
        if part in layout.optional_parts(YEAR):
            continue
        sale = {"sale": at.sale} if at.sale else {}
        t = read(part, code=1, how=at.obtained, value=at.value, **sale)
        t = t.assign(value=t.value * at.times_a_year, sale=t.get("sale", 0))
        sold, rent = t[t.sale != 0], t[t.code.isin(map(int, layout.IMPUTED_RENT))]
        kind = t[t.how.between(2, 8)]
        parts += [
            amounts(t, "spending", t.code // 100, t.value),
            amounts(sold, "sales", sold.code // 100, sold.sale),
            amounts(rent, "income", 0, rent.value),
            amounts(kind, "income", kind.how, kind.value - kind.sale),
        ]
    t = read("P4S01", employer=5, gross=9, net=15)
    parts.append(amounts(t, "income", 10 + (t.employer == 1), t.net))
    parts.append(amounts(t, "tax", 1, (t.gross - t.net).clip(lower=0)))
    t = read("P4S02", sector=6, tax=13, net=15)
    parts += [amounts(t, "income", 20 + (t.sector == 1), t.net), amounts(t, "tax", 2, t.tax)]
    t = read("P4S03", **{name: number for number, name in layout.OTHER_INCOME.items()})
    parts += [amounts(t, "income", 30 + n, t[name]) for n, name in layout.OTHER_INCOME.items()]
    t = read("P4S04", subsidy=5)
    rows = pd.concat([*parts, amounts(t, "income", 40, t.subsidy)])

    homes = read("P1").groupby("ADDRESS").size().to_frame("persons")
    homes["weight"] = pd.read_parquet(folder / "HHWeights90.parquet").set_index("HHID").Weight
    homes["level"] = rows[rows.measure == "spending"].groupby("ADDRESS").value.sum() / homes.persons
    homes["area"] = np.where(homes.index < 2e9, "urban", "rural")
    homes = homes.sort_values("level")
    by_area = homes.groupby("area").weight
    decile = ((by_area.cumsum() - homes.weight / 2) / by_area.transform("sum") * 10).astype(int)
    homes["household"] = homes.area + (decile + 1).map("_{:02}".format)
    rows = rows.merge(homes[["household", "weight"]], on="ADDRESS")
    table = (rows.value * rows.weight).groupby([rows.household, rows.measure, rows["item"]]).sum()
    return table.groupby(level=[0, 1]).sum().to_dict()


def timed(work, folder):
    """The best wall time and CPU time of three runs, and the result."""
    walls = []

    def run():
        walls.append(best_time(lambda: work(folder), repeats=1, clock=time.perf_counter))

    cpu = best_time(run, repeats=3, budget=30).seconds
    return min(wall.seconds for wall in walls), cpu, walls[0].result


def enlarge(source, target, times):
    """Copies of every household, under new addresses."""
    for file in source.iterdir():
        table = pl.read_parquet(file)
        [key] = [name for name in table.columns if re.fullmatch("(?i)address|hhid", name)]
        copies = (table.with_columns(pl.col(key) + copy * 10**10) for copy in range(times))
        pl.concat(copies).write_parquet(target / file.name)


def main():
    folder = Path(os.environ["SAMKIT_DATA"]) / "heis" / str(YEAR)
    with tempfile.TemporaryDirectory() as large:
        enlarge(folder, Path(large), 10)
        runs = {
            "pandas, one year": in_fresh_process(timed, with_pandas, folder),
            "samkit, one year": in_fresh_process(timed, with_samkit, folder),
            "samkit, ten times the rows": in_fresh_process(timed, with_samkit, Path(large)),
        }
    theirs, ours, tenfold = (run.result for run in runs.values())
    assert ours[2].keys() == theirs[2].keys()
    for key, value in ours[2].items():
        np.testing.assert_allclose([theirs[2][key], tenfold[2][key] / 10], value, rtol=1e-9)
    print_markdown(
        ["Run", "Wall, s", "CPU, s", "Wall / samkit's", "CPU / samkit's", "Peak, MB"],
        (
            [
                name,
                *(f"{run.result[i]:.2f}" for i in (0, 1)),
                *(f"{run.result[i] / ours[i]:.1f}" for i in (0, 1)),
                f"{run.peak_mb:,.0f}",
            ]
            for name, run in runs.items()
        ),
    )


if __name__ == "__main__":
    main()
