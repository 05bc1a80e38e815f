"""`generate`: one network of a blockmodel."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import NDArray

from hetcov import _core
from hetcov._calls import to_json
from hetcov._waiting import waiting

_ENDS = "source", "target"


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
    if not isinstance(replicate, numbers.Integral) or not 0 <= replicate < 2**31:
        raise ValueError(f"replicate: expected a whole number from 0, found {replicate!r}")
    if not isinstance(shuffle, (bool, np.bool_)):
        raise ValueError("`shuffle` is true or false")
    config = {"model": {} if model is None else model, "seed": seed}
    with waiting() as hear:
        answer = _core.generate(to_json(config), int(replicate), bool(shuffle), hear)
    count, ends = len(answer["types"]), (answer["sources"], answer["targets"])
    weights = answer["weights"] if len(answer["weights"]) else np.ones(len(ends[0]))
    listed = scipy.sparse.csr_array((weights, ends), shape=(count, count))
    covariates = answer["covariates"].reshape(count, -1)
    times = answer["times"] + 1
    ids = answer["individuals"] if len(times) else np.arange(count)
    edges = {"source": ids[ends[0]], "target": ids[ends[1]], "weight": answer["weights"]}
    edges |= {"layer": answer["layers"] + 1, "time": times[ends[0]] if len(times) else times}
    nodes = {"id": ids, "type": answer["types"], "time": times}
    nodes |= {f"x{number}": column for number, column in enumerate(covariates.T, start=1)}
    network = Network(
        listed + listed.T,
        answer["types"].astype(np.int64),
        covariates,
        answer["k"].astype(np.int64),
        int(answer["seed"][0]),
        pd.DataFrame({name: edges[name] for name in edges if len(edges[name]) or name in _ENDS}),
        pd.DataFrame({name: data for name, data in nodes.items() if len(data)}),
        bool(answer["directed"][0]),
    )
    return network, answer["labels"].astype(np.int64)
