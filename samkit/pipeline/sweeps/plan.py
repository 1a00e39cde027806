"""Reading a sweep from the project into plain values, so that it needs the project no longer."""

from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path

import numpy as np

from samkit.cge.closure import Closure
from samkit.cge.draws import SAVING_GRADIENT, Axis, Design
from samkit.cge.sam_draws import National, Sources, Split
from samkit.cge.standard import StandardModel
from samkit.errors import InputError, SamkitError, located, unknown
from samkit.pipeline import Progress
from samkit.pipeline.building.balance import national_problem
from samkit.pipeline.building.split import split_evidence
from samkit.pipeline.simulation.cases import Case, policy_cases
from samkit.pipeline.simulation.household_rows import household_persons
from samkit.pipeline.simulation.parameters import model_parameters
from samkit.pipeline.simulation.policies import transfer_plan, two_rates
from samkit.pipeline.simulation.results import Request
from samkit.pipeline.sweeps.axes import read_axis, why_idle
from samkit.pipeline.sweeps.work import Job
from samkit.sam import SAM, Floats
from samkit.settings.balance import BalanceSettings
from samkit.settings.model import ModelFile
from samkit.settings.project import load_project
from samkit.settings.standard import StandardSettings
from samkit.warehouse.database import Warehouse

_MOST_DRAWS = 1_000_000
_SAME_SAM = 1e-7
_UNSTATED_ERROR = 0.1
Settings = ModelFile[StandardSettings]


@dataclass(frozen=True)
class Sweep:
    name: str
    case: Case[Closure]
    """The scenario, under the first of its closures."""
    job: Job
    level: float
    is_random: bool
    sam_hash: str


def plan_sweep(
    warehouse: Warehouse, model: Settings, name: str, closure_name: str | None, progress: Progress
) -> Sweep:
    wanted = model.settings.sweeps[name]
    cases = _cases(model, name, closure_name)
    sam, accounts, case = warehouse.sam(), warehouse.accounts(), cases[0]
    parameters = model_parameters(warehouse, model)
    if case.two_rates:
        parameters = replace(parameters, two_rates=two_rates(model))
    solved = StandardModel(sam, accounts, parameters)
    central = solved.calibration.elasticities | {SAVING_GRADIENT: np.ones(1)}
    axes = _axes(warehouse, model, name, solved, central, progress)
    is_random = bool(wanted.sam_errors) or not all(axis.is_grid for axis in axes)
    design = Design(axes, wanted.draws if is_random else 1, wanted.seed)
    if design.size > _MOST_DRAWS:
        problem = f"that is {design.size:,} draws, and a sweep takes at most {_MOST_DRAWS:,}"
        raise model.error(f"sweeps.{name}", problem)
    sources = None
    if wanted.sam_errors or any(axis.parameter == SAVING_GRADIENT for axis in axes):
        sources = _sources(model.file.parent, warehouse, sam, rebalanced=bool(wanted.sam_errors))
    persons = household_persons(warehouse, model, solved.calibration.ledger.households)
    job = Job(
        design=design,
        sam=sam,
        sources=sources,
        sam_errors=wanted.sam_errors,
        accounts=accounts,
        parameters=replace(parameters, elasticities=()),
        central=central,
        closures={each.closure_name: each.closure for each in cases},
        shocks=case.shocks,
        transfers=transfer_plan(case.compensation, solved, persons) if case.compensation else None,
        persons=persons,
        samkit_version=version("samkit"),
    )
    [(sam_hash,)] = warehouse.rows("SELECT sam_hash FROM meta.build")
    return Sweep(name, case, job, wanted.level if is_random else 1.0, is_random, sam_hash)


def _cases(model: Settings, name: str, closure_name: str | None) -> list[Case[Closure]]:
    scenario, known = model.settings.sweeps[name].scenario, model.settings.scenarios
    if scenario not in known:
        raise model.error(f"sweeps.{name}.scenario", unknown("scenario", scenario, known))
    cases = policy_cases(model, Request([scenario], closure_name=closure_name))
    if cases[0].integrated:
        problem = "a sweep solves the household groups, so it cannot take an integrated scenario"
        raise model.error(f"sweeps.{name}.scenario", problem)
    return cases


def _axes(
    warehouse: Warehouse,
    model: Settings,
    name: str,
    solved: StandardModel,
    central: dict[str, Floats],
    progress: Progress,
) -> list[Axis]:
    wanted = model.settings.sweeps[name]
    is_own = "vary" in model.own.get("sweeps", {}).get(name, {})
    profiles = warehouse.rows("FROM core.split_rules SELECT unnest(saving_profile)")
    axes, left_out = [], []
    for number, vary in enumerate(wanted.vary, start=1):
        with located(model.file, f"{model.place}, sweeps.{name}.vary[{number}]"):
            axis = read_axis(vary, solved.calibration)
            idle = why_idle(axis, central, np.array(profiles) if profiles else None)
            if idle and is_own:
                raise InputError(f"varying {axis.parameter} would have no effect: {idle}")
        if idle:  # A bundled sweep has to suit any project.
            left_out.append(f"{axis.parameter} is not varied: {idle}")
        else:
            axes.append(axis)
    if not (axes or wanted.sam_errors):
        raise model.error(f"sweeps.{name}", left_out[0])
    for note in left_out:
        progress(f"Note on {name}: {note}")
    return axes


def _national(warehouse: Warehouse, section: BalanceSettings) -> National:
    prior, totals, beliefs = national_problem(warehouse, section)
    errors, controls, noise = beliefs.pop("errors"), beliefs.pop("controls"), None
    if section.error is None and section.method != "support":
        # Balancing's default is a weight. As noise, it would swamp every small cell.
        assumed = section.model_copy(update={"error": _UNSTATED_ERROR})
        noise = national_problem(warehouse, assumed)[2]["errors"]
    return National(prior, section.method, totals, errors, controls, beliefs, noise)


def _sources(folder: Path, warehouse: Warehouse, built: SAM, *, rebalanced: bool) -> Sources:
    """What the SAM was made from, once it is seen to give the same SAM again."""
    project = load_project(folder, need_sources=False)
    changed = f"{folder}: the project has changed since its SAM was built; run 'samkit build'"
    national: SAM | National = warehouse.sam("sam.national", "core.accounts")
    if rebalanced:
        national = _national(warehouse, project.balance)
    wanted = project.households
    built_split = warehouse.rows("SELECT account FROM core.split_rules")
    if built_split != ([(wanted.account,)] if wanted else []):
        raise SamkitError(changed)
    accounts = warehouse.accounts("core.accounts")
    split = Split(accounts, wanted.account, split_evidence(warehouse, wanted)) if wanted else None
    sources = Sources(national, split, built.codes)
    gaps: Floats = abs(sources.sam().to_sparse() - built.to_sparse()).sum(axis=1)
    if (gaps > _SAME_SAM * abs(built.to_sparse()).sum(axis=1)).any():
        raise SamkitError(changed)
    return sources
