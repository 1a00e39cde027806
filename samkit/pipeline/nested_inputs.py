"""The nested model and its cases, from a SAM, the settings and the user's request."""

from collections.abc import Mapping
from typing import NamedTuple

from samkit.accounts import Accounts
from samkit.cge.aggregation import merged
from samkit.cge.nested.closure import Closure
from samkit.cge.nested.groups import Groups
from samkit.cge.nested.model import NestedModel, model_ledger
from samkit.cge.nested.shocks import parse
from samkit.cge.nested.trees import DEFAULT, FIXED, Node
from samkit.cge.shocks import Shock
from samkit.errors import InputError, UsageError, located, unknown
from samkit.formats.labels import clean_label
from samkit.pipeline.aggregation import read_aggregation
from samkit.pipeline.cases import CUSTOM
from samkit.pipeline.results import ADHOC, Request
from samkit.sam import SAM
from samkit.settings.model import ModelFile
from samkit.settings.nested import NestedSettings

Settings = ModelFile[NestedSettings]


class Case(NamedTuple):
    scenario: str
    closure_name: str
    closure: Closure
    shocks: tuple[Shock, ...]


def nested_model(sam: SAM, accounts: Accounts, model: Settings) -> NestedModel:
    settings = model.settings
    if settings.aggregation:
        sam, accounts = merged(sam, accounts, read_aggregation(settings.aggregation, accounts))
    ledger, accounts = model_ledger(sam, accounts)
    named = {name: [*map(clean_label, entries)] for name, entries in settings.groups.items()}
    with located(model.file, f"{model.place}, groups"):
        groups = Groups(named, accounts, ledger)
    nodes = {name: _node(model, name) for name in settings.nests}
    with located(model.file, f"{model.place}, nests"):
        built = NestedModel(ledger, groups, nodes)
    if idle := [name for name in model.own.get("nests", {}) if name not in built.trees.used]:
        raise model.error(f"nests.{idle[0]}", "no tree has this nest; name it in another's 'of'")
    return built


def _node(model: Settings, name: str) -> Node:
    nest, bundled = model.settings.nests[name], model.defaults["nests"]
    if name in FIXED and nest.of:
        raise model.error(f"nests.{name}", "this nest takes an elasticity only")
    if name not in bundled and not nest.of:
        raise model.error("nests", unknown("nest", name, bundled) + " A new one needs 'of'")
    elasticities = {clean_label(owner): value for owner, value in nest.elasticity.items()}
    if name in bundled:
        elasticities.setdefault(DEFAULT, bundled[name]["elasticity"])
    if DEFAULT not in elasticities:
        raise model.error(f"nests.{name}.elasticity", f"give a '{DEFAULT}' too")
    return Node(elasticities, [*map(clean_label, nest.of)])


def nested_cases(model: Settings, request: Request) -> list[Case]:
    """Every case is read before any is solved."""
    settings, closures = model.settings, {}
    for name, keys in settings.closures.items():
        with located(model.file, f"{model.place}, closures.{name}"):
            closures[name] = Closure().changed(keys)
    if request.closure_name and request.closure_name not in closures:
        raise UsageError(unknown("closure", request.closure_name, closures))
    if ADHOC in settings.scenarios:
        raise model.error("scenarios", f"the name '{ADHOC}' is kept for runs with --shock")

    def cases_of(scenario: str) -> list[Case]:
        own = settings.scenarios.get(scenario)
        with located(model.file, f"{model.place}, scenarios.{scenario}.shocks"):
            shocks = _shocks(own.shocks if own else {})
        names = [request.closure_name] if request.closure_name else own and own.closures
        for name in (names := names or [settings.closure]):
            if name not in closures:
                key = f"scenarios.{scenario}.closures" if own and own.closures else "closure"
                raise model.error(key, unknown("closure", name, closures))
        return [Case(scenario, name, closures[name], shocks) for name in dict.fromkeys(names)]

    if not request.is_adhoc:
        return [case for name in model.scenario_names(request.scenarios) for case in cases_of(name)]
    if len(request.scenarios) > 1:
        raise UsageError("--shock and --closure KEY=VALUE change one scenario, not several")
    start = model.scenario_names(request.scenarios)[0] if request.scenarios else ADHOC
    return [_adhoc(cases_of(start)[0], request)]


def _adhoc(start: Case, request: Request) -> Case:
    try:
        closure, given = start.closure.changed(request.closure_keys), _shocks(request.shocks)
    except InputError as error:
        raise UsageError(str(error)) from error
    shocks = {(shock.name, shock.account): shock for shock in (*start.shocks, *given)}
    name = start.closure_name if closure == start.closure else CUSTOM
    return Case(ADHOC, name, closure, (*shocks.values(),))


def _shocks(texts: Mapping[str, str]) -> tuple[Shock, ...]:
    return tuple(parse(clean_label(target), clean_label(text)) for target, text in texts.items())
