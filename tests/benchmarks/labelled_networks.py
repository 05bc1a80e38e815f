"""Networks with known classes, as folders that `hetcov cluster` reads, and scores against them.

A folder holds nodes.csv (id, type, label), edges.csv (source, target and perhaps weight) and
perhaps features.csv (id, feature and perhaps value). A node without a class has an empty label.
"""

import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkit
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from sklearn.metrics.cluster import contingency_matrix

Integers = NDArray[np.integer[Any]]
Measure = Callable[[Integers, Integers], float]


@dataclass(frozen=True)
class LabelledNetwork:
    folder: Path
    types: Integers
    truth: Integers
    """−1 where a node has no class."""
    adjacency: sparse.csr_array
    features: sparse.csr_array | None

    @property
    def scored(self) -> list[Integers]:
        """For each type that has classes, its nodes that have one."""
        known = self.truth >= 0
        return [np.flatnonzero(known & (self.types == t)) for t in np.unique(self.types[known])]

    @property
    def k(self) -> int:
        """The most classes in any type."""
        return max(len(np.unique(self.truth[nodes])) for nodes in self.scored)

    def score(self, measure: Measure, labels: Integers) -> float:
        """The mean over the types that have classes."""
        scores = [measure(self.truth[nodes], labels[nodes]) for nodes in self.scored]
        return float(np.mean(scores))

    def right(self, labels: Integers) -> NDArray[np.bool_]:
        """Whether each node is right, under the best matching of its type's clusters to classes."""
        right = np.zeros(len(labels), dtype=bool)
        for nodes in self.scored:
            truth, found = (
                np.unique(x[nodes], return_inverse=True)[1] for x in (self.truth, labels)
            )
            table = contingency_matrix(truth, found)
            matched = np.zeros(table.shape, dtype=bool)
            matched[linear_sum_assignment(table, maximize=True)] = True
            right[nodes] = matched[truth, found]
        return right


def read_folder(folder: Path) -> LabelledNetwork:
    def table(name: str) -> pd.DataFrame:
        return pd.read_csv(folder / name, dtype=str, keep_default_na=False, na_values=[""])

    def numbers(rows: pd.DataFrame, column: str) -> NDArray[np.float64]:
        return rows[column].to_numpy(float) if column in rows else np.ones(len(rows))

    nodes, edges = table("nodes.csv"), table("edges.csv")
    ids, n = pd.Index(nodes["id"]), len(nodes)
    edges = edges[edges["source"] != edges["target"]]
    ends = ids.get_indexer(edges["source"]), ids.get_indexer(edges["target"])
    half = sparse.csr_array((numbers(edges, "weight"), ends), shape=(n, n))
    features = None
    if (folder / "features.csv").exists():
        rows = table("features.csv")
        columns, names = pd.factorize(rows["feature"])
        entries = numbers(rows, "value"), (ids.get_indexer(rows["id"]), columns)
        features = sparse.csr_array(entries, shape=(n, len(names)))
    types, truth = pd.factorize(nodes["type"])[0], pd.factorize(nodes["label"])[0]
    return LabelledNetwork(folder, types, truth, half.maximum(half.T).tocsr(), features)


def write_thinned(source: Path, folder: Path, seed: int) -> None:
    """A copy without a tenth of the edges."""
    for table in source.glob("*.csv"):
        shutil.copyfile(table, folder / table.name)
    edges = pd.read_csv(source / "edges.csv", dtype=str, keep_default_na=False)
    edges.sample(frac=0.9, random_state=seed).to_csv(folder / "edges.csv", index=False)


def write_lfr(folder: Path, mixing: float, seed: int) -> None:
    """A graph of Lancichinetti, Fortunato and Radicchi, in which about a share `mixing` of each
    node's edges leave its community. Degrees and community sizes follow power laws."""
    networkit.setNumberOfThreads(1)  # Each thread has its own random numbers.
    networkit.setSeed(seed, False)
    generator = networkit.generators.LFRGenerator(1000)
    generator.generatePowerlawDegreeSequence(20, 50, -2)  # Mean, most and exponent.
    generator.generatePowerlawCommunitySizeSequence(20, 100, -1)  # Least, most and exponent.
    generator.setMu(mixing)
    edges = pd.DataFrame(generator.generate().iterEdges(), columns=["source", "target"])
    nodes = pd.DataFrame({"type": "node", "label": generator.getPartition().getVector()})
    edges.to_csv(folder / "edges.csv", index=False)
    nodes.to_csv(folder / "nodes.csv", index_label="id")
