"""Square SAMs with numbers and headings that could be taken for accounts."""

import pytest

from samkit import SamkitError, read_sam
from tests.formats.samples import cells, cells_of, save, square, with_totals


def numbered(table, numbers):
    headings, *rows = table
    body = [[n if n < 7 else None, *row] for n, row in enumerate(rows, start=1)]
    return [[None, *headings], [None, None, *numbers], *body]


def swapped(table):
    return [[row[0], row[2], row[1], *row[3:]] for row in table]


@pytest.mark.parametrize("numbers", [[1, 2, 3, 4, 5, 6], [2, 1, 3, 4, 5, 6]])
def test_labels_pair_the_columns_whatever_their_numbers(tmp_path, numbers):
    table = numbered(swapped(with_totals(square(), "gov")), [*numbers, None])
    assert cells_of(read_sam(save(tmp_path / "sam.csv", table))) == cells()


def test_numbers_do_not_overrule_labels_that_fail_to_pair(tmp_path):
    table = numbered(swapped(square()), range(1, 7))
    table[0][-1] = "world"
    with pytest.raises(SamkitError, match=r"no row matches the column 'world'|but row 1 is 'act'"):
        read_sam(save(tmp_path / "sam.csv", table))


def test_totals_under_a_code_are_no_account_even_if_they_are_off(tmp_path):
    table = with_totals(square(), "999")
    table[2][-1] += 30
    table[-1][3] -= 30
    table[-1][-1] = None
    with pytest.warns(UserWarning, match=r"the printed totals of (com|lab) differ"):
        assert cells_of(read_sam(save(tmp_path / "sam.csv", table))) == cells()


def test_tables_beside_and_below_may_share_a_heading(tmp_path):
    other = [["Sector", "Jobs", "Share"], ["Farms", 120, 30], ["Mines", 40, 10]]
    table = [[*row, None, *more] for row, more in zip(square(), [*other, *[[]] * 4], strict=True)]
    assert cells_of(read_sam(save(tmp_path / "sam.xlsx", [*table, [], *other]))) == cells()
