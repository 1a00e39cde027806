import pytest

from samkit.errors import InputError
from samkit.households import welfare

# Three people have 1 and one has 5: the mean is 2 and the Gini 2·3·4 / (2·16·2) = 0.375.
VALUES, PERSONS = [5.0, 1.0], [1, 3]


@pytest.mark.parametrize(
    ("function", "arguments", "expected"),
    [
        (welfare.utilitarian, (), 2),
        (welfare.sen, (), 1.25),
        (welfare.generalised_sen, (0.5,), 1.25**0.5),
        (welfare.generalised_sen, (1,), 2),
        (welfare.generalised_sen, (0,), 0.625),
        (welfare.equally_distributed, (0,), 2),
        (welfare.equally_distributed, (1,), 5**0.25),
        (welfare.equally_distributed, (2,), 4 / 3.2),
        (welfare.harsanyi, ([1, 3],), 1.4),
        (welfare.rawlsian, (), 1),
    ],
)
def test_it_matches_a_hand_calculation(function, arguments, expected):
    assert function(VALUES, PERSONS, *arguments) == pytest.approx(expected)


def test_a_group_of_nobody_is_not_the_worst_off():
    assert welfare.rawlsian([0.5, 2, 3], [0, 1, 1]) == 2


def test_the_weight_of_efficiency_is_a_share():
    with pytest.raises(InputError, match="from 0 to 1"):
        welfare.generalised_sen(VALUES, PERSONS, 1.5)
