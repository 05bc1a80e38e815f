"""Serves one Python function to hetcov, as docs/own-code.md describes. Needs NumPy and SciPy."""

from __future__ import annotations

import ast
import contextlib
import difflib
import faulthandler
import importlib.machinery
import importlib.util
import inspect
import json
import numbers
import os
import random
import struct
import sys
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any, BinaryIO

try:
    import numpy as np
    import scipy.sparse
except ImportError as missing:
    sys.exit(
        f"{sys.executable} needs NumPy and SciPy ({missing}); install them, "
        "or set HETCOV_PYTHON to an interpreter that has them"
    )

Message = dict[str, Any]
Function = Callable[..., Any]

MARK = b"HCW1"
DTYPES = {b"i": "<i4", b"d": "<f8", b"s": "u1"}
ARGUMENTS = {
    "method": ["network", "seed"],
    "measure": ["network", "truth", "labels"],
    "model": ["seed"],
}
CSR = getattr(scipy.sparse, "csr_array", scipy.sparse.csr_matrix)


class UsageError(Exception):
    """A fault that a traceback would not explain."""


class Named(dict):  # type: ignore[type-arg]
    """Numbers and arrays, as keys and as attributes."""

    def __getattr__(self, name: str) -> Any:  # noqa: ANN401 (a number or an array)
        if name not in self:
            raise AttributeError(f"there is no {name}, only {', '.join(self) or 'nothing'}")
        return self[name]


def warn(message: str) -> None:
    warnings.warn(message, stacklevel=2)


def read_message(stream: BinaryIO) -> Message | None:
    def count() -> int:
        return int.from_bytes(stream.read(4), "little")

    if stream.read(4) != MARK:
        return None
    message: Message = {}
    for _ in range(count()):
        name, kind = stream.read(count()).decode(), stream.read(1)
        dtype = np.dtype(DTYPES[kind])
        data = stream.read(count() * dtype.itemsize)
        message[name] = data.decode() if kind == b"s" else np.frombuffer(data, dtype).copy()
    return message


def write_message(stream: BinaryIO, message: Message) -> None:
    parts = [MARK, struct.pack("<i", len(message))]
    for name, value in message.items():
        if isinstance(value, str):
            kind, items = b"s", np.frombuffer(value.encode(errors="replace"), "u1")
        else:
            kind = b"d" if value.dtype.kind == "f" else b"i"
            items = value.astype(DTYPES[kind])
        parts += [struct.pack("<i", len(name.encode())), name.encode(), kind]
        parts += [struct.pack("<i", items.size), items.tobytes()]
    stream.write(b"".join(parts))
    stream.flush()


def seed_generators(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed)


def import_ahead(path: Path, name: str) -> None:
    """Runs the imports that the function always would, so that a missing package shows now."""
    for node in ast.parse(path.read_bytes()).body:
        if isinstance(node, ast.FunctionDef) and node.name == name:
            imports = [line for line in node.body if isinstance(line, (ast.Import, ast.ImportFrom))]
            exec(compile(ast.Module(list(imports), []), str(path), "exec"), {})


def modules_in(folder: Path) -> list[str]:
    """The files of the loaded modules that Python found in this folder."""
    files = set()
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")
        stem = str(folder / name.partition(".")[0])
        if isinstance(file, str) and file.startswith((stem + ".", stem + os.sep)):
            files.add(file)
    return sorted(files)


def package_versions(folder: Path) -> list[str]:
    from importlib import metadata

    found = [f"Python {sys.version.split()[0]}"]
    for name, module in sorted(sys.modules.items()):
        known = getattr(module, "__dict__", {})
        is_package = name.isidentifier() and name not in getattr(sys, "stdlib_module_names", ())
        if is_package and name[0] != "_" and Path(known.get("__file__") or "").parent != folder:
            with contextlib.suppress(metadata.PackageNotFoundError):
                version = known.get("__version__") or metadata.version(name)
                found.append(f"{name} {'_'.join(str(version).split())}")
    return found


def parts_read(function: Function, settings: Message) -> list[str]:
    """An argument with a value of its own, from the config or as a default, is a setting."""
    try:
        further = list(inspect.signature(function).parameters.values())[3:]
    except ValueError:
        return []
    unset = [x.name for x in further if x.default is x.empty or x.default is None]
    return [part for part in ("result", "model") if part in unset and part not in settings]


def in_debugger(function: Function) -> Function:
    """Stops at the function's first line, and again where it raises."""
    import pdb

    def debugged(*arguments: object, **keywords: object) -> object:
        try:
            answer = pdb.Pdb(nosigint=True).runcall(function, *arguments, **keywords)
        except Exception as error:
            traceback.print_exc(limit=-1)
            pdb.post_mortem(error.__traceback__)
            raise
        if answer is None:
            raise UsageError("the debugger was left, or the function returned nothing")
        return answer

    return debugged


def load(request: Message) -> tuple[Function, Message]:
    path, name = Path(request["file"]).resolve(), request["function"]
    sys.path[:] = [str(path.parent), *filter(None, sys.path)]  # As if the file were run.
    loader = importlib.machinery.SourceFileLoader(path.stem, str(path))
    spec = importlib.machinery.ModuleSpec(path.stem, loader, origin=str(path))
    spec.has_location = True
    module = importlib.util.module_from_spec(spec)
    sys.modules.setdefault(path.stem, module)
    seed_generators(0)
    # From the text that hetcov hashed, and never from a cache of bytecode.
    exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), vars(module))
    function = getattr(module, name, None)
    if not callable(function):
        own = [
            key
            for key, value in vars(module).items()
            if inspect.isfunction(value) and value.__module__ == path.stem
        ]
        raise UsageError(f"it has no function {name}; it defines {', '.join(own) or 'none'}")
    arguments, settings = ARGUMENTS[request["role"]], json.loads(request["settings"])
    reads = parts_read(function, settings) if request["role"] == "measure" else []
    try:
        inspect.signature(function).bind(*arguments, **settings, **dict.fromkeys(reads))
    except TypeError as error:
        call = ", ".join([*arguments, *(f"{key}=..." for key in settings)])
        raise UsageError(f"{name}({call}) cannot be called: {error}") from None
    except ValueError:
        pass  # A compiled function may have no signature.
    import_ahead(path, name)
    others = [file for file in modules_in(path.parent) if file != str(path)]
    ready = {"kind": "ready", "sources": "\n".join(others), "reads": " ".join(reads)}
    if "describe" in request:
        ready["packages"] = "\n".join(package_versions(path.parent))
    return in_debugger(function) if "debug" in request else function, ready


def network_of(request: Message) -> SimpleNamespace:
    nodes, indices = len(request["types"]), request["indices"]
    weights = request["weights"] if request["weights"].size else np.ones(len(indices))
    network = SimpleNamespace(
        adjacency=CSR((weights, indices, request["offsets"]), shape=(nodes, nodes)),
        types=request["types"].astype(int),
        covariates=request["covariates"].reshape(nodes, -1),
        k=request["k"].astype(int),
    )
    if "feature_count" in request:
        parts = tuple(request[f"feature_{part}"] for part in ("values", "indices", "offsets"))
        network.features = CSR(parts, shape=(nodes, request["feature_count"][0]))
    return network


def group_numbers(answer: object, what: str) -> Any:  # noqa: ANN401 (an array)
    """Whole numbers or strings, as numbers from 0 in the same order."""
    values = np.asarray(answer)
    # NumPy drops a mask, and among strings takes NaN for the word "nan".
    items = np.asarray(answer, object).ravel() if values.dtype.kind in "OUS" else ()
    if np.ma.is_masked(answer) or any(isinstance(x, numbers.Real) and x != x for x in items):
        raise UsageError(f"some of the {what} are NaN or masked, but every node needs one")
    if values.dtype == object and values.ndim == 1:
        kinds = {isinstance(value, str) for value in values}
        values = np.asarray(values.tolist()) if len(kinds) == 1 else values
    if values.ndim != 1 or values.dtype.kind not in "biufUS":
        found = f"{type(answer).__name__} of shape {values.shape} and dtype {values.dtype}"
        raise UsageError(f"the {what} must be a whole number or a string a node, not a {found}")
    if values.dtype.kind == "f" and not (np.isfinite(values) & (values == values.round())).all():
        raise UsageError(f"the {what} must be whole numbers, and some are fractions or NaN")
    return np.unique(values, return_inverse=True)[1]


def index_of(table: object) -> list[str] | None:
    """The names of the rows of a pandas Series or DataFrame."""
    return [str(name) for name in getattr(table, "index", ())] if hasattr(table, "iloc") else None


def node_numbers(count: int) -> list[str]:
    return [str(node) for node in range(count)]


def as_fields(prefix: str, named: dict[Any, Any]) -> Message:
    fields = {}
    for name, given in named.items():
        if given is None:
            continue
        values = np.asarray(given.toarray() if scipy.sparse.issparse(given) else given)
        if values.dtype.kind not in "biuf" or np.ma.is_masked(given):
            raise UsageError(f"{name} must be a number or an array of numbers, not {given!r:.60}")
        fields[f"{prefix}.{name}"] = values.astype(float)
        if values.ndim > 0:
            fields[f"shape.{prefix}.{name}"] = np.array(values.shape)
    return fields


def from_fields(prefix: str, request: Message) -> Named:
    named = Named()
    for field, values in request.items():
        if field.startswith(f"{prefix}."):
            shape = request.get(f"shape.{field}")
            value = float(values[0]) if shape is None else values.reshape(shape)
            named[field[len(prefix) + 1 :]] = value
    return named


def run_method(function: Function, request: Message, settings: Message) -> Message:
    answer = function(network_of(request), int(request["seed"][0]), **settings)
    if not isinstance(answer, dict):
        return labels_reply(answer)
    others = {name: part for name, part in answer.items() if name != "labels"}
    if not all(isinstance(name, str) for name in others) or len(others) > 200:
        raise UsageError("a dict holds labels and other results by name, and not a label by node")
    reply = as_fields("result", others)
    if answer.get("labels") is None and not reply:
        raise UsageError("the answer has neither labels nor any other result")
    return reply if answer.get("labels") is None else {**reply, **labels_reply(answer["labels"])}


def labels_reply(answer: object) -> Message:
    labels, index = group_numbers(answer, "labels"), index_of(answer)
    if index and set(index) == set(node_numbers(len(index))):
        labels = labels[np.argsort([int(name) for name in index])]
    elif index:
        warn("the labels are taken by position, as their index is not the nodes' numbers from 0")
    return {"labels": labels}


def run_measure(function: Function, request: Message, settings: Message) -> Message:
    labels = request["labels"].astype(int) if "labels" in request else None
    parts = {part: from_fields(part, request) for part in request["reads"].split()}
    parts.get("result", {}).update({} if labels is None else {"labels": labels})
    answer = function(
        network_of(request), request["truth"].astype(int), labels, **settings, **parts
    )
    named = {f"value.{name}": answer[name] for name in answer} if isinstance(answer, dict) else {}
    return {field: one_number(value) for field, value in (named or {"value": answer}).items()}


def one_number(answer: object) -> Any:  # noqa: ANN401 (an array)
    value = answer[()] if isinstance(answer, np.ndarray) else answer
    if not isinstance(value, (numbers.Real, np.bool_)):
        found = type(answer).__name__
        raise UsageError(f"a measure must return one number, or a dict of them, not a {found}")
    return np.array([float(value)])


def run_model(function: Function, request: Message, settings: Message) -> Message:
    answer = function(int(request["seed"][0]), **settings)
    keys = set(answer) if isinstance(answer, dict) else set()
    parts = ["adjacency", "labels", "types", "covariates"]
    others = keys - {*parts, "parameters", "node_axes"}
    has_slip = any(difflib.get_close_matches(str(key), parts, cutoff=0.8) for key in others)
    if has_slip or not {"adjacency", "labels"} <= keys:
        raise UsageError(
            "a model must return a dict of adjacency, labels, and perhaps types, covariates and "
            f"true parameters, not {sorted(map(str, keys)) or type(answer).__name__}"
        )
    adjacency = CSR(answer["adjacency"], dtype=float, copy=True)
    nodes = adjacency.shape[0]
    if adjacency.shape != (nodes, nodes):
        raise UsageError(f"the adjacency matrix has the shape {adjacency.shape}")
    adjacency.sum_duplicates()
    adjacency.eliminate_zeros()
    reply = {"offsets": adjacency.indptr, "indices": adjacency.indices, "weights": adjacency.data}
    reply["labels"] = group_numbers(answer["labels"], "labels")
    if answer.get("types") is not None:
        reply["types"] = group_numbers(answer["types"], "types")
    if (given := answer.get("covariates")) is not None:
        values = np.asarray(given.toarray() if scipy.sparse.issparse(given) else given, float)
        if values.ndim not in (1, 2) or len(values) != nodes:
            raise UsageError(f"the covariates have the shape {values.shape}, for {nodes} nodes")
        reply["covariates"] = values
    # A bare matrix has no names: its rows may be in the order of a table, or in that of its index.
    indices = {key: index for key in parts if (index := index_of(answer.get(key)))}
    rows, numbered = indices.get("adjacency"), node_numbers(nodes)
    for key, index in indices.items():
        rows = rows or (numbered if set(index) == set(numbered) else index)
        if index != rows:
            warn(f"the {key} are taken by position, though their index has another order")
    parameters = {**answer.get("parameters", {}), **{key: answer[key] for key in others}}
    axes = node_axes(answer["node_axes"], parameters) if "node_axes" in answer else {}
    return {**reply, **as_fields("model", parameters), **as_fields("model.node_axes", axes)}


def node_axes(given: object, parameters: dict[str, Any]) -> dict[str, Any]:
    """An array that the model does not list has none."""
    if not isinstance(given, dict) or not given.keys() <= parameters.keys():
        raise UsageError('node_axes must be a dict of true parameters, such as {"theta": [0]}')
    return {name: np.ravel(given.get(name, [])) for name in parameters}


RUNNERS = {"method": run_method, "measure": run_measure, "model": run_model}


def call(function: Function, role: str, request: Message) -> Message:
    seed_generators(int(request["seed"][0]))
    with warnings.catch_warnings(record=True) as caught:
        reply = RUNNERS[role](function, request, json.loads(request["settings"]))
    notes = dict.fromkeys(f"{note.category.__name__}: {note.message}" for note in caught)
    return {"kind": "answer", "warnings": "; ".join(notes), **reply}


def describe(error: BaseException) -> Message:
    """The error in one line, and then its traceback without this script's own frames."""
    if isinstance(error, UsageError):
        return {"kind": "error", "message": str(error)}
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals is globals():
        frames = frames.tb_next
    lines = traceback.format_exception(type(error), error, frames)
    message = f"{type(error).__name__}: {error}"
    if isinstance(error, ImportError):
        message += f" (in {sys.executable}; HETCOV_PYTHON chooses another interpreter)"
    return {"kind": "error", "message": f"{message}\n{''.join(lines)}".rstrip()}


def main() -> None:
    faulthandler.enable(all_threads=False)
    own_id = os.getpid()
    requests, replies = os.fdopen(3, "rb"), os.fdopen(4, "wb")
    for stream in (requests, replies):
        os.set_inheritable(stream.fileno(), False)
    while request := read_message(requests):
        try:
            if request["kind"] == "load":
                role = request["role"]
                function, reply = load(request)
                reads = reply["reads"]
            else:
                reply = call(function, role, {**request, "reads": reads})
        except BaseException as error:  # sys.exit() too costs one network, and not the worker.
            reply = describe(error)
        if os.getpid() != own_id:  # A fork that the function left running must not answer too.
            os._exit(0)
        write_message(replies, reply)


globals().pop("__file__", None)  # multiprocessing would look for a file named <stdin>.
main()
