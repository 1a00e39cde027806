"""Recording how the built SAM is brought into the models' form."""

from collections import Counter
from dataclasses import asdict

from samkit.cge.steps import prepare
from samkit.pipeline import Progress
from samkit.warehouse.database import Warehouse


def record_model_steps(warehouse: Warehouse, progress: Progress) -> None:
    """Fill ``sam.model_steps``. A cell that no step can place fails only when a model is run."""
    changes = prepare(warehouse.sam(), warehouse.accounts()).changes
    rows = ({"position": i, **asdict(change)} for i, change in enumerate(changes, start=1))
    warehouse.insert("sam.model_steps", rows)
    if counts := Counter(change.step for change in changes):
        steps = ", ".join(f"{step} ({count:,} cells)" for step, count in counts.items())
        progress(f"Recorded in sam.model_steps, for the models only: {steps}")
