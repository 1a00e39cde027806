"""A survey's headline figures: the official ones, and inequality and poverty among persons."""

import numpy as np
import polars as pl

from samkit.households import inequality
from samkit.households.bootstrap import standard_errors
from samkit.households.groups import Grouping, in_area, welfare
from samkit.households.inequality import Floats
from samkit.households.survey import NATION, Survey

_POVERTY = ("poverty_rate", "poverty_gap", "poverty_severity")
_AVERSIONS = (0.5, 1, 2)


def official_figures(survey: Survey) -> dict[str, object]:
    """What the Statistical Centre of Iran publishes, by its definitions.

    Means are per household. The shares and their Gini rank persons, nationally, by gross
    expenditure per person.
    """
    weights, persons = survey.numbers("weight"), survey.numbers("persons")
    inside = {area: in_area(survey, area) for area in survey.areas}

    def means(column: str) -> dict[str, float]:
        values = survey.numbers(column)
        return {area: np.average(values, weights=weights * rows) for area, rows in inside.items()}

    per_person = survey.numbers("gross_expenditure") / persons
    return {
        "households": {area: int(rows.sum()) for area, rows in inside.items()},
        "mean_net_expenditure": means("net_expenditure"),
        "mean_income": means("income"),
        "gini": inequality.grouped_gini(per_person, weights * persons),
        "decile_shares": inequality.quantile_shares(per_person, weights * persons).tolist(),
    }


class _Population:
    """The persons of one area, in order of welfare so that no measure has to sort them again."""

    def __init__(self, survey: Survey, grouping: Grouping, area: str) -> None:
        values, rows = welfare(survey, grouping), np.flatnonzero(in_area(survey, area))
        self._rows = rows[np.argsort(values[rows])]
        self.values = values[self._rows]
        self._persons = survey.numbers("persons")[self._rows]
        self._urban = in_area(survey, "urban")[self._rows]

    def weights(self, of_households: Floats) -> Floats:
        return of_households[self._rows] * self._persons

    def measures(self, of_households: Floats, line: float | None) -> dict[str, float]:
        y, w = self.values, self.weights(of_households)
        shares = inequality.quantile_shares(y, w)
        found = {
            "gini": inequality.gini(y, w),
            "gini_grouped": inequality.gini(shares),
            "palma": inequality.palma(y, w) if shares[:4].sum() > 0 else np.nan,
        }
        if line is not None:
            found |= {name: inequality.poverty(y, w, line, i) for i, name in enumerate(_POVERTY)}
        y, w, urban = y[y > 0], w[y > 0], self._urban[y > 0]
        found["theil"] = inequality.theil(y, w)
        if urban.any() and not urban.all():
            found["theil_within"], found["theil_between"] = inequality.theil_parts(y, w, urban)
        return found | {f"atkinson_{e}": inequality.atkinson(y, w, e) for e in _AVERSIONS}


def measures(
    survey: Survey, grouping: Grouping, poverty_line: float | None = None, replicates: int = 0
) -> pl.DataFrame:
    """``area, measure, value, standard_error, sample`` of the grouping's welfare, over persons.

    Theil's and Atkinson's indices leave out households whose welfare is not positive.
    """
    populations = _populations(survey, grouping)

    def statistics(weights: Floats) -> Floats:
        found = [people.measures(weights, poverty_line) for people in populations.values()]
        return np.array([value for of_area in found for value in of_area.values()])

    rows = [
        (area, name, value, _sample(name, people.values))
        for area, people in populations.items()
        for name, value in people.measures(survey.numbers("weight"), poverty_line).items()
    ]
    found = pl.DataFrame(rows, schema=["area", "measure", "value", "sample"], orient="row")
    errors = standard_errors(survey, statistics, replicates) if replicates else np.nan
    return found.with_columns(standard_error=errors).fill_nan(None)


def lorenz_curves(survey: Survey, grouping: Grouping) -> pl.DataFrame:
    """``area, percentile, share``: what the poorest so many per cent of persons have."""
    curves = []
    for area, people in _populations(survey, grouping).items():
        weights = people.weights(survey.numbers("weight"))
        shares = np.append(0.0, inequality.quantile_shares(people.values, weights, 100).cumsum())
        curves.append(pl.DataFrame({"area": area, "percentile": range(101), "share": shares}))
    return pl.concat(curves)


def _populations(survey: Survey, grouping: Grouping) -> dict[str, _Population]:
    return {area: _Population(survey, grouping, area) for area in (NATION, *survey.areas)}


def _sample(measure: str, values: Floats) -> int:
    return int((values > 0).sum()) if measure.startswith(("theil", "atkinson")) else len(values)
