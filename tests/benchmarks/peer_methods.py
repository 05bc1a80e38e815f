"""hetcov and its peers behind one signature. Each runs on one thread and gives its CPU seconds.

Those of hetcov include starting the program and reading the files; the peers' are for the fit.
"""

import io
import json
import random
import resource
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import igraph
import numpy as np
import pandas as pd
from labelled_networks import Integers, LabelledNetwork
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import eigsh
from sklearn.cluster import KMeans
from sklearn.decomposition import TruncatedSVD
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.preprocessing import normalize
from threadpoolctl import threadpool_limits

DEBIAN_PYTHON = "/usr/bin/python3"


@dataclass(frozen=True)
class Fit:
    labels: Integers
    seconds: float
    confidence: NDArray[np.float64] | None = None


Method = Callable[[LabelledNetwork, int], Fit | None]
"""Takes a seed, and gives None for a network that it cannot use."""


def hetcov(program: Path, network: LabelledNetwork, seed: int, *, choose_k: bool = False) -> Fit:
    folder = network.folder
    command = [program, "cluster", folder / "edges.csv", "--nodes", folder / "nodes.csv"]
    if network.features is not None:
        command += ["--features", folder / "features.csv"]
    k = "auto" if choose_k else str(network.k)
    command += ["-k", k, "--truth", "label", "--seed", str(seed), "--threads", "1", "--quiet"]
    start = _seconds_of_children()
    output = _output_of(command)
    seconds = _seconds_of_children() - start
    rows = pd.read_csv(io.StringIO(output), usecols=["cluster", "confidence"])
    return Fit(rows["cluster"].to_numpy(), seconds, rows["confidence"].to_numpy(float))


def leiden(network: LabelledNetwork, seed: int) -> Fit:
    """Maximises modularity, with any weights, until nothing improves. It picks its own K."""
    edges = sparse.triu(network.adjacency).tocoo()
    graph = igraph.Graph(len(network.types), np.column_stack([edges.row, edges.col]).tolist())
    igraph.set_random_number_generator(random.Random(seed))
    start = time.process_time()
    found = graph.community_leiden("modularity", weights=edges.data.tolist(), n_iterations=-1)
    return Fit(np.array(found.membership), time.process_time() - start)


def spectral(network: LabelledNetwork, seed: int) -> Fit:
    """k-means on the unit rows of the K leading eigenvectors of the regularised Laplacian."""
    start = time.process_time()
    with threadpool_limits(1):
        degrees = network.adjacency.sum(axis=1)
        scaling = sparse.diags_array((degrees + degrees.mean()) ** -0.5)
        first = np.random.default_rng(seed).random(len(degrees))
        vectors = eigsh(scaling @ network.adjacency @ scaling, network.k, which="LA", v0=first)[1]
        labels = _kmeans_by_type(network, vectors, seed)
    return Fit(labels, time.process_time() - start)


def has_graph_tool() -> bool:
    probe = [DEBIAN_PYTHON, "-c", "import graph_tool"]
    return (
        Path(DEBIAN_PYTHON).exists() and not subprocess.run(probe, capture_output=True).returncode
    )


def graph_tool(network: LabelledNetwork, seed: int) -> Fit:
    """`minimize_blockmodel_dl` by default, blind to weights and types. It picks its own K."""
    edges = np.column_stack(sparse.triu(network.adjacency).nonzero()).tolist()
    request = json.dumps({"nodes": len(network.types), "edges": edges, "seed": seed})
    script = Path(__file__).with_name("peer_graph_tool.py")
    answer = json.loads(_output_of([DEBIAN_PYTHON, script], request))
    return Fit(np.array(answer["labels"]), answer["seconds"])


def words(network: LabelledNetwork, seed: int, *, smoothings: int = 0) -> Fit | None:
    """k-means, within each type, on the unit rows of a rank-4K SVD of the tf-idf matrix.

    A smoothing multiplies those rows by D^(−1/2) (A + I) D^(−1/2), where D sums the rows of A + I.
    """
    if network.features is None:
        return None
    start = time.process_time()
    with threadpool_limits(1):
        rank = min(4 * network.k, *network.features.shape)
        tf_idf = TfidfTransformer().fit_transform(network.features)
        rows = normalize(TruncatedSVD(rank, random_state=seed).fit_transform(tf_idf))
        looped = network.adjacency + sparse.eye_array(len(rows))
        scaling = sparse.diags_array(looped.sum(axis=1) ** -0.5)
        for _ in range(smoothings):
            rows = scaling @ (looped @ (scaling @ rows))
        labels = _kmeans_by_type(network, rows, seed)
    return Fit(labels, time.process_time() - start)


def _kmeans_by_type(network: LabelledNetwork, rows: NDArray[np.float64], seed: int) -> Integers:
    rows, labels = normalize(rows), np.zeros(len(rows), dtype=int)
    for node_type in np.unique(network.types[network.truth >= 0]):
        nodes = network.types == node_type
        labels[nodes] = KMeans(network.k, n_init=10, random_state=seed).fit_predict(rows[nodes])
    return labels


def _output_of(command: list[str | Path], given: str = "") -> str:
    run = subprocess.run(command, input=given, capture_output=True, text=True)
    if run.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{run.stderr}")
    return run.stdout


def _seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
