"""What the macro-micro model starts from: its equations, its series and the pooled households."""

from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path

import numpy as np
import polars as pl

from samkit.errors import InputError, UsageError, listing, located, unknown
from samkit.formats.survey import pool_summary
from samkit.formats.survey.pool import read_heis_year, read_pooled_file, usable
from samkit.households.pooled import TRAITS, cells
from samkit.macro.micro import MODEL
from samkit.macro.micro.annual import YEAR, Annual
from samkit.macro.micro.economy import Economy
from samkit.macro.micro.formula import Formula
from samkit.macro.micro.link import Pool, pool_of
from samkit.macro.micro.specification import Equation, Specification
from samkit.macro.micro.spending import SpendingEquation, require_years
from samkit.pipeline import Progress
from samkit.pipeline.building.series import series_table
from samkit.settings.macromicro import MacroMicroSettings
from samkit.settings.model import load_model
from samkit.warehouse.database import Warehouse
from samkit.warehouse.store import reading

_SAME, _ALIKE = 1e-6, 0.05
"""How far a link variable may be from its value at estimation: in silence, and with a note."""


def write_pool(folder: Path, output: Path, progress: Progress) -> None:
    """Write the estimates and the cells that can stand in for a project's pooled households."""
    with reading(folder) as warehouse:
        inputs = Inputs(folder, warehouse, progress)
        named = inputs.settings.households
        if not named.has_microdata:
            raise inputs.model.error("households", "name the households, as 'file' or as 'heis'")
        if output.is_file():
            raise UsageError(f"{output}: this is a file; name a folder for the two files")
        pool = inputs.pool
    summary = pool._replace(households=cells(pool.households, inputs.equation.linked_traits))
    sources = [path for path in (named.file, named.weights, *named.heis.values()) if path]
    pool_summary.write_summary(output, inputs.equation, summary, sources)
    progress(
        f"Wrote {output / pool_summary.ESTIMATES}, and {summary.households.height:,} cells to "
        f"{output / pool_summary.CELLS}"
    )


class Inputs:
    def __init__(self, folder: Path, warehouse: Warehouse, progress: Progress) -> None:
        self.model = load_model(folder, MODEL, MacroMicroSettings)
        self.settings = self.model.settings
        self.notes: list[str] = []
        self._folder, self._warehouse, self._progress = folder, warehouse, progress
        with self.located():
            self.specification = _specification(self.settings)
        with self.located("households.terms"):
            self.equation = SpendingEquation([*map(Formula, self.settings.households.terms)])
            known = self.specification.variables
            if strangers := [name for name in self.equation.links if name not in known]:
                raise InputError(unknown("variable", strangers[0], [*TRAITS, *known]))

    def located(self, key: str | None = None) -> AbstractContextManager[None]:
        return located(self.model.file, ", ".join(filter(None, (self.model.place, key))))

    @cached_property
    def pool(self) -> Pool:
        """From the households if the project has them, and otherwise from their summary."""
        if self.settings.households.has_microdata:
            households, history = self._households, self.economy.history
            self._progress(f"Estimating the household equation on {households.height:,} households")
            with self.located("households"):
                return pool_of(self.equation, households, history)
        self._check_links(self._summary)
        return self._summary

    @cached_property
    def economy(self) -> Economy:
        series, measured = self._series()
        first = (
            int(series.years[0]) if self.settings.first_year is None else self.settings.first_year
        )
        with self.located():
            observed, measured = map(self.specification.observed, (series, measured))
            return Economy(self.specification, observed, measured, first, self.equation.links)

    @cached_property
    def _years(self) -> list[int]:
        microdata = self.settings.households.has_microdata
        years = (
            self._households["year"].unique().to_list() if microdata else self._summary.fit.years
        )
        with self.located("households"):
            require_years(self.equation, years)
        return sorted(years)

    def _series(self) -> tuple[Annual, Annual]:
        """The series up to the last survey year, with and without interpolated figures."""
        series_table(self._warehouse, self._folder, ())
        rows = self._warehouse.rows("SELECT series, year, value, basis FROM core.series")
        base_year = self._years[-1]
        price_year = self.settings.price_year or base_year
        every = Annual.of(row[:3] for row in rows)
        for key, year in (("households", base_year), ("price_year", price_year)):
            if year not in every.years:
                span = f"{every.years[0]} to {every.years[-1]}"
                raise self.model.error(key, f"the series run from {span}, and so lack {year}")
        self._check_series(every.with_base(price_year))
        measured = Annual.of(
            (name, year, np.nan if basis == "interpolated" else value)
            for name, year, value, basis in rows
        )
        bases = every.with_base(price_year).values
        return (
            Annual(every.years, bases).until(base_year),
            Annual(every.years, {**bases, **measured.values}).until(base_year),
        )

    def _check_series(self, series: Annual) -> None:
        """A bundled formula may lack its series: the equations that need it are then reported."""
        known, own = {YEAR, *series.values}, self.model.own.get("data", {})
        absent: dict[str, None] = {}
        for variable, formula in self.specification.data.items():
            lacking = [name for name in formula.names if name not in known]
            if lacking and variable in own:
                raise self.model.error(f"data.{variable}", unknown("series", lacking[0], known))
            absent |= dict.fromkeys(name for name in lacking if name.isidentifier())
            known.add(variable)
        if absent:
            self._note(f"The project has no series {listing(absent, most=30)}.")

    @cached_property
    def _households(self) -> pl.DataFrame:
        named, parts = self.settings.households, []
        if named.file:
            parts.append((named.file, read_pooled_file(named.file, named.columns)))
            if twice := sorted(set(named.heis) & set(parts[0][1]["year"].unique())):
                raise self.model.error("households.heis", f"the file has {listing(twice)} too")
        for year, path in sorted(named.heis.items()):
            self._progress(f"Reading HEIS {year}")
            parts.append((path, read_heis_year(path, year, named.weights)))
        households = pl.concat(usable(part, path) for path, part in parts)
        if lost := sum(part.height for _, part in parts) - households.height:
            self._note(f"Households left out for lack of spending or of a trait: {lost:,}.")
        return households

    @cached_property
    def _summary(self) -> Pool:
        named = self.settings.households
        if not (named.estimates and named.cells):
            problem = (
                "this model needs households of several years: name them as 'file' or 'heis', or "
                "name the 'estimates' and 'cells' that 'samkit pool' made of them"
            )
            raise self.model.error("households", problem)
        return pool_summary.read_summary(named.estimates, named.cells, self.equation)

    def _check_links(self, summary: Pool) -> None:
        """Coefficients estimated on other series, or in other units, would be misread."""
        history = self.economy.history
        for name, then in summary.fit.links.items():
            with self.located("data"):
                now = history.during(name, summary.fit.years)
            gap = float(np.abs(now - then).max() / np.abs(then).max())
            problem = (
                f"{name} is up to {100 * gap:.2g}% from its values when households were pooled"
            )
            if gap > _ALIKE:
                remedy = "restore the series and 'data', or estimate anew with 'samkit pool'"
                raise self.model.error("households.estimates", f"{problem}; {remedy}")
            if gap > _SAME:
                self._note(f"{problem}.")

    def _note(self, text: str) -> None:
        self.notes.append(text)
        self._progress(f"Note: {text}")


def _specification(settings: MacroMicroSettings) -> Specification:
    def formulas(texts: dict[str, str]) -> dict[str, Formula]:
        return {name: Formula(text) for name, text in texts.items()}

    known = [*settings.data, *settings.identities]
    if strangers := [name for name in settings.positive if name not in known]:
        raise InputError(f"positive: {unknown('variable', strangers[0], known)}")
    if strangers := [name for name in settings.exogenous if name not in settings.equations]:
        raise InputError(f"exogenous: {unknown('equation', strangers[0], settings.equations)}")
    equations = {
        name: Equation(
            [*map(Formula, given.terms)],
            [*given.terms.values()],
            [*map(Formula, given.instruments)],
            given.years,
        )
        for name, given in settings.equations.items()
        if name not in settings.exogenous
    }
    rules = map(formulas, (settings.identities, settings.carry, settings.trend))
    return Specification(formulas(settings.data), equations, *rules)
