"""What a square table holds besides its cells: names, a grand total, and lines left out."""

from samkit.errors import listing
from samkit.formats.grid import is_numeric
from samkit.formats.labels import label_key
from samkit.formats.layouts.lines import Line
from samkit.formats.layouts.sorting import Half


def grand_total(half: Half) -> list[Line]:
    """The total of all the accounts, if there is one: beside subtotals it could be another."""
    indexes = [line.index for line in half.accounts]
    inside = [line for line in half.totals if min(indexes) < line.index < max(indexes)]
    return [] if inside else half.totals[-1:]


def longer_names(rows: Half, first_number: int) -> tuple[list[str], int | None]:
    """The accounts' names, and their column: the wordiest that stands beside the codes."""
    best: tuple[list[str], int | None] = ([], None)
    for column in range(
        max(0, rows.side.labels_at - 2), min(first_number, rows.side.labels_at + 3)
    ):
        names = [rows.side.text(line.index, column) for line in rows.accounts]
        words = {label_key(name) for name in names if name and not is_numeric(name)}
        is_better = sum(map(len, names)) > sum(map(len, best[0]))
        if column != rows.side.labels_at and len(words) > 0.8 * len(names) and is_better:
            best = names, column
    return best


def left_out(half: Half, other: Half, names_at: int | None) -> list[str]:
    side, grid = half.side, half.side.grid
    notes = [
        f"{side.word} {side.name(line.index)} ({line.label or 'no label'}): totals"
        for line in half.totals
    ]
    used = {line.index for line in half.accounts + half.totals} | {other.side.labels_at, names_at}
    if side.is_rows:
        rest = [row for row in range(grid.height) if row not in used and grid.filled(row)]
    else:
        beside = [other.side.position(line.index, 0)[0] for line in other.accounts]
        rest = [
            column
            for column in range(grid.width)
            if column not in used and any(grid.value(row, column) is not None for row in beside)
        ]
    if rest:
        words = side.word + "s" * (len(rest) > 1)
        notes.append(f"{words} {listing(map(side.name, rest), most=12)}: not accounts")
    return notes
