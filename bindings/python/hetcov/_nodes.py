"""Matches types, covariates and known classes to the nodes of a graph."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import NDArray

from hetcov._given import Column, Entries, GivenNetwork, as_matrix, column_of, entries_of
from hetcov._graphs import Graph, find_name, index_of


@dataclass
class _Rows:
    """A row for each node: by id if `keys` has them, and else in the order of the nodes."""

    what: str
    table: pd.DataFrame
    keys: "pd.Index[Any] | None" = None
    given: pd.DataFrame | None = None
    """The user's frame, if its ids are a column and not its index."""
    is_attribute: bool = False

    def at(self, places: "slice | NDArray[np.intp]") -> pd.DataFrame:
        return self.table.iloc[places]


def join_nodes(
    graph: Graph, types: Any, covariates: Any, features: Any, truth: Any, options: dict[str, Any]
) -> GivenNetwork:
    """Puts the graph's nodes in their final order, and takes the options that it uses."""
    if scipy.sparse.issparse(covariates):
        if features is not None:
            raise ValueError("sparse `covariates` are `features`, so give only one of the two")
        covariates, features = None, covariates
    main = _covariate_rows(graph, covariates, options.pop("id", None))
    ignored = options.get("ignore", [])
    row_times = _row_times(graph, main, options.pop("node_time", None), ignored)
    if types is None:
        columns, attributes = list(main.table.columns) if main else [], graph.attribute_names()
        types = find_name("type", None, [x for x in columns + attributes if x not in ignored])
        options["ignore"] = [name for name in ignored if name in columns or name not in attributes]
    type_rows = _single_rows("types", types, main, graph)
    truth_rows = _single_rows("truth", truth, main, graph)
    given = [main, type_rows, truth_rows, _feature_rows(features, main, graph)]
    _key_by_side(graph, given, type_rows)
    _settle_order(graph, [rows for rows in given if rows], repeats=row_times is not None)
    places: list[Any] = [_places(graph, rows) if rows else None for rows in given]
    _check_one_order(graph, given, places)
    table, type_table, truth_table, _ = (
        rows.at(at) if rows else None for rows, at in zip(given, places, strict=True)
    )
    if type_table is None and graph.sides is not None:
        type_table = pd.DataFrame({"sides": graph.sides})
    if type_table is None and options.get("bipartite"):
        raise ValueError("`bipartite` parts a matrix or a table; give this graph's `types`")

    feature_entries, feature_names = Entries((), ()), []
    if features is not None:
        if row_times is not None and isinstance(places[3], slice):
            raise ValueError("features: they cannot change over time; give a DataFrame by id")
        matrix = as_matrix(features, "features")
        feature_entries = entries_of(matrix)
        nodes = np.empty(matrix.shape[0], np.int32)
        nodes[places[3]] = np.arange(len(graph.ids))
        feature_entries.rows = nodes[feature_entries.rows]
        feature_names = list(getattr(features, "columns", range(matrix.shape[1])))
    return GivenNetwork(
        graph.ids.tolist(),
        graph.edges,
        graph.is_square_matrix,
        graph.end_names,
        _categories(type_table),
        _categories(truth_table),
        [] if table is None else _columns(table, ignored),
        feature_entries,
        feature_names,
        graph.tags.get("time"),
        graph.tags.get("layer"),
        row_times,
        graph.unread,
    )


def _row_times(graph: Graph, main: _Rows | None, name: Any, ignored: list[Any]) -> Column | None:
    """Takes the times out of the covariates. Their rows then list the nodes, once for each time."""
    columns = (
        [] if main is None else [column for column in main.table.columns if column not in ignored]
    )
    if name is not None and ("time" not in graph.tags or name not in columns):
        raise ValueError("`node_time` names a column of the covariates, and needs `time`")
    if name is None and "time" in graph.tags:
        name = graph.tags["time"].name
    if main is None or name not in columns:
        return None
    times, main.table = main.table[name], main.table.drop(columns=name)
    graph.naming = "ends"
    return column_of(times, categorical=True)


def _categories(table: pd.DataFrame | None) -> Column | None:
    return None if table is None else column_of(table.iloc[:, 0], categorical=True)


def _columns(table: pd.DataFrame, ignored: list[Any]) -> list[Column]:
    """An ignored column keeps only its name, by which the library leaves it out."""
    return [
        column_of(series.iloc[:0] if name in ignored else series) for name, series in table.items()
    ]


def _attribute(graph: Graph, name: Hashable, what: str) -> "pd.Series[Any]":
    if name not in (names := graph.attribute_names()):
        raise ValueError(
            f"{what}: there is no column or node attribute {name!r}"
            + (f"; the attributes are {names[:20]}" if names else "")
        )
    return pd.Series(graph.attribute(name), name=name)


def _in_order(what: str, values: Any) -> pd.DataFrame:
    if (dimensions := np.ndim(values)) not in (1, 2):
        raise ValueError(f"{what}: expected a row for each node, found {type(values).__name__}")
    table = pd.DataFrame(values) if dimensions == 2 else pd.Series(values).to_frame()
    return table.set_axis([f"x{number + 1}" for number in range(table.shape[1])], axis=1)


def _covariate_rows(graph: Graph, given: Any, id_column: Any) -> _Rows | None:
    if id_column is not None and not isinstance(given, pd.DataFrame):
        raise ValueError("`id` names a column of a DataFrame of covariates")
    if given is None:
        return None
    if isinstance(given, PathLike) or (isinstance(given, str) and not graph.attribute_names()):
        raise ValueError("covariates: a file goes only with other files; read it with pandas")
    names = [given] if isinstance(given, str) else given
    if isinstance(names, (list, tuple)) and all(isinstance(name, str) for name in names):
        columns = {name: _attribute(graph, name, "covariates") for name in names}
        return _Rows("covariates", pd.DataFrame(columns), is_attribute=True) if names else None
    if isinstance(given, Mapping):
        raise ValueError("covariates: make the dict a DataFrame with a row for each node")
    if not isinstance(given, (pd.DataFrame, pd.Series)):
        return _Rows("covariates", _in_order("covariates", given))

    table = pd.DataFrame(given)
    if not table.columns.is_unique:
        raise ValueError("covariates: two columns have the same name")
    # An index that nobody named only numbers the rows, if a column is called like ids.
    is_plain = table.index.name is None and table.index.dtype.kind == "i"
    if id_column is not None or is_plain:
        name = find_name("id", id_column, list(table.columns))
        is_caption = id_column is None and str(name).lower() == "name"
        if name is not None and (not is_caption or table[name].isin(graph.ids).any()):
            return _Rows("covariates", table.drop(columns=name), index_of(table[name]), table)
    return _Rows("covariates", table, table.index)


def _ids_of(
    what: str, given: "pd.Series[Any] | pd.DataFrame", main: _Rows | None, graph: Graph
) -> "pd.Index[Any]":
    """Its index; but if that labels the rows of the covariates, the ids in those rows."""
    index = given.index
    if main is None or main.given is None or main.keys is None:
        return index
    frame = main.given
    if index.names != frame.index.names:
        return index
    if index.equals(frame.index):
        by_row = main.keys
    elif frame.index.is_unique and index.isin(frame.index).all():
        by_row, frame = main.keys[frame.index.get_indexer(index)], frame.loc[index]
    else:
        return index
    is_column = isinstance(given, pd.Series) and any(
        name == given.name and given.equals(column) for name, column in frame.items()
    )
    if index.is_(frame.index) or is_column or by_row.equals(index) or not index.isin(by_row).all():
        return by_row
    graph.warnings.append(
        f"{what}: its index is taken for ids, but may number the rows of the covariates, whose ids "
        "are in another order; give it a named index of ids"
    )
    return index


def _single_rows(what: str, given: Any, main: _Rows | None, graph: Graph) -> _Rows | None:
    """A column that `given` is, or names, is taken out of the covariates."""
    if given is None:
        return None
    if pd.api.types.is_scalar(given):
        if main and given in main.table.columns:
            column, main.table = main.table[[given]], main.table.drop(columns=given)
            return _Rows(what, column, main.keys)
        return _Rows(what, _attribute(graph, given, what).to_frame(), is_attribute=True)
    if isinstance(given, Mapping):
        return _Rows(what, pd.Series(list(given.values())).to_frame(what), index_of(given))
    if isinstance(given, pd.DataFrame) and given.shape[1] == 1:
        is_array = given.index.names == [None] and given.index.equals(pd.RangeIndex(len(given)))
        given = given if is_array else given.iloc[:, 0]
    if isinstance(given, pd.Series):
        if main and given.name in main.table.columns:
            main.table = main.table.drop(columns=[given.name])
        return _Rows(what, given.to_frame(what), _ids_of(what, given, main, graph))
    table = _in_order(what, given)
    if table.shape[1] != 1:
        raise ValueError(f"{what}: expected one value for each node, found the shape {table.shape}")
    return _Rows(what, table.set_axis([what], axis=1))


def _feature_rows(given: Any, main: _Rows | None, graph: Graph) -> _Rows | None:
    if given is None:
        return None
    rows = pd.DataFrame(index=pd.RangeIndex(as_matrix(given, "features").shape[0]))
    ids = _ids_of("features", given, main, graph) if isinstance(given, pd.DataFrame) else None
    return _Rows("features", rows, ids)


def _keys(graph: Graph) -> "pd.Index[Any]":
    if graph.sides is None or graph.ids.is_unique:
        return graph.ids
    return pd.MultiIndex.from_arrays([graph.sides, graph.ids])


def _key_by_side(graph: Graph, given: list[_Rows | None], types: _Rows | None) -> None:
    """Where two sides share ids, a row goes by its type and its id."""
    if graph.naming == "numbered" or graph.sides is None or graph.ids.is_unique:
        return
    typed_keys = types.keys if types else None
    for rows in filter(None, given):
        if rows.keys is None or isinstance(rows.keys, pd.MultiIndex):
            continue
        if types is None or rows.keys is not typed_keys:
            raise ValueError(
                f"{rows.what}: the two sides share ids, so a row needs a column `type` that says "
                f"{graph.sides[0]!r} or {graph.sides[-1]!r}, or an index of that and the id"
            )
        rows.keys = pd.MultiIndex.from_arrays([types.table.iloc[:, 0], rows.keys])


def _settle_order(graph: Graph, given: list[_Rows], *, repeats: bool) -> None:
    """The first table names the nodes of a matrix, and lists those of a table of edges."""
    if graph.naming == "listed" or not given:
        return
    first = next((rows for rows in given if rows.keys is not None), given[0])
    keys = pd.RangeIndex(len(first.table)) if first.keys is None else first.keys
    first_keys, counting = keys, pd.RangeIndex(len(graph.ids))
    if graph.naming == "numbered":
        _check_length(graph, first)
        if keys.equals(counting) and graph.sides is not None:
            for rows in given:
                rows.keys = None if rows.keys is not None and rows.keys.equals(keys) else rows.keys
        elif keys.dtype.kind in "iu" and not keys.equals(counting) and keys.isin(counting).all():
            raise ValueError(
                f"{first.what}: its ids are the matrix's row numbers in another order; sort by "
                "them, or drop them if the rows are in the matrix's order already"
            )
        else:
            graph.ids = keys
        return
    firsts = np.flatnonzero(~keys.duplicated()) if repeats else np.arange(len(keys))
    distinct = _as_text(keys) if graph.is_from_file else keys[firsts] if repeats else keys
    places = firsts[_find(first.what, distinct, _keys(graph))]
    graph.edges = Entries(places[graph.edges.rows], places[graph.edges.columns], graph.edges.values)
    if graph.sides is not None and isinstance(keys, pd.MultiIndex):
        graph.sides, keys = keys.get_level_values(0), keys.get_level_values(1)
    elif graph.sides is not None:
        graph.sides = pd.Index(pd.Series(graph.sides, keys[places]).reindex(keys))
    graph.ids = keys
    for rows in given:
        rows.keys = (
            None
            if repeats and rows.keys is not None and rows.keys.equals(first_keys)
            else rows.keys
        )


def _check_one_order(graph: Graph, given: list[_Rows | None], places: list[Any]) -> None:
    """An array may well be in the order of the covariates, as `nodes["kind"].to_numpy()` is."""
    if places[0] is None or isinstance(places[0], slice) or (np.diff(places[0]) > 0).all():
        return
    graph.warnings.extend(
        f"{rows.what}: it has no ids, so it follows the graph's nodes, but the covariates are in "
        "another order; give it an index of ids, or put the covariates in the graph's order"
        for rows in given
        if rows and rows.keys is None and not rows.is_attribute
    )


def _as_text(keys: "pd.Index[Any]") -> "pd.Index[Any]":
    return keys.map(lambda key: tuple(map(str, key)) if keys.nlevels > 1 else str(key))


def _check_length(graph: Graph, rows: _Rows) -> None:
    if len(rows.table) != len(graph.ids):
        raise ValueError(f"{rows.what}: {len(rows.table)} rows for {len(graph.ids)} nodes")


def _find(what: str, keys: "pd.Index[Any]", nodes: "pd.Index[Any]") -> Any:
    """The position of each node among the keys."""
    if not keys.is_unique:
        raise ValueError(f"{what}: the id {keys[keys.duplicated()].tolist()[0]!r} is repeated")
    places = keys.to_flat_index().get_indexer(nodes.to_flat_index())
    if lacking := nodes[places < 0].tolist():
        raise ValueError(
            f"{what}: no row has the id of {len(lacking)} of the nodes, such as {lacking[0]!r}; "
            f"the rows' ids are {keys[:3].tolist()} and so on"
        )
    return places


def _places(graph: Graph, rows: _Rows) -> Any:
    """For each node, its row."""
    nodes = _keys(graph)
    if rows.keys is None or (rows.keys.equals(nodes) and nodes.is_unique):
        _check_length(graph, rows)
        return slice(None)
    if not nodes.is_unique and "time" not in graph.tags:
        raise ValueError(
            f"{rows.what}: the id {nodes[nodes.duplicated()].tolist()[0]!r} is repeated"
        )
    places = _find(rows.what, rows.keys, nodes)
    if strangers := rows.keys.delete(places).tolist():
        raise ValueError(
            f"{rows.what}: {len(strangers)} of its ids are no nodes, such as {strangers[0]!r}"
        )
    return places
