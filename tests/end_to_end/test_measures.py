"""Results beyond labels, measures of them, kept answers, and second thoughts."""

import os
import re
import subprocess

import h5py
import numpy as np
import pytest
import scipy.stats
import xarray as xr
from harness import QUICK, ROOT, assert_same_results, finish, wait_for_records

import hetcov_report

PLANTED = {"model": "planted", "parameters": {"n": 40, "K": 2, "mean_degree": 10, "out_in": 0.2}}
PYTHON = """
import os
import numpy as np

def answer(network, seed):
    if log := os.environ.get("CALLS"):
        open(log, "a").write("x")
    degrees = network.adjacency.sum(axis=0)
    busy = degrees > np.median(degrees)
    extra = {"rare": 7} if seed % 3 == 0 else {}
    return {"membership": np.column_stack([~busy, busy]) * 0.8 + 0.1, "degrees": degrees, "k": 2,
            "p_value": np.random.rand(), "status": 5, "grid": np.arange(6).reshape(2, 3), **extra}

def test(network, seed, shift=0):
    return {"p_value": scipy_norm().sf(np.random.randn() + shift)}

def scipy_norm():
    from scipy.stats import norm
    return norm

def aligned(network, truth, labels, result, model, scale=1):
    degrees = network.adjacency.sum(axis=0)
    same = (degrees == result["degrees"]).all() and (labels == result.membership.argmax(1)).all()
    return {"same": same, "theta": np.corrcoef(model["theta"], degrees)[0, 1],
            "corner": scale * result["grid"][0, 2], "within": model.P[0, 0]}

def first_label(network, truth, labels, model="a setting"):
    return labels[0] + 10 * truth[-1] + len(model)

def broken(network, seed):
    print("about to fail")
    secret = 41 + 1
    raise KeyError(secret)
"""
R = """
answer <- function(network, seed) {
  degrees <- Matrix::rowSums(network$adjacency)
  busy <- degrees > median(degrees)
  list(
    membership = cbind(!busy, busy) * 0.8 + 0.1, degrees = degrees, k = 2, p_value = runif(1),
    status = 5, grid = matrix(0:5, 2, byrow = TRUE), rare = if (seed %% 3 == 0) 7
  )
}
aligned <- function(network, truth, labels, result, model, scale = 1) {
  degrees <- Matrix::rowSums(network$adjacency)
  list(
    same = all(degrees == result$degrees, labels == max.col(result$membership)),
    theta = cor(model$theta, degrees), corner = scale * result$grid[1, 3], within = model$P[1, 1]
  )
}
broken <- function(network, seed) {
  cat("about to fail\\n")
  secret <- 41 + 1
  stop(secret)
}
"""
MODEL = """
import numpy as np

def sample(seed):
    labels = np.arange(20) % 2
    rates = np.array([[0.9, 0.1], [0.1, 0.9]])
    upper = np.triu(np.random.rand(20, 20) < rates[labels][:, labels], 1)
    return {"adjacency": upper + upper.T, "labels": labels, "P": rates}
"""


@pytest.fixture(autouse=True)
def code(tmp_path):
    for name, text in {"mine.py": PYTHON, "mine.R": R, "model.py": MODEL}.items():
        (tmp_path / name).write_text(text)


@pytest.fixture
def function(request):
    """Names a function of the language that the test is for."""
    if request.param == "r":
        request.getfixturevalue("r")
    return lambda name: {request.param: f"mine.{'R' if request.param == 'r' else 'py'}:{name}"}


def in_python(name, **keys):
    return {"python": f"mine.py:{name}", **keys}


def study(hetcov, *options, **config):
    hetcov("run", hetcov.config({"model": PLANTED, "replicates": 9} | config), *options)
    return xr.load_dataset(hetcov.folder / "study.h5")


@pytest.mark.parametrize("function", ["python", "r"], indirect=True)
def test_returned_numbers_are_datasets_and_arrays_reach_the_measures(hetcov, function):
    spread = {"model": "planted", "parameters": PLANTED["parameters"] | {"degree_spread": 0.7}}
    found = study(
        hetcov,
        model=spread,
        methods=[function("answer"), "hom"],
        measures=[function("aligned") | {"better": "lower"}, "rejection", "k_correct"],
        sweep={"aligned.scale": [1, 10], "rejection.level": [0.05, 0.5]},
    )
    mine, other = (found.sel({"method": name}) for name in ("answer", "hom"))
    assert found["p_value"].dims == ("cell", "method", "replicate")
    assert other[["p_value", "k", "rejection"]].to_array().isnull().all()
    assert (mine["returned_status"] == 5).all() and (mine["status"] == 1).all()
    assert 0 < (mine["rare"] == 7).sum() == mine["rare"].count() < mine["rare"].size
    assert mine["misclustering"].notnull().all() and (mine["k_correct"] == 1).all()
    assert (mine["rejection"] == (mine["p_value"] <= found["rejection.level"])).all()
    assert (mine["aligned_same"] == 1).all() and (mine["aligned_theta"] > 0.6).all()
    assert (mine["aligned_corner"] == 2 * found["aligned.scale"]).all()
    assert mine["aligned_within"].values == pytest.approx(10 / (19 + 20 * 0.2))
    assert found["aligned_same"].attrs == {"kind": "measure", "better": "lower", "proportion": 1}
    assert found["p_value"].attrs == {"kind": "returned", "better": "neither", "proportion": 0}


def test_a_test_has_wilsons_interval_also_in_the_stopping_rule(hetcov):
    found = study(
        hetcov,
        methods=[in_python("test")],
        measures=[{"measure": "rejection", "level": 0.01}, in_python("first_label")],
        sweep={"test.shift": [-9, 2.3]},
        replicates={"min": 10, "target_se": 0.04, "measure": "rejection"},
    )
    assert (found.attrs["main_measure"], found["rejection"].attrs["level"]) == ("rejection", 0.01)
    assert found[["misclustering", "first_label"]].to_array().isnull().all()
    assert list(found["replicates_planned"]) == [25, 160]
    for row, values in zip(
        hetcov.table("summary", "study.h5", "--csv"), found["rejection"], strict=True
    ):
        test = scipy.stats.binomtest(int(values.sum()), int(values.count()))
        interval = pytest.approx(test.proportion_ci(method="wilson"))
        assert (float(row["rejection_low"]), float(row["rejection_high"])) == interval
    assert found["rejection_high"][0].item() == pytest.approx(0.1332, abs=1e-4)
    printed = hetcov("summary", "study.h5").stdout
    assert "0.0000 (0.0000 to 0.1332)" in printed and "type 1" not in printed


def test_a_search_finds_the_shift_at_which_a_test_has_its_power(hetcov):
    search = {"vary": "test.shift", "from": 0, "to": 5, "level": 0.8, "tolerance": 0.15}
    found = study(
        hetcov,
        methods=[in_python("test")],
        measures=["rejection"],
        boundary=search | {"measure": "rejection"},
    )
    assert found["boundary_outcome"].item() == 1
    assert found["boundary"].item() == pytest.approx(1.645 + 0.842, abs=0.25)
    assert "the mean rejection crosses 0.8" in hetcov("summary", "study.h5").stdout


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"measures": [{"measure": "rejection", "level": 5}]}, "between 0 and 1"),
        ({"measures": [{"measure": "rejection", "levle": 0.1}]}, 'did you mean "level"'),
        ({"measures": ["rejection"], "sweep": {"rejection.level": [0.1, 0]}}, "between 0 and 1"),
        ({"measures": ["ami"], "sweep": {"ami.level": [0.1]}}, "no method or measure has"),
        ({"replicates": {"target_se": 0.1, "measure": "overlap"}}, '"measures" has no "overlap"'),
        ({"keep": ["seconds"]}, "numbers are stored anyway"),
        ({"keep": ["a b"]}, "a name starts with a letter"),
    ],
)
def test_a_bad_measure_is_refused(hetcov, change, cause):
    assert cause in hetcov("run", hetcov.config(QUICK | change), status=2).stderr


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ("{'p.value': 0.1}", 'called "p.value"'),
        ("{'note': 'fine'}", "note must be a number or an array"),
        ("{'membership': [[1, 0]]}", "a row for each node"),
        ("dict(enumerate(range(40)))", "not a label by node"),
        ("{'p_value': [0.1, 0.2]}", "p_value must be one number"),
        ("{}", "neither labels nor"),
    ],
)
def test_an_unfit_answer_fails_its_record(hetcov, tmp_path, answer, cause):
    (tmp_path / "bad.py").write_text(f"def bad(network, seed): return {answer}")
    found = study(hetcov, replicates=1, methods=[{"python": "bad.py:bad"}])
    assert found["status"].item() == 2 and cause in found["message"][1].item()


def test_rules_that_can_tell_nothing_warn(hetcov):
    rule = {"min": 2, "target_se": 0.1}
    config = hetcov.config({"model": PLANTED, "methods": [in_python("test")], "replicates": rule})
    assert "no method has a value of misclustering" in hetcov("run", config).stderr
    config = hetcov.config(QUICK | {"replicates": 1, "methods": ["hom"], "measures": ["k_correct"]})
    assert "hom is told the true K" in hetcov("run", config, "-o", "told.h5").stderr
    for name, warns in [("pvalue", True), ("p_value", False)]:
        (hetcov.folder / "one.py").write_text(
            f"def one(network, seed): return {{'{name}': [0.01]}}"
        )
        config = {"replicates": 1, "methods": [{"python": "one.py:one"}], "measures": ["rejection"]}
        said = hetcov("run", hetcov.config(config), "--overwrite").stderr
        assert ("no method has a value of rejection" in said) == warns


KEPT = {"model": PLANTED, "replicates": 9, "methods": [in_python("answer"), "hom"]}


def calls_of(hetcov, config, *options, **launch):
    (log := hetcov.folder / "calls").write_text("")
    hetcov("run", hetcov.config(config), *options, env={"CALLS": str(log)}, **launch)
    return len(log.read_text())


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_later_measure_runs_no_method_and_gives_the_same_bits(hetcov, tmp_path, ranks, request):
    if ranks:
        request.getfixturevalue("mpi")
    kept = KEPT | {"keep": ["membership", "degrees", "grid"], "measures": ["ami"]}
    assert calls_of(hetcov, kept) == 9
    later = kept | {"measures": [in_python("first_label"), "ami", "rate_error", "rejection"]}
    assert calls_of(hetcov, later, ranks=ranks) == 0
    later["measures"][0] |= {"settings": {"model": "other"}}
    assert "--redo first_label" in hetcov("run", hetcov.config(later), status=2).stderr
    assert calls_of(hetcov, later, "--redo", "first_label", ranks=ranks) == 0
    hetcov("run", "study.json", "-o", "whole.h5")
    assert_same_results(tmp_path / "study.h5", tmp_path / "whole.h5")
    found = xr.load_dataset(tmp_path / "study.h5", engine="h5netcdf")
    assert found["membership"].shape == (1, 2, 9, 40, 2)
    assert (found["grid"][0, 0] == np.arange(6).reshape(2, 3)).all()
    assert set(np.unique(found["labels"])) == {1, 2}


def test_what_was_not_kept_is_computed_again_or_refused(hetcov, tmp_path):
    assert calls_of(hetcov, KEPT) == 9
    assert calls_of(hetcov, KEPT | {"measures": ["rejection"]}) == 0
    for change, cause in [("measures", "answers were not kept"), ("keep", "--redo answer")]:
        config = KEPT | {"measures": ["rejection"]}
        config[change] = [*config.get(change, []), "labels" if change == "keep" else "overlap"]
        assert cause in hetcov("run", hetcov.config(config), status=2).stderr
    kept = KEPT | {"methods": [in_python("answer")], "keep": ["labels"]}
    assert calls_of(hetcov, kept, "--overwrite") == 9
    assert calls_of(hetcov, kept | {"measures": ["overlap"]}) == 0
    assert calls_of(hetcov, kept | {"measures": ["overlap", in_python("aligned")]}) == 9
    hetcov("run", "study.json", "-o", "whole.h5")
    assert_same_results(tmp_path / "study.h5", tmp_path / "whole.h5")


@pytest.mark.parametrize("stop", ["kill", "terminate"])
def test_scoring_again_survives_a_kill_and_shards_merge(hetcov, tmp_path, stop):
    (tmp_path / "slow.py").write_text(
        "import os, time\n"
        "def slow(network, truth, labels):\n"
        "    time.sleep(float(os.environ.get('PAUSE', 0)))\n"
        "    return {'first': labels[0]}\n"
    )
    kept = KEPT | {"keep": ["labels", "p_value"], "replicates": 60}
    calls_of(hetcov, kept)
    later = kept | {"measures": [{"python": "slow.py:slow"}]}
    process = hetcov.start("run", hetcov.config(later), "--threads", 1, env={"PAUSE": "0.1"})
    wait_for_records(tmp_path / "study.h5")
    getattr(process, stop)()
    finish(process, None)
    assert "incomplete" in hetcov("summary", "study.h5").stderr
    if stop == "terminate":
        assert hetcov_report.read_study(tmp_path / "study.h5").missing.sum() > 0
        assert "p_value" in xr.load_dataset(tmp_path / "study.h5")
    assert calls_of(hetcov, later) == 0
    for shard in (0, 1):
        hetcov("run", "study.json", "--shard", f"{shard}/2", "-o", f"{shard}.h5")
    hetcov("merge", "1.h5", "0.h5", "-o", "whole.h5")
    assert_same_results(tmp_path / "study.h5", tmp_path / "whole.h5")


AXES = {
    "python": """
import numpy as np

def sample(seed, declares):
    upper = np.triu(np.random.rand(20, 20) < 0.4, 1)
    degrees = (upper + upper.T).sum(axis=0)
    axes = {"node_axes": {"table": [1]}} if declares else {}
    return {"adjacency": upper + upper.T, "labels": np.arange(20) % 2, "grid": np.arange(20),
            "table": np.outer(np.arange(20), degrees), **axes}

def in_order(network, truth, labels, result, model):
    return {"table": (model.table == np.outer(np.arange(20), result.degrees)).all(),
            "grid": (model.grid == np.arange(20)).all()}

def means_in_order(network, truth, labels, result, model):
    return (model.M[0] == np.arange(20) / 20).all()
""",
    "r": """
sample <- function(seed, declares) {
  upper <- upper.tri(diag(20)) * (runif(400) < 0.4)
  both <- upper + t(upper)
  table <- outer(0:19, rowSums(both))
  answer <- list(adjacency = both, labels = 1:20 %% 2, grid = 0:19, table = table)
  if (declares) c(answer, list(node_axes = list(table = 2))) else answer
}
""",
}


@pytest.mark.parametrize("language", AXES)
def test_only_the_axes_of_nodes_follow_the_methods_order(hetcov, tmp_path, request, language):
    if language == "r":
        request.getfixturevalue("r")
    for name, text in AXES.items():
        (tmp_path / f"axes_{name}").write_text(text)
    found = study(
        hetcov,
        model={language: f"axes_{language}:sample"},
        sweep={"declares": [1, 0]},
        methods=[in_python("answer")],
        measures=[{"python": "axes_python:in_order"}],
    )
    for name in ("in_order_table", "in_order_grid"):
        assert found[name].mean(["method", "replicate"]).values.tolist() == [1, 0]
    said = hetcov("summary", "study.h5")
    assert "let the model return node_axes" in said.stdout + said.stderr


def test_a_blockmodel_with_as_many_covariates_as_nodes_keeps_their_order(hetcov, tmp_path):
    (tmp_path / "axes.py").write_text(AXES["python"])
    found = study(
        hetcov,
        model={"n": 20, "shares": [[1]], "P": [[0.4]], "M": [[j / 20 for j in range(20)]]},
        methods=[in_python("answer")],
        measures=[{"python": "axes.py:means_in_order"}],
    )
    assert (found["means_in_order"] == 1).all()


def test_an_edited_model_is_accepted_only_if_every_network_is_the_same(hetcov, tmp_path):
    config = {"model": {"python": "model.py:sample"}, "methods": [in_python("answer"), "hom"]}
    config |= {"replicates": 70, "measures": ["rate_error"]}
    calls_of(hetcov, config)
    with h5py.File(tmp_path / "study.h5") as file:
        assert np.median(file["rate_error"][0, 1]) < 0.1
        last = file["network_hash"][0, 0, -1]
    seed = re.search(r"seed=(\d+)", replay_with_seed_shown(hetcov, tmp_path, 69))[1]
    edit = f"1) ^ (seed == {seed}) * np.eye(20, k=3, dtype=bool)"
    (tmp_path / "model.py").write_text(MODEL.replace("1)\n    return", f"{edit}\n    return"))
    assert "another network in cell 0, replicate 69" in hetcov("run", "study.json", status=2).stderr
    (tmp_path / "model.py").write_text(MODEL.replace('"P": rates', '"P": rates / 2'))
    assert "another network in cell 0, replicate 0" in hetcov("run", "study.json", status=2).stderr
    (tmp_path / "model.py").write_text(MODEL + "def unrelated(): pass\n")
    assert calls_of(hetcov, config | {"replicates": 71}) == 1
    assert "already complete" in hetcov("run", "study.json").stderr
    with h5py.File(tmp_path / "study.h5") as file:
        assert file["network_hash"][0, 0, 69] == last


def replay_with_seed_shown(hetcov, tmp_path, replicate):
    (tmp_path / "model.py").write_text(
        MODEL.replace("    labels =", "    print(f'{seed=}')\n    labels =")
    )
    printed = hetcov("replay", "study.json", "--replicate", replicate, "--method", "hom").stderr
    return printed.splitlines()[-1]


@pytest.mark.parametrize("name", ["study-v4.h5", "journal-v4.h5.journal"])
def test_the_fixtures_keep_their_answers_and_packages(hetcov, tmp_path, name):
    hetcov("merge", ROOT / "tests/fixtures" / name, "-o", "merged.h5")
    found = xr.load_dataset(tmp_path / "merged.h5")
    assert found["grid"][0, 0, 1].values.tolist() == [[0, 1, 2], [3, 4, 5]]
    assert found["kept"][0, :, 0].values.tolist() == [1, 2]
    assert found["labels"].notnull().all() and "numpy " in found.attrs["packages"]


def test_a_resume_warns_of_other_versions_of_packages(hetcov, tmp_path):
    (site := tmp_path / "site").mkdir()
    (tmp_path / "uses.py").write_text("import rival\ndef use(network, seed): return {'k': 1}")
    config = hetcov.config({"model": PLANTED, "methods": [{"python": "uses.py:use"}]})
    path = {"PYTHONPATH": os.pathsep.join([str(site), os.environ.get("PYTHONPATH", "")])}
    said = []
    for replicates, version in enumerate(["1.0", "1.0", "2.0"], 1):
        (site / "rival.py").write_text(f"__version__ = '{version}'")
        said.append(hetcov("run", config, "--set", f"replicates={replicates}", env=path).stderr)
    assert ["rival 1.0 and now 2.0" in text for text in said] == [False, False, True]
    with h5py.File(tmp_path / "study.h5") as file:
        packages = file.attrs["packages"].splitlines()
    assert {"rival 1.0", "rival 2.0", f"numpy {np.__version__}"} <= set(packages)


@pytest.mark.parametrize("function", ["python", "r"], indirect=True)
def test_replay_repeats_one_call_also_in_a_debugger(hetcov, tmp_path, function):
    found = study(hetcov, methods=[function("answer"), function("broken")])
    replay = "replay", "study.json", "--replicate", 4, "--method"
    shown = dict(line.split() for line in hetcov(*replay, "answer").stdout.splitlines())
    assert float(shown["p_value"]) == found["p_value"][0, 0, 4]
    said = hetcov(*replay, "broken", status=1).stderr
    assert "about to fail" in said and re.search("broken failed in cell 0, replicate 4: .*42", said)

    in_r = "r" in function("broken")
    process = hetcov.start(*replay, "broken", "--debug", stdin=subprocess.PIPE)
    said = process.communicate(
        "n\nn\nn\nsecret * 1001\nc\n" if in_r else "c\np secret * 1001\nc\n"
    )[1]
    assert ("Browse[" if in_r else "(Pdb)") in said and "42042" in said
    assert process.returncode == 1
    assert 'did you mean "answer"' in hetcov(*replay, "anwser", status=2).stderr
    assert hetcov.files() == ["mine.R", "mine.py", "model.py", "study.h5", "study.json"]
