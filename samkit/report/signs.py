"""Signs as a reader sees them, in the report and in the terminal."""

from collections.abc import Iterable


def signs(values: Iterable[float | None], decimals: int = 2) -> set[int]:
    """The signs of the values as they are printed: one that rounds to zero has the sign 0."""
    shown = [round(value, decimals) for value in values if value is not None]
    return {(value > 0) - (value < 0) for value in shown}


def changes_sign(values: Iterable[float | None]) -> bool:
    return signs(values) >= {-1, 1}
