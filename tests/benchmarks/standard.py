"""The standard model beside pystdcge and cgelab, and at 200 sectors.

Each time is CPU time from a SAM in memory to a solved case, checks included for samkit.
"""

import os
from functools import partial
from pathlib import Path

import pandas as pd
from threadpoolctl import threadpool_limits

from samkit import read_sam
from samkit.accounts import Account, Accounts
from samkit.balance import cross_entropy
from samkit.cge.closure import Closure
from samkit.cge.shocks import Shock
from samkit.pipeline.starting.proposal import propose_accounts
from tests.benchmarks.measure import best_time, in_fresh_process, print_markdown
from tests.cge.economies import made_up, model_of

HALF_TARIFFS = [Shock("tariff", -0.5)]
FURTHER = [
    HALF_TARIFFS,
    [Shock("world_import_price", 0.1)],
    [Shock("world_export_price", 0.2, "c5")],
    [Shock("productivity", 0.05)],
    [Shock("foreign_saving", -0.2)],
]


def ours(economy):
    return model_of(economy).run(Closure(capital="mobile"), HALF_TARIFFS)


def pystdcge(economy):
    from pystdcge.cge import CGE
    from pystdcge.sam import SAM

    sam, accounts = economy
    codes = list(dict.fromkeys([*sam.codes, "dstk"]))  # It needs this account, even if empty.
    table = SAM(sam.to_pandas().reindex(index=codes, columns=codes, fill_value=0.0))

    def work():
        solution = CGE(table).solve({"tm_scale": dict.fromkeys(accounts.of("commodity"), 0.5)})
        assert solution.ok

    return work


def cgelab(economy):
    import cgelab as peer

    sam, accounts = economy
    # It takes direct taxes as payments to the government.
    cells = [("gov" if r == "dtax" else r, p, value) for r, p, value in sam.cells() if p != "dtax"]
    table = peer.SAM.from_long(pd.DataFrame(cells, columns=["row", "col", "value"]))
    specification = peer.ModelSpec(
        activities=list(accounts.of("activity")),
        commodities=list(accounts.of("commodity")),
        households=list(accounts.of("household")),
        factors=accounts.of("factor"),
        numeraire_factor="flab-n",
        government="gov",
        investment="s-i",
        rest_of_world="row",
        tariff_account="mtax",
        indirect_tax_account="stax",
        margins=False,
        export_rule="cet",
        sigma_va=0.8,
        sigma_armington=2.0,
        sigma_cet=2.0,
    )

    def work():
        model = peer.calibrate(table, specification)
        result = peer.solve_period(model, scenario=peer.Scenario(tariff=model.tm0 / 2))
        assert result.converged

    return work


def ethiopia():
    sam = read_sam(Path(os.environ["SAMKIT_DATA"]) / "tables/nexus_ethiopia_2022.csv")
    accounts = Accounts(Account(*proposal[:3]) for proposal in propose_accounts(sam, {}))
    return cross_entropy(sam).matrix, accounts


def in_turns(*works):
    """The best time of each, taken in turns so that a busy spell slows all alike."""
    rounds = [[best_time(work, repeats=2).seconds for work in works] for _ in range(6)]
    return [min(times) for times in zip(*rounds, strict=True)]


def comparisons():
    cases = [(pystdcge, "Ethiopia 2022", ethiopia())] if os.environ.get("SAMKIT_DATA") else []
    for sectors in (42, 110):
        cases.append((pystdcge, "made up", made_up(sectors, 10)))
        cases.append((cgelab, "made up", made_up(sectors, 10, margin=0, enterprise=False)))
    for peer, name, economy in cases:
        theirs, mine = in_turns(peer(economy), partial(ours, economy))
        size = (economy[0].receipts != 0).sum()
        yield peer.__name__, name, size, f"{theirs:.3f}", f"{mine:.3f}", f"{theirs / mine:.1f}"


def calibrate_and_solve(economy):
    model_of(economy).run(Closure(), HALF_TARIFFS)


def solve_further(model):
    for shocks in FURTHER:
        model.run(Closure(), shocks)


def first_scenario(sectors, households):
    calibrate_and_solve(made_up(sectors, households))


def scale():
    for sectors, households in ((200, 20), (7, 38_513)):
        economy = made_up(sectors, households)
        first, further = in_turns(
            partial(calibrate_and_solve, economy), partial(solve_further, model_of(economy))
        )
        each = further / len(FURTHER)
        memory = in_fresh_process(first_scenario, sectors, households).peak_mb
        times = f"{first:.3f}", f"{each:.4f}", f"{first / each:.1f}"
        yield sectors, f"{households:,}", *times, f"{memory:.0f}"


if __name__ == "__main__":
    threadpool_limits(1)  # Idle BLAS threads would count as CPU time.
    print_markdown(["Peer", "SAM", "Accounts", "Peer, s", "samkit, s", "Ratio"], comparisons())
    print()
    columns = ["Sectors", "Households", "First, s", "Each further, s", "Ratio", "Peak MB"]
    print_markdown(columns, scale())
