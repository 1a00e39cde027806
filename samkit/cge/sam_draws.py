"""Other SAMs that the same sources could have given: add noise, balance again, split again.

Each figure that has a standard error is redrawn around its value. For small errors the balanced
cells then have the standard errors of Stone's least squares.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import sqrt
from typing import Any

import numpy as np

from samkit.accounts import Accounts, Cell
from samkit.balance import Control, cross_entropy
from samkit.balance.methods import balance_sam
from samkit.households.split import Evidence, split_household
from samkit.sam import SAM, Floats


@dataclass(frozen=True)
class National:
    """The balancing problem whose answer is the national SAM."""

    prior: SAM
    method: str
    totals: Mapping[str, float]
    errors: Mapping[Cell, float]
    controls: Sequence[Control]
    options: Mapping[str, Any]
    """The method's other arguments, which have no error."""
    noise: Mapping[Cell, float] | None = None
    """The cells' standard errors, where ``errors`` are only weights for balancing."""

    def balanced(self) -> SAM:
        beliefs = {"errors": self.errors, "controls": self.controls, **self.options}
        return balance_sam(self.prior, self.method, self.totals, **beliefs).matrix

    def redrawn(self, random: np.random.Generator, scale: float) -> "National":
        cells = {(receiver, payer): value for receiver, payer, value in self.prior.cells()}
        noise = self.noise or self.errors
        values, errors = np.array([(value, noise[cell]) for cell, value in cells.items()]).T
        values = values * _factors(random, scale * errors / np.abs(values))
        prior = ((*cell, value) for cell, value in zip(cells, values, strict=True))
        drawn = replace(
            self._starting_at(SAM.from_cells(prior, self.prior.codes)),
            controls=[_redrawn_control(control, random, scale) for control in self.controls],
        )
        if self.method == "ce" and drawn._denominator_signs() != self._denominator_signs():
            # Noise can turn a difference such as output less exports negative, which a ratio cannot
            # start from. Balancing the accounts first mends that, and leads to the same answer.
            return drawn._starting_at(cross_entropy(drawn.prior, errors=drawn.errors).matrix)
        return drawn

    def _starting_at(self, prior: SAM) -> "National":
        if self.method != "ce":
            return replace(self, prior=prior)
        # Cross-entropy moves a cell's log by its variance over its size. With that ratio kept, a
        # cell gives way as readily as in the build, whether it was drawn high or low.
        before = {(receiver, payer): value for receiver, payer, value in self.prior.cells()}
        errors = {(r, p): self.errors[r, p] * sqrt(x / before[r, p]) for r, p, x in prior.cells()}
        return replace(self, prior=prior, errors=errors)

    def _denominator_signs(self) -> list[bool]:
        cells = {(receiver, payer): value for receiver, payer, value in self.prior.cells()}
        return [
            sum(weight * cells.get(cell, 0.0) for cell, weight in control.per.items()) > 0
            for control in self.controls
            if control.per
        ]


@dataclass(frozen=True)
class Split:
    """How one household account of the national SAM is divided."""

    accounts: Accounts
    account: str
    evidence: Evidence

    def applied(self, national: SAM, codes: Sequence[str], saving_gradient: float) -> SAM:
        profile = self.evidence.saving_profile**saving_gradient
        evidence = replace(self.evidence, saving_profile=profile)
        parts = split_household(national, self.accounts, self.account, evidence)
        others = [cell for cell in national.cells() if self.account not in cell[:2]]
        return SAM.from_cells([*others, *((*p.cell, p.value) for p in parts if p.value)], codes)

    def redrawn(self, random: np.random.Generator, scale: float) -> "Split":
        shares = dict(self.evidence.shares)
        for cell in sorted(shares.keys() & self.evidence.errors.keys()):
            errors = np.full(len(shares[cell]), scale * self.evidence.errors[cell])
            drawn = shares[cell] * _factors(random, errors)
            shares[cell] = drawn / drawn.sum()
        return replace(self, evidence=replace(self.evidence, shares=shares))


@dataclass(frozen=True)
class Sources:
    """What a SAM is made from."""

    national: SAM | National
    """The national SAM itself, if its cells are not drawn."""
    split: Split | None
    codes: Sequence[str]
    """The accounts of the finished SAM."""

    def sam(self, saving_gradient: float = 1.0) -> SAM:
        national = self.national if isinstance(self.national, SAM) else self.national.balanced()
        if self.split:
            return self.split.applied(national, self.codes, saving_gradient)
        return SAM.from_cells(national.cells(), self.codes)

    def redrawn(self, random: np.random.Generator, scale: float) -> "Sources":
        """With noise of ``scale`` times each standard error."""
        if isinstance(self.national, SAM):
            return self
        national = self.national.redrawn(random, scale)
        return Sources(national, self.split and self.split.redrawn(random, scale), self.codes)


def _factors(random: np.random.Generator, relative_errors: Floats) -> Floats:
    """Lognormal with a median of 1, so that no sign changes. Its standard deviation over its mean
    is the relative error."""
    return random.lognormal(0.0, np.sqrt(np.log1p(relative_errors**2)))


def _redrawn_control(control: Control, random: np.random.Generator, scale: float) -> Control:
    if not (control.error and control.value):
        return control
    [factor] = _factors(random, np.array([scale * control.error / abs(control.value)]))
    return replace(control, value=control.value * float(factor))
