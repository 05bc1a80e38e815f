"""Known classes, `hetcov predict`, `hetcov check`, and the file that holds a fit."""

import csv
import gzip
import itertools
import json
import random
import re
import shutil

import h5py
import numpy as np
import pytest
import xarray as xr
from harness import EXAMPLE_FILES, ROOT, Hetcov

FIXTURES = ROOT / "tests" / "fixtures"
SIZE = 30
CLASSES = ["2", "1", "=left"]


def group(node):
    return node // SIZE


def write_table(path, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path.name


def planted_edges():
    chance = random.Random(1)
    return [
        (f"n{a}", f"n{b}")
        for a, b in itertools.combinations(range(3 * SIZE), 2)
        if chance.random() < (0.4 if group(a) == group(b) else 0.02)
    ]


@pytest.fixture(scope="module")
def fitted(program, tmp_path_factory):
    """Three plain groups. Some nodes of two are known, and n0 wrongly so."""
    runner = Hetcov(program, tmp_path_factory.mktemp("fit"))
    chance = random.Random(2)
    write_table(runner.folder / "edges.csv", [("source", "target"), *planted_edges()])
    told = {n: CLASSES[group(n)] for n in range(SIZE * 2) if n % 3 == 0} | {0: CLASSES[1]}
    rows = [
        (f"n{n}", told.get(n, ""), CLASSES[group(n)], round(chance.gauss(4 * group(n), 1), 2))
        for n in range(3 * SIZE)
    ]
    write_table(runner.folder / "nodes.csv", [("id", "told", "real", "age"), *rows])
    run = runner(
        *("cluster", "edges.csv", "--nodes", "nodes.csv", "--known", "told", "--truth", "real"),
        *("-o", "fit.h5", "-o", "fit.csv", "-o", "fit.graphml"),
    )
    return runner.folder, run.stdout


@pytest.fixture
def fit(fitted, hetcov):
    shutil.copy(fitted[0] / "fit.h5", hetcov.folder)
    return "fit.h5"


def everything_in(path):
    with h5py.File(path) as file:
        found = {name: str(value) for name, value in file.attrs.items()}
        for name, dataset in file.items():
            values = dataset[...]
            found[name] = values.tolist() if values.dtype == object else values.tobytes()
    return found


def test_known_classes_name_their_clusters(fitted):
    folder, said = fitted
    names = [row["cluster"] for row in csv.DictReader((folder / "fit.csv").open())]
    assert names == ["1"] + ["2"] * (SIZE - 1) + ["1"] * SIZE + ["other_1"] * SIZE
    assert re.findall('"cluster">([^<]*)', (folder / "fit.graphml").read_text()) == names
    results = xr.load_dataset(folder / "fit.h5")
    assert results.block_name.values[results.cluster - 1].tolist() == names
    assert "accuracy 1.0000, ARI 1.0000, NMI 1.0000 over 70 labelled nodes whose" in said
    assert 'doubts 1 of 20 known labels; the least plausible:\n  "n0" as "1"' in said
    assert np.flatnonzero(results.plausibility < 0.5).tolist() == [0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "-k is required"),
        (["--known", "field", "-k", 2], "3 classes in the type"),
        (["--known", "field", "--method", "het"], "needs --method refined"),
        (["--known", "field", "--levels"], "do not go together"),
    ],
)
def test_requests_that_known_classes_rule_out(hetcov, options, message):
    assert message in hetcov("cluster", *EXAMPLE_FILES, *options, status=2).stderr


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_the_file_shows_the_model(fitted, engine):
    results = xr.load_dataset(fitted[0] / "fit.h5", engine=engine)
    assert results.membership.sum("model_cluster").values == pytest.approx(1, abs=1e-4)
    assert (results.membership.argmax("model_cluster") + 1 == results.cluster).all()
    assert (results.rate_low <= results.rate).all()
    assert (results.rate <= results.rate_high).all()
    assert np.diag(results.rate[0]) == pytest.approx(0.4, abs=0.08)
    assert json.loads(results.attrs["model"])["P"] == results.rate[0].values.tolist()


def test_pairs_come_back_in_their_order(hetcov, fit):
    pairs = [("n89", "n1"), ("n2", "n1"), ("n1", "n89"), ("n5", "n5")]
    text = "".join(f"{a}\t{b}\n" for a, b in pairs)
    (hetcov.folder / "pairs.gz").write_bytes(gzip.compress(text.encode()))
    rows = hetcov.table("predict", fit, "--pairs", "pairs.gz")
    assert list(rows[0]) == ["source", "target", "probability"]
    assert [(row["source"], row["target"]) for row in rows] == pairs
    across, within, back, loop = (float(row["probability"]) for row in rows)
    assert loop == 0 < across == back < 0.1 < 0.2 < within


def test_the_top_edges_are_missing_and_likely(hetcov, fit):
    hetcov("predict", fit, "--top", 12, "-o", "top.csv")
    rows = list(csv.DictReader((hetcov.folder / "top.csv").open()))
    edges = set(map(frozenset, planted_edges()))
    assert len(rows) == 12
    assert not edges & {frozenset((row["source"], row["target"])) for row in rows}
    assert all(group(int(row["source"][1:])) == group(int(row["target"][1:])) for row in rows)
    assert hetcov.table("predict", fit, "--pairs", "top.csv") == rows


def test_new_nodes_are_placed_by_edges_or_covariates(hetcov, fit):
    (missing,) = hetcov.table("predict", fit, "--top", 1)
    edges = [("@x", f"n{n}") for n in range(31, 41)] + list(planted_edges())[:2]
    edges.append((missing["source"], missing["target"]))
    write_table(hetcov.folder / "new.csv", [("source", "target"), *edges])
    write_table(hetcov.folder / "who.csv", [("id", "age"), ("lone", 9), ("@x", "")])
    run = hetcov("predict", fit, "--edges", "new.csv", "--nodes", "who.csv")
    rows = list(csv.DictReader(run.stdout.splitlines()))
    assert [(row["id"], row["cluster"]) for row in rows] == [("lone", "other_1"), ("'@x", "1")]
    assert all(float(row["confidence"]) > 0.9 for row in rows)
    assert "ignored 1 new edge between two nodes of the fit" in run.stderr
    assert "leading apostrophe" in run.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "exactly one"),
        (["--top", 1, "--pairs", "pairs.csv"], "exactly one"),
        (["--top", 1, "--nodes", "pairs.csv"], "goes with --edges"),
        (["--pairs", "pairs.csv"], 'pairs.csv, line 3: the fit has no node "n90"'),
        (["--edges", "pairs.csv"], 'the covariate "age", which the new nodes lack: give --nodes'),
    ],
)
def test_a_bad_question_writes_nothing(hetcov, fit, options, message):
    (hetcov.folder / "pairs.csv").write_text("source,target\nn1,n2\nn3,n90\n")
    assert message in hetcov("predict", fit, *options, "-o", "out.csv", status=2).stderr
    assert hetcov.files() == ["fit.h5", "pairs.csv"]


def layered_files(folder):
    chance = random.Random(3)
    rows = [
        (*chance.sample(edge, 2), chance.choice([-2, 1, 3]), chance.choice("xy"), 2020 + at % 2)
        for at, edge in enumerate(planted_edges())
    ]
    words = [(f"n{n}", f"w{group(n) + step}", step + 1) for n in range(90) for step in range(2)]
    write_table(folder / "edges.csv", [("source", "target", "weight", "kind", "year"), *rows])
    write_table(folder / "words.csv", [("id", "word", "count"), *words])
    return "edges.csv", "--features", "words.csv"


@pytest.mark.parametrize(
    "options",
    [
        [*EXAMPLE_FILES, "--truth", "field", "-k", "2..3", "--levels"],
        [*EXAMPLE_FILES, "--known", "field", "-k", 3, "--set", "covariate_weight=0"],
        ["--directed", "--layer", "kind", "-k", 3],
        ["--time", "year", "--unweighted", "-k", 3],
    ],
)
def test_a_check_adds_to_the_file_and_loses_nothing(hetcov, options):
    files = () if "--nodes" in options else layered_files(hetcov.folder)
    hetcov("cluster", *files, *options, "-o", "fit.h5")
    before = everything_in(hetcov.folder / "fit.h5")
    printed = hetcov("check", "fit.h5", "--samples", 20, "-o", "fit.h5").stdout
    after = everything_in(hetcov.folder / "fit.h5")
    assert [name for name in before if before[name] != after.get(name)] == []
    assert all(name.decode() in printed for name in after["statistic"])
    again = hetcov("check", "fit.h5", "--samples", 20, "--threads", 2)
    assert again.stdout == printed
    assert "--output fit.h5 adds the check" in again.stderr


def test_a_check_says_that_a_cluster_is_missing(hetcov):
    write_table(hetcov.folder / "edges.csv", planted_edges())
    for k, verdict in ((2, "What the model misses"), (3, "found nothing")):
        hetcov("cluster", "edges.csv", "-k", k, "-o", "fit.h5")
        assert verdict in hetcov("check", "fit.h5").stdout


@pytest.mark.parametrize("command", [["predict", "--top", 1], ["check"]])
def test_a_file_without_a_model_says_how_to_get_one(hetcov, command):
    hetcov("cluster", *EXAMPLE_FILES, "-k", 3, "--method", "het", "-o", "het.h5")
    for path in ("het.h5", FIXTURES / "clustering-v1.h5", FIXTURES / "clustering-v1-over-time.h5"):
        said = hetcov(*command, path, status=2).stderr
        assert "holds no model" in said
        assert "cluster the network again" in said


def test_the_second_format_still_predicts(hetcov):
    (hetcov.folder / "new.csv").write_text("source,target\nnew,p05\nnew,p06\n")
    (hetcov.folder / "who.csv").write_text("id,type,institute\nnew,author,North\n")
    path = FIXTURES / "clustering-v2.h5"
    (row,) = hetcov.table("predict", path, "--edges", "new.csv", "--nodes", "who.csv")
    assert (row["id"], row["cluster"]) == ("new", "ecology")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("source", 90),
        ("type", 2),
        ("cluster", 4),
        ("K", 2),
        ("known", 9),
        ("membership", -1),
        ("draw_cluster", 80),
        ("column_kind", 0),
        ("table_column_first", 5),
        ("weight", np.nan),
        ("rate_low", None),
        ("variant", np.nan),
    ],
)
def test_a_file_whose_parts_disagree_is_refused(hetcov, fit, name, value):
    with h5py.File(hetcov.folder / fit, "r+") as file:
        if value is None:
            del file[name]
            file[name] = np.zeros(3)
        else:
            file[name][0] = value
    assert "fit" in hetcov("predict", fit, "--top", 1, status=2).stderr


def test_a_node_table_may_list_only_the_known_nodes(hetcov):
    log, known = (ROOT / "examples/contacts" / name for name in ("log.csv", "known.csv"))
    command = "cluster", log, "--repeats", "count", "--known", "role", "--dry-run", "--nodes"
    assert "warning" not in hetcov(*command, known).stderr
    (hetcov.folder / "other.csv").write_text(known.read_text() + "nobody,nurse\n")
    assert "name their nodes differently" in hetcov(*command, "other.csv").stderr
