"""What ``samkit simulate`` prints under a scenario that has a cash transfer or two rates."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from samkit.cli.output import print_table

if TYPE_CHECKING:
    from samkit.warehouse.database import Warehouse

_QUERIES = {
    "results.compensation": """
        SELECT closure, unnest(['Least cash ' || unit, 'Most cash ' || unit, 'Net cost']),
            unnest([min(per_person), max(per_person), sum(cost)])
        FROM (SELECT *, if(persons = 1, 'an account', 'a person') AS unit FROM results.compensation)
        WHERE model = $1 AND scenario = $2 AND cost != 0 GROUP BY closure, unit
    """,
    "results.financing": """
        SELECT closure, 'Paid from ' || replace(source, '_', ' '), value
        FROM results.financing WHERE model = $1 AND scenario = $2 ORDER BY rowid
    """,
    "results.two_rates": """
        SELECT closure, label || ', ' || side, sum(amount) * if(item = 'premium', 100, 1)
        FROM (
            SELECT *, unnest(['before', 'after']) AS side, unnest([base, value]) AS amount
            FROM results.two_rates WHERE model = $1 AND scenario = $2
        )
        JOIN (VALUES ('premium', 'Premium, %'), ('rent', 'Rent'), ('cost', 'Cost to government'))
            AS labels (item, label) USING (item)
        GROUP BY closure, item, label, side ORDER BY label DESC, side DESC
    """,
}

Figures = dict[str, dict[str, float]]
"""By label, then by closure."""


def policy_costs(warehouse: "Warehouse", model: str, scenario: str) -> Figures:
    figures: Figures = {}
    stored = warehouse.table_names()
    for query in (query for table, query in _QUERIES.items() if table in stored):
        for closure, label, value in warehouse.rows(query, model, scenario):
            figures.setdefault(label, {})[closure] = value
    return figures


def print_costs(figures: Figures, closures: Sequence[str]) -> None:
    if figures:
        print()
        rows = [[label, *map(values.get, closures)] for label, values in figures.items()]
        print_table(["In the SAM's unit, at base prices", *closures], rows)
