"""Hashes that tell whether a build's inputs, its settings, samkit or the SAM have changed."""

import hashlib
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from samkit.bundled import bundled
from samkit.settings.project import FILE, ProjectSettings

USER_FILES = ("sql/**/*.sql", "expectations/*.json")
_NOT_NATIONAL = {"title", "note", "survey", "households", "series", "models", "report"}


@dataclass(frozen=True)
class Fingerprint:
    files: dict[str, str]
    """The hash of every file that the build reads, by its name."""
    settings: str
    """The hash of the settings that a build reads, with their files."""
    stages: dict[str, str]
    """For each stage, the hash of samkit and of the settings and files that it depends on."""

    @property
    def whole(self) -> str:
        return _hash([self.files, self.settings, self.stages])


def fingerprint(folder: Path, settings: ProjectSettings) -> Fingerprint:
    own = [
        folder / FILE,
        *(file for pattern in USER_FILES for file in sorted(folder.glob(pattern))),
    ]
    files = {settings.name_of(file): _file_hash(file) for file in own}

    def contents(setting: object) -> object:
        """The setting as plain data, with each path's files hashed."""
        if isinstance(setting, Path):
            hashes = {settings.name_of(file): _file_hash(file) for file in _files_at(setting)}
            files.update(hashes)
            return hashes
        if isinstance(setting, BaseModel):
            # A later samkit may have more keys, and that alone changes no project.
            return {name: contents(v) for name, v in setting if name in setting.model_fields_set}
        if isinstance(setting, dict):
            return {name: contents(value) for name, value in setting.items()}
        return [*map(contents, setting)] if isinstance(setting, list | tuple) else setting

    sections = {name: contents(value) for name, value in settings}
    stated = {name: sections[name] for name in sorted(settings.model_fields_set - {"models"})}
    return Fingerprint(files, _hash(stated), stage_keys(sections))


def stage_keys(sections: dict[str, object]) -> dict[str, str]:
    # A section counts for the national SAM unless it is known not to.
    national = _hash([code_hash(), {k: v for k, v in sections.items() if k not in _NOT_NATIONAL}])
    survey = _hash([code_hash(), sections["survey"]])
    households = _hash([national, survey, sections["households"]])
    series = _hash([code_hash(), sections["series"]])
    papers = _hash([code_hash(), sections["report"]])
    return {
        "national": national,
        "survey": survey,
        "households": households,
        "series": series,
        "papers": papers,
    }


def sam_hash(rows: Callable[[str], list[tuple[Any, ...]]], schema: str = "sam") -> str:
    """The hash of the SAM in the warehouse that answers these queries."""
    accounts = rows(f"SELECT code, kind, role, area, decile FROM {schema}.accounts ORDER BY code")
    cells = rows(f"SELECT receiver, payer, value FROM {schema}.cells ORDER BY ALL")
    return _hash([accounts, cells])


@cache
def code_hash() -> str:
    """A version number does not change with every commit, but what a stage does may."""
    python = sorted(Path(__file__).parents[2].rglob("*.py"))
    rules = [*_files_at(bundled("sql")), *_files_at(bundled("expectations"))]
    return _hash([_file_hash(file) for file in (*python, *rules)])


def _files_at(path: Path) -> Iterator[Path]:
    return filter(Path.is_file, sorted(path.rglob("*")) if path.is_dir() else [path])


def _file_hash(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _hash(data: object) -> str:
    return hashlib.sha256(json.dumps(data, default=str).encode()).hexdigest()
