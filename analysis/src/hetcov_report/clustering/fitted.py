"""The fitted model as a clustering file holds it, in the order of `Clustering.blocks`."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hetcov_report.files import Floats, Integers, ResultFile


@dataclass(frozen=True)
class BlockEdges:
    """Arrays of blocks × blocks. A quotient is NaN where it has no denominator."""

    edges: Integers
    pairs: Integers
    rate: Floats
    expected: Floats
    ratio: Floats
    mean_weight: Floats | None


@dataclass(frozen=True)
class Timeline:
    """Over time, a node is an individual in one snapshot. Both count from 0."""

    names: list[str]
    ids: list[str]
    snapshot: Integers
    individual: Integers
    change_probability: Floats | None
    empty_periods: Integers | None
    """For each snapshot, those without edges since the one before."""


@dataclass(frozen=True)
class Truth:
    """Each node's position in `names`, or −1; and each score by type."""

    names: list[str]
    of_node: Integers
    scores: dict[str, Floats]


@dataclass(frozen=True)
class LayerRates:
    """Edges per pair of nodes [layer, from block, to block]."""

    names: list[str]
    directed: bool
    rate: Floats


@dataclass(frozen=True)
class ModelRates:
    """The model's P and its 95% intervals, each [layer, from block, to block]."""

    layers: list[str]
    directed: bool
    rate: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Known:
    """For each node: its id, its known class in `names` or −1, and how plausible that is."""

    names: list[str]
    ids: list[str]
    of_node: Integers
    plausibility: Floats


class Statistic(NamedTuple):
    """Of the network and of samples of its fit. The finding is empty if they are alike."""

    name: str
    description: str
    observed: float
    samples: Floats
    finding: str


class Marker(NamedTuple):
    """A covariate that sets a block apart from the rest of its type."""

    covariate: str
    mean: float
    mean_elsewhere: float
    evidence: float


def read_block_edges(file: ResultFile) -> BlockEdges | None:
    """None for a file from before they were stored."""
    if "block_edges" not in file:
        return None
    axes = "block", "other_block"
    if file.length("block") != file.length("other_block"):
        raise file.damaged("'block' and 'other_block' differ")
    edges, pairs = file.integers("block_edges", *axes), file.integers("block_pairs", *axes)
    return BlockEdges(
        edges=edges,
        pairs=pairs,
        rate=edges / np.where(pairs > 0, pairs, np.nan),  # Unlike edge_rate, without directions.
        expected=file.floats("expected_edges", *axes),
        ratio=file.floats("edge_ratio", *axes),
        mean_weight=file.optional_floats("mean_weight", *axes),
    )


def read_timeline(file: ResultFile) -> Timeline | None:
    if "snapshot" not in file:
        return None
    names = file.texts("time")
    return Timeline(
        names,
        file.texts("node"),
        file.indices("snapshot", "node", allowed=range(1, len(names) + 1)) - 1,
        file.indices("individual", "node", allowed=range(file.length("node"))),
        file.optional_floats("change_probability", "node"),
        file.integers("empty_periods", "time") if "empty_periods" in file else None,
    )


def read_truth(file: ResultFile) -> Truth | None:
    if "truth" not in file:
        return None
    names = file.texts("class_name")
    return Truth(
        names,
        file.indices("truth", "node", allowed=range(len(names) + 1)) - 1,
        {score: file.floats(score, "node_type") for score in ("accuracy", "ari", "nmi")},
    )


def read_layer_rates(file: ResultFile) -> LayerRates | None:
    """None unless the network has layers or directions."""
    if "layer_rate" not in file:
        return None
    rates = file.floats("layer_rate", "layer", "block", "other_block")
    return LayerRates(file.texts("layer"), file.number("directed") == 1, rates)


def read_model_rates(file: ResultFile, blocks: list[str]) -> ModelRates | None:
    """Among these blocks, named "type:cluster": the model may have empty ones too."""
    if "rate" not in file:
        return None
    position = {name: place for place, name in enumerate(file.texts("model_block"))}
    places = np.array([position[name] for name in blocks])
    if file.length("model_block") != file.length("other_model_block"):
        raise file.damaged("'model_block' and 'other_model_block' differ")
    axes = "model_layer", "model_block", "other_model_block"
    rate, low, high = (
        file.floats(name, *axes)[:, places[:, None], places]
        for name in ("rate", "rate_low", "rate_high")
    )
    directed = file.origin().attributes.get("directed") == 1
    return ModelRates(file.texts("model_layer"), directed, rate, low, high)


def read_known(file: ResultFile) -> Known | None:
    if "known" not in file:
        return None
    names = file.texts("known_name")
    return Known(
        names,
        file.texts("node"),
        file.indices("known", "node", allowed=range(len(names) + 1)) - 1,
        file.floats("plausibility", "node"),
    )


def read_check(file: ResultFile) -> list[Statistic]:
    if "statistic" not in file:
        return []
    columns = (
        file.texts("statistic"),
        file.texts("statistic_description", "statistic"),
        file.floats("observed", "statistic"),
        file.floats("sampled", "statistic", "sample"),
        file.texts("finding", "statistic"),
    )
    return [Statistic(*fields) for fields in zip(*columns, strict=True)]


def read_markers(file: ResultFile) -> list[list[Marker]] | None:
    """Each block's markers, the clearest first; None if none were looked for."""
    if "marker" not in file:
        return None
    axes = "block", "marker_rank"
    names = file.texts("marker", *axes)
    means, elsewhere, evidence = (
        file.floats(f"marker_{part}", *axes) for part in ("mean", "mean_elsewhere", "evidence")
    )
    return [
        [Marker(*fields) for fields in zip(*block, strict=True) if not np.isnan(fields[-1])]
        for block in zip(names, means, elsewhere, evidence, strict=True)
    ]
