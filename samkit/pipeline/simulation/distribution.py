"""The surveyed households or cells of a warehouse, and what a run does to them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from samkit.accounts import AREAS
from samkit.cge.records import Records
from samkit.households import incidence
from samkit.pipeline import Progress
from samkit.sam import Floats
from samkit.solve import group_sum
from samkit.warehouse.database import Warehouse

_CONSUMPTION = """
SELECT id, sum(greatest(value, 0)) AS consumption
FROM core.record_flows JOIN core.accounts ON code = receiver AND kind IN ('commodity', 'activity')
GROUP BY id HAVING sum(greatest(value, 0)) > 0
"""
_RECORDS = f"""
SELECT records.*, area, consumption
FROM core.records JOIN sam.accounts ON code = household LEFT JOIN ({_CONSUMPTION}) USING (id)
ORDER BY position, id
"""
# A cell that the groups' split did not take from the survey is not divided by it either.
_FLOWS = """
SELECT id, payer = account AS is_outlay, if(payer = account, receiver, payer) AS other, value
FROM core.record_flows JOIN sam.coverage USING (receiver, payer) CROSS JOIN core.split_rules
WHERE basis = 'survey' OR (basis = 'table' AND coverage > least_coverage)
"""


@dataclass(frozen=True)
class Population:
    table: pl.DataFrame
    """The rows of ``core.records``, with each one's area."""
    records: Records
    unfolded: incidence.People
    poverty_line: float


def read_population(warehouse: Warehouse, progress: Progress) -> Population | None:
    """None if the SAM's households were not split by a survey with households or cells."""
    if "core.records" not in warehouse.table_names():
        return None
    every = warehouse.frame(_RECORDS)
    if (table := every.drop_nulls("consumption")).is_empty():
        return None
    if idle := every.height - table.height:
        progress(f"Left out of the distribution, since they consume nothing: {idle:,} households")
    flows = warehouse.frame(_FLOWS).join(table.select("id").with_row_index("row"), on="id")
    sides: dict[bool, dict[str, Floats]] = {False: {}, True: {}}
    for (is_outlay, other), part in flows.group_by("is_outlay", "other"):
        sides[is_outlay][other] = group_sum(
            part["value"].to_numpy(), part["row"].to_numpy(), table.height
        )
    persons, consumption = table["persons", "consumption"].to_numpy().T
    people = incidence.unfold(*table["welfare", "welfare_sd", "persons"].to_numpy().T)
    groups = np.array(table["household"].to_list())
    [(line,)] = warehouse.rows("SELECT poverty_line FROM core.survey")
    [median] = incidence.quantiles(people.welfare, people.weights, [0.5]).tolist()
    records = Records(groups, persons, consumption, sides[False], sides[True])
    return Population(table, records, people, line or incidence.RELATIVE_LINE * median)


def distribution_rows(
    people: Population, changes: Floats, link: str, households: pl.DataFrame
) -> dict[str, pl.DataFrame]:
    """``changes`` are the records' equivalent variations, as shares of their consumption."""
    record, before, weights = people.unfolded
    after = before + np.abs(before) * changes[record]
    measures, curves = [], []
    for area, inside in _areas(people.table["area"].gather(record)):
        base, value = (
            incidence.measures(y[inside], weights[inside], people.poverty_line)
            | {"poverty_line": people.poverty_line}
            for y in (before, after)
        )
        measures += [
            {"area": area, "measure": name, "base": base[name], "value": value[name]}
            for name in base
        ]
        curve = incidence.growth_incidence(before[inside], after[inside], weights[inside])
        curves.append(pl.DataFrame({"area": area, **curve}).with_row_index("percentile", 1))
    winners = pl.DataFrame(list(_winners(people, 100 * changes, households["household"].to_list())))
    about = {"link": pl.lit(link), "basis": pl.lit(people.table["basis"][0])}
    return {
        "results.records": people.table.select("id").with_columns(ev_pct=100 * changes),
        "results.distribution": pl.DataFrame(measures).with_columns(**about),
        "results.incidence": pl.concat(curves),
        "results.winners": households.join(winners, on="household", maintain_order="left"),
    }


def _areas(areas: pl.Series) -> Iterator[tuple[str, np.ndarray]]:
    yield "all", np.ones(len(areas), bool)
    for area in AREAS:
        if (inside := areas.eq_missing(area).to_numpy()).any():
            yield area, inside


def _winners(
    people: Population, percent: Floats, codes: Sequence[str]
) -> Iterator[dict[str, object]]:
    for code in codes:
        if len(rows := np.flatnonzero(people.records.groups == code)):
            found = incidence.spread(percent[rows], people.records.persons[rows])
            yield {"household": code, "records": len(rows), **found}
