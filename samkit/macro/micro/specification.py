"""The macro model as it is written down, before anything is estimated."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from samkit.errors import InputError, unknown
from samkit.macro.micro.annual import Annual
from samkit.macro.micro.formula import Formula

CONSTANT = "constant"
_IDENTITY_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Equation:
    """A variable as a constant plus a coefficient times each term."""

    terms: Sequence[Formula]
    signs: Sequence[str]
    """What theory expects of each term's coefficient: +, - or ?."""
    instruments: Sequence[Formula] = ()
    """Those from outside the equation; its own predetermined terms are instruments too."""
    years: tuple[int, int] | None = None
    """The first and the last that it may be estimated on."""


@dataclass(frozen=True)
class Specification:
    data: Mapping[str, Formula]
    """Each variable from the series, and from the variables before it."""
    equations: Mapping[str, Equation]
    identities: Mapping[str, Formula] = field(default_factory=dict)
    carry: Mapping[str, Formula] = field(default_factory=dict)
    """Rules for variables whose series end early. What they fill in is never estimated on."""
    trend: Mapping[str, Formula] = field(default_factory=dict)
    """Rules for the future of exogenous variables that are not to keep their recent growth."""

    def __post_init__(self) -> None:
        for name in self.equations.keys() & self.identities.keys():
            raise InputError(f"{name} has both an equation and an identity; keep one")
        for place, names in self._uses():
            if strangers := [name for name in names if name not in self.variables]:
                raise InputError(f"{place}: {unknown('variable', strangers[0], self.variables)}")
        for name, equation in self.equations.items():
            for instrument in filter(self.is_endogenous, equation.instruments):
                problem = f"the model determines '{instrument.text}', so it is no instrument"
                raise InputError(f"equations.{name}: {problem}; use its lag")

    @property
    def variables(self) -> list[str]:
        return list({**self.data, **self.identities})

    def is_endogenous(self, formula: Formula) -> bool:
        """Whether it moves with this year's error of some equation."""
        moved = set(self.equations)
        for _ in self.identities:
            moved |= {name for name, rule in self.identities.items() if rule.current & moved}
        return bool(formula.current & moved)

    def observed(self, series: Annual) -> Annual:
        """Every variable, in the years for which the series give it."""
        defined = series.defining(self.data)
        own = Annual(series.years, {name: defined.values[name] for name in self.data})
        history = self._completed(own)
        for name, identity in self.identities.items():
            given, implied = history.values[name], history.evaluate(identity)
            for year in history.years[abs(given - implied) > _IDENTITY_TOLERANCE * np.abs(given)]:
                problem = f"the data break the identity {name} = {identity.text} in {year}"
                raise InputError(f"identities.{name}: {problem}")
        return history

    def carried(self, observed: Annual) -> Annual:
        return self._completed(observed.carried(self.carry))

    def _completed(self, annual: Annual) -> Annual:
        derived = {name: rule for name, rule in self.identities.items() if name not in self.data}
        for _ in derived:  # In any order, though one may use another.
            annual = annual.defining(derived)
        return annual

    def _uses(self) -> Iterator[tuple[str, list[str]]]:
        for name, equation in self.equations.items():
            formulas = (*equation.terms, *equation.instruments)
            yield f"equations.{name}", [name, *(used for f in formulas for used in f.names)]
        rules = {"identities": self.identities, "carry": self.carry, "trend": self.trend}
        for section, formulas_by_name in rules.items():
            for name, formula in formulas_by_name.items():
                yield f"{section}.{name}", [name, *formula.names]
