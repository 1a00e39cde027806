"""A survey as cells of similar households, large enough to publish and small enough to differ."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy import sparse

from samkit.errors import InputError, listing
from samkit.households.groups import Grouping, assign_groups, welfare
from samkit.households.inequality import Floats
from samkit.households.survey import Items, Survey

LEAST_IN_CELL = 30
MEASURES = ("spending", "income", "tax")

# A gap of 10% in living standards counts like one of 30 points in a source's share of income.
_WEIGHT_OF_WELFARE = 3.0


@dataclass(frozen=True)
class Cells:
    cells: pl.DataFrame
    """``id, household, sample, weight``; the means ``persons`` and ``welfare``; ``welfare_sd``."""
    items: dict[str, Items]
    """By measure: each cell's means per household."""


def form_cells(survey: Survey, grouping: Grouping) -> Cells:
    """Divide each group into cells whose households are alike in welfare and sources of income."""
    members, level = assign_groups(survey, grouping), welfare(survey, grouping)
    sizes = zip(members.groups, np.bincount(members.position), strict=True)
    if small := [group.code for group, size in sizes if size < LEAST_IN_CELL]:
        problem = f"a cell needs {LEAST_IN_CELL} sampled households, but there are fewer in"
        raise InputError(f"{survey.source}: {problem} {listing(small)}")
    traits, cell = _traits(survey, level), np.zeros(len(level), np.intp)
    names: list[tuple[str, str]] = []
    for position, group in enumerate(members.groups):
        parts = _divide(np.flatnonzero(members.position == position), traits)
        for number, rows in enumerate(sorted(parts, key=lambda rows: level[rows].mean()), 1):
            cell[rows] = len(names)
            names.append((f"{group.code}.{number}", group.code))

    weights, persons = survey.numbers("weight"), survey.numbers("persons")
    households, people = np.bincount(cell, weights), np.bincount(cell, weights * persons)
    mean_level = np.bincount(cell, weights * persons * level) / people
    squares = np.bincount(cell, weights * persons * (level - mean_level[cell]) ** 2)
    cells = pl.DataFrame(names, schema=["id", "household"], orient="row").with_columns(
        sample=np.bincount(cell),
        weight=households,
        persons=people / households,
        welfare=mean_level,
        welfare_sd=np.sqrt(squares / people),
    )
    mean = sparse.csr_array((weights / households[cell], (cell, np.arange(len(cell)))))
    items = {
        measure: Items(amounts.names, sparse.csr_array(mean @ amounts.values))
        for measure, amounts in survey.items.items()
        if measure in MEASURES
    }
    return Cells(cells, items)


def _traits(survey: Survey, level: Floats) -> Floats:
    """A row a household: its welfare in logs, and each source's share of its income."""
    floor = np.median(np.abs(level)) / 10 or 1.0
    columns = [_WEIGHT_OF_WELFARE * np.log(np.maximum(level, floor))]
    if "income" in survey.items:
        incomes = np.maximum(survey.items["income"].values.toarray(), 0)
        totals = incomes.sum(axis=1, keepdims=True)
        columns.append(incomes / np.where(totals > 0, totals, 1))
    # Rounded, so that the last digit of a sum cannot move a household to another cell.
    return np.column_stack(columns).round(9)


def _divide(rows: NDArray[np.intp], traits: Floats) -> Iterator[NDArray[np.intp]]:
    """Cut in two, again and again, where the two sides' means of one trait differ most."""
    count = len(rows)
    if count < 2 * LEAST_IN_CELL:
        yield rows
        return
    order = np.argsort(traits[rows], axis=0, kind="stable")
    ranked = np.take_along_axis(traits[rows], order, axis=0)
    below = np.arange(LEAST_IN_CELL, count - LEAST_IN_CELL + 1)
    excess = np.cumsum(ranked - ranked.mean(axis=0), axis=0)[below - 1]
    explained = excess**2 / (below * (count - below))[:, None]
    cut, trait = np.unravel_index(explained.argmax(), explained.shape)
    for side in np.split(order[:, trait], [below[cut]]):
        yield from _divide(rows[np.sort(side)], traits)
