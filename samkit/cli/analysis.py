"""The commands of fixed-price analysis: symmetric tables, multipliers and cost-push prices."""

from pathlib import Path
from typing import Annotated

import typer

from samkit.cli.output import Format, FormatOption, ProjectOption, note, print_table
from samkit.errors import UsageError
from samkit.project import Project

KindOption = Annotated[
    str,
    typer.Option(
        metavar="leontief|sam",
        help="Whether only production responds, or incomes and spending too.",
    ),
]
ExogenousOption = Annotated[
    list[str] | None,
    typer.Option(metavar="ACCOUNT", help="Hold this account, or kind:NAME, outside the model too."),
]

_SUMS = """
SELECT injection, own.label,
    coalesce(sum(multiplier) FILTER (rising.kind = 'activity'), 0) AS output,
    coalesce(sum(multiplier) FILTER (rising.kind = 'factor'), 0) AS factor_income,
    sum(multiplier) FILTER (rising.kind = 'household' AND endogenous) AS household_income,
    coalesce(sum(multiplier) FILTER (rising.kind = 'world'), 0) AS paid_abroad
FROM analysis.multipliers
JOIN sam.accounts AS own ON own.code = injection
JOIN sam.accounts AS rising ON rising.code = account
WHERE multipliers.kind = '{kind}'
GROUP BY injection, own.label, own.position ORDER BY own.position
"""


def symmetric(
    model: Annotated[
        str,
        typer.Option(
            metavar="A|B|C|D", help="A and B are product by product; C and D industry by industry."
        ),
    ] = "D",
    project: ProjectOption = Path(),
    form: FormatOption = Format.TABLE,
) -> None:
    """Turn the SAM's supply and use tables into a symmetric input-output table."""
    table = Project(project).symmetric(model.upper(), progress=note)
    print_table(table.columns, table.rows(), form)


def multipliers(
    kind: KindOption = "sam",
    exogenous: ExogenousOption = None,
    project: ProjectOption = Path(),
    form: FormatOption = Format.TABLE,
) -> None:
    """Show what one more unit of demand or income for each account brings about."""
    Project(project).multipliers(kind, exogenous=exogenous or ())
    sums = Project(project).sql(_SUMS.format(kind=kind))
    if kind == "leontief":
        sums = sums.drop("household_income")
    print_table(sums.columns, sums.rows(), form, decimals=3)
    note("The whole matrix is in analysis.multipliers")


def cost_push(
    shock: Annotated[
        list[str],
        typer.Option(metavar="ACCOUNT=+10%", help="Set the price of an account, or of kind:NAME."),
    ],
    kind: KindOption = "leontief",
    exogenous: ExogenousOption = None,
    project: ProjectOption = Path(),
    form: FormatOption = Format.TABLE,
) -> None:
    """Pass a rise in costs, such as world=+10% for imports, through to every price."""
    shocks = {account: amount for account, _, amount in (each.rpartition("=") for each in shock)}
    if "" in shocks or len(shocks) < len(shock):
        raise UsageError("write each shock as ACCOUNT=+10%, and each account once")
    table = Project(project).cost_push(shocks, kind, exogenous=exogenous or ())
    shown = table.select("account", "measure", "change_pct")
    print_table(shown.columns, shown.rows(), form, decimals=2)
