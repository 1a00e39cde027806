"""Proposing what each row and column around the sectors is.

A heading says what a line means. The figures say whether it counts: a line that others add up to
does not, nor does one without which supply equals use.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from samkit.formats.published.table import Line, Table
from samkit.formats.published.vocabulary import is_part_of, is_subsidy, meaning
from samkit.formats.totals import rounding_of
from samkit.sam import Floats

_ADJUSTMENTS = ("abroad", "cif_fob")
_NOT_FLOWS = ("total", "memo", "tax")
_FAMILIES = (
    {"investment", "stocks"},
    {"households", "government"},
    {"sales", "duty", "export_tax"},
)
_MOST_LINES = 30
"""Beyond this many lines, only neighbours are tried as the parts of a sum."""


@dataclass(frozen=True)
class Side:
    """One of the two tables, with the lines that are sectors."""

    name: str
    table: Table
    rows: list[int]
    columns: list[int]
    nested: frozenset[str] = frozenset()
    """Codes of sectors that are counted in others."""

    @cached_property
    def block(self) -> Floats:
        return np.nan_to_num(self.table.values[np.ix_(self.rows, self.columns)])

    @cached_property
    def half_unit(self) -> float:
        return rounding_of(self.block)

    def lines(self, axis: str) -> Sequence[Line]:
        return self.table.rows if axis == "row" else self.table.columns

    def sectors(self, axis: str) -> list[int]:
        return self.rows if axis == "row" else self.columns

    def values(self, axis: str) -> Floats:
        """The table with this axis's lines as rows, and blanks as zeros."""
        return np.nan_to_num(self.table.values if axis == "row" else self.table.values.T)

    def codes(self, axis: str) -> list[str]:
        return [self.lines(axis)[index].code for index in self.sectors(axis)]

    def headings(self, axis: str) -> list[tuple[int, Line]]:
        sectors = set(self.sectors(axis))
        return [each for each in enumerate(self.lines(axis)) if each[0] not in sectors]


@dataclass(eq=False)
class Heading:
    table: str
    axis: str
    index: int
    line: Line
    meaning: str | None
    flows: Floats
    """Its figure for every product or industry, with its sign put right."""
    sign: int = 1
    counts: bool = True


@dataclass(frozen=True)
class Reading:
    sides: tuple[Side, Side]
    sectors: dict[str, list[Line]]
    """The products and the industries, by axis."""
    headings: list[Heading]
    misfit: float
    """The gaps between supply and use, and between output and costs, as a share of output."""

    def placeholders(self, axis: str) -> list[Line]:
        """Sectors with figures so small that they only stand in for zeros."""
        sizes: dict[str, float] = defaultdict(float)
        for side in self.sides:
            for line, figures in zip(side.lines(axis), side.values(axis), strict=True):
                sizes[line.code] += np.abs(figures).sum()
        limit = 1e-9 * self.sides[0].block.sum()
        return [line for line in self.sectors[axis] if 0 < sizes[line.code] < limit]


def across(axis: str) -> str:
    return "column" if axis == "row" else "row"


def read_roles(supply: Side, use: Side) -> Reading:
    sectors = {}
    for axis in ("row", "column"):
        lines = [side.lines(axis)[i] for side in (supply, use) for i in side.sectors(axis)]
        by_code = {line.code: line for line in reversed(lines)}
        sectors[axis] = [by_code[code] for code in dict.fromkeys(line.code for line in lines)]
    groups = {
        (side.name, axis): _headings(side, axis, sectors[across(axis)])
        for side in (supply, use)
        for axis in ("row", "column")
    }
    costs, supplied, used = (
        groups["use", "row"],
        groups["supply", "column"],
        groups["use", "column"],
    )
    for side, group in ((use, costs), (supply, supplied), (use, used)):
        _drop_sums(group, side.half_unit)
    _drop_overlaps(costs)

    def surplus(axis: str) -> Floats:
        """What the supply table's sectors hold beyond the use table's, line by line."""
        sums = [
            _spread(side.block.sum(axis=int(axis == "row")), side.codes(axis), sectors[axis])
            for side in (supply, use)
        ]
        return sums[0] - sums[1]

    gap = _settle(surplus("column"), costs)
    if any(heading.counts and heading.meaning == "product_tax" for heading in costs):
        # Uses are at basic prices, so supply must stop there too.
        for heading in supplied:
            heading.counts &= heading.meaning in ("imports", "cif_fob")
    gap += _settle(surplus("row"), supplied + used)
    misfit = gap / (float(np.abs(supply.block).sum()) or 1.0)
    return Reading((supply, use), sectors, [h for group in groups.values() for h in group], misfit)


def _spread(values: Floats, codes: Sequence[str], lines: Sequence[Line]) -> Floats:
    by_code = dict(zip(codes, values, strict=True))
    return np.array([by_code.get(line.code, 0.0) for line in lines])


def _headings(side: Side, axis: str, sectors: Sequence[Line]) -> list[Heading]:
    values, codes = side.values(axis)[:, side.sectors(across(axis))], side.codes(across(axis))
    headings = []
    for index, line in side.headings(axis):
        sense = "memo" if line.code in side.nested else meaning(line, side.name, axis)
        flows = _spread(values[index], codes, sectors)
        subtracts = is_subsidy(line) or (side.name, sense) == ("use", "imports")
        sign = -1 if subtracts and flows.sum() > 0 else 1
        if axis == "row" and sense in _ADJUSTMENTS:
            counts = True
        else:
            is_flow = sense not in _NOT_FLOWS and (side.name, axis) != ("supply", "row")
            counts = is_flow and bool(flows.any())
        headings.append(Heading(side.name, axis, index, line, sense, sign * flows, sign, counts))
    return headings


def _drop_sums(headings: Sequence[Heading], half_unit: float) -> None:
    """Of a line and its parts, keep the line if they all mean the same, and else the parts."""
    pool = [heading for heading in headings if heading.counts and heading.flows.any()]
    wholes: dict[Heading, list[Heading]] = {heading: [] for heading in pool}
    for whole in sorted(pool, key=lambda heading: -np.abs(heading.flows).sum()):
        others = [h for h in pool if h is not whole and h not in wholes[whole] and _akin(whole, h)]
        sums = list(_parts_of(whole, others, half_unit))
        parts = [part for each in sums for part in each]
        # Trade and transport margins are bought from different sectors, so they stay apart.
        is_mixed = whole.meaning in (None, "margin") and len(parts) > len(sums)
        if is_mixed or any(part.meaning != whole.meaning for part in parts):
            whole.counts = False
            continue
        for part in parts:
            part.counts = False
            wholes[part].append(whole)


def _akin(whole: Heading, part: Heading) -> bool:
    meanings = {whole.meaning, part.meaning}
    return whole.meaning in (None, "value_added", part.meaning) or any(
        meanings <= family for family in _FAMILIES
    )


def _parts_of(whole: Heading, pool: list[Heading], half_unit: float) -> Iterator[list[Heading]]:
    indices = range(len(pool))
    subsets = {tuple(indices[i:j]) for i, j in combinations(range(len(pool) + 1), 2)}
    if len(pool) <= _MOST_LINES:
        subsets |= {subset for size in (2, 3, 4) for subset in combinations(indices, size)}
    sums, size = [float(part.flows.sum()) for part in pool], float(np.abs(whole.flows).sum())
    target = float(whole.flows.sum())
    for subset in sorted(subsets):
        if abs(sum(sums[i] for i in subset) - target) <= 0.01 * size:
            gaps = np.abs(whole.flows - sum(pool[i].flows for i in subset))
            slack = half_unit * (len(subset) + 1) + 1e-7 * size
            if gaps.max() <= slack and gaps.sum() <= 0.01 * size:
                yield [pool[i] for i in subset]


def _drop_overlaps(costs: Sequence[Heading]) -> None:
    has_parts = any(h.counts and h.meaning in ("labour", "capital") for h in costs)
    counted = [heading for heading in costs if heading.counts]
    for heading in costs:
        inside = any(is_part_of(heading.line, other.line) for other in counted)
        if inside or (has_parts and heading.meaning == "value_added"):
            heading.counts = False


def _settle(surplus: Floats, headings: Sequence[Heading]) -> float:
    """Leave out the few lines that spoil the identity, and return the gap that remains.

    A line of unknown meaning counts only if it narrows the gap.
    """

    def size(gaps: Floats) -> float:
        return float(np.abs(gaps).sum())

    terms = {h: h.flows if h.table == "supply" else -h.flows for h in headings if h.counts}
    known = [heading for heading in terms if heading.meaning and heading.flows.any()]
    gaps = surplus + sum(terms[heading] for heading in known)
    counts = (1, 2, 3) if len(known) <= _MOST_LINES else (1,)
    trials = {
        spare: size(gaps - sum(terms[heading] for heading in spare))
        for count in counts
        for spare in combinations(known, count)
    }
    least = min(trials.values(), default=np.inf)
    if least < 0.05 * size(gaps) and size(gaps) > 1e-6 * size(surplus):
        for heading in next(spare for spare, gap in trials.items() if gap <= 1.5 * least):
            heading.counts = False
            gaps = gaps - terms[heading]
    for heading in terms:
        if heading.meaning is None:
            narrowed = min(gaps + terms[heading], gaps - terms[heading], key=size)
            heading.counts = size(narrowed) < size(gaps)
            gaps = narrowed if heading.counts else gaps
    return size(gaps)
