"""The command that runs a model, and the headline table that it prints."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Annotated, Any

import typer

from samkit.cli.misalignment import print_misalignment
from samkit.cli.output import Format, FormatOption, ProjectOption, note, print_table
from samkit.cli.paths import print_paths
from samkit.cli.policies import print_policies
from samkit.cli.policy_costs import policy_costs, print_costs
from samkit.cli.sweeps import print_sweeps
from samkit.errors import UsageError
from samkit.project import Project
from samkit.report.signs import changes_sign

_AREAS = ("urban", "rural", "all")
_WIDTH = 7
_HEADLINE = """
SELECT scenario, closure, shocks, position, indicator, area, value
FROM results.headline JOIN results.runs USING (model, scenario, closure)
WHERE model = ? ORDER BY runs.rowid, position, area DESC
"""


def simulate(
    scenarios: Annotated[
        list[str] | None,
        typer.Argument(metavar="[SCENARIO]...", help="By default, the project's scenarios."),
    ] = None,
    project: ProjectOption = Path(),
    model: Annotated[str, typer.Option(metavar="NAME", help="The model to run.")] = "standard",
    shock: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=+10%", help="A shock, such as tariff.CODE=-50%. Repeatable."),
    ] = None,
    closure: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="One key of the closure, or a name. Repeatable."),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="A sweep's processes; by default one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run a sweep on this Dask cluster.")
    ] = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Run and store a model's scenarios or sweeps, or one case given by --shock and --closure."""
    from samkit.pipeline.sweeps.names import sweeps_among

    names = [text for text in closure or () if "=" not in text]
    if len(names) > 1:
        raise UsageError(f"name one closure, not {' and '.join(names)}")
    sweeps = sweeps_among(project, model, scenarios or ())
    levels = Project(project).simulate(
        *scenarios or (),
        model=model,
        shocks=_pairs("--shock", shock or ()),
        closure=_pairs("--closure", [text for text in closure or () if "=" in text]),
        closure_name=names[0] if names else None,
        workers=workers,
        scheduler=scheduler,
        progress=note,
    )
    runs = levels.select("scenario", "closure").unique().rows()
    if sweeps:
        plain = [name for name in scenarios or () if name not in sweeps]
        if form is Format.TABLE:
            print_headline(project, model, [run for run in runs if run[0] in plain])
        print_sweeps(project, sweeps, plain, form)
    elif model == "macromicro":
        print_policies(project, [scenario for scenario, _ in runs], form)
    elif model == "recursive" and form is Format.TABLE:
        # Even one path has too many levels to read.
        print_paths(levels, form)
    elif any(scenario == "adhoc" for scenario, _ in runs):
        print_table(levels.columns, levels.rows(), form)
    elif model == "recursive":
        print_paths(levels, form)
    elif model == "dsge":
        print_misalignment(levels, form)
    elif not print_headline(project, model, runs, form):
        note(f"Stored {levels.height:,} rows in results.levels")


def print_headline(
    folder: Path,
    model: str = "standard",
    runs: Sequence[tuple[str, str]] | None = None,
    form: Format = Format.TABLE,
) -> bool:
    """Print these stored (scenario, closure) runs, or all, and say whether there were any."""
    from samkit.warehouse.store import reading

    with reading(folder) as warehouse:
        stored = "results.headline" in warehouse.table_names()
        found = warehouse.rows(_HEADLINE, model) if stored else []
        costs = {name: policy_costs(warehouse, model, name) for name in {row[0] for row in found}}
    rows = [row for row in found if runs is None or row[:2] in runs]
    if rows and form is not Format.TABLE:
        columns = ["scenario", "closure", "indicator", "area", "value"]
        print_table(columns, [(*row[:2], *row[4:]) for row in rows], form)
    elif rows:
        order = list(dict.fromkeys(row[0] for row in rows))
        rows.sort(key=lambda row: order.index(row[0]))
        for index, (name, group) in enumerate(groupby(rows, key=lambda row: row[0])):
            print(end="\n" * bool(index))
            _print_scenario(of_scenario := list(group))
            print_costs(costs[name], list(dict.fromkeys(row[1] for row in of_scenario)))
    return bool(rows)


def _print_scenario(rows: list[tuple[Any, ...]]) -> None:
    """Closures side by side, each with a column for every area."""
    values = {(closure, what, area): value for _, closure, _, _, what, area, value in rows}
    closures = list(dict.fromkeys(closure for closure, *_ in values))
    areas = [area for area in _AREAS if any(key[2] == area for key in values)]

    def cell(closure: str, what: str) -> str:
        found = (values.get((closure, what, area)) for area in areas)
        return "".join(" " * _WIDTH if x is None else f"{x:z{_WIDTH}.2f}" for x in found)

    flipped = {
        what
        for _, what, area in values
        if changes_sign(values.get((closure, what, area)) for closure in closures)
    }
    lines = [["", *["".join(area.rjust(_WIDTH) for area in areas)] * len(closures)]]
    for what in dict.fromkeys(row[4] for row in sorted(rows, key=lambda row: row[3])):
        label = what + " *" * (what in flipped)
        lines.append([label, *(cell(closure, what) for closure in closures)])
    print(f"{rows[0][0]} ({rows[0][2] or 'no shock'})")
    print_table(["% change, by closure", *closures], lines[len(areas) == 1 :])
    if flipped:
        print("* The sign changes between closures.")


def _pairs(option: str, texts: Sequence[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts:
        key, sign, value = (part.strip() for part in text.rpartition("="))
        if not (key and sign and value):
            raise UsageError(f"write {option} as NAME=VALUE, not '{text}'")
        if pairs.setdefault(key, value) != value:
            raise UsageError(f"{option} gives '{key}' twice")
    return pairs
