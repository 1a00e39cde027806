"""The table that ``samkit simulate --model macromicro`` prints."""

from collections.abc import Collection
from pathlib import Path

from samkit.cli.output import Format, print_table
from samkit.macro.micro import CONFIDENCE, MODEL


def print_policies(folder: Path, scenarios: Collection[str], form: Format) -> None:
    """Each policy's effect on the Gini: every year as CSV or JSON, and three of them as a table."""
    from samkit.warehouse.store import reading

    with reading(folder) as warehouse:
        found = warehouse.rows(
            "SELECT scenario, period, change_pct, margin_pct FROM results.gini_effects "
            "WHERE model = ? AND area = 'all' ORDER BY position, period",
            MODEL,
        )
    rows = [row for row in found if row[0] in scenarios]
    if form is not Format.TABLE:
        print_table(["scenario", "period", "change_pct", "margin_pct"], rows, form)
        return
    years = sorted({row[1] for row in rows})
    shown = sorted({years[0], years[(len(years) - 1) // 2], years[-1]})
    lines: dict[str, list[str]] = {}
    for scenario, year, change, margin in rows:
        if year in shown:
            lines.setdefault(scenario, [scenario]).append(f"{change:z6.3f} ± {margin:.3f}")
    print(f"The Gini against trend, in percent, with its {CONFIDENCE:.0%} interval")
    print_table(["scenario", *map(str, shown)], lines.values())
