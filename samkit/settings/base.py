"""How a TOML file becomes a checked record, with errors that name the file and the key."""

import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from samkit.errors import InputError, unknown


class Section(BaseModel):
    """A table of a TOML file. Unknown keys are errors that suggest the nearest key."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, table: Any) -> Any:
        if isinstance(table, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in table:
                if key not in known:
                    raise ValueError(unknown("key", key, known))
        return table


def _resolve(path: Path, info: ValidationInfo) -> Path:
    expanded = os.path.expandvars(path)
    if unset := re.search(r"\$\{?([A-Za-z_]\w*)", expanded):
        raise ValueError(f"the environment variable {unset[1]} is not set")
    folder: Path = info.context["folder"] if info.context else Path()
    resolved = folder / Path(expanded).expanduser()
    if not resolved.exists() and (info.context or {}).get("need_sources", True):
        raise ValueError(f"there is no file {resolved}")
    return resolved


SourcePath = Annotated[Path, AfterValidator(_resolve)]
"""A path relative to the TOML file, with environment variables expanded."""

SectionT = TypeVar("SectionT", bound=Section)


def read_toml(file: Path) -> dict[str, Any]:
    """The tables of a TOML file, unchecked."""
    try:
        return tomllib.loads(file.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError.at(file, None, f"cannot be read ({error.strerror})") from error
    except UnicodeDecodeError as error:
        raise InputError.at(file, None, "save it as UTF-8, as TOML requires") from error
    except tomllib.TOMLDecodeError as error:
        raise InputError.at(file, None, f"not valid TOML: {error}") from error


def check(
    section: type[SectionT],
    table: Mapping[str, Any],
    file: Path,
    place: str | None = None,
    *,
    need_sources: bool = True,
) -> SectionT:
    """Check a table that came from this file, or from this place in it.

    Without ``need_sources`` the files that it names may be absent, as when a built project has
    been handed on without its microdata.
    """
    context = {"folder": file.parent, "need_sources": need_sources}
    try:
        return section.model_validate(dict(table), context=context)
    except ValidationError as error:
        first = error.errors()[0]
        key = "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in first["loc"])
        if first["type"] == "value_error":
            problem = str(first["ctx"]["error"])
        elif first["type"] == "missing":
            problem = "this key is required"
        else:
            problem = f"{first['msg'][0].lower()}{first['msg'][1:]}, not {first['input']!r}"
        where = ", ".join(part for part in (place, key.removeprefix(".")) if part)
        raise InputError.at(file, where, problem) from error
