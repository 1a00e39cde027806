"""Where the files that ship with samkit are."""

from pathlib import Path
from typing import Literal


def bundled(folder: Literal["expectations", "models", "raw", "sql"]) -> Path:
    """A shipped folder: inside the package in a wheel, beside it in a clone."""
    package = Path(__file__).parent
    installed = package / "_bundled"
    return (installed if installed.is_dir() else package.parent) / folder
