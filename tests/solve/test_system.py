import numpy as np
import pytest

from samkit.errors import ConvergenceError, InfeasibleError
from samkit.solve import Dual, System, exp, log

ONE, FREE = np.ones(1), np.ones(1, bool)


def market(**options):
    """Supply p² meets demand income / p, so p is the cube root of income."""
    return System(
        lambda v: {"market": v["p"] ** 2 - v["income"] / v["p"]},
        {"p": ONE, "income": ONE},
        {"p": FREE},
        positive={"p"},
        **options,
    )


def test_the_base_needs_no_iteration():
    assert market().solve({}).iterations == 0


@pytest.mark.parametrize("income", [1.1, 8, 1e-3, 1e4])
def test_small_and_large_shocks(income):
    solution = market().solve({"income": income * ONE})
    assert solution.values["p"] == pytest.approx(income ** (1 / 3), rel=1e-9)


def test_a_first_guess_need_not_be_a_solution():
    def rosenbrock(v):
        return {"valley": 10 * (v["x"][1:] - v["x"][:1] ** 2), "end": 1 - v["x"][:1]}

    system = System(rosenbrock, {"x": np.array([-1.2, 1.0])}, {"x": np.ones(2, bool)})
    assert system.solve({}).values["x"] == pytest.approx([1, 1])


def test_further_shocks_take_no_derivatives():
    derivatives = []

    def equations(v):
        derivatives.append(isinstance(v["x"], Dual))
        return {"growth": exp(v["x"]) - v["a"]}

    system = System(equations, {"x": 0 * ONE, "a": ONE}, {"x": FREE})
    solution = None
    for a in (1.1, 1.2, 1.3):
        solution = system.solve({"a": a * ONE}, start=solution)
        assert solution.values["x"] == pytest.approx(np.log(a))
    assert sum(derivatives) == 1


def test_a_shock_that_leaves_the_domain_is_made_in_strides():
    system = System(lambda v: {"gap": log(v["x"] - v["a"])}, {"x": ONE, "a": 0 * ONE}, {"x": FREE})
    assert system.solve({"a": 5 * ONE}).values["x"] == pytest.approx(6)


def test_fixed_elements_and_inactive_equations():
    mask = np.array([False, True, True])
    system = System(
        lambda v: {"chain": log(v["x"] / v["x"][[0, 0, 1]]) / mask - np.log(2)},
        {"x": np.array([1.0, 2, 4])},
        {"x": mask},
        active={"chain": mask},
    )
    assert system.solve({"x": np.array([3.0, 0, 0])}).values["x"] == pytest.approx([3, 6, 12])


def test_no_root_says_how_far_the_shock_got():
    system = System(lambda v: {"square": v["x"] ** 2 - v["a"]}, {"x": ONE, "a": ONE}, {"x": FREE})
    message = r"beyond (39|40)% of the shock. Worst equations: square\[0\].*x\[0\] from 1 to 0\."
    with pytest.raises(ConvergenceError, match=message):
        system.solve({"a": -1.5 * ONE})


def test_a_root_can_be_refused():
    system = market(objection=lambda v: "too dear" if v["p"][0] > 2 else None)
    with pytest.raises(InfeasibleError, match=r"beyond (69|70)% of the shock: too dear"):
        system.solve({"income": 11 * ONE})


def test_a_singular_system_says_so():
    system = System(lambda v: {"flat": 0 * v["x"] - v["a"]}, {"x": ONE, "a": 0 * ONE}, {"x": FREE})
    with pytest.raises(ConvergenceError, match="singular"):
        system.solve({"a": ONE})


def test_a_system_must_be_square():
    system = System(
        lambda v: {"sum": v["x"] + v["y"]}, {"x": ONE, "y": ONE}, {"x": FREE, "y": FREE}
    )
    with pytest.raises(ValueError, match="1 equations cannot determine 2 unknowns"):
        system.solve({})
