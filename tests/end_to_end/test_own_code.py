"""Users' methods, models and measures in Python, in R, and as commands."""

import csv
import json
import os
import re
import signal
import subprocess
import venv
from pathlib import Path

import h5py
import jsonschema
import numpy as np
import pytest
from harness import ROOT, assert_same_results, finish, wait_until

import hetcov_report as hr

EXAMPLES = ROOT / "examples" / "own_code"
SMALL = {"replicates": 6, "model": {"n": 40}}

PYTHON = """
import ctypes, json, os, random, subprocess, sys, time, warnings
import numpy as np

def guess(network, seed, clusters=3):
    print("noise" * 20_000)
    os.write(1, b"HCW1 more noise")
    return np.random.randint(clusters, size=len(network.types)) + (random.random() < 0.5) * 7

def look(network, seed, **settings):
    seen = dict(vars(network), adjacency=network.adjacency.toarray())
    json.dump({key: np.ravel(value).tolist() for key, value in seen.items()}, open("seen", "w"))
    network.adjacency.data[:] = 0
    return ["a" if node % 2 else "b" for node in range(len(network.types))]

def faulty(network, seed, fault):
    if fault == "exception": return {}[fault]
    if fault == "exit": sys.exit(0)
    if fault == "crash": ctypes.string_at(0)
    if fault == "timeout": time.sleep(600)
    if fault == "short": return [0, 1]
    if fault == "fractions": return network.types + 0.5
    if fault == "nothing": return None
    if fault == "none": os.fork()
    if fault == "warning": warnings.warn("take care")
    return network.types

def hang(network, seed):
    child = subprocess.Popen(["sleep", "600"])
    names = [name for name in os.environ if name.startswith(("OMPI_", "PMI"))]
    about = {"pids": [os.getpid(), child.pid], "mpi": names, "blas": os.environ["OMP_NUM_THREADS"]}
    json.dump(about, open(f"{os.getpid()}.new", "w"))
    os.rename(f"{os.getpid()}.new", f"{os.getpid()}.worker")
    time.sleep(600)

def sample(seed, weight, size=6):
    ring = np.roll(np.eye(size), 1, axis=0) * weight
    labels = ["left" if node < size // 3 else "right" for node in range(size)]
    return {"adjacency": ring + ring.T, "labels": labels, "covariates": np.random.rand(size, 2)}

def named(network, seed, names):
    import pandas as pd
    labels = pd.Series(network.covariates[:, 0])
    if names == "sorted": return labels.sort_values()
    if names == "other": return labels.set_axis(labels.index + 1000)
    if names == "missing": return [float("nan"), *labels.astype(str)[1:]]
    return np.ma.masked_equal(labels, 0)

def same(seed):
    import pandas as pd
    labels = pd.Series([0, 0, 1, 1], index=[3, 0, 1, 2])
    return {"adjacency": 1 - np.eye(4), "labels": labels}

def blocks(network, truth, labels):
    return truth.max() + 1 - truth.min()
"""

R = """
guess <- function(network, seed, clusters = 3) {
  cat(rep("noise", 20000))
  sample.int(clusters, length(network$types), replace = TRUE)
}
look <- function(network, seed, ...) {
  network$types <- network$types - 1
  flat <- vapply(network, function(value) toString(t(as.matrix(value))), "")
  writeLines(paste0("{", toString(sprintf('"%s": [%s]', names(flat), flat)), "}"), "seen")
  settings <- list(sizes = c(1, 2.5), word = 'é "a", [b]', more = list(on = TRUE, off = NULL))
  stopifnot(identical(list(...), settings))
  factor(rep(c("a", "b"), length.out = length(network$types)))
}
faulty <- function(network, seed, fault) {
  switch(fault,
    exception = return(log(fault)), exit = quit(), crash = tools::pskill(Sys.getpid(), 9),
    timeout = Sys.sleep(600), short = return(0:1), fractions = return(network$types + 0.5),
    nothing = return(NULL), warning = warning("take care")
  )
  network$types
}
sample <- function(seed, weight, size = 6) {
  ring <- diag(size)[c(size, 1:(size - 1)), ] * weight
  labels <- ifelse(seq_len(size) <= size %/% 3, "left", "right")
  list(adjacency = ring + t(ring), labels = labels, covariates = matrix(runif(2 * size), size))
}
named <- function(network, seed, names) {
  labels <- stats::setNames(network$covariates[, 1], seq_along(network$types))
  if (names == "sorted") sort(labels) else c(NA, labels[-1])
}
same <- function(seed) list(adjacency = 1 - diag(4), labels = c(`4` = 0, `1` = 0, `2` = 1, `3` = 1))
match <- unique <- function(...) stop("not the worker's")
blocks <- function(network, truth, labels) max(truth) / min(truth)
"""


@pytest.fixture(params=["python", "r"])
def code(request, tmp_path):
    """Gives the entry of a config for one of the functions above."""
    if request.param == "r":
        request.getfixturevalue("r")
    file, text = {"python": ("mine.py", PYTHON), "r": ("mine.R", R)}[request.param]
    (tmp_path / file).write_text(text, "utf-8")
    return lambda function, **more: {request.param: f"{file}:{function}", **more}


in_python = pytest.mark.parametrize("code", ["python"], indirect=True)


def rows_of(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def test_a_function_gets_the_network_that_generate_writes(hetcov, tmp_path, code):
    settings = {"sizes": [1, 2.5], "word": 'é "a", [b]', "more": {"on": True, "off": None}}
    methods = [code("look", settings=settings, K=[2, 4])]
    config = hetcov.config(
        SMALL | {"replicates": 1, "methods": methods, "measures": ["modularity"]}
    )
    assert "failed" not in hetcov("run", config).stderr
    hetcov("generate", config, "--shuffle", "-o", "network")
    nodes, adjacency = rows_of(tmp_path / "network/nodes.csv"), np.zeros((40, 40))
    for edge in rows_of(tmp_path / "network/edges.csv"):
        adjacency[int(edge["source"]), int(edge["target"])] = 1
    assert json.loads((tmp_path / "seen").read_text()) == {
        "adjacency": (adjacency + adjacency.T).ravel().tolist(),
        "types": [int(node["type"]) - 1 for node in nodes],
        "covariates": [float(node[f"x{column}"]) for node in nodes for column in (1, 2, 3)],
        "k": [2, 4],
    }


def test_random_and_noisy_code_gives_the_same_on_any_layout(hetcov, mpi, tmp_path, code):
    study = SMALL | {"methods": [code("guess")], "sweep": {"guess.clusters": [1, 5]}}
    config = hetcov.config(study | {"measures": ["clusters", code("blocks")]})
    assert hetcov("run", config, "--threads", 1, "--quiet").stderr == ""
    (tmp_path / "elsewhere").mkdir()
    hetcov.folder = tmp_path / "elsewhere"
    assert hetcov("run", f"../{config}", "--threads", 1, ranks=2).stdout == ""
    assert_same_results(tmp_path / "elsewhere/study.h5", tmp_path / "study.h5")
    with h5py.File(tmp_path / "study.h5") as file:
        assert (file["clusters"][0] == 2).all()
        assert len(np.unique(file["ari"][1, 0], axis=0)) == 6
        assert (file["blocks"][...] == 6).all()


def test_a_fault_costs_one_record_and_keeps_its_reason(hetcov, code):
    reasons = {
        "exception": r"(?s)Error: .*Traceback.*faulty",
        "exit": "SystemExit|exited with status 0",
        "crash": r"(?s)signal 11.*in faulty|signal 9",
        "timeout": "no answer within 3 s",
        "short": "2 labels for 40 nodes",
        "fractions": "must be whole numbers",
        "nothing": "not a (NoneType|NULL)",
        "warning": "take care",
        "none": "^$",
    }
    study = {"replicates": 1, "sweep": {"faulty.fault": list(reasons)}}
    hetcov("run", hetcov.config(SMALL | study | {"methods": [code("faulty", timeout=3), "hom"]}))
    rows = hetcov.table("summary", "study.h5", "--replicates")[::2]
    assert [row["status"] for row in rows[::2]] == ["failed"] * 7 + ["done"] * 2
    assert {row["status"] for row in rows[1::2]} == {"done"}
    for row in rows[::2]:
        assert re.search(reasons[row["faulty.fault"]], row["message"]), row


def test_labels_go_to_the_nodes_that_they_name_and_none_may_be_missing(hetcov, code):
    model = {"n": 40, "shares": [[1, 1]], "P": [[0.1, 0.1], [0.1, 0.1]], "M": [[0], [1]]}
    sweep = {"named.names": ["sorted", "missing", "masked", "other"]}
    study = {"replicates": 1, "model": model, "sweep": sweep, "methods": [code("named")]}
    hetcov("run", hetcov.config(study))
    by_name, missing, masked, other = hetcov.table("summary", "study.h5", "--replicates")
    assert (by_name["misclustering"], by_name["message"]) == ("0", "")
    for row in (missing, masked):
        assert row["status"] == "failed"
        assert re.search("NaN or masked|or NA", row["message"])
    if "python" in code("named"):
        assert other["misclustering"] == "0"
        assert "taken by position" in other["message"]


def test_a_model_that_ignores_its_seed_or_its_own_names_is_warned_of(hetcov, tmp_path, code):
    config = hetcov.config({"replicates": 3, "model": code("same"), "methods": ["het"]})
    assert "same network" in hetcov("run", config).stderr
    summary = hetcov("summary", "study.h5")
    assert "1 distinct in 3 replicates of cell 0" in summary.stderr
    assert re.search("the model warned: .*the labels are taken by position", summary.stdout)
    assert hr.read_study(tmp_path / "study.h5").repeats_networks


def test_a_model_of_ones_own(hetcov, tmp_path, code):
    model, sweep = (
        code("sample", parameters={"weight": 2.5}),
        {"size": {"from": 6, "to": 9, "step": 3}},
    )
    config = hetcov.config({"replicates": 3, "model": model, "sweep": sweep, "methods": ["cov"]})
    assert "same network" not in hetcov("run", config).stderr
    study = hr.read_study(tmp_path / "study.h5")
    assert not study.repeats_networks
    assert study.done.all()
    assert list(study.nodes) == [6, 9]
    assert study.chance == pytest.approx(np.full((2, 1), 1 / 3))
    hetcov("generate", config, "--cell", 1, "--replicate", 2, "-o", "swept")
    alone = ["--set", "sweep=null", "--set", "model.parameters.size=9"]
    hetcov("generate", config, *alone, "--replicate", 2, "-o", "alone")
    nodes = rows_of(tmp_path / "swept/nodes.csv")
    assert nodes == rows_of(tmp_path / "alone/nodes.csv")
    assert "".join(node["label"] for node in nodes) == "111222222"
    assert [edge["weight"] for edge in rows_of(tmp_path / "swept/edges.csv")] == ["2.5"] * 9


@pytest.mark.parametrize(
    ("language", "text", "cause"),
    [
        ("python", None, "No such file"),
        ("python", "def g(network, seed): pass", "no function f; it defines g"),
        ("python", "def f(network, seed:", "SyntaxError"),
        ("python", "import not_installed", "No module named 'not_installed'"),
        ("python", "def f(network, seed, a):\n import not_installed", "No module named"),
        ("python", "def f(network, seed, b=1): pass", "unexpected keyword argument 'a'"),
        ("r", "g <- function(network, seed) 1", "no function f; it defines g"),
        ("r", "f <- function(network, seed, a) notinstalled::g()", "no package called"),
        ("r", "f <- function(network, seed, ab) 1", "it has no argument a"),
    ],
)
def test_what_is_missing_is_reported_before_any_work(
    hetcov, tmp_path, request, language, text, cause
):
    if language == "r":
        request.getfixturevalue("r")
    if text:
        (tmp_path / "mine").write_text(text)
    config = hetcov.config({"methods": ["het", {language: "mine:f"}], "sweep": {"f.a": [1]}})
    refusal = hetcov("run", config, status=2).stderr
    assert f"methods[1].{language}: cannot load mine: " in refusal
    assert cause in refusal
    assert not list(tmp_path.glob("study.h5*"))


@in_python
def test_a_study_that_cannot_work_is_refused(hetcov, code):
    def refusal(study, **options):
        return hetcov("run", hetcov.config(study), status=2, **options).stderr

    assert "HETCOV_PYTHON" in refusal({"methods": [code("guess")]}, env={"HETCOV_PYTHON": "absent"})
    assert "write ./mine.py" in refusal({"methods": [{"command": ["mine.py"]}]})
    assert "exited with status 0" in refusal({"methods": [{"command": ["true"]}]})
    assert "version 1 of the protocol" in refusal(
        {"methods": [{"command": ["sh", "-c", "echo HCW2 >&4"]}]}
    )
    model = code("sample", parameters={"weight": 1})
    assert "bayes needs the true blockmodel" in refusal({"model": model, "methods": ["bayes"]})
    negative = refusal({"model": code("sample", parameters={"weight": -1})})
    assert "no network in 8 tries" in negative
    assert "weights must be positive, but nodes 0 and 1 (from 0) have -1" in negative
    own_alpha = refusal({"model": model, "sweep": {"alpha": [1]}})
    assert "the results already use this name" in own_alpha


@in_python
def test_an_interpreter_without_numpy_is_named(hetcov, tmp_path, code):
    venv.create(tmp_path / "bare")
    bare = str(tmp_path / "bare/bin/python")
    config = hetcov.config({"methods": [code("guess")]})
    refusal = hetcov("run", config, status=2, env={"HETCOV_PYTHON": bare}).stderr
    assert f"{bare} needs NumPy and SciPy" in refusal
    assert "HETCOV_PYTHON" in refusal
    assert "Traceback" not in refusal


def test_after_an_edit_only_redo_goes_on(hetcov, tmp_path, code):
    ((language, place),) = code("guess").items()
    loads, helper = {
        "python": ("import helper", "helper.py"),
        "r": ("source('helper.R')", "helper.R"),
    }[language]
    source = tmp_path / place.partition(":")[0]
    source.write_text(f"{source.read_text('utf-8')}\n{loads}\n", "utf-8")
    (tmp_path / helper).write_text("a = 1\n")
    config = hetcov.config(SMALL | {"methods": [code("guess"), "het"]})
    hetcov("run", config, "--threads", 1)
    before = (tmp_path / "study.h5").read_bytes()
    (tmp_path / helper).write_text("a = 2\n")
    refusal = hetcov("run", config, "--set", "replicates=7", status=2).stderr
    assert "the source of methods.guess has changed; pass --redo guess" in refusal
    assert (tmp_path / "study.h5").read_bytes() == before
    hetcov("run", config, "--redo", "guess", "--threads", 1)


def test_an_edit_during_a_run_ends_it_and_fails_no_later_record(hetcov, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import os\ndef f(network, seed):\n open(__file__, 'a').write('#')\n os._exit(1)\n"
    )
    config = hetcov.config(SMALL | {"methods": [{"python": "mine.py:f"}]})
    assert "changed since the run began" in hetcov("run", config, "--threads", 1, status=1).stderr
    assert hetcov.table("summary", "study.h5", "--csv")[0]["failed"] == "1"


def test_stored_results_run_nothing(hetcov, tmp_path):
    (tmp_path / "mine.py").write_text(PYTHON + "\nopen('ran', 'w')")
    study = {
        "model": {"python": "mine.py:sample", "parameters": {"weight": 1}},
        "methods": [{"python": "mine.py:guess"}],
        "measures": [{"python": "mine.py:blocks"}],
    }
    hetcov("run", hetcov.config(SMALL | study), "--threads", 1)
    (tmp_path / "ran").unlink()
    assert "blocks" in hetcov("summary", "study.h5").stdout
    hetcov("status", "study.h5")
    hetcov("merge", "study.h5", "-o", "merged.h5")
    hetcov("run", hetcov.config(SMALL), status=2)
    hr.write_report([tmp_path / "merged.h5"], tmp_path / "report")
    assert not (tmp_path / "ran").exists()
    assert_same_results(tmp_path / "merged.h5", tmp_path / "study.h5")


@in_python
@pytest.mark.parametrize("ranks", [None, 2])
def test_busy_workers_and_their_children_die_with_a_killed_rank(
    hetcov, tmp_path, request, code, ranks
):
    if ranks:
        request.getfixturevalue("mpi")
    config = hetcov.config(SMALL | {"methods": [code("hang")]})
    process = hetcov.start("run", config, "--threads", 1 if ranks else 2, ranks=ranks)
    wait_until(lambda: len(list(tmp_path.glob("*.worker"))) == 2)
    workers = [json.loads(path.read_text()) for path in tmp_path.glob("*.worker")]
    assert [(worker["mpi"], worker["blas"]) for worker in workers] == [([], "1")] * 2
    pids = [pid for worker in workers for pid in worker["pids"]]
    assert all(map(is_alive, pids))
    process.kill()
    wait_until(lambda: not any(map(is_alive, pids)), seconds=20)


@in_python
def test_the_end_of_a_job_is_no_failure_of_the_method(hetcov, tmp_path, code):
    """Slurm signals every process of a job, and may reach a worker first."""
    process = hetcov.start(
        "run", hetcov.config(SMALL | {"methods": [code("hang")]}), "--threads", 1
    )
    (first,) = wait_until(lambda: list(tmp_path.glob("*.worker")))
    for number in (signal.SIGUSR1, signal.SIGINT, signal.SIGTERM):
        os.kill(int(first.stem), number)
    wait_until(lambda: len(list(tmp_path.glob("*.worker"))) == 2)
    process.terminate()
    finish(process, 75)
    assert hetcov.table("summary", "study.h5", "--replicates") == []


def test_a_stop_while_code_loads_is_obeyed(hetcov, tmp_path):
    (tmp_path / "mine.py").write_text("import time\nopen('loading', 'w')\ntime.sleep(600)")
    process = hetcov.start("run", hetcov.config({"methods": [{"python": "mine.py:f"}]}))
    wait_until((tmp_path / "loading").exists)
    process.send_signal(signal.SIGINT)
    assert "before any work" in finish(process, 75).stderr


def test_the_example_in_c_speaks_the_protocol(hetcov, tmp_path):
    subprocess.run(["cc", EXAMPLES / "by_degree.c", "-o", tmp_path / "by degree"], check=True)
    model = {"n": 100, "shares": [[1, 1]], "P": [[0.9, 0.1], [0.1, 0.1]]}
    methods = [{"command": ["./by degree", "; touch shell"]}]
    hetcov("run", hetcov.config({"model": model, "methods": methods}))
    (row,) = hetcov.table("summary", "study.h5", "--csv")
    assert (row["method"], row["replicates"], row["misclustering_mean"]) == ("by degree", "50", "0")
    assert "shell" not in hetcov.files()
    with (tmp_path / "by degree").open("ab") as program:
        program.write(b"rebuilt")
    assert "--redo 'by degree'" in hetcov("run", "study.json", status=2).stderr


def run_example(hetcov, name, sweep):
    """The means of an example's study, by method."""
    hetcov(
        "run", EXAMPLES / name, "--set", "replicates=3", "--set", f"sweep={sweep}", "--threads", 1
    )
    output = Path(name).with_suffix(".h5")
    validator = jsonschema.Draft7Validator(
        json.loads((ROOT / "configs/study.schema.json").read_text())
    )
    validator.validate(json.loads(re.sub(r"\s//.*", "", (EXAMPLES / name).read_text())))
    with h5py.File(hetcov.folder / output) as file:
        validator.validate(json.loads(file.attrs["config"]))
        assert (file["status"][...] == 1).all(), file["message"][...]
    return {row["method"]: row for row in hetcov.table("summary", output, "--csv")}


def test_the_example_of_rivals(hetcov, r):
    means = run_example(hetcov, "rivals.json", '{"r3": [0.8]}')
    for method in ("leiden", "spectral", "louvain"):
        assert float(means[method]["purity_mean"]) >= 0.9
        assert float(means[method]["ami_mean"]) > 0.7


def test_the_example_of_lfr(hetcov):
    means = run_example(hetcov, "lfr.json", '{"mu": [0.1]}')
    assert all(float(row["ami_mean"]) > 0.9 for row in means.values())


def test_built_in_measures_equal_those_of_other_libraries(hetcov, tmp_path):
    (tmp_path / "peers.py").write_text("""
import networkx, numpy, sklearn.metrics
def ami(network, truth, labels):
    types = [network.types == node_type for node_type in range(2)]
    score = sklearn.metrics.adjusted_mutual_info_score
    return numpy.mean([score(truth[nodes], labels[nodes]) for nodes in types])
def modularity(network, truth, labels):
    groups = [numpy.flatnonzero(labels == label) for label in set(labels)]
    return networkx.community.modularity(networkx.Graph(network.adjacency), groups)
""")
    names = ("ami", "modularity")
    measures = [*names, *({"label": f"peer_{x}", "python": f"peers.py:{x}"} for x in names)]
    study = SMALL | {"measures": measures, "sweep": {"clustering.K": [2, 7]}}
    hetcov("run", hetcov.config(study), "--threads", 1)
    with h5py.File(tmp_path / "study.h5") as file:
        for name in names:
            np.testing.assert_allclose(
                file[name], file[f"peer_{name}"], atol=1e-12, equal_nan=False
            )
