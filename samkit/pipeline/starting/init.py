"""Starting a project: a copy of a bundled one, or a commented template."""

import shutil
from pathlib import Path

from samkit.bundled import bundled
from samkit.errors import InputError, UsageError, listing, unknown
from samkit.settings.project import FILE

TEMPLATE = "template"
_NOT_SOURCES = ("*.duckdb*", ".*", "report.html")


def bundled_projects() -> list[str]:
    names = (file.parent.name for file in bundled("raw").glob(f"*/{FILE}"))
    return sorted(name for name in names if name != TEMPLATE)


def start_project(folder: Path, source: str | None) -> None:
    """Copy a bundled project, or the template, into a folder. No file is overwritten."""
    if source is not None and source not in bundled_projects():
        raise UsageError(unknown("bundled project", source, bundled_projects()))
    files = _files_of(source or TEMPLATE)
    refuse_to_overwrite(folder, [file.name for file in files])
    folder.mkdir(parents=True, exist_ok=True)
    for file in files:
        shutil.copyfile(file, folder / file.name)


def is_copy_of(folder: Path, source: str) -> bool:
    """Whether the folder holds every file of a bundled project, edited or not."""
    return all((folder / file.name).is_file() for file in _files_of(source))


def refuse_to_overwrite(folder: Path, names: list[str]) -> None:
    if taken := [name for name in names if (folder / name).exists()]:
        raise InputError.at(folder, None, f"already holds {listing(taken)}; choose another folder")


def _files_of(project: str) -> list[Path]:
    files = sorted((bundled("raw") / project).iterdir())
    return [file for file in files if file.is_file() and not any(map(file.match, _NOT_SOURCES))]
