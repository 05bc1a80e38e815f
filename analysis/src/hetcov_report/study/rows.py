"""Plots with a row per method: for one cell, which is all that a study without a sweep has."""

import numpy as np
from matplotlib.axes import Axes

from hetcov_report.drawing.marks import boxes, current, interval_rows, logarithmic, name_rows
from hetcov_report.drawing.style import INK
from hetcov_report.drawing.text import literal
from hetcov_report.files import Floats
from hetcov_report.study.comparison import paired_difference, reference_method
from hetcov_report.study.curves import (
    ALPHA_LABEL,
    CHANCE_LINE,
    ERROR_LABEL,
    FLAG_RING,
    FLAGGED_SHARE,
    TIME_LABEL,
    difference_label,
    legend_label,
    log_limits,
    searching_methods,
)
from hetcov_report.study.results import Method, Study
from hetcov_report.study.sweep import Place


def plot_distribution(
    study: Study, ax: Axes | None = None, *, node_type: int = 1, at: Place | None = None
) -> Axes:
    """Box plots of one cell's errors, with each mean and its 95% interval."""
    ax, cell, t = current(ax), _cell(study, at), study.type_index(node_type)
    samples = np.where(study.done[cell], study.misclustering[cell, ..., t], np.nan)
    colours = [method.style.colour for method in study.methods]
    boxes(ax, list(samples), range(len(colours)), colours, horizontal=True)
    for row, method in enumerate(study.methods):
        error = study.error[cell, row : row + 1, t]
        ax.hlines(row, error.low, error.high, color=method.style.colour, linewidth=2.5)
        look = {**method.style.line(), "markeredgecolor": INK, "markeredgewidth": 0.6}
        ax.plot(error.mean, [row], markersize=5.5, **look)
    ax.axvline(study.chance[cell, t], **CHANCE_LINE)
    name_rows(ax, [legend_label(method) for method in study.methods])
    right = 1.05 * max(ax.dataLim.x1, study.chance[cell, t], 0.01)
    ax.set(xlim=(-0.02 * right, right), xlabel=ERROR_LABEL)
    ax.grid(axis="x")
    return ax


def plot_cell_differences(
    study: Study,
    ax: Axes | None = None,
    *,
    versus: str | None = None,
    node_type: int = 1,
    at: Place | None = None,
) -> Axes:
    """In one cell, each method's error less that of `versus`, with its paired 95% interval."""
    ax, cell, t = current(ax), _cell(study, at), study.type_index(node_type)
    reference = reference_method(study) if versus is None else study.method(versus)
    others = [method for method in study.methods if method != reference]
    gaps = [paired_difference(study, method, reference) for method in others]
    intervals = np.array([[gap.low[cell, t], gap.mean[cell, t], gap.high[cell, t]] for gap in gaps])
    ax.axvline(0, color=reference.style.colour, linewidth=0.9)
    method_rows(ax, others, intervals.T, difference_label(reference))
    ax.locator_params(axis="x", nbins=5, steps=[1, 2, 5, 10])
    return ax


def plot_cell_measure(
    study: Study,
    ax: Axes | None = None,
    *,
    measure: str,
    node_type: int = 1,
    at: Place | None = None,
) -> Axes:
    """In one cell, the mean of a further measure with its 95% interval."""
    ax, mean = current(ax), study.measure(measure, node_type)[_cell(study, at)]
    method_rows(ax, study.methods, np.array([mean.low, mean.mean, mean.high]), literal(measure))
    return ax


def plot_cell_alpha(study: Study, ax: Axes | None = None, *, at: Place | None = None) -> Axes:
    """In one cell, the median and quartiles of the α that each method chose."""
    ax, cell, methods = current(ax), _cell(study, at), searching_methods(study)
    indices = [method.index for method in methods]
    quartiles = study.alpha.quartiles[:, cell, indices]
    method_rows(ax, methods, quartiles, ALPHA_LABEL, log=True)
    rows = np.flatnonzero(study.alpha.share_at_an_end[cell, indices] >= FLAGGED_SHARE)
    if len(rows):
        ax.plot(quartiles[1, rows], rows, **{**FLAG_RING, "markersize": 11})
    return ax


def plot_time_per_method(study: Study, ax: Axes | None = None) -> Axes:
    """The median and quartiles of the time that each method took, over all cells."""
    ax = current(ax)
    method_rows(ax, study.methods, study.pooled_seconds_quartiles, TIME_LABEL, log=True)
    return ax


def _cell(study: Study, at: Place | None) -> int:
    return int(study.sweep.cells([], at))


def method_rows(
    ax: Axes, methods: list[Method], intervals: Floats, label: str, log: bool = False
) -> None:
    low, centre, high = intervals
    labels, styles = [legend_label(m) for m in methods], [m.style for m in methods]
    interval_rows(ax, labels, styles, (low, centre, high))
    ax.set_xlabel(label)
    if log and (limits := log_limits(intervals)):
        ax.set_xlim(limits)
        logarithmic(ax, "x")
