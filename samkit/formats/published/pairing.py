"""Choosing the supply table and the use table that belong together, and finding their sectors."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import product

import numpy as np

from samkit.formats.labels import respellings
from samkit.formats.published.finding import Found
from samkit.formats.published.roles import Reading, Side, read_roles
from samkit.formats.published.table import Line, Table
from samkit.formats.published.vocabulary import covers, is_total, may_be_a_sector, meaning

_GOOD_FIT = 1e-3


@dataclass(frozen=True)
class Pair:
    supply: Found
    use: Found
    reading: Reading


def pair_tables(supplies: Sequence[Found], uses: Sequence[Found]) -> list[Pair]:
    """The pairs that could be a supply and a use table. First come those whose identities hold,
    and of those the latest year's."""
    supplies = [found for each in supplies for found in (each, each.transposed())]
    pairs = [
        pair
        for supply, use in product(supplies, uses)
        if supply.description.model_copy(update={"transposed": False}) != use.description
        for pair in _paired(supply, use)
    ]
    pairs = [pair for pair in pairs if _year(pair.supply) == _year(pair.use)] or pairs
    return sorted(pairs, key=lambda pair: (max(pair.reading.misfit, _GOOD_FIT), -_year(pair.use)))


def _year(found: Found) -> int:
    return max(map(int, re.findall(r"\b[12]\d{3}\b", found.description.sheet or "")), default=0)


def _paired(supply: Found, use: Found) -> Iterator[Pair]:
    in_order = bool(supply.grid and use.grid)
    use = _spelt_as(supply, use)
    rows = _sectors(supply.table.rows, use.table.rows, in_order)
    columns = _sectors(supply.table.columns, use.table.columns, in_order)
    columns = _industries(supply.table, use.table, *columns)
    if min(map(len, (*rows, *columns))) < 2:
        return
    supplied = Side("supply", supply.table, rows[0], columns[0])
    used = Side("use", use.table, rows[1], columns[1])
    if _has_buyers(supplied) or not _has_buyers(used):
        return
    supply, use = supply.with_block(rows[0], columns[0]), use.with_block(rows[1], columns[1])
    use = _spelt_as(supply, use)
    nested = _nested(supplied, "row"), _nested(supplied, "column")
    sides = _without(supplied, supply.table, *nested), _without(used, use.table, *nested)
    yield Pair(supply, use, read_roles(*sides))


def _spelt_as(supply: Found, use: Found) -> Found:
    def respelt(lines: Sequence[Line], usual: Sequence[Line]) -> list[Line]:
        codes = respellings([line.code for line in lines], [line.code for line in usual])
        return [replace(line, code=codes.get(line.code, line.code)) for line in lines]

    rows = respelt(use.table.rows, supply.table.rows)
    columns = respelt(use.table.columns, supply.table.columns)
    return replace(use, table=replace(use.table, rows=rows, columns=columns))


def _industries(
    supply: Table, use: Table, supplying: list[int], using: list[int]
) -> tuple[list[int], list[int]]:
    """Imports or a final use may stand among the industries; only one table has such a column."""

    def kept(name: str, table: Table, chosen: list[int], other: Table) -> list[int]:
        codes = {line.code for line in other.columns}
        return [
            index
            for index in chosen
            if (line := table.columns[index]).code in codes or not meaning(line, name, "column")
        ]

    return kept("supply", supply, supplying, use), kept("use", use, using, supply)


def _without(side: Side, table: Table, products: set[str], industries: set[str]) -> Side:
    rows = [i for i in side.rows if table.rows[i].code not in products]
    columns = [i for i in side.columns if table.columns[i].code not in industries]
    return Side(side.name, table, rows, columns, frozenset(products | industries))


def _has_buyers(side: Side) -> bool:
    meanings = {meaning(line, "use", "column") for _, line in side.headings("column")}
    return bool(meanings & {"households", "investment", "government"})


def _sectors(
    first: Sequence[Line], second: Sequence[Line], in_order: bool
) -> tuple[list[int], list[int]]:
    """The lines that both tables have and, in a printed table, those between them."""
    candidates = _candidates(first), _candidates(second)
    shared = [
        code
        for code, index in candidates[0].items()
        if code in candidates[1] and _agree(first[index], second[candidates[1][code]])
    ]
    if not (shared and in_order):
        return [candidates[0][code] for code in shared], [candidates[1][code] for code in shared]
    return _between(first, candidates[0], shared), _between(second, candidates[1], shared)


def _between(lines: Sequence[Line], indices: dict[str, int], codes: Sequence[str]) -> list[int]:
    span = [indices[code] for code in codes]
    return [index for index in range(min(span), max(span) + 1) if not is_total(lines[index])]


def _candidates(lines: Sequence[Line]) -> dict[str, int]:
    found: dict[str, int] = {}
    for index, line in enumerate(lines):
        if may_be_a_sector(line):
            found.setdefault(re.sub(r" \(\d+\)$", "", line.code), index)
    return found


def _agree(first: Line, second: Line) -> bool:
    """Running numbers go on past the sectors, so there the names must agree too."""
    if not re.fullmatch(r"\(?\d+\)?|(row|column) \w+", first.code):
        return True
    return SequenceMatcher(None, first.label.casefold(), second.label.casefold()).ratio() > 0.75


def _nested(supply: Side, axis: str) -> set[str]:
    """Of a code and those that it includes, the side to leave out: the whole if its parts add up
    to it, and else the parts."""
    sums = np.nansum(supply.block, axis=1 if axis == "row" else 0)
    output = dict(zip(supply.codes(axis), sums, strict=True))
    within = {whole: [code for code in output if covers(whole, code)] for whole in output}
    left_out: set[str] = set()
    for whole, parts in sorted(within.items(), key=lambda item: len(item[1])):
        if parts := [part for part in parts if part not in left_out]:
            complete = np.isclose(sum(output[part] for part in parts), output[whole], rtol=1e-3)
            left_out |= {whole} if complete else set(parts)
    return left_out
