"""Fixtures of the end-to-end tests. The program is $HETCOV, by default build/hetcov."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from harness import ROOT, Hetcov


def pytest_configure() -> None:
    """A background job ignores SIGINT, and so would the programs that the tests interrupt."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def program():
    path = Path(os.environ.get("HETCOV", ROOT / "build" / "hetcov")).resolve()
    assert path.is_file(), f"{path} is not built"
    return path


@pytest.fixture
def hetcov(program, tmp_path):
    """Runs the program in this test's own folder."""
    runner = Hetcov(program, tmp_path)
    yield runner
    runner.kill_all()


@pytest.fixture(scope="session")
def mpi(program):
    """Skips the test unless the program can run under mpirun."""
    if "MPI: none" in Hetcov(program, ROOT)("--version").stdout or not shutil.which("mpirun"):
        pytest.skip("needs a build with MPI, and mpirun")


@pytest.fixture(scope="session")
def r():
    """Skips the test without R and the packages that the examples use."""
    probe = ["Rscript", "-e", "invisible(find.package('Matrix')); find.package('igraph')"]
    if not shutil.which("Rscript") or subprocess.run(probe, capture_output=True).returncode:
        pytest.skip("needs Rscript, with Matrix and igraph")


@pytest.fixture(scope="session")
def test_data():
    """The folder of reference tables and public data; skips the test without it."""
    folder = Path(os.environ.get("HETCOV_TEST_DATA", ROOT.parent / "shared")).resolve()
    if not folder.is_dir():
        pytest.skip("needs the data folder that HETCOV_TEST_DATA names")
    return folder
