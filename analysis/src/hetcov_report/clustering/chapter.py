"""The figures and tables of one clustered network, as far as its method produced their parts."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hetcov_report.clustering import plots
from hetcov_report.clustering.check import check_section
from hetcov_report.clustering.classes import class_section
from hetcov_report.clustering.known import known_section
from hetcov_report.clustering.layers import layer_section
from hetcov_report.clustering.levels import level_section
from hetcov_report.clustering.model_plots import plot_sizes
from hetcov_report.clustering.model_section import model_section
from hetcov_report.clustering.network import network_plot
from hetcov_report.clustering.over_time import time_section
from hetcov_report.clustering.rates import rate_section
from hetcov_report.clustering.results import Clustering, read_clustering
from hetcov_report.clustering.tables import block_columns
from hetcov_report.document import Chapter, Column, Plot, Section, Table, columns_of, counted
from hetcov_report.drawing.sheet import Sheet, single_panel
from hetcov_report.drawing.text import literal
from hetcov_report.files import FileName, Floats

_MOST_CLUSTERS_IN_A_LEGEND = 24
_MOST_BARS_IN_HALF_A_ROW = 20


def clustering_chapter(path: FileName, names: Mapping[str | int, str]) -> Chapter:
    clustering = read_clustering(path, names=names)
    timeline = clustering.timeline
    nodes = clustering.nodes if timeline is None else timeline.individual.max() + 1
    span = "" if timeline is None else f" in {counted(len(timeline.names), 'snapshot')}"
    summary = (
        f"{counted(nodes, 'node')} of {counted(len(clustering.type_names), 'type')} "
        f"and {counted(len(clustering.weight), 'edge')}{span}, clustered by {clustering.method}."
    )
    clusters = time_section, _clusters, known_section, class_section, level_section, layer_section
    model = model_section, rate_section, check_section
    sections = [part(clustering) for part in (*clusters, *model, _embedding, _covariates, _choices)]
    sections = [section for section in sections if section.text or section.plots or section.tables]
    return Chapter(clustering.origin.path.stem, summary, clustering.origin, sections)


def _clusters(clustering: Clustering) -> Section:
    caption = "The adjacency matrix, sorted by type, cluster and degree. Darker means more weight."
    if clustering.nodes > plots.MOST_PIXELS:
        caption += " Each dot averages several pairs."
    shown = [
        network_plot(clustering),
        _plot("adjacency", caption, plots.plot_adjacency, clustering, 4.6, 4.6),
    ]
    shown.append(
        Plot("sizes", f"The {clustering.unit}s in each cluster.", partial(_draw_sizes, clustering))
    )
    if clustering.confidence is not None:
        caption = "The method’s probability that a node is in the cluster that it was given."
        height = min(0.28 * len(clustering.blocks) + 0.1, 6)
        shown.append(_plot("confidence", caption, plots.plot_confidence, clustering, 4.6, height))
    return Section("Clusters", "", shown, [_clusters_table(clustering)])


def _draw_sizes(clustering: Clustering) -> Figure:
    columns = 2 if clustering.cluster.max() < _MOST_BARS_IN_HALF_A_ROW else 1
    return _panel_per_type(clustering, plot_sizes, columns, height=1.3).finish()


def _clusters_table(clustering: Clustering) -> Table:
    blocks = clustering.blocks
    ends = np.concatenate([clustering.source, clustering.target])
    degree = np.bincount(ends, minlength=clustering.nodes)
    columns = [
        *block_columns(clustering, blocks),
        Column(clustering.count_column, np.array([len(block.nodes) for block in blocks]), ","),
        Column("mean_degree", np.array([degree[block.nodes].mean() for block in blocks]), ".1f"),
    ]
    if clustering.confidence is not None:
        means = [clustering.confidence[block.nodes].mean() for block in blocks]
        columns.append(Column("mean_confidence", np.array(means), ".3f"))
    return Table("clusters", "The size of each cluster.", columns, unfolded=True)


def _embedding(clustering: Clustering) -> Section:
    shown = []
    if clustering.embedding is not None:
        caption = (
            "Each type’s rows of the spectral embedding, on the plane that best spreads the means "
            "of its final clusters."
        )
        if clustering.nodes > plots.MOST_POINTS:
            caption += (
                f" At most about {plots.MOST_POINTS:,} {clustering.unit}s of a type are drawn."
            )
        shown.append(Plot("embedding", caption, partial(_draw_embedding, clustering)))
    if clustering.phi is None or clustering.alpha_grid is None:
        return Section("Embedding", "", shown)
    caption = "Φ(α), the within-cluster sum of squares of k-means, along the grid of α."
    shown.append(_plot("objective", caption, plots.plot_objective, clustering, 4.6, 2.3))
    columns = [Column("alpha", clustering.alpha_grid, ".4g"), Column("phi", clustering.phi, ".5g")]
    return Section(
        "Embedding", "", shown, [Table("objective", "The values along the grid.", columns)]
    )


def _draw_embedding(clustering: Clustering) -> Figure:
    height = 2.4 if len(clustering.type_names) > 1 else 3.6
    sheet = _panel_per_type(clustering, plots.plot_embedding, columns=2, height=height)
    if clustering.cluster.max() < _MOST_CLUSTERS_IN_A_LEGEND:
        sheet.legend()
    return sheet.finish()


def _covariates(clustering: Clustering) -> Section:
    if clustering.covariate_mean is None:
        return Section("Covariates")
    shown = []
    for number, name in enumerate(clustering.type_names, start=1):
        blocks = clustering.blocks_of(name)
        if rows := len(plots.profile(clustering, blocks)[0]):
            whose = f" of the type {name}" if len(clustering.type_names) > 1 else ""
            caption = (
                f"Covariate means in each cluster{whose}, in the original units. "
                "Shades compare the clusters within a row."
            )
            plot = partial(plots.plot_profiles, node_type=name)
            width = min(0.7 * len(blocks), 5.2)
            shown.append(_plot(f"profiles-{number}", caption, plot, clustering, width, 0.22 * rows))
    return Section(
        "Covariates", "", shown, [_profiles_table(clustering, clustering.covariate_mean)]
    )


def _profiles_table(clustering: Clustering, means: Floats) -> Table:
    rows = [
        (name, mean, block)
        for block in clustering.blocks
        for name, mean in zip(
            clustering.covariates, means[block.node_type, block.cluster], strict=True
        )
        if not np.isnan(mean)
    ]
    columns = block_columns(clustering, [row[-1] for row in rows])
    columns += columns_of(rows, {"covariate": "", "mean": ".4g"})
    return Table("profiles", "Covariate means by cluster.", columns)


def _choices(clustering: Clustering) -> Section:
    tables = []
    if clustering.candidates is not None and clustering.log_evidence is not None:
        columns = [
            Column(f"K of {name}", ks, ".0f")
            for name, ks in zip(clustering.type_names, clustering.candidates.T, strict=True)
        ]
        columns.append(Column("log_evidence", clustering.log_evidence, ",.1f"))
        caption = "The evidence for each K that was tried, in nats above the first."
        tables.append(Table("evidence", caption, columns, unfolded=True))
    if clustering.messages:
        caption = "How the input was read, and the method’s warnings."
        tables.append(Table("notes", caption, [Column("note", clustering.messages)], unfolded=True))
    return Section("How it was clustered", tables=tables)


def _panel_per_type(
    clustering: Clustering, plot: Callable[..., Axes], columns: int, height: float
) -> Sheet:
    names = [name for name in clustering.type_names if clustering.blocks_of(name)]
    titles = [[literal(name)] if len(names) > 1 else [] for name in names]
    sheet = Sheet(titles, columns, height, shared="")
    for ax, name in zip(sheet.axes, names, strict=True):
        plot(clustering, ax, node_type=name)
    return sheet


def _plot(
    name: str,
    caption: str,
    plot: Callable[[Clustering, Axes], Axes],
    clustering: Clustering,
    width: float,
    height: float,
) -> Plot:
    return Plot(name, caption, partial(single_panel, partial(plot, clustering), width, height))
