"""Writes docs/schema.md from the comments in sql/: ``python -m tests.warehouse.schema_page``."""

from itertools import groupby
from pathlib import Path

from samkit.warehouse.catalogue import tables

PAGE = Path(__file__).parents[2] / "docs" / "schema.md"
INTRODUCTION = """# The warehouse's tables

The same comments are in the warehouse itself: `samkit sql` lists the tables, and
`duckdb_columns()` has the columns. This page is written from the files in `sql/` by
`python -m tests.warehouse.schema_page`.

The tables of `sam`, `results` and `meta`, `quality.checks`, `quality.failures`, and the tables of
`core` that another page of this manual names are public: later releases only add to them. The
others are the build's working tables, and may change.
"""
ORDER = ("sam", "results", "analysis", "quality", "meta", "core", "raw")


def schema_page():
    def schema(table):
        return table.name.split(".")[0]

    lines = [INTRODUCTION]
    ordered = sorted(tables().values(), key=lambda table: (ORDER.index(schema(table)), table.name))
    for name, members in groupby(ordered, key=schema):
        lines += [f"## {name}", ""]
        for table in members:
            lines += [f"### {table.name}", "", table.comment, "", "| Column | Holds |", "|---|---|"]
            for column, comment in table.columns.items():
                lines.append(f"| `{column}` | " + comment.replace("|", r"\|") + " |")
            lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(schema_page(), encoding="utf-8")
