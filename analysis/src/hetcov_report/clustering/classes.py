"""The section on the true classes of `--truth`: which clusters hold which."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from hetcov_report.clustering.cells import name_blocks, write_cells
from hetcov_report.clustering.fitted import Truth
from hetcov_report.clustering.results import Clustering
from hetcov_report.clustering.tables import block_columns
from hetcov_report.document import Column, Plot, Section, Table
from hetcov_report.drawing.marks import current, name_rows
from hetcov_report.drawing.sheet import single_panel
from hetcov_report.files import Integers

MOST_CLASSES = 30


def count_classes(
    clustering: Clustering, truth: Truth, node_type: str | None
) -> tuple[list[str], Integers]:
    """The classes that a type has, and the counts [class, cluster].

    Classes come in the order of the cluster that holds most of each, so that agreement lies along
    the diagonal. Of many, the smallest share the last row.
    """
    blocks = clustering.blocks_of(node_type)
    counts = np.column_stack(
        [
            np.bincount(truth.of_node[b.nodes] + 1, minlength=len(truth.names) + 1)[1:]
            for b in blocks
        ]
    )
    by_size = np.argsort(-counts.sum(axis=1), kind="stable")[: np.count_nonzero(counts.any(axis=1))]
    kept = by_size if len(by_size) <= MOST_CLASSES else by_size[: MOST_CLASSES - 1]
    rest = by_size[len(kept) :]
    kept = kept[np.argsort(counts[kept].argmax(axis=1), kind="stable")]
    names = [truth.names[index] for index in kept]
    if len(rest) == 0:
        return names, counts[kept]
    return [*names, f"{len(rest):,} others"], np.vstack([counts[kept], counts[rest].sum(axis=0)])


def plot_classes(
    clustering: Clustering, ax: Axes | None = None, *, node_type: str | None = None
) -> Axes:
    """The nodes of each true class in each cluster, shaded by their share of the class."""
    if clustering.truth is None:
        raise ValueError("the file holds no classes; hetcov cluster --truth stores them")
    names, counts = count_classes(clustering, clustering.truth, node_type)
    if not names:
        raise ValueError("no node of this type has a class")
    ax, shares = current(ax), counts / counts.sum(axis=1, keepdims=True)
    ax.imshow(shares, cmap="Blues", vmin=0, vmax=1.1, interpolation="nearest", aspect="auto")
    write_cells(ax, {at: f"{n:,}" for at, n in np.ndenumerate(counts) if n}, shares > 0.6)
    name_rows(ax, names)
    name_blocks(ax.xaxis, clustering.blocks_of(node_type))
    ax.spines[:].set_visible(True)
    ax.set(xlabel="Cluster", ylabel="Class")
    return ax


def class_section(clustering: Clustering) -> Section:
    title = "True classes"
    if (truth := clustering.truth) is None:
        return Section(title)
    plots, tables = [], [_scores_table(clustering, truth)]
    for index in np.unique(clustering.type[truth.of_node >= 0]):
        name = clustering.type_names[index]
        blocks, (classes, counts) = (
            clustering.blocks_of(name),
            count_classes(clustering, truth, name),
        )
        whose = f" of the type {name}" if len(clustering.type_names) > 1 else ""
        caption = f"The {clustering.unit}s{whose} by cluster and class."
        plot = partial(plot_classes, clustering, node_type=name)
        draw = partial(single_panel, plot, min(0.75 * len(blocks), 5), 0.27 * len(classes) + 0.1)
        plots.append(
            Plot(f"classes-{index + 1}", f"{caption} Shades are shares of the class.", draw)
        )
        columns = block_columns(clustering, blocks)[1:]
        columns += [Column(label, row, ",") for label, row in zip(classes, counts, strict=True)]
        unknown = np.array([len(block.nodes) for block in blocks]) - counts.sum(axis=0)
        columns += [Column("no class", unknown, ",")] * bool(unknown.any())
        tables.append(Table(f"classes-{index + 1}", caption, columns, unfolded=True))
    text = "The method did not see these classes."
    if clustering.known is not None:
        text = "These tables include the nodes whose labels were known to the fit."
    return Section(title, text, plots, tables)


def _scores_table(clustering: Clustering, truth: Truth) -> Table:
    known = np.bincount(clustering.type[truth.of_node >= 0], minlength=len(clustering.type_names))
    (types,) = np.nonzero(known)
    columns = [
        Column("type", [clustering.type_names[t] for t in types], only_in_csv=len(known) == 1),
        Column(f"labelled_{clustering.count_column}", known[types], ","),
        *(Column(name, scores[types], ".3f") for name, scores in truth.scores.items()),
    ]
    return Table(
        "scores", "Agreement of clusters and classes; 1 is perfect.", columns, unfolded=True
    )
