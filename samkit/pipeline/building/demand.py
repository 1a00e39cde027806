"""The stage that estimates each household group's demand system, once the SAM is split."""

import polars as pl

from samkit.errors import InputError
from samkit.households.engel import expenditure_elasticities, frisch
from samkit.settings.project import FILE, ProjectSettings
from samkit.settings.survey import DemandSettings
from samkit.warehouse.database import Warehouse

# A group has a row for every commodity that any group buys, even if it buys none itself.
_BUDGETS = """
WITH incomes AS (
    SELECT receiver AS household, sum(value) AS income FROM sam.cells GROUP BY receiver
), bought AS (
    SELECT code AS commodity, position FROM sam.accounts
    WHERE kind = 'commodity' AND code IN (
        SELECT receiver FROM sam.cells WHERE payer IN (SELECT household FROM core.groups)
    )
)
SELECT
    g.household,
    bought.commodity,
    income / g.persons AS income_per_person,
    coalesce(cell.value, 0) AS budget,
    coalesce(curve.share, 0) AS share,
    coalesce(curve.slope, 0) AS slope,
    CASE WHEN curve.share > 0 THEN curve.basis ELSE 'assumed' END AS basis
FROM core.groups AS g
JOIN incomes USING (household)
CROSS JOIN bought
LEFT JOIN sam.cells AS cell ON cell.payer = g.household AND cell.receiver = bought.commodity
LEFT JOIN core.commodity_curves AS curve
    ON curve.area IS NOT DISTINCT FROM g.area AND curve.commodity = bought.commodity
ORDER BY g.position, bought.position
"""


def estimate_demand(warehouse: Warehouse, settings: ProjectSettings) -> None:
    """Fill ``core.demand`` for the survey's groups that are accounts of the SAM."""
    if settings.survey is None or "core.item_commodities" not in warehouse.table_names():
        return
    section = settings.survey.demand
    warehouse.derive("core.commodity_curves")
    for group in warehouse.frame(_BUDGETS).partition_by("household", maintain_order=True):
        household = group["household"][0]
        shares, slopes, budget = (group[name].to_numpy() for name in ("share", "slope", "budget"))
        if budget.sum() <= 0:
            raise InputError(f"the household '{household}' buys nothing, so it has no demand")
        parameters = group.select(
            "household",
            "commodity",
            "basis",
            expenditure_elasticity=expenditure_elasticities(
                shares, slopes, budget, section.least_elasticity
            ),
            frisch=pl.lit(_frisch(household, group["income_per_person"][0], section)),
        )
        warehouse.insert("core.demand", parameters)


def _frisch(household: str, income_per_person: float, section: DemandSettings) -> float:
    if section.dollar_1970 is None:
        return section.frisch
    dollars = income_per_person / section.dollar_1970
    # Below a dollar a year the unit is wrong; above about 21,000 subsistence would be negative.
    if dollars < 1 or frisch(dollars) >= -1:
        problem = (
            f"'{household}' would have {dollars:,.6g} dollars of 1970 a person, which gives no "
            "usable Frisch parameter; check that this is in the SAM's unit, and that the survey's "
            "weights add up to the population"
        )
        raise InputError.at(FILE, "survey.demand.dollar_1970", problem)
    return frisch(dollars)
