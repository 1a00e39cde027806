"""Dividing a survey's households into groups."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl
from numpy.typing import NDArray

from samkit.errors import InputError, listing
from samkit.households.inequality import Floats
from samkit.households.survey import NATION, Survey

Scale = Literal["none", "per_person", "square_root", "oecd"]
Unit = Literal["households", "persons"]

_SCALE_WORDS = {
    "none": "per household",
    "per_person": "per person",
    "square_root": "per adult equivalent (square-root scale)",
    "oecd": "per adult equivalent (modified OECD scale)",
}
_QUANTILE_WORDS = {4: "quartile", 5: "quintile", 10: "decile", 100: "percentile"}


@dataclass(frozen=True)
class Grouping:
    rank_by: str = "gross_expenditure"
    scale: Scale = "per_person"
    equal: Unit = "households"
    """What each group has the same number of."""
    within_area: bool = True
    count: int = 10
    by: str | None = None
    """A column whose values are the groups, in place of a ranking."""

    @property
    def welfare(self) -> str:
        return f"{self.rank_by.replace('_', ' ')} {_SCALE_WORDS[self.scale]}"

    def describe(self, survey: Survey) -> str:
        within = self.within_area and survey.areas != [NATION]
        where = "within each area" if within else "nationally"
        if self.by:
            return f"one group for each {self.by}, {where}"
        return f"{self.count} groups of equally many {self.equal} by {self.welfare}, {where}"


@dataclass(frozen=True, order=True)
class Group:
    area: str
    key: int | str
    """The rank from 1, poorest first, or else a name."""

    @property
    def decile(self) -> int | None:
        return self.key if isinstance(self.key, int) else None

    @property
    def code(self) -> str:
        """The group's household account."""
        if isinstance(self.key, int):
            return f"{self.area}_{self.key:02}"
        name = re.sub(r"\W+", "_", self.key.lower())
        return name if self.area == NATION else f"{self.area}_{name}"

    def label(self, count: int) -> str:
        """The name for a reader, where the area has ``count`` groups."""
        name = f"{_QUANTILE_WORDS.get(count, 'group')} {self.key}" if self.decile else str(self.key)
        text = name if self.area == NATION else f"{self.area} {name}"
        return text[0].upper() + text[1:]


@dataclass(frozen=True)
class Membership:
    groups: list[Group]
    position: NDArray[np.intp]
    """Each household's group, as an index into ``groups``."""


class Ranking:
    """Values in order, to be cut into groups under any weights.

    Records with equal values are one block, and a block goes whole to the group that holds the
    midpoint of its weight. So neither the order of rows nor the ids can change a group.
    """

    def __init__(self, values: Floats) -> None:
        # Twelve digits: a sum taken in another order must still tie.
        scale = 10.0 ** np.floor(np.log10(np.abs(np.where(values == 0, 1, values))))
        _, self._block = np.unique(np.round(values / scale, 11) * scale, return_inverse=True)

    def cut(self, weights: Floats, count: int) -> NDArray[np.intp]:
        """Each record's group, from 0 to ``count - 1``."""
        size = np.bincount(self._block, weights)
        midpoint = (np.cumsum(size) - size / 2) / size.sum()
        group = np.minimum((midpoint * count + 1e-9).astype(np.intp), count - 1)
        return np.asarray(group[self._block])


def welfare(survey: Survey, grouping: Grouping) -> Floats:
    """The ranking variable over the household's size on the equivalence scale."""
    values, persons = survey.numbers(grouping.rank_by), survey.numbers("persons")
    if grouping.scale == "oecd":
        children = np.minimum(survey.numbers("children"), persons - 1)
        return values / (1 + 0.5 * (persons - children - 1) + 0.3 * children)
    power = {"none": 0.0, "square_root": 0.5, "per_person": 1.0}[grouping.scale]
    return np.asarray(values / persons**power)


class Grouper:
    """Puts households into the declared groups, under their own weights or resampled ones."""

    def __init__(self, survey: Survey, grouping: Grouping) -> None:
        self._count = grouping.count
        self._unit = survey.numbers("persons") if grouping.equal == "persons" else 1.0
        self._rankings: list[tuple[NDArray[np.intp], Ranking]] = []
        self._fixed = np.zeros(survey.households.height, dtype=np.intp)
        self.groups: list[Group] = []
        for area in survey.areas if grouping.within_area else [NATION]:
            rows = np.flatnonzero(in_area(survey, area))
            self._fixed[rows] = len(self.groups)
            if grouping.by:
                values = survey.column(grouping.by).gather(rows)
                self._fixed[rows] += values.rank("dense").to_numpy().astype(np.intp) - 1
                names = values.unique().sort().cast(pl.String).str.strip_suffix(".0")
                self.groups += [Group(area, f"{grouping.by} {name}") for name in names]
            else:
                self._rankings.append((rows, Ranking(welfare(survey, grouping)[rows])))
                self.groups += [Group(area, rank + 1) for rank in range(grouping.count)]

    def positions(self, weights: Floats) -> NDArray[np.intp]:
        position, weights = self._fixed.copy(), weights * self._unit
        for rows, ranking in self._rankings:
            position[rows] += ranking.cut(weights[rows], self._count)
        return position


def in_area(survey: Survey, area: str) -> NDArray[np.bool_]:
    return np.asarray((survey.households["area"] == area).to_numpy() | (area == NATION))


def assign_groups(survey: Survey, grouping: Grouping) -> Membership:
    grouper, weights = Grouper(survey, grouping), survey.numbers("weight")
    position = grouper.positions(weights)
    sizes = np.bincount(position, weights, len(grouper.groups))
    if empty := [g.code for g, size in zip(grouper.groups, sizes, strict=True) if size == 0]:
        raise InputError(
            f"{survey.source}: no household falls in {listing(empty)}; the sample is too small or "
            "has too many ties for so many groups"
        )
    codes = pl.Series([group.code for group in grouper.groups])
    if clashing := codes.filter(codes.is_duplicated()).unique(maintain_order=True).to_list():
        raise InputError(
            f"{survey.source}: values of '{grouping.by}' differ only in case or punctuation, and "
            f"would share an account: {listing(clashing)}"
        )
    return Membership(grouper.groups, position)
