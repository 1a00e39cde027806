"""What stands in for pooled households: the household equation's estimates, and cells."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import polars as pl

from samkit.accounts import AREAS
from samkit.errors import InputError, listing
from samkit.formats.atomic import replacing
from samkit.formats.tables import read_records
from samkit.households.pooled import TRAITS
from samkit.macro.micro.link import GROUPS, Backtest, Pool
from samkit.macro.micro.spending import SpendingEquation, SpendingFit
from samkit.sam import Floats

ESTIMATES, CELLS = "pooled_estimates.csv", "pooled_cells.csv"
_TESTED = [*(f"twentieth {group}" for group in range(1, GROUPS + 1)), "gini"]
_AMOUNTS = ("weight", "persons", "spending")
_REMEDY = "make the file anew with 'samkit pool', which needs the households"

_Key = tuple[str, int | None, str | None]


def write_summary(
    folder: Path, equation: SpendingEquation, pool: Pool, sources: Sequence[Path]
) -> None:
    """Write both files, or neither. The pool's households must be cells."""
    schema = {"measure": pl.String, "year": pl.Int64, "item": pl.String, "value": pl.Float64}
    estimates = pl.DataFrame(list(_figures(equation, pool)), schema, orient="row")
    with replacing(folder / ESTIMATES, sources) as one, replacing(folder / CELLS, sources) as other:
        estimates.with_columns(pl.col.value.round_sig_figs(10)).write_csv(one)
        pool.households.with_columns(pl.col(pl.Float64).round_sig_figs(6)).write_csv(other)


def _figures(equation: SpendingEquation, pool: Pool) -> Iterator[tuple[object, ...]]:
    def rows(
        measure: str, year: int | None, items: Iterable[str], values: Iterable[float]
    ) -> Iterator[tuple[object, ...]]:
        return ((measure, year, i, float(v)) for i, v in zip(items, values, strict=True))

    fit, terms = pool.fit, equation.names
    yield from rows("coefficient", None, terms, fit.coefficients)
    yield from rows("standard_error", None, terms, fit.errors)
    for index, year in enumerate(fit.years):
        yield "households", year, None, float(fit.households[year])
        yield from rows("link", year, fit.links, (path[index] for path in fit.links.values()))
        yield from rows("coefficient_without", year, terms, fit.without[index])
    for measure, values in pool.backtest._asdict().items():
        yield from rows(measure, fit.years[-1], _TESTED, values)


def read_summary(estimates: Path, cells: Path, equation: SpendingEquation) -> Pool:
    table = read_records(estimates, {"measure": str, "value": float}, {"year": int, "item": str})
    figures: dict[_Key, float] = {}
    for measure, value, year, item, place in table.iter_rows():
        if (measure, year, item) in figures:
            raise InputError.at(estimates, place, "this figure is given twice")
        figures[measure, year, item] = value

    def take(measure: str, year: int | None, items: Sequence[str | None]) -> Floats:
        if lacking := [item for item in items if (measure, year, item) not in figures]:
            where = f" in {year}" if year else ""
            problem = f"there is no '{measure}' for {listing(lacking)}{where}; {_REMEDY}"
            raise InputError.at(estimates, None, problem)
        return np.array([figures[measure, year, item] for item in items])

    estimated = {item for measure, _, item in figures if measure == "coefficient"}
    if changed := sorted(map(str, estimated ^ set(equation.names))):
        problem = f"it was estimated with other terms than the project's ({listing(changed)})"
        raise InputError.at(estimates, None, f"{problem}; {_REMEDY}")
    years = sorted({year for _, year, _ in figures if year is not None})
    if len(years) < 2:
        raise InputError.at(estimates, None, f"it names too few survey years; {_REMEDY}")
    links = np.array([take("link", year, equation.links) for year in years])
    fit = SpendingFit(
        {year: int(take("households", year, [None])[0]) for year in years},
        dict(zip(equation.links, links.T, strict=True)),
        take("coefficient", None, equation.names),
        take("standard_error", None, equation.names),
        np.array([take("coefficient_without", year, equation.names) for year in years]),
    )
    tested = Backtest(*(take(measure, years[-1], _TESTED) for measure in Backtest._fields))
    return Pool(fit, tested, _read_cells(cells, years[-1], fit.households[years[-1]]))


def _read_cells(path: Path, year: int, sample: int) -> pl.DataFrame:
    required = {"year": int, "sample": int} | dict.fromkeys((*_AMOUNTS, *TRAITS), float)
    cells = read_records(path, required, {"area": str})
    shares = pl.col(*TRAITS).exclude("AGE").is_between(0, 1)
    for faulty, problem in (
        (pl.col.year != year, f"the estimates end in {year}, so the cells must be of that year"),
        (pl.any_horizontal(pl.col(*_AMOUNTS) <= 0), f"{listing(_AMOUNTS)} must be positive"),
        (~pl.all_horizontal(shares), "every trait but AGE is a share, from 0 to 1"),
        (~pl.col.area.is_in(AREAS), f"the area must be {', '.join(AREAS)} or blank"),
    ):
        for place in cells.filter(faulty)["place"]:
            raise InputError.at(path, place, problem)
    if (held := cells["sample"].sum()) != sample:
        problem = (
            f"the cells hold {held:,} households, but the estimates count {sample:,} in {year}"
        )
        raise InputError.at(path, None, problem)
    return cells.drop("place")
