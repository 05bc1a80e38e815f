"""`cluster` as a scikit-learn estimator."""

import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy.sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import check_non_negative, check_random_state, validate_data

from hetcov._cluster import Count, cluster


class HetCov(ClusterMixin, BaseEstimator):
    """Clusters the nodes of a graph, with their types and covariates.

    Parameters
    ----------
    n_clusters
        In each node type: a number, "auto", or a dict of those by type.
    method, settings
        As in `hetcov.cluster`.
    random_state
        A seed, which gives the clusters of `hetcov.cluster`; or a RandomState, or None for
        NumPy's global one, from which to draw it.
    n_jobs
        Threads; None and -1 mean all that the process has, -2 all but one, and so on.

    Attributes
    ----------
    labels_, confidence_, n_clusters_
        `labels`, `confidence` and `k` of the fit. Labels count from 0 within each type.
    groups_
        Labels numbered over all types, for scores that take all the nodes at once.
    result_
        The whole `hetcov.Fit`.
    """

    def __init__(
        self,
        n_clusters: Count | Mapping[Any, Count] = 3,
        *,
        method: str = "refined",
        settings: Mapping[str, Any] | None = None,
        random_state: int | np.random.RandomState | None = 1,
        n_jobs: int | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.method = method
        self.settings = settings
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(
        self,
        X: Any,  # noqa: N803 (scikit-learn's name)
        y: None = None,
        covariates: Any = None,
        types: Any = None,
    ) -> "HetCov":
        """X is an adjacency matrix, or any other graph that `hetcov.cluster` takes."""
        graph = X
        is_array = isinstance(X, (list, tuple)) or hasattr(X, "__array__")
        if scipy.sparse.issparse(X) or (is_array and not hasattr(X, "columns")):
            graph = validate_data(self, X, accept_sparse="csr")
            if self.method != "refined":
                check_non_negative(graph, f"HetCov(method={self.method!r})")
        seed: Any = self.random_state
        if not isinstance(seed, numbers.Integral):
            seed = check_random_state(seed).randint(2**31)
        threads = None if self.n_jobs == -1 else self.n_jobs
        if threads is not None and threads < 0:
            threads = max(len(os.sched_getaffinity(0)) + 1 + threads, 1)
        self.result_ = cluster(
            graph,
            self.n_clusters,
            types,
            covariates,
            self.method,
            seed,
            settings=self.settings,
            threads=threads,
        )
        self.labels_ = self.result_.labels
        self.groups_ = self.result_.groups
        self.confidence_ = self.result_.confidence
        self.n_clusters_ = self.result_.k
        self.n_features_in_ = len(self.labels_)
        return self

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.sparse = True
        tags.input_tags.positive_only = self.method != "refined"
        return tags
