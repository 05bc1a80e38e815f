"""Figures, tables and a web page from hetcov's result files. It draws, and clusters nothing.

`write_report` does what the command does. For notebooks, `read_table` and `read_dataset` give
pandas and xarray objects, and each `plot_…` function draws one panel on the axes that it is given.
"""

from hetcov_report.clustering.check import plot_check
from hetcov_report.clustering.classes import plot_classes
from hetcov_report.clustering.levels import plot_levels
from hetcov_report.clustering.model_plots import plot_block_edges, plot_sizes
from hetcov_report.clustering.network import plot_network
from hetcov_report.clustering.over_time import plot_alluvial
from hetcov_report.clustering.plots import (
    plot_adjacency,
    plot_confidence,
    plot_embedding,
    plot_objective,
    plot_profiles,
)
from hetcov_report.clustering.rates import plot_rates
from hetcov_report.clustering.results import read_clustering
from hetcov_report.drawing.style import report_style
from hetcov_report.files import InputError
from hetcov_report.notebook import read_dataset, read_differences, read_table
from hetcov_report.report import write_report
from hetcov_report.study.boundaries import plot_boundaries
from hetcov_report.study.bounds import plot_bound
from hetcov_report.study.curves import (
    plot_alpha,
    plot_differences,
    plot_errors,
    plot_measure,
    plot_time,
)
from hetcov_report.study.maps import plot_error_map, plot_winners
from hetcov_report.study.results import read_study
from hetcov_report.study.rows import plot_distribution
from hetcov_report.unga.blocs import plot_composition, plot_timeline, plot_world
from hetcov_report.unga.evidence import plot_gdp_paths, plot_ideal_points, plot_votes
from hetcov_report.unga.measures import plot_affiliation, plot_lcp, plot_stability
from hetcov_report.unga.results import read_unga

__all__ = [
    "InputError",
    "plot_adjacency",
    "plot_affiliation",
    "plot_alluvial",
    "plot_alpha",
    "plot_block_edges",
    "plot_bound",
    "plot_boundaries",
    "plot_check",
    "plot_classes",
    "plot_composition",
    "plot_confidence",
    "plot_differences",
    "plot_distribution",
    "plot_embedding",
    "plot_error_map",
    "plot_errors",
    "plot_gdp_paths",
    "plot_ideal_points",
    "plot_lcp",
    "plot_levels",
    "plot_measure",
    "plot_network",
    "plot_objective",
    "plot_profiles",
    "plot_rates",
    "plot_sizes",
    "plot_stability",
    "plot_time",
    "plot_timeline",
    "plot_votes",
    "plot_winners",
    "plot_world",
    "read_clustering",
    "read_dataset",
    "read_differences",
    "read_study",
    "read_table",
    "read_unga",
    "report_style",
    "write_report",
]
