"""The fitted model in Python: known labels, prediction, checking, sampling, and keeping a fit."""

import copy
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import h5py
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from harness import ROOT

from hetcov_report.report import read_chapters

hc = pytest.importorskip("hetcov", reason="tests/run.sh builds the Python package")
pytestmark = pytest.mark.filterwarnings("error::hetcov.HetcovWarning")

RATES = np.array([[0.4, 0.04], [0.04, 0.25]])
MODEL = {"n": 120, "shares": [[1, 1]], "P": RATES, "M": [[0.9], [0.2]]}
PAIRS = [(0, 1), (0, 119), (118, 119)]


@pytest.fixture(scope="module")
def sample():
    network, truth = hc.generate(MODEL)
    return network.edges, network.nodes[["id", "x1"]], truth


@pytest.fixture(scope="module")
def fit(sample):
    return hc.cluster(sample[0], 2, covariates=sample[1])


def test_known_labels_name_the_clusters_and_a_wrong_one_is_least_plausible(sample, tmp_path):
    edges, nodes, truth = sample
    classes = np.array([7, 3])[truth]
    known = pd.Series(classes, dtype="Int64").where(np.arange(120) % 10 == 0)
    known[10] = classes[10] = 3
    fit = hc.cluster(edges, covariates=nodes, known=known)
    frame = fit.to_frame()
    assert (fit.k, list(fit.names), list(frame["cluster"])) == (2, [7, 3], list(classes))
    assert list(fit.membership.idxmax(axis=1)) == list(classes)
    assert list(frame.loc[frame["plausibility"] < 0.5, "id"]) == [10]
    assert np.array_equal(np.isnan(fit.plausibility), known.isna())
    assert list(fit.parameters.sizes.index.get_level_values("cluster")) == [7, 3]
    by_name = hc.cluster(edges, covariates=nodes.assign(side=known), known="side")
    assert by_name.to_frame().equals(frame)

    fit.check(20, out=tmp_path / "fit.h5")
    (chapter,) = read_chapters([tmp_path / "fit.h5"]).values()
    tables = {t.name: {c.name: list(c.values) for c in t.columns} for t in chapter.tables}
    assert (tables["known"]["name"], tables["known"]["known"]) == (["7", "3"], [5, 7])
    assert tables["least-plausible"]["id"][0] == "10"
    assert tables["fitted-rates"]["high"] == list(fit.parameters.rate_high[0][np.triu_indices(2)])
    assert "triangles" in tables["check"]["statistic"]
    assert list(hc.load(tmp_path / "fit.h5").names) == ["7", "3"]


def test_the_parameters_are_near_those_of_the_simulation(fit):
    parameters = fit.parameters
    assert abs(parameters.P - RATES).max() < 0.03
    assert (parameters.rate_low < parameters.rate).all()
    assert (parameters.rate < parameters.rate_high).all()
    (variable,) = parameters.variables
    assert (list(parameters.sizes), variable["columns"]) == ([60, 60], ["x1"])
    assert variable["means"].ravel() == pytest.approx([0.9, 0.2], abs=0.12)
    assert list(fit.membership.sum(axis=1)) == pytest.approx([1] * 120, abs=1e-5)
    assert list(fit.membership.max(axis=1)) == pytest.approx(fit.confidence, abs=1e-5)
    assert fit.log_evidence > 100


def test_the_answers_are_those_of_the_program(fit, hetcov, tmp_path):
    fit.save(tmp_path / "fit.h5")
    frame = pd.DataFrame(PAIRS, columns=["source", "target"])
    frame.to_csv(tmp_path / "pairs.csv", index=False)
    rows = hetcov.table("predict", "fit.h5", "--pairs", "pairs.csv")
    expected = [float(row["probability"]) for row in rows]
    for pairs in (PAIRS, iter(PAIRS), np.array(PAIRS), frame * 1.0, frame.assign(note="x")):
        assert fit.predict_edges(pairs) == pytest.approx(expected, abs=1e-6)
    assert len(fit.predict_edges([])) == 0
    top = fit.missing_edges(5)
    rows = hetcov.table("predict", "fit.h5", "--top", 5)
    assert top[["source", "target"]].to_numpy().tolist() == [
        [int(row["source"]), int(row["target"])] for row in rows
    ]
    assert fit.predict_edges(top) == pytest.approx(top["probability"])

    fit.check(out=tmp_path / "own.h5")
    hetcov("check", "fit.h5", "-o", "checked.h5")
    with h5py.File(tmp_path / "own.h5") as own, h5py.File(tmp_path / "checked.h5") as checked:
        assert np.array_equal(own["sampled"], checked["sampled"])
    network, truth = fit.simulate(4, replicate=1)
    generated, labels = hc.generate({"fit": tmp_path / "fit.h5"}, 4, replicate=1)
    assert network.edges.equals(generated.edges)
    assert np.array_equal(truth, labels)
    assert not network.edges.equals(fit.simulate(5, replicate=1)[0].edges)


def test_new_nodes_come_as_their_edges_as_the_grown_graph_or_as_files(sample, tmp_path):
    edges, nodes, _ = sample
    is_new, has_new = nodes["id"].isin([5, 100]), edges.isin([5, 100]).any(axis=1)
    fit = hc.cluster(edges[~has_new], 2, covariates=nodes[~is_new])
    placed = fit.predict(edges[has_new], covariates=nodes[is_new])
    assert placed[["id", "cluster"]].to_numpy().tolist() == [[5, 0], [100, 1]]
    assert fit.predict(edges, covariates=nodes).equals(placed)
    grown = nx.from_pandas_edgelist(edges)
    shares = fit.predict(grown, covariates=nodes[is_new], membership=True)
    assert list(shares.loc[[5, 100]].max(axis=1)) == pytest.approx(list(placed["confidence"]))
    edges[has_new].to_csv(tmp_path / "edges.csv", index=False)
    nodes[is_new].to_csv(tmp_path / "nodes.csv", index=False)
    from_files = fit.predict(tmp_path / "edges.csv", covariates=tmp_path / "nodes.csv")
    assert from_files.equals(placed.astype({"id": str}))
    with pytest.raises(ValueError, match='no covariate "age"'):
        fit.predict(edges[has_new], covariates=nodes[is_new].rename(columns={"x1": "age"}))


def test_pairs_go_by_the_callers_own_ids():
    names = [1, *((0, at) for at in range(5)), "1", *((1, at) for at in range(5))]
    graph = nx.relabel_nodes(nx.barbell_graph(6, 0), dict(enumerate(names)))
    fit = pickle.loads(pickle.dumps(hc.cluster(graph, 2)))
    assert fit.predict_edges([(1, (0, 0))]) > 0.5 > fit.predict_edges([("1", (0, 0))])
    assert set(fit.missing_edges(3)["source"]) <= set(names)


def test_two_sides_that_share_ids_go_by_their_columns():
    rows = [(user, film) for user in range(20) for film in range(20) if (user < 5) == (film >= 5)]
    fit = hc.cluster(pd.DataFrame(rows[1:], columns=["user", "film"]), 2, bipartite=True)
    (top,) = fit.missing_edges(1).itertuples(index=False)
    assert (*top[:2], *top[3:]) == (*rows[0], "user", "film")
    swapped = pd.DataFrame([rows[0][::-1]], columns=["film", "user"])
    assert fit.predict_edges(swapped) == pytest.approx([top.probability])


def test_a_sample_keeps_directions_layers_and_words():
    layers = [[[0.3, 0.3], [0.01, 0.3]], [[0.1, 0.01], [0.01, 0.1]]]
    model = {"n": 100, "shares": [[1, 1]], "layers": [{"P": rates} for rates in layers]}
    network, truth = hc.generate(model | {"directed": True})
    words = np.random.default_rng(1).random((100, 8)) < np.repeat(np.eye(2), 4, axis=1)[truth] * 0.6
    fit = hc.cluster(network, features=scipy.sparse.csr_array(words))
    assert fit.parameters.rate == pytest.approx(np.array(layers), abs=0.03)
    assert (fit.parameters.words > 0.3).tolist() == np.repeat(np.eye(2), 4, axis=1).tolist()
    again, labels = fit.simulate()
    refit = hc.cluster(again, truth=labels)
    assert (again.directed, again.features.shape) == (True, (100, 8))
    assert (refit.scores["accuracy"].min(), refit.parameters.words.shape) == (1, (2, 8))


def test_copies_and_files_answer_alike(fit, tmp_path):
    fit.save(tmp_path / "fit.h5")
    loaded, pickled = hc.load(tmp_path / "fit.h5"), pickle.loads(pickle.dumps(fit))
    copies = loaded, copy.copy(fit), copy.deepcopy(fit), pickle.loads(pickle.dumps(pickled))
    for other in copies:
        assert np.array_equal(other.predict_edges(PAIRS), fit.predict_edges(PAIRS))
        assert other.edge_rates.equals(fit.edge_rates)
    assert loaded.to_frame().equals(fit.to_frame().astype({"id": str}))
    assert (loaded.log_evidence, loaded.notes) == (fit.log_evidence, fit.notes)


def test_a_pickle_that_cannot_hold_the_model_keeps_the_clusters(fit, monkeypatch, tmp_path):
    monkeypatch.setenv("TMPDIR", str(tmp_path / "absent"))
    bare = pickle.loads(pickle.dumps(fit))
    assert np.array_equal(bare.labels, fit.labels)
    with pytest.raises(ValueError, match=r"`save`.*`hetcov.load`"):
        bare.check()


def test_old_files_and_other_methods_have_no_model(sample):
    old = hc.load(ROOT / "tests/fixtures/clustering-v1.h5")
    assert "holds no model" in repr(old)
    for fit in (old, hc.cluster(sample[0], 2, method="het")):
        assert fit.log_evidence is None
        for ask in (fit.simulate, fit.missing_edges, lambda fit=fit: fit.membership):
            with pytest.raises(ValueError, match="no model"):
                ask()


def test_bad_questions_are_refused(fit, tmp_path):
    for ask, cause in [
        (lambda: fit.predict_edges([(0, 1), (0, "nobody")]), "nobody"),
        (lambda: fit.predict_edges([(0, None)]), "missing in the row 0"),
        (lambda: fit.predict_edges([(0, 1, 2)]), "expected two columns"),
        (lambda: fit.predict_edges((0, 1)), "pairs of ids"),
        (lambda: fit.predict(pd.DataFrame([(0, 500)]), k=2), "no argument `k`"),
        (lambda: fit.missing_edges(0), "`top`.*from 1"),
        (lambda: fit.check(5), "`samples`.*from 20"),
        (lambda: fit.simulate(-1), "seed"),
        (lambda: fit.save(tmp_path / "fit.pickle"), r"must end in \.h5"),
        (lambda: hc.load(tmp_path / "absent.h5"), "absent.h5"),
    ]:
        with pytest.raises(ValueError, match=cause):
            ask()
    assert not list(tmp_path.iterdir())


def test_threads_share_a_fit_and_ctrl_c_ends_a_question(sample, fit, tmp_path):
    fresh = hc.cluster(sample[0], 2, covariates=sample[1])
    with ThreadPoolExecutor(3) as threads:
        for found in threads.map(fresh.predict_edges, [PAIRS] * 3):
            assert np.array_equal(found, fit.predict_edges(PAIRS))
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        fresh.check(100_000, out=tmp_path / "fit.h5")
    assert not list(tmp_path.iterdir())
    assert np.array_equal(fresh.predict_edges(PAIRS), fit.predict_edges(PAIRS))
