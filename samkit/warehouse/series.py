"""Whether stored results still rest on the project's series."""

from samkit.warehouse.database import Warehouse
from samkit.warehouse.query import OF_OTHER_SERIES


def outdated_scenarios(warehouse: Warehouse, model: str) -> list[str]:
    """The scenarios whose inputs, stored as the variable ``series``, have changed since."""
    query = f"SELECT DISTINCT name FROM ({OF_OTHER_SERIES}) WHERE model = ? ORDER BY name"
    return [scenario for (scenario,) in warehouse.rows(query, model)]
