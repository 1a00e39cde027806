"""The report's charts. Each takes points and returns an SVG.

Panels, series and categories appear in the order of their first point.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from samkit.report.drawing import (
    BAND,
    COLOURS,
    INK,
    MUTED,
    canvas,
    legend,
    number_ticks,
    text,
    to_svg,
)
from samkit.report.language import Language
from samkit.sam import Floats

_MARKERS = "osD^vP<>"
_MOST_NAMED_ACCOUNTS = 60
T = TypeVar("T")


class Point(NamedTuple):
    x: str | float
    """A category, such as a decile or a name; in ``lines``, a number."""
    y: float
    series: str = ""
    panel: str = ""
    low: float | None = None
    high: float | None = None


def bars(language: Language, points: Iterable[Point], x_label: str, y_label: str) -> str:
    """Series side by side in each category, with whiskers where a point has low and high."""
    data = list(points)
    categories, names = _distinct(p.x for p in data), _distinct(p.series for p in data)
    width = 0.8 / len(names)

    def draw(axes: Axes, index: int, series: list[Point]) -> Any:
        at = [categories.index(p.x) + (index + 0.5) * width - 0.4 for p in series]
        for x, p in zip(at, series, strict=True):
            if p.low is not None and p.high is not None:
                axes.vlines(x, p.low, p.high, color=INK, linewidth=0.9, zorder=3)
        return axes.bar(at, [p.y for p in series], width, color=_colour(index))

    return _chart(language, data, draw, x_label, y_label, categories)


def stacked_bars(
    language: Language, points: Iterable[Point], x_label: str, y_label: str, total: str = ""
) -> str:
    """Gains stacked upwards and losses downwards. The series named ``total`` is drawn as dots."""
    data = list(points)
    categories = _distinct(p.x for p in data)
    reached: dict[tuple[str, str | float, bool], float] = {}

    def draw(axes: Axes, index: int, series: list[Point]) -> Any:
        at, heights = [categories.index(p.x) for p in series], [p.y for p in series]
        if total and series[0].series == total:
            return axes.scatter(at, heights, 30, color="white", edgecolor=INK, zorder=3)
        bottoms = [reached.get((p.panel, p.x, p.y < 0), 0.0) for p in series]
        for p, bottom in zip(series, bottoms, strict=True):
            reached[p.panel, p.x, p.y < 0] = bottom + p.y
        axes.use_sticky_edges = False
        return axes.bar(at, heights, 0.72, bottoms, color=_colour(index))

    return _chart(language, data, draw, x_label, y_label, categories)


def lines(
    language: Language,
    points: Iterable[Point],
    x_label: str,
    y_label: str,
    *,
    same_scale: bool = True,
    zero: bool = True,
) -> str:
    """Lines over a numeric x, each with a band where its points have low and high."""

    def draw(axes: Axes, index: int, series: list[Point]) -> Any:
        series = sorted(series, key=lambda p: p.x)
        x, y, low, high = np.array([(p.x, p.y, p.low, p.high) for p in series], float).T
        if np.isfinite(low).any():
            axes.fill_between(x, low, high, color=_colour(index), alpha=0.18, linewidth=0)
        marker = _MARKERS[index % len(_MARKERS)] if len(x) <= 16 else None
        return axes.plot(x, y, color=_colour(index), linewidth=1.8, marker=marker, markersize=3.5)[
            0
        ]

    return _chart(language, list(points), draw, x_label, y_label, None, same_scale, zero)


def intervals(language: Language, points: Iterable[Point], value_label: str) -> str:
    """A row for each x, with a dot at y on a bar from low to high; one panel."""
    data = list(points)
    rows, names = _distinct(p.x for p in data), _distinct(p.series for p in data)
    with canvas(1.0 + len(rows) * (0.14 + 0.11 * len(names))) as figure:
        axes, handles = figure.subplots(), []
        for index, name in enumerate(names):
            series = [p for p in data if p.series == name]
            at = [rows.index(p.x) + 0.7 * ((index + 0.5) / len(names) - 0.5) for p in series]
            y, low, high = np.array([(p.y, p.low, p.high) for p in series], float).T
            axes.hlines(at, low, high, color=_colour(index), linewidth=3, alpha=0.45)
            marker = _MARKERS[index % len(_MARKERS)]
            handles.append(axes.scatter(y, at, 26, color=_colour(index), marker=marker, zorder=3))
        axes.set_yticks(range(len(rows)), [_tick(language, row, 52) for row in rows])
        axes.set(ylim=(len(rows) - 0.5, -0.5), xlabel=text(language, value_label))
        if language.right_to_left:
            axes.yaxis.tick_right()
        for row in range(0, len(rows), 2):
            axes.axhspan(row - 0.5, row + 0.5, color=BAND, linewidth=0, zorder=0)
        axes.axvline(0, color=MUTED, linewidth=0.8)
        axes.grid(axis="x")
        number_ticks(axes.xaxis, language)
        legend(figure, language, handles, names)
        return to_svg(figure)


def heat_map(
    language: Language, matrix: Floats, labels: Sequence[str], groups: Sequence[str], scale: str
) -> str:
    """A square matrix on a log scale, with a dot on each negative cell and a rule between groups.

    A large matrix is labelled by group.
    """
    size = np.ma.masked_equal(np.abs(matrix), 0)
    starts = [i for i, group in enumerate(groups) if i == 0 or group != groups[i - 1]]
    ticks = (
        dict(enumerate(labels)) if len(labels) <= _MOST_NAMED_ACCOUNTS else _named(groups, starts)
    )
    shades = LinearSegmentedColormap.from_list("", ["#e6eef5", "#8fb8de", "#1f4e79", "#0b1f33"])
    with canvas(8.2) as figure:
        axes = figure.subplots()
        norm = LogNorm(size.max() / 1e5, size.max())
        image = axes.imshow(size, cmap=shades, norm=norm, interpolation="none", aspect="auto")
        below, across = np.nonzero(matrix < 0)
        axes.scatter(across, below, min(14, 600 / len(labels)), color=COLOURS[1], linewidth=0)
        for start in [*starts[:100], len(groups)]:
            axes.axhline(start - 0.5, color="#b9c1c9", linewidth=0.5, clip_on=False)
            axes.axvline(start - 0.5, color="#b9c1c9", linewidth=0.5, clip_on=False)
        names = [text(language, name, 32) for name in ticks.values()]
        axes.set_yticks(list(ticks), names, fontsize=7.5)
        axes.set_xticks(
            list(ticks),
            names,
            fontsize=7.5,
            rotation=90,
            rotation_mode="anchor",
            ha="right",
            va="center",
        )
        bar = figure.colorbar(image, shrink=0.45, extend="min", label=text(language, scale))
        bar.outline.set_visible(False)
        bar.ax.yaxis.set_major_formatter(FuncFormatter(lambda x, _: language.number(x, ",.10g")))
        bar.ax.yaxis.set_minor_locator(NullLocator())
        return to_svg(figure)


def _named(groups: Sequence[str], starts: list[int]) -> dict[int, str]:
    """A tick in the middle of each group, where there is room for its name."""
    ticks: dict[int, str] = {}
    for start, end in zip(starts, [*starts[1:], len(groups)], strict=True):
        middle = (start + end - 1) // 2
        if middle - max(ticks, default=-len(groups)) >= len(groups) / _MOST_NAMED_ACCOUNTS:
            ticks[middle] = groups[start]
    return ticks


def _chart(
    language: Language,
    data: list[Point],
    draw: Callable[[Axes, int, list[Point]], Any],
    x_label: str,
    y_label: str,
    categories: list[str | float] | None,
    same_scale: bool = True,
    zero: bool = True,
) -> str:
    panels, names = _distinct(p.panel for p in data), _distinct(p.series for p in data)
    across = 2 if len(panels) == 4 else min(3, len(panels))
    down = math.ceil(len(panels) / across)
    named = any(isinstance(category, str) for category in categories or ())
    with canvas(1.0 + down * (3.2 if named else 2.4)) as figure:
        handles = {}
        grid = _panels(figure, language, down, across, same_scale)
        for axes in grid[len(panels) :]:
            axes.remove()
        for axes, panel in zip(grid, panels, strict=False):
            for index, name in enumerate(names):
                if series := [p for p in data if (p.panel, p.series) == (panel, name)]:
                    handles[name] = draw(axes, index, series)
            axes.set_title(text(language, panel, 96 // across))
            axes.grid(axis="y")
            if zero:
                axes.axhline(0, color=MUTED, linewidth=0.8)
            number_ticks(axes.yaxis, language)
            if categories is None:
                number_ticks(axes.xaxis, language, whole=all(float(p.x) % 1 == 0 for p in data))
            else:
                _category_ticks(axes, language, categories, room=90 // across)
        figure.supxlabel(text(language, x_label), fontsize="medium", color=MUTED)
        figure.supylabel(text(language, y_label), fontsize="medium", color=MUTED)
        legend(figure, language, [handles[name] for name in names], names)
        return to_svg(figure)


def _panels(figure: Figure, language: Language, down: int, across: int, shared: bool) -> list[Axes]:
    """The axes in reading order."""
    grid = figure.subplots(down, across, sharey=shared, squeeze=False)
    if language.right_to_left:
        grid = grid[:, ::-1]
        for axes in grid[-1]:
            axes.tick_params(labelleft=True)
    return list(grid.flat)


def _category_ticks(
    axes: Axes, language: Language, categories: list[str | float], room: int
) -> None:
    """Upright names if ``room`` characters hold them, and otherwise as many turned ones as fit."""
    labels = [_tick(language, category, 22) for category in categories]
    if len(labels) * (max(map(len, labels)) + 0.5) <= room:
        axes.set_xticks(range(len(labels)), labels)
    else:
        step = math.ceil(2 * len(labels) / room)
        at = range(0, len(labels), step)
        axes.set_xticks(
            at, labels[::step], rotation=90, rotation_mode="anchor", ha="right", va="center"
        )


def _tick(language: Language, x: str | float, most: int) -> str:
    return text(language, x, most) if isinstance(x, str) else language.number(x, "g")


def _colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def _distinct(items: Iterable[T]) -> list[T]:
    return list(dict.fromkeys(items))
