"""Arithmetic on yearly variables, written as econometricians do: ``D(log(P)) - UR(-1)``."""

import ast
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from samkit.errors import InputError
from samkit.solve import Vector, exp, log

Lookup = Callable[[str, int], Vector]
"""Gives a variable, so many years back."""

_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_COMPARISONS = {ast.Eq: operator.eq, ast.GtE: operator.ge, ast.LtE: operator.le}
_FUNCTIONS = {"log": log, "exp": exp}
_GRAMMAR = "use numbers, names, + - * / **, log(X), exp(X), a lag X(-1) and a change D(X)"


class Formula:
    """A parsed expression. It is walked, never run as Python."""

    def __init__(self, text: str) -> None:
        self.text = " ".join(text.split())
        uses: dict[tuple[str, int], None] = {}

        def record(name: str, lag: int) -> Vector:
            uses[name, lag] = None
            return np.ones(1)

        try:
            self._tree = ast.parse(self.text, mode="eval").body
            self(record)
        except (SyntaxError, ValueError, OverflowError, RecursionError):
            raise InputError(f"cannot read '{self.text}': {_GRAMMAR}") from None
        self.uses = tuple(uses)
        """Each variable and lag that it reads."""

    def __call__(self, lookup: Lookup) -> Vector:
        with np.errstate(all="ignore"):
            return _value(self._tree, lookup, 0)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self.uses))

    @property
    def current(self) -> set[str]:
        """The variables that it reads in the same year."""
        return {name for name, lag in self.uses if not lag}


def at_base(name: str) -> str:
    """The name under which a formula looks up ``base(name)``."""
    return f"base({name})"


def _value(node: ast.expr, lookup: Lookup, lag: int) -> Vector:
    match node:
        case ast.Constant(int() | float() as number):
            return np.array([float(number)])
        case ast.Name(name):
            return lookup(name, lag)
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand, lookup, lag)
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_value(left, lookup, lag), _value(right, lookup, lag))
        case ast.Compare(ast.Name("year"), [sign], [year]) if type(sign) in _COMPARISONS:
            return 1.0 * _COMPARISONS[type(sign)](lookup("year", lag), _value(year, lookup, lag))
        case ast.Call(ast.Name("D"), [inner], []):
            return _value(inner, lookup, lag) - _value(inner, lookup, lag + 1)
        case ast.Call(ast.Name("base"), [ast.Name(name)], []):
            return lookup(at_base(name), 0)
        case ast.Call(ast.Name(name), [inner], []) if name in _FUNCTIONS:
            return _FUNCTIONS[name](_value(inner, lookup, lag))
        case ast.Call(ast.Name(name), [ast.UnaryOp(ast.USub(), ast.Constant(int(years)))], []):
            return lookup(name, lag + years)
    raise SyntaxError
