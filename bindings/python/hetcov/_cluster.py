"""`cluster` and `load`: from a graph of any kind, or from a saved fit, to a `Fit`."""

import os
from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Any, Literal

import pandas as pd

from hetcov import _core
from hetcov._calls import FileName, listed, to_json, to_keywords, warn
from hetcov._fit import Fit, fit_of
from hetcov._given import Tables
from hetcov._input import is_network, read_input
from hetcov._waiting import waiting

Count = int | Literal["auto"]


class _Default(Enum):
    K = 3


def cluster(
    graph: Any,
    k: Count | str | Mapping[Any, Count] | Sequence[Count] | _Default = _Default.K,
    types: Any = None,
    covariates: Any = None,
    method: str = "refined",
    seed: int = 1,
    *,
    features: Any = None,
    truth: Any = None,
    known: Any = None,
    settings: Mapping[str, Any] | None = None,
    threads: int | None = None,
    out: FileName | Sequence[FileName] | None = None,
    progress: bool = False,
    **options: Any,
) -> Fit:
    """Finds the communities of a graph, as the program's `hetcov cluster` does.

    Parameters
    ----------
    graph
        A NetworkX or igraph graph, a SciPy or NumPy adjacency matrix, a DataFrame of edges, a
        `Network`, or the path of a file.
    k
        The clusters in each node type: a number, "auto", or a dict of those by type. A list is for
        the types 0, 1 and so on. "2..12" chooses within those bounds. By default a `Network`'s own
        `k`, and otherwise 3; but with `known`, its classes and any groups that belong to none.
    types
        Each node's type, or the name of the attribute or covariate that holds it. By default, one
        called `type` or `bipartite`.
    covariates
        A DataFrame, an array, a sparse matrix of counts, or names of node attributes. With a file
        of edges, also a node table's path. pandas objects and dicts are matched by id; arrays and
        lists follow the order of the nodes.
    method
        refined, het_cov, or another that `hetcov cluster --help` lists.
    seed
        The clusters depend on it, and not on the threads.
    features
        Sparse covariates, beside those in `covariates`.
    truth
        True classes, given like `types`. No method sees them; `Fit.scores` compares.
    known
        Classes that some nodes keep, given like `types`, with None or NaN for the other nodes.
    settings
        The `clustering` options of a config, such as {"alpha": 0.01}.
    threads
        By default OMP_NUM_THREADS, or the processors that this process has.
    out
        Files to write as well: CSV, GraphML, or HDF5 for hetcov-report.
    progress
        Whether to print the stages of the fit on standard error.
    options
        The program's other flags: `weight="rating"`, `bipartite=True`, `ignore=["name"]`,
        `directed=True`, `layer="kind"`, `time="date"`, `period="1y"`, `repeats="count"`,
        `levels=True`.

    Raises ValueError on bad input, and gives a `HetcovWarning` for each doubt.
    """
    options = {name: value for name, value in options.items() if value is not None}
    if k is _Default.K:
        options["k"] = _k_text(_own_k(graph)) if known is None else None
    else:
        options["k"] = _k_text(k)
    beside = {"types": types, "covariates": covariates, "features": features}
    tables = Tables()
    notes: list[str] = []
    given = read_input(graph, beside | {"truth": truth, "known": known}, tables, options, notes)
    changes = [f"{key}={to_json(value)}" for key, value in dict(settings or {}).items()]
    options |= {"method": str(method), "seed": str(seed), "settings": changes}
    keywords = to_keywords(options | {"threads": threads, "out": out})
    with waiting(progress) as hear:
        answer = _core.cluster(keywords, given, hear)
    warn(answer)
    return fit_of(answer, tables, list(graph) if isinstance(graph, pd.DataFrame) else [], notes)


def load(path: FileName) -> Fit:
    """Reads a file of `Fit.save`, of `out` or of `hetcov cluster -o`. Ids and types are then text.

    A file of another method than refined, or of hetcov 1.1 or before, has clusters but no model.
    """
    with waiting() as hear:
        return fit_of(_core.load(os.fsdecode(path), hear), Tables(), [], [])


def _own_k(graph: Any) -> Any:
    counts = listed(getattr(graph, "k", None) if is_network(graph) else None)
    return counts if len(set(counts)) > 1 else counts[0] or _Default.K.value


def _k_text(k: Any) -> str:
    if isinstance(k, (Mapping, pd.Series)):
        return ",".join(f"{name}={count}" for name, count in k.items())
    counts = listed(k)
    return str(counts[0]) if len(counts) == 1 else _k_text(dict(enumerate(counts)))
