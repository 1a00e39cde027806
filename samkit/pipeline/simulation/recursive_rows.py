"""A path beside its baseline, as rows of the results tables."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import polars as pl

from samkit.cge.recursive.model import Period, RecursiveModel
from samkit.cge.recursive.symbols import compared, own_rows
from samkit.errors import unknown
from samkit.formats.labels import clean_label
from samkit.households import welfare
from samkit.pipeline.simulation.household_rows import by_area, household_persons, size_notes
from samkit.pipeline.simulation.recursive_inputs import Settings
from samkit.pipeline.simulation.standard import result_rows
from samkit.sam import Floats
from samkit.settings.model import load_model
from samkit.settings.standard import StandardSettings
from samkit.warehouse.database import Warehouse

_REPORTED_AS_WLF = "welfare_generalised_sen"


class Tables:
    def __init__(
        self, folder: Path, warehouse: Warehouse, settings: Settings, model: RecursiveModel
    ) -> None:
        self._welfare = settings.settings.welfare
        # People are the same in both models, so a project need count them only once.
        counted = settings.settings.persons
        source = settings if counted else load_model(folder, "standard", StandardSettings)
        households = model.standard.calibration.ledger.households
        persons = household_persons(warehouse, source, households)
        self.notes = size_notes(households, persons)
        self._persons = np.ones(len(households)) if persons is None else persons
        self._areas = by_area(households)
        self._weights = self._social_weights(settings, model)

    def rows(
        self, model: RecursiveModel, baseline: Sequence[Period], path: Sequence[Period]
    ) -> dict[str, pl.DataFrame]:
        periods = [self._period(model, *pair) for pair in zip(baseline, path, strict=False)]
        return {name: pl.concat(tables[name] for tables in periods) for name in periods[0]}

    def _period(
        self, model: RecursiveModel, base: Period, period: Period
    ) -> dict[str, pl.DataFrame]:
        before, after = compared(model, base, period)
        tables = result_rows(model.standard, before, after, self._persons)
        # Before the trend is applied, consumption is that of the base year's people.
        measures = list(self._measures(base.levels["RCONS"], period.levels["RCONS"]))
        headline = next(row[2:] for row in measures if row[:2] == ("all", _REPORTED_AS_WLF))
        levels = [*own_rows(model, before, after), ("WLF", None, None, None, *headline)]
        for name, rows in (("results.levels", levels), ("results.inequality", measures)):
            tables[name] = tables[name].vstack(
                pl.DataFrame(rows, tables[name].schema, orient="row")
            )
        number = pl.Series("period", [period.number], pl.Int32)
        return {
            name: frame.insert_column(0, number.new_from_index(0, frame.height))
            for name, frame in tables.items()
        }

    def _measures(self, base: Floats, value: Floats) -> Iterator[tuple[str, str, float, float]]:
        for area, inside in self._areas.items():
            before, after = (self._social_welfare(x, inside) for x in (base, value))
            yield from ((area, name, before[name], after[name]) for name in before)

    def _social_welfare(self, consumption: Floats, inside: np.ndarray) -> dict[str, float]:
        persons, settings = self._persons[inside], self._welfare
        each = consumption[inside] / persons
        return {
            _REPORTED_AS_WLF: welfare.generalised_sen(each, persons, settings.efficiency),
            "welfare_sen": welfare.sen(each, persons),
            "welfare_atkinson": welfare.equally_distributed(each, persons, settings.aversion),
            "welfare_utilitarian": welfare.utilitarian(each, persons),
            "welfare_harsanyi": welfare.harsanyi(each, persons, self._weights[inside]),
            "welfare_rawlsian": welfare.rawlsian(each, persons),
        }

    def _social_weights(self, settings: Settings, model: RecursiveModel) -> Floats:
        """The project's, where others weigh 1; else such that 1% counts the same for everyone."""
        codes = model.standard.calibration.codes["household"]
        given = {clean_label(code): weight for code, weight in self._welfare.weights.items()}
        if strangers := [code for code in given if code not in codes]:
            raise settings.error("welfare.weights", unknown("household", strangers[0], codes))
        if given:
            return np.array([given.get(code, 1.0) for code in codes])
        return self._persons / model.standard.benchmark["RCONS"]
