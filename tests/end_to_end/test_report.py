"""hetcov-report on files that the program wrote."""

import csv
import re
import shutil
import subprocess

import pandas as pd
import pytest
from harness import ROOT
from matplotlib.figure import Figure

import hetcov_report as hr
from hetcov_report.report import read_chapters

SMALL = {
    "replicates": 6,
    "model": {"n": 60},
    "sweep": {"r3": [0.1, 0.3, 0.5], "d_cov": [0.25, 0.5]},
    "methods": ["het_cov", {"method": "het", "label": "=1+1"}, "bayes"],
}
SCORES = [f"{score}_{part}" for score in ("misclustering", "ari", "nmi") for part in ("mean", "se")]


def example(language):
    manual = (ROOT / "docs/report.md").read_text("utf-8")
    return re.search(f"```{language}\n(.*?)```", manual, re.DOTALL)[1]


def numbers(rows, names):
    return [float(row[name] or "nan") for row in rows for name in names]


@pytest.fixture
def grid(hetcov, tmp_path):
    """A small study under the name that the manual's examples use."""

    hetcov("run", hetcov.config(SMALL), "-o", "grid.h5")
    return tmp_path / "grid.h5"


@pytest.mark.parametrize("shard", ["0/1", "1/4"])
def test_means_and_standard_errors_equal_the_summary(hetcov, tmp_path, shard):
    settings = SMALL | {"sweep": {"r3": [0.3, 0.1]}}
    hetcov("run", hetcov.config(settings), "--shard", shard, "-o", "out.h5")
    report = hr.write_report([tmp_path / "out.h5"], tmp_path / "report")
    with (tmp_path / "report/out-summary.csv").open(encoding="utf-8") as stream:
        ours = list(csv.DictReader(stream))
    theirs = hetcov.table("summary", "out.h5", "--csv")
    assert len(theirs) == 2 * 3 * 2
    assert [row["method"] for row in ours] == [row["method"] for row in theirs]
    names = ["cell", "r3", "node_type", "replicates", *SCORES]
    assert numbers(ours, names) == pytest.approx(numbers(theirs, names), abs=1e-12, nan_ok=True)
    assert ("Partial results" in report.page.read_text("utf-8")) == (shard != "0/1")


def test_theory_is_read_and_drawn(hetcov, tmp_path):
    settings = {"replicates": 2, "sweep": {"n": [60, 120]}, "methods": ["het_cov"], "theory": True}
    hetcov("run", hetcov.config(settings), "-o", "out.h5")
    (chapter,) = read_chapters([tmp_path / "out.h5"]).values()
    figure = {plot.name: plot for plot in chapter.plots}["theory"].draw()
    assert len(figure.axes) == 4
    assert "vacuous bound" in [text.get_text() for text in figure.legends[0].get_texts()]


@pytest.mark.parametrize("kind", ["study", "clustering", "unga"])
def test_the_fixture_of_each_format_can_be_drawn(kind):
    fixtures = sorted((ROOT / "tests/fixtures").glob(f"{kind}-v*.h5"))
    assert fixtures
    for chapter in read_chapters(fixtures).values():
        assert hr.read_dataset(chapter.origin.path).attrs["format"] == f"hetcov-{kind}"
        assert chapter.plots
        assert all(plot.draw().axes for plot in chapter.plots)


def test_the_manuals_r_example_gives_the_same_means(grid, tmp_path):
    probe = ["Rscript", "-e", "library(ncdf4)"]
    if not shutil.which("Rscript") or subprocess.run(probe, capture_output=True).returncode:
        pytest.skip("needs R with ncdf4")
    (tmp_path / "read.R").write_text(example("r") + 'write.csv(table, "table.csv")\n')
    subprocess.run(["Rscript", "read.R"], cwd=tmp_path, check=True)
    with (tmp_path / "table.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    expected = hr.read_table(grid)
    assert [row["method"] for row in rows] == list(expected.method)
    assert numbers(rows, ["r3"]) == list(expected.r3)
    assert numbers(rows, ["misclustering"]) == pytest.approx(list(expected.misclustering_mean))


def test_the_report_shows_words_and_measures_as_the_summary_does(hetcov, tmp_path):
    sweep = {
        "r3": [0.2, 0.5],
        "covariates": ["gaussian", "bernoulli"],
        "clustering.K": [2, "model"],
    }
    hetcov("run", hetcov.config(SMALL | {"sweep": sweep, "measures": ["modularity", "ami"]}))
    ours, theirs = (
        hr.read_table(tmp_path / "study.h5"),
        hetcov.table("summary", "study.h5", "--csv"),
    )
    for name in ("covariates", "clustering.K"):
        assert list(ours[name]) == [row[name] for row in theirs]
    for name in ("modularity_mean", "ami_se", "k_found_mean"):
        assert list(ours[name]) == pytest.approx(numbers(theirs, [name]))
    (chapter,) = read_chapters([tmp_path / "study.h5"]).values()
    assert {"measure-1", "measure-2", "measure-3"} <= {plot.name for plot in chapter.plots}

    at = {"covariates": "bernoulli", "clustering.K": 2}
    study = hr.read_study(tmp_path / "study.h5")
    ax = hr.plot_measure(study, Figure().add_subplot(), measure="ami", at=at)
    rows = ours.query("covariates == 'bernoulli' and `clustering.K` == '2' and node_type == 1")
    assert list(ax.lines[0].get_ydata()) == list(rows.query("method == 'het_cov'").ami_mean)


def test_a_standard_measure_is_shown_once_it_is_listed_and_nothing_runs_again(hetcov, tmp_path):
    hetcov("run", hetcov.config(SMALL))
    before = hr.read_table(tmp_path / "study.h5")
    assert "0 replicates to run" in hetcov("run", "study.json", "--set", "measures=[nmi]").stderr
    assert hr.read_table(tmp_path / "study.h5").equals(before)
    assert "nmi 2" in hetcov("summary", "study.h5").stdout
    (chapter,) = read_chapters([tmp_path / "study.h5"]).values()
    (plot,) = (plot for plot in chapter.plots if plot.name == "measure-1")
    assert plot.caption.startswith("NMI: means")


def test_titles_come_from_the_config_and_a_new_one_runs_nothing_again(hetcov, tmp_path):
    hetcov("run", hetcov.config(SMALL | {"titles": {"r3": "old"}}))
    before = hr.read_dataset(tmp_path / "study.h5")
    titles = {"r3": r"$\rho$", "het_cov": "Het-Cov"}
    assert "0 replicates to run" in hetcov("run", hetcov.config(SMALL | {"titles": titles})).stderr
    assert hr.read_dataset(tmp_path / "study.h5").equals(before)
    study = hr.read_study(tmp_path / "study.h5")
    ax = hr.plot_errors(study, Figure().add_subplot(), at={"d_cov": 0.5})
    assert (ax.get_xlabel(), ax.lines[0].get_label()) == tuple(titles.values())
    assert "titles.r3" in hetcov("run", "study.json", "--set", "titles.r3=3", status=2).stderr


def test_the_report_sets_named_clusters_against_the_truth(hetcov, tmp_path):
    edges, nodes = (ROOT / f"examples/network/{name}.csv" for name in ("edges", "nodes"))
    flags = "-k", 3, "--truth", "field", "-o", "c.h5", "-o", "c.csv"
    printed = hetcov("cluster", edges, "--nodes", nodes, *flags).stdout
    (chapter,) = read_chapters([tmp_path / "c.h5"], names={"paper:2": "=$x"}).values()
    tables = {
        table.name: {c.name: list(c.values) for c in table.columns} for table in chapter.tables
    }
    papers = pd.read_csv(tmp_path / "c.csv").merge(pd.read_csv(nodes)).query("type == 'paper'")
    number = tables["scores"]["type"].index("paper")
    found = tables[f"classes-{number + 1}"]
    assert (found.pop("cluster"), found.pop("name")) == ([1, 2, 3], ["", "=$x", ""])
    assert found == pd.crosstab(papers.cluster, papers.field).to_dict("list")
    assert f"paper: accuracy {tables['scores']['accuracy'][number]:.4f}" in printed
    legend = chapter.plots[0].draw().legends[0]
    assert r"paper · 2: =\$x" in [text.get_text() for text in legend.get_texts()]
    with pytest.raises(hr.InputError, match=r"there is no cluster '2'; there are .*paper:2"):
        hr.read_clustering(tmp_path / "c.h5", names={2: "Theory"})


def test_gaps_in_plain_seconds_are_marked_and_node_times_are_called_so(hetcov, tmp_path):
    rows = [f"{a},{b},{time}" for time in (20, 4000, 15000) for a, b in ("ab", "bc", "cd")]
    (tmp_path / "in.csv").write_text("\n".join(["from,to,t", *rows]))
    hetcov("cluster", "in.csv", "--time", "t", "--period", "1h", "-k", 1, "-o", "c.h5")
    clustering = hr.read_clustering(tmp_path / "c.h5")
    (gap,) = hr.plot_alluvial(clustering, Figure().add_subplot()).get_legend_handles_labels()[0]
    assert list(gap.get_xdata()) == [1.5, 1.5]
    assert hr.plot_sizes(clustering, Figure().add_subplot()).get_ylabel() == "Node-times"
    drawn = hr.plot_network(clustering, Figure().add_subplot()).collections[1]
    assert len(drawn.get_offsets()) == 4


def test_an_older_files_k_found_is_the_k_that_was_told():
    path = ROOT / "tests/fixtures/study-v2.h5"
    rows = hr.read_table(path, replicates=True)
    stored = hr.read_dataset(path).k_found.values.ravel()
    assert list(rows.k_told) == pytest.approx(list(stored), nan_ok=True)
    assert rows.k_found.isna().all()
