"""A model's settings: a project's ``[models.NAME]`` over the bundled ``models/NAME.toml``."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Generic, TypeVar

from pydantic import BeforeValidator

from samkit.bundled import bundled
from samkit.errors import InputError, UsageError, unknown
from samkit.settings.base import Section, SectionT, check, read_toml
from samkit.settings.project import FILE, load_project

# Deep enough for one key of one scenario, whose value then replaces the bundled one whole.
_MERGED_LEVELS = 3


def _flatten(table: Any) -> Any:
    """TOML reads ``tariff.cars = x`` as a table in a table: give it back its dotted key."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        inner = _flatten(value) if isinstance(value, dict) else {"": value}
        flat |= {f"{key}.{rest}" if rest else key: item for rest, item in inner.items()}
    return flat


DottedKeys = Annotated[dict[str, str], BeforeValidator(_flatten)]

_Settings_co = TypeVar("_Settings_co", bound=Section, covariant=True)


@dataclass(frozen=True)
class ModelFile(Generic[_Settings_co]):
    settings: _Settings_co
    """The project's values over the bundled ones."""
    defaults: Mapping[str, Any]
    own: Mapping[str, Any]
    """The project's table alone, as typed."""
    file: Path
    place: str

    def scenario_names(self, asked: Sequence[str] = ()) -> list[str]:
        """Those asked for; else the list ``run``, the project's own, or the bundled ones."""
        bundled_ones, own = self.defaults.get("scenarios", {}), self.own.get("scenarios", {})
        known = [*{**bundled_ones, **own}]
        names = asked or self.own.get("run") or own or self.defaults.get("run") or bundled_ones
        for name in names:
            if name not in known:
                problem = unknown("scenario", name, known)
                raise UsageError(problem) if asked else self.error("run", problem)
        return list(dict.fromkeys(names))

    def error(self, key: str, problem: str) -> InputError:
        return InputError.at(self.file, f"{self.place}, {key}", problem)


def load_model(folder: Path, name: str, section: type[SectionT]) -> ModelFile[SectionT]:
    """Read and check a model's settings for a project."""
    tables, file = load_project(folder, need_sources=False).models, folder / FILE
    known = sorted(path.stem for path in bundled("models").glob("*.toml"))
    if strangers := [model for model in tables if model not in known]:
        raise InputError.at(file, "models", unknown("model", strangers[0], known))
    defaults, own = read_toml(bundled("models") / f"{name}.toml"), tables.get(name, {})
    place = f"models.{name}"
    settings = check(section, _merge(defaults, own, _MERGED_LEVELS), file, place)
    return ModelFile(settings, defaults, own, file, place)


def _merge(under: Any, over: Any, levels: int) -> Any:
    if not (levels and isinstance(under, dict) and isinstance(over, dict)):
        return over
    return under | {key: _merge(under.get(key), value, levels - 1) for key, value in over.items()}
