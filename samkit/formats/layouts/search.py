"""Every SAM that a grid may hold, and the choice among a file's SAMs."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from samkit.errors import InputError, listing
from samkit.formats.grid import Area, Grid, cell_name, parse_area
from samkit.formats.layouts.corners import Corner, find_corners, guess_corners
from samkit.formats.layouts.found import Candidate, SamFile
from samkit.formats.layouts.long import find_long
from samkit.formats.layouts.square import UnprovenOrderError, read_square
from samkit.formats.totals import balances

_CLEARLY_LARGER = 1.5
_LONGEST_PREAMBLE = 100


def search_grid(grid: Grid, window: Area | None) -> list[Candidate]:
    if long := find_long(grid, window, by_headings=True):
        return [long]
    grid = _with_corner_cell(grid)
    squares = _find_squares(grid, window, is_leading=True)
    if any(isinstance(square.outcome, SamFile) for square in squares):
        return squares
    height = len(window.rows) if window else sum(map(any, grid.rows))
    if height <= 2 * grid.width + _LONGEST_PREAMBLE:
        if square := _find_square_with_trailing_labels(grid, window, squares):
            return [square]
        if square := _find_square_by_position(grid, window):
            if isinstance(square.outcome, SamFile):
                return [square]
            squares = [each for each in squares if each.firm] or [square]
    long = find_long(grid, window, by_headings=False)
    return [long] if long and all(long.size > 2 * s.size for s in squares if s.firm) else squares


def choose(path: Path, candidates: list[Candidate]) -> SamFile:
    """The one SAM, or the one that is clearly the most detailed. A tie is the user's to settle."""
    sams = [each for each in candidates if isinstance(each.outcome, SamFile)]
    plausible = [each for each in candidates if each in sams or each.firm] or candidates
    plausible = [each for each in plausible if not _holds_shares(each)] or plausible
    best = max(plausible, key=lambda each: (each.size, each in sams))
    rivals = [
        each
        for each in plausible
        if each is best or (each.size * _CLEARLY_LARGER > best.size and not _is_copy(each, best))
    ]
    if len(rivals) > 1 and sams:
        problem = f"holds more than one SAM: {listing(rivals, most=12)}"
        raise InputError.at(path, None, f"{problem}; choose by sheet or range")
    others = [each for each in sams if each is not best]
    if isinstance(best.outcome, InputError):
        also = f" (the file also holds {listing(others)})" if others else ""
        raise InputError(f"{best.outcome}{also}")
    notes = (f"{each}: another square table" for each in others)
    return replace(best.outcome, left_out=(*best.outcome.left_out, *notes))


def _find_squares(grid: Grid, window: Area | None, *, is_leading: bool) -> list[Candidate]:
    found: list[tuple[Corner, Candidate]] = []
    for corner in find_corners(grid, window, is_leading=is_leading):
        same_table = [(c, each) for c, each in found if _is_same_table(corner, c, each)]
        if not all(_deserves_a_try(corner, *each) for each in same_table):
            continue
        try:
            candidate = Candidate.of(read_square(grid, corner, window))
        except InputError as error:
            start = f"from {cell_name(corner.row, corner.column)}"
            firm = not corner.numeric or corner.shared > 2
            candidate = Candidate(grid.sheet, start, corner.shared, error, firm)
        if same_table and (
            isinstance(candidate.outcome, InputError)
            or any(each.size > candidate.size for _, each in same_table)
        ):
            continue
        found = [each for each in found if each not in same_table] + [(corner, candidate)]
    return [candidate for _, candidate in found]


def _deserves_a_try(corner: Corner, tried: Corner, candidate: Candidate) -> bool:
    """Another level of a table's headings is tried only if the fuller one has failed."""
    is_near = abs(corner.row - tried.row) <= 2 and abs(corner.column - tried.column) <= 2
    return is_near and isinstance(candidate.outcome, InputError)


def _is_same_table(corner: Corner, other: Corner, candidate: Candidate) -> bool:
    if area := parse_area(candidate.range or ""):
        bottom, right = area.rows[-1], area.columns[-1]
    else:
        bottom, right = other.row + other.shared, other.column + other.shared
    is_beside_labels = other.column - 3 <= corner.column <= right
    return is_beside_labels and other.row - 3 <= corner.row <= bottom


def _find_square_with_trailing_labels(
    grid: Grid, window: Area | None, failed: list[Candidate]
) -> Candidate | None:
    for candidate in _find_squares(grid, window, is_leading=False)[:1]:
        is_fuller = all(candidate.size > each.size for each in failed)
        if is_fuller and (isinstance(candidate.outcome, SamFile) or candidate.size > 2):
            return candidate
    return None


def _find_square_by_position(grid: Grid, window: Area | None) -> Candidate | None:
    """A table whose columns are labelled otherwise than its rows."""
    unproven = None
    for corner in guess_corners(grid, window):
        try:
            return Candidate.of(read_square(grid, corner, window))
        except UnprovenOrderError as error:
            unproven = unproven or Candidate(grid.sheet, None, 0, error, firm=False)
        except InputError:
            continue
    return unproven


def _with_corner_cell(grid: Grid) -> Grid:
    """R writes no cell above the row names, which leaves each heading one place too far left."""
    if grid.sheet is not None or grid.height < 3:
        return grid
    headings, *rows = grid.rows
    if all(len(row) == len(headings) + 1 for row in rows) and headings == [row[0] for row in rows]:
        return replace(grid, rows=[[None, *headings], *rows])
    return grid


def _holds_shares(candidate: Candidate) -> bool:
    """Whether this is a table of coefficients, whose columns add up to 1 or to 100."""
    if not isinstance(candidate.outcome, SamFile):
        return False
    sums = candidate.outcome.sam.payments
    is_shares = any(np.allclose(sums[sums != 0], whole, rtol=0.02) for whole in (1, 100))
    return is_shares and not balances(candidate.outcome.sam.to_sparse().toarray())


def _is_copy(one: Candidate, other: Candidate) -> bool:
    if not isinstance(one.outcome, SamFile) or not isinstance(other.outcome, SamFile):
        return False
    return set(one.outcome.sam.cells()) == set(other.outcome.sam.cells())
