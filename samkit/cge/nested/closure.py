"""The nested model's closure: its numeraire, its factor markets and its side constraints."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

from samkit.accounts import Account
from samkit.cge.closure import ANCHORS, check_choices, closure_fields
from samkit.errors import InputError, unknown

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
    factors: tuple[tuple[str, str], ...] = ()
    """(code, rule) for each factor that departs from the rule of its role."""

    def __post_init__(self) -> None:
        check_choices(self, CHOICES)
        if (self.anchor, self.external) == ("exchange_rate", "fixed_rate"):
            raise InputError(
                "a fixed exchange rate needs another price as its anchor; add anchor=cpi"
            )

    def changed(self, keys: Mapping[str, str]) -> Self:
        return replace(self, **closure_fields(keys, CHOICES, self.factors))

    def rule(self, factor: Account) -> str:
        """How the market of one factor clears."""
        return dict(self.factors).get(factor.code, getattr(self, _key(factor)))

    def check(self, factors: Sequence[Account]) -> None:
        """Refuse a rule of its own for an account that is no factor, or of the other role."""
        keys = {factor.code: _key(factor) for factor in factors}
        for code, rule in self.factors:
            if code not in keys:
                raise InputError(unknown("factor", code, keys))
            if rule not in CHOICES[keys[code]]:
                raise InputError(unknown(f"closure of {code}", rule, CHOICES[keys[code]]))

    @property
    def numeraire(self) -> str:
        return ANCHORS[self.anchor]

    def __str__(self) -> str:
        keys = [f"{key}={getattr(self, key)}" for key in CHOICES]
        return ", ".join(keys + [f"factor.{code}={rule}" for code, rule in self.factors])


def _key(factor: Account) -> str:
    return "labour" if factor.role == "labour" else "capital"
