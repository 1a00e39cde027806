"""The nested model, from a SAM and the project's settings."""

from samkit.accounts import Accounts
from samkit.cge.aggregation import merged
from samkit.cge.nested.groups import Groups
from samkit.cge.nested.model import NestedModel, model_ledger
from samkit.cge.nested.trees import DEFAULT, FIXED, Node
from samkit.errors import located, unknown
from samkit.formats.labels import clean_label
from samkit.pipeline.simulation.aggregation import read_aggregation
from samkit.sam import SAM
from samkit.settings.model import ModelFile
from samkit.settings.nested import NestedSettings

Settings = ModelFile[NestedSettings]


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
