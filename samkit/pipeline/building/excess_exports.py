"""Naming the commodities whose exports exceed their output."""

from samkit.errors import listing
from samkit.pipeline import Progress
from samkit.warehouse.database import Warehouse


def name_excess_exports(warehouse: Warehouse, progress: Progress) -> None:
    warehouse.derive("sam.excess_exports")
    causes = "SELECT cause, list(commodity ORDER BY commodity) FROM sam.excess_exports GROUP BY 1"
    for cause, codes in sorted(warehouse.rows(causes)):
        progress(f"Exports exceed output ({cause}; see sam.excess_exports): {listing(codes, 20)}")
