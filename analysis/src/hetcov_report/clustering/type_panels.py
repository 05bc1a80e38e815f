"""Figures with a panel of the page's width for each node type."""

from collections.abc import Callable

from hetcov_report.clustering.results import Clustering
from hetcov_report.drawing.sheet import TEXT_WIDTH, Sheet
from hetcov_report.drawing.text import literal

_MOST_PANELS = 6


def shown_types(clustering: Clustering) -> list[str]:
    return [name for name in clustering.type_names if clustering.blocks_of(name)][:_MOST_PANELS]


def cut_note(clustering: Clustering) -> str:
    """The end of the caption, where some types get no panel."""
    is_cut = len(clustering.type_names) > _MOST_PANELS
    return f" These are the first {_MOST_PANELS} types." if is_cut else ""


def draw_types(clustering: Clustering, plot: Callable[..., object], height: float) -> Sheet:
    """Calls `plot(clustering, ax, node_type=name)` for each panel."""
    names = shown_types(clustering)
    titles = [[f"Type {literal(name)}"] if len(names) > 1 else [] for name in names]
    sheet = Sheet(titles, 1, height, TEXT_WIDTH, shared="")
    for ax, name in zip(sheet.axes, names, strict=True):
        plot(clustering, ax, node_type=name)
    return sheet
