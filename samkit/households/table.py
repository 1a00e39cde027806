"""A survey summed by group: all that a SAM and its demand system need from it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy import sparse

from samkit.errors import listing
from samkit.households.bootstrap import standard_errors
from samkit.households.engel import engel_curves
from samkit.households.groups import Group, Grouper, Grouping, assign_groups, in_area
from samkit.households.inequality import Floats
from samkit.households.survey import Items, Survey

REPLICATES = 100
_LEAST_SAMPLE = 30

ERRORS = {"spending": "gross_expenditure", "income": "income"}
"""The measures whose group means get a standard error, with the column of their totals."""


@dataclass(frozen=True)
class GroupTable:
    source: str
    ranking: str
    groups: pl.DataFrame
    """The columns of ``name_groups``; ``households, persons, sample``; ``<measure>_error``."""
    items: pl.DataFrame
    """``household, measure, item, value, place``: each group's weighted yearly totals."""
    curves: pl.DataFrame
    """``area, item, share, slope, basis``: the Engel curves."""


def name_groups(groups: Sequence[Group]) -> pl.DataFrame:
    """``household, area, decile, name, label``, where ``name`` is a group's rank or name."""
    counts = Counter(group.area for group in groups)
    return pl.DataFrame(
        [(g.code, g.area, g.decile, str(g.key), g.label(counts[g.area])) for g in groups],
        schema={"household": str, "area": str, "decile": int, "name": str, "label": str},
        orient="row",
    )


def tabulate(survey: Survey, grouping: Grouping, replicates: int = 0) -> GroupTable:
    """Sum a survey by group, with standard errors from so many bootstrap replicates."""
    members = assign_groups(survey, grouping)
    weights, persons = survey.numbers("weight"), survey.numbers("persons")
    groups = name_groups(members.groups).with_columns(
        households=np.bincount(members.position, weights),
        persons=np.bincount(members.position, weights * persons),
        sample=np.bincount(members.position),
    )
    if replicates:
        groups = groups.with_columns(_errors(survey, grouping, replicates))
    adding = sparse.csr_array((weights, (members.position, np.arange(len(weights)))))
    items = [
        Items(amounts.names, sparse.csr_array(adding @ amounts.values))
        .records(groups["household"])
        .with_columns(measure=pl.lit(measure), place=pl.lit(None, pl.String))
        for measure, amounts in survey.items.items()
    ]
    curves = [
        fit_curves(area, survey.items["spending"], persons, weights * in_area(survey, area))
        for area in groups["area"].unique(maintain_order=True)
    ]
    return GroupTable(
        survey.source,
        grouping.describe(survey),
        groups,
        pl.concat(items),
        pl.concat(curves).with_columns(basis=pl.lit("households")),
    )


def small_groups(table: GroupTable) -> list[str]:
    """A warning, if any group is too small to trust or to publish."""
    small = table.groups.filter(pl.col("sample") < _LEAST_SAMPLE)["household"].to_list()
    problem = f"fewer than {_LEAST_SAMPLE} sampled households, too few to trust or to publish"
    return [f"{problem}, are in {listing(small)}"] if small else []


def fit_curves(area: str, spending: Items, persons: Floats, weights: Floats) -> pl.DataFrame:
    shares, slopes = engel_curves(spending.values, persons, weights)
    curves = pl.DataFrame({"area": area, "item": spending.names, "share": shares, "slope": slopes})
    return curves.filter(pl.col("share") != 0)


def _errors(survey: Survey, grouping: Grouping, replicates: int) -> list[pl.Series]:
    """Standard errors of the means per household. Each replicate is grouped anew."""
    grouper = Grouper(survey, grouping)
    known = [
        measure for measure, total in ERRORS.items() if not survey.households[total].has_nulls()
    ]
    totals = [survey.numbers(ERRORS[measure]) for measure in known]

    def means(weights: Floats) -> Floats:
        position, count = grouper.positions(weights), len(grouper.groups)
        size = np.bincount(position, weights, count)
        sums = np.array([np.bincount(position, weights * total, count) for total in totals])
        return np.asarray(sums / np.where(size > 0, size, np.nan))

    errors = standard_errors(survey, means, replicates)
    return [
        pl.Series(f"{measure}_error", error, nan_to_null=True)
        for measure, error in zip(known, errors, strict=True)
    ]
