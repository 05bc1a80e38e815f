"""Studies whose model is a fit."""

import json
import shutil

import h5py
import numpy as np
import pytest
import xarray as xr
from harness import assert_same_results

from hetcov_report import write_report

STUDY = {
    "model": {"fit": "fit.h5"},
    "sweep": {"signal": [0, 1]},
    "methods": ["bayes", "het_cov"],
    "clustering": {"alpha_points": 3, "kmeans_starts": 2},
    "replicates": 4,
}
CODE = {
    "python": """
def by_words(network, seed):
    return {"labels": (network.features.toarray()[:, 0] > 0), "words": network.features.sum(),
            "weight": network.adjacency.data.mean()}

def expected_words(network, truth, labels, model):
    return model.sizes @ model.words.sum(axis=1)
""",
    "r": """
by_words <- function(network, seed) {
  words <- network$features
  list(labels = words[, 1] > 0, words = sum(words), weight = mean(network$adjacency@x))
}
expected_words <- function(network, truth, labels, model) sum(model$sizes * rowSums(model$words))
""",
}


def fit(hetcov, seed=1):
    """Fits two communities of 40 nodes with weights, a covariate and words."""
    random = np.random.default_rng(seed)
    labels = np.arange(80) % 2
    alike = labels[:, None] == labels
    pairs = np.argwhere(np.triu(random.random((80, 80)) < np.where(alike, 0.3, 0.08), 1))
    words = np.argwhere(
        random.random((80, 6)) < np.where(labels[:, None] == np.arange(6) % 2, 0.7, 0.2)
    )
    tables = {
        "edges.csv": ["source,target,weight"]
        + [f"{i},{j},{random.lognormal(1 + alike[i, j], 0.5)}" for i, j in pairs],
        "nodes.csv": ["id,age"]
        + [f"{i},{random.normal(40 + 5 * z, 5)}" for i, z in enumerate(labels)],
        "words.csv": ["id,word"] + [f"{i},w{j}" for i, j in words],
    }
    for name, rows in tables.items():
        (hetcov.folder / name).write_text("\n".join(rows))
    files = "edges.csv", "--nodes", "nodes.csv", "--features", "words.csv"
    hetcov("cluster", *files, "-k", 2, "-o", "fit.h5")


def test_a_study_outlasts_the_file_of_its_fit(hetcov, tmp_path):
    fit(hetcov)
    config = hetcov.config(STUDY)
    more = "--set", "replicates=6", "--set", "sweep.signal=[0,0.5,1]"
    hetcov("run", config)
    hetcov("run", config, *more, "-o", "whole.h5")
    for shard in (0, 1):
        hetcov("run", config, "--shard", f"{shard}/2", "-o", f"part{shard}.h5")
    (tmp_path / "fit.h5").unlink()

    hetcov("merge", "part0.h5", "part1.h5", "-o", "merged.h5")
    assert_same_results(tmp_path / "merged.h5", tmp_path / "study.h5")
    errors = xr.load_dataset(tmp_path / "study.h5")["misclustering"].sel(node_type=1)
    assert errors[0].mean() > 0.4 and errors[1].mean() < 0.05
    for source in (config, "merged.h5"):
        shown = hetcov("replay", source, "--replicate", 3, "--method", "het_cov").stdout.split()
        assert float(shown[1]) == errors[0, 1, 3]
    assert "already complete" in hetcov("run", config).stderr
    assert "(8 done before)" in hetcov("run", config, *more).stderr
    assert_same_results(tmp_path / "study.h5", tmp_path / "whole.h5")
    assert "fit.h5: no such file" in hetcov("run", config, "-o", "new.h5", status=2).stderr

    fit(hetcov, seed=2)
    refusal = hetcov("run", config, *more, status=2).stderr
    assert "is not the one that the study sampled" in refusal and len(refusal) < 250


def test_ranks_sample_the_same_fit_and_its_path_starts_at_the_config(hetcov, tmp_path):
    fit(hetcov)
    (tmp_path / "folder").mkdir()
    shutil.move(tmp_path / "fit.h5", tmp_path / "folder")
    config = hetcov.config(STUDY, "folder/fit.json")
    hetcov("run", config, "-o", "alone.h5")
    hetcov("run", config, "-o", "ranks.h5", ranks=2)
    assert_same_results(tmp_path / "ranks.h5", tmp_path / "alone.h5")
    refusal = hetcov("run", config, "-o", "folder/fit.h5", "--overwrite", status=2).stderr
    assert "is the fit itself" in refusal


def test_a_boundary_finds_the_signal_that_a_fit_needs(hetcov, tmp_path):
    fit(hetcov)
    search = {"vary": "signal", "from": 0, "to": 1, "level": 0.2, "tolerance": 0.1}
    config = {key: STUDY[key] for key in ("model", "clustering")}
    hetcov("run", hetcov.config(config | {"methods": ["het_cov"], "boundary": search}))
    with h5py.File(tmp_path / "study.h5") as file:
        assert file["boundary_outcome"][0, 0] == 1 and 0.1 < file["boundary"][0, 0] < 0.9


def test_generate_writes_the_weights_and_words_that_cluster_reads(hetcov):
    fit(hetcov)
    hetcov("generate", hetcov.config({"model": {"fit": "fit.h5", "n": 120}}), "-o", "new")
    assert (hetcov.folder / "new/edges.csv").read_text().startswith("source,target,weight\n")
    files = "new/edges.csv", "--nodes", "new/nodes.csv", "--features", "new/features.csv"
    said = hetcov("cluster", *files, "-k", 2, "--truth", "label").stderr
    assert "6 sparse features" in said and "120 nodes" in said


@pytest.mark.parametrize("language", CODE)
def test_own_code_gets_the_words_and_weights(hetcov, tmp_path, request, language):
    if language == "r":
        request.getfixturevalue("r")
    fit(hetcov)
    (tmp_path / "mine").write_text(CODE[language])
    own = {
        "methods": [{language: "mine:by_words"}],
        "measures": [{language: "mine:expected_words"}],
    }
    hetcov("run", hetcov.config({"model": STUDY["model"], "replicates": 8} | own))
    found = xr.load_dataset(tmp_path / "study.h5")
    assert float(found["words"].mean()) == pytest.approx(
        float(found["expected_words"].mean()), rel=0.07
    )
    assert found["misclustering"].mean() < 0.4 and found["weight"].min() > 3


def test_the_report_shows_the_config_without_the_numbers_of_the_fit(hetcov, tmp_path):
    fit(hetcov)
    hetcov("run", hetcov.config(STUDY))
    with h5py.File(tmp_path / "study.h5") as file:
        assert "block_degrees" in json.loads(file.attrs["config"])["model"]["blockmodel"]
    write_report([tmp_path / "study.h5"], tmp_path / "report")
    page = (tmp_path / "report/index.html").read_text()
    assert "fit.h5" in page and "block_degrees" not in page
