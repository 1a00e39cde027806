"""The cases to solve, each a closure and shocks, from the settings and the user's request."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, ClassVar, Generic, NamedTuple, Protocol, Self, TypeVar

from samkit.cge.closure import Closure
from samkit.cge.shocks import OF_TWO_RATES, Shock
from samkit.errors import UsageError, located, unknown
from samkit.formats.labels import clean_label
from samkit.pipeline.simulation.misalignment import read_shock
from samkit.pipeline.simulation.results import ADHOC, Request, as_usage
from samkit.settings.model import ModelFile
from samkit.settings.standard import (
    CaseSettings,
    CompensationSettings,
    PolicySettings,
    ScenarioSettings,
)

CUSTOM = "custom"
"""The name of a closure that the command line has changed."""


class _Closure(Protocol):
    __dataclass_fields__: ClassVar[dict[str, Any]]

    @property
    def numeraire(self) -> str: ...

    @property
    def factors(self) -> tuple[tuple[str, str], ...]: ...

    def changed(self, keys: Mapping[str, str]) -> Self: ...


ClosureT = TypeVar("ClosureT", bound=_Closure)


@dataclass(frozen=True)
class Case(Generic[ClosureT]):
    scenario: str
    closure_name: str
    closure: ClosureT
    shocks: tuple[Shock, ...]
    two_rates: bool = False
    integrated: bool = False
    compensation: CompensationSettings | None = None

    @property
    def policies(self) -> list[str]:
        """What sets it apart from a plain run of its shocks, as results.runs lists it."""
        found = ["rates=two"] * (self.two_rates and not _needs_two_rates(self.shocks))
        if wanted := self.compensation:
            kind = "each" if wanted.each else "universal" if "*" in wanted.to else "targeted"
            found.append(f"compensation={kind}")
        return found + ["households=integrated"] * self.integrated

    @property
    def title(self) -> str:
        return f"{self.scenario} under {self.closure_name}"

    @property
    def origins(self) -> list[str]:
        """Where each amount came from that the user did not type."""
        return [shock.origin for shock in self.shocks if shock.origin]

    def facts(self, notes: Iterable[str]) -> dict[str, object]:
        """The columns of ``results.runs`` that say what was run, and what to know of it."""
        return asdict(self.closure) | {
            "numeraire": self.closure.numeraire,
            "factors": ", ".join(f"factor.{c}={rule}" for c, rule in self.closure.factors) or None,
            "shocks": ", ".join([*map(str, self.shocks), *self.policies]) or None,
            "notes": " ".join([*self.origins, *notes]) or None,
        }


class Dialect(NamedTuple, Generic[ClosureT]):
    """How a model reads closures and shocks."""

    closure: ClosureT
    """The one that a named closure's keys change."""
    parse: Callable[[str, str], Shock]


def policy_cases(model: ModelFile[CaseSettings], request: Request) -> list[Case[Closure]]:
    """The standard model's cases."""
    return _read(model, request, Dialect(Closure(), Shock.parse))


def cases(
    model: ModelFile[CaseSettings], request: Request, dialect: Dialect[ClosureT]
) -> list[Case[ClosureT]]:
    """The cases of a model that solves a closure and shocks, and nothing more."""
    found = _read(model, request, dialect)
    for case in found:
        if case.two_rates or case.policies:
            raise UsageError(
                f"{case.scenario}: two exchange rates, compensation and integrated households "
                "are for the standard model"
            )
    return found


def _read(
    model: ModelFile[CaseSettings], request: Request, dialect: Dialect[ClosureT]
) -> list[Case[ClosureT]]:
    """Every case is read before any is solved, so that a slip in the last costs no time."""
    closures = _named_closures(model, dialect)
    if request.closure_name and request.closure_name not in closures:
        hint = "; to set one key write KEY=VALUE"
        raise UsageError(unknown("closure", request.closure_name, closures).rstrip("?") + hint)
    if request.is_adhoc:
        return [_adhoc(model, request, closures, dialect)]
    return [
        _with_policies(
            Case(scenario, name, closures[name], _scenario_shocks(model, scenario, dialect)),
            model.settings.scenarios[scenario],
        )
        for scenario in model.scenario_names(request.scenarios)
        for name in _closure_names(model, request, scenario)
    ]


def _adhoc(
    model: ModelFile[CaseSettings],
    request: Request,
    closures: Mapping[str, ClosureT],
    dialect: Dialect[ClosureT],
) -> Case[ClosureT]:
    if len(request.scenarios) > 1:
        raise UsageError("--shock and --closure KEY=VALUE change one scenario, not several")
    scenario = model.scenario_names(request.scenarios)[0] if request.scenarios else None
    name = _closure_names(model, request, scenario)[0]
    with as_usage():
        closure = closures[name].changed(_clean(request.closure_keys))
        given = _shocks(model, request.shocks, dialect)
    inherited = _scenario_shocks(model, scenario, dialect) if scenario else ()
    shocks = {(shock.name, shock.account): shock for shock in (*inherited, *given)}
    case = Case(ADHOC, name if closure == closures[name] else CUSTOM, closure, (*shocks.values(),))
    return _with_policies(case, model.settings.scenarios[scenario] if scenario else None)


def _with_policies(case: Case[ClosureT], given: ScenarioSettings | None) -> Case[ClosureT]:
    if not isinstance(given, PolicySettings):
        given = PolicySettings()
    return replace(
        case,
        two_rates=given.two_rates or _needs_two_rates(case.shocks),
        integrated=given.integrated,
        compensation=given.compensation,
    )


def _needs_two_rates(shocks: tuple[Shock, ...]) -> bool:
    return any(shock.name in OF_TWO_RATES for shock in shocks)


def _named_closures(
    model: ModelFile[CaseSettings], dialect: Dialect[ClosureT]
) -> dict[str, ClosureT]:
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
    model: ModelFile[CaseSettings], request: Request, scenario: str | None
) -> list[str]:
    if request.closure_name:
        return [request.closure_name]
    own = model.settings.scenarios[scenario].closures if scenario else []
    return list(dict.fromkeys(own)) or [model.settings.closure]


def _scenario_shocks(
    model: ModelFile[CaseSettings], scenario: str, dialect: Dialect[ClosureT]
) -> tuple[Shock, ...]:
    with located(model.file, f"{model.place}, scenarios.{scenario}.shocks"):
        return _shocks(model, model.settings.scenarios[scenario].shocks, dialect)


def _shocks(
    model: ModelFile[CaseSettings], texts: Mapping[str, str], dialect: Dialect[ClosureT]
) -> tuple[Shock, ...]:
    folder = model.file.parent
    return tuple(read_shock(folder, *shock, dialect.parse) for shock in _clean(texts).items())


def _clean(table: Mapping[str, str]) -> dict[str, str]:
    return {clean_label(key): clean_label(value) for key, value in table.items()}
