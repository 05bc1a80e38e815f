"""Each kind of graph, as ids, edges and attributes."""

import contextlib
import sys
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, Literal

import numpy as np
import pandas as pd
import scipy.sparse

from hetcov import _core
from hetcov._calls import is_path, to_keywords
from hetcov._given import (
    Column,
    Entries,
    as_matrix,
    column_of,
    entries_of,
    holds_numbers,
    numbers_of,
)
from hetcov._waiting import waiting


@dataclass
class Graph:
    ids: "pd.Index[Any]"
    edges: Entries
    naming: Literal["listed", "numbered", "ends"]
    """Whether the graph lists its nodes' ids, only counts them, or knows them as ends of edges."""
    sides: "pd.Index[Any] | None" = None
    """For each node of a bipartite matrix or table, the name of its side."""
    is_square_matrix: bool = False
    end_names: tuple[object, object] = ("", "")
    attribute_names: Callable[[], list[Any]] = list
    attribute: Callable[[Any], list[Any]] = list
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    is_from_file: bool = False
    """So that its ids are text."""
    tags: dict[str, Column] = field(default_factory=dict)
    """The "time" and the "layer" of each edge, where the user or a file names them."""
    unread: list[Column] = field(default_factory=list)
    """The first values of any numbers that might have been the weights."""


def read_graph(given: Any, options: dict[str, Any]) -> Graph:
    """Takes the options that it uses out of `options`."""
    if is_path(given):
        return _from_file(given, options)
    # Nobody can hold a graph of a package that is not loaded.
    for package, read in (("networkx", _from_networkx), ("igraph", _from_igraph)):
        if isinstance(given, getattr(sys.modules.get(package), "Graph", ())):
            return read(given, options)
    if isinstance(given, pd.DataFrame):
        names_nodes = given.columns.is_unique and given.shape[0] == given.shape[1] > 0
        if names_nodes and set(given.index) == set(given.columns) and "source" not in options:
            graph = _from_matrix(given[given.index], options, given.index)
            graph.notes.append("graph: rows and columns have the same names, so it is a matrix")
            return graph
        return _from_edge_table(given, options)
    if scipy.sparse.issparse(given) or hasattr(given, "__array__"):
        return _from_matrix(given, options)
    raise ValueError(
        "graph: expected a NetworkX or igraph graph, a sparse or NumPy matrix, a DataFrame of "
        f"edges or a path, found {type(given).__name__}"
    )


def index_of(ids: Iterable[Hashable]) -> "pd.Index[Any]":
    listed = list(ids)
    if len(set(map(type, listed))) == 1:
        with contextlib.suppress(UnicodeEncodeError):  # Arrow's strings hold no lone surrogates.
            return pd.Index(listed, tupleize_cols=False)
    return pd.Index(listed, dtype=object, tupleize_cols=False)


def find_name(
    role: Literal["source", "target", "weight", "id", "type"], chosen: Any, names: list[Any]
) -> Any:
    """The name that the user chose, or else the one that the program would take, or None."""
    if chosen is None:
        usual = _core.usual_column(role, names)
        return None if usual is None else names[usual]
    if chosen not in names:
        raise ValueError(f"there is no {role} {chosen!r}; the choices are {names[:20]}")
    return chosen


def _tags(
    names: list[Any], read: Callable[[Any], Any], options: dict[str, Any]
) -> dict[str, Column]:
    """Takes the columns that it reads out of `names`."""
    tags = {}
    for role in ("time", "layer"):
        if (name := options.pop(role, None)) is None:
            continue
        if name not in names:
            raise ValueError(f"the edges have no {role} {name!r}; the choices are {names[:20]}")
        names.remove(name)
        tags[role] = column_of(pd.Series(read(name), name=name), categorical=True)
    return tags


def _check_direction(given: Any, options: dict[str, Any]) -> None:
    if options.get("directed") and not given.is_directed():
        raise ValueError("graph: its edges have no direction; leave out `directed`")


def _weights(
    names: list[Any], read: Callable[[Any], Any], options: dict[str, Any], notes: list[str]
) -> tuple[Any, list[Column]]:
    """The weights; or if there are none, the numbers that are left unread."""
    chosen, unweighted = options.pop("weight", None), options.pop("unweighted", False)
    if unweighted and chosen is not None:
        raise ValueError("`weight` and `unweighted` contradict each other")
    name = None if unweighted else find_name("weight", chosen, names)
    if unread := [other for other in names if other != name]:
        notes.append(f"graph: not read: {unread[:8]} (`weight` names the weight)")
    if name is None:
        firsts = [pd.Series(read(x), name=x).head(1000) for x in ([] if unweighted else unread)]
        return (), [column_of(series.dropna()) for series in firsts if series.dtype.kind in "iuf"]
    weights = pd.Series(read(name))
    if not holds_numbers(weights):
        raise ValueError(f"graph: the weights {name!r} are not all numbers")
    notes.append(f"graph: edges weighted by {name!r}")
    return numbers_of(weights), []


def _from_file(path: Any, options: dict[str, Any]) -> Graph:
    of_edges = options.keys() - {"id", "ignore", "categorical", "exact_ids"}
    keywords = to_keywords({"graph": path} | {name: options.pop(name) for name in of_edges})
    with waiting() as hear:
        read = _core.read_graph(keywords, hear)
    layers = Column("layer", "categories", read["layers"], read["layer_names"])
    has_types = len(read["type_names"]) > 1
    return Graph(
        pd.Index(read["ids"]),
        Entries(read["rows"], read["columns"], read["values"]),
        "ends",
        pd.Index(read["type_names"])[read["types"]] if has_types else None,
        notes=read["notes"],
        warnings=read["warnings"],
        is_from_file=True,
        tags={"layer": layers} if layers.levels else {},
    )


def _from_networkx(given: Any, options: dict[str, Any]) -> Graph:
    _check_direction(given, options)
    nodes = list(given)
    position = {node: number for number, node in enumerate(nodes)}
    adjacency = dict(given.adjacency())
    neighbours = [adjacency[node] for node in nodes]
    rows = np.repeat(np.arange(len(nodes)), list(map(len, neighbours)))
    columns = np.fromiter(map(position.__getitem__, chain.from_iterable(neighbours)), np.int32)
    data = list(chain.from_iterable(around.values() for around in neighbours))
    if given.is_multigraph():
        repeats = list(map(len, data))
        rows, columns = rows.repeat(repeats), columns.repeat(repeats)
        data = [edge for parallel in data for edge in parallel.values()]
    kept = slice(None) if given.is_directed() else rows <= columns
    notes: list[str] = []
    names = list(dict.fromkeys(chain.from_iterable(filter(None, data))))
    tags = _tags(names, lambda name: pd.Series([edge.get(name) for edge in data])[kept], options)
    weights, unread = _weights(
        names, lambda name: [edge.get(name, 1) for edge in data], options, notes
    )
    return Graph(
        index_of(nodes),
        Entries(rows[kept], columns[kept], weights[kept] if len(weights) else ()),
        "listed",
        attribute_names=lambda: list(
            {name: 0 for _, own in given.nodes(data=True) for name in own}
        ),
        attribute=lambda name: [value for _, value in given.nodes(data=name)],
        unread=unread,
        notes=notes,
        tags=tags,
    )


def _from_igraph(given: Any, options: dict[str, Any]) -> Graph:
    _check_direction(given, options)
    ends = np.fromiter(chain.from_iterable(given.get_edgelist()), np.int32)
    notes: list[str] = []
    names = given.es.attributes()
    tags = _tags(names, given.es.__getitem__, options)
    weights, unread = _weights(
        names,
        lambda name: [1 if weight is None else weight for weight in given.es[name]],
        options,
        notes,
    )
    return Graph(
        index_of(given.vs["name"]) if given.is_named() else pd.RangeIndex(given.vcount()),
        Entries(ends[::2], ends[1::2], weights),
        "listed" if given.is_named() else "numbered",
        attribute_names=given.vs.attributes,
        attribute=lambda name: given.vs[name],
        unread=unread,
        notes=notes,
        tags=tags,
    )


def _from_matrix(given: Any, options: dict[str, Any], ids: "pd.Index[Any] | None" = None) -> Graph:
    matrix = as_matrix(given, "graph")
    (rows, columns), edges = matrix.shape, entries_of(matrix)
    doubts = []
    if options.pop("unweighted", False):
        if (edges.values < 0).any():
            doubts.append("graph: with `unweighted`, its negative values are edges like the others")
        edges.values = np.abs(np.sign(edges.values))
    if options.get("bipartite"):
        edges.columns = edges.columns + np.int32(rows)
        both = (
            pd.RangeIndex(rows).append(pd.RangeIndex(columns)) if ids is None else ids.append(ids)
        )
        sides = pd.Index(["row", "column"]).repeat([rows, columns])
        return Graph(both, edges, "numbered" if ids is None else "listed", sides, warnings=doubts)
    if rows != columns:
        raise ValueError(
            f"graph: the matrix is {rows} by {columns}; say bipartite=True if its rows and columns "
            "are two types of node, or make it a DataFrame if it lists edges"
        )
    if ids is None:
        return Graph(pd.RangeIndex(rows), edges, "numbered", is_square_matrix=True, warnings=doubts)
    return Graph(ids, edges, "listed", is_square_matrix=True, warnings=doubts)


def _end_names(names: list[Any], options: dict[str, Any]) -> tuple[Any, Any]:
    chosen = options.pop("source", None), options.pop("target", None)
    source, target = find_name("source", chosen[0], names), find_name("target", chosen[1], names)
    if source is not None and target is not None and source != target:
        return source, target
    weight = find_name("weight", options.get("weight"), names)
    others = [name for name in names if name != weight]
    if chosen == (None, None) and len(others) == 2:
        return others[0], others[1]
    raise ValueError(f"graph: say which of the columns {names[:20]} are `source` and `target`")


def _from_edge_table(table: pd.DataFrame, options: dict[str, Any]) -> Graph:
    if not table.columns.is_unique:
        raise ValueError("graph: two columns have the same name")
    names = list(table.columns)
    tags = _tags(names, table.__getitem__, options)
    end_names = _end_names(names, options)
    notes = ["graph: edges join {!r} and {!r}".format(*end_names)]
    others = [name for name in names if name not in end_names]
    weights, unread = _weights(others, table.__getitem__, options, notes)
    codes, ids = zip(*(_factorize(table[name]) for name in end_names), strict=True)
    if options.get("bipartite"):
        sides = pd.Index(end_names).repeat(list(map(len, ids)))
        edges = Entries(codes[0], codes[1] + len(ids[0]), weights)
        return Graph(_joined(*ids), edges, "ends", sides, notes=notes, tags=tags, unread=unread)

    # Nodes come in order of appearance, row by row, as from a file.
    shared, distinct = _joined(*ids).factorize()
    ends = np.empty(2 * len(table), np.int32)
    ends[::2], ends[1::2] = shared[codes[0]], shared[len(ids[0]) + codes[1]]
    numbers, order = pd.factorize(ends)
    if distinct.dtype == object and len(set(map(str, distinct))) < len(distinct):
        raise ValueError("graph: some ids are given both as numbers and as text")
    edges = Entries(numbers[::2], numbers[1::2], weights)
    return Graph(
        pd.Index(distinct)[order],
        edges,
        "ends",
        end_names=end_names,
        notes=notes,
        tags=tags,
        unread=unread,
    )


def _joined(first: "pd.Index[Any]", second: "pd.Index[Any]") -> "pd.Index[Any]":
    """pandas would make floats of unlike numbers, and floats merge large ids."""
    kinds = {first.dtype.kind, second.dtype.kind}
    if len(kinds) == 1 or not kinds <= set("iuf"):
        return first.append(second)
    return index_of(int(x) if x % 1 == 0 else x for x in first.tolist() + second.tolist())


def _factorize(ends: "pd.Series[Any]") -> tuple[Any, "pd.Index[Any]"]:
    try:
        codes, ids = ends.factorize()
    except TypeError:
        raise ValueError(f"graph: the column {ends.name!r} holds lists, not ids") from None
    if (codes < 0).any():
        row = ends.index[int(codes.argmin())]
        raise ValueError(f"graph: {ends.name!r} is missing in the row {row}")
    return codes, index_of(ids) if isinstance(ids, pd.CategoricalIndex) else pd.Index(ids)
