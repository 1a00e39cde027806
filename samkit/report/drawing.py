"""The one style of every chart, and its way out as SVG."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter, MaxNLocator

from samkit.report.language import Language, printable

INK, MUTED, RULE, BAND = "#1c2530", "#5b6672", "#e2e6ea", "#f5f7f9"
# Neighbours differ in lightness too, for grey print and for colour-blind readers.
COLOURS = ("#1f4e79", "#e0912f", "#3d9a8b", "#a63d40", "#8fb8de", "#6b5b95", "#c9c15a", "#7f8790")
WIDTH = 8.6

_FONTS = "system-ui, 'Segoe UI', Vazirmatn, Tahoma, 'DejaVu Sans', sans-serif"
_STYLE: dict[str, Any] = {
    # Text stays text: a dollar sign starts no formula, and the browser supplies the letters.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "samkit",
    "font.size": 9.5,
    "text.color": INK,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.labelcolor": MUTED,
    "axes.axisbelow": True,
    "grid.color": RULE,
    "legend.frameon": False,
    **{f"axes.spines.{side}": False for side in ("top", "right", "left", "bottom")},
    **{f"{axis}tick.{size}.size": 0 for axis in "xy" for size in ("major", "minor")},
    **{f"{axis}tick.labelcolor": MUTED for axis in "xy"},
}


@contextmanager
def canvas(height: float) -> Iterator[Figure]:
    """A figure in our style, whatever the user's own matplotlib settings are."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        yield Figure(figsize=(WIDTH, height), layout="constrained")


def to_svg(figure: Figure) -> str:
    """The ``<svg>`` element, the same for the same chart. Call it inside ``canvas``."""
    buffer = io.StringIO()
    figure.savefig(
        buffer, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"])
    )
    svg = buffer.getvalue()
    svg = re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])
    return re.sub(r"(<text [^>]*?)'DejaVu Sans'[^;\"]*", rf"\1{_FONTS}", svg)


def text(language: Language, label: str, most: int = 90) -> str:
    """A label on one line, cut to fit, and read in the language's direction."""
    label = " ".join(printable(label).split())
    if len(label) > most:
        label = f"{label[: most // 2]}…{label[-(most // 2) + 1 :]}"
    is_persian = language.right_to_left and re.search("[\u0620-\u064a]", label)
    return f"\u2067{label}\u2069" if is_persian else label


def number_ticks(axis: Axis, language: Language, *, whole: bool = False) -> None:
    """Round ticks in the language's digits; ``whole`` is for years and periods."""
    axis.set_major_locator(MaxNLocator(5 if whole else 7, steps=[1, 2, 5, 10], integer=whole))
    axis.set_major_formatter(_Ticks(language, ".0f" if whole else ",.10g"))


class _Ticks(Formatter):
    def __init__(self, language: Language, form: str) -> None:
        self._language, self._form = language, form

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._language.number(round(x, 12), self._form)


def legend(
    figure: Figure, language: Language, handles: Sequence[Any], names: Sequence[str]
) -> None:
    if len(names) < 2:
        return
    labels = [text(language, name, 50) for name in names]
    across = max(1, min(len(names), 100 // (max(map(len, labels)) + 6)))
    figure.legend(
        handles,
        labels,
        loc="outside upper right" if language.right_to_left else "outside upper left",
        ncols=across,
        handlelength=1.2,
        markerfirst=not language.right_to_left,
        reverse=language.right_to_left and across == len(names),
    )
