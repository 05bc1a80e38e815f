"""A graph of any kind with all that stands beside it, as one input of the library."""

from typing import Any

import numpy as np
import pandas as pd

from hetcov._calls import is_path
from hetcov._generate import Network
from hetcov._given import Record, Tables, entries
from hetcov._graphs import read_graph
from hetcov._nodes import read_nodes


def is_network(graph: Any) -> bool:
    """One from `generate`, or one that a study hands to a method."""
    return not isinstance(graph, pd.DataFrame) and not callable(getattr(graph, "adjacency", list))


def read_input(
    graph: Any, beside: dict[str, Any], tables: Tables, options: dict[str, Any], notes: list[str]
) -> Record | None:
    """None if all of it is in files. Paths and the names of columns become options."""
    if is_path(graph) and all(value is None or is_path(value) for value in beside.values()):
        options |= {"graph": graph, **beside}
        return None
    own: dict[str, Any] = {}
    if isinstance(graph, Network) and "time" not in graph.edges:
        own["features"] = graph.features
    if isinstance(graph, Network) and not graph.is_plain:
        own["covariates"] = graph.nodes
        tags = {name: name for name in ("time", "layer") if name in graph.edges}
        options |= {"directed": graph.directed, **tags, **options}
        graph = graph.edges
    elif is_network(graph):
        own |= {"types": graph.types, "covariates": graph.covariates}
        graph = graph.adjacency
    beside = {what: own.get(what) if value is None else value for what, value in beside.items()}
    given = read_graph(graph, tables, options, notes) | read_nodes(beside, tables, options)
    return given | {"tables": tables.records}


def read_pairs(pairs: Any, tables: Tables) -> Record:
    """A DataFrame, an array of two columns, or any collection of pairs."""
    if not isinstance(pairs, pd.DataFrame):
        rows = pairs if isinstance(pairs, np.ndarray) else list(pairs)
        if not isinstance(rows, np.ndarray) and not all(map(pd.api.types.is_list_like, rows)):
            raise ValueError("pairs: expected a DataFrame, or pairs of ids as in [('a', 'b')]")
        pairs = pd.DataFrame(rows if len(rows) else np.empty((0, 2)))
    tables.add_frame("edges", pairs, keyed=False)
    nothing: Record = {"edges": entries(), "features": entries(), "attributes": [], "taken": []}
    return nothing | {"kind": "edge_table", "tables": tables.records}
