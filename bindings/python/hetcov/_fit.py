"""The clusters of one network, and what can be asked of its model."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hetcov._calls import FileName, warn
from hetcov._generate import Network, network_of
from hetcov._given import Record, Tables, index_of
from hetcov._input import read_input, read_pairs
from hetcov._model import LOST, Model, Parameters

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_SHOWN = 12


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """What `cluster` found. Arrays follow `ids`, and what does not apply is None.

    The method refined also fits a model, whose parameters are worked out when first needed.
    Without one, the members that need it raise ValueError.
    """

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
    """The nodes in each cluster, by type and cluster; over time, the node-times."""
    edge_rates: pd.DataFrame
    """Edges per pair of nodes, from row to column if directed. Empty beyond 4,000 clusters."""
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
    log_evidence: float | None = None
    """Of the model, in nats, against one cluster in each type."""
    names: "pd.Series[Any] | None" = None
    """With `known`: for each cluster of `sizes`, the class that it holds, or other_1 and so on."""
    plausibility: NDArray[np.float64] | None = None
    """With `known`: the probability that a node's own edges and covariates give its class."""
    _kept: Model | None = None

    @property
    def _model(self) -> Model:
        if self._kept is None:  # As in a pickle of hetcov 1.1.
            raise ValueError(LOST)
        return self._kept

    @cached_property
    def membership(self) -> pd.DataFrame:
        """Each node's probability for each cluster of its type. With `known`, they go by name."""
        rows = self.ids.to_flat_index().rename("id")
        if self.times is not None:
            rows = pd.MultiIndex.from_arrays([rows, self.times], names=["id", "time"])
        return self._model.membership(self._model.ask("membership"), rows)

    @cached_property
    def parameters(self) -> Parameters:
        """Those of the blockmodel, with intervals for its rates."""
        return self._model.parameters()

    def predict_edges(self, pairs: Any) -> NDArray[np.float64]:
        """The probability of an edge for each pair of ids, whether or not it has one now.

        `pairs` is a list, an array of two columns, or a DataFrame like that of the edges. Its
        columns `source_type` and `target_type` settle an id that several types have.
        """
        answer = self._model.ask("pairs", read_pairs(pairs, Tables(self._model.id_texts)))
        return np.asarray(answer["edges"]["probability"])

    def missing_edges(self, top: int = 10) -> pd.DataFrame:
        """The pairs without an edge that are likeliest to have one, with their probability."""
        columns = self._model.ask("top", top=str(top))["edges"]
        ends = {end: columns[end] for end in ("source", "target")}
        columns |= {end: self.ids.to_flat_index()[nodes] for end, nodes in ends.items()}
        if isinstance(self.k, dict):
            columns |= {f"{end}_type": self.types[nodes] for end, nodes in ends.items()}
        return pd.DataFrame(columns)

    def predict(
        self,
        graph: Any,
        types: Any = None,
        covariates: Any = None,
        *,
        features: Any = None,
        membership: bool = False,
        **options: Any,
    ) -> pd.DataFrame:
        """Places new nodes in the clusters, which stay as they are.

        The arguments are those of `cluster`. `graph` has the edges of the new nodes, and may have
        the old ones too, as a matrix without names must: its new nodes come last. Tables with ids
        need rows for the new nodes only. Gives id, type, cluster and confidence; or with
        `membership`, a table like `Fit.membership`.
        """
        model, tables = self._model, Tables(self._model.id_texts)
        options = {name: value for name, value in options.items() if value is not None}
        beside = {"types": types, "covariates": covariates, "features": features}
        given = read_input(graph, beside, tables, options, [])
        warn(answer := model.ask("new_nodes", given, **options))
        nodes, ids = answer["nodes"], _ids_of(answer, tables).to_flat_index().rename("id")
        if membership:
            return model.membership(answer, ids)
        own = {"type": model.own_types(nodes["type"]), "id": ids}
        return pd.DataFrame(nodes | own | {"cluster": model.own_clusters(nodes["cluster"])})

    def check(
        self, samples: int = 50, seed: int = 1, *, out: FileName | None = None
    ) -> pd.DataFrame:
        """Compares the network with samples of the model, by degrees, triangles and more.

        Each statistic has a row: the `observed` value, the `lowest` and `highest` of the samples,
        a `description`, and a `finding` that says what the model misses, or is empty. `out` saves
        the fit with this check, which hetcov-report draws.
        """
        warn(answer := self._model.ask("check", samples=str(samples), seed=str(seed), out=out))
        return pd.DataFrame(answer["check"]).set_index("statistic")

    def simulate(self, seed: int = 1, replicate: int = 0) -> tuple[Network, NDArray[np.int64]]:
        """A network from the model and its communities, as from `generate`.

        Its nodes are new ones. Its types are numbered in the order of `parameters.sizes`, and its
        covariates follow `parameters.columns`.
        """
        return network_of(self._model.ask("sample", seed=str(seed), replicate=str(replicate)))

    def save(self, path: FileName) -> None:
        """Writes an HDF5 file, for `hetcov.load`, the program and hetcov-report."""
        warn(self._model.ask("save", path=path))

    @property
    def groups(self) -> NDArray[np.int64]:
        """Labels numbered over all types: each node's position in `sizes` and `edge_rates`."""
        pairs = pd.MultiIndex.from_arrays([self.types, self.labels])
        return self.sizes.index.get_indexer(pairs).astype(np.int64)

    def to_frame(self) -> pd.DataFrame:
        """A row for each node: id, type, any time, cluster, and any confidence and levels.

        With `known`, clusters go by their names, and `plausibility` comes last.
        """
        columns = {"id": self.ids.to_flat_index(), "type": self.types, "time": self.times}
        clusters = self.labels if self.names is None else self.names.to_numpy()[self.groups]
        columns |= {"cluster": clusters, "confidence": self.confidence}
        for number, level in enumerate([] if self.levels is None else self.levels, start=1):
            columns[f"level_{number}"] = level
        columns["plausibility"] = self.plausibility
        return pd.DataFrame({name: data for name, data in columns.items() if data is not None})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The edge rates between the clusters, each as wide as it is large. Needs Matplotlib."""
        from hetcov._plots import plot_blocks

        if self.edge_rates.empty:
            raise ValueError(f"{len(self.sizes)} clusters are too many to draw")
        return plot_blocks(self.sizes, self.edge_rates, ax)

    def __repr__(self) -> str:
        lines = [f"Clusters by {self.method} of {self.network}"]
        unit = "nodes" if self.times is None else "node-times"
        for name, sizes in self.sizes.groupby(level="type", sort=False):
            kind = f"type {name}: " if isinstance(self.k, dict) else ""
            shown = ", ".join(map(str, sizes[:_MOST_SHOWN])) + ", ..." * (len(sizes) > _MOST_SHOWN)
            lines.append(f"{kind}{len(sizes)} cluster{'s' * (len(sizes) > 1)} of {shown} {unit}")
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


def _ids_of(answer: Record, tables: Tables) -> "pd.Index[Any]":
    if (own := answer.get("own")) and own["origin"].min() >= 0:
        return tables.own_ids(own["origin"], own["level"])
    return index_of(answer["nodes"]["id"])


def fit_of(answer: Record, tables: Tables, side_names: list[Any], notes: list[str]) -> Fit:
    """The library knows ids and types as text; the caller's own values take their place."""
    fit, nodes, blocks = answer["fit"], answer["nodes"], answer["blocks"]

    def by_text(what: str, otherwise: list[Any]) -> dict[str, Any]:
        origin = answer["origins"][what][0] if "origins" in answer else -1
        return {str(value): value for value in (otherwise if origin < 0 else tables.levels[origin])}

    own_types = by_text("type", side_names)
    own_types = {name: own_types.get(name, name) for name in fit["type_names"]}
    model = Model(fit["handle"], tables.texts, own_types, by_text("known", []))
    names = model.own_types(fit["type_names"])
    position = {name: number for number, name in enumerate(fit["type_names"])}

    def types_in(table: Record) -> "pd.Index[Any]":
        return names[np.fromiter(map(position.__getitem__, table.pop("type")), np.intp)]

    block_ids = pd.MultiIndex.from_arrays(
        [types_in(blocks), blocks["cluster"]], names=["type", "cluster"]
    )
    rated = block_ids if len(fit["edge_rates"]) else block_ids[:0]
    k, alpha, scores = fit["k"].tolist(), float(fit["alpha"][0]), answer.get("scores")
    levels = [nodes[name] for name in nodes if name.startswith("level_")]
    return Fit(
        ids=_ids_of(answer, tables),
        times=_as_numbers(nodes["time"]) if "time" in nodes else None,
        change_probability=fit["change_probability"] if len(fit["change_probability"]) else None,
        types=types_in(nodes).to_numpy(),
        labels=fit["labels"].astype(np.int64),
        confidence=nodes.get("confidence"),
        k=k[0] if len(k) == 1 else dict(zip(names.tolist(), k, strict=True)),
        method=fit["method"][0],
        alpha=None if np.isnan(alpha) else alpha,
        embedding=fit["embedding"].reshape(len(nodes["id"]), -1) if len(fit["embedding"]) else None,
        sizes=pd.Series(blocks["nodes"], block_ids, name="nodes"),
        edge_rates=pd.DataFrame(fit["edge_rates"].reshape(len(rated), len(rated)), rated, rated),
        evidence=pd.DataFrame(answer["evidence"]) if "evidence" in answer else None,
        scores=scores and pd.DataFrame(index=types_in(scores), data=scores),
        seconds=float(fit["seconds"][0]),
        network=fit["network"][0],
        notes=notes + fit["notes"],
        warnings=fit["warnings"],
        levels=np.array(levels, np.int64) if levels else None,
        log_evidence=float(fit["log_evidence"][0]) if "log_evidence" in fit else None,
        names=pd.Series(model.own_clusters(blocks["name"]), block_ids, name="name")
        if "name" in blocks
        else None,
        plausibility=nodes.get("plausibility"),
        _kept=model,
    )
