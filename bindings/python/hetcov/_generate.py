"""`generate`: one network of a blockmodel."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import NDArray

from hetcov import _core
from hetcov._calls import to_json, to_keywords, warn
from hetcov._waiting import waiting


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A network as a study's methods see it. `cluster` takes it whole."""

    adjacency: scipy.sparse.csr_array
    """Symmetric: the sum over any layers and directions."""
    types: NDArray[np.int64]
    """For each node, from 0."""
    covariates: NDArray[np.float64]
    """Nodes by columns."""
    k: NDArray[np.int64]
    """The communities in each type."""
    seed: int
    """The seed that a study gives hetcov's methods on this network."""
    edges: pd.DataFrame
    """source and target, and any weight, layer and time, as `hetcov generate` writes them."""
    nodes: pd.DataFrame
    """id, type, any time, and the covariates. Over time, an id has a row in each snapshot."""
    directed: bool
    features: scipy.sparse.csr_array | None = None
    """Nodes by sparse features, if the model is a fit that had any."""

    @property
    def is_plain(self) -> bool:
        """Whether `adjacency` says all about the edges."""
        return not (self.directed or "layer" in self.edges or "time" in self.edges)

    def __repr__(self) -> str:
        return (
            f"Network of {len(self.types)} nodes, {len(self.edges)} edges and "
            f"{self.covariates.shape[1]} covariates; communities in each type: {self.k.tolist()}"
        )


def generate(
    model: Mapping[str, Any] | None = None,
    seed: int = 1,
    replicate: int = 0,
    *,
    shuffle: bool = False,
) -> tuple[Network, NDArray[np.int64]]:
    """The network that a study with this `model` and `seed` clusters as this replicate.

    Returns it with each node's true community, from 0 within its type. Nodes come by type and
    community; with `shuffle`, in the random order in which a study gives them to your own methods.
    """
    config = to_json({"model": {} if model is None else model, "seed": seed})
    keywords = to_keywords({"replicate": str(replicate), "shuffle": shuffle})
    with waiting() as hear:
        answer = _core.generate(keywords, config, hear)
    warn(answer)
    return network_of(answer)


def network_of(answer: Mapping[str, Any]) -> tuple[Network, NDArray[np.int64]]:
    edges, nodes = pd.DataFrame(answer["edges"]), pd.DataFrame(answer["nodes"])
    labels, about = nodes.pop("label").to_numpy(np.int64), answer["network"]
    ends = [edges[end].to_numpy() for end in ("source", "target")]
    if "time" in nodes:
        index = pd.MultiIndex.from_frame(nodes[["id", "time"]])
        ends = [index.get_indexer(pd.MultiIndex.from_arrays([at, edges["time"]])) for at in ends]
    weights = edges.get("weight", np.ones(len(edges)))
    listed = scipy.sparse.csr_array((weights, tuple(ends)), shape=(len(nodes), len(nodes)))
    rows, columns, values, (width,) = answer["features"].values()
    features = scipy.sparse.csr_array((values, (rows, columns)), shape=(len(nodes), width))
    network = Network(
        listed + listed.T,
        nodes["type"].to_numpy(np.int64),
        np.array(nodes.filter(like="x"), np.float64, order="C"),
        about["k"].astype(np.int64),
        int(about["seed"][0]),
        edges,
        nodes,
        bool(about["directed"][0]),
        features if width else None,
    )
    return network, labels
