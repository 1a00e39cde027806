"""Balancing beside POT and cvxpy: ``python -m tests.benchmarks.balancing [PART...]``.

The parts are ordinary, decomposable, entropy and sparse. Install the ``bench`` extra first.
"""

import sys
import warnings

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from samkit.balance import Control, cross_entropy, gras
from tests.benchmarks.measure import best_time, in_fresh_process, print_markdown

TOLERANCE = 1e-9


def random_matrix(n, rng, *, blocks=1):
    """A fifth of the cells, and the diagonal, filled over eight orders of magnitude."""
    filled = (rng.random((n, n)) < 0.2) | np.eye(n, dtype=bool)
    block = np.arange(n) * blocks // n
    return filled * 10 ** rng.uniform(0, 8, (n, n)) * np.where(block == block[:, None], 1, 1e-4)


def margin_error(matrix, rows, columns):
    return max(abs(matrix.sum(1) / rows - 1).max(), abs(matrix.sum(0) / columns - 1).max())


def sweeps_needed(prior, rows, columns):
    """POT's own stopping rule is absolute, so it is told how many sweeps meet the tolerance."""
    prior, sweeps = sparse.csr_array(prior), 0
    transpose = prior.T.tocsr()
    sums = transpose @ np.ones(len(rows))
    while True:
        s = columns / sums
        sums = transpose @ (rows / (prior @ s))
        sweeps += 1
        if abs(s * sums / columns - 1).max() <= 0.999 * TOLERANCE:
            return sweeps


def race_sinkhorn(n, blocks, seed):
    import ot

    rng = np.random.default_rng([n, seed])
    prior = random_matrix(n, rng, blocks=blocks)
    later = prior * rng.lognormal(0, 0.3, prior.shape)
    rows, columns = later.sum(1), later.sum(0)
    with np.errstate(divide="ignore"):
        cost = -np.log(prior)
    options = {"numItermax": sweeps_needed(prior, rows, columns), "stopThr": 0, "warn": False}
    ours = best_time(lambda: gras(prior, rows, columns), repeats=30, budget=4)
    peer = best_time(lambda: ot.sinkhorn(rows, columns, cost, 1.0, **options), repeats=30, budget=4)
    assert margin_error(ours.result.matrix, rows, columns) <= TOLERANCE
    assert margin_error(peer.result, rows, columns) <= TOLERANCE
    return peer.seconds / ours.seconds, ours, peer, options["numItermax"]


def beside_sinkhorn(n, blocks):
    """The median race of several matrices, where they are small enough to differ much."""
    seeds = range(5 if n <= 200 else 1)
    races = sorted((race_sinkhorn(n, blocks, seed) for seed in seeds), key=lambda race: race[0])
    _, ours, peer, sweeps = races[len(races) // 2]
    return *_race(n, ours, peer), f"{races[0][0]:,.1f}×", ours.result.iterations, f"{sweeps:,}"


def beside_clarabel(n):
    import cvxpy

    rng = np.random.default_rng(n)
    prior = random_matrix(n, rng)
    receivers, payers = prior.nonzero()
    cells = prior[receivers, payers]
    members = rng.random((20, len(cells))) < 0.02
    targets = members @ cells * rng.lognormal(0, 0.1, 20)
    controls = [
        Control(
            str(k),
            dict.fromkeys(zip(receivers[m].tolist(), payers[m].tolist(), strict=True), 1),
            target,
        )
        for k, (m, target) in enumerate(zip(members, targets, strict=True))
    ]

    def with_cvxpy():
        accounts = np.arange(n)[:, None]
        balances = sparse.csr_array((receivers == accounts) * cells - (payers == accounts) * cells)
        z = cvxpy.Variable(len(cells))
        cost = cells / cells.mean() @ (-cvxpy.entr(z) - z)
        constraints = [
            sparse.diags_array(1 / prior.sum(1)) @ balances @ z == 0,
            sparse.csr_array(members * cells / targets[:, None]) @ z == 1,
        ]
        cvxpy.Problem(cvxpy.Minimize(cost), constraints).solve("CLARABEL", tol_feas=TOLERANCE)
        return sparse.coo_array((cells * z.value, (receivers, payers))).toarray()

    ours = best_time(lambda: cross_entropy(prior, controls=controls), repeats=10)
    peer = best_time(with_cvxpy, repeats=3)
    matrices = ours.result.matrix, peer.result
    errors = [f"{margin_error(matrix, matrix.sum(0), matrix.sum(1)):.0e}" for matrix in matrices]
    difference = abs(matrices[0] - matrices[1]).sum() / matrices[0].sum()
    return *_race(n, ours, peer), *errors, f"{difference:.0e}"


def solve_sparse(method, accounts, cells):
    rng = np.random.default_rng(accounts)
    prior = sparse.random_array(
        (accounts, accounts),
        density=cells / accounts**2,
        format="csr",
        rng=rng,
        data_sampler=lambda size: 10 ** rng.uniform(0, 8, size),
    )
    later = prior.copy()
    later.data *= rng.lognormal(0, 0.3, cells)
    totals = later.sum(1), later.sum(0)
    work = {"gras": lambda: gras(prior, *totals), "cross_entropy": lambda: cross_entropy(prior)}
    with threadpool_limits(1):
        seconds, result = best_time(work[method], repeats=2)
    matrix = result.matrix
    wanted = totals if method == "gras" else (matrix.sum(0), matrix.sum(1))
    assert margin_error(matrix, *wanted) <= TOLERANCE
    return seconds


def sparse_rows():
    for method in ("gras", "cross_entropy"):
        for accounts, cells in [(10_000, 500_000), (10_000, 2_000_000), (40_000, 2_000_000)]:
            _, peak, seconds = in_fresh_process(solve_sparse, method, accounts, cells)
            yield f"`{method}`", f"{accounts:,}", f"{cells:,}", f"{seconds:.2f}", f"{peak:.0f}"


def _race(n, ours, peer):
    times = (f"{1000 * timing.seconds:,.2f}" for timing in (ours, peer))
    return f"{n:,}", *times, f"{peer.seconds / ours.seconds:,.1f}×"


def main(parts):
    race = ["n", "samkit, ms", "POT, ms", "Ratio", "Lowest", "Our steps", "POT's sweeps"]
    errors = ["Our gap", "Its gap", "Cells differ by"]
    tables = {
        "ordinary": (race, (beside_sinkhorn(n, 1) for n in (50, 200, 1000, 3000))),
        "decomposable": (race, (beside_sinkhorn(n, 5) for n in (50, 200, 1000))),
        "entropy": (
            ["n", "samkit, ms", "cvxpy, ms", "Ratio", *errors],
            map(beside_clarabel, [200]),
        ),
        "sparse": (["Method", "Accounts", "Cells", "Seconds", "Peak MB"], sparse_rows()),
    }
    warnings.simplefilter("ignore")
    for part in parts or tables:
        print(f"\n{part}\n")
        with threadpool_limits(1):
            print_markdown(*tables[part])


if __name__ == "__main__":
    main(sys.argv[1:])
