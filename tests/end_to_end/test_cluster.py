"""`hetcov cluster` as a user runs it. tests/io has the many forms that a file may take."""

import csv
import gzip
import io
import itertools
import re
import signal
from collections import Counter

import numpy as np
import pytest
import xarray as xr
from harness import EXAMPLE, LONG, ON_EXAMPLE, ROOT

TRIANGLES = "a,b\nb,c\nc,a\nx,y\ny,z\nz,x\n"


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def scores(text):
    """For each type: accuracy, ARI and NMI."""
    found = re.findall(r"type (\S+): accuracy (\S+), ARI (\S+), NMI (\S+)", text)
    return {name: [float(value) for value in values] for name, *values in found}


def write(hetcov, name, text):
    (hetcov.folder / name).write_text(text)
    return name


def check_example_file(results, version):
    nodes = rows_of((EXAMPLE / "nodes.csv").read_text())
    assert results.attrs["format"] == "hetcov-clustering"
    assert results.attrs["format_version"] == version
    assert results.node.values.tolist() == [node["id"] for node in nodes]
    assert results.node_type.values.tolist() == ["author", "paper"]
    assert results.embedding.shape == (96, 6)
    assert results.phi.size == results.alpha_grid.size > 1
    edges = (EXAMPLE / "edges.csv").read_text().splitlines()[2:]
    ends = zip(
        results.node.values[results.source], results.node.values[results.target], strict=True
    )
    assert {frozenset(pair) for pair in ends} == {frozenset(edge.split(",")) for edge in edges}
    in_first = ((results.type == 2) & (results.cluster == 1)).values
    pages = [float(node["pages"]) for node, inside in zip(nodes, in_first, strict=True) if inside]
    means = results.covariate_mean.sel(covariate="pages", community=1)
    assert means.sel(node_type="paper").item() == pytest.approx(np.mean(pages))
    assert np.isnan(means.sel(node_type="author"))


def test_the_example_in_both_formats(hetcov):
    run = hetcov(*ON_EXAMPLE, "-k", 3, "-o", "out.csv", "-o", "out.h5")
    assert all(accuracy >= 0.85 for accuracy, _, _ in scores(run.stdout).values())
    assert list(scores(run.stdout)) == ["author", "paper"]
    for part in ('"institute": categorical', '"pages": continuous', '"has_data": binary'):
        assert part in run.stderr
    rows = rows_of((hetcov.folder / "out.csv").read_text())
    assert list(rows[0]) == ["id", "type", "cluster", "confidence"]
    for kind in ("author", "paper"):
        assert list(dict.fromkeys(row["cluster"] for row in rows if row["type"] == kind)) == [
            "1",
            "2",
            "3",
        ]
    results = xr.load_dataset(hetcov.folder / "out.h5", engine="h5netcdf")
    check_example_file(results, 2)
    assert results.cluster.values.tolist() == [int(row["cluster"]) for row in rows]


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_the_first_release_of_the_format_still_reads(engine):
    check_example_file(xr.load_dataset(ROOT / "tests/fixtures/clustering-v1.h5", engine=engine), 1)


def test_truth_threads_and_a_pipe_change_nothing(hetcov):
    expected = hetcov(*ON_EXAMPLE, "-k", 3, "--threads", 1)
    assert scores(expected.stderr)
    packed = hetcov.folder / "edges.gz"
    text = (EXAMPLE / "edges.csv").read_text().replace(",", ";").replace("\n", "\r\n")
    packed.write_bytes(gzip.compress(text.encode("utf-16")))
    with packed.open("rb") as stdin:
        options = ("--nodes", EXAMPLE / "nodes.csv", "--ignore", "field", "--threads", 3)
        assert hetcov("cluster", "-", "-k", 3, *options, stdin=stdin).stdout == expected.stdout


def test_k_by_type_and_by_evidence(hetcov):
    rows = hetcov.table(*ON_EXAMPLE, "-k", "paper=3,author=2", "--method", "het_cov")
    assert Counter(kind for kind, _ in {(row["type"], row["cluster"]) for row in rows}) == {
        "author": 2,
        "paper": 3,
    }
    assert "confidence" not in rows[0]
    run = hetcov(*ON_EXAMPLE, "-k", "author=3,paper=auto", "-o", "out.h5")
    assert "author=3,paper=3  <- chosen" in run.stdout
    results = xr.load_dataset(hetcov.folder / "out.h5", engine="h5netcdf")
    assert results.K.values.tolist() == [3, 3]
    assert results.log_evidence.size == len(run.stdout.splitlines()) - 3


def test_levels_are_written_in_every_format(hetcov):
    random = np.random.default_rng(1)
    fine = np.arange(480) // 40
    rates = np.select([fine[:, None] == fine, fine[:, None] // 4 == fine // 4], [0.35, 0.06], 0.004)
    edges = np.argwhere(np.triu(random.random(rates.shape) < rates, 1))
    write(hetcov, "e.csv", "from,to\n" + "".join(f"{a},{b}\n" for a, b in edges))
    outputs = "-o", "out.csv", "-o", "out.h5", "-o", "out.graphml"
    assert "another level" in hetcov("cluster", "e.csv", "-k", "2..30", "--levels", *outputs).stdout
    rows = rows_of((hetcov.folder / "out.csv").read_text())
    names = [name for name in rows[0] if name.startswith("level_")]
    levels = [[int(row[name]) for row in rows] for name in names]
    assert {3, 12} <= {max(level) for level in levels}
    assert [int(row["cluster"]) for row in rows] in levels
    for parents, children in itertools.pairwise(levels):
        assert len(set(zip(parents, children, strict=True))) == max(children)
    stored = xr.load_dataset(hetcov.folder / "out.h5", engine="h5netcdf")
    assert stored.level_cluster.values.tolist() == levels
    drawn = re.findall(r'<data key="level_1">(\d+)', (hetcov.folder / "out.graphml").read_text())
    assert list(map(int, drawn)) == levels[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["-k", "5..2"], "the smaller first"),
        (["-k", "2.."], "a range is two whole numbers"),
        (["-k", "paper=2..4,author=3"], "one range for all types"),
        (["-k", "90..99"], "asks for 90 clusters"),
        (["-k", "3", "--levels"], "--levels needs a choice of K"),
    ],
)
def test_a_bad_range_or_levels_without_a_choice_is_refused(hetcov, options, cause):
    assert cause in hetcov(*ON_EXAMPLE, *options, status=2).stderr


@pytest.mark.parametrize("method", ["refined", "het_cov", "het", "hom_cov", "hom"])
def test_two_triangles_and_a_lone_node(hetcov, method):
    edges = write(hetcov, "edges.csv", TRIANGLES + "=1+1,=1+1\n")
    run = hetcov("cluster", edges, "-k", 2, "--method", method)
    rows = rows_of(run.stdout)
    assert [row["id"] for row in rows] == [*"abcxyz", "'=1+1"]
    assert [row["cluster"] for row in rows[:6]] == list("111222")
    assert "1 lone node" in run.stderr
    assert "--exact-ids" in run.stderr


def test_flags_settle_a_file_that_cannot_be_guessed(hetcov):
    (hetcov.folder / "edges.txt").write_bytes(
        "1:2:3\nn:кто:кого\n1,234:#а:б\n2:б:@в\n".encode("cp1251")
    )
    rows = hetcov.table(
        "cluster", "edges.txt", "-k", 1, "--header", 2, "--delimiter", "edges=:",
        "--decimal", "point",
        "--encoding", "CP1251", "--source", "кого", "--target", 2, "--weight", "n", "--exact-ids",
    )  # fmt: skip
    assert [row["id"] for row in rows] == ["б", "#а", "@в"]


def test_wide_features_keep_their_most_telling_in_the_profile(hetcov):
    noise = "".join(f"{node},common{word},1\n" for node in "abcxyz" for word in range(50))
    features = write(
        hetcov, "words.csv", f"id,feature,value\n{noise}a,early,2\nb,early,1\nz,late,3\n"
    )
    hetcov(
        "cluster",
        write(hetcov, "e.csv", TRIANGLES),
        "--features",
        features,
        "-k",
        2,
        "--method",
        "het",
        "-o",
        "out.h5",
    )
    means = xr.load_dataset(hetcov.folder / "out.h5", engine="h5netcdf").covariate_mean
    assert means.covariate.values.tolist() == ["early", "late"]
    assert means.values.tolist() == [[[1, 0], [0, 1]]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("-k", 37), 'more than the 36 nodes of type "author"'),
        (("-k", 0), "-k: expected"),
        (("-k", "paper=3"), 'the type "author" has no K'),
        (("-k", "papers=3,author=3"), 'did you mean "paper"'),
        (("-k", 3, "--method", "bayes"), "simulations only"),
        (("-k", 3, "--method", "hetcov"), "het_cov"),
        (("-k", 3, "--set", "clustering.alfa=1"), "alpha"),
        (("-k", 3, "--seed", "x"), "--seed"),
        (("-k", 3, "--ignore", "page"), 'the nearest is "pages"'),
        (("-k", 3, "--features", "absent.csv"), "absent.csv: cannot be opened"),
        (("-k", 3, "--features", "out.csv"), "would replace an input"),
        (("-k", 3, "-o", "absent/out.csv"), "does not exist"),
    ],
)
def test_bad_input_leaves_an_earlier_output_untouched(hetcov, options, message):
    write(hetcov, "out.csv", "earlier")
    assert message in hetcov(*ON_EXAMPLE, "-o", "out.csv", *options, status=2).stderr
    assert hetcov.files() == ["out.csv"]
    assert (hetcov.folder / "out.csv").read_text() == "earlier"


@pytest.mark.parametrize("model", [{}, {"covariates": "gaussian", "covariate_sd": 0.5}])
def test_generate_then_cluster_repeats_the_run(hetcov, model):
    methods = ["het_cov", "refined"]
    config = hetcov.config(
        {"replicates": 2, "methods": methods, "model": {"r3": 0.15, "d_cov": 0.3} | model}
    )
    hetcov("run", config, "-o", "study.h5")
    study = xr.load_dataset(hetcov.folder / "study.h5", engine="h5netcdf").isel(cell=0)
    for replicate in range(2):
        seed = hetcov("generate", config, "--replicate", replicate, "-o", "net").stderr.split()[-1]
        for method in methods:
            run = hetcov(
                "cluster", "net/edges.csv", "--nodes", "net/nodes.csv", "-k", 3,
                "--truth", "label", "--method", method, "--seed", seed,
            )  # fmt: skip
            errors = [1 - accuracy for accuracy, _, _ in scores(run.stderr).values()]
            expected = study.misclustering.sel({"method": method, "replicate": replicate}).values
            assert errors == pytest.approx(expected, abs=1e-4)


def test_covariates_that_disagree_with_a_clear_graph_get_a_warning_and_a_weight(hetcov):
    random = np.random.default_rng(1)
    groups, places = np.arange(200) % 2, random.integers(2, size=200)
    linked = random.random((200, 200)) < np.where(groups[:, None] == groups, 0.1, 0.02)
    write(
        hetcov,
        "e.csv",
        "from,to\n" + "".join(f"{a},{b}\n" for a, b in np.argwhere(np.triu(linked, 1))),
    )
    x, y = 20 * places + random.normal(size=(2, 200))
    rows = "".join(f"{node},{groups[node]},{x[node]},{y[node]}\n" for node in range(200))
    write(hetcov, "n.csv", "id,group,east,north\n" + rows)
    command = "cluster", "e.csv", "--nodes", "n.csv", "-k", 2, "--truth", "group", "--quiet"
    said = hetcov(*command).stderr
    followed = "graph" if scores(said)["1"][0] > 0.75 else "covariates"
    assert f"The answer follows the {followed}" in said
    assert "covariate_weight" in said
    said = hetcov(*command, "--set", "covariate_weight=0").stderr
    assert "warning" not in said
    assert scores(said)["1"][0] >= 0.97
    assert scores(hetcov(*command, "--set", "covariate_weight=10").stderr)["1"][0] < 0.6


def test_a_long_fit_shows_its_progress_and_ends_on_an_interrupt(hetcov):
    model = {"n": 100_000, "K": 100, "p1": 0.002, "p2": 0.002, "p3": 0.002, "mean_degree": 20}
    hetcov("generate", hetcov.config({"model": model}), "-o", ".")
    process = hetcov.start("cluster", "edges.csv", "-k", 300, "--threads", 1, "-o", "out.csv")
    assert any(re.match(r"\d+ s: ", line) for line in process.stderr)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) in (-signal.SIGINT, 128 + signal.SIGINT)
    assert hetcov.files() == ["edges.csv", "nodes.csv", "study.json"]


def largest_component(edges):
    neighbours = {}
    for edge in edges:
        neighbours.setdefault(edge["source"], set()).add(edge["target"])
        neighbours.setdefault(edge["target"], set()).add(edge["source"])
    reached = frontier = {max(neighbours, key=lambda node: len(neighbours[node]))}
    while frontier := set().union(*(neighbours[node] for node in frontier)) - reached:
        reached = reached | frontier
    return reached


def real_runs(hetcov, folder, k, all_seeds=LONG):
    """Every seed must hold; the quick suite tries one."""
    files = [folder / "edges.csv", "--nodes", folder / "nodes.csv"]
    if (folder / "features.csv").exists():
        files += ["--features", folder / "features.csv"]
    seeds = range(1, 6) if all_seeds else [1]
    return [
        hetcov("cluster", *files, "-k", k, "--truth", "label", "--seed", seed) for seed in seeds
    ]


def nmi_of(run):
    return next(iter(scores(run.stderr).values()))[2]


# The last two are the best simple rival's NMI, less 0.02.
@pytest.mark.parametrize(
    ("name", "k", "least_nmi"), [("acm", 3, 0.65), ("texas", 5, 0.356), ("blogcatalog", 6, 0.567)]
)
def test_real_networks_with_words(hetcov, test_data, name, k, least_nmi):
    assert min(map(nmi_of, real_runs(hetcov, test_data / "data/networks" / name, k))) >= least_nmi


def test_the_real_citations_of_cora(hetcov, test_data):
    """It has many divisions of like evidence, and the NMI has a standard deviation of 0.015."""
    found = [nmi_of(run) for run in real_runs(hetcov, test_data / "data/networks/cora", 7, True)]
    assert np.median(found) >= 0.52
    assert min(found) >= 0.48


def test_the_real_political_blogs(hetcov, test_data):
    folder = test_data / "data/networks/polblogs"
    component = largest_component(rows_of((folder / "edges.csv").read_text()))
    assert len(component) == 1222
    labels = {
        node["id"]: int(node["label"]) for node in rows_of((folder / "nodes.csv").read_text())
    }
    accuracies = []
    for run in real_runs(hetcov, folder, 2):
        rows = rows_of(run.stdout)
        assert len(rows) == 1490
        share = np.mean(
            [int(row["cluster"]) - 1 == labels[row["id"]] for row in rows if row["id"] in component]
        )
        accuracies.append(max(share, 1 - share))
    assert min(accuracies) >= 0.945
