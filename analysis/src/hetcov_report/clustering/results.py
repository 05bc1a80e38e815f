"""One clustered network in memory."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from hetcov_report.clustering.fitted import (
    read_block_edges,
    read_check,
    read_known,
    read_layer_rates,
    read_markers,
    read_model_rates,
    read_timeline,
    read_truth,
)
from hetcov_report.files import CLUSTERING, FileName, Integers, ResultFile, open_result


@dataclass(frozen=True)
class Block:
    """The nodes of one type in one cluster. Both numbers count from 0.

    `name` is the user's, that of a known class, or empty. `label` tells it from all other blocks.
    """

    node_type: int
    cluster: int
    label: str
    nodes: Integers
    name: str = ""

    @property
    def in_type(self) -> str:
        return f"{self.cluster + 1}: {self.name}" if self.name else str(self.cluster + 1)

    @property
    def legend(self) -> str:
        return self.label if self.name else f"cluster {self.cluster + 1}"


class Clustering:
    """Node types and clusters count from 0 here. What the method did not produce is None."""

    def __init__(self, file: ResultFile, names: Mapping[str | int, str]) -> None:
        self.origin = file.origin()
        self.origin.attributes.pop("model", None)  # All its parameters, which are no provenance.
        self.method = file.text("method")
        self.alpha = file.number("alpha")
        self.nodes = file.length("node")
        if self.nodes == 0:
            raise file.damaged("it has no nodes")
        self.type_names = file.texts("node_type")
        self.type = file.indices("type", "node", allowed=range(1, len(self.type_names) + 1)) - 1
        self.cluster = file.indices("cluster", "node", allowed=range(1, self.nodes + 1)) - 1
        self.source = file.indices("source", "edge", allowed=range(self.nodes))
        self.target = file.indices("target", "edge", allowed=range(self.nodes))
        self.weight = file.floats("weight", "edge")
        self.confidence = file.optional_floats("confidence", "node")
        self.embedding = file.optional_floats("embedding", "node", "dimension")
        self.alpha_grid = file.optional_floats("alpha_grid")
        self.phi = file.optional_floats("phi", "alpha_grid")
        self.covariates = file.texts("covariate") if "covariate" in file else []
        self.covariate_mean = file.optional_floats(
            "covariate_mean", "node_type", "community", "covariate"
        )
        if self.covariate_mean is not None and self.cluster.max() >= file.length("community"):
            raise file.damaged("'covariate_mean' lacks some clusters")
        self.messages = file.texts("message")
        self.log_evidence = file.optional_floats("log_evidence", "candidate")
        self.candidates = file.optional_floats("candidate_K", "candidate", "node_type")
        self.levels = None
        if "level" in file:
            allowed = range(1, self.nodes + 1)
            self.levels = file.indices("level_cluster", "level", "node", allowed=allowed) - 1
        self.blocks = self._blocks()
        keys = [f"{self.type_names[b.node_type]}:{b.cluster + 1}" for b in self.blocks]
        stored = file.texts("block_name", "block") if "block_name" in file else []
        self._name_blocks(file, keys, [*zip(keys, stored, strict=bool(stored)), *names.items()])
        self.model_rates = read_model_rates(file, keys)
        self.known = read_known(file)
        self.check = read_check(file)
        self.truth = read_truth(file)
        self.block_edges = read_block_edges(file)
        self.layer_rates = read_layer_rates(file)
        self.timeline = read_timeline(file)
        # Over time, the file has a node for each time that an individual is present.
        self.unit = "node" if self.timeline is None else "node-time"
        self.markers = read_markers(file)
        self.model_notes = file.texts("model_note") if "model_note" in file else []
        sizes = [len(block.nodes) for block in self.blocks]
        if "block" in file and file.integers("block_size", "block").tolist() != sizes:
            raise file.damaged("'block_size' does not fit 'cluster'")

    @property
    def count_column(self) -> str:
        return f"{self.unit.replace('-', '_')}s"

    def blocks_of(self, node_type: str | None) -> list[Block]:
        """The blocks of the type with this name; by default, of the first type."""
        return [self.blocks[place] for place in self.places_of(node_type)]

    def places_of(self, node_type: str | None) -> list[int]:
        """The positions of that type's blocks in `blocks`."""
        if node_type is not None and node_type not in self.type_names:
            raise ValueError(f"no node type '{node_type}'; there are {self.type_names}")
        index = 0 if node_type is None else self.type_names.index(node_type)
        return [place for place, block in enumerate(self.blocks) if block.node_type == index]

    def _blocks(self) -> list[Block]:
        """By type and cluster, and within a block from the best connected node down."""
        ends = np.concatenate([self.source, self.target])
        order = np.lexsort((-np.bincount(ends, minlength=self.nodes), self.cluster, self.type))
        changes = (np.diff(self.type[order]) != 0) | (np.diff(self.cluster[order]) != 0)
        blocks = []
        for nodes in np.split(order, np.flatnonzero(changes) + 1):
            node_type, cluster = int(self.type[nodes[0]]), int(self.cluster[nodes[0]])
            prefix = f"{self.type_names[node_type]} · " if len(self.type_names) > 1 else ""
            blocks.append(Block(node_type, cluster, f"{prefix}{cluster + 1}", nodes))
        return blocks

    def _name_blocks(
        self, file: ResultFile, keys: list[str], names: list[tuple[str | int, str]]
    ) -> None:
        has_types = len(self.type_names) > 1
        shown = keys if has_types else [str(block.cluster + 1) for block in self.blocks]
        for key, name in names:
            if str(key) not in (known := keys if str(key) in keys else shown):
                listed = ", ".join(shown[:30]) + ", …" * (len(shown) > 30)
                raise file.unfit(f"there is no cluster '{key}'; there are {listed}")
            block = replace(self.blocks[place := known.index(str(key))], name=name)
            prefix = f"{self.type_names[block.node_type]} · " * has_types
            self.blocks[place] = replace(block, label=prefix + block.in_type)


def read_clustering(path: FileName, *, names: Mapping[str | int, str] | None = None) -> Clustering:
    """Reads the output of `hetcov cluster -o X.h5`. Raises InputError.

    `names` are for clusters, as in {2: "Hawks"}, or with several types {"paper:2": "Theory"}.
    """
    with open_result(path, CLUSTERING) as file:
        return Clustering(file, names or {})
