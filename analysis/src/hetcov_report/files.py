"""Opens hetcov's HDF5 files, and turns all that can be wrong with one into an InputError."""

import json
import os
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import h5py
import numpy as np
from numpy.typing import NDArray

from hetcov_report.integrity import fault_of

Floats = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
FileName = str | os.PathLike[str]

STUDY = "hetcov-study"
CLUSTERING = "hetcov-clustering"
UNGA = "hetcov-unga"
FORMAT_VERSIONS = {STUDY: 4, CLUSTERING: 2, UNGA: 1}


class InputError(Exception):
    """A file that cannot be used. The message is one line that names the file and the cause."""


@dataclass(frozen=True)
class Origin:
    """Where results came from: the file, its config and its other root attributes."""

    path: Path
    config: dict[str, Any]
    attributes: dict[str, Any]


class ResultFile:
    """An open result file, whose datasets are read together with a check of their shape."""

    def __init__(self, path: Path, root: h5py.File) -> None:
        self.root = root
        self._path = path
        self._kept: dict[str, Sequence[int]] = {}
        self._attributes = {name: _plain(value) for name, value in root.attrs.items()}
        self.format = str(self._attributes.get("format"))
        if self.format not in FORMAT_VERSIONS:
            raise InputError(f"{path}: an HDF5 file, but not one of hetcov's results")
        version, known = int(self.number("format_version")), FORMAT_VERSIONS[self.format]
        if version > known:
            raise InputError(
                f"{path}: {self.format} format version {version} is newer than the version "
                f"{known} that this hetcov-report reads; upgrade hetcov-report"
            )
        if self.format == STUDY and version == 1 and "misclustering_mean" in root:
            self._check_means()

    def __contains__(self, name: str) -> bool:
        return name in self.root

    def keep(self, dimension: str, positions: Sequence[int]) -> None:
        """From now on the file reads as if the dimension had only these positions."""
        self._kept[dimension] = positions

    def unfit(self, cause: object) -> InputError:
        """The file is sound, but lacks what the user asks for."""
        return InputError(f"{self._path}: {cause}")

    def attributes_of(self, name: str) -> dict[str, Any]:
        """Those that tell how to read a measure."""
        stored = self.root[name].attrs if name in self else {}
        keys = ("kind", "better", "proportion", "level")
        return {key: _plain(stored[key]) for key in keys if key in stored}

    def damaged(self, cause: str) -> InputError:
        return InputError(f"{self._path}: damaged {self.format} file: {cause}")

    def text(self, attribute: str) -> str:
        if attribute not in self._attributes:
            raise self.damaged(f"it has no attribute '{attribute}'")
        return str(self._attributes[attribute])

    def number(self, attribute: str) -> float:
        return float(self.text(attribute))

    def origin(self) -> Origin:
        attributes = {name: value for name, value in self._attributes.items() if name != "config"}
        config = dict(json.loads(self.text("config")))
        if self.format == STUDY:
            config.get("model", {}).pop("blockmodel", None)  # The many numbers of a fit.
        return Origin(self._path, config, attributes)

    def floats(self, name: str, *dimensions: str) -> Floats:
        return np.asarray(self._read(name, dimensions), dtype=np.float64)

    def optional_floats(self, name: str, *dimensions: str) -> Floats | None:
        """None if the dataset is absent or empty."""
        values = self.floats(name, *dimensions) if name in self else None
        return values if values is not None and values.size else None

    def integers(self, name: str, *dimensions: str) -> Integers:
        values: Integers = self._read(name, dimensions)
        if values.dtype.kind not in "iu":
            raise self.damaged(f"'{name}' does not hold integers")
        return values

    def flags(self, name: str, *dimensions: str) -> Flags:
        return self.integers(name, *dimensions).astype(np.bool_)

    def indices(self, name: str, *dimensions: str, allowed: range) -> Integers:
        """Integers that point into something else, and so must lie within `allowed`."""
        values = self.integers(name, *dimensions)
        if values.size and not allowed.start <= values.min() <= values.max() < allowed.stop:
            raise self.damaged(f"'{name}' has values outside {allowed.start}..{allowed.stop - 1}")
        return values

    def texts(self, name: str, *dimensions: str) -> list[str]:
        return list(self._read(name, dimensions, as_text=True))

    def numbers_or_texts(self, name: str, *dimensions: str) -> NDArray[Any]:
        """Floats, or an array of objects if the dataset holds text."""
        if h5py.check_string_dtype(self._dataset(name, dimensions).dtype):
            return np.array(self.texts(name, *dimensions), dtype=object)
        return self.floats(name, *dimensions)

    def length(self, dimension: str) -> int:
        return len(self._kept.get(dimension) or self._dataset(dimension, ()))

    def _read(self, name: str, dimensions: tuple[str, ...], as_text: bool = False) -> NDArray[Any]:
        dataset = self._dataset(name, dimensions)
        values: NDArray[Any] = (dataset.asstr(errors="replace") if as_text else dataset)[()]
        for axis, dimension in enumerate(dimensions or (name,)):
            if dimension in self._kept:
                values = values.take(self._kept[dimension], axis)
        return values

    def _check_means(self) -> None:
        """Files of the first release have no checksums, but their means betray most damage to the
        main result."""
        runs = ("cell", "method", "replicate")
        done = self.integers("status", *runs)[..., None] == 1
        with np.errstate(all="ignore"):
            errors = np.where(done, self.floats("misclustering", *runs, "node_type"), 0)
            means = errors.sum(axis=2) / done.sum(axis=2)
        stored = self.floats("misclustering_mean", "cell", "method", "node_type")
        if not np.allclose(means, stored, rtol=0, atol=1e-10, equal_nan=True):
            raise self.damaged("'misclustering' does not agree with its stored means")

    def _dataset(self, name: str, dimensions: tuple[str, ...]) -> h5py.Dataset:
        """A dataset over the named dimensions; with none named, a dimension's own scale."""
        dataset = self.root.get(name)
        if not isinstance(dataset, h5py.Dataset):
            raise self.damaged(f"it has no dataset '{name}'")
        expected = tuple(len(self._dataset(axis, ())) for axis in dimensions) or (dataset.size,)
        if dataset.shape != expected:
            raise self.damaged(f"'{name}' has the shape {dataset.shape}, not {expected}")
        return dataset


@contextmanager
def open_result(name: FileName, expected_format: str | None = None) -> Iterator[ResultFile]:
    """Opens a file as a plain stream, which takes no lock and so works on any file system, while
    a study runs, and while another library has the same file open."""
    path = Path(name)
    try:
        with _open_sound(path) as stream, h5py.File(stream, "r") as root:
            file = ResultFile(path, root)
            if expected_format not in (None, file.format):
                raise InputError(f"{path}: a {file.format} file, not a {expected_format} file")
            yield file
    except (OSError, KeyError, OverflowError, RuntimeError, TypeError, ValueError) as error:
        # h5py reports damage as any of these, depending on which structure was hit.
        detail = " ".join(str(error).split())
        raise InputError(f"{path}: the file is truncated or damaged ({detail})") from error


def journal_advice(path: Path) -> str | None:
    """A run that goes on, or was killed, has its results in a journal that only hetcov reads."""
    if not Path(f"{os.path.realpath(path)}.journal").exists():
        return None
    command = f"hetcov merge --partial {shlex.quote(str(path))} -o snapshot.h5"
    return f"`{command}` gives a file with the results in its journal"


def _open_sound(path: Path) -> BinaryIO:
    try:
        stream = path.open("rb")
    except OSError as error:
        advice = journal_advice(path)
        cause = f"the run has not ended; {advice}" if advice else error.strerror
        raise InputError(f"{path}: {cause}") from error
    if fault := fault_of(path, stream):
        stream.close()
        raise InputError(f"{path}: {fault}")
    return stream


def _plain(value: object) -> object:
    """An attribute as a Python string, number or list."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.item() if value.size == 1 else value.tolist()
    if isinstance(value, str):
        value = value.encode(errors="surrogateescape")
    return value.decode(errors="replace") if isinstance(value, bytes) else value
