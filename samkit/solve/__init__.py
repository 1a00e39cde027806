"""Exact sparse derivatives and a solver for square nonlinear systems. It knows no economics."""

from samkit.solve.dual import (
    Dual,
    Vector,
    concatenate,
    exp,
    expm1,
    group_sum,
    log,
    log1p,
    total,
    value_of,
)
from samkit.solve.last_call import LastCall
from samkit.solve.system import Solution, System, Values

__all__ = [
    "Dual",
    "LastCall",
    "Solution",
    "System",
    "Values",
    "Vector",
    "concatenate",
    "exp",
    "expm1",
    "group_sum",
    "log",
    "log1p",
    "total",
    "value_of",
]
