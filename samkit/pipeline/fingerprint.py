"""Hashes that tell whether a build's inputs, or its SAM, have changed."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

from pydantic import BaseModel

from samkit.settings.project import FILE, ProjectSettings
from samkit.warehouse.database import Warehouse


def input_hashes(folder: Path, settings: ProjectSettings) -> dict[str, str]:
    """The SHA-256 of the project file and of every file that it names."""
    files = [folder / FILE, *_files_in(settings)]
    return {settings.name_of(file): _file_hash(file) for file in files}


def sam_hash(warehouse: Warehouse) -> str:
    accounts = warehouse.rows(
        "SELECT code, kind, role, area, decile FROM sam.accounts ORDER BY code"
    )
    cells = warehouse.rows("SELECT receiver, payer, value FROM sam.cells ORDER BY ALL")
    return hashlib.sha256(repr((accounts, cells)).encode()).hexdigest()


def _files_in(setting: object) -> Iterator[Path]:
    if isinstance(setting, Path):
        found = sorted(setting.rglob("*")) if setting.is_dir() else [setting]
        yield from filter(Path.is_file, found)
    elif isinstance(setting, BaseModel):
        yield from _files_in([value for _, value in setting])
    elif isinstance(setting, list | tuple):
        for item in setting:
            yield from _files_in(item)


def _file_hash(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
