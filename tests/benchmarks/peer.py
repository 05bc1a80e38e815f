"""Het-Cov on the large model as a Python user would write it, with SciPy and scikit-learn.

Usage: peer.py N. It runs ten of the 50 α, as neighbours at each end and in the middle, so that warm
starts help as much as they would on the whole grid, and scales their time. Prints one JSON object.
"""
# ruff: noqa: N806

import json
import sys
import time

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.linalg import LinearOperator, eigsh
from sklearn.cluster import KMeans

GRID = 50
RUNS = [range(0, 4), range(23, 26), range(47, 50)]


def sample(n: int, random: np.random.Generator) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
    block = np.arange(n) * 6 // n
    sizes = np.bincount(block)
    firsts = np.cumsum(sizes) - sizes
    P = np.kron([[0.02, 0.01], [0.01, 0.02]], np.ones((3, 3)))
    P += np.kron([[0.6, 0.1], [0.1, 0.6]], np.eye(3))
    P *= 20 * n / (sizes @ P @ sizes)
    ends = []
    for a, b in zip(*np.triu_indices(6), strict=True):
        count = random.poisson(P[a, b] * sizes[a] * sizes[b] / (2 if a == b else 1))
        ends.append([firsts[c] + random.integers(sizes[c], size=count) for c in (a, b)])
    rows, cols = np.hstack(ends).astype(np.int32)
    half = sparse.csr_array((rows != cols, (rows, cols)), shape=(n, n))
    means = np.where(block < 3, 0.08, 0.05)[:, None] + 0.5 * (block[:, None] % 3 == np.arange(3))
    return (half + half.T).astype(float), (random.random((n, 3)) < means).astype(float), block


def error(truth: np.ndarray, found: np.ndarray) -> float:
    table = np.bincount(3 * truth + found, minlength=9).reshape(3, 3)
    return float(1 - table[linear_sum_assignment(-table)].sum() / len(truth))


def main(n: int) -> None:
    start = time.perf_counter()
    A, X, block = sample(n, np.random.default_rng(1))
    degrees = A.sum(axis=1)
    scaling = sparse.diags_array(1 / np.sqrt(degrees + degrees.mean()))
    L = (scaling @ A @ scaling).tocsr()

    def operator(alpha: float) -> LinearOperator:
        return LinearOperator((n, n), lambda v: L @ (L @ v) + alpha * (X @ (X.T @ v)), dtype=float)

    # The seventh eigenvalue only sets an end of the grid, so it needs few digits.
    graph, U = eigsh(operator(0), 7, which="LA", tol=1e-3)
    covariates = np.linalg.eigvalsh(X.T @ X)
    alphas = np.geomspace((graph[1] - graph[0]) / covariates[-1], graph[-1] / covariates[0], GRID)
    set_up = time.perf_counter() - start

    types = [block < 3, block >= 3]
    results = []
    for index in (index for run in RUNS for index in run):
        _, U = eigsh(operator(alphas[index]), 6, which="LA", tol=1e-6, v0=U.sum(axis=1))
        fits = [KMeans(3, n_init=10, random_state=1).fit(U[nodes]) for nodes in types]
        errors = [
            error(block[nodes] % 3, fit.labels_) for nodes, fit in zip(types, fits, strict=True)
        ]
        results.append((sum(fit.inertia_ for fit in fits), np.mean(errors)))
    per_alpha = (time.perf_counter() - start - set_up) / len(results)
    print(json.dumps({"seconds": set_up + GRID * per_alpha, "error": min(results)[1]}))


if __name__ == "__main__":
    main(int(sys.argv[1]))
