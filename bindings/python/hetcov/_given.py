"""Tables and matrices as the library takes them. The library decides what each column means."""

import contextlib
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import reduce
from typing import Any, cast

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

Record = dict[str, Any]
MOST_ROWS = 10**8
_NUMBERS = {"integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty"}
_INDEX, _SIDES = -1, -2


class Tables:
    """Converts the columns that the library asks for, and keeps the caller's own values."""

    def __init__(self, fitted_texts: dict[Hashable, str] | None = None) -> None:
        """`fitted_texts` are the `texts` of an earlier call, whose ids must be spelled alike."""
        self.records: dict[str, Record] = {}
        self.levels: list[pd.Index[Any]] = []
        self.texts = dict(fitted_texts or {})
        self._has_fitted_texts = bool(fitted_texts)

    def add(
        self,
        what: str,
        names: Sequence[Any],
        column: Callable[[int, str], Any],
        rows: "int | pd.Index[Any]",
        /,
        **details: Any,
    ) -> None:
        """`column` takes a position and a way of reading. `rows` is an index or a count."""
        index = pd.RangeIndex(rows) if isinstance(rows, int) else rows

        def read(position: int, reading: str) -> Record:
            if position >= 0:
                series = pd.Series(column(position, reading), name=names[position])
                return self._column(what, series, reading)
            ids = index if position == _INDEX else index.get_level_values(int(position != _SIDES))
            return self._ids(what, np.arange(len(ids)), ids)

        self.records[what] = {
            "rows": len(index),
            "names": list(map(str, names)),
            "read": read,
            "has_index": index is rows,
            "has_pairs": index.nlevels == 2,
            "ids": "index",
            "covariate_rows": np.empty(0, np.int32),
            "follows_covariates": False,
        } | details

    def add_frame(self, what: str, frame: pd.DataFrame, *, keyed: bool, **details: Any) -> None:
        rows = frame.index if keyed else len(frame)
        self.add(what, list(frame.columns), lambda at, _: frame.iloc[:, at], rows, **details)

    def own_ids(self, origins: NDArray[np.int32], levels: NDArray[np.int32]) -> "pd.Index[Any]":
        used, parts = np.unique(origins, return_inverse=True)
        kept = [self.levels[origin] for origin in used]
        ids: pd.Index[Any] = reduce(_joined, kept).take(
            np.cumsum([0, *map(len, kept)])[parts] + levels
        )
        return ids

    def _column(self, what: str, series: "pd.Series[Any]", reading: str) -> Record:
        if reading == "sample":
            series = series.head(1000 if series.dtype.kind in "iuf" else 0).dropna()
        categorical = isinstance(series.dtype, pd.CategoricalDtype)
        categorical |= reading in ("categories", "ids")
        if series.dtype.kind == "c":
            raise ValueError(f"the column {series.name!r} holds complex numbers")
        if reading == "values" and not categorical and "timedelta" in _inferred(series):
            series = pd.to_timedelta(series).dt.total_seconds()
        if not categorical and _holds_numbers(series):
            return _record("numbers", series.to_numpy(np.float64, na_value=np.nan), [], -1)
        try:
            codes, distinct = series.factorize()
        except TypeError:
            raise ValueError(
                f"the column {series.name!r} holds lists or arrays; give each entry a column"
            ) from None
        levels = (
            index_of(distinct) if distinct.dtype == "category" else cast("pd.Index[Any]", distinct)
        )
        values = np.where(codes < 0, np.nan, codes)
        if reading == "ids":
            return self._ids(what, values, levels)
        return _record(
            "categories" if categorical else "text", values, levels.tolist(), self._kept(levels)
        )

    def _ids(self, what: str, values: ArrayLike, ids: "pd.Index[Any]") -> Record:
        """The library matches ids as text, so equal ids get one text, and others another."""
        texts, inferred = ids.tolist(), _inferred(ids)
        kind = {"string": "text"}.get(inferred, "numbers" if inferred in _NUMBERS else "categories")
        if self._has_fitted_texts or inferred not in ("string", "integer"):
            distinct = dict.fromkeys(texts)
            owners: dict[str, Hashable] = {}
            for value in distinct:
                text = self.texts.get(value) or str(_whole(value))
                if text in owners and what != "nodes":
                    raise ValueError(f"{what}: some ids are given both as numbers and as text")
                text = f"{text} ({len(owners)})" if text in owners else text
                owners[text] = value
            self.texts |= {value: text for text, value in owners.items()}
            texts = [self.texts[value] for value in texts]
        return _record(kind, values, texts, self._kept(ids))

    def _kept(self, levels: "pd.Index[Any]") -> int:
        self.levels.append(levels)
        return len(self.levels) - 1


def _record(kind: str, values: ArrayLike, levels: list[Any], origin: int) -> Record:
    """A value is a number, or a position in `levels`; NaN where it is missing."""
    numbers = np.ascontiguousarray(values, np.float64)
    return {"kind": kind, "values": numbers, "levels": levels, "origin": origin}


def _inferred(values: "pd.Series[Any] | pd.Index[Any]") -> str:
    return str(pd.api.types.infer_dtype(values))


def _holds_numbers(series: "pd.Series[Any]") -> bool:
    return series.dtype.kind in "biuf" or _inferred(series) in _NUMBERS


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, (float, np.floating)) and value % 1 == 0 else value


def _joined(first: "pd.Index[Any]", second: "pd.Index[Any]") -> "pd.Index[Any]":
    """pandas would make floats of unlike numbers, and floats merge large ids."""
    kinds = {first.dtype.kind, second.dtype.kind}
    if len(kinds) == 1 or not kinds <= set("iuf"):
        return first.append(second)
    return index_of(map(_whole, first.tolist() + second.tolist()))


def index_of(ids: Iterable[Hashable]) -> "pd.Index[Any]":
    listed = list(ids)
    if len(set(map(type, listed))) == 1:
        with contextlib.suppress(UnicodeEncodeError):  # Arrow's strings hold no lone surrogates.
            return pd.Index(listed, tupleize_cols=False)
    return pd.Index(listed, dtype=object, tupleize_cols=False)


def entries(rows: ArrayLike = (), columns: ArrayLike = (), values: ArrayLike = ()) -> Record:
    """Of a sparse matrix, repeats included. Without values, each is 1."""
    return {
        "rows": np.ascontiguousarray(rows, np.int32),
        "columns": np.ascontiguousarray(columns, np.int32),
        "values": np.ascontiguousarray(values, np.float64),
    }


def as_matrix(given: Any, what: str) -> Any:
    """A sparse or a NumPy array of real numbers, with two dimensions."""
    matrix = given
    if isinstance(given, pd.DataFrame) and all(dtype.kind in "biufO" for dtype in given.dtypes):
        try:
            matrix = given.to_numpy(np.float64, na_value=np.nan)
        except (TypeError, ValueError):
            name = next(name for name, series in given.items() if not _holds_numbers(series))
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


def entries_of(matrix: Any) -> Record:
    if not scipy.sparse.issparse(matrix):
        rows, columns = np.nonzero(matrix)
        return entries(rows, columns, matrix[rows, columns])
    by_row = matrix.tocsr()
    rows = np.repeat(np.arange(by_row.shape[0], dtype=np.int32), np.diff(by_row.indptr))
    are_ones = by_row.has_canonical_format and (by_row.data == 1).all()
    return entries(rows, by_row.indices, () if are_ones else by_row.data)
