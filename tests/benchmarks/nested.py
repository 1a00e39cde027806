"""The nested model beside the standard model, on the 89 sectors of iran-1395.

Each time is CPU time from a SAM in memory to a solved and checked 30% rise in the price of oil.
"""

import tempfile
from pathlib import Path

from threadpoolctl import threadpool_limits

from samkit import Project
from samkit.cge import closure, shocks, standard
from samkit.cge.nested.closure import Closure
from samkit.pipeline.simulation.nested_inputs import nested_model
from samkit.pipeline.simulation.parameters import model_parameters
from samkit.settings.model import load_model
from samkit.settings.standard import StandardSettings
from samkit.warehouse.store import reading
from tests.benchmarks.measure import best_time, print_markdown
from tests.cge.nested.models import bundled_settings

BOOM = [shocks.Shock("world_export_price", 0.3, "c05")]


def rows(folder):
    Project.init(folder, "iran-1395").build()
    with reading(folder) as warehouse:
        sam, accounts = warehouse.sam(), warehouse.accounts()
        parameters = model_parameters(warehouse, load_model(folder, "standard", StandardSettings))
    settings = bundled_settings(groups={"energy": ["c05", "c23", "c42", "c43"]})
    runs = {
        "standard": lambda: standard.StandardModel(sam, accounts, parameters).run(
            closure.Closure(), BOOM
        ),
        "nested": lambda: nested_model(sam, accounts, settings).run(Closure(), BOOM),
    }
    times = {name: best_time(work, repeats=20).seconds for name, work in runs.items()}
    for name, seconds in times.items():
        yield name, f"{seconds:.3f}", f"{seconds / times['standard']:.1f}"


if __name__ == "__main__":
    threadpool_limits(1)  # Idle BLAS threads would count as CPU time.
    with tempfile.TemporaryDirectory() as scratch:
        print_markdown(["Model", "CPU, s", "Ratio"], rows(Path(scratch) / "iran"))
