"""The errors that a user can cause, and the phrases that their messages share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from os import PathLike


class SamkitError(Exception):
    """The data, a gate or a solve failed. The message is written for the user."""


class UsageError(SamkitError):
    """A command or function was called with arguments that make no sense."""


class InputError(SamkitError):
    """A file is missing or holds something that cannot be used."""

    @classmethod
    def at(cls, file: str | PathLike[str], place: str | None, problem: str) -> "InputError":
        """The error ``file, place: problem``; a place is a line, a cell or a key."""
        return cls(f"{file}, {place}: {problem}" if place else f"{file}: {problem}")


class InfeasibleError(SamkitError):
    """The problem has no solution."""


class ConvergenceError(SamkitError):
    """A solver stopped without a solution."""


class GateError(SamkitError):
    """A data check failed."""


@contextmanager
def located(file: str | PathLike[str], place: str | None) -> Iterator[None]:
    """Add a file and a place to an input error raised by code that knows neither."""
    try:
        yield
    except InputError as error:
        raise InputError.at(file, place, str(error)) from error


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Say that a name is unknown, with the nearest known one, or else the choices."""
    choices = list(known)
    if padded := [choice for choice in choices if choice != name == choice.lstrip("0")]:
        return f"unknown {what} '{name}'; has a spreadsheet dropped the zero of '{padded[0]}'?"
    by_lower_case = {choice.lower(): choice for choice in choices}
    if nearest := get_close_matches(name.lower(), by_lower_case, n=1):
        return f"unknown {what} '{name}'; did you mean '{by_lower_case[nearest[0]]}'?"
    if choices:
        return f"unknown {what} '{name}'; choose from {listing(choices, most=12)}"
    return f"unknown {what} '{name}'"


def listing(items: Iterable[object], most: int = 6) -> str:
    """The first few items, and a count of the rest."""
    names = [str(item) for item in items]
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown
