"""Which of the names given to ``simulate`` are sweeps. A plain run imports only this."""

from collections.abc import Sequence
from pathlib import Path

from samkit.errors import UsageError, unknown
from samkit.settings.model import load_model
from samkit.settings.standard import StandardSettings


def sweeps_among(folder: Path, model: str, names: Sequence[str]) -> list[str]:
    if model != "standard" or not names:
        return []
    file = load_model(folder, model, StandardSettings)
    scenarios, sweeps = file.settings.scenarios, file.settings.sweeps
    for name in names:
        if name not in scenarios and name not in sweeps:
            raise UsageError(unknown("scenario", name, [*scenarios, *sweeps]))
        if name in scenarios and name in file.own.get("sweeps", {}):
            raise file.error(f"sweeps.{name}", "a scenario has this name too; rename one of them")
    # A project's scenario keeps its name, whatever sweeps a later release bundles.
    return [name for name in dict.fromkeys(names) if name not in scenarios]
