"""The keys of ``models/dsge.toml``, and of ``[models.dsge]`` in a project file."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, NonNegativeFloat, PositiveFloat

from samkit.settings.base import Section

Share = Annotated[float, Field(ge=0, lt=1)]
OpenShare = Annotated[float, Field(gt=0, lt=1)]
Indexation = Annotated[float, Field(ge=0, le=1)]
AboveOne = Annotated[float, Field(gt=1)]


def _dies_out(rho: float) -> float:
    if abs(rho) >= 1:
        raise ValueError(f"a persistence of {rho:g} is explosive; it must lie between -1 and 1")
    return rho


Persistence = Annotated[float, AfterValidator(_dies_out)]


class ParameterSettings(Section):
    beta: OpenShare
    h: Share
    gamma: NonNegativeFloat
    nu: PositiveFloat
    psi: PositiveFloat
    alpha: OpenShare
    chi_p: Indexation
    theta_p: Share
    chi_m: Indexation
    theta_m: Share
    eta_c: NonNegativeFloat
    eta_x: NonNegativeFloat
    omega_oil: float
    delta: OpenShare
    theta_w: Share
    epsilon: AboveOne
    eta_w: AboveOne
    chi_w: Indexation
    kappa: NonNegativeFloat
    defence: float
    crawl: float | None = None
    gamma_2: PositiveFloat | None = None


class RatioSettings(Section):
    consumption: PositiveFloat
    investment: PositiveFloat
    government: NonNegativeFloat
    imports: PositiveFloat
    exports: NonNegativeFloat
    oil: NonNegativeFloat


class PriorSettings(Section):
    spread: PositiveFloat
    deviation: PositiveFloat
    gamma_2: PositiveFloat


class SampleSettings(Section):
    first_year: int | None = None
    last_year: int | None = None
    ratios: str = "sam"


class DsgeSettings(Section):
    rate: Literal["market", "official"]
    oil: list[str]
    smoothing: PositiveFloat
    noise: OpenShare
    run: list[str] = Field(default_factory=list)
    parameters: ParameterSettings
    persistence: dict[str, Persistence]
    deviations: dict[str, NonNegativeFloat]
    priors: PriorSettings
    ratios: dict[str, RatioSettings]
    scenarios: dict[str, SampleSettings]
