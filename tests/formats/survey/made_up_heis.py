"""A made-up HEIS year of two households an area, small enough to add up by hand."""

import polars as pl

GROSS = 12 * (100 + 50 + 20 + 300 + 7) + 1000
INCOME = {
    "public_wages": 5000,
    "private_wages": 800,
    "farm_self_employment": -200,
    "pension": 30,
    "household_transfers": 4,
    "imputed_rent": 3600,
    "in_kind_home_made": 240,
    "in_kind_free": 600,
}


def made_up_tables(year):
    """The tables by name. Each area's first household has every amount above."""
    tables, weights = {}, []
    for letter in "UR":
        digit = "1" if letter == "U" else "2" if year >= 1387 else "0"
        length = 9 if year < 1387 else 10 if year < 1392 else 11
        one, two = (f"{digit}07".ljust(length - 1, "0") + last for last in "12")
        for part, (width, rows) in _parts(year, one, two).items():
            columns = {f"DYCOL{n:02}": [r.get(n) for r in rows] for n in range(1, width + 1)}
            table = pl.DataFrame({"Address": [r[0] for r in rows], **columns}, strict=False)
            tables[f"{letter}{year % 100:02}{part}"] = table.cast(pl.String)
        weights.append(pl.DataFrame({"Address": [one, two], "weight": [10.0, 30.0]}))
        if year >= 1396:
            tables[f"{letter}{year % 100:02}Data"] = weights[-1]
    if year < 1396:
        listed = pl.concat(weights).select(HHID=pl.col("Address").cast(float), Weight="weight")
        tables[f"HHWeights{year % 100}"] = listed
    return tables


def _parts(year, one, two):
    shift = 0 if year <= 1387 else 1
    return {
        "P1": (
            10,
            [
                {0: one, 1: 2, 3: 3, 4: 1, 5: 9, 6: 1, 7: 1},
                {0: one, 1: 1, 3: 1, 4: 2, 5: 61, 6: 2, 7: "-", 9: 3, 10: 2},
                {0: two, 1: 1, 3: 1, 4: 1, 5: 30, 6: 1, 7: 1, 9: 1, 10: 1},
            ],
        ),
        "P3S01": (
            6,
            [
                {0: one, 1: "011111", 2: 1, 5: 9, 6: "0000000100"},
                {0: one, 1: "011111", 2: 1, 6: 50},
                {0: one, 1: "011441", 2: 2, 6: 20},
                {0: two, 1: "011111", 2: 1, 6: 1},
            ],
        ),
        "P3S02": (6, []),
        **{f"P3S{n:02}": (3, []) for n in (3, 5, 6, 7, 8, 9, 11)},
        "P3S04": (4, [{0: one, 1: "042111", 2: 99999, 4: 300}]),
        "P3S12": (3, [{0: one, 1: "121111", 2: 1, 3: 7}]),
        "P3S13": (
            5 + shift,
            [{0: one, 1: "071111", 3 + shift: 8, 4 + shift: 1000, 5 + shift: 400}],
        ),
        "P3S14": (4, [{0: one, 1: "31111", 2: 1, 3: 99999}]),
        "P4S01": (15, [{0: one, 5: 1, 9: 5500, 15: 5000}, {0: one, 5: 3, 15: 800}]),
        "P4S02": (15, [{0: one, 13: 11, 15: -200} | ({6: 9, 8: 1} if year == 1384 else {6: 1})]),
        "P4S03": (8, [{0: one, 3: 30, 8: 4}]),
        **({"P4S04": (5, [{0: one, 5: 450}])} if year >= 1390 else {}),
    }


def write_tables(tables, folder, suffix=".parquet"):
    folder.mkdir(exist_ok=True)
    for name, table in tables.items():
        (table.write_parquet if suffix == ".parquet" else table.write_csv)(folder / (name + suffix))
    return folder
