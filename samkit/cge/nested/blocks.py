"""What an economy is made of, after Rutherford (1999). Market prices start at 1."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from samkit.solve import Vector

Name = tuple[str, ...]
"""A symbol and its accounts, such as ``("PQ", "wheat")``."""


class Lever(NamedTuple):
    """Adds ``slope`` times an auxiliary variable to a rate, a share or a quantity."""

    variable: Name
    slope: float


class Tax(NamedTuple):
    """A buyer pays the market price times 1 + rate; a seller keeps it times 1 − rate."""

    receiver: Name
    rate: float
    name: Name = ()
    """What a shock calls it, here and below."""
    lever: Lever | None = None


class Flow(NamedTuple):
    """An input, an output or a final demand, at the point that its nest is calibrated to."""

    good: Name
    quantity: float
    price: float = 1.0
    """What the buyer pays, or the seller keeps, at that point."""
    taxes: Sequence[Tax] = ()
    name: Name = ()
    """A shock to it changes the units of the good that one unit of the flow stands for."""


class Nest(NamedTuple):
    """A CES function of flows and other nests; among outputs, a CET function."""

    elasticity: float
    flows: Sequence[Flow] = ()
    nests: Sequence["Nest"] = ()


class Sector(NamedTuple):
    """Turns inputs into outputs at constant returns, or is idle if that would make a loss."""

    name: Name
    inputs: Nest
    outputs: Nest
    holder: Name | None = None
    """If given, the level stays at 1 and this consumer takes the profit or loss."""


class Endowment(NamedTuple):
    """A fixed quantity to sell; if negative, to buy."""

    good: Name
    quantity: float
    name: Name = ()
    lever: Lever | None = None


class Transfer(NamedTuple):
    """A share of the payer's income."""

    receiver: Name
    share: float
    name: Name = ()
    lever: Lever | None = None


class Consumer(NamedTuple):
    """Spends what is left of its income after transfers. Without demand it must pass on all."""

    name: Name
    income: float
    """In the benchmark, or as a first guess."""
    demand: Nest | None
    endowments: Sequence[Endowment] = ()
    transfers: Sequence[Transfer] = ()


class Constraint(NamedTuple):
    """An auxiliary variable, and the side condition that it keeps."""

    name: Name
    condition: Callable[[Callable[..., Vector], Vector], Vector]
    """Takes a function that looks up variables by name, and the target."""
    start: float = 0.0
    bounded: bool = False
    """Whether the variable is at least 0, and the condition at least 0 where the variable is 0."""
    target: Name = ()
    """What a shock calls the target, which starts at 1."""


def spelled(name: Name) -> str:
    return f"{name[0]}[{', '.join(name[1:])}]" if name[1:] else name[0]
