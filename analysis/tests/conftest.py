from pathlib import Path
from types import SimpleNamespace

import made_up
import numpy as np
import pytest
from matplotlib.figure import Figure

from hetcov_report import write_report


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture
def path(tmp_path) -> Path:
    return tmp_path / "result.h5"


@pytest.fixture(scope="session")
def report(tmp_path_factory):
    """One whole report for the tests of its files: a partial study whose words are all traps."""
    folder = tmp_path_factory.mktemp("report")
    status = np.ones((2, 5, 12))
    status[1, :, 9:], status[0, 1, 4] = 0, 2
    name = "<script>console.error(1)</script><img src=x.png>"
    study = made_up.study(
        folder / "my study.h5", {"r3": [0, 0.1]}, made_up.AWKWARD_LABELS, status=status, name=name
    )
    network = made_up.clustering(folder / "my_study.h5", bare=True)
    written = write_report([study, network], folder / "out")
    return SimpleNamespace(
        folder=folder / "out", page=written.page, warnings=written.warnings, name=name
    )
