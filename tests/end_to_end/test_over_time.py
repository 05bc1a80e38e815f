"""Time, directions and layers: in studies, in users' files, from Python, and in the report."""

import io
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from harness import ROOT, assert_same_results

from hetcov_report import write_report

SEQUENCE = {"n": 120, "r3": 0.3, "mean_degree": 12, "snapshots": 5, "switch_probability": 0.1}
EVERYTHING = SEQUENCE | {"directed": True, "layers": [{"r3": 0.3}, {"r3": -0.1}]}
FLAGS = "--directed", "--layer", "layer", "--time", "time"


def errors(hetcov, name, *settings):
    """The mean misclustering of a shipped study, by cell and method."""
    changes = [part for setting in settings for part in ("--set", setting)]
    hetcov("run", ROOT / "configs" / f"{name}.json", "-o", "out.h5", "--set", "seed=7", *changes)
    means = xr.load_dataset(hetcov.folder / "out.h5", engine="h5netcdf").misclustering
    return means.mean(["replicate", "node_type"]).to_pandas()


def generate(hetcov, model):
    hetcov("generate", hetcov.config({"model": model}), "-o", ".")
    return [pd.read_csv(hetcov.folder / f"{name}.csv") for name in ("edges", "nodes")]


def cluster(hetcov, *options):
    run = hetcov(
        "cluster", "edges.csv", "--nodes", "nodes.csv", "--truth", "label", "-k", 3, *options
    )
    return pd.read_csv(io.StringIO(run.stdout)) if run.stdout.startswith("id,") else run


def agreement(found, nodes):
    """Under one matching of labels for all times."""
    both = found.merge(nodes, on=["id", "type", "time"], validate="1:1")
    counts = both.groupby(["type", "cluster", "label"]).size()
    return counts.groupby(["type", "cluster"]).max().sum() / len(found)


def test_the_joint_fit_matches_both_baselines_and_beats_them_between(hetcov):
    found = errors(hetcov, "switching", "replicates=2", "sweep.switch_probability=[0,0.2,0.6667]")
    baseline = found[["separate", "pooled"]].min(axis=1)
    assert (found.refined < baseline + 0.01).all()
    assert found.refined[1] < baseline[1] - 0.05
    assert (found.refined - found.bayes).abs().max() < 0.03


def test_snapshots_below_the_threshold_add_up(hetcov):
    found = errors(hetcov, "below_threshold", "replicates=2", "sweep.snapshots=[8]").iloc[0]
    assert found.separate > 0.45
    assert found.refined < min(0.12, found.bayes + 0.03)


@pytest.mark.parametrize("name", ["directed", "layers"])
def test_groups_that_the_summed_graph_hides_are_found(hetcov, name):
    found = errors(hetcov, name, "replicates=2").iloc[-1]
    assert found.het > 0.4
    assert found.refined < min(0.1, found.bayes + 0.02)


def test_such_a_study_extends_and_does_not_depend_on_threads(hetcov):
    config = hetcov.config({"model": EVERYTHING, "methods": ["refined", "het_cov", "bayes"]})
    hetcov("run", config, "-o", "whole.h5", "--threads", 1, "--set", "replicates=2")
    for count in (1, 2):
        hetcov("run", config, "-o", "steps.h5", "--threads", 2, "--set", f"replicates={count}")
    assert_same_results(hetcov.folder / "steps.h5", hetcov.folder / "whole.h5")
    assert write_report([hetcov.folder / "whole.h5"], hetcov.folder / "report").page.exists()


def test_clusters_keep_their_numbers_while_nodes_enter_and_leave(hetcov):
    edges, nodes = generate(hetcov, SEQUENCE)
    nodes = nodes[(nodes.id % 5 != nodes.time) & ((nodes.id % 7 > 0) | (nodes.time > 3))]
    for end in ("source", "target"):
        edges = edges.merge(nodes[["id", "time"]].rename(columns={"id": end}))
    days = np.random.default_rng(1).integers(1, 29, len(edges))
    dates = [f"{day}/{month}/2020" for day, month in zip(days, edges.time, strict=True)]
    edges.assign(time=dates).to_csv(hetcov.folder / "edges.csv", index=False)
    nodes = nodes.assign(time=[f"2020-{month:02}" for month in nodes.time])
    nodes.to_csv(hetcov.folder / "nodes.csv", index=False)
    found = cluster(hetcov, "--time", "time", "--period", "1m")
    assert list(found) == ["id", "type", "time", "cluster", "confidence"]
    assert len(found) == len(nodes)
    assert agreement(found, nodes) > 0.9


def test_covariates_may_drift_and_a_type_may_come_once(hetcov):
    edges, nodes = generate(hetcov, SEQUENCE | {"covariates": "gaussian", "d_cov": 2})
    nodes[["x1", "x2", "x3"]] += np.outer(nodes.time, [3, -2, 1])
    second = nodes.id[nodes.type == 2]
    for table, column in ((edges, "source"), (edges, "target"), (nodes, "id")):
        table[column] += np.where(table[column].isin(second), 1000 * table.time, 0)
    edges.to_csv(hetcov.folder / "edges.csv", index=False)
    nodes.to_csv(hetcov.folder / "nodes.csv", index=False)
    assert agreement(cluster(hetcov, "--time", "time"), nodes) > 0.93


def test_every_output_has_the_times_and_layers(hetcov):
    edges, nodes = generate(hetcov, EVERYTHING)
    run = cluster(hetcov, *FLAGS, "-o", "c.csv", "-o", "c.h5", "-o", "c.graphml")
    assert f"120 nodes (1=60,2=60), {len(edges)} directed edges in 2 layers, 5 snap" in run.stderr
    found = pd.read_csv(hetcov.folder / "c.csv")
    assert agreement(found, nodes) > 0.97

    graph = nx.read_graphml(hetcov.folder / "c.graphml")
    assert graph.is_directed()
    arcs = {
        (
            int(graph.nodes[a]["name"]),
            int(graph.nodes[b]["name"]),
            int(layer),
            int(graph.nodes[a]["time"]),
        )
        for a, b, layer in graph.edges(data="layer")
    }
    assert arcs == set(edges.itertuples(index=False, name=None))

    for engine in ("h5netcdf", "netcdf4"):
        stored = xr.load_dataset(hetcov.folder / "c.h5", engine=engine)
        assert stored.snapshot.values.tolist() == found.time.tolist()
        assert float((stored.layer_rate * stored.block_pairs).sum()) > len(edges) / 2
    sizes = found[found.type == 1].query("cluster == 1").groupby("time").size()
    assert stored.block_pairs[0, 0] == (sizes * (sizes - 1) // 2).sum()
    moved = nodes.groupby("id").label.diff().ne(0)[nodes.time > 1]
    assert np.abs(stored.change_probability.values[moved.index] - moved).mean() < 0.05

    folder = write_report([hetcov.folder / "c.h5"], hetcov.folder / "report").page.parent
    assert all(list(folder.rglob(f"*{name}.png")) for name in ("alluvial", "layer-rates"))
    changes = pd.read_csv(next(folder.rglob("*changes.csv")))
    assert len(changes) == found.groupby("id").cluster.diff().fillna(0).ne(0).sum()


def test_spectral_methods_say_that_they_see_the_sum(hetcov):
    generate(hetcov, EVERYTHING)
    run = cluster(hetcov, *FLAGS, "--method", "het_cov", "--quiet", "-o", "c.csv")
    assert "het_cov sees only the summed, symmetric graph" in run.stderr


def test_python_gives_the_programs_clusters(hetcov):
    package = pytest.importorskip("hetcov")
    edges, nodes = generate(hetcov, EVERYTHING)
    expected = cluster(hetcov, *FLAGS).drop(columns="confidence")
    options = {"directed": True, "layer": "layer", "time": "time"}
    graph = nx.from_pandas_edgelist(edges, edge_attr=True, create_using=nx.MultiDiGraph)
    files = {"covariates": hetcov.folder / "nodes.csv", "truth": "label"}
    for fit in (
        package.cluster(edges, covariates=nodes, truth="label", **options),
        package.cluster(graph, covariates=nodes, truth="label", **options),
        package.cluster(hetcov.folder / "edges.csv", **files, **options),
    ):
        found = fit.to_frame().drop(columns="confidence").astype(int)
        pd.testing.assert_frame_equal(found.assign(cluster=fit.labels + 1), expected)
    whole = package.cluster(package.generate(EVERYTHING)[0])
    assert (whole.labels + 1).tolist() == expected.cluster.tolist()

    fixed = nodes[nodes.time == 1].drop(columns=["time", "label"])
    assert package.cluster(edges, covariates=fixed, **options).ids.tolist() == nodes.id.tolist()
    dated = edges.assign(time=pd.to_datetime(edges.time * 200, unit="D"))
    assert set(package.cluster(dated, time="time", period="1y").times) == {1970, 1971, 1972}
    with pytest.raises(ValueError, match="no direction"):
        package.cluster(nx.karate_club_graph(), directed=True)
    with pytest.raises(ValueError, match="both as files, or both in memory"):
        package.cluster(hetcov.folder / "edges.csv", covariates=fixed, time="time")


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        ({"switch_probability": 0.1}, 'needs "snapshots"'),
        ({"snapshots": 3, "switch_probability": 1.5}, "switch_probability"),
        ({"layers": []}, "at least one layer"),
        ({"layers": [{"r3": 0.1}, {"r3": 2}]}, "layers[1]"),
        ({"shares": [[1, 1]], "P": [[0.1, 0.2], [0.3, 0.1]]}, "symmetric"),
    ],
    ids=json.dumps,
)
def test_a_bad_model_names_its_key(hetcov, model, cause):
    assert cause in hetcov("run", hetcov.config({"model": model}), status=2).stderr


def test_a_directed_fits_edge_rate_runs_from_row_to_column(hetcov):
    model = {"n": 120, "shares": [[1, 1]], "P": [[0.3, 0.4], [0.02, 0.1]], "directed": True}
    edges, nodes = generate(hetcov, model)
    hetcov("cluster", "edges.csv", "--directed", "-k", 2, "-o", "c.h5")
    counts = pd.crosstab(*(nodes.label[edges[end]].to_numpy() for end in ("source", "target")))
    rates = xr.load_dataset(hetcov.folder / "c.h5", engine="h5netcdf").edge_rate
    np.testing.assert_allclose(rates, counts / (60 * 60 - 60 * np.eye(2)))
