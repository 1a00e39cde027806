"""A SAM from a list of cells, as long files, GDX files and HAR files hold it."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from samkit.errors import InputError, listing
from samkit.formats import limits
from samkit.formats.labels import label_key, may_name_a_total, names_a_total
from samkit.formats.layouts.found import Candidate, Entry, SamFile, assemble
from samkit.formats.totals import adds_up, check_totals, roughly_adds_up
from samkit.sam import Floats


@dataclass(frozen=True)
class Symbol:
    """A named array of a GDX or HAR file. Only a matrix has entries."""

    name: str
    entries: Sequence[Entry] = ()
    rows: Sequence[str] = ()
    columns: Sequence[str] = ()
    labels: Mapping[str, str] = field(default_factory=dict)


def from_symbol(path: Path, symbol: Symbol) -> Candidate | None:
    """The SAM that an array holds, if its two sides have the same labels."""
    receivers = {*symbol.rows, *(entry.receiver for entry in symbol.entries)}
    payers = {*symbol.columns, *(entry.payer for entry in symbol.entries)}
    if not symbol.entries or not share_labels(receivers, payers):
        return None
    try:
        found = from_entries(path, symbol.name, symbol.entries, symbol.rows)
    except InputError as error:
        return Candidate(symbol.name, None, len(receivers), error)
    labels = {code: symbol.labels[code] for code in found.sam.codes if symbol.labels.get(code)}
    return Candidate.of(replace(found, labels=labels))


def from_entries(
    path: Path, sheet: str | None, entries: Sequence[Entry], order: Sequence[str] = ()
) -> SamFile:
    """The SAM of these cells, without their totals. Accounts in ``order`` come first."""
    entries = _with_one_spelling(list(entries))
    first: dict[tuple[str, str], Entry] = {}
    for entry in entries:
        if not math.isfinite(entry.value):
            problem = f"what '{entry.receiver}' receives from '{entry.payer}' is not a number"
            raise InputError.at(path, entry.place, problem)
        if (earlier := first.setdefault(entry[:2], entry)) is not entry:
            problem = f"'{entry.receiver}' receives from '{entry.payer}' at {earlier.place} already"
            raise InputError.at(path, entry.place, f"{problem}; add the two up, or remove one")
    named = dict.fromkeys([*order, *(e.receiver for e in entries), *(e.payer for e in entries)])
    limits.check_limit(path, sheet, len(named), limits.ACCOUNTS, "accounts")
    totals = [code for code in named if _is_total(code, entries)] or _unnamed_total(entries)
    codes = [code for code in named if code not in totals]
    cells = [e for e in entries if e.receiver not in totals and e.payer not in totals]
    if not cells:
        raise InputError.at(path, sheet, "the table holds no cells")
    warnings = []
    for side in (0, 1) if len(totals) == 1 else ():
        printed = [e for e in entries if e[side] == totals[0] and e[1 - side] != totals[0]]
        warnings += check_totals(
            *_total_and_parts(printed, cells, 1 - side),
            [str(entry[1 - side]) for entry in printed],
            [entry.place for entry in printed],
        )
    receivers, payers = ({cell[side] for cell in cells if cell.value} for side in (0, 1))
    if one_sided := [f"'{code}'" for code in codes if (code in receivers) != (code in payers)]:
        warnings.append(
            f"accounts that only receive or only pay, as if misspelt: {listing(one_sided)}"
        )
    count = len(entries) - len(cells)
    return SamFile(
        *assemble(path, codes, cells),
        layout="long",
        sheet=sheet,
        left_out=(f"{listing(totals)} ({count:,} of the records): totals",) if totals else (),
        warnings=tuple(warnings),
    )


def share_labels(receivers: set[str], payers: set[str]) -> bool:
    """Whether two sets of labels are alike enough to be the sides of one SAM."""
    receivers, payers = set(map(label_key, receivers)), set(map(label_key, payers))
    return len(receivers & payers) >= max(2, len(receivers | payers) / 2)


def _with_one_spelling(entries: list[Entry]) -> list[Entry]:
    """Join labels that differ in case or spacing, unless each both receives and pays."""
    receivers = dict.fromkeys(entry.receiver for entry in entries)
    payers = dict.fromkeys(entry.payer for entry in entries)
    spellings = defaultdict(list)
    for label in receivers | payers:
        spellings[label_key(label)].append(label)
    usual: dict[str, str] = {}
    for labels in spellings.values():
        whole = [label for label in labels if label in receivers and label in payers]
        if len(labels) > 1 and len(whole) < 2:
            usual |= dict.fromkeys(labels, (whole or labels)[0])
    if not usual:
        return entries
    return [Entry(usual.get(r, r), usual.get(p, p), value, place) for r, p, value, place in entries]


def _is_total(code: str, entries: list[Entry]) -> bool:
    if names_a_total(code) or code.casefold().rpartition(".")[2] in ("tot", "total"):
        return True
    if not may_name_a_total(code):
        return False
    cells = [entry for entry in entries if code not in entry[:2]]
    printed = [[e for e in entries if e[side] == code != e[1 - side]] for side in (0, 1)]
    return all(adds_up(*_total_and_parts(printed[s], cells, 1 - s)) for s in (0, 1) if printed[s])


def _unnamed_total(entries: list[Entry]) -> list[str]:
    """The largest account, if under whatever label it is only the total of the others."""
    sizes: dict[str, float] = defaultdict(float)
    for receiver, payer, value, _ in entries:
        sizes[receiver] += value
        sizes[payer] += value
    code = max(sizes, key=sizes.__getitem__, default="")
    cells = [entry for entry in entries if code not in entry[:2]]
    printed = [[e for e in entries if e[side] == code != e[1 - side]] for side in (0, 1)]
    sums = [_total_and_parts(printed[s], cells, 1 - s) for s in (0, 1) if printed[s]]
    return [code] if sums and all(roughly_adds_up(*each) for each in sums) else []


def _total_and_parts(printed: list[Entry], cells: list[Entry], side: int) -> tuple[Floats, Floats]:
    """Printed totals, and under each the cells of its account, padded with NaN."""
    values = defaultdict(list)
    for cell in cells:
        values[cell[side]].append(cell.value)
    parts = np.full((max(map(len, values.values()), default=0), len(printed)), np.nan)
    for column, total in enumerate(printed):
        parts[: len(values[total[side]]), column] = values[total[side]]
    return np.array([total.value for total in printed]), parts
