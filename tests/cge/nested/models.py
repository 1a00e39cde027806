"""The nested model on a SAM in memory, with the bundled settings or changes to them."""

from pathlib import Path

from samkit.bundled import bundled
from samkit.cge.nested.closure import Closure
from samkit.cge.nested.shocks import parse
from samkit.pipeline.simulation.nested_inputs import nested_model
from samkit.settings.base import check, read_toml
from samkit.settings.model import ModelFile
from samkit.settings.nested import NestedSettings


def bundled_settings(**own):
    defaults, file = read_toml(bundled("models") / "nested.toml"), Path("samkit.toml")
    table = defaults | {key: defaults[key] | entries for key, entries in own.items()}
    return ModelFile(check(NestedSettings, table, file), defaults, own, file, "models.nested")


def model_of(economy, **own):
    return nested_model(*economy, bundled_settings(**own))


def run(model, shocks="", **closure):
    """Solve shocks written as ``tariff=-50% productivity.a1=+5%``."""
    return model.run(Closure(**closure), [parse(*shock.split("=")) for shock in shocks.split()])
