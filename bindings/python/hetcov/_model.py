"""The library's side of a fit: the network and its model, and the caller's names for both."""

import contextlib
import json
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hetcov import _core
from hetcov._calls import to_keywords
from hetcov._given import Record, index_of
from hetcov._waiting import waiting

LOST = (
    "this copy of the fit has lost its model; keep a fit with its `save`, and read it with "
    "`hetcov.load`"
)


@dataclass(frozen=True, eq=False, repr=False)
class Parameters:
    """A fitted blockmodel. A block is one cluster of one type; arrays follow `sizes`."""

    sizes: "pd.Series[int]"
    """The nodes that the model expects in each block; over time, in one snapshot."""
    rate: NDArray[np.float64]
    """Layers by blocks by blocks. Two nodes have an edge with the probability min(1, θθ rate)."""
    rate_low: NDArray[np.float64]
    rate_high: NDArray[np.float64]
    """The ends of the 95% intervals."""
    layers: list[str]
    """Their names, if there are several."""
    directed: bool
    block_degrees: list[dict[str, Any]]
    """For each block, the law of θ: `values` and their `shares`."""
    weights: list[dict[str, Any]]
    """For each layer, if edges have weights: `log_means`, blocks by blocks, and `log_sd`."""
    columns: list[str]
    """The covariates, with a column for each level of a categorical one."""
    variables: list[dict[str, Any]]
    """The law of some `columns` in one `type`: its `kind`, the `means` by cluster, and the share
    that is `missing`. Those of the kind "normal" are of a score with the deviation `sd`, which
    becomes a value by interpolating between `scores` and `values`."""
    features: list[str]
    words: NDArray[np.float64]
    """Blocks by `features`: the chance that a node has each."""
    snapshots: int
    switch_probability: float

    @property
    def P(self) -> NDArray[np.float64]:  # noqa: N802 (its name in a config)
        """The rates of the first layer, which is usually the only one."""
        return np.asarray(self.rate[0])

    def __repr__(self) -> str:
        rates = pd.DataFrame(self.P, self.sizes.index, self.sizes.index)
        return f"Blockmodel of {self.sizes.sum()} nodes, with P:\n{rates}"


@dataclass
class Model:
    """The library knows ids, types and classes as text."""

    handle: object
    id_texts: dict[Hashable, str]
    """Of the ids that are neither whole numbers nor text."""
    types: dict[str, Any]
    classes: dict[str, Any]

    def ask(self, question: str, given: Record | None = None, /, **options: Any) -> Record:
        if self.handle is None:
            raise ValueError(LOST)
        with waiting() as hear:
            return _core.ask(self.handle, question, to_keywords(options), given, hear)

    def own_types(self, names: list[str]) -> "pd.Index[Any]":
        return index_of(self.types[name] for name in names).rename("type")

    def own_clusters(self, clusters: list[str] | NDArray[np.int32]) -> "pd.Index[Any]":
        """From the names of known classes, or from numbers."""
        if isinstance(clusters, list):
            return index_of(self.classes.get(name, name) for name in clusters).rename("cluster")
        return pd.Index(clusters.astype(np.int64), name="cluster")

    def membership(self, answer: Record, rows: "pd.Index[Any]") -> pd.DataFrame:
        clusters, probabilities = answer["membership"].values()
        return pd.DataFrame(probabilities.reshape(len(rows), -1), rows, self.own_clusters(clusters))

    def parameters(self) -> Parameters:
        answer = self.ask("parameters")
        blocks, laws = answer["blocks"], json.loads(answer["laws"]["json"][0], object_hook=_arrays)
        types = self.own_types(list(self.types))[blocks["type"]]
        index = pd.MultiIndex.from_arrays([types, self.own_clusters(blocks["cluster"])])
        for variable in laws["variables"]:
            variable["type"] = self.types[variable["type"]]
        count = len(index)
        return Parameters(
            sizes=pd.Series(blocks["nodes"], index, np.int64, name="nodes"),
            words=answer["laws"]["words"].reshape(count, -1),
            **{name: rates.reshape(-1, count, count) for name, rates in answer["rates"].items()},
            **answer["names"],
            **laws,
        )

    def __deepcopy__(self, _: object) -> "Model":
        """No question changes it."""
        return self

    def __getstate__(self) -> Record:
        """With the bytes of the clustering file. If that cannot be written, the clusters remain."""
        stored = None
        if self.handle is not None:
            with contextlib.suppress(ValueError, RuntimeError), waiting() as hear:
                stored = _core.to_bytes(self.handle, hear)
        return vars(self) | {"handle": stored}

    def __setstate__(self, state: Record) -> None:
        vars(self).update(state, handle=state["handle"] and _core.from_bytes(state["handle"]))


def _arrays(law: Record) -> Record:
    numbers = law.keys() & {"values", "shares", "scores", "means", "log_means"}
    return law | {name: np.array(law[name], np.float64) for name in numbers}
