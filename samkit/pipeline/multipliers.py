"""The multipliers of a built SAM, and its cost-push prices."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from samkit.accounts import Accounts
from samkit.errors import InputError, UsageError, listing, unknown
from samkit.leontief.multipliers import cost_push, decompose, leontief_inverse
from samkit.sam import Floats
from samkit.warehouse.database import Warehouse
from samkit.warehouse.store import updating

_BLOCKS = {"activity": 0, "commodity": 0, "margin": 0, "factor": 1, "household": 2, "enterprise": 2}
_ENDOGENOUS = {"leontief": ("activity", "commodity", "margin"), "sam": tuple(_BLOCKS)}
_PRICED = ("activity", "commodity", "margin", "factor")
# Inputs at basic prices bear none of the taxes that a commodity collects from final buyers.
_FINAL_TAXES = "SELECT DISTINCT receiver, payer FROM sam.prior_parts WHERE step = 'tax collected'"


def multipliers(folder: Path, kind: str, exogenous: Sequence[str]) -> pl.DataFrame:
    """Store one kind of multipliers in ``analysis.multipliers``, and return them."""
    with updating(folder) as warehouse:
        accounts = warehouse.accounts()
        inside = _endogenous(accounts, kind, exogenous)
        shares = _shares(warehouse, accounts, kind, inside)
        own = shares[np.ix_(inside, inside)]
        effects = np.zeros((len(accounts), len(own)))
        effects[inside] = leontief_inverse(own)
        effects[~inside] = shares[np.ix_(~inside, inside)] @ effects[inside]
        columns = {"multiplier": effects}
        if kind == "sam":
            blocks = np.array([_BLOCKS.get(account.kind, 0) for account in accounts])[inside]
            for name, part in vars(decompose(own, blocks)).items():
                columns[name] = np.full_like(effects, np.nan)
                columns[name][inside] = part
        table = _long(kind, accounts, inside, columns)
        warehouse.execute("DELETE FROM analysis.multipliers WHERE kind = ?", kind)
        warehouse.insert("analysis.multipliers", table)
    return table


def push_costs(
    folder: Path, shocks: Mapping[str, str], kind: str, exogenous: Sequence[str]
) -> pl.DataFrame:
    """Store the price changes that follow from these in ``analysis.prices``, and return them."""
    if not shocks:
        raise UsageError("give a shock, such as world=+10% for dearer imports")
    with updating(folder) as warehouse:
        accounts = warehouse.accounts()
        inside = _endogenous(accounts, kind, [*exogenous, *shocks])
        changes = np.zeros(len(accounts))
        for selector, amount in shocks.items():
            changes[np.isin(accounts.codes, _selected(accounts, selector))] = _per_cent(amount)
        prices = cost_push(_shares(warehouse, accounts, kind, inside), ~inside, changes)
        by_code = dict(zip(accounts.codes, prices.tolist(), strict=True))
        rows = [(code, "price", by_code[code]) for code in accounts.of(*_PRICED)]
        goods, households = accounts.of("commodity", "activity"), accounts.of("household")
        baskets = warehouse.sam().block(goods, households).T
        for code, basket in zip(households, baskets, strict=True):
            if basket.any():
                dearer = basket @ [by_code[good] for good in goods] / basket.sum()
                rows.append((code, "cost_of_living", float(dearer)))
        given = ", ".join(f"{selector}={amount}" for selector, amount in shocks.items())
        table = pl.DataFrame(rows, schema=["account", "measure", "change_pct"], orient="row")
        table = table.select(pl.lit(kind).alias("kind"), pl.lit(given).alias("shocks"), pl.all())
        warehouse.execute("DELETE FROM analysis.prices WHERE kind = ?", kind)
        warehouse.insert("analysis.prices", table)
    return table


def _endogenous(accounts: Accounts, kind: str, exogenous: Sequence[str]) -> NDArray[np.bool_]:
    if kind not in _ENDOGENOUS:
        raise UsageError(unknown("kind", kind, _ENDOGENOUS))
    outside = {code for selector in exogenous for code in _selected(accounts, selector)}
    inside = [a.kind in _ENDOGENOUS[kind] and a.code not in outside for a in accounts]
    if not any(inside):
        raise UsageError("no account is left endogenous")
    return np.array(inside)


def _selected(accounts: Accounts, selector: str) -> tuple[str, ...]:
    try:
        codes = accounts.select(selector)
    except InputError as error:
        raise UsageError(str(error)) from error
    if not codes:
        raise UsageError(f"the SAM has no account of '{selector}'")
    return codes


def _per_cent(amount: str) -> float:
    if not (found := re.fullmatch(r"\s*([+-]?(?:\d+\.?\d*|\.\d+))\s*%\s*", amount)):
        raise UsageError(f"write a price change as a percentage, such as +10%, not '{amount}'")
    return float(found[1])


def _shares(
    warehouse: Warehouse, accounts: Accounts, kind: str, inside: NDArray[np.bool_]
) -> Floats:
    """What each endogenous account pays, as shares of its total."""
    flows = warehouse.sam().to_sparse().toarray()
    position = {code: index for index, code in enumerate(accounts.codes)}
    for tax, commodity in warehouse.rows(_FINAL_TAXES) if kind == "leontief" else ():
        if tax in position and commodity in position:
            flows[position[tax], position[commodity]] = 0
    totals = flows.sum(axis=0)
    idle = inside & (np.abs(totals) <= 1e-12 * np.abs(flows).sum(axis=0))
    if idle.any():
        codes = listing(np.array(accounts.codes)[idle])
        raise InputError(f"the payments of {codes} add up to nothing; make them exogenous")
    return np.asarray(np.where(inside, flows, 0) / np.where(inside, totals, 1))


def _long(
    kind: str, accounts: Accounts, inside: NDArray[np.bool_], columns: Mapping[str, Floats]
) -> pl.DataFrame:
    filled = np.any([np.nan_to_num(part) != 0 for part in columns.values()], axis=0)
    injection, account = filled.T.nonzero()
    codes = pl.Series(accounts.codes)
    names = {
        "kind": pl.repeat(kind, len(account), eager=True),
        "injection": codes.filter(pl.Series(inside)).gather(injection),
        "account": codes.gather(account),
        "endogenous": inside[account],
    }
    figures = {name: part[account, injection] for name, part in columns.items()}
    return pl.DataFrame(names | figures, nan_to_null=True)
