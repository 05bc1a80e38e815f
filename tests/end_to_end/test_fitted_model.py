"""The fitted model, from `hetcov cluster` through its file to the report."""

import csv

import h5py
import numpy as np
import pytest
import xarray as xr
from harness import ON_EXAMPLE, ROOT

import hetcov_report as hr
from hetcov_report.report import read_chapters


def chapter_of(path):
    (chapter,) = read_chapters([path]).values()
    return chapter


def column(chapter, table, name):
    (found,) = (t for t in chapter.tables if t.name == table)
    return next(list(c.values) for c in found.columns if c.name == name)


@pytest.fixture
def cliques(hetcov):
    """Two cliques of 12, of weights 2 and 4, joined by one edge, and marked by awkward columns."""
    edges = [(a, b, 2 + 2 * (a // 12)) for a in range(24) for b in range(a) if a // 12 == b // 12]
    nodes = [
        (a, 2000.5 + a // 12 * 0.25 + a % 2 * 0.02, "<b>" if a < 12 else "x") for a in range(24)
    ]
    tables = {
        "edges.csv": [("source", "target", "weight"), *edges, (0, 23, 1)],
        "nodes.csv": [("id", "year", "=tag"), *nodes],
    }
    for name, rows in tables.items():
        with (hetcov.folder / name).open("w", newline="") as stream:
            csv.writer(stream).writerows(rows)
    hetcov(
        "cluster", "edges.csv", "--nodes", "nodes.csv", "-k", 2, "--method", "het", "-o", "out.h5"
    )
    return hetcov.folder / "out.h5"


@pytest.mark.parametrize(("method", "engine"), [("refined", "h5netcdf"), ("het_cov", "netcdf4")])
def test_the_stored_model_is_that_of_the_stored_clusters(hetcov, method, engine):
    blocks = "-k", "author=2,paper=3", "--set", "structure=blocks"
    hetcov(*ON_EXAMPLE, *blocks, "--method", method, "-o", "out.h5")
    fit = xr.load_dataset(hetcov.folder / "out.h5", engine=engine)
    assert list(fit.block.values) == ["author:1", "author:2", "paper:1", "paper:2", "paper:3"]
    member = ((fit.type == fit.block_type) & (fit.cluster == fit.block_cluster)).values.astype(int)
    adjacency = np.zeros((fit.node.size, fit.node.size))
    adjacency[fit.source, fit.target] = adjacency[fit.target, fit.source] = 1

    def by_block(matrix):
        return member.T @ matrix @ member / (1 + np.eye(5))

    expected = np.zeros_like(adjacency)
    for s, t in [(1, 2), (2, 1), (2, 2)]:  # No edge joins two authors.
        between = np.ix_(fit.type == s, fit.type == t)
        part = adjacency[between]
        expected[between] = np.outer(part.sum(axis=1), part.sum(axis=0)) / part.sum()
    pairs = by_block(1 - np.eye(len(adjacency)))
    np.testing.assert_array_equal(fit.block_size, member.sum(axis=0))
    np.testing.assert_array_equal(fit.block_edges, by_block(adjacency))
    np.testing.assert_allclose(fit.edge_rate, by_block(adjacency) / pairs)
    np.testing.assert_allclose(fit.expected_edges, by_block(expected))
    np.testing.assert_allclose(fit.edge_ratio, fit.block_edges / fit.expected_edges)
    assert set(fit.marker.sel(block=fit.block_type == 2).values.flat) - {"has_data"} == {
        "pages",
        "",
    }


def test_each_cluster_is_described_in_words_that_stay_text(cliques, tmp_path):
    with h5py.File(cliques, "r+") as file:
        file["model_note"] = ["<i>learned</i>"]
    chapter = chapter_of(cliques)
    assert column(chapter, "meaning-1", "description") == [
        "Edges: 99% within (2×). High: =tag=<b> (1 vs 0). Low: year (2000.51 vs 2000.76).",
        "Edges: 99% within (2×). High: =tag=x (1 vs 0), year (2000.76 vs 2000.51).",
    ]
    assert column(chapter, "block-edges", "mean_weight") == [2, 1, 4]
    page = hr.write_report([cliques], tmp_path / "report").page.read_text("utf-8")
    assert "&lt;i&gt;learned" in page
    assert "<b>" not in page
    assert "'=tag" in (tmp_path / "report/out-markers.csv").read_text("utf-8")


def test_the_figures_write_the_stored_numbers(cliques):
    plots = {plot.name: plot for plot in chapter_of(cliques).plots}
    with hr.report_style():
        written = {
            name: [text.get_text() for text in plots[name].draw().axes[0].texts]
            for name in ("edge-ratios", "edge-rates", "mean-weights")
        }
    assert written == {
        "edge-ratios": ["1.98", "0.02", "0.02", "1.98"],
        "edge-rates": ["100%", "0.69%", "0.69%", "100%"],
        "mean-weights": ["2.00", "1.00", "1.00", "4.00"],
    }


def test_blocks_that_do_not_fit_the_clusters_are_refused(cliques):
    with h5py.File(cliques, "r+") as file:
        file["cluster"][0] = 2
    with pytest.raises(hr.InputError, match="'block_size' does not fit 'cluster'"):
        hr.read_clustering(cliques)


def test_one_cluster_a_type_has_no_markers_and_can_be_drawn(hetcov):
    hetcov(*ON_EXAMPLE, "-k", 1, "--method", "het", "-o", "out.h5")
    chapter = chapter_of(hetcov.folder / "out.h5")
    assert column(chapter, "meaning-1", "description") == ["Edges: 100% to paper · 1 (1×)."]
    assert "markers" not in [table.name for table in chapter.tables]
    assert all(plot.draw().axes for plot in chapter.plots)


def test_a_file_of_the_first_release_keeps_all_that_it_showed():
    chapter = chapter_of(ROOT / "tests/fixtures/clustering-v1.h5")
    figures = "network adjacency sizes confidence embedding objective profiles-1 profiles-2"
    assert [plot.name for plot in chapter.plots] == figures.split()
    tables = "clusters objective profiles evidence notes"
    assert [table.name for table in chapter.tables] == tables.split()
