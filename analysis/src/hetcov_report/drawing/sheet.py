"""A figure as a grid of panels of a fixed size in inches, with all text hanging outside them.

The figure is cropped to its contents when it is saved, so a long label widens the picture instead
of being cut off or squeezing the panels. That takes one pass over the text, where matplotlib's
layout engines take several.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colorizer import Colorizer, ColorizingArtist
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from hetcov_report.drawing.style import FONT_SIZE
from hetcov_report.drawing.text import POINTS_PER_INCH, text_width, wrap

LegendKey = Artist | tuple[Artist, ...]

DPI = 200
TEXT_WIDTH = 5.9
"""Inches for the panels of a row: with its labels, a figure then fits a page's 6.5."""

_LINE = 1.25 * FONT_SIZE / POINTS_PER_INCH
_GAP = 0.18
_GAP_FOR_Y_LABELS = 0.8
_GAP_FOR_X_LABELS = 0.58
_LEGEND_KEY = 3.9 * FONT_SIZE / POINTS_PER_INCH


class Sheet:
    """Panels in rows, each under its title, which is given as phrases to be wrapped.

    `shared` names the directions, of "x" and "y", in which the panels show the same quantity:
    there `finish` gives them one range, and labels only the outer ones.
    """

    def __init__(
        self,
        titles: Sequence[Sequence[str]],
        columns: int,
        height: float,
        width: float | None = None,
        shared: str = "xy",
    ) -> None:
        self._columns = min(columns, len(titles))
        self._shared = shared
        gap = _GAP if "y" in shared else _GAP_FOR_Y_LABELS
        width = width or min((TEXT_WIDTH + gap) / self._columns - gap, 4.6)
        widest = max((text_width(phrase) for title in titles for phrase in title), default=0)
        gap = max(gap, widest + _GAP - width)
        wrapped = [wrap(title, width) for title in titles]
        lines = max(title.count("\n") + 1 if title else 0 for title in wrapped)
        self._headroom = lines * _LINE + 0.06
        drop = height + self._headroom + (0.12 if "x" in shared else _GAP_FOR_X_LABELS)
        rows = -(-len(titles) // self._columns)
        self._width = self._columns * (width + gap) - gap
        self._height = (rows - 1) * drop + height
        self.figure = Figure(figsize=(self._width, self._height), dpi=DPI)
        FigureCanvasAgg(self.figure)
        self.axes: list[Axes] = []
        for index, title in enumerate(wrapped):
            row, column = divmod(index, self._columns)
            ax = self._add_axes(column * (width + gap), (rows - 1 - row) * drop, width, height)
            ax.set_title(title)
            self.axes.append(ax)

    def heading(self, phrases: Sequence[str]) -> None:
        """What holds for all the panels, above their titles. Call it before `legend`."""
        if text := wrap(phrases, self._width):
            top = 1 + (self._headroom + 0.05) / self._height
            self.figure.text(0.5, top, text, ha="center", va="bottom")
            self._headroom += (text.count("\n") + 1) * _LINE + 0.05

    def legend(self, extra: Mapping[str, LegendKey] | None = None) -> None:
        """One legend above the panels, for all their labelled lines and the `extra` entries."""
        entries: dict[str, LegendKey] = {}
        for line in (line for ax in self.axes for line in ax.lines):
            if not str(line.get_label()).startswith("_child"):
                entries.setdefault(str(line.get_label()), line)
        entries.update(extra or {})
        if not entries:
            return
        columns = _legend_columns(list(entries), max(self._width + 0.5, TEXT_WIDTH))
        # A legend fills column by column, and people read row by row.
        labels = [label for start in range(columns) for label in list(entries)[start::columns]]
        keys: list[Any] = [entries[label] for label in labels]  # The stubs omit tuples of artists.
        self.figure.legend(
            keys,
            labels,
            ncols=columns,
            loc="lower center",
            bbox_to_anchor=(0.5, 1 + self._headroom / self._height),
            borderaxespad=0.1,
            columnspacing=1.1,
            handlelength=2.3,
            handletextpad=0.5,
            labelspacing=0.25,
        )

    def colour_bar(self, colours: Colorizer, label: str) -> None:
        height = min(self._height, 2.6)
        bar = self._add_axes(self._width + _GAP, (self._height - height) / 2, 0.12, height)
        self.figure.colorbar(ColorizingArtist(colours), cax=bar, label=label)

    def finish(self) -> Figure:
        if "x" in self._shared:
            self._share_x()
        if "y" in self._shared:
            self._share_y()
        return self.figure

    def _share_x(self) -> None:
        limits = _union([ax.get_xlim() for ax in self.axes])
        for index, ax in enumerate(self.axes):
            ax.set_xlim(limits)
            if index + self._columns < len(self.axes):
                ax.xaxis.set_major_locator(NullLocator())
                _drop_label(ax.xaxis)

    def _share_y(self) -> None:
        limits = _union([ax.get_ylim() for ax in self.axes if ax.has_data()] or [(1, 10)])
        for index, ax in enumerate(self.axes):
            ax.set_ylim(limits)
            if index > 0:
                _drop_label(ax.yaxis)
            if index % self._columns:
                ax.tick_params(left=False, labelleft=False)
                if not ax.yaxis.get_tick_params()["gridOn"]:
                    ax.yaxis.set_major_locator(NullLocator())
        first = self.axes[0].get_position()  # Its label stands for all rows, at their middle.
        self.axes[0].yaxis.label.set_y((0.5 - first.y0) / first.height)

    def _add_axes(self, left: float, bottom: float, width: float, height: float) -> Axes:
        across, up = self._width, self._height
        return self.figure.add_axes((left / across, bottom / up, width / across, height / up))


def single_panel(plot: Callable[[Axes], object], width: float, height: float) -> Figure:
    sheet = Sheet([[]], 1, height, width, shared="")
    plot(sheet.axes[0])
    sheet.legend()
    return sheet.finish()


def _drop_label(axis: Axis) -> None:
    axis.set_label_text("")
    axis.set_label_coords(0, 0)  # Spares the search for its place, which measures every tick.


def _union(ranges: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """The range that holds all the others, pointing the same way as the first."""
    low, high = float(np.min(ranges)), float(np.max(ranges))
    return (low, high) if ranges[0][0] <= ranges[0][1] else (high, low)


def _legend_columns(labels: Sequence[str], inches: float) -> int:
    """The fewest rows that fit the width, filled evenly."""
    widths = [text_width(label) + _LEGEND_KEY for label in labels]
    for rows in range(1, len(labels)):
        columns = -(-len(labels) // rows)
        if sum(max(widths[start::columns]) for start in range(columns)) <= inches:
            return columns
    return 1
