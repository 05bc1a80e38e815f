"""The R package's tarball, its own tests, and what needs a session of its own.

The compiled part comes from the build; test_packages.py compiles it from the tarball.
"""

import re
import signal
import subprocess

import pytest
from harness import ROOT, environment, finish, wait_for_records


def start(folder, *command, env=None):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    variables = environment() | (env or {})
    return subprocess.Popen([*map(str, command)], cwd=folder, env=variables, text=True, **streams)


@pytest.fixture(scope="module")
def prebuilt(program):
    if not (program.parent / "bindings/hetcov.so").exists():
        pytest.skip("tests/run.sh builds the R package where R and its packages are installed")
    return {"HETCOV_BUILD": str(program.parent)}


@pytest.fixture(scope="module")
def tarball(prebuilt, tmp_path_factory):
    folder = tmp_path_factory.mktemp("r")
    finish(start(folder, "R", "CMD", "build", ROOT / "bindings/r"))
    return next(folder.glob("hetcov_*.tar.gz"))


@pytest.fixture(scope="module")
def library(tarball, prebuilt):
    (folder := tarball.parent / "library").mkdir()
    finish(start(folder, "R", "CMD", "INSTALL", "-l", folder, tarball, env=prebuilt))
    return folder


@pytest.fixture
def rscript(library, tmp_path):
    started = []

    def run(code):
        (tmp_path / "script.R").write_text(f"library(hetcov, lib.loc = '{library}')\n{code}")
        started.append(start(tmp_path, "Rscript", "script.R", env={"R_LIBS": str(library)}))
        return started[-1]

    yield run
    for process in started:
        process.kill()
        process.wait()


def test_the_tarball_passes_r_cmd_check(tarball, prebuilt, hetcov, tmp_path):
    assert tarball.name == f"hetcov_{hetcov('--version').stdout.split()[1]}.tar.gz"
    # With an empty folder for each standard repository, the check looks nothing up.
    names, empty = ("CRAN", "BioCsoft", "BioCann", "BioCexp"), tmp_path.as_uri()
    rows = "".join(f"{name}\t{name}\t{empty}\tTRUE\tTRUE\tFALSE\tFALSE\n" for name in names)
    heading = "menu_name\tURL\tdefault\tsource\twin.binary\tmac.binary\n"
    (tmp_path / "repositories").write_text(heading + rows)
    (tmp_path / "profile").write_text(f"options(repos = c(CRAN = '{empty}'))")
    (tmp_path / "src/contrib").mkdir(parents=True)
    (tmp_path / "src/contrib/PACKAGES").touch()
    variables = prebuilt | dict.fromkeys(("R_PROFILE", "R_PROFILE_USER"), str(tmp_path / "profile"))
    variables["R_REPOSITORIES"] = str(tmp_path / "repositories")
    done = finish(start(tmp_path, "R", "CMD", "check", "--no-manual", tarball, env=variables), None)
    assert done.returncode == 0, done.stdout + done.stderr
    assert not re.search("WARNING|no visible|unable to access", done.stdout + done.stderr)
    assert re.search(
        r"FAIL 0 .*PASS [1-9]", (tmp_path / "hetcov.Rcheck/tests/testthat.Rout").read_text()
    )


def test_the_manual_runs_and_gives_the_clusters_of_the_program(rscript, hetcov, tmp_path, r):
    page = (ROOT / "docs/r.md").read_text("utf-8")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    printed = finish(rscript("\n".join(re.findall(r"```r\n(.*?)```", page, re.DOTALL)))).stdout
    (shown,) = re.findall(r"```text\n(.*?)```", page, re.DOTALL)
    assert re.sub(r"[\d. ]+", "", shown) in re.sub(r"[\d. ]+", "", printed)
    files = "examples/network/edges.csv", "--nodes", "examples/network/nodes.csv"
    expected = hetcov("cluster", *files, "-k", 3, "--truth", "field").stdout
    assert (tmp_path / "clusters.csv").read_text() == expected


def test_the_script_in_the_manual_of_an_earlier_release_works(rscript, tmp_path, r):
    page = (ROOT / "tests/fixtures/manual-1.1.0.md").read_text("utf-8")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    assert "strongest" in finish(rscript(re.search(r"```r\n(.*?)```", page, re.DOTALL)[1])).stdout


def test_another_session_resumes_unless_a_function_or_its_data_changed(rscript):
    script = """
    library(splines)
    shift <- 0
    helpers <- list(strongest = function(values) max.col(values, "first") + shift)
    mine <- function(network, seed) helpers$strongest(network$covariates) + ncol(bs(1:9))
    hetcov_run(list(replicates = 1, methods = list(mine)), "study.h5")$failed
    """
    assert finish(rscript(script)).stdout == "[1] 0 0\n"
    assert "already complete" in finish(rscript("\n\n" + script)).stderr
    for old, new in [("first", "last"), ("shift <- 0", "shift <- 1")]:
        refusal = finish(rscript(script.replace(old, new)), 1).stderr
        assert 'the source of methods.mine has changed; pass redo = "mine"' in refusal


def test_ctrl_c_ends_a_fit_and_keeps_a_study(rscript, hetcov, tmp_path):
    process = rscript("""
    stopped <- function(work) tryCatch(work, interrupt = function(e) cat("stopped "))
    network <- hetcov_generate(list(n = 20000, mean_degree = 20))
    stopped(hetcov_cluster(network, "auto", progress = TRUE))
    stopped(hetcov_run(list(replicates = 1e5), "study.h5", threads = 1))
    cat(unique(hetcov_cluster(1 - diag(4), 1)$cluster))
    """)
    assert " s: " in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    wait_for_records(tmp_path / "study.h5")
    process.send_signal(signal.SIGINT)
    assert finish(process).stdout == "stopped stopped 1"
    assert int(hetcov.table("summary", "study.h5", "--csv")[0]["replicates"]) > 0
