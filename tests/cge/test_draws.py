from itertools import product

import numpy as np
import pytest
from scipy import stats

from samkit import SAM
from samkit.balance import Control
from samkit.cge.draws import Axis, Design
from samkit.cge.sam_draws import National

BOTH = {"a": 0, "b": 1}


def amounts(design):
    return np.array([np.concatenate(design.amounts(d)) for d in range(1, design.size + 1)])


def test_a_grid_visits_every_combination_once():
    axes = [Axis("cet", "grid", (1, 2), False, BOTH), Axis("top", "grid", (3, 4, 5), False, BOTH)]
    assert [*map(tuple, amounts(Design(axes, 1, 0)))] == [*product((1, 2), (3, 4, 5))]


@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("uniform", stats.uniform(0.5, 1.5)),
        ("log_uniform", stats.loguniform(0.5, 2)),
        ("triangular", stats.triang(0.5, 0.5, 1.5)),
    ],
)
def test_draws_follow_their_distribution(name, law):
    drawn = amounts(Design([Axis("cet", name, (0.5, 2), True, BOTH)], 2000, 7))
    assert stats.kstest(drawn[:, 0], law.cdf).pvalue > 0.01


def test_axes_and_independent_accounts_are_uncorrelated():
    axes = [Axis(name, "uniform", (0, 1), False, BOTH, name == "top") for name in ("cet", "top")]
    assert abs(np.corrcoef(amounts(Design(axes, 2000, 7)).T) - np.eye(3)).max() < 0.07


def test_a_draw_depends_on_the_seed_but_not_on_how_many_there_are():
    axes = [Axis("cet", "uniform", (0, 1), False, BOTH)]
    few = amounts(Design(axes, 3, 1))
    assert (few == amounts(Design(axes, 9, 1))[:3]).all()
    assert not set(few.flat) & set(amounts(Design(axes, 9, 2)).flat)


def test_grid_points_share_their_noise():
    axes = [Axis("cet", "grid", (1, 2), False, BOTH), Axis("top", "uniform", (0, 1), False, BOTH)]
    noise = amounts(Design(axes, 3, 1))[:, 1]
    assert noise[:3].tolist() == noise[3:].tolist()


def test_amounts_reach_only_their_accounts_and_compound():
    central = {"expenditure": np.array([[1.0, 2.0], [3.0, 4.0]]), "cet": np.array([1.0, 2.0])}
    axes = [
        Axis("expenditure", "grid", (2,), True, {"b": 1}),
        Axis("cet", "grid", (5,), False, {"a": 0}),
        Axis("cet", "grid", (3,), True, BOTH),
    ]
    found = Design(axes, 1, 0).applied(1, central)
    assert found["expenditure"].tolist() == [[1, 2], [6, 8]]
    assert found["cet"].tolist() == [15, 6]
    assert central["cet"].tolist() == [1, 2]


@pytest.mark.parametrize("method", ["ce", "ls"])
def test_three_measures_of_one_flow_pool_their_precision(method):
    errors = {("a", "b"): 3.0, ("b", "a"): 4.0}
    survey = Control("survey", {("a", "b"): 1}, 100, error=2)
    problem = National(SAM("ab", [[0, 100], [100, 0]]), method, {}, errors, [survey], {})
    random = np.random.default_rng(1)
    flows = [problem.redrawn(random, 1).balanced()["a", "b"] for _ in range(250)]
    assert np.mean(flows) == pytest.approx(100, abs=0.3)
    assert np.std(flows) == pytest.approx((1 / 9 + 1 / 16 + 1 / 4) ** -0.5, rel=0.12)


def test_noise_keeps_signs_fixed_cells_and_exact_controls():
    prior = SAM("abc", [[0, 10, 5], [12, 0, -1], [3, 1, 0]])
    errors = {(r, p): 2 * abs(value) for r, p, value in prior.cells()} | {("a", "b"): 0}
    exact = Control("exact", {("c", "a"): 1}, 3)
    drawn = National(prior, "ce", {}, errors, [exact], {}).redrawn(np.random.default_rng(0), 1)
    ratios = {(r, p): value / prior[r, p] for r, p, value in drawn.prior.cells()}
    assert ratios.pop(("a", "b")) == 1
    assert len(ratios) == 5
    assert all(0 < ratio != 1 for ratio in ratios.values())
    assert drawn.controls == [exact]


def test_noise_that_takes_exports_past_output_does_not_fail_the_draw():
    output, exports = ("maker", "good"), ("good", "world")
    cells = [(*output, 100), (*exports, 95), ("good", "home", 5), ("home", "maker", 100)]
    prior = SAM.from_cells([*cells, ("world", "home", 95)])
    ratio = Control("exports / home sales", {exports: 1}, 19, {output: 1, exports: -1}, error=1)
    errors = {(r, p): 0.3 * value for r, p, value in prior.cells()}
    problem, random = National(prior, "ce", {}, errors, [ratio], {}), np.random.default_rng(0)
    for _ in range(8):
        sam = problem.redrawn(random, 1).balanced()
        assert sam[exports] / sam["good", "home"] == pytest.approx(19, rel=0.25)
