"""The nested model's closure: its numeraire, its factor markets and its side constraints."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from samkit.errors import InputError, unknown

ANCHORS = {"exchange_rate": "EXR", "cpi": "CPI", "dpi": "DPI", "wage": "WAGE"}
CHOICES: dict[str, tuple[str, ...]] = {
    "anchor": tuple(ANCHORS),
    "external": ("flexible_rate", "fixed_rate"),
    "government": ("spends_revenue", "tax_points", "tax_scaled", "sales_tax"),
    "capital": ("mobile", "specific"),
    "labour": ("full_employment", "wage_floor", "fixed_wage"),
}


@dataclass(frozen=True)
class Closure:
    anchor: str = "exchange_rate"
    external: str = "flexible_rate"
    government: str = "spends_revenue"
    """Any other choice is a tax that adjusts to keep the government's real spending."""
    capital: str = "mobile"
    """For land too."""
    labour: str = "full_employment"

    def __post_init__(self) -> None:
        for key, choices in CHOICES.items():
            if getattr(self, key) not in choices:
                raise InputError(unknown(f"{key} closure", getattr(self, key), choices))
        if (self.anchor, self.external) == ("exchange_rate", "fixed_rate"):
            raise InputError(
                "a fixed exchange rate needs another price as its anchor; add anchor=cpi"
            )

    def changed(self, keys: Mapping[str, str]) -> "Closure":
        if strangers := [key for key in keys if key not in CHOICES]:
            raise InputError(unknown("closure key of the nested model", strangers[0], CHOICES))
        return replace(self, **keys)

    @property
    def numeraire(self) -> str:
        return ANCHORS[self.anchor]

    def __str__(self) -> str:
        return ", ".join(f"{key}={getattr(self, key)}" for key in CHOICES)
