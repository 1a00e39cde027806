"""The macro-micro model, from the warehouse to rows for the results tables."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import polars as pl

from samkit.errors import InfeasibleError, InputError, UsageError, listing, unknown
from samkit.formats.labels import clean_label
from samkit.macro.micro.economy import Economy, Outlook
from samkit.macro.micro.link import Link
from samkit.pipeline import Progress
from samkit.pipeline.simulation.estimates import doubts, estimate_rows
from samkit.pipeline.simulation.pool import Inputs
from samkit.pipeline.simulation.results import ADHOC, Request, Run, as_usage
from samkit.warehouse.database import Warehouse

_PERCENT = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)) ?%")
_MOST_GROWTH = 10
"""A model in which a disturbance grows more than so many times over the horizon says nothing."""


class _Policy(NamedTuple):
    shocks: Mapping[str, float]
    """In percent above trend, by the name of the shock."""
    factors: Mapping[str, float]
    """What multiplies each variable."""


def run(folder: Path, warehouse: Warehouse, request: Request, progress: Progress) -> Iterator[Run]:
    inputs = Inputs(folder, warehouse, progress)
    policies, settings = _policies(inputs, request), inputs.settings
    pool, economy = inputs.pool, inputs.economy
    progress("Estimating and solving the macro model")
    with inputs.located():
        _require_stable(economy, settings.horizon)
        if not (request.scenarios or request.is_adhoc):
            policies = dict(_with_a_channel(policies, economy, progress)) or policies
        factors = [policy.factors for policy in policies.values()]
        outlooks = economy.outlooks(factors, settings.horizon, settings.trend_years)
    for doubt in doubts(economy):
        progress(f"Note: {doubt}")
    base = {name: economy.history.at(name, economy.base_year) for name in inputs.equation.links}
    link = Link(inputs.equation, pool.fit, pool.households, base)
    estimates = estimate_rows(economy, inputs.equation, pool)
    series = _series(warehouse, economy)
    for (scenario, policy), outlook in zip(policies.items(), outlooks, strict=True):
        _require_positive(scenario, outlook, settings.positive)
        shocks = ", ".join(f"{name}={size:+.10g}%" for name, size in policy.shocks.items())
        facts = {"shocks": shocks or None, "notes": " ".join(inputs.notes) or None}
        levels = pl.concat([_levels(outlook), series], how="diagonal_relaxed")
        rows = {"results.levels": levels, "results.inequality": _ginis(link, outlook)}
        yield Run(scenario, None, facts, rows | estimates)


def _policies(inputs: Inputs, request: Request) -> dict[str, _Policy]:
    model, named = inputs.model, inputs.settings.scenarios
    if request.closure_name or request.closure_keys:
        raise UsageError("the macro-micro model has no closures")
    if ADHOC in named:
        raise model.error("scenarios", f"the name '{ADHOC}' is kept for runs with --shock")
    if request.is_adhoc and len(request.scenarios) > 1:
        raise UsageError("--shock changes one scenario, not several")
    policies = {}
    for name in model.scenario_names(request.scenarios):
        with inputs.located(f"scenarios.{name}.shocks"):
            policies[name] = _policy(named[name].shocks, inputs.settings.shocks)
    if not request.is_adhoc:
        return policies
    inherited = named[request.scenarios[0]].shocks if request.scenarios else {}
    with as_usage():
        return {ADHOC: _policy({**inherited, **request.shocks}, inputs.settings.shocks)}


def _policy(texts: Mapping[str, str], targets: Mapping[str, list[str]]) -> _Policy:
    shocks: dict[str, float] = {}
    factors: dict[str, float] = {}
    for name, text in texts.items():
        if name not in targets:
            raise InputError(unknown("shock", name, targets))
        match = _PERCENT.fullmatch(clean_label(text))
        if not match or float(match[1]) <= -100:
            problem = "write a change against trend, above -100%, such as +10%"
            raise InputError(f"cannot read the shock {name}={text}: {problem}")
        shocks[name] = float(match[1])
        for variable in targets[name]:
            factors[variable] = factors.get(variable, 1.0) * (1 + shocks[name] / 100)
    return _Policy(shocks, factors)


def _with_a_channel(
    policies: Mapping[str, _Policy], economy: Economy, progress: Progress
) -> Iterator[tuple[str, _Policy]]:
    """One equation that the data cannot support is no reason to give up the other policies."""
    for name, policy in policies.items():
        if idle := [variable for variable in policy.factors if variable in economy.idle]:
            progress(f"Note: {name} is not run, since no estimated equation has {listing(idle)}.")
        else:
            yield name, policy


def _require_stable(economy: Economy, horizon: int) -> None:
    if economy.largest_root > _MOST_GROWTH ** (1 / horizon):
        raise InfeasibleError(
            f"the estimated macro model explodes, so its {horizon} years would mean nothing. "
            f"{' '.join(doubts(economy))} Change an equation, or name its variable under "
            "'exogenous'; a shorter 'horizon' stores the estimates for you to read"
        )


def _require_positive(scenario: str, outlook: Outlook, names: list[str]) -> None:
    for row, year in enumerate(outlook.years):
        for path, when in ((outlook.trend, "on trend"), (outlook.policy, f"under {scenario}")):
            if fallen := [name for name in names if name in path and path[name][row] <= 0]:
                raise InfeasibleError(
                    f"{when}, {listing(fallen)} would fall below zero in {year}: the equations "
                    "do not reach so far. Try a smaller shock or a shorter 'horizon'"
                )


def _levels(outlook: Outlook) -> pl.DataFrame:
    return pl.concat(
        pl.DataFrame(
            {
                "period": outlook.years,
                "variable": name,
                "base": trend,
                "value": outlook.policy[name],
            }
        )
        for name, trend in outlook.trend.items()
    )


def _series(warehouse: Warehouse, economy: Economy) -> pl.DataFrame:
    """The figures that the run rests on, so that a later change to them shows."""
    return warehouse.frame(
        "SELECT year AS period, 'series' AS variable, series AS index1, value AS base, value "
        "FROM core.series WHERE list_contains(?, series) AND year <= ? ORDER BY series, year",
        [name for formula in economy.model.data.values() for name in formula.names],
        economy.base_year,
    )


def _ginis(link: Link, outlook: Outlook) -> pl.DataFrame:
    rows = [
        (effect.period, effect.area, measure, effect.trend, effect.policy + side * effect.margin)
        for effect in link.effects(outlook)
        for measure, side in (("gini", 0), ("gini_low", -1), ("gini_high", 1))
    ]
    return pl.DataFrame(rows, ["period", "area", "measure", "base", "value"], orient="row")
