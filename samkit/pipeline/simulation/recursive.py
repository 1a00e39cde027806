"""The recursive model's runs: its scenarios, and its grids of elasticities."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

from samkit.cge.parameters import Elasticity
from samkit.cge.recursive.closure import PeriodClosure
from samkit.cge.recursive.model import Period, RecursiveModel
from samkit.cge.recursive.shocks import OIL, TimedShock
from samkit.errors import SamkitError, UsageError, listing, unknown
from samkit.pipeline import Progress
from samkit.pipeline.simulation.cases import Case, Dialect, cases
from samkit.pipeline.simulation.recursive_inputs import Economy, Settings
from samkit.pipeline.simulation.recursive_rows import Tables
from samkit.pipeline.simulation.results import Request, Run, titled
from samkit.pipeline.simulation.standard import run_facts
from samkit.settings.model import load_model
from samkit.settings.recursive import RecursiveSettings
from samkit.warehouse.database import Warehouse

Variant = tuple[str, float] | None
"""An elasticity and its value at a point of a grid."""

_DIALECT = Dialect(PeriodClosure(), TimedShock.parse)
_INVESTMENT_BEARS_IT = (
    "With a fixed rate and investment=saving_driven, investment bears nearly all of a change in "
    "foreign saving, and the effect on capital compounds; the closure fixed_rate spreads it."
)


def run(folder: Path, warehouse: Warehouse, request: Request, progress: Progress) -> Iterator[Run]:
    settings = load_model(folder, "recursive", RecursiveSettings)
    wanted = _wanted(settings, request, progress)
    economy = Economy(warehouse, settings)
    model = economy.model()
    for case in (case for group in wanted.values() for case in group):
        with titled(case.title):
            model.check(*_parts(case))

    tables = Tables(folder, warehouse, settings, model)
    notes = [*economy.notes, *tables.notes]
    closures = {case.closure_name: case.closure for group in wanted.values() for case in group}
    for line in (*notes, *(f"Closure {name}: {closure}" for name, closure in closures.items())):
        progress(line)
    for variant, group in wanted.items():
        calibrated = economy.model(Elasticity(*variant)) if variant else model
        if variant:
            progress(f"Solving at {variant[0]} = {variant[1]:g}")
        runner = _Runner(calibrated, tables, notes, progress)
        for case in group:
            yield (found := runner.run(case))
            if found.failure:
                return


class _Runner:
    """Runs cases on one calibration, solving each closure's baseline once."""

    def __init__(
        self, model: RecursiveModel, tables: Tables, notes: Sequence[str], progress: Progress
    ) -> None:
        self._model, self._tables, self._notes, self._progress = model, tables, notes, progress
        self._baselines: dict[PeriodClosure, list[Period]] = {}

    def run(self, case: Case[PeriodClosure]) -> Run:
        closure, shocks = _parts(case)
        if closure not in self._baselines:
            unshocked = replace(case, scenario="baseline", shocks=())
            baseline, failure = self._solve(unshocked, ())
            for note in self._damping(closure):
                self._progress(note)
            if failure:
                return self._stored(unshocked, baseline, baseline, failure)
            self._baselines[closure] = baseline
        baseline = self._baselines[closure]
        path, failure = self._solve(case, baseline) if shocks else (baseline, None)
        return self._stored(case, baseline, path, failure)

    def _solve(
        self, case: Case[PeriodClosure], baseline: Sequence[Period]
    ) -> tuple[list[Period], SamkitError | None]:
        path: list[Period] = []
        try:
            for period in self._model.path(*_parts(case), baseline):
                path.append(period)
        except SamkitError as error:
            message = f"{case.title}: {error}"
            if not path:
                raise type(error)(message) from error
            kept = f"The results tables hold this run up to period {len(path)}."
            return path, type(error)(f"{message} {kept}")
        return path, None

    def _damping(self, closure: PeriodClosure) -> list[str]:
        damped = self._model.damped(closure)
        return [f"Investment is damped, lest it overshoot, in {listing(damped)}."] * bool(damped)

    def _stored(
        self,
        case: Case[PeriodClosure],
        baseline: list[Period],
        path: list[Period],
        failure: SamkitError | None,
    ) -> Run:
        closure = case.closure
        found = [period.equilibrium for period in path]
        doubts = next(
            (equilibrium.notes for equilibrium in reversed(found) if equilibrium.notes), ()
        )
        if (closure.external, closure.investment) == ("fixed_rate", "saving_driven"):
            doubts = (*doubts, _INVESTMENT_BEARS_IT)
        for note in (*case.origins, *doubts):
            self._progress(f"Note on {case.title}: {note}")
        stopped = [f"Stopped after period {len(path)}: the next does not solve."] * bool(failure)
        no_fund = ["The fund is off."] * (closure.fund == "off")
        notes = [*stopped, *no_fund, *self._notes, *self._damping(closure)]
        as_standard = Case(case.scenario, case.closure_name, closure.standard, case.shocks)
        first = replace(found[0], notes=(*notes, *doubts))
        facts = run_facts(self._model.standard, as_standard, first)
        facts |= {
            "government": closure.government,
            "iterations": sum(equilibrium.solution.iterations for equilibrium in found),
            "walras_residual": max(equilibrium.walras_residual for equilibrium in found),
            "sam_gap": max(equilibrium.sam_gap for equilibrium in found),
        }
        rows = self._tables.rows(self._model, baseline, path)
        return Run(case.scenario, case.closure_name, facts, rows, failure)


def _wanted(
    settings: Settings, request: Request, progress: Progress
) -> dict[Variant, list[Case[PeriodClosure]]]:
    """The cases to run at the project's elasticities, and at each point of the grids asked for."""
    grids, scenarios = settings.settings.grids, settings.settings.scenarios
    if both := [name for name in grids if name in scenarios]:
        raise settings.error("grids", f"'{both[0]}' is also the name of a scenario")
    if strangers := [name for name in request.scenarios if name not in {*scenarios, *grids}]:
        raise UsageError(unknown("scenario", strangers[0], [*scenarios, *grids]))
    asked = [name for name in request.scenarios if name in grids]
    if asked and request.is_adhoc:
        raise UsageError("--shock and --closure KEY=VALUE change one scenario, not a grid")

    wanted: dict[Variant, list[Case[PeriodClosure]]] = {}
    plain = [name for name in request.scenarios if name not in grids]
    if plain or not asked:
        found = cases(settings, replace(request, scenarios=plain), _DIALECT)
        is_bundled = not (plain or request.is_adhoc or {"run", "scenarios"} & {*settings.own})
        wanted[None] = _possible(settings, found, progress) if is_bundled else found
    for name in dict.fromkeys(asked):
        grid = grids[name]
        if strangers := [scenario for scenario in grid.scenarios if scenario not in scenarios]:
            raise settings.error(f"grids.{name}", unknown("scenario", strangers[0], scenarios))
        found = cases(settings, replace(request, scenarios=grid.scenarios), _DIALECT)
        found = _possible(settings, found, progress)
        for value in grid.values:
            wanted.setdefault((grid.elasticity, value), []).extend(
                replace(case, scenario=f"{case.scenario}@{grid.elasticity}={value:g}")
                for case in found
            )
    return wanted


def _possible(
    settings: Settings, found: list[Case[PeriodClosure]], progress: Progress
) -> list[Case[PeriodClosure]]:
    """The cases without those on oil, if the project has none and there are others."""
    on_oil = [case for case in found if any(shock.name == OIL for shock in case.shocks)]
    if settings.settings.oil.activity or len(on_oil) in (0, len(found)):
        return found
    names = listing(case.scenario for case in on_oil)
    progress(f"Not run, since [{settings.place}.oil] names no activity: {names}")
    return [case for case in found if case not in on_oil]


def _parts(case: Case[PeriodClosure]) -> tuple[PeriodClosure, tuple[TimedShock, ...]]:
    return case.closure, cast(tuple[TimedShock, ...], case.shocks)
