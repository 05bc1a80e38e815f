"""The look of the figures, and of each method within them.

Colours are from the colour-blind-safe schemes of Okabe and Ito and of Paul Tol. A method also has
its own marker and dashes, so that nothing rests on colour alone.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.colors import to_hex, to_rgb

INK = "#222222"
MUTED = "#777777"
FAINT = "#dddddd"
FONT_SIZE = 10.5
SMALL_FONT_SIZE = 9.5

Dashes = str | tuple[float, tuple[float, ...]]


@dataclass(frozen=True)
class Style:
    colour: str
    marker: str
    dashes: Dashes

    def line(self) -> dict[str, Any]:
        """Keyword arguments for Axes.plot."""
        return {"color": self.colour, "marker": self.marker, "linestyle": self.dashes}


_DASHED: Dashes = (0, (4, 1.5))
_DOTTED: Dashes = (0, (1, 1.2))
_DASH_DOT: Dashes = (0, (5, 1.3, 1, 1.3))
_METHOD_STYLES = {
    "het_cov": Style("#d55e00", "o", "-"),
    "het": Style("#e69f00", "s", _DASHED),
    "hom_cov": Style("#0072b2", "^", _DASH_DOT),
    "hom": Style("#009e73", "v", _DOTTED),
    "refined": Style("#332288", "D", "-"),
    "cov": Style("#56b4e9", "P", _DOTTED),
    "nac": Style("#cc79a7", "X", _DASHED),
    "bayes": Style(INK, "|", "-"),
}
_SPARE_COLOURS = ("#882255", "#999933", "#44aa99", "#aa4499", "#117733", "#cc6677", "#663333")
_SPARE_MARKERS = ("<", ">", "p", "*", "h", "d", "1", "2")
_SPARE_DASHES = (_DASHED, "-", _DASH_DOT, _DOTTED, (0, (8, 2)))

_GROUP_COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"),
    *("#332288", "#999933", "#882255", "#44aa99", "#663333"),
)
_GROUP_MARKERS = ("o", "s", "^", "D", "v", "P", "X", "<", ">", "p")


class Palette:
    """Gives each method one style, whichever file it appears in, and a colour of its own."""

    def __init__(self) -> None:
        self._styles = {(name, name): style for name, style in _METHOD_STYLES.items()}

    def style(self, label: str, method: str | None = None) -> Style:
        """`method` tells apart two functions that have the same label in different files."""
        key = label, method or label
        if key not in self._styles:
            index = len(self._styles) - len(_METHOD_STYLES)
            self._styles[key] = Style(
                _SPARE_COLOURS[index] if index < len(_SPARE_COLOURS) else self._farthest_colour(),
                _SPARE_MARKERS[index % len(_SPARE_MARKERS)],
                _SPARE_DASHES[index % len(_SPARE_DASHES)],
            )
        return self._styles[key]

    def _farthest_colour(self) -> str:
        """From those in use, among the colours that are dark enough for a line on white."""
        grid = np.indices((16, 16, 16)).reshape(3, -1).T / 15
        grid = grid[(grid @ (0.3, 0.59, 0.11) < 0.62) & (np.ptp(grid, axis=1) < 0.75)]
        used = np.array([to_rgb(style.colour) for style in self._styles.values()])
        distances = np.square(grid[:, None] - used) @ (2, 4, 3)
        return to_hex(tuple(grid[distances.min(axis=1).argmax()]))


# For files that are read one by one, and may be drawn on the same axes.
SHARED_PALETTE = Palette()


def group_style(index: int) -> Style:
    """The look of a cluster or of a set of countries, counted from 0."""
    return Style(
        _GROUP_COLOURS[index % len(_GROUP_COLOURS)],
        _GROUP_MARKERS[index % len(_GROUP_MARKERS)],
        "-",
    )


# STIX matches the Times of most journals. As TrueType (42), which publishers ask for, it embeds
# three times faster than matplotlib's default font.
_SETTINGS: dict[str, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": FONT_SIZE,
    "mathtext.fontset": "stix",
    "pdf.fonttype": 42,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": "#555555",
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": FONT_SIZE,
    "axes.titley": 1.0,
    "axes.titlepad": 5,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e9e9e9",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": FONT_SIZE,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    **{
        f"{axis}tick.{name}": value
        for axis in "xy"
        for name, value in {
            "color": "#555555",
            "labelcolor": INK,
            "labelsize": SMALL_FONT_SIZE,
            "major.size": 2.5,
            "major.width": 0.6,
            "major.pad": 2.5,
        }.items()
    },
}


@contextmanager
def report_style() -> Iterator[None]:
    """Draws as the report does, whatever the user's matplotlibrc says."""
    with matplotlib.style.context(_SETTINGS, after_reset=True):
        yield
