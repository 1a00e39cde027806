"""The cases to solve, each a closure and shocks, from the settings and the user's request."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from samkit.cge.closure import Closure
from samkit.cge.shocks import Shock
from samkit.errors import InputError, UsageError, located, unknown
from samkit.formats.labels import clean_label
from samkit.pipeline.results import ADHOC, Request
from samkit.settings.model import ModelFile
from samkit.settings.standard import StandardSettings

CUSTOM = "custom"
"""The name of a closure that the command line has changed."""


@dataclass(frozen=True)
class Case:
    scenario: str
    closure_name: str
    closure: Closure
    shocks: tuple[Shock, ...]


class Dialect(NamedTuple):
    """How a model that extends the standard one reads closures and shocks."""

    closure: Closure
    """The one that a named closure's keys change."""
    parse: Callable[[str, str], Shock]


_STANDARD = Dialect(Closure(), Shock.parse)


def cases(
    model: ModelFile[StandardSettings], request: Request, dialect: Dialect = _STANDARD
) -> list[Case]:
    """Every case is read before any is solved, so that a slip in the last costs no time."""
    closures = _named_closures(model, dialect)
    if request.closure_name and request.closure_name not in closures:
        hint = "; to set one key write KEY=VALUE"
        raise UsageError(unknown("closure", request.closure_name, closures).rstrip("?") + hint)
    if request.is_adhoc:
        return [_adhoc(model, request, closures, dialect)]
    return [
        Case(scenario, name, closures[name], _scenario_shocks(model, scenario, dialect))
        for scenario in model.scenario_names(request.scenarios)
        for name in _closure_names(model, request, scenario)
    ]


def _adhoc(
    model: ModelFile[StandardSettings],
    request: Request,
    closures: Mapping[str, Closure],
    dialect: Dialect,
) -> Case:
    if len(request.scenarios) > 1:
        raise UsageError("--shock and --closure KEY=VALUE change one scenario, not several")
    scenario = model.scenario_names(request.scenarios)[0] if request.scenarios else None
    name = _closure_names(model, request, scenario)[0]
    with _as_usage():
        closure = closures[name].changed(_clean(request.closure_keys))
        given = _shocks(request.shocks, dialect)
    inherited = _scenario_shocks(model, scenario, dialect) if scenario else ()
    shocks = {(shock.name, shock.account): shock for shock in (*inherited, *given)}
    return Case(ADHOC, name if closure == closures[name] else CUSTOM, closure, (*shocks.values(),))


def _named_closures(model: ModelFile[StandardSettings], dialect: Dialect) -> dict[str, Closure]:
    settings, closures = model.settings, {}
    for name, keys in settings.closures.items():
        with located(model.file, f"{model.place}, closures.{name}"):
            closures[name] = dialect.closure.changed(_clean(keys))
    used = {f"scenarios.{name}.closures": s.closures for name, s in settings.scenarios.items()}
    for key, names in {"closure": [settings.closure], **used}.items():
        if strangers := [name for name in names if name not in closures]:
            raise model.error(key, unknown("closure", strangers[0], closures))
    if ADHOC in settings.scenarios:
        raise model.error("scenarios", f"the name '{ADHOC}' is kept for runs with --shock")
    return closures


def _closure_names(
    model: ModelFile[StandardSettings], request: Request, scenario: str | None
) -> list[str]:
    if request.closure_name:
        return [request.closure_name]
    own = model.settings.scenarios[scenario].closures if scenario else []
    return list(dict.fromkeys(own)) or [model.settings.closure]


def _scenario_shocks(
    model: ModelFile[StandardSettings], scenario: str, dialect: Dialect
) -> tuple[Shock, ...]:
    with located(model.file, f"{model.place}, scenarios.{scenario}.shocks"):
        return _shocks(model.settings.scenarios[scenario].shocks, dialect)


def _shocks(texts: Mapping[str, str], dialect: Dialect) -> tuple[Shock, ...]:
    return tuple(dialect.parse(target, text) for target, text in _clean(texts).items())


def _clean(table: Mapping[str, str]) -> dict[str, str]:
    return {clean_label(key): clean_label(value) for key, value in table.items()}


@contextmanager
def _as_usage() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise UsageError(str(error)) from error
