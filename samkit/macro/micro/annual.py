"""Variables by year: made from a project's series, carried forward, and put on their trends."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from samkit.errors import InputError, listing
from samkit.macro.micro.formula import Formula, at_base
from samkit.sam import Floats

YEAR = "year"
"""The name by which a formula for the data reads the year itself."""


@dataclass(frozen=True)
class Annual:
    """One value for each of some consecutive years. NaN is a year without a figure."""

    years: NDArray[np.int64]
    values: Mapping[str, Floats]

    @classmethod
    def of(cls, rows: Iterable[tuple[str, int, float]]) -> Self:
        """From ``name, year, value`` records."""
        records = list(rows)
        listed = [year for _, year, _ in records]
        years = np.arange(min(listed), max(listed) + 1)
        values = {name: np.full(len(years), np.nan) for name, _, _ in records}
        for name, year, value in records:
            values[name][year - years[0]] = value
        return cls(years, {YEAR: years.astype(float), **values})

    def lagged(self, name: str, lag: int = 0) -> Floats:
        blank = np.full(len(self.years), np.nan)
        return np.concatenate([blank[:lag], self.values.get(name, blank)])[: len(blank)]

    def evaluate(self, formula: Formula) -> Floats:
        values = formula(self.lagged) * np.ones(len(self.years))
        return np.where(np.isfinite(values), values, np.nan)

    def at(self, name: str, year: int) -> float:
        inside = self.years[0] <= year <= self.years[-1]
        return float(self.lagged(name)[year - self.years[0]]) if inside else np.nan

    def during(self, name: str, years: Iterable[int]) -> Floats:
        """A variable in these years, all of which must have a figure."""
        found = {int(year): self.at(name, year) for year in years}
        if lacking := [year for year, value in found.items() if np.isnan(value)]:
            raise InputError(f"the series give no {name} for {listing(lacking)}")
        return np.array(list(found.values()))

    def with_base(self, year: int) -> "Annual":
        """With each variable's value in this year as a constant, which ``base(name)`` reads."""
        fixed = {at_base(n): np.full(len(self.years), self.at(n, year)) for n in self.values}
        return Annual(self.years, {**self.values, **fixed})

    def defining(self, formulas: Mapping[str, Formula]) -> "Annual":
        """With more variables, each of which may use those before it."""
        values = dict(self.values)
        for name, formula in formulas.items():
            values[name] = Annual(self.years, values).evaluate(formula)
        return Annual(self.years, values)

    def until(self, last: int) -> "Annual":
        """Cut at this year, or padded up to it with blanks."""
        years = np.arange(self.years[0], last + 1)
        blank = np.full(len(years), np.nan)
        return Annual(years, {n: np.append(v, blank)[: len(years)] for n, v in self.values.items()})

    def carried(self, rules: Mapping[str, Formula]) -> "Annual":
        """The years after each variable's last figure, filled by its rule. Gaps stay gaps."""
        values = {name: self.lagged(name) for name in (*self.values, *rules)}
        filled = Annual(self.years, values)
        last = {name: max(np.flatnonzero(np.isfinite(values[name])), default=0) for name in rules}
        for index in range(len(self.years)):
            for name, rule in rules.items():
                if index > last[name]:
                    values[name][index] = filled.evaluate(rule)[index]
        return filled

    def growth_rule(self, name: str, span: int) -> Formula:
        """The rule that keeps up a variable's mean growth over the last ``span`` years."""
        end = int(self.years[-1])
        first, last = self.during(name, (end - span, end))
        if first * last <= 0 and first != last:
            raise InputError(
                f"{name} has no rate of growth, since it goes from {first:.4g} in {end - span} to "
                f'{last:.4g} in {end}; give it a trend rule, such as "{name}(-1)"'
            )
        growth = float(last / first) ** (1 / span) if first else 1.0
        return Formula(f"{name}(-1) * {growth!r}")
