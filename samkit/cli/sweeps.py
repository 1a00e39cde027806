"""What ``samkit simulate`` prints for a sweep: an interval on every headline figure."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from samkit.cli.output import Format, note, print_table
from samkit.report.signs import changes_sign

if TYPE_CHECKING:
    from samkit.warehouse.database import Warehouse

_OF_SWEEP = "WHERE model = 'standard' AND sweep = ?"
_LONGEST_REASON = 240
_FLAGS = {
    "*": "The sign changes between closures.",
    "?": "The interval holds both a gain and a loss.",
}
Row = dict[str, Any]


def print_sweeps(
    folder: Path, sweeps: Sequence[str], scenarios: Sequence[str], form: Format
) -> None:
    """CSV and JSON are one table, so there the plain scenarios are rows with no interval."""
    from samkit.warehouse.store import reading

    query = "FROM results.intervals WHERE model = 'standard' AND list_contains(?, sweep)"
    with reading(folder) as warehouse:
        if form is not Format.TABLE:
            found = warehouse.frame(
                f"SELECT * EXCLUDE (model, position) FROM ({query} UNION ALL BY NAME "
                "SELECT * RENAME (value AS central) FROM results.headline "
                "WHERE model = 'standard' AND list_contains(?::VARCHAR[], scenario))",
                *([*sweeps], [*scenarios]),
            )
            print_table(found.columns, found.rows(), form)
        for index, name in enumerate(sweeps):
            if form is Format.TABLE:
                print(end="\n" * bool(index or scenarios))
                _print_sweep(warehouse, name, warehouse.frame(query, [name]).to_dicts())
            _warn_of_draws(warehouse, name)


def _print_sweep(warehouse: "Warehouse", name: str, rows: list[Row]) -> None:
    [(scenario, shocks, draws, seed, level)] = warehouse.rows(
        f"SELECT scenario, shocks, draws, seed, level FROM results.sweeps {_OF_SWEEP}", name
    )
    if seed is None:
        span = f"lowest and highest of {draws:,} grid points"
    else:
        span = f"middle {100 * level:g}% of {draws:,} draws, seed {seed}"
    print(f"{name}: {scenario} ({shocks or 'no shock'}), with the {span}")
    closures = {row["closure"]: row["failed"] for row in rows}
    figures: dict[tuple[str, str], dict[str, Row]] = {}
    for row in sorted(rows, key=lambda row: row["position"]):
        figures.setdefault((row["indicator"], row["area"]), {})[row["closure"]] = row
    lines = [
        [
            indicator + " *" * changes_sign(row["central"] for row in found.values()),
            area,
            *(_cell(found.get(closure)) for closure in closures),
        ]
        for (indicator, area), found in figures.items()
    ]
    lines.append(["Failed draws", "", *(f"{n:7,} of {draws:,}" for n in closures.values())])
    print_table(["% change, by closure", "area", *closures], lines)
    for flag, meaning in _FLAGS.items():
        if any(text.endswith(f" {flag}") for line in lines for text in line):
            print(flag, meaning)


def _cell(row: Row | None) -> str:
    if row is None or row["central"] is None:
        return ""
    central, low, high = row["central"], row["low"], row["high"]
    if low is None:
        return f"{central:z7.2f}"
    return f"{central:z7.2f} [{low:z6.2f}, {high:z6.2f}]" + " ?" * changes_sign([low, high])


def _warn_of_draws(warehouse: "Warehouse", name: str) -> None:
    for stage, count, draw, closure, message in warehouse.rows(
        "SELECT failed_at, count(DISTINCT draw), min(draw), arg_min(closure, rowid), "
        f"arg_min(message, rowid) FROM results.sweep_draws {_OF_SWEEP} AND message IS NOT NULL "
        "GROUP BY failed_at ORDER BY failed_at",
        name,
    ):
        what = f"failed at the stage '{stage}', and are in no interval" if stage else "have a note"
        cut = message[:_LONGEST_REASON] + "..." * (len(message) > _LONGEST_REASON)
        note(
            f"warning: {count:,} of the draws of {name} {what} (see results.sweep_draws). "
            f"Draw {draw} under {closure}: {cut}"
        )
