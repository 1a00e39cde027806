"""What holds for any problem that has a solution."""

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from samkit.balance import Control, cross_entropy, gras, least_squares

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)
generators = st.integers(0, 2**32).map(np.random.default_rng)
sizes = st.integers(2, 12)
units = st.sampled_from([1e-12, 1e-3, 7.0, 1e12])


@seeded
@given(generators, sizes, sizes, st.floats(0.1, 1), st.floats(0, 0.5), units)
def test_gras(rng, height, width, density, negative, unit):
    shape = height, width
    signs = (rng.random(shape) < density) * np.where(rng.random(shape) < negative, -1, 1)
    prior = signs * 10 ** rng.uniform(0, 6, shape)
    later = prior * rng.lognormal(0, 1, shape)
    rows, columns = later.sum(1), later.sum(0)
    found = gras(prior, rows, columns).matrix

    assert (abs(found.sum(1) - rows) <= 1e-9 * abs(found).sum(1)).all()
    assert (abs(found.sum(0) - columns) <= 1e-9 * abs(found).sum(0)).all()
    assert_array_equal(np.sign(found), signs)
    down, across = rng.permutation(height), rng.permutation(width)
    other = gras(unit * prior[down][:, across], unit * rows[down], unit * columns[across]).matrix
    assert_allclose(other / unit, found[down][:, across], rtol=1e-6, atol=1e-8 * abs(found).max())


def random_problem(rng, n):
    """A prior, and a function from a unit to constraints that some SAM meets."""
    truth = np.zeros((n, n))
    for length in [n, *rng.integers(2, 5, 2 * n)]:
        accounts = rng.permutation(n)[:length]
        truth[accounts, np.roll(accounts, 1)] += 10 ** rng.uniform(0, 5)
    # A payment one way is a negative payment the other way.
    flipped = (truth > 0) & (truth.T == 0) & (rng.random((n, n)) < 0.2)
    truth = np.where(flipped, 0, truth) - (truth * flipped).T
    prior = truth * rng.lognormal(0, 0.4, (n, n))
    cells = list(zip(*truth.nonzero(), strict=True))
    shares = 10 ** rng.uniform(-1.5, 0, len(cells))
    picks = [[cells[i] for i in rng.permutation(len(cells))[:3]] for _ in range(5)]
    weights = [{cell: np.sign(truth[cell]) for cell in pick} for pick in picks]
    sums = [sum(abs(truth[cell]) for cell in pick) for pick in picks]
    ratio, bounded = 1.1 * sums[3] / sums[4], picks[0][0]

    def constraints(unit):
        return {
            "errors": {c: unit * s * abs(prior[c]) for c, s in zip(cells, shares, strict=True)},
            "totals": {0: unit * truth[0].sum()},
            "bounds": {bounded: tuple(sorted(unit * truth[bounded] * np.array([0.9, 1.1])))},
            "controls": [
                Control("exact", weights[0], unit * sums[0]),
                Control("floor", weights[1], at_least=0.95 * unit * sums[1]),
                Control("soft", weights[2], 1.2 * unit * sums[2], error=0.1 * unit * sums[2]),
                Control("ratio", weights[3], ratio, per=weights[4], error=0.2 * ratio),
            ],
        }

    return pd.DataFrame(prior), constraints


@seeded
@given(generators, st.integers(4, 12), units, st.sampled_from([cross_entropy, least_squares]))
def test_balancing_under_constraints(rng, n, unit, method):
    prior, constraints = random_problem(rng, n)
    stated = constraints(1)
    frame = method(prior, **stated).matrix
    found = frame.to_numpy()

    assert (abs(found.sum(0) - found.sum(1)) <= 1e-9 * abs(found).sum(0)).all()
    assert_allclose(found[0].sum(), stated["totals"][0], atol=1e-9 * abs(found[0]).sum())
    exact, floor, *_ = stated["controls"]
    assert_allclose(sum(w * found[c] for c, w in exact.cells.items()), exact.value, rtol=1e-9)
    assert sum(w * found[c] for c, w in floor.cells.items()) >= floor.at_least * (1 - 1e-9)
    assert all(low <= found[cell] <= high for cell, (low, high) in stated["bounds"].items())
    assert not found[prior == 0].any()
    if method is cross_entropy:
        assert_array_equal(np.sign(found), np.sign(prior))
    shuffled = unit * prior.iloc[rng.permutation(n), rng.permutation(n)]
    other = method(shuffled, **constraints(unit)).matrix.loc[frame.index, frame.columns]
    assert_allclose(other / unit, found, rtol=1e-6, atol=1e-9 * abs(found).max())
