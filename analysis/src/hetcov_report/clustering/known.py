"""The section on the labels of `--known`: where they lie, and which of them the model doubts."""

import numpy as np

from hetcov_report.clustering.fitted import Known
from hetcov_report.clustering.results import Clustering
from hetcov_report.clustering.tables import block_columns
from hetcov_report.document import Column, Section, Table, counted

_DOUBTFUL = 0.5
_FEWEST_LISTED = 10


def known_section(clustering: Clustering) -> Section:
    title = "Known labels"
    if (known := clustering.known) is None:
        return Section(title)
    doubtful = int((known.plausibility < _DOUBTFUL).sum())
    text = (
        f"The fit was told the classes of {counted((known.of_node >= 0).sum(), clustering.unit)}, "
        "and kept them. A label’s plausibility is the probability that the node’s own edges and "
        f"covariates give it; it is below one half for {f'{doubtful:,}' if doubtful else 'none'}."
    )
    tables = [_counts(clustering, known), _least_plausible(clustering, known, doubtful)]
    return Section(title, text, tables=[table for table in tables if len(table)])


def _counts(clustering: Clustering, known: Known) -> Table:
    told = np.array([(known.of_node[block.nodes] >= 0).sum() for block in clustering.blocks])
    sizes = np.array([len(block.nodes) for block in clustering.blocks])
    columns = block_columns(clustering, clustering.blocks)
    columns += [Column("known", told, ","), Column("assigned", sizes - told, ",")]
    caption = f"The {clustering.unit}s of each cluster that were known, and that the fit assigned."
    return Table("known", caption, columns, unfolded=True)


def _least_plausible(clustering: Clustering, known: Known, doubtful: int) -> Table:
    (nodes,) = np.nonzero(known.of_node >= 0)
    order = np.argsort(known.plausibility[nodes], kind="stable")
    nodes = nodes[order[: max(doubtful, _FEWEST_LISTED)]]
    types = [clustering.type_names[at] for at in clustering.type[nodes]]
    columns = [
        Column("id", [known.ids[node] for node in nodes]),
        Column("type", types, only_in_csv=len(clustering.type_names) == 1),
    ]
    if (timeline := clustering.timeline) is not None:
        columns.append(Column("time", [timeline.names[at] for at in timeline.snapshot[nodes]]))
    columns += [
        Column("known", [known.names[at] for at in known.of_node[nodes]]),
        Column("plausibility", known.plausibility[nodes], ".3f"),
    ]
    return Table("least-plausible", "The least plausible known labels.", columns, unfolded=True)
