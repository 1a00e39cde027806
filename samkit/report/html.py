"""A report as one HTML file that needs nothing else."""

from itertools import groupby
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from samkit.report.blocks import Column, Report, Table, Value
from samkit.report.language import Language, printable


def to_html(report: Report, language: Language, version: str) -> str:
    def shown(value: Value, column: Column) -> str:
        if value is None or isinstance(value, str):
            return printable(value or "")
        return language.number(value, column.format)

    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        say=language.say,
        shown=shown,
        spans=spans,
        numeric_columns=numeric_columns,
        kind=lambda block: type(block).__name__,
    )
    template = environment.get_template("template.html")
    return template.render(report=report, language=language, version=version)


def spans(table: Table) -> list[tuple[str, int]]:
    """The headings over the columns' own, each with how many columns it covers."""
    groups = [column.group for column in table.columns]
    return [(group, len([*run])) for group, run in groupby(groups)] if any(groups) else []


def numeric_columns(table: Table) -> list[bool]:
    return [
        any(isinstance(row[index], int | float) for row in table.rows)
        for index in range(len(table.columns))
    ]
