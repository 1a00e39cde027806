"""A cache of one result, for arguments that cannot be hashed."""

from collections.abc import Callable
from typing import Generic, TypeVar

Argument = TypeVar("Argument")
Result = TypeVar("Result")


class LastCall(Generic[Argument, Result]):
    """A function that is not called twice in a row on one object, which must not have changed."""

    def __init__(self, function: Callable[[Argument], Result]) -> None:
        self._function = function
        self._last: tuple[Argument, Result] | None = None

    def __call__(self, argument: Argument) -> Result:
        if (last := self._last) is None or last[0] is not argument:
            last = self._last = argument, self._function(argument)
        return last[1]
