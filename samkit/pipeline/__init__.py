"""The stages between a project's files and its results, and their order."""

from collections.abc import Callable

Progress = Callable[[str], None]
"""Told of each stage as it starts."""


def quiet(message: str) -> None:
    """Report no progress."""
