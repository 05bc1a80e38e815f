"""The clusters of one network."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hetcov._graphs import index_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_SHOWN = 12


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """What `cluster` found. Arrays follow `ids`, and what does not apply is None."""

    ids: "pd.Index[Any]"
    types: NDArray[Any]
    times: NDArray[Any] | None
    """With `time`, an id comes once for each snapshot that it is in. A period goes by its start."""
    labels: NDArray[np.int64]
    """From 0 within each type, by first appearance."""
    confidence: NDArray[np.float64] | None
    """The probability of each label, if the method gives one."""
    change_probability: NDArray[np.float64] | None
    """Over time: that the node was in another cluster when last present; NaN at its first time."""
    k: int | dict[Any, int]
    """As asked for or chosen; by type if there are several."""
    method: str
    alpha: float | None
    embedding: NDArray[np.float64] | None
    """The rows that k-means saw."""
    sizes: "pd.Series[int]"
    """The nodes in each cluster, by type and cluster."""
    edge_rates: pd.DataFrame
    """Edges per pair of nodes, between the clusters; if directed, from row to column."""
    evidence: pd.DataFrame | None
    """The values of K that "auto" tried, and the log evidence of each over the first."""
    scores: pd.DataFrame | None
    """Accuracy, ARI and NMI against `truth`, for each type."""
    seconds: float
    """The wall time of the method, with any choice of K."""
    network: str
    """Its size, in words."""
    notes: list[str]
    """How the input was read, and what the method learned."""
    warnings: list[str]
    levels: NDArray[np.int64] | None = None
    """With `levels=True`: a row of labels for each level, from coarse to fine. They are nested."""

    @property
    def groups(self) -> NDArray[np.int64]:
        """Labels numbered over all types: each node's position in `sizes` and `edge_rates`."""
        pairs = pd.MultiIndex.from_arrays([self.types, self.labels])
        return self.sizes.index.get_indexer(pairs).astype(np.int64)

    def to_frame(self) -> pd.DataFrame:
        """A row for each node: id, type, any time, cluster, and any confidence and levels."""
        columns = {"id": self.ids.to_flat_index(), "type": self.types, "time": self.times}
        columns |= {"cluster": self.labels, "confidence": self.confidence}
        for number, level in enumerate([] if self.levels is None else self.levels, start=1):
            columns[f"level_{number}"] = level
        return pd.DataFrame({name: data for name, data in columns.items() if data is not None})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The edge rates between the clusters, each as wide as it is large. Needs Matplotlib."""
        from hetcov._plots import plot_blocks

        return plot_blocks(self.sizes, self.edge_rates, ax)

    def __repr__(self) -> str:
        lines = [f"Clusters by {self.method} of {self.network}"]
        for name, sizes in self.sizes.groupby(level="type", sort=False):
            kind = f"type {name}: " if isinstance(self.k, dict) else ""
            shown = ", ".join(map(str, sizes[:_MOST_SHOWN])) + ", ..." * (len(sizes) > _MOST_SHOWN)
            lines.append(f"{kind}{len(sizes)} cluster{'s' * (len(sizes) > 1)} of {shown} nodes")
        if self.confidence is not None:
            lines.append(f"mean confidence {self.confidence.mean():.3f}")
        for scored, score in [] if self.scores is None else self.scores.dropna().iterrows():
            kind = f"type {scored}: " if isinstance(self.k, dict) else ""
            lines.append(f"{kind}accuracy {score.accuracy:.4f}, ARI {score.ari:.4f}")
        lines += self.notes[:_MOST_SHOWN]
        if len(self.notes) > _MOST_SHOWN:
            lines.append(f"and {len(self.notes) - _MOST_SHOWN} more in .notes")
        return "\n  ".join([*lines, *(f"warning: {warning}" for warning in self.warnings)])


def _as_numbers(names: list[str]) -> NDArray[Any]:
    """Dates stay text."""
    try:
        return np.asarray(pd.to_numeric(pd.Series(names)))
    except ValueError:
        return np.array(names, object)


def fit_of(
    answer: dict[str, Any], ids: "pd.Index[Any] | None", type_values: list[Any], notes: list[str]
) -> Fit:
    """The library knows ids and types as text; the caller's own values take their place."""
    own = {str(value): value for value in type_values}
    names = index_of(own.get(name, name) for name in answer["type_names"]).rename("type")
    blocks = pd.MultiIndex.from_arrays(
        [names[answer["block_type"]], answer["block_cluster"]], names=["type", "cluster"]
    )
    nodes, k, alpha = len(answer["labels"]), answer["k"].tolist(), float(answer["alpha"][0])
    evidence = scores = None
    if len(answer["log_evidence"]):
        columns = ["k"] if len(k) == 1 else [f"k_{name}" for name in names]
        evidence = pd.DataFrame(answer["candidate_k"].reshape(-1, len(k)), columns=columns)
        evidence["log_evidence"] = answer["log_evidence"]
    if "scored" in answer:
        measures = {name: answer[name] for name in ("accuracy", "ari", "nmi")}
        scores = pd.DataFrame({"nodes": answer["scored"], **measures}, names)
    times = None
    if answer["time_names"]:
        times = _as_numbers(answer["time_names"])[answer["times"]]
        ids = None if ids is None else ids[answer["id_positions"]]
    changes, levels = answer["change_probability"], answer["levels"].astype(np.int64)
    return Fit(
        ids=pd.Index(answer["ids"]) if ids is None else ids,
        times=times,
        change_probability=changes if len(changes) else None,
        types=names.to_numpy()[answer["types"]],
        labels=answer["labels"].astype(np.int64),
        confidence=answer["confidence"] if len(answer["confidence"]) else None,
        k=k[0] if len(k) == 1 else dict(zip(names.tolist(), k, strict=True)),
        method=answer["method"][0],
        alpha=None if np.isnan(alpha) else alpha,
        embedding=answer["embedding"].reshape(nodes, -1) if len(answer["embedding"]) else None,
        sizes=pd.Series(answer["block_size"], blocks, name="nodes"),
        edge_rates=pd.DataFrame(answer["edge_rate"].reshape(len(blocks), -1), blocks, blocks),
        evidence=evidence,
        scores=scores,
        seconds=float(answer["seconds"][0]),
        network=answer["network"][0],
        notes=notes + answer["notes"],
        warnings=answer["warnings"],
        levels=levels.reshape(-1, nodes) if len(levels) else None,
    )
