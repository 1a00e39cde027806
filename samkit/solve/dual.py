"""Forward-mode differentiation of vectors, with sparse Jacobians.

An equation is written once, with arithmetic, indexing, ``matrix @ vector`` and the functions of
this module. Given arrays it returns numbers; given a ``Dual`` it returns their derivatives too.
Every vector has one dimension, and one of length 1 broadcasts.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from samkit.sam import Floats
from samkit.solve.rows import Entries, Indices, Tape, product, summed

Vector: TypeAlias = Any
"""An array or a ``Dual``."""

_FEW_TERMS = 6


class Dual:
    """A vector with its derivatives.

    Making a sparse matrix costs far more than the arithmetic in it. So row i of the Jacobian is
    kept as Σₖ ``weights[k, i]`` × row ``rows[k, i]`` of a tape that all vectors of one seed share,
    and rows are added to the tape only where elements are summed.
    """

    __slots__ = ("_rows", "_tape", "_weights", "value")
    # Makes NumPy hand ``array * dual`` and the like to this class.
    __array_ufunc__ = None

    def __init__(self, value: Floats, tape: Tape, rows: Indices, weights: Floats) -> None:
        self.value, self._tape, self._rows, self._weights = value, tape, rows, weights

    @classmethod
    def seed(cls, value: Floats) -> "Dual":
        """The vector that derivatives are taken with respect to."""
        size = len(value)
        return cls(np.asarray(value, float), Tape(size), np.arange(size)[None], np.ones((1, size)))

    @property
    def jacobian(self) -> "sparse.csc_array[np.float64]":
        """One row for each element, and one column for each element of the seed."""
        rows, columns, slopes = self._entries()
        return sparse.csc_array((slopes, (rows, columns)), (len(self.value), self._tape.width))

    def chain(self, value: Floats, slope: Floats | float) -> "Dual":
        """An elementwise function of this vector, given the function's values and slopes."""
        source = self if len(value) == len(self.value) else self[np.zeros(len(value), np.intp)]
        is_one = isinstance(slope, float) and slope == 1
        weights = source._weights if is_one else source._weights * slope
        return Dual(value, self._tape, source._rows, weights)

    def __getitem__(self, index: Any) -> "Dual":
        index = [index] if isinstance(index, int | np.integer) else index
        return Dual(self.value[index], self._tape, self._rows[:, index], self._weights[:, index])

    def __neg__(self) -> "Dual":
        return self.chain(-self.value, -1.0)

    def __add__(self, other: Vector) -> "Dual":
        return self._with(other, self.value + value_of(other), 1.0, 1.0)

    def __sub__(self, other: Vector) -> "Dual":
        return self._with(other, self.value - value_of(other), 1.0, -1.0)

    def __rsub__(self, other: Vector) -> "Dual":
        return self.chain(other - self.value, -1.0)

    def __mul__(self, other: Vector) -> "Dual":
        return self._with(other, self.value * value_of(other), value_of(other), self.value)

    def __truediv__(self, other: Vector) -> "Dual":
        if not isinstance(other, Dual):
            return self.chain(self.value / other, 1 / other)
        ratio = self.value / other.value
        return self._with(other, ratio, 1 / other.value, -ratio / other.value)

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
            scalar: Dual = total(matrix * self)
            return scalar
        return self._taped(matrix @ self.value, product(matrix, self._entries(), self._tape.width))

    __radd__ = __add__
    __rmul__ = __mul__

    def _entries(self) -> Entries:
        return self._tape.pick(self._rows, self._weights)

    def _taped(self, value: Floats, jacobian: Entries) -> "Dual":
        """A vector of the same seed, given its Jacobian's entries in order of row."""
        rows = self._tape.append(jacobian, len(value))
        return Dual(value, self._tape, rows[None], np.ones((1, len(value))))

    def _with(self, other: Vector, value: Floats, slope: Vector, other_slope: Vector) -> "Dual":
        """A function of two vectors, given its values and both slopes."""
        result = self.chain(value, slope)
        if not isinstance(other, Dual):
            return result
        second = other.chain(value, other_slope)
        rows = np.concatenate([result._rows, second._rows])
        weights = np.concatenate([result._weights, second._weights])
        if len(rows) > _FEW_TERMS:
            rows, weights = _like_terms_added(rows, weights)
        return Dual(value, self._tape, rows, weights)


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
        entries = groups[rows].astype(np.intp, copy=False), columns, slopes
        return x._taped(group_sum(x.value, groups, count), summed(entries, count, x._tape.width))
    if x.dtype.kind == "c":
        return group_sum(x.real, groups, count) + 1j * group_sum(x.imag, groups, count)
    return np.bincount(groups, x, count).astype(float, copy=False)


def concatenate(parts: Sequence[Vector]) -> Vector:
    """The vectors end to end."""
    if not (duals := [part for part in parts if isinstance(part, Dual)]):
        return np.concatenate(parts)
    value = np.concatenate([value_of(part) for part in parts])
    shape = max(len(dual._rows) for dual in duals), len(value)
    rows, weights, end = np.zeros(shape, np.intp), np.zeros(shape), 0
    for part in parts:
        start, end = end, end + len(value_of(part))
        if isinstance(part, Dual):
            place = np.s_[: len(part._rows), start:end]
            rows[place], weights[place] = part._rows, part._weights
    return Dual(value, duals[0]._tape, rows, weights)


def value_of(x: Vector) -> Vector:
    """The numbers without their derivatives."""
    return x.value if isinstance(x, Dual) else x


def _like_terms_added(rows: Indices, weights: Floats) -> tuple[Indices, Floats]:
    """The same sum with each term once. Without this, terms could double at every operation."""
    firsts: dict[bytes, int] = {}
    for term, row in enumerate(rows):
        if (first := firsts.setdefault(row.tobytes(), term)) != term:
            weights[first] += weights[term]
    kept = list(firsts.values())
    return (rows[kept], weights[kept]) if len(kept) < len(rows) else (rows, weights)
