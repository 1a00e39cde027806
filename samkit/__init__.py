"""Build, balance and validate Social Accounting Matrices, and run models on them.

The public names are those of ``__all__``. They load on first use, so light commands start fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from samkit.errors import SamkitError

if TYPE_CHECKING:
    from samkit import balance
    from samkit.formats.sam_file import read_sam
    from samkit.project import Project
    from samkit.sam import SAM

__all__ = ["SAM", "Project", "SamkitError", "balance", "read_sam"]

_HOMES = {"SAM": "samkit.sam", "Project": "samkit.project", "read_sam": "samkit.formats.sam_file"}


def __getattr__(name: str) -> object:
    if name == "balance":
        return import_module("samkit.balance")
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'samkit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
