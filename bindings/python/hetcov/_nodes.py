"""Types, covariates and classes, as tables. The library matches their rows to the nodes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse

from hetcov._calls import is_path
from hetcov._given import Record, Tables, as_matrix, entries, entries_of, index_of


def read_nodes(beside: dict[str, Any], tables: Tables, options: dict[str, Any]) -> Record:
    """Adds the tables of what stands beside the graph. A column's name becomes an option."""
    covariates, features = beside["covariates"], beside["features"]
    if scipy.sparse.issparse(covariates):
        if features is not None:
            raise ValueError("sparse `covariates` are `features`, so give only one of the two")
        covariates, features = None, covariates
    record: Record = {
        "attributes": _add_covariates(covariates, tables),
        "taken": [],
        "features": entries(),
    }
    frame = covariates if isinstance(covariates, pd.DataFrame) else None
    for what in ("types", "truth", "known"):
        if (given := beside.get(what)) is None:
            continue
        if pd.api.types.is_scalar(given):
            options[what] = str(given)
        else:
            record["taken"] += _add_single(what, given, frame, tables)
    if features is not None:
        matrix, keyed = as_matrix(features, "features"), isinstance(features, pd.DataFrame)
        record["features"] = entries_of(matrix)
        rows = pd.DataFrame(index=features.index if keyed else pd.RangeIndex(matrix.shape[0]))
        names = list(map(str, features.columns if keyed else range(matrix.shape[1])))
        details = _rows_of(frame, features) if keyed else {}
        tables.add_frame("features", rows, keyed=keyed, names=names, **details)
    return record


def _in_order(what: str, values: Any) -> pd.DataFrame:
    if (dimensions := np.ndim(values)) not in (1, 2):
        raise ValueError(f"{what}: expected a row for each node, found {type(values).__name__}")
    table = pd.DataFrame(values) if dimensions == 2 else pd.Series(values).to_frame()
    return table.set_axis([f"x{number + 1}" for number in range(table.shape[1])], axis=1)


def _add_covariates(given: Any, tables: Tables) -> list[Any]:
    """Returns the names of node attributes, if that is what it is given."""
    names = [] if given is None else [given] if is_path(given) else given
    if isinstance(names, (list, tuple)) and all(map(is_path, names)):
        return list(names)
    if isinstance(given, Mapping):
        raise ValueError("covariates: make the dict a DataFrame with a row for each node")
    if isinstance(given, (pd.DataFrame, pd.Series)):
        # An index that nobody named only numbers the rows, if a column is called like ids.
        is_plain = given.index.name is None and given.index.dtype.kind == "i"
        ids = "column" if is_plain else "chosen_column"
        tables.add_frame("covariates", pd.DataFrame(given), keyed=True, ids=ids)
    else:
        tables.add_frame("covariates", _in_order("covariates", given), keyed=False)
    return []


def _add_single(what: str, given: Any, frame: pd.DataFrame | None, tables: Tables) -> list[Any]:
    """Returns the name of a column that it may be, which is then no covariate."""
    if isinstance(given, Mapping):
        column = pd.Series(list(given.values()), index_of(given))
        tables.add_frame(what, column.to_frame(what), keyed=True)
        return []
    if isinstance(given, pd.DataFrame) and given.shape[1] == 1:
        is_array = given.index.names == [None] and given.index.equals(pd.RangeIndex(len(given)))
        given = given if is_array else given.iloc[:, 0]
    if isinstance(given, pd.Series):
        tables.add_frame(what, given.to_frame(what), keyed=True, **_rows_of(frame, given))
        return [] if given.name is None else [given.name]
    table = _in_order(what, given)
    if table.shape[1] != 1:
        raise ValueError(f"{what}: expected one value for each node, found the shape {table.shape}")
    tables.add_frame(what, table.set_axis([what], axis=1), keyed=False)
    return []


def _rows_of(frame: pd.DataFrame | None, given: "pd.Series[Any] | pd.DataFrame") -> Record:
    """The rows of the covariates that its index would label, and whether it was cut from them."""
    index = given.index
    if frame is None or index.names != frame.index.names:
        return {}
    if index.equals(frame.index):
        rows = np.arange(len(index))
    elif frame.index.is_unique and index.isin(frame.index).all():
        rows, frame = frame.index.get_indexer(index), frame.loc[index]
    else:
        return {}
    is_column = isinstance(given, pd.Series) and any(
        name == given.name and given.equals(column) for name, column in frame.items()
    )
    follows = index.is_(frame.index) or is_column
    return {"covariate_rows": rows.astype(np.int32), "follows_covariates": follows}
