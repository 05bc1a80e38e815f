"""Finds text in a figure that overlaps other text or lies on top of a panel."""

from itertools import combinations

from matplotlib.text import Text


def drawn_texts(figure):
    """Each text that is really drawn: tick labels beyond an axis's limits exist, but are not."""
    texts = [*figure.texts, *(text for legend in figure.legends for text in legend.get_texts())]
    for ax in figure.axes:
        texts += [ax.title, *ax.texts]
        for axis in (ax.xaxis, ax.yaxis) if ax.axison else ():
            low, high = sorted(axis.get_view_interval())
            ticks = axis.get_major_ticks(len(axis.get_majorticklocs()))
            shown = [tick for tick in ticks if low <= tick.get_loc() <= high]
            texts += [axis.label, *(t.label1 for t in shown), *(t.label2 for t in shown)]
    return [text for text in texts if text.get_visible() and text.get_text().strip()]


def collisions(figure):
    figure.draw_without_rendering()  # Puts every text in its place.
    # An annotation's own extent would take in its leader line.
    boxes = [(text, Text.get_window_extent(text).padded(-1)) for text in drawn_texts(figure)]
    found = [
        (one.get_text(), other.get_text())
        for (one, box), (other, other_box) in combinations(boxes, 2)
        if box.overlaps(other_box)
    ]
    return found + [
        (text.get_text(), "a panel")
        for text, box in boxes
        for ax in figure.axes
        if text not in ax.texts and box.overlaps(ax.bbox)
    ]
