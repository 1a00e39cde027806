"""A period's closure: the standard model's, with one more rule for government and the fund."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Self

from samkit.cge.closure import CHOICES, Closure
from samkit.errors import InputError, unknown

SAVING_SHARE = "saving_share"
"""Government saves a fixed share of its revenue, and its consumption takes what is left."""

_OWN_CHOICES = {"government": (*CHOICES["government"], SAVING_SHARE), "fund": ("on", "off")}


@dataclass(frozen=True)
class PeriodClosure(Closure):
    fund: str = "on"

    def __post_init__(self) -> None:
        for key, choices in _OWN_CHOICES.items():
            if getattr(self, key) not in choices:
                raise InputError(unknown(f"{key} closure", getattr(self, key), choices))
        if self.standard.investment.startswith("shares_") and self.government == SAVING_SHARE:
            raise InputError(
                f"investment={self.investment} and government={SAVING_SHARE} both set government "
                "consumption; use government=flexible_saving, or another rule for investment"
            )

    @cached_property
    def standard(self) -> Closure:
        """The standard model's closure that this one adds to."""
        keys = {key: value for key, value in asdict(self).items() if key != "fund"}
        if self.government == SAVING_SHARE:
            keys["government"] = "flexible_saving"
        return Closure(**keys)

    def changed(self, keys: Mapping[str, str]) -> Self:
        others = {key: value for key, value in keys.items() if key != "fund"}
        return Closure.changed(replace(self, fund=keys.get("fund", self.fund)), others)

    def __str__(self) -> str:
        return f"{super().__str__()}, fund={self.fund}"
