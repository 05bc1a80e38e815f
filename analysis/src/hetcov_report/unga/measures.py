"""Plots of how the methods compare over the years, a line per method. Arguments as for blocs."""

import numpy as np
from matplotlib.axes import Axes

from hetcov_report.drawing.marks import current, curve, fit_ticks
from hetcov_report.files import Floats
from hetcov_report.unga.blocs import year_ticks
from hetcov_report.unga.results import Assembly, position


def plot_stability(
    assembly: Assembly, ax: Axes | None = None, *, k: int | None = None, published: bool = False
) -> Axes:
    """The ARI between consecutive years; with `published`, the values in the paper's table."""
    ax, pairs = current(ax), assembly.year_pairs
    values = assembly.published_stability if published else assembly.stability[assembly.k_index(k)]
    _method_curves(assembly, ax, values, "ARI")
    ax.set(xlim=(-0.5, len(pairs) - 0.5), xlabel="Years")
    fit_ticks(ax.xaxis, range(len(pairs)), [f"{pair[:4]}–{pair[-2:]}" for pair in pairs])
    return ax


def plot_lcp(
    assembly: Assembly, ax: Axes | None = None, *, group: str, k: int | None = None
) -> Axes:
    """The largest cluster proportion: the share of a group that is in the largest cluster."""
    values = assembly.lcp[assembly.k_index(k), ..., position(assembly.groups, group, "group")]
    return _yearly_curves(assembly, current(ax), values, "LCP")


def plot_affiliation(
    assembly: Assembly, ax: Axes | None = None, *, group: str, reference: str, k: int | None = None
) -> Axes:
    """The share of a group that is in the same cluster as the reference country."""
    g = position(assembly.groups, group, "group")
    r = position(assembly.references, reference, "reference country")
    values = assembly.affiliation[assembly.k_index(k), ..., g, r]
    return _yearly_curves(assembly, current(ax), values, "Affiliation $A_G(j)$")


def plot_variance_explained(
    assembly: Assembly, ax: Axes | None = None, *, k: int | None = None
) -> Axes:
    """The share of the variance of the ideal points that lies between clusters."""
    if assembly.variance_explained is None:
        raise ValueError("the file holds no ideal points")
    values = assembly.variance_explained[assembly.k_index(k)]
    return _yearly_curves(assembly, current(ax), values, "Variance explained")


def _yearly_curves(assembly: Assembly, ax: Axes, values: Floats, label: str) -> Axes:
    # Shares of a small group often coincide, so each method is set a little to one side.
    _method_curves(assembly, ax, values, label, spread=0.4)
    year_ticks(ax, assembly.years)
    return ax


def _method_curves(
    assembly: Assembly, ax: Axes, values: Floats, label: str, spread: float = 0
) -> None:
    for index, (method, style) in enumerate(zip(assembly.methods, assembly.styles, strict=True)):
        if np.isfinite(values[index]).any():
            shift = spread * ((index + 0.5) / len(values) - 0.5)
            curve(ax, np.arange(values.shape[1]) + shift, values[index], style, method)
    ax.set(ylim=(np.fmin.reduce(values, axis=None, initial=0) - 0.04, 1.04), ylabel=label)
    ax.grid(axis="y")
