"""The section on `hetcov check`: the network beside samples of its fitted model."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from hetcov_report.clustering.fitted import Statistic
from hetcov_report.clustering.results import Clustering
from hetcov_report.document import Column, Plot, Section, Table, counted
from hetcov_report.drawing.marks import current
from hetcov_report.drawing.sheet import LegendKey, Sheet
from hetcov_report.drawing.style import INK, Style
from hetcov_report.drawing.text import literal

_SAMPLES = "#9ecae1"
_ALIKE, _UNLIKE = Style(INK, "o", "-"), Style("#d55e00", "X", "-")
_BINS = 30


def plot_check(
    clustering: Clustering, ax: Axes | None = None, *, statistic: str | None = None
) -> Axes:
    """One statistic, by default the first: its values in samples of the fit, and the network's."""
    by_name = {one.name: one for one in clustering.check}
    if not by_name:
        raise ValueError("the file holds no check; hetcov check -o stores one")
    if statistic is not None and statistic not in by_name:
        raise ValueError(f"no statistic '{statistic}'; there are {list(by_name)}")
    ax, shown = current(ax), by_name[statistic or next(iter(by_name))]
    samples = shown.samples[np.isfinite(shown.samples)]
    # The bins span the network's value too, so that samples far from it remain visible.
    values = np.append(shown.samples, shown.observed)
    edges = np.histogram_bin_edges(values[np.isfinite(values)], _BINS)
    counts = np.histogram(samples, edges)[0]
    top = 1.1 * max(counts.max(), 1)
    ax.stairs(counts, edges, fill=True, color=_SAMPLES)
    look = (_UNLIKE if shown.finding else _ALIKE).line()
    ax.plot([shown.observed] * 2, [0, top], markevery=[1], markersize=6, **look)
    ax.set(ylim=(0, 1.12 * top), yticks=[])
    ax.spines["left"].set_visible(False)
    ax.xaxis.set_major_locator(MaxNLocator(3))
    ax.xaxis.set_major_formatter(lambda value, _: f"{value:,.7g}".replace("-", "−"))
    return ax


def check_section(clustering: Clustering) -> Section:
    title, check = "Model check", clustering.check
    if clustering.model_rates is None and not check:
        return Section(title, "This file holds no model to check; the method refined stores one.")
    if not check:
        return Section(
            title,
            "To see what the model misses, run “hetcov check FILE -o FILE” and report on it again.",
        )
    findings = [f"{one.finding[0].upper()}{one.finding[1:]}." for one in check if one.finding]
    text = " ".join(findings) or "The check found nothing that the model misses."
    caption = (
        f"Each statistic of the network, beside its values in "
        f"{counted(len(check[0].samples), 'sample')} of the fitted model. "
        "Only a value well beyond all of them counts as unlike them."
    )
    plot = Plot("check", caption, partial(_draw, clustering))
    return Section(title, text, [plot], [_table(check)])


def _draw(clustering: Clustering) -> Figure:
    check = clustering.check
    titles = [[literal(one.name.replace("_", " "), limit=28)] for one in check]
    sheet = Sheet(titles, 2 if len(check) == 4 else 3, height=0.9, width=1.5, shared="")
    keys: dict[str, LegendKey] = {"samples of the fit": Patch(color=_SAMPLES)}
    for ax, one in zip(sheet.axes, check, strict=True):
        plot_check(clustering, ax, statistic=one.name)
        label, style = ("network, unlike them", _UNLIKE) if one.finding else ("network", _ALIKE)
        keys[label] = Line2D([], [], markersize=6, **style.line())
    sheet.legend(dict(sorted(keys.items(), key=lambda key: key[0].endswith("them"))))
    return sheet.finish()


def _table(check: list[Statistic]) -> Table:
    samples = np.array([one.samples for one in check])
    columns = [
        Column("statistic", [one.name for one in check]),
        Column("observed", np.array([one.observed for one in check]), ",.6g"),
        Column("lowest", np.fmin.reduce(samples, axis=1), ",.6g"),
        Column("highest", np.fmax.reduce(samples, axis=1), ",.6g"),
        Column("description", [one.description for one in check]),
        Column("finding", [one.finding for one in check], only_in_csv=True),
    ]
    return Table("check", "The network’s values, and the range of the samples’.", columns, True)
