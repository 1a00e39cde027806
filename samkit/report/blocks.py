"""What a report is made of. Every string here is plain text, never markup, except an SVG."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Value = str | float | None


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["body", "lead", "heading", "point", "note", "warning"] = "body"
    label: str = ""
    """Words in bold that open it."""


@dataclass(frozen=True)
class Column:
    heading: str
    format: str = ",.2f"
    """How its numbers are shown, as Python's ``format`` takes it; ``amount`` suits any size."""
    group: str = ""
    """A heading over the neighbouring columns that share it."""


@dataclass(frozen=True)
class Table:
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    """Numbers stay numbers, so that a workbook gets every digit."""
    note: str = ""
    marked: Sequence[int] = ()
    """The rows to draw the eye to. The text must say why, as print may have no colour."""
    folded: bool = False
    """Closed on the screen until it is clicked; always printed."""


@dataclass(frozen=True)
class Figure:
    caption: str
    svg: str
    note: str = ""


Block = Paragraph | Table | Figure


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    title: str
    sections: Sequence[Section]
