"""Community detection in networks with node types and covariates.

`cluster` finds the communities of a graph, `generate` samples a blockmodel, and `run` carries out
a simulation study. `load` reads a saved fit. `HetCov` is `cluster` as a scikit-learn estimator.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from hetcov._calls import HetcovWarning
from hetcov._cluster import cluster, load
from hetcov._core import version as __version__
from hetcov._fit import Fit
from hetcov._generate import Network, generate
from hetcov._model import Parameters

if TYPE_CHECKING:
    from hetcov._estimator import HetCov
    from hetcov._results import Results
    from hetcov._run import run
else:
    # scikit-learn and xarray are slow to load.
    _ON_FIRST_USE = {"HetCov": "_estimator", "Results": "_results", "run": "_run"}

    def __getattr__(name: str) -> object:
        if name not in _ON_FIRST_USE:
            raise AttributeError(f"module 'hetcov' has no attribute {name!r}")
        return getattr(import_module(f"hetcov.{_ON_FIRST_USE[name]}"), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Fit",
    "HetCov",
    "HetcovWarning",
    "Network",
    "Parameters",
    "Results",
    "__version__",
    "cluster",
    "generate",
    "load",
    "run",
]
