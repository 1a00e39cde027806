"""A SAM's balancing problem as linear constraints on its cells."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from samkit.balance.control import Control
from samkit.balance.table import Cell, Flags, Indices, Table
from samkit.errors import InfeasibleError, InputError, UsageError, listing
from samkit.sam import Floats

Bounds = Mapping[Cell, tuple[float | None, float | None]]


class Cause(NamedTuple):
    """What a constraint stands for: a balance, total, row, column, control, or bounds."""

    kind: str
    name: Any

    def __str__(self) -> str:
        if self.kind == "control":
            return str(self.name)
        if self.name is None:
            return self.kind
        joint = " " if self.kind in ("row", "column") else " of "
        return f"{self.kind}{joint}{self.name}"


@dataclass(frozen=True)
class Rows:
    """``matrix @ cells = target``, or ``>=`` where one-sided."""

    matrix: Any
    target: Floats
    causes: Sequence[Cause]
    error: Floats
    rounding: Floats
    one_sided: Flags
    constant: tuple[Floats | float, Floats | float] = (0.0, 0.0)
    """A term of the left side that no unknown moves, and its gross value."""

    @classmethod
    def exact(cls, matrix: Any, target: Floats, causes: Sequence[Cause]) -> "Rows":
        zeros = np.zeros(len(target))
        return cls(sparse.csr_array(matrix), target, causes, zeros, zeros, zeros > 0)

    def __add__(self, other: "Rows") -> "Rows":
        return Rows(
            sparse.vstack([self.matrix, other.matrix], format="csr"),
            np.append(self.target, other.target),
            [*self.causes, *other.causes],
            np.append(self.error, other.error),
            np.append(self.rounding, other.rounding),
            np.append(self.one_sided, other.one_sided),
        )

    def met_by(self, values: Floats, tolerance: float) -> bool:
        gaps = self.matrix @ values - self.target
        gaps = np.where(self.one_sided, np.minimum(gaps, 0), gaps)
        return bool((abs(gaps) <= tolerance * (abs(self.matrix) @ abs(values)) / 2).all())

    def describe(self, row: int | np.intp) -> str:
        """A row's name and its target, for a message."""
        cause, target = self.causes[int(row)], self.target[row]
        if cause.kind == "control":
            return f"control '{cause}'"
        return (
            f"the {cause}" if cause.kind in ("balance", "bounds") else f"{cause} ({figure(target)})"
        )


class _Statement(NamedTuple):
    """One row that a control gives: ``sign * (cells − level * per)`` against 0."""

    control: int
    level: float
    sign: float = 1.0
    one_sided: bool = False
    error: float = 0.0
    rounding: float = 0.0


class Problem:
    """The accounts' balances, the known totals and the controls, over the cells of a table."""

    def __init__(
        self, table: Table, controls: Iterable[Control], totals: Mapping[Any, float] | None
    ) -> None:
        self.table = table
        self.controls = tuple(controls)
        self._accounts = account_rows(table, {} if totals is None else dict(totals))
        names = Counter(control.name for control in self.controls)
        if repeated := [name for name, count in names.items() if count > 1]:
            raise InputError(f"controls share a name: {listing(repeated)}")
        self.sums = self._weights([control.cells for control in self.controls])
        self.bases = self._weights([control.per or {} for control in self.controls])
        self.is_ratio = np.array([c.per is not None for c in self.controls], dtype=bool)
        self.is_soft_ratio = self.is_ratio & np.array([c.error > 0 for c in self.controls], bool)

    def denominators(self, values: Floats) -> Floats:
        """Of each control; 1 for a sum."""
        return np.where(self.is_ratio, self.bases @ values, 1)

    def measure(self, values: Floats) -> Floats:
        """The value of each control."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(self.sums @ values / self.denominators(values))

    def first_linearisation(self, prior: Floats) -> tuple[Floats, Floats]:
        """The controls' targets, and their denominators in the prior."""
        denominators = self.denominators(prior)
        if empty := [c.name for c, x in zip(self.controls, denominators, strict=True) if not x]:
            raise InputError(f"the prior's denominator is zero for the control {listing(empty)}")
        return np.array([c.value or 0 for c in self.controls], dtype=np.float64), denominators

    def rows(self, ratios: Floats, denominators: Floats, *, bands: bool = False) -> Rows:
        """The constraints, with soft ratios linearised at these ratios and denominators.

        With ``bands`` a rounded sum becomes two inequalities, as a rounded ratio always does.
        """
        stated = [s for index in range(len(self.controls)) for s in self._state(index, bands)]
        if not stated:
            return self._accounts
        index, level, sign, one_sided, error, rounding = map(np.array, zip(*stated, strict=True))
        base = denominators[index]
        sign = np.where(one_sided, sign * np.sign(base), 1)
        slope = np.where(error > 0, ratios[index], level) * self.is_ratio[index]
        matrix = self.sums[index] - sparse.diags_array(slope) @ self.bases[index]
        return self._accounts + Rows(
            sparse.diags_array(sign) @ matrix,
            sign * (level - slope) * base,
            [Cause("control", self.controls[i].name) for i in index],
            error * abs(base),
            rounding,
            one_sided,
        )

    def _state(self, index: int, bands: bool) -> Iterable[_Statement]:
        control = self.controls[index]
        limits = [(control.at_least, 1.0), (control.at_most, -1.0)]
        if control.value is not None:
            value, rounding = float(control.value), float(control.rounding)
            if control.error:
                yield _Statement(index, value, error=float(control.error))
            elif rounding and (bands or control.per is not None):
                limits += [(value - rounding, 1.0), (value + rounding, -1.0)]
            else:
                yield _Statement(index, value, rounding=rounding)
        for limit, sign in limits:
            if limit is not None:
                yield _Statement(index, float(limit), sign, one_sided=True)

    def _weights(self, sums: Sequence[Mapping[Cell, float]]) -> Any:
        places, weights = [np.zeros(0, np.intp)], [np.zeros(0)]
        for control, cells in zip(self.controls, sums, strict=True):
            try:
                found, numbers = by_cell(self.table, cells, "weights")
            except InputError as error:
                raise InputError(f"control '{control.name}': {error}") from None
            places.append(found)
            weights.append(numbers)
        entries = np.concatenate(weights), np.concatenate(places), np.cumsum([*map(len, places)])
        return sparse.csr_array(entries, shape=(len(sums), len(self.table.values)))


def figure(amount: float) -> str:
    """An amount for a message, with enough digits to show a small gap."""
    return f"{amount:,.0f}" if 1e10 <= abs(amount) < 1e18 else f"{amount:z,.10g}"


def incidence(account_of: Indices, accounts: int) -> Any:
    """The matrix that sums cells by account."""
    cells = len(account_of)
    entries = np.ones(cells), account_of, np.arange(cells + 1)
    return sparse.csc_array(entries, shape=(accounts, cells)).tocsr()


def account_rows(table: Table, totals: Mapping[Any, float]) -> Rows:
    """Receipts equal payments in every account, and equal its total where that is known."""
    receipts = incidence(table.row_of, len(table.rows))
    balances = receipts - incidence(table.column_of, len(table.rows))
    causes = [Cause("balance", code) for code in table.rows]
    rows = Rows.exact(balances, np.zeros(len(causes)), causes)
    if not totals:
        return rows
    known = receipts[table.positions(totals)]
    target = np.array(list(totals.values()), dtype=np.float64)
    if bad := [code for code, x in zip(totals, target, strict=True) if not np.isfinite(x)]:
        raise InputError(f"totals are not finite numbers: {listing(bad)}")
    return rows + Rows.exact(known, target, [Cause("total", code) for code in totals])


def by_cell(table: Table, numbers: Mapping[Cell, float], what: str) -> tuple[Indices, Floats]:
    """The places and the numbers of those of these cells that are not zero in the table."""
    places = table.locate(numbers.keys())
    values = np.array(list(numbers.values()), dtype=np.float64)
    if not np.isfinite(values).all():
        bad = (
            f"{r} <- {p}" for (r, p), x in zip(numbers, values, strict=True) if not np.isfinite(x)
        )
        raise InputError(f"{what} are not finite numbers: {listing(bad)}")
    return places[places >= 0], values[places >= 0]


def variances(
    table: Table, errors: Mapping[Cell, float] | None, relative_error: float | None
) -> Floats:
    """Of each cell: from its own standard error, else the relative one, else its size."""
    if relative_error is not None and not 0 <= relative_error < np.inf:
        raise UsageError(f"relative_error must be 0 or more, not {relative_error}")
    variance = abs(table.values) if relative_error is None else (relative_error * table.values) ** 2
    places, stated = by_cell(table, errors or {}, "standard errors")
    if (stated < 0).any():
        raise InputError(
            f"standard errors are negative: {listing(map(table.name, places[stated < 0]))}"
        )
    variance[places] = stated**2
    return variance


def cell_bounds(
    table: Table, bounds: Bounds | None, variance: Floats
) -> tuple[Floats, Floats] | None:
    """The lowest and highest value of each cell, if any has a bound."""
    if not bounds:
        return None
    lower, upper = np.full(len(table.values), -np.inf), np.full(len(table.values), np.inf)
    for place, (cell, (low, high)) in zip(table.locate(bounds), bounds.items(), strict=True):
        low, high = -np.inf if low is None else low, np.inf if high is None else high
        if not low <= high:
            raise InputError(f"the bounds of {cell[0]} <- {cell[1]}, {low} and {high}, cross")
        if place >= 0:
            lower[place], upper[place] = low, high
        elif not low <= 0 <= high:
            raise InfeasibleError(
                f"{cell[0]} <- {cell[1]} is zero and stays so, outside its bounds"
            )
    if (stuck := (variance == 0) & ((table.values < lower) | (table.values > upper))).any():
        raise InfeasibleError(f"fixed cells lie outside their bounds: {table.names(stuck)}")
    return lower, upper


def check_tolerance(tolerance: float) -> None:
    if not 0 < tolerance < 1:
        raise UsageError(f"the tolerance must lie between 0 and 1, not {tolerance}")
