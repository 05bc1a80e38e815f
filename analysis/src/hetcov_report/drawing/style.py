"""The look of the figures, and of each method within them.

Colours are from the colour-blind-safe schemes of Okabe and Ito and of Paul Tol. A method also has
its own marker and dashes, so that nothing rests on colour alone.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from typing import Any

import matplotlib.style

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
    """Gives each method label one style for a whole report, whichever file it appears in."""

    def __init__(self) -> None:
        self._styles = dict(_METHOD_STYLES)
        self._spare = map(_spare_style, count())

    def style(self, label: str) -> Style:
        if label not in self._styles:
            self._styles[label] = next(self._spare)
        return self._styles[label]


def _spare_style(index: int) -> Style:
    # The three lengths are coprime, so a combination comes back only after 280 labels.
    return Style(
        _SPARE_COLOURS[index % len(_SPARE_COLOURS)],
        _SPARE_MARKERS[index % len(_SPARE_MARKERS)],
        _SPARE_DASHES[index % len(_SPARE_DASHES)],
    )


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
