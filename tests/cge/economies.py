"""Made-up economies of any size, with IFPRI's Nexus codes."""

import numpy as np
from scipy import sparse

from samkit.accounts import Account, Accounts
from samkit.cge.parameters import Elasticity, Parameters
from samkit.cge.standard import StandardModel
from samkit.sam import SAM

ELASTICITIES = {
    "armington": 2.0,
    "cet": 2.0,
    "value_added": 0.8,
    "top": 0.0,
    "output": 6.0,
    "expenditure": 1.0,
    "home_expenditure": 1.0,
    "frisch": -2.0,
}
OTHERS = [
    Account("trc", "margin", "all"),
    Account("flab-n", "factor", "labour"),
    Account("flab-s", "factor", "labour"),
    Account("fcap", "factor", "capital"),
    Account("ent", "enterprise"),
    Account("gov", "government"),
    Account("dtax", "tax", "direct"),
    Account("mtax", "tax", "import"),
    Account("stax", "tax", "sales"),
    Account("s-i", "capital"),
    Account("dstk", "stocks"),
    Account("row", "world"),
]


def made_up(sectors=4, households=3, *, margin=0.05, enterprise=True):
    """A balanced SAM and its accounts. The first sector supplies the margins."""
    random = np.random.default_rng(0)

    def about(value, *shape):
        return value * random.uniform(0.6, 1.4, shape)

    def shared(totals, weights):
        parts = about(1, len(weights), len(totals)) * weights[:, None]
        return parts / parts.sum(axis=0) * totals

    accounts = Accounts(
        [Account(f"a{i}", "activity") for i in range(sectors)]
        + [Account(f"c{i}", "commodity") for i in range(sectors)]
        + [Account(f"hhd-{i}", "household") for i in range(households)]
        + OTHERS
    )
    at = {code: np.array([i]) for i, code in enumerate(accounts.codes)}
    a, c, h = np.split(np.arange(2 * sectors + households), [sectors, 2 * sectors])
    blocks = []

    def pay(receivers, payers, values):
        rows, columns = (at[x] if isinstance(x, str) else x for x in (receivers, payers))
        values = np.reshape(values, (len(rows), len(columns)))
        blocks.append((values.ravel(), rows.repeat(len(columns)), np.tile(columns, len(rows))))
        return values

    def matrix():
        values, rows, columns = map(np.concatenate, zip(*blocks, strict=True))
        return sparse.csr_array((values, (rows, columns)), shape=(len(at), len(at)))

    def left(accounts):
        return (matrix().sum(axis=1) - matrix().sum(axis=0))[accounts]

    output = about(100, sectors)
    output[0] += 0.2 * output.sum()
    pay(a, c, np.diag(output))
    pay(c, a, shared(about(0.4, sectors) * output, output))
    factors = np.concatenate([at["flab-n"], at["flab-s"], at["fcap"]])
    pay(factors, a, shared(left(a), np.array([1, 1, 2])))
    imports = pay("row", c, about(0.2, sectors) * output)
    pay("mtax", c, about(0.1, sectors) * imports)
    pay("stax", c, about(0.04, sectors) * output)
    pay(c[:1], "trc", pay("trc", c[1:], about(margin, sectors - 1) * output[1:]).sum())
    pay(c, "row", about(0.16, sectors) * output)
    public, invested, private = shared(-left(c), np.array([1, 1.5, 5]))
    pay(c, "gov", public)
    pay(c, "s-i", invested)
    spending = pay(c, h, shared(private, np.linspace(1, 4, households)).T).sum(axis=0)
    pay(h, factors[:2], shared(left(factors[:2]), spending))
    profits = left(at["fcap"])
    if enterprise:
        pay("ent", "fcap", profits)
        pay(h, "ent", shared(0.7 * profits, spending))
        pay("dtax", "ent", 0.1 * profits)
    else:
        pay(h, "fcap", shared(profits, spending))
    pay("dtax", h, about(0.05, households) * spending)
    pay(h, "gov", about(0.03, households) * spending)
    for tax in ("dtax", "mtax", "stax"):
        pay("gov", tax, left(at[tax]))
    for savers in (h, at["ent"], at["gov"], at["row"]):
        pay("s-i", savers, left(savers))
    return SAM(accounts.codes, matrix()), accounts


def with_circles(economy, circles, added=()):
    """The economy after each amount is paid round a circle of accounts, which keeps it balanced."""
    sam, accounts = economy
    accounts = Accounts([*accounts, *added])
    cells = list(sam.cells())
    for path, amount in circles.items():
        payers = path.split()
        cells += [(r, p, amount) for p, r in zip(payers, payers[1:] + payers[:1], strict=True)]
    return SAM.from_cells(cells, accounts.codes), accounts


def with_everything():
    """Every kind of cell that the model has a place for."""
    circles = {
        "c1 a2 fcap gov": 6,  # a second product, and the state's capital income
        "hhd-0 a1 flab-n": 4,  # home consumption
        "row fcap row flab-s hhd-1": 2,
        "row ent row gov": 1.5,
        "row hhd-0 hhd-1 hhd-2 ent gov": 1,
        "hhd-2 hhd-0 gov ent": 0.5,
        "s-i dstk c2 stax gov": 3,
        "s-i row c1 etax gov": 1,
        "c3 a3 atax gov": -2,
        "c2 a2 vtax gov": 2,
        "fcap ftax gov c0 a0": 1,
        "flab-s dtax gov c0 a0": 1,
        "ent": 5,
        "hhd-2 cimported row s-i c0 a0 flab-n": 3,
        "row cexported a3 fcap": 5,
        "gov cpublic apublic flab-s hhd-1 dtax": 4,
    }
    roles = {"etax": "export", "atax": "activity", "vtax": "value_added", "ftax": "factor"}
    added = [Account(code, "tax", role) for code, role in roles.items()]
    added += [Account(code, "commodity") for code in ("cimported", "cexported", "cpublic")]
    return with_circles(made_up(), circles, [*added, Account("apublic", "activity")])


def parameters(*rows, **values):
    general = [Elasticity(name, value) for name, value in (ELASTICITIES | values).items()]
    return Parameters([*general, *rows])


def model_of(economy, *rows, **values):
    return StandardModel(*economy, parameters(*rows, **values))
