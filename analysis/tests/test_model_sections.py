"""The fitted rates, the known labels and the check, as the file holds them."""

import made_up
import numpy as np
import pytest
from layout import collisions

import hetcov_report as hr
from hetcov_report.clustering.chapter import clustering_chapter

FINDING = "there are <b>more</b> triangles"


def fitted(path, *, checked=True, directed=0):
    """Two clusters of three nodes. The model has a third, which is empty."""
    blocks, axes = ["1:1", "1:2", "1:3"], ["model_layer", "model_block", "other_model_block"]
    rate = np.array([[[0.5, 0.1, 0.9], [0.2 if directed else 0.1, 0.4, 0.9], [0.9, 0.9, 0.9]]])
    scales = {"node": list("abcdef"), "node_type": ["1"], "edge": range(2), "message": []}
    scales |= {"block": blocks[:2], "model_block": blocks, "other_model_block": blocks}
    scales |= {"model_layer": ["1"], "known_name": ["$x", "dove"]}
    datasets = made_up.clustered_graph(np.zeros(6, int), np.arange(6) // 3, [0, 3], [1, 4]) | {
        "block_size": (["block"], [3, 3]),
        "block_name": (["block"], [b"dove", b"$x"]),
        "known": (["node"], [2, 0, 2, 0, 1, 0]),
        "plausibility": (["node"], [0.9, np.nan, 0.1, np.nan, 0.6, np.nan]),
        "rate": (axes, rate),
        "rate_low": (axes, rate / 2),
        "rate_high": (axes, rate * 1.1),
    }
    if checked:
        scales |= {"statistic": ["triangles", *made_up.AWKWARD_LABELS[:4]], "sample": range(20)}
        samples = np.arange(20) * np.array([[1e5], [1e-6], [0], [-1], [1]])
        datasets |= {
            "statistic_description": (["statistic"], [b"words"] * 5),
            "observed": (["statistic"], [9e7, 1e-5, 0, -3, np.nan]),
            "sampled": (["statistic", "sample"], samples),
            "finding": (["statistic"], [FINDING.encode(), *[b""] * 4]),
        }
    attributes = {"method": "refined", "alpha": np.nan, "directed": directed, "model": "{}"}
    return made_up.write(path, "hetcov-clustering", scales, datasets, **attributes)


def section_of(path, title, names=None):
    return next(s for s in clustering_chapter(path, names or {}).sections if s.title == title)


def cells(table):
    return {column.name: list(column.values) for column in table.columns}


@pytest.mark.parametrize(("directed", "rates"), [(0, [0.5, 0.1, 0.4]), (1, [0.5, 0.1, 0.2, 0.4])])
def test_each_rate_comes_once_with_its_interval(path, ax, directed, rates):
    table = cells(section_of(fitted(path, directed=directed), "Fitted rates").tables[0])
    assert (table["rate"], table["low"]) == (rates, [rate / 2 for rate in rates])
    assert (table["name"][1], table["other_name"][1]) == ("dove", "$x")
    hr.plot_rates(hr.read_clustering(path), ax)
    assert ax.get_yticklabels()[0].get_text() == "within dove"
    assert list(ax.lines[0].get_xdata()) == [0.25, 0.55]


def test_an_interval_from_zero_reaches_the_edge_of_the_axes(path, ax):
    clustering = hr.read_clustering(fitted(path))
    clustering.model_rates.low[0, 0, 0] = 0
    hr.plot_rates(clustering, ax)
    assert list(ax.lines[0].get_xdata()) == [ax.get_xlim()[0], 0.55]


def test_the_least_plausible_label_comes_first_and_a_users_name_prevails(path):
    section = section_of(fitted(path), "Known labels", {2: "hawk"})
    counts, labels = map(cells, section.tables)
    assert (counts["name"], counts["known"]) == (["dove", "hawk"], [2, 1])
    assert (labels["id"], labels["known"]) == (["c", "e", "a"], ["dove", "$x", "dove"])
    assert section.text.endswith("below one half for 1.")


def test_the_check_is_drawn_and_its_findings_stay_text(path, ax, tmp_path):
    with hr.report_style():
        figure = section_of(fitted(path), "Model check").plots[0].draw()
        assert collisions(figure) == []
    assert [panel.lines[0].get_marker() for panel in figure.axes] == list("Xoooo")
    hr.plot_check(hr.read_clustering(path), ax, statistic="triangles")
    assert ax.patches[0].get_data().values.sum() == 20
    assert ax.get_xlim()[0] < ax.lines[0].get_xdata()[0] == 9e7 < ax.get_xlim()[1]
    page = hr.write_report([path], tmp_path / "report").page.read_text("utf-8")
    assert "There are &lt;b&gt;more&lt;/b&gt; triangles." in page
    assert "<dt>model</dt>" not in page


def test_without_a_check_one_sentence_says_how_to_get_it(path, ax):
    assert "hetcov check" in section_of(fitted(path, checked=False), "Model check").text
    assert "no model" in section_of(made_up.clustering(path), "Model check").text
    for plot, cause in ((hr.plot_check, "no check"), (hr.plot_rates, "no model")):
        with pytest.raises(ValueError, match=cause):
            plot(hr.read_clustering(path), ax)
