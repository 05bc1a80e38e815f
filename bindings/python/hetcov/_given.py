"""A network as the library takes it. The library decides what each column means."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

MOST_ROWS = 10**8
_NUMBERS = {"integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty"}


class Entries:
    """Of a sparse matrix, repeats included. Without values, each is 1."""

    def __init__(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike = ()) -> None:
        self.rows = np.ascontiguousarray(rows, np.int32)
        self.columns = np.ascontiguousarray(columns, np.int32)
        self.values = np.ascontiguousarray(values, np.float64)


@dataclass
class Column:
    name: object
    kind: Literal["numbers", "text", "categories"]
    values: NDArray[np.float64]
    """A number, or a position in `levels`; NaN where it is missing."""
    levels: list[Any]


@dataclass
class GivenNetwork:
    ids: list[Any]
    edges: Entries
    is_square_matrix: bool
    end_names: tuple[object, object]
    types: Column | None
    truth: Column | None
    covariates: list[Column]
    features: Entries
    feature_names: list[Any]
    edge_times: Column | None
    edge_layers: Column | None
    row_times: Column | None
    """With these, an id may come once for each time."""
    unread_edge_columns: list[Column]


def holds_numbers(series: "pd.Series[Any]") -> bool:
    return series.dtype.kind in "biuf" or pd.api.types.infer_dtype(series) in _NUMBERS


def numbers_of(series: "pd.Series[Any]") -> NDArray[np.float64]:
    return np.ascontiguousarray(series.to_numpy(np.float64, na_value=np.nan))


def column_of(series: "pd.Series[Any]", *, categorical: bool = False) -> Column:
    categorical = categorical or isinstance(series.dtype, pd.CategoricalDtype)
    if series.dtype.kind == "c":
        raise ValueError(f"the column {series.name!r} holds complex numbers")
    if not categorical and pd.api.types.infer_dtype(series) in {"timedelta", "timedelta64"}:
        series = pd.to_timedelta(series).dt.total_seconds()
    if not categorical and holds_numbers(series):
        return Column(series.name, "numbers", numbers_of(series), [])
    try:
        codes, levels = series.factorize()
    except TypeError:
        raise ValueError(
            f"the column {series.name!r} holds lists or arrays; give each of their entries a column"
        ) from None
    kind: Literal["text", "categories"] = "categories" if categorical else "text"
    return Column(series.name, kind, np.where(codes < 0, np.nan, codes), levels.tolist())


def as_matrix(given: Any, what: str) -> Any:
    """A sparse or a NumPy array of real numbers, with two dimensions."""
    matrix = given
    if isinstance(given, pd.DataFrame) and all(dtype.kind in "biufO" for dtype in given.dtypes):
        try:
            matrix = given.to_numpy(np.float64, na_value=np.nan)
        except (TypeError, ValueError):
            name = next(name for name, series in given.items() if not holds_numbers(series))
            raise ValueError(f"{what}: the column {name!r} is not all numbers") from None
    elif not scipy.sparse.issparse(given):
        matrix = np.asarray(np.ma.filled(given * 1.0, np.nan) if np.ma.isMA(given) else given)
    if matrix.ndim != 2:
        raise ValueError(f"{what}: expected a matrix, found the shape {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise ValueError(f"{what}: expected real numbers, found the dtype {matrix.dtype}")
    if max(matrix.shape) > MOST_ROWS:
        raise ValueError(f"{what}: the shape {matrix.shape} is beyond the limit of {MOST_ROWS}")
    return matrix


def entries_of(matrix: Any) -> Entries:
    if not scipy.sparse.issparse(matrix):
        rows, columns = np.nonzero(matrix)
        return Entries(rows, columns, matrix[rows, columns])
    by_row = matrix.tocsr()
    rows = np.repeat(np.arange(by_row.shape[0], dtype=np.int32), np.diff(by_row.indptr))
    are_ones = by_row.has_canonical_format and (by_row.data == 1).all()
    return Entries(rows, by_row.indices, () if are_ones else by_row.data)
