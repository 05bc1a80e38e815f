"""`-k auto` beside Leiden on a large planted network, by accuracy and processor time.

    python many_blocks.py build/hetcov [--nodes 50000 --edges 1000000 --blocks 44]

Block sizes are Dirichlet(2), expected degrees follow a power law with the exponent 2.5 over a
hundredfold range, and two thirds of the edges lie within blocks.
"""

import argparse
import resource
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import peer_methods
from labelled_networks import LabelledNetwork
from scipy import sparse
from sklearn.metrics import normalized_mutual_info_score as nmi


def write_planted(folder: Path, nodes: int, edges: int, blocks: int, seed: int) -> LabelledNetwork:
    random = np.random.default_rng(seed)
    truth = np.sort(random.choice(blocks, nodes, p=random.dirichlet(np.full(blocks, 2.0))))
    theta = (1 - random.random(nodes) * (1 - 100**-1.5)) ** (-1 / 1.5)
    mass = np.concatenate([[0], np.cumsum(theta)])
    bounds = mass[np.searchsorted(truth, np.arange(blocks + 1))]

    def node_at(place: np.ndarray) -> np.ndarray:
        return np.minimum(np.searchsorted(mass, place, side="right") - 1, nodes - 1)

    sources = node_at(np.sort(random.random(edges)) * mass[-1])
    within = random.random(edges) < 2 / 3
    low = np.where(within, bounds[truth[sources]], 0)
    high = np.where(within, bounds[truth[sources] + 1], mass[-1])
    targets = node_at(low + random.random(edges) * (high - low))
    names = random.permutation(nodes).astype(np.int32)  # The order of the nodes tells nothing.
    ends = names[sources], names[targets]
    counts = sparse.csr_array(
        (np.ones(edges), (np.minimum(*ends), np.maximum(*ends))), (nodes,) * 2
    )
    half = sparse.triu(counts.sign(), k=1)
    truth = truth[np.argsort(names)]
    pd.DataFrame({"source": half.row, "target": half.col}).to_csv(folder / "edges.csv", index=False)
    pd.DataFrame({"type": "node", "label": truth}).to_csv(folder / "nodes.csv", index_label="id")
    return LabelledNetwork(folder, np.zeros(nodes, int), truth, (half + half.T).tocsr(), None)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("program", type=Path)
    parser.add_argument("--nodes", type=int, default=50_000)
    parser.add_argument("--edges", type=int, default=1_000_000)
    parser.add_argument("--blocks", type=int, default=44)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        size = options.nodes, options.edges, options.blocks
        network = write_planted(Path(scratch), *size, options.seed)
        ours = peer_methods.hetcov(options.program.resolve(), network, 1, choose_k=True)
        memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
        theirs = peer_methods.leiden(network, 1)
    print(f"{options.nodes} nodes, {network.adjacency.nnz // 2} edges, {network.k} blocks")
    for name, fit in ("hetcov -k auto", ours), ("Leiden", theirs):
        score = nmi(network.truth, fit.labels)
        print(f"{name}: {fit.seconds:.1f} s, K = {len(set(fit.labels))}, NMI {score:.4f}")
    print(f"ratio {ours.seconds / theirs.seconds:.1f}; hetcov took at most {memory:.2f} GB")


if __name__ == "__main__":
    main()
