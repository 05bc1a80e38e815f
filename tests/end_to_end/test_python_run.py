"""hetcov.run, against the program; and the manual's page on Python."""

import os
import pty
import re
import signal
import subprocess
import sys
from functools import partial

import numpy as np
import pytest
import xarray as xr
from harness import (
    QUICK,
    ROOT,
    assert_same_results,
    environment,
    finish,
    wait_for_records,
    wait_until,
)
from matplotlib.figure import Figure

hc = pytest.importorskip("hetcov", reason="tests/run.sh builds the Python package")
pytestmark = pytest.mark.filterwarnings("error::hetcov.HetcovWarning")

STUDY = QUICK | {"replicates": 3, "sweep": {"r3": [0.3, 0.5]}, "methods": ["het_cov", "het"]}
RIVALS = """
import time

def by_covariate(network, seed):
    time.sleep(0.02)
    return network.covariates.argmax(axis=1)
"""


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def python(tmp_path):
    """Starts a script in a new session of Python."""
    started = []

    def start(code, env=None, **options):
        (tmp_path / "script.py").write_text(code)
        variables = environment() | {"MPLBACKEND": "Agg", "HETCOV_PYTHON": ""} | (env or {})
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
        started.append(
            subprocess.Popen([sys.executable, "script.py"], env=variables, text=True, **streams)
        )
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


def test_a_study_is_that_of_the_program_and_resumes(hetcov, tmp_path, capsys):
    hetcov("run", hetcov.config(STUDY), "-o", "theirs.h5")
    hc.run(STUDY | {"replicates": 2}, "ours.h5", progress=False)
    assert capsys.readouterr() == ("", "")
    results = hc.run(STUDY | {"sweep": {"r3": np.array([0.3, 0.5])}}, tmp_path / "ours.h5")
    assert "2 replicates to run (4 done before)" in capsys.readouterr().err
    assert_same_results(tmp_path / "ours.h5", tmp_path / "theirs.h5")
    assert isinstance(results, xr.Dataset)
    assert list(results["misclustering_mean"]["r3"]) == [0.3, 0.5]
    last = results["misclustering_mean"].sel({"method": "het"})[-1, -1].item()
    assert f"{last:.4f}".rstrip("0") in repr(results).partition("<xarray")[0]
    assert "<th>het_cov</th>" in results._repr_html_()
    assert repr(results.sel({"method": "het"})).startswith("<xarray")
    assert hc.run("study.json")["misclustering"].equals(results["misclustering"])
    assert hetcov.files() == ["ours.h5", "study.json", "theirs.h5"]


def test_results_draw_their_means():
    results = hc.run(STUDY | {"sweep": {"r3": [0.5, 0.3], "covariates": ["bernoulli", "gaussian"]}})
    ax = results.plot(Figure().subplots(), node_type=2)
    assert ax.get_legend().get_texts()[3].get_text() == "het, covariates = gaussian"
    means = results["misclustering_mean"].sel({"method": "het", "node_type": 2, "cell": [3, 1]})
    assert ax.containers[3].lines[0].get_ydata().tolist() == means.to_numpy().tolist()
    one = results.sel({"method": "het", "cell": [0, 1]})
    assert len(one.plot(Figure().subplots(), along="covariates").containers) == 1
    assert results.plot.scatter(x="ari", y="nmi", ax=Figure().subplots()).get_offsets().size > 0

    search = {"vary": "r3", "from": 0, "to": 0.7, "level": 0.2, "tolerance": 0.1}
    results = hc.run(QUICK | {"methods": ["het"], "boundary": search})
    (drawn,) = results.plot(Figure().subplots()).containers
    assert drawn.lines[0].get_ydata().tolist() == [results["boundary"].item()]


def test_results_draw_any_measure_in_facets_with_the_configs_titles():
    def p_value(network, seed):
        return {"p_value": seed % 10 / 10}

    results = hc.run(
        QUICK
        | {
            "methods": ["het", {"python": p_value, "label": "test"}],
            "measures": [{"measure": "rejection", "level": 0.25}],
            "sweep": {"r3,d_cov": [0.1, 0.3], "n": [40, 60]},
            "titles": {"r3,d_cov": r"$\rho$", "test": "Mine"},
        }
    )
    left, right = results.plot(measure="rejection", facets="n")
    assert (left.get_xlabel(), right.get_title()) == (r"$\rho$", "$n$ = 60")
    assert [text.get_text() for text in left.get_legend().get_texts()] == ["Mine"]
    (drawn,) = right.containers
    ends = np.array(drawn.lines[2][0].get_segments())[..., 1]
    own = results.sel({"method": "test", "cell": [1, 3]})
    np.testing.assert_allclose(ends.T, [own["rejection_low"], own["rejection_high"]], atol=1e-12)
    assert list(right.lines[-1].get_ydata()) == [0.25, 0.25]
    with pytest.raises(ValueError, match="there is no measure 'power'"):
        results.plot(measure="power")
    with pytest.raises(ValueError, match="there is no method 'hut'"):
        results.plot(methods=["hut"])


def test_any_function_may_be_the_model_a_method_or_a_measure():
    size = 4

    def two_cliques(seed, extra):
        labels = np.arange(2 * size + extra) >= size
        return {"adjacency": (labels[:, None] == labels) - np.eye(len(labels)), "labels": labels}

    def split(network, seed, at):
        return network.adjacency.sum(axis=0) >= at

    results = hc.run(
        {
            "replicates": 1,
            "model": {"python": two_cliques, "parameters": {"extra": 2}},
            "methods": [
                partial(split, at=4),
                {"label": "a/b", "python": split, "settings": {"at": 6}},
            ],
            "measures": [{"label": "nodes", "python": lambda network, truth, labels: len(labels)}],
        },
        threads=1,
    )
    assert results["misclustering_mean"].squeeze().to_pandas().to_dict() == pytest.approx(
        {"split": 0, "a/b": 0.4}
    )
    assert (results["nodes"] == 10).all()


def test_a_failing_function_is_a_warning_with_its_traceback():
    with pytest.warns(hc.HetcovWarning) as caught:
        results = hc.run(QUICK | {"replicates": 1, "methods": [lambda network, seed: 1 / 0]})
    assert "ZeroDivisionError" in str(caught[-1].message)
    assert results["status"].item() == 2


@pytest.mark.parametrize(
    ("config", "options", "cause"),
    [
        ({"modle": {}}, {}, '^modle: .*did you mean "model"'),
        ({"model": {"n": object()}}, {}, "a setting must be"),
        ({"methods": [lambda network: 0]}, {}, "cannot be called"),
        ({"methods": [partial(print, (x for x in ""))]}, {}, "cannot be sent to a worker"),
        ({"methods": [len]}, {"out": "absent/study.h5"}, "cannot write in absent"),
        ({}, {"threads": 0}, "`threads`: expected"),
        ("absent.json", {}, "absent.json"),
        ([], {}, "expected a dict or a path"),
    ],
)
def test_a_bad_study_is_a_value_error_and_writes_nothing(tmp_path, config, options, cause):
    with pytest.raises(ValueError, match=cause):
        hc.run(config, **{"out": "study.h5"} | options)
    assert list(tmp_path.iterdir()) == []


def test_another_session_resumes_unless_a_function_or_its_data_changed(python, tmp_path):
    script = f"""
import hetcov, helpers, numpy as np
WORDS, SHIFT = {{"a", "b", "c", "d"}}, np.array([0])

class Rule:
    def apply(self, values, depth=2):
        return values.argmax(axis=1) if depth == 0 else Rule().apply(values, depth - 1)

def mine(network, seed):
    return Rule().apply(network.covariates) + SHIFT + helpers.ZERO + len(WORDS & {{"x", "y"}})

hetcov.run({QUICK} | {{"replicates": 1, "methods": [mine]}}, "study.h5")
"""
    (tmp_path / "helpers.py").write_text("ZERO = 0")
    finish(python(script, {"PYTHONHASHSEED": "1"}))
    moved = finish(python("\n\n" + script, {"PYTHONHASHSEED": "2"}))
    assert "already complete" in moved.stderr
    kept = {path: path.read_bytes() for path in (tmp_path / "study.h5.code").iterdir()}
    refusal = 'ValueError: .*the source of methods.mine has changed; pass redo="mine"'
    for old, new in [("argmax", "argmin"), ("[0]", "[1]")]:
        assert re.search(refusal, finish(python(script.replace(old, new)), 1).stderr)
    (tmp_path / "helpers.py").write_text("ZERO = 0 * 1")
    assert re.search(refusal, finish(python(script), 1).stderr)
    assert kept == {path: path.read_bytes() for path in (tmp_path / "study.h5.code").iterdir()}
    assert "wrote" in finish(python(script.replace('.h5"', '.h5", redo="mine"'))).stderr


def test_a_closure_with_another_value_is_another_function():
    def study(column):
        method = lambda network, seed: network.covariates[:, column]  # noqa: E731
        return QUICK | {"replicates": 1, "methods": [method]}

    hc.run(study(0), "study.h5")
    with pytest.raises(ValueError, match="has changed"):
        hc.run(study(1), "study.h5")


def slow_study(replicates):
    return f"""
import hetcov, rivals
study = {QUICK} | {{"replicates": {replicates}, "methods": ["het", rivals.by_covariate]}}
hetcov.run(study, "study.h5", threads=1)
"""


def test_ctrl_c_keeps_the_results_and_mpirun_finishes_them(hetcov, python, tmp_path, mpi):
    (tmp_path / "rivals.py").write_text(RIVALS)
    terminal, its_end = pty.openpty()
    process = python(slow_study(100), {"TERM": "xterm"}, stderr=its_end)
    os.close(its_end)
    shown = b""
    while not re.search(rb"\r\[#+\.+\] +\d+%  [1-9]\d*/100 replicates", shown):
        shown += os.read(terminal, 4096)
    process.send_signal(signal.SIGINT)
    finish(process, -signal.SIGINT)
    os.close(terminal)
    with xr.open_dataset("study.h5", engine="h5netcdf") as stopped:
        assert 0 < (stopped["status"] == 1).sum() < 200

    methods = ["het", {"python": "rivals.py:by_covariate"}]
    config = hetcov.config(QUICK | {"replicates": 100, "methods": methods})
    assert "done before" in hetcov("run", config, "-o", "study.h5", ranks=2).stderr
    hetcov("run", config, "-o", "whole.h5")
    assert_same_results(tmp_path / "study.h5", tmp_path / "whole.h5")


def test_a_study_ends_with_its_python(hetcov, python, tmp_path):
    (tmp_path / "rivals.py").write_text(RIVALS)
    process = python(slow_study(100_000))
    wait_for_records(tmp_path / "study.h5")
    process.kill()
    methods = ["het", {"python": "rivals.py:by_covariate"}]
    config = hetcov.config(QUICK | {"replicates": 100_000, "methods": methods})
    wait_until(lambda: hetcov("run", config, "--time-limit", "0.1s", status=None).returncode == 75)


def test_python_may_exit_while_daemon_threads_are_in_the_library(python, tmp_path):
    process = python(
        """
import hetcov, sys, threading
network, _ = hetcov.generate({"n": 20_000, "mean_degree": 20})
for work in (
    lambda: hetcov.cluster(network, "auto", progress=True),
    lambda: hetcov.run({"replicates": 100_000}, "study.h5", threads=1, progress=False),
):
    threading.Thread(target=work, daemon=True).start()
sys.stdin.read()
""",
        stdin=subprocess.PIPE,
    )
    assert " s: " in process.stderr.readline()
    wait_for_records(tmp_path / "study.h5")
    finish(process)
    assert (tmp_path / "study.h5").exists()


def test_a_time_limit_gives_what_is_done():
    with pytest.warns(hc.HetcovWarning) as caught:
        results = hc.run(STUDY | {"replicates": 20_000}, time_limit=0.2)
    assert "stopped by the time limit" in str(caught[-1].message)
    assert results.attrs["complete"] == 0


def test_a_file_that_runs_its_own_study_is_not_run_again_by_the_workers(python, tmp_path):
    own = "import hetcov\nhetcov.run({'methods': [by_covariate]})"
    (tmp_path / "rivals.py").write_text(RIVALS + own)
    assert "would start the study again" in finish(python("import rivals"), 1).stderr


def test_the_manual_runs_and_prints_what_it_shows(python, hetcov, tmp_path):
    page = (ROOT / "docs/python.md").read_text("utf-8")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    code = "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    printed = finish(python(code)).stdout
    (shown,) = re.findall(r"```text\n(.*?)```", page, re.DOTALL)
    for line in shown.splitlines():
        assert re.sub(r"[\d.]+", "", line) in re.sub(r"[\d.]+", "", printed)
    more = hetcov("run", "study.json", "-o", "study.h5", "--set", "replicates=11")
    assert "2 replicates to run (20 done before)" in more.stderr
    assert "failed" not in more.stderr


def test_a_study_and_generate_take_a_fit(tmp_path):
    network, _ = hc.generate({"model": "planted", "n": 80, "out_in": 0.1})
    hc.cluster(network, out="fit.h5")
    model = {"fit": tmp_path / "fit.h5", "n": 120}
    assert len(hc.generate(model)[1]) == 120
    study = {"model": model, "sweep": {"signal": [0, 1]}, "methods": ["bayes"], "replicates": 3}
    hc.run(study, "study.h5", progress=False)
    errors = xr.load_dataset("study.h5")["misclustering_mean"].values.ravel()
    assert errors[0] > 0.35 and errors[1] < 0.05
