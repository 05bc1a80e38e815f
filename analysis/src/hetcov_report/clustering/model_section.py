"""The section on the fitted model, from which a reader learns what the clusters mean."""

from functools import partial
from itertools import combinations_with_replacement

import numpy as np
from matplotlib.figure import Figure

from hetcov_report.clustering.fitted import BlockEdges, Marker
from hetcov_report.clustering.meaning import meaning_tables
from hetcov_report.clustering.model_plots import Measure, plot_block_edges, shading
from hetcov_report.clustering.results import Clustering
from hetcov_report.clustering.tables import block_columns
from hetcov_report.document import Column, Plot, Section, Table, columns_of
from hetcov_report.drawing.marks import logarithmic
from hetcov_report.drawing.sheet import Sheet

MOST_PANELS = 10

_FIGURES: dict[Measure, tuple[str, str, str]] = {
    "ratio": (
        "edge-ratios",
        "Observed / expected edges",
        "Edges between clusters, over those expected from their degrees alone. Red is more than "
        "expected, blue fewer, and grey none to expect. Shades add one edge to both counts, so "
        "that a few edges do not stand out.",
    ),
    "rate": (
        "edge-rates",
        "Pairs with an edge (%)",
        "The share of the pairs of nodes that have an edge. White is none.",
    ),
    "weight": ("mean-weights", "Mean weight", "The mean weight of an edge between two clusters."),
}


def model_section(clustering: Clustering) -> Section:
    title, between = "Fitted model", clustering.block_edges
    if between is None:
        return Section(title)
    text = (
        "Counted from the clusters as they were assigned. In the descriptions, 2× means twice the "
        "edges expected from degrees alone."
    )
    tables = [*meaning_tables(clustering, between), _pairs_table(clustering, between)]
    if clustering.markers is not None:
        text += (
            " “High” and “Low” give a covariate’s mean in the cluster and in the rest of its type, "
            "where they differ more than for a random set of nodes. That describes the clusters "
            "and does not test them: a method that reads the covariates seeks such differences."
        )
        tables.append(_markers_table(clustering, clustering.markers))
    if clustering.model_notes:
        caption = f"What {clustering.method} chose or learned."
        column = Column("note", clustering.model_notes)
        tables.insert(0, Table("model-notes", caption, [column], unfolded=True))
    return Section(title, text, _plots(clustering, between), [t for t in tables if len(t)])


def _plots(clustering: Clustering, between: BlockEdges) -> list[Plot]:
    edges = {
        pair: between.edges[np.ix_(*map(clustering.places_of, pair))]
        for pair in combinations_with_replacement(clustering.type_names, 2)
    }
    counts = {
        (one, other): int((np.triu(table) if one == other else table).sum())
        for (one, other), table in edges.items()
        if table.any()
    }
    busiest = sorted(counts, key=lambda pair: -counts[pair])[:MOST_PANELS]
    pairs = [pair for pair in counts if pair in busiest]
    cut = f" These are the {MOST_PANELS} pairs of types with most edges." * (
        len(counts) > len(pairs)
    )
    return [
        Plot(name, caption + cut, partial(_draw, clustering, pairs, measure, label))
        for measure, (name, label, caption) in _FIGURES.items()
        if pairs and (measure != "weight" or between.mean_weight is not None)
    ]


def _draw(
    clustering: Clustering, pairs: list[tuple[str, str]], measure: Measure, label: str
) -> Figure:
    clusters = int(clustering.cluster.max()) + 1
    side = min(0.5 * clusters + 0.7, 4.8 if len(pairs) == 1 else 2.4)
    columns = 1 if any(block.name for block in clustering.blocks) else 2  # Names need the room.
    sheet = Sheet([[] for _ in pairs], columns, height=side, width=side, shared="")
    for ax, (one, other) in zip(sheet.axes, pairs, strict=True):
        plot_block_edges(clustering, ax, measure=measure, node_type=one, other_type=other)
    sheet.colour_bar(shading(clustering, measure).colours, label)
    logarithmic(sheet.figure.axes[-1])
    return sheet.finish()


def _pairs_table(clustering: Clustering, between: BlockEdges) -> Table:
    rows, others = np.nonzero(np.triu(between.expected > 0))
    columns = []
    for prefix, places in (("", rows), ("other_", others)):
        columns += block_columns(clustering, [clustering.blocks[place] for place in places], prefix)
    columns += [
        Column("edges", between.edges[rows, others], ","),
        Column("pairs", between.pairs[rows, others], ","),
        Column("rate", between.rate[rows, others], ".3g"),
        Column("expected", between.expected[rows, others], ",.1f"),
        Column("ratio", between.ratio[rows, others], ".2f"),
    ]
    if between.mean_weight is not None:
        columns.append(Column("mean_weight", between.mean_weight[rows, others], ".4g"))
    caption = "The edges between each two clusters whose degrees allow any."
    return Table("block-edges", caption, columns)


def _markers_table(clustering: Clustering, markers: list[list[Marker]]) -> Table:
    blocks = [b for b, ranked in zip(clustering.blocks, markers, strict=True) for _ in ranked]
    rows = [marker for ranked in markers for marker in ranked]
    specs = {"covariate": "", "mean": ".4g", "mean_elsewhere": ".4g", "evidence": ",.1f"}
    caption = "The covariates that mark each cluster, with the evidence in nats."
    return Table("markers", caption, block_columns(clustering, blocks) + columns_of(rows, specs))
