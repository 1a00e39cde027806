"""Whether stored results still rest on the project's series."""

from samkit.warehouse.database import Warehouse

_STALE = """
SELECT DISTINCT scenario FROM results.levels
LEFT JOIN core.series ON series.series = index1 AND year = period
WHERE model = ? AND variable = 'series' AND levels.value IS DISTINCT FROM series.value
ORDER BY scenario
"""


def outdated_scenarios(warehouse: Warehouse, model: str) -> list[str]:
    """The scenarios whose inputs, stored as the variable ``series``, have changed since."""
    return [scenario for (scenario,) in warehouse.rows(_STALE, model)]
