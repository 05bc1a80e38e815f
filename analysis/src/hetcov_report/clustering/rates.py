"""The section on the model's edge rates, with their intervals."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from hetcov_report.clustering.fitted import ModelRates
from hetcov_report.clustering.results import Block, Clustering
from hetcov_report.clustering.tables import block_columns
from hetcov_report.document import Column, Plot, Section, Table
from hetcov_report.drawing.marks import current, interval_rows, logarithmic
from hetcov_report.drawing.sheet import single_panel
from hetcov_report.drawing.style import group_style
from hetcov_report.drawing.text import literal
from hetcov_report.files import Integers

MOST_RATES = 24


def _entries(rates: ModelRates) -> tuple[Integers, ...]:
    """The layer and the two blocks of each rate that is not 0; without directions, once a pair."""
    return np.nonzero((rates.rate if rates.directed else np.triu(rates.rate)) > 0)


def _called(block: Block) -> str:
    return block.label.removesuffix(block.in_type) + block.name if block.name else block.label


def plot_rates(clustering: Clustering, ax: Axes | None = None) -> Axes:
    """The model's highest edge rates, with their 95% intervals."""
    if (rates := clustering.model_rates) is None:
        raise ValueError("the file holds no model; the method refined stores one")
    entries = _entries(rates)
    highest = np.argsort(-rates.rate[entries], kind="stable")[:MOST_RATES]
    shown = tuple(axis[highest] for axis in entries)
    labels, styles = [], []
    for layer, one, other in zip(*shown, strict=True):
        first, second = (_called(clustering.blocks[place]) for place in (one, other))
        pair = f"{first} {'→' if rates.directed else 'and'} {second}"
        label = f"within {first}" if one == other else pair
        labels.append(f"{rates.layers[layer]}: {label}" if len(rates.layers) > 1 else label)
        styles.append(group_style(int(one != other)))
    ax = current(ax)
    low, rate, high = rates.low[shown], rates.rate[shown], rates.high[shown]
    # A logarithmic axis has no 0, so such an interval runs off its left end.
    left = np.where(low > 0, low, rate / 2).min(initial=1) / 1.3
    interval_rows(ax, labels, styles, (np.maximum(low, left), rate, high))
    ax.set_yticks(range(len(labels)), [literal(label, limit=60) for label in labels])
    logarithmic(ax, "x")
    ax.set(xlim=(left, None), xlabel="Edge rate")
    return ax


def rate_section(clustering: Clustering) -> Section:
    title, rates = "Fitted rates", clustering.model_rates
    if rates is None or not (count := len((entries := _entries(rates))[0])):
        return Section(title)
    layers, *ends = entries
    columns = [Column("layer", [rates.layers[at] for at in layers])] * (len(rates.layers) > 1)
    for prefix, places in zip(("", "other_"), ends, strict=True):
        columns += block_columns(clustering, [clustering.blocks[place] for place in places], prefix)
    parts = {"rate": rates.rate, "low": rates.low, "high": rates.high}
    columns += [Column(name, values[entries], ".3g") for name, values in parts.items()]
    caption = "The fitted rates and their 95% intervals"
    caption += ", from the first cluster to the other." if rates.directed else "."
    cut = f" These are the {MOST_RATES} highest of {count:,}." * (count > MOST_RATES)
    height = 0.22 * min(count, MOST_RATES) + 0.1
    draw = partial(single_panel, partial(plot_rates, clustering), 3.6, height)
    return Section(
        title,
        "In the model, two nodes have an edge with the rate of their clusters, times a propensity "
        "of each node that is 1 on average.",
        [Plot("fitted-rates", caption + cut, draw)],
        [Table("fitted-rates", caption, columns)],
    )
