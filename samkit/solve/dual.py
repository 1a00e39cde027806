"""Forward-mode differentiation of vectors, with sparse Jacobians.

An equation is written once, with arithmetic, indexing, ``matrix @ vector`` and the functions of
this module. Given arrays it returns numbers; given a ``Dual`` it returns their derivatives too.
Every vector has one dimension, and one of length 1 broadcasts.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from samkit.sam import Floats
from samkit.solve.rows import Entries, Indices, Rows, join

Vector: TypeAlias = Any
"""An array or a ``Dual``."""


class _Term(NamedTuple):
    """The matrix whose row i is ``weights[i] * basis[rows[i]]``."""

    basis: Rows
    rows: Indices
    weights: Floats


class Dual:
    """A vector with its derivatives.

    Making a sparse matrix costs far more than the arithmetic in it. So the Jacobian is kept as a
    sum of weighted rows of earlier matrices, and a new one is made only where elements are summed.
    """

    __slots__ = ("_terms", "value")
    # Makes NumPy hand ``array * dual`` and the like to this class.
    __array_ufunc__ = None

    def __init__(self, value: Floats, terms: list[_Term]) -> None:
        self.value = value
        self._terms = terms

    @classmethod
    def seed(cls, value: Floats) -> "Dual":
        """The vector that derivatives are taken with respect to."""
        return cls.of(np.asarray(value, dtype=float), Rows.identity(len(value)))

    @classmethod
    def of(cls, value: Floats, jacobian: Rows) -> "Dual":
        """A vector whose Jacobian is known."""
        return cls(value, [_Term(jacobian, np.arange(len(value)), np.ones(len(value)))])

    @property
    def jacobian(self) -> "sparse.csr_array[np.float64]":
        """One row for each element, and one column for each element of the seed."""
        return Rows.of(self._entries(), len(self.value), self._width).to_scipy()

    def chain(self, value: Floats, slope: Floats | float) -> "Dual":
        """An elementwise function of this vector, given the function's values and slopes."""
        source = self if len(value) == len(self.value) else self[np.zeros(len(value), np.intp)]
        if isinstance(slope, float) and slope == 1:
            return Dual(value, source._terms)
        return Dual(value, [_Term(b, rows, weights * slope) for b, rows, weights in source._terms])

    def __getitem__(self, index: Any) -> "Dual":
        index = [index] if isinstance(index, int | np.integer) else index
        terms = [_Term(basis, rows[index], weights[index]) for basis, rows, weights in self._terms]
        return Dual(self.value[index], terms)

    def __neg__(self) -> "Dual":
        return self.chain(-self.value, -1.0)

    def __add__(self, other: Vector) -> "Dual":
        return self._with(other, self.value + _value(other), 1.0, 1.0)

    def __sub__(self, other: Vector) -> "Dual":
        return self._with(other, self.value - _value(other), 1.0, -1.0)

    def __rsub__(self, other: Vector) -> "Dual":
        return self.chain(other - self.value, -1.0)

    def __mul__(self, other: Vector) -> "Dual":
        return self._with(other, self.value * _value(other), _value(other), self.value)

    def __truediv__(self, other: Vector) -> "Dual":
        ratio = self.value / _value(other)
        return self._with(other, ratio, 1 / _value(other), -ratio / _value(other))

    def __rtruediv__(self, other: Vector) -> "Dual":
        ratio = other / self.value
        return self.chain(ratio, -ratio / self.value)

    def __pow__(self, power: Vector) -> "Dual":
        if isinstance(power, Dual):
            raised: Dual = exp(power * log(self))
            return raised
        lowered = np.where(power == 0, 0, power - 1)
        return self.chain(self.value**power, power * self.value**lowered)

    def __rpow__(self, base: Vector) -> "Dual":
        raised = base**self.value
        return self.chain(raised, raised * np.log(base))

    def __rmatmul__(self, matrix: Any) -> "Dual":
        if matrix.ndim == 1:
            summed: Dual = total(matrix * self)
            return summed
        return Dual.of(matrix @ self.value, Rows.product(matrix, self._entries(), self._width))

    __radd__ = __add__
    __rmul__ = __mul__

    @property
    def _width(self) -> int:
        return self._terms[0].basis.width

    def _entries(self) -> Entries:
        by_basis: dict[int, list[_Term]] = {}
        for term in self._terms:
            by_basis.setdefault(id(term.basis), []).append(term)
        picked = []
        for terms in by_basis.values():
            bases, rows, weights = zip(*terms, strict=True)
            picked.append(bases[0].pick(np.array(rows), np.array(weights)))
        return join(picked)

    def _with(self, other: Vector, value: Floats, slope: Vector, other_slope: Vector) -> "Dual":
        """A function of two vectors, given its values and both slopes."""
        result = self.chain(value, slope)
        if not isinstance(other, Dual):
            return result
        terms: dict[tuple[int, bytes], _Term] = {}
        for basis, rows, weights in result._terms + other.chain(value, other_slope)._terms:
            key = (id(basis), rows.tobytes())
            like = terms.get(key)
            terms[key] = _Term(basis, rows, weights if like is None else weights + like.weights)
        return Dual(value, list(terms.values()))


def log(x: Vector) -> Vector:
    return x.chain(np.log(x.value), 1 / x.value) if isinstance(x, Dual) else np.log(x)


def log1p(x: Vector) -> Vector:
    return x.chain(np.log1p(x.value), 1 / (1 + x.value)) if isinstance(x, Dual) else np.log1p(x)


def exp(x: Vector) -> Vector:
    return x.chain(np.exp(x.value), np.exp(x.value)) if isinstance(x, Dual) else np.exp(x)


def expm1(x: Vector) -> Vector:
    return x.chain(np.expm1(x.value), np.exp(x.value)) if isinstance(x, Dual) else np.expm1(x)


def total(x: Vector) -> Vector:
    """The sum, as a vector of length 1."""
    if isinstance(x, Dual):
        return group_sum(x, np.zeros(len(x.value), np.intp), 1)
    return np.add.reduce(x, keepdims=True)


def group_sum(x: Vector, groups: Indices, count: int) -> Vector:
    """The sums of ``count`` groups, where element i belongs to ``groups[i]``."""
    if isinstance(x, Dual):
        rows, columns, slopes = x._entries()
        jacobian = Rows.of((groups[rows].astype(np.intp), columns, slopes), count, x._width)
        return Dual.of(group_sum(x.value, groups, count), jacobian)
    sums = np.zeros(count, np.promote_types(x.dtype, float))
    np.add.at(sums, groups, x)
    return sums


def concatenate(parts: Sequence[Vector]) -> Vector:
    """The vectors end to end."""
    if not any(isinstance(part, Dual) for part in parts):
        return np.concatenate(parts)
    values = [_value(part) for part in parts]
    entries, start, width = [], 0, 0
    for part, value in zip(parts, values, strict=True):
        if isinstance(part, Dual):
            rows, columns, slopes = part._entries()
            entries.append((rows + start, columns, slopes))
            width = part._width
        start += len(value)
    return Dual.of(np.concatenate(values), Rows.of(join(entries), start, width))


def _value(x: Vector) -> Vector:
    return x.value if isinstance(x, Dual) else x
