"""Plots a theorem's bound above what was observed, on logarithmic axes."""

import numpy as np
from matplotlib.axes import Axes

from hetcov_report.drawing.marks import current, curve, logarithmic
from hetcov_report.drawing.style import INK, MUTED, Style
from hetcov_report.files import Flags, Floats
from hetcov_report.study.curves import log_limits, sweep_on_x
from hetcov_report.study.results import Study
from hetcov_report.study.sweep import Place

_OBSERVED = Style("#d55e00", "o", "-")
_SYMBOLS = {
    2: r"$\Vert\tilde{L}-\tilde{\mathcal{L}}\Vert$",
    3: r"$\Vert U-\mathcal{UO}\Vert_F$",
    4: r"$|\mathcal{M}_t|\,/\,N_t$",
}


def plot_bound(
    study: Study,
    ax: Axes | None = None,
    *,
    theorem: int,
    node_type: int = 1,
    along: str | None = None,
    at: Place | None = None,
) -> Axes:
    """Theorem 2, 3 or 4 (for `node_type`), by default along n. Needs `"theory": true`.

    Vacuous bounds are hollow, and those whose conditions fail are crossed.
    """
    if study.theory is None:
        raise ValueError('the study was run without "theory": true')
    ax, sweep = current(ax), study.sweep
    axis = sweep.axis(along) if along else sweep.size_axis() or sweep.axis()
    claim = study.theory.bound(theorem, study.type_index(node_type))
    cells, x = sweep.cells([axis], at), axis.positions
    bound, trivial, mean = claim.bound[cells], claim.trivial[cells], claim.mean[cells]
    least, most = (extreme[cells] for extreme in claim.extremes)
    bottom, top = log_limits(np.stack([bound, trivial, mean, least, most])) or (0.1, 1)
    ax.set_ylim(bottom, top)
    logarithmic(ax)
    sweep_on_x(ax, axis, log="n" in axis.names)

    edges = np.concatenate([ax.get_xlim()[:1], x, ax.get_xlim()[1:]])
    ceiling = np.pad(trivial, 1, mode="edge")
    ax.fill_between(edges, ceiling, top, color="#f0f0f0", linewidth=0, zorder=0)
    ax.plot(
        edges, ceiling, color=MUTED, linewidth=0.8, linestyle=(0, (2, 2)), label="vacuous above"
    )
    band = np.maximum(least, bottom), np.maximum(most, bottom)
    curve(ax, x, np.where(mean > 0, mean, np.nan), _OBSERVED, "observed", band)
    floor = np.full(len(x), bottom)
    _mark(ax, x, floor, mean == 0, "observed 0", "v", _OBSERVED.colour, _OBSERVED.colour)

    ax.plot(x, bound, color=INK, linewidth=1)
    vacuous = claim.vacuous[cells]
    _mark(ax, x, bound, ~vacuous, "bound", "s", "#0072b2", "#56b4e9")
    _mark(ax, x, bound, vacuous, "vacuous bound", "s", INK, "white")
    _mark(ax, x, bound, ~claim.applies[cells], "a condition fails", "x", INK, INK)
    ax.set_ylabel(_SYMBOLS[theorem])
    return ax


def _mark(
    ax: Axes, x: Floats, y: Floats, where: Flags, label: str, marker: str, edge: str, face: str
) -> None:
    if where.any():
        ax.plot(
            x[where],
            y[where],
            label=label,
            linestyle="none",
            marker=marker,
            markersize=5.5,
            markeredgecolor=edge,
            markeredgewidth=0.8,
            markerfacecolor=face,
            clip_on=False,
        )
